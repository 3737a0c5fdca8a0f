"""The packages in dist/all/, and how to get at the binary in one."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

from platforms import ROOT, Platform

# Apart from this machine's own, so that `dist/*.vsix` stays one file.
FOLDER = ROOT / "dist" / "all"


def built_for(platform: Platform) -> list[Path]:
    """The .vsix, then the wheel."""
    # The glibc in a wheel's name is the one that its files turned out to need.
    tag = re.sub(r"^manylinux_\d+_\d+", "manylinux_*", platform.wheel_tag)
    return [*FOLDER.glob(f"pyv-*-{platform.name}.vsix"), *FOLDER.glob(f"pyv-*-{tag}.whl")]


def unpack(platform: Platform, package: Path, folder: Path) -> Path:
    """Installs the package in `folder`, and gives its binary."""
    if package.suffix == ".whl":
        tag = package.stem.rsplit("-", 1)[1]
        options = ["--quiet", "--no-deps", "--no-index", f"--platform={tag}", f"--target={folder}"]
        subprocess.run([sys.executable, "-m", "pip", "install", *options, package], check=True)
        return folder / "bin" / platform.executable
    with zipfile.ZipFile(package) as archive:
        for entry in archive.infolist():
            # The top half holds the Unix mode, which VS Code restores and zipfile does not.
            Path(archive.extract(entry, folder)).chmod(entry.external_attr >> 16)
    return folder / "extension" / "dist" / "server" / platform.executable
