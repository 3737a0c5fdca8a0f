//! Makes the binary look for Z3 in its own directory, and in ../libexec/pyv, where the wheel installs it.

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // Windows looks there anyway.
        Ok("windows") => {}
        // Without `-Wl,`, Clang and a linker that is run directly both take these.
        Ok("macos") => {
            for argument in ["-rpath", "@executable_path", "-rpath", "@executable_path/../libexec/pyv"] {
                println!("cargo:rustc-link-arg-bins={argument}");
            }
        }
        _ => println!("cargo:rustc-link-arg-bins=-Wl,-rpath,$ORIGIN:$ORIGIN/../libexec/pyv"),
    }
}
