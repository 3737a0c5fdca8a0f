#!/usr/bin/env python3
"""Print the licence notices of everything that is compiled or bundled into what pyv ships.

usage: notices.py [NPM_PACKAGE_DIRECTORY...]
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from contents import chosen
from platforms import ROOT, Platform

MINGW_COPYRIGHT = Path("/usr/share/doc/mingw-w64-common/copyright")
LICENCE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense|thirdpartynotices)", re.IGNORECASE)


class Component(NamedTuple):
    title: str
    texts: list[str]


def run(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def component(name: str, version: str, licence: str, directory: Path, authors: list[str]) -> Component:
    # Not only at the top: a package may hold others' code with a licence of its own.
    files = [
        path
        for path in sorted(directory.rglob("*"))
        if path.is_file() and LICENCE_FILE.match(path.name) and "node_modules" not in path.relative_to(directory).parts
    ]
    texts = [path.read_text(encoding="utf-8", errors="replace").strip() for path in files]
    return Component(f"{name} {version} ({licence})", texts or [standard_text(name, licence, authors)])


def standard_text(name: str, licence: str, authors: list[str]) -> str:
    """For a package that names its licence but does not include it."""
    if "MIT" not in re.split(r" OR |/", licence):
        sys.exit(f"error: {name} includes no licence text, and its licence is {licence}")
    return mit(", ".join(authors) or f"the {name} authors")


def mit(holder: str) -> str:
    text = (ROOT / "LICENSE-MIT").read_text(encoding="utf-8").strip()
    return re.sub(r"Copyright \(c\) .*", lambda _: f"Copyright (c) {holder}", text)


def crates(platform: Platform) -> Iterator[Component]:
    target = platform.rust_target
    options = ["--locked", "--package=pyv", "--edges=normal,no-proc-macro", "--prefix=none", f"--target={target}"]
    tree = run("cargo", "tree", *options)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(run("cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={target}"))
    for crate in metadata["packages"]:
        if crate["source"] and (crate["name"], "v" + crate["version"]) in linked:
            directory = Path(crate["manifest_path"]).parent
            yield component(crate["name"], crate["version"], crate["license"] or "see below", directory, crate["authors"])


def windows_runtimes() -> Iterator[Component]:
    terms = "Copyright (c) Microsoft Corporation. Unchanged from Z3's release, and subject to Microsoft's licence terms."
    yield Component("The Microsoft Visual C++ runtime (msvcp140.dll and vcruntime140*.dll)", [terms])
    yield Component("The MinGW-w64 runtime", [MINGW_COPYRIGHT.read_text(encoding="utf-8").strip()])


def npm_package(directory: Path) -> Component:
    package = json.loads((directory / "package.json").read_text(encoding="utf-8"))
    return component(package["name"], package["version"], package["license"], directory, [])


def main() -> None:
    platform = chosen().platform
    components = [
        Component("Z3 (MIT)", [mit("Microsoft Corporation. All rights reserved.")]),
        Component("The Rust standard library (MIT OR Apache-2.0)", [mit("The Rust Project Contributors")]),
        *(windows_runtimes() if platform.system == "win32" else []),
        *crates(platform),
        *(npm_package(Path(directory)) for directory in sys.argv[1:]),
    ]
    users: dict[str, list[str]] = {}
    for title, texts in components:
        for text in dict.fromkeys(texts):
            users.setdefault(text, []).append(title)
    sections = ["pyv includes the software below. Each notice follows the names of the components that it covers."]
    sections += ["\n".join(["=" * 80, *titles, "-" * 80, text]) for text, titles in users.items()]
    sys.stdout.buffer.write(("\n\n".join(sections) + "\n").encode())


if __name__ == "__main__":
    main()
