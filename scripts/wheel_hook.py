"""The build step of the wheel: compile pyv, and pack it with its Z3 and the licence notices."""

import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def platform_tag() -> str:
    """The binary needs at most the C library that it was built with."""
    libc, version = platform.libc_ver()
    name = f"manylinux_{version}_{platform.machine()}" if libc == "glibc" else sysconfig.get_platform()
    return name.replace(".", "_").replace("-", "_")


class BuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        if shutil.which("cargo") is None:
            sys.exit("error: building pyv needs Rust. Install it with rustup, or install a built wheel.")
        root = Path(self.root)
        target = root / "target"
        subprocess.run([sys.executable, root / "scripts/fetch_z3.py"], check=True)
        cargo = ["cargo", "build", "--release", "--locked", "--package=pyv", f"--target-dir={target}"]
        subprocess.run(cargo, cwd=root, check=True)
        notices = target / "THIRD-PARTY-NOTICES.txt"
        notices.write_bytes(subprocess.check_output([sys.executable, root / "scripts/notices.py"]))

        # The versioned name is the one that the binary asks for, in ../lib/pyv (see server/cli/build.rs).
        libraries = (root / ".z3/lib").glob("libz3*.[0-9]*")
        build_data.update(
            pure_python=False,
            tag=f"py3-none-{platform_tag()}",
            shared_scripts={str(target / "release/pyv"): "pyv"},
            shared_data={str(library): f"lib/pyv/{library.name}" for library in libraries},
            extra_metadata={str(notices): notices.name},
        )
