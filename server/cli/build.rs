//! Makes the binary look for Z3 in its own directory, and in ../lib/pyv, where the wheel installs it.

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // Windows looks there anyway.
        Ok("windows") => {}
        Ok("macos") => {
            println!("cargo:rustc-link-arg-bins=-Wl,-rpath,@executable_path,-rpath,@executable_path/../lib/pyv")
        }
        _ => println!("cargo:rustc-link-arg-bins=-Wl,-rpath,$ORIGIN:$ORIGIN/../lib/pyv"),
    }
}
