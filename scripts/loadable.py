"""Whether an installed pyv has all that its platform's loader will ask for."""

import os
from collections.abc import Iterator
from pathlib import Path

from binaries import imported_dlls, newest_glibc, read_macho
from platforms import Platform

# That of RHEL 9. Ubuntu 22.04 has the next.
NEWEST_GLIBC = (2, 34)
# Z3's own. A wheel's tag can only say 13.0.
NEWEST_MACOS = (13, 3)
# Windows 10 has these, and every one whose name starts with "api-ms-win-".
WINDOWS_DLLS = {
    f"{name}.dll"
    for name in ("advapi32", "bcryptprimitives", "dbghelp", "kernel32", "msvcrt", "ntdll", "userenv", "ws2_32")
}


def faults(platform: Platform, binary: Path) -> Iterator[str]:
    if not os.access(binary, os.X_OK):
        yield f"{binary.name} is missing or not executable"
        return
    # Both kinds of package keep everything under the folder above the binary's.
    found = {name: next(binary.parent.parent.rglob(name), None) for name in platform.libraries}
    yield from (f"{name} is missing" for name, path in found.items() if path is None)
    libraries = [path for path in found.values() if path]
    check = {"win32": windows_faults, "linux": linux_faults, "darwin": macos_faults}[platform.system]
    yield from check(platform, binary, libraries)


def linux_faults(_: Platform, binary: Path, libraries: list[Path]) -> Iterator[str]:
    major, minor = newest_glibc([binary, *libraries])
    if (major, minor) > NEWEST_GLIBC:
        yield f"it needs glibc {major}.{minor}"


def windows_faults(_: Platform, binary: Path, libraries: list[Path]) -> Iterator[str]:
    for file in (binary, *libraries):
        for name in imported_dlls(file) - WINDOWS_DLLS:
            if not name.startswith("api-ms-win-") and not (binary.parent / name).is_file():
                yield f"{file.name} needs {name}, which is not beside {binary.name}"


def macos_faults(platform: Platform, binary: Path, libraries: list[Path]) -> Iterator[str]:
    program = read_macho(binary)
    folders = [path.replace("@executable_path", str(binary.parent)) for path in program.run_paths if "@" in path]
    if not program.has_valid_adhoc_signature:
        yield f"{binary.name} has no valid ad-hoc signature"
    for file in (binary, *libraries):
        needs = read_macho(file)
        # An Intel Mac loads an unsigned library, and Z3 comes as one.
        if platform.processor == "arm64" and not needs.has_valid_adhoc_signature:
            yield f"Apple silicon would refuse {file.name}, which is not signed"
        if needs.oldest_macos > NEWEST_MACOS:
            yield f"{file.name} needs macOS {needs.oldest_macos[0]}.{needs.oldest_macos[1]}"
        for name in needs.libraries:
            candidates = [Path(name.replace("@rpath", folder)) for folder in folders if name.startswith("@rpath/")]
            if not name.startswith("/usr/lib/") and not any(path.is_file() for path in candidates):
                yield f"{file.name} needs {name}, which is not on its run path"
