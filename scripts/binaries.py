"""What an executable or a library asks of the system that loads it, read without running it."""

import hashlib
import re
import struct
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

# From Apple's <mach-o/loader.h> and its code-signing headers.
HEADER_BYTES = 32
LC_LOAD_DYLIB = 0xC
LC_RPATH = 0x8000001C
LC_CODE_SIGNATURE = 0x1D
LC_BUILD_VERSION = 0x32
CODE_DIRECTORY_SLOT = 0
ADHOC_FLAG = 0x2


class MachO(NamedTuple):
    libraries: list[str]
    run_paths: list[str]
    oldest_macos: tuple[int, int]
    has_valid_adhoc_signature: bool


def newest_glibc(files: Iterable[Path]) -> tuple[int, int]:
    """The newest version that any of these Linux files takes a symbol from."""
    listing = subprocess.check_output(["readelf", "--version-info", "--wide", *files], encoding="utf-8")
    return max((int(major), int(minor)) for major, minor in re.findall(r"Name: GLIBC_(\d+)\.(\d+)", listing))


def imported_dlls(file: Path) -> set[str]:
    listing = subprocess.check_output(["x86_64-w64-mingw32-objdump", "--private-headers", file], encoding="utf-8")
    return {name.lower() for name in re.findall(r"DLL Name: (\S+)", listing)}


def read_macho(file: Path) -> MachO:
    data = file.read_bytes()
    commands = list(load_commands(data))

    def bodies(wanted: int) -> list[bytes]:
        return [body for kind, body in commands if kind == wanted]

    def path(body: bytes) -> str:
        (start,) = struct.unpack_from("<I", body, 8)
        return body[start:].split(b"\0")[0].decode()

    minor, major = struct.unpack_from("<xBH", bodies(LC_BUILD_VERSION)[0], 12)
    signatures = [struct.unpack_from("<I", body, 8)[0] for body in bodies(LC_CODE_SIGNATURE)]
    return MachO(
        libraries=[path(body) for body in bodies(LC_LOAD_DYLIB)],
        run_paths=[path(body) for body in bodies(LC_RPATH)],
        oldest_macos=(major, minor),
        has_valid_adhoc_signature=any(is_valid_adhoc(data[:start], data[start:]) for start in signatures),
    )


def load_commands(data: bytes) -> Iterator[tuple[int, bytes]]:
    (count,) = struct.unpack_from("<I", data, 16)
    offset = HEADER_BYTES
    for _ in range(count):
        kind, size = struct.unpack_from("<II", data, offset)
        yield kind, data[offset : offset + size]
        offset += size


def is_valid_adhoc(code: bytes, signature: bytes) -> bool:
    """Such a signature has no key. It is the hash of each page of the file before it."""
    (count,) = struct.unpack_from(">I", signature, 8)
    slots = dict(struct.iter_unpack(">II", signature[12 : 12 + 8 * count]))
    directory = signature[slots[CODE_DIRECTORY_SLOT] :]
    flags, hashes_start = struct.unpack_from(">II", directory, 12)
    page = 1 << directory[39]
    hashes = b"".join(hashlib.sha256(code[at : at + page]).digest() for at in range(0, len(code), page))
    return bool(flags & ADHOC_FLAG) and directory[hashes_start:].startswith(hashes)
