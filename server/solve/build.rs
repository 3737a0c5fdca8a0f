//! Copies the pinned Z3 beside the binaries, where their relative run path finds it.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo:rerun-if-changed=build.rs");
    println!("cargo:rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    let Some(source) = env::var_os("Z3_LIBRARY_PATH_OVERRIDE").map(PathBuf::from) else {
        return Ok(());
    };
    println!("cargo:rerun-if-changed={}", source.display());
    // `cargo check` needs no library, and a link without one fails with its own message.
    let Ok(entries) = fs::read_dir(&source) else {
        println!("cargo:warning=Z3 is not in {}: run `make` first", source.display());
        return Ok(());
    };
    // OUT_DIR is PROFILE/build/CRATE/out. Cargo puts PROFILE on the library path of the tests it runs.
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    let profile = out.ancestors().nth(3).ok_or(io::ErrorKind::NotFound)?;
    for entry in entries {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with("libz3") {
            place(&entry.path().canonicalize()?, &profile.join(entry.file_name()))?;
        }
    }
    Ok(())
}

/// Never writes through an existing file, which a running `pyv` may have mapped.
fn place(library: &Path, target: &Path) -> io::Result<()> {
    if target.symlink_metadata().is_ok() {
        fs::remove_file(target)?;
    }
    fs::hard_link(library, target).or_else(|_| fs::copy(library, target).map(drop))
}
