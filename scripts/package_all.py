#!/usr/bin/env python3
"""Build a .vsix and a wheel into dist/all/ for each platform, and check that each could be loaded there.

usage: package_all.py [PLATFORM...]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from contents import PLATFORM_VARIABLE
from cross import build
from loadable import faults
from packages import FOLDER, built_for, unpack
from platforms import PLATFORMS, ROOT, Platform, host, named


def package(platform: Platform) -> None:
    variables = {**os.environ, "PYV_VSIX_FOLDER": str(FOLDER)}
    # `make` has built this machine's own.
    if platform != host():
        build(platform)
        variables[PLATFORM_VARIABLE] = platform.name
    for old in built_for(platform):
        old.unlink()
    vsix = ["npm", "--prefix", "vscode-extension", "run", "--silent", "package"]
    wheel = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", f"--wheel-dir={FOLDER}", "."]
    for command in (vsix, wheel):
        if subprocess.run(command, cwd=ROOT, env=variables, check=False).returncode != 0:
            sys.exit(f"error: `{' '.join(command)}` failed for {platform.name}")


def check(platform: Platform, package: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        found = list(faults(platform, unpack(platform, package, Path(folder))))
    if found:
        sys.exit("\n".join(f"error: {package.name}: {fault}" for fault in found))
    print(f"Built and checked {package.relative_to(ROOT)}", flush=True)


def main() -> None:
    for platform in [named(name) for name in sys.argv[1:]] or PLATFORMS:
        package(platform)
        for built in built_for(platform):
            check(platform, built)


if __name__ == "__main__":
    main()
