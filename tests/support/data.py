"""The outside test data: real release histories and the W3C suites."""

import csv
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from support.paths import ROOT, TOOLS, Missing
from support.processes import locked

DATA = Path(os.environ.get("DIACHRON_TEST_DATA", ROOT.parent / "shared/data"))


def unpacked(name: str) -> Path:
    """The folder that NAME.tar.xz holds: schemaorg, ro, qudt-units or w3c. Read it only."""
    packed = DATA / f"{name}.tar.xz"
    if not packed.exists():
        raise Missing(
            f"{packed} is absent; make it as docs/testing.md says under Data, "
            "or set DIACHRON_TEST_DATA to the folder that holds it"
        )
    folder = TOOLS / "data" / f"{name}-{packed.stat().st_size}"
    with locked(TOOLS / "data" / f"{name}.lock"):
        if not folder.exists():
            partial = TOOLS / "data" / f"{name}.partial"
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            subprocess.run(["tar", "-xf", packed, "-C", partial], check=True)
            partial.rename(folder)
    return folder / name


@dataclass(frozen=True)
class Release:
    label: str
    date: str
    file: Path
    triples: int


def releases(name: str) -> list[Release]:
    """The rows of a history's versions.tsv, oldest first."""
    folder = unpacked(name)
    with (folder / "versions.tsv").open() as table:
        return [
            Release(row["label"], row["date"], folder / row["file"], int(row["triples"]))
            for row in csv.DictReader(table, delimiter="\t")
        ]
