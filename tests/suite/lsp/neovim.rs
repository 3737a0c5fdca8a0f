//! A real client that knows none of our extensions.

use std::process::{Command, Stdio};

use super::*;

#[test]
fn neovim_shows_the_blocker_and_inserts_the_proof() {
    let Some(nvim) = crate::support::program("nvim") else { return };
    let home = TempDir::new().unwrap();
    let model = home.path().join("lock é.pyv");
    std::fs::write(&model, LOCK).unwrap();
    let script = concat!("luafile ", env!("CARGO_MANIFEST_DIR"), "/fixtures/editor/neovim.lua");
    let mut nvim = Command::new(nvim);
    nvim.args(["--headless", "--clean", "-n", "-c", script, "-c", "cquit"]).arg(&model).stdin(Stdio::null());
    for variable in ["HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "PYV_CACHE_DIR"] {
        nvim.env(variable, home.path());
    }
    let output = nvim.env("PYV", crate::support::binary()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_has(&String::from_utf8_lossy(&output.stdout), &["Step: receive", "Blocked by", "✓ proved"]);
    assert_has(&std::fs::read_to_string(model).unwrap(), &[LOCK, "invariant "]);
}
