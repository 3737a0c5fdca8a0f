#!/usr/bin/env python3
"""Put the pinned Z3 library in .z3/lib, unless it is there already."""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from platforms import NATIVE_Z3, ROOT, Platform, host


def download(platform: Platform, pin: Path, directory: Path) -> Path:
    """pip honours the user's mirror, and checks the hash."""
    options = ["--quiet", "--no-deps", "--only-binary=:all:", "--require-hashes", f"--platform={platform.wheel_tag}"]
    pip = [sys.executable, "-m", "pip", "download", *options, "-r", str(pin), "-d", str(directory)]
    if subprocess.run(pip, check=False).returncode != 0:
        sys.exit(f"error: pip could not download the Z3 that {pin} names for {platform.name}")
    return next(directory.glob("*.whl"))


def fetch(platform: Platform, home: Path) -> None:
    """Leaves the libraries in `home`/lib."""
    pin = ROOT / "scripts" / platform.z3_pin
    stamp = home / pin.name
    # A link is the user's own choice of Z3.
    if home.is_symlink() or (stamp.is_file() and stamp.read_bytes() == pin.read_bytes()):
        return
    print(f"Fetching Z3 into {home.relative_to(ROOT)}/", file=sys.stderr, flush=True)
    home.parent.mkdir(parents=True, exist_ok=True)
    # A Linux linker looks for the name without a version.
    wanted = {f"z3/lib/{name}" for name in (*platform.libraries, "libz3.so")}
    with tempfile.TemporaryDirectory(dir=home.parent, prefix=".z3-") as name:
        scratch = Path(name)
        with zipfile.ZipFile(download(platform, pin, scratch)) as wheel:
            wheel.extractall(scratch, wanted.intersection(wheel.namelist()))
        (scratch / "z3" / pin.name).write_bytes(pin.read_bytes())
        # Renaming last means that an interrupted run never leaves half a library.
        if home.exists():
            home.rename(scratch / "old")
        (scratch / "z3").rename(home)


if __name__ == "__main__":
    fetch(host(), NATIVE_Z3)
