#!/usr/bin/env python3
"""Run the packages in dist/all/ that this machine can run: by itself, under Wine, or under QEMU.

usage: test_platforms.py [PLATFORM...]
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cross import cargo
from packages import built_for, unpack
from platforms import CROSS, PLATFORMS, ROOT, Platform, named

RUNNERS = {"win32-x64": ["wine"], "linux-x64": [], "linux-arm64": ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]}
WINE_PREFIX = CROSS / "wine"
WINE_VARIABLES = {
    "WINEPREFIX": str(WINE_PREFIX),
    "WINEDEBUG": "-all",
    # Wine offers to download the first two, and the third adds to the user's menus. The last must be the package's.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=;msvcp140,vcruntime140,vcruntime140_1=n",
    # Wine reads file names in the locale's encoding.
    "LC_ALL": "C.UTF-8",
    "CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER": "wine",
}
# The commands that each example is given, in order, and the exit status that each must have.
PROVED = [("check", 1), ("infer --write --no-cache", 0), ("check", 0)]
EXAMPLES = {"commit.pyv": PROVED, "replicas.pyv": PROVED, "handover.pyv": [("infer --no-cache", 1)]}


@contextmanager
def wine() -> Iterator[None]:
    """A Wine of our own, with no display. Nothing of it runs afterwards."""
    os.environ.update(WINE_VARIABLES)
    os.environ.pop("DISPLAY", None)
    WINE_PREFIX.mkdir(parents=True, exist_ok=True)
    try:
        # It would restart between commands. With a limit, it also ends by itself if this script is killed.
        subprocess.run(["wineserver", "--persistent=600"], check=True)
        subprocess.run(["wine", "wineboot", "--init"], check=True)
        dll = WINE_PREFIX / "drive_c/windows/system32/bcryptprimitives.dll"
        if not dll.exists():
            source = ROOT / "tests/fixtures/wine/bcryptprimitives.c"
            subprocess.run(["x86_64-w64-mingw32-gcc", "-shared", "-o", dll, source, "-ladvapi32"], check=True)
        yield
    finally:
        subprocess.run(["wineserver", "--kill"], check=False)


def prove_examples(platform: Platform, binary: Path, package: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, steps in EXAMPLES.items():
            shutil.copy(ROOT / "examples" / name, folder)
            for command, status in steps:
                line = [*RUNNERS[platform.name], str(binary), *command.split(), name]
                ran = subprocess.run(line, cwd=folder, capture_output=True, encoding="utf-8", check=False)
                if ran.returncode != status:
                    sys.exit(f"{ran.stdout}{ran.stderr}error: `{' '.join(line)}` gave {ran.returncode}, not {status}")
            print(f"{package.name}: {name}: exit statuses {[status for _, status in steps]}, as expected", flush=True)


def run_test_suite(platform: Platform, binary: Path) -> None:
    os.environ["PYV_BINARY"] = str(binary)
    crates = [f"--package={name}" for name in ("pyv", "pyv-tests", "pyv-cache", "pyv-platform")]
    cargo(platform, "test", *crates, "--no-fail-fast", "--test=suite", "--test=cache", "--test=memory")


def test(platform: Platform) -> None:
    packages = built_for(platform)
    if len(packages) != 2:
        sys.exit(f"error: dist/all/ should have one .vsix and one wheel for {platform.name}. Run `make package-all`.")
    for package in packages:
        with tempfile.TemporaryDirectory(prefix="pyv é ") as folder:
            binary = unpack(platform, package, Path(folder))
            prove_examples(platform, binary, package)
            if platform.system == "win32" and package.suffix == ".whl":
                run_test_suite(platform, binary)


def main() -> None:
    for platform in [named(name) for name in sys.argv[1:]] or PLATFORMS:
        if platform.name not in RUNNERS:
            print(f"skipped {platform.name}: nothing here can run it", flush=True)
        elif platform.system == "win32":
            with wine():
                test(platform)
        else:
            test(platform)


if __name__ == "__main__":
    main()
