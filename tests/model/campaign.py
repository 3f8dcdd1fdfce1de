"""Archives one random history and holds the proxy's answers about it against the oracle's."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from random import Random

from model.cases import Case, draw
from model.expressions import Unsuitable
from model.history import make_history
from model.queries import Queries
from model.scopes import Catalog
from model.shrink import shrink
from model.syntax import Query
from support.archive import Archive, Proxy
from support.processes import is_listening

PUSH_DOWNS = {"all": 6, "per-version": 2, "none": 2}  # and how often each is used


@dataclass
class Tally:
    cases: int = 0
    empty: int = 0
    rows: int = 0
    failed: int = 0

    def __str__(self) -> str:
        return f"{self.cases} cases ({self.empty} empty, {self.rows} rows), {self.failed} failed"


class Campaign:
    """Everything about a case follows from the seed, the stores, `without` and its number."""

    def __init__(self, archive: Archive, seed: str, without: Iterable[str] = ()):
        self.archive, self.seed, self.without = archive, seed, set(without)
        datasets = make_history(Random(seed), list(archive.backends), self.without)
        self.catalog = Catalog(datasets, archive.prefix)
        self.proxies: dict[str, Proxy] = {}
        archive.settings.update(grace_time=0, cache_size=0, limits={"query_time": 60})
        for backend in archive.settings["backends"]:
            backend["dedicated"] = True
        for dataset in datasets:
            dataset.archive(archive)

    def proxy(self, push_down: str) -> Proxy:
        """One that has died is replaced, but not waited for: closing the archive reports it."""
        if push_down not in self.proxies or not is_listening(self.proxies[push_down].port):
            self.proxies[push_down] = self.archive.serve("--set", f"push_down={push_down}")
        return self.proxies[push_down]

    def check(self, number: int, tally: Tally, shrinks: bool = True) -> str:
        """Runs one case, and gives a report if it fails."""
        random = Random(f"{self.seed}/{number}")
        case = draw(
            random, self.catalog, lambda: Queries(random, self.catalog, self.without).query()
        )
        settings = {name: weight for name, weight in PUSH_DOWNS.items() if name not in self.without}
        [push_down] = random.choices(list(settings), list(settings.values()))
        fault = case.fault(self.proxy(push_down))
        tally.cases += 1
        tally.empty += case.is_empty
        tally.rows += len(case.expected.rows)
        tally.failed += bool(fault)
        if not fault:
            return ""
        if shrinks and not fault.startswith("HTTP 504"):  # each try would take as long again
            case = self.smallest(case, push_down, fault)
        verdicts = {name: case.fault(self.proxy(name)) for name in settings}
        places = (f"{one.name} {one.layout} on {one.backend}" for one in self.catalog.datasets)
        return (
            f"case {self.seed}/{number} fails with push_down "
            f"{', '.join(name for name in verdicts if verdicts[name])} ({', '.join(places)})\n"
            f"{case.query}\n{verdicts[push_down] or fault}\n"
        )

    def smallest(self, case: Case, push_down: str, fault: str) -> Case:
        def fails_alike(query: Query) -> bool:
            with suppress(Unsuitable):
                other = Case.of(query, self.catalog).fault(self.proxy(push_down))
                return other.partition(":")[0] == fault.partition(":")[0]
            return False

        return Case.of(shrink(case.query, fails_alike), self.catalog)
