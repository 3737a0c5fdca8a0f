"""The platforms that pyv is packaged for."""

import platform
import re
import sys
from pathlib import Path
from typing import Literal, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
NATIVE_Z3 = ROOT / ".z3"
CROSS = ROOT / "target" / "cross"


class Platform(NamedTuple):
    system: Literal["win32", "linux", "darwin"]
    processor: Literal["x64", "arm64"]
    rust_target: str
    # The tag of Z3's wheel, which says how old a system may be.
    wheel_tag: str
    # The files of that wheel which the binary loads, by the names that it asks for.
    libraries: tuple[str, ...]
    z3_pin: str = "z3-requirements.txt"

    @property
    def name(self) -> str:
        """As VS Code spells it."""
        return f"{self.system}-{self.processor}"

    @property
    def executable(self) -> str:
        return "pyv.exe" if self.system == "win32" else "pyv"

    @property
    def oldest_version(self) -> str:
        """Of glibc or of macOS. Empty for Windows."""
        return ".".join(re.findall(r"_(\d+)(?=_)", self.wheel_tag))

    @property
    def cross_z3(self) -> Path:
        return CROSS / "z3" / self.name

    @property
    def cross_output(self) -> Path:
        return CROSS / self.rust_target / "release"


# Windows itself does not come with the C++ runtime that Z3 was built against.
WINDOWS_LIBRARIES = ("libz3.dll", "msvcp140.dll", "vcruntime140.dll", "vcruntime140_1.dll")

PLATFORMS = (
    Platform("win32", "x64", "x86_64-pc-windows-gnu", "win_amd64", WINDOWS_LIBRARIES),
    Platform("linux", "x64", "x86_64-unknown-linux-gnu", "manylinux_2_27_x86_64", ("libz3.so.5.5",)),
    Platform(
        "linux",
        "arm64",
        "aarch64-unknown-linux-gnu",
        "manylinux_2_34_aarch64",
        ("libz3.so.4.15",),
        "z3-requirements-linux-arm64.txt",
    ),
    Platform("darwin", "arm64", "aarch64-apple-darwin", "macosx_13_0_arm64", ("libz3.dylib",)),
    Platform("darwin", "x64", "x86_64-apple-darwin", "macosx_13_0_x86_64", ("libz3.dylib",)),
)


def named(name: str) -> Platform:
    for known in PLATFORMS:
        if known.name == name:
            return known
    sys.exit(f"error: pyv has no package for {name}, only for {', '.join(it.name for it in PLATFORMS)}")


def host() -> Platform:
    machine = platform.machine().lower()
    processor = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)
    return named(f"{sys.platform}-{processor}")
