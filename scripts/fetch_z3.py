#!/usr/bin/env python3
"""Put the pinned Z3 library in .z3/lib, unless it is there already."""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PIN = ROOT / "scripts" / "z3-requirements.txt"
HOME = ROOT / ".z3"


def is_current() -> bool:
    stamp = HOME / PIN.name
    return stamp.is_file() and stamp.read_bytes() == PIN.read_bytes()


def download(directory: Path) -> Path:
    """pip picks this platform's wheel, honours the user's mirror, and checks the hash."""
    options = ["--quiet", "--no-deps", "--only-binary=:all:", "--require-hashes"]
    pip = [sys.executable, "-m", "pip", "download", *options, "-r", str(PIN), "-d", str(directory)]
    if subprocess.run(pip, check=False).returncode != 0:
        sys.exit(f"error: pip could not download the Z3 that {PIN} names")
    return next(directory.glob("*.whl"))


def main() -> None:
    # A link is the user's own choice of Z3.
    if HOME.is_symlink() or is_current():
        return
    print("Fetching Z3 into .z3/", flush=True)
    with tempfile.TemporaryDirectory(dir=ROOT, prefix=".z3-") as name:
        scratch = Path(name)
        with zipfile.ZipFile(download(scratch)) as wheel:
            wheel.extractall(scratch, [n for n in wheel.namelist() if n.startswith("z3/lib/libz3")])
        (scratch / "z3" / PIN.name).write_bytes(PIN.read_bytes())
        # Renaming last means that an interrupted run never leaves half a library.
        if HOME.exists():
            HOME.rename(scratch / "old")
        (scratch / "z3").rename(HOME)


if __name__ == "__main__":
    main()
