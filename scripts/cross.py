#!/usr/bin/env python3
"""Run Cargo for any platform on a Debian machine, with the tools that `make cross-tools` installs.

usage: cross.py PLATFORM check|test [CARGO_ARGUMENT...]

The compiler is Debian's, which comes with the source of its standard library, so that can be built for each target.
"""

import os
import subprocess
import sys
from pathlib import Path

from fetch_z3 import fetch
from platforms import CROSS, ROOT, Platform, named

# Named in full, since the `cargo` and `rustc` on the PATH are rustup's.
DEBIAN_TOOLS = Path("/usr/bin")
ZIG_TOOLS = CROSS / "tools" / "bin"


def environment(platform: Platform) -> dict[str, str]:
    variables = {
        **os.environ,
        "CARGO": str(DEBIAN_TOOLS / "cargo"),
        "RUSTC": str(DEBIAN_TOOLS / "rustc"),
        "PATH": f"{ZIG_TOOLS}{os.pathsep}{os.environ['PATH']}",
        # A stable compiler refuses -Zbuild-std without this.
        "RUSTC_BOOTSTRAP": "1",
        "CARGO_TARGET_DIR": str(CROSS),
        "Z3_LIBRARY_PATH_OVERRIDE": str(platform.cross_z3 / "lib"),
        # Z3 names its own C++ library, and pyv has no C++.
        "CXXSTDLIB": "",
    }
    if platform.system == "darwin":
        variables["MACOSX_DEPLOYMENT_TARGET"] = platform.oldest_version
    return variables


def cargo(platform: Platform, command: str, *arguments: str) -> None:
    fetch(platform, platform.cross_z3)
    if platform.system == "win32":
        # Cargo finds MinGW by itself.
        program = [str(DEBIAN_TOOLS / "cargo"), command]
    else:
        program = [str(ZIG_TOOLS / "cargo-zigbuild"), command]
    # Zig takes the glibc to link for after the target's name.
    target = platform.rust_target + (f".{platform.oldest_version}" if platform.system == "linux" else "")
    line = [*program, "--release", "--locked", "-Zbuild-std", f"--target={target}", *arguments]
    if subprocess.run(line, cwd=ROOT, env=environment(platform), check=False).returncode != 0:
        sys.exit(f"error: `cargo {command}` failed for {platform.name}")


def macos_link_options() -> list[str]:
    """Links with rustup's LLD, since Zig's own linker signs only for arm64. Zig's list of libSystem is the SDK."""

    def ask(*command: str | Path) -> Path:
        return Path(subprocess.check_output(command, encoding="utf-8").strip())

    linker = ask("rustc", "--print=target-libdir").parent / "bin" / "rust-lld"
    zig = ask(ZIG_TOOLS / "python", "-c", "import ziglang; print(ziglang.__path__[0])")
    sdk = CROSS / "macos-sdk"
    sdk.mkdir(exist_ok=True)
    # LLD refuses a list that names a processor which it does not know. That one's entries go to one we never link for.
    symbols = (zig / "lib/libc/darwin/libSystem.tbd").read_text(encoding="utf-8").replace("arm64e.x1-", "armv7-")
    # Rust names all four. The last is never called, and the others are one library.
    for name in ("System", "c", "m", "iconv"):
        (sdk / f"lib{name}.tbd").write_text(symbols, encoding="utf-8")
    # Debian's compiler lacks the tool that would strip the binary.
    return [f"-Clinker={linker}", "-Clinker-flavor=ld64.lld", "-Clink-arg=-adhoc_codesign", f"-L{sdk}", "-Cstrip=none"]


def build(platform: Platform) -> None:
    options = macos_link_options() if platform.system == "darwin" else []
    cargo(platform, "rustc", "--package=pyv", "--bin=pyv", "--", *options)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    cargo(named(sys.argv[1]), *sys.argv[2:])
