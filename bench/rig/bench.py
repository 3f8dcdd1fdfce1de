"""What a suite is given: the options, fresh stores, archives, and a place for its figures."""

import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from rig.table import Figure, format_row
from support.archive import Archive
from support.stores import StorePool


class Bench(ExitStack):
    """Stops every store and proxy that it started when the suite ends."""

    def __init__(
        self, folder: Path, stores: list[str], workloads: list[str], scale: float, rounds: int
    ):
        super().__init__()
        self.folder, self.stores, self.workloads = folder, stores, workloads
        self.scale, self.rounds = scale, rounds
        self.rows: list[Figure] = []
        self.pool = StorePool(folder / "stores", tuned=True)
        self.callback(self.pool.discard)

    def scaled(self, size: int, least: int = 1) -> int:
        return max(least, round(size * self.scale))

    def archive(self, *stores: str, **settings: Any) -> Archive:
        """An empty archive over the named stores of the pool, with the result cache off."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        backends = {name: self.pool[name] for name in stores}
        made = Archive(folder, backends, **{"cache_size": 0, **settings})
        self.callback(made.close)
        return made

    def note(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def report(
        self,
        what: str,
        store: str,
        value: float,
        unit: str = "×",
        *,
        at_most: float | None = None,
        at_least: float | None = None,
        detail: str = "",
    ) -> None:
        self.rows.append(Figure(what, store, value, unit, at_most, at_least, detail))
        self.note(format_row(self.rows[-1].cells()))
