"""Where the checkout, the build and the installed tools are."""

import os
import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DIACHRON_BUILD", ROOT / "build")).resolve()
TOOLS = Path(os.environ.get("DIACHRON_TOOLS", ROOT / ".tools")).resolve()
BINARY = BUILD / "diachron"

# The PATH of every program that a test starts.
SEARCH_PATH = os.pathsep.join(
    [
        *map(str, (TOOLS / "venv/bin", TOOLS / "nginx/usr/sbin", Path(sys.executable).parent)),
        os.environ["PATH"],
        "/usr/sbin",
    ]
)


class Missing(Exception):
    """A store, tool or data set is not installed. A test is skipped for it, or fails in CI."""


def program(name: str) -> str:
    """The path of an installed program."""
    found = shutil.which(name, path=SEARCH_PATH)
    if not found:
        raise Missing(f"{name} is not installed; run scripts/install tests")
    return found


def driver(name: str) -> Path:
    """The program built from tests/drivers/NAME.c."""
    return BUILD / "tests" / name
