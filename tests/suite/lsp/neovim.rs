//! A real client that knows none of our extensions.

use std::process::{Command, Stdio};

use super::*;

/// Runs Lua on the lock, once its proof is found. Gives what that printed, and the buffer's text in the end.
fn neovim(lua: &str) -> Option<(String, String)> {
    run(&format!("{}\n{lua}", include_str!("../../fixtures/editor/neovim.lua")))
}

fn run(lua: &str) -> Option<(String, String)> {
    let nvim = crate::support::program("nvim")?;
    let home = TempDir::new().unwrap();
    let (model, script) = (home.path().join("lock é.pyv"), home.path().join("script.lua"));
    std::fs::write(&model, LOCK).unwrap();
    std::fs::write(&script, format!("{lua}\nvim.cmd('write! | qall')")).unwrap();
    let mut nvim = Command::new(nvim);
    nvim.args(["--headless", "--clean", "-n", "-c", "luafile script.lua", "-c", "cquit"]).arg(&model);
    nvim.current_dir(home.path()).stdin(Stdio::null());
    for variable in ["HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "PYV_CACHE_DIR"] {
        nvim.env(variable, home.path());
    }
    let output = nvim.env("PYV", crate::support::binary()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some((String::from_utf8_lossy(&output.stdout).into_owned(), std::fs::read_to_string(model).unwrap()))
}

#[test]
fn neovim_shows_the_blocker_and_inserts_the_proof() {
    let script = r#"
        say(ask("textDocument/hover", vim.lsp.util.make_position_params()).contents.value)
        open_menu("Insert inferred invariant")()
        wait_until(function() return #vim.diagnostic.get(0) == 0 end)
        say(ask("textDocument/codeLens", { textDocument = vim.lsp.util.make_text_document_params() })[1].command.title)
    "#;
    let Some((printed, text)) = neovim(script) else { return };
    assert_has(&printed, &["Step: receive", "Blocked by", "✓ proved"]);
    assert_has(&text, &[LOCK, "invariant "]);
}

#[test]
fn neovim_refuses_an_action_if_the_text_changes_at_any_point_before_its_edit() {
    for (when, steps, reason) in [
        ("in the menu", "add_first_line(); choose()", "the text has changed"),
        ("by a reload", "add_first_line_on_disk(); choose()", "the text has changed"),
        ("after the choice", "choose(); add_first_line()", "newer than edits"),
    ] {
        let script = format!("local choose = open_menu('Insert inferred invariant'); {steps}; wait_for_reply()");
        let Some((printed, text)) = neovim(&script) else { return };
        assert_eq!(text, format!("# first\n{LOCK}"), "{when}");
        assert_has(&printed, &[reason]);
    }
}

#[test]
fn the_manuals_snippet_starts_one_server_for_files_in_any_folder() {
    let manual = include_str!("../../../docs/editor.md");
    let (snippet, _) = manual.split_once("```lua").unwrap().1.split_once("```").unwrap();
    let script = include_str!("../../fixtures/editor/neovim-snippet.lua").replace("-- SNIPPET", snippet);
    let Some((printed, _)) = run(&script) else { return };
    assert_eq!(printed, "1 server for 2 buffers");
}
