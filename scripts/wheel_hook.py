"""The build step of the wheel: compile pyv, and pack it with its Z3 and the licence notices."""

import shutil
import subprocess
import sys
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Hatchling loads this file by its path, which does not make its neighbours importable.
sys.path.insert(0, str(Path(__file__).parent))

from binaries import newest_glibc
from contents import Contents, chosen
from fetch_z3 import fetch
from platforms import NATIVE_Z3, ROOT

# Where the binary looks, from bin/ (see server/cli/build.rs). `pip install --target` would drop anything under lib/.
LIBRARY_FOLDER = "libexec/pyv"


def platform_tag(contents: Contents) -> str:
    tag = contents.platform.wheel_tag
    if contents.platform.system != "linux":
        return tag
    major, minor = newest_glibc([contents.binary, *contents.libraries])
    return f"manylinux_{major}_{minor}_{tag.split('_', 3)[3]}"


class BuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        if shutil.which("cargo") is None:
            sys.exit("error: building pyv needs Rust. Install it with rustup, or install a built wheel.")
        contents = chosen()
        target = ROOT / "target"
        if contents.is_native:
            if contents.platform.system == "win32":
                sys.exit("error: pyv cannot be built on Windows. Install its wheel, which is built on Linux.")
            fetch(contents.platform, NATIVE_Z3)
            cargo = ["cargo", "build", "--release", "--locked", "--package=pyv", f"--target-dir={target}"]
            subprocess.run(cargo, cwd=ROOT, check=True)
        notices = target / "THIRD-PARTY-NOTICES.txt"
        notices.write_bytes(subprocess.check_output([sys.executable, ROOT / "scripts/notices.py"]))

        # Windows looks for libraries only beside the program.
        beside, apart = (contents.libraries, []) if contents.platform.system == "win32" else ([], contents.libraries)
        build_data.update(
            pure_python=False,
            tag=f"py3-none-{platform_tag(contents)}",
            shared_scripts={str(file): file.name for file in (contents.binary, *beside)},
            shared_data={str(file): f"{LIBRARY_FOLDER}/{file.name}" for file in apart},
            extra_metadata={str(notices): notices.name},
        )
