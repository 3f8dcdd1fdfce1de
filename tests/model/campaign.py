"""Archives one random history and holds the proxy's answers about it against the oracle's."""

import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from random import Random

from model.cases import Case, draw
from model.expressions import Unsuitable
from model.features import EVERYTHING, PUSH_DOWNS, Features
from model.history import Dataset, make_history
from model.queries import Queries
from model.scopes import Catalog
from model.shrink import shrink
from model.syntax import InGraph, Query, Source
from support.archive import LAYOUTS, Archive, Proxy


@dataclass
class Tally:
    cases: int = 0
    empty: int = 0
    refused: int = 0
    rows: int = 0
    with_graph: int = 0
    failed: int = 0
    histories: int = 0
    longest: int = 0
    merges: int = 0
    places: Counter[tuple[str, str]] = field(default_factory=Counter)  # by store and layout

    def add_history(self, datasets: list[Dataset]) -> None:
        self.histories += 1
        self.longest = max(self.longest, *(len(dataset.versions) for dataset in datasets))
        self.merges += sum(len(one.parents) > 1 for each in datasets for one in each.versions)

    def add_case(self, case: Case, catalog: Catalog, has_failed: bool) -> None:
        self.cases += 1
        self.empty += case.is_empty and not case.refusal
        self.refused += bool(case.refusal)
        self.rows += len(case.expected.rows)
        self.with_graph += any(isinstance(one, InGraph) for one in case.query.descendants)
        self.failed += has_failed
        sources = [one for one in case.query.descendants if isinstance(one, Source)] or [Source()]
        self.places.update(
            {(one.backend, one.layout) for source in sources for one in catalog.named(source)}
        )

    def __str__(self) -> str:
        return (
            f"{self.cases} cases ({self.empty} empty, {self.refused} rightly refused, "
            f"{self.with_graph} with GRAPH, {self.rows} rows), {self.failed} failed"
        )

    def summary(self) -> str:
        """A case counts once for each store and layout that it names a dataset in."""
        lines = [
            f"{self.histories} histories of up to {self.longest} versions, {self.merges} merges",
            f"{'cases that read':16}" + "".join(f"{layout:>10}" for layout in LAYOUTS),
        ]
        for store in sorted({store for store, _ in self.places}):
            lines.append(
                f"{store:16}" + "".join(f"{self.places[store, one]:10}" for one in LAYOUTS)
            )
        return "\n".join([*lines, str(self)])


def has_ended(proxy: Proxy) -> bool:
    """Does not wait for it, so that closing the archive still reports how it ended."""
    return bool(os.waitid(os.P_PID, proxy.process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT))


class Campaign:
    """Everything about a case follows from the seed, the stores, the features and its number."""

    def __init__(self, archive: Archive, seed: str, features: Features = EVERYTHING):
        self.archive, self.seed, self.features = archive, seed, features
        random = Random(seed)
        datasets = make_history(random, list(archive.backends), features)
        self.catalog = Catalog(datasets, archive.prefix)
        self.proxies: dict[str, Proxy] = {}
        archive.settings.update(grace_time=0, cache_size=0, limits={"query_time": 60})
        for backend in archive.settings["backends"]:
            backend["dedicated"] = random.random() < 0.6
        for dataset in datasets:
            dataset.archive(archive)

    def proxy(self, push_down: str) -> Proxy:
        """One that has died is replaced."""
        if push_down not in self.proxies or has_ended(self.proxies[push_down]):
            self.proxies[push_down] = self.archive.serve("--set", f"push_down={push_down}")
        return self.proxies[push_down]

    def check(self, number: int, tally: Tally, shrinks: bool = True) -> str:
        """Runs one case, and gives a report if it fails."""
        random = Random(f"{self.seed}/{number}")
        case = draw(
            random, self.catalog, lambda: Queries(random, self.catalog, self.features).query()
        )
        push_down = self.features.choose(random, PUSH_DOWNS)
        fault = case.fault(self.proxy(push_down))
        tally.add_case(case, self.catalog, bool(fault))
        if not fault:
            return ""
        if shrinks and not fault.startswith("HTTP 504"):  # each try would take as long again
            case = self.smallest(case, push_down, fault)
        verdicts = {name: case.fault(self.proxy(name)) for name in self.features.kept(PUSH_DOWNS)}
        places = map(str, self.catalog.datasets)
        return (
            f"case {self.seed}/{number} fails with push_down "
            f"{', '.join(name for name in verdicts if verdicts[name])} ({', '.join(places)})\n"
            f"{case.query}\n{verdicts[push_down] or fault}\n"
        )

    def discard(self) -> None:
        """Drops the archive's graphs. All histories have the same terms, so each one that stays
        makes a store slower for the next."""
        for store in self.archive.backends.values():
            drops = [f"DROP SILENT GRAPH <{graph}>" for graph in self.archive.graphs(store)]
            for start in range(0, len(drops), 100):  # Virtuoso cannot compile many more.
                store.update(";".join(drops[start : start + 100]))

    def smallest(self, case: Case, push_down: str, fault: str) -> Case:
        def fails_alike(query: Query) -> bool:
            with suppress(Unsuitable):
                other = Case.of(query, self.catalog).fault(self.proxy(push_down))
                return other.partition(":")[0] == fault.partition(":")[0]
            return False

        return Case.of(shrink(case.query, fails_alike), self.catalog)
