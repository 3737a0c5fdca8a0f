#!/usr/bin/env python3
"""The built files that go into a package. Run as a program, it prints them as JSON.

They are this machine's own build, or if PYV_PLATFORM names a platform, what cross.py has built for that.
"""

import json
import os
from pathlib import Path
from typing import NamedTuple

from platforms import NATIVE_Z3, ROOT, Platform, host, named

PLATFORM_VARIABLE = "PYV_PLATFORM"


class Contents(NamedTuple):
    platform: Platform
    binary: Path
    libraries: list[Path]
    is_native: bool


def chosen() -> Contents:
    name = os.environ.get(PLATFORM_VARIABLE)
    platform = named(name) if name else host()
    built, z3 = (platform.cross_output, platform.cross_z3) if name else (ROOT / "target" / "release", NATIVE_Z3)
    libraries = [z3 / "lib" / library for library in platform.libraries]
    return Contents(platform, built / platform.executable, libraries, is_native=not name)


if __name__ == "__main__":
    contents = chosen()
    files = [str(path) for path in (contents.binary, *contents.libraries)]
    print(json.dumps({"platform": contents.platform.name, "files": files}))
