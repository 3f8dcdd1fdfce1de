"""What time travel costs: queries through the proxy against SPARQL on plain copies.

The copies are in a second instance of the same product, so that the archive does not slow them.
"""

from collections.abc import Iterable
from statistics import geometric_mean

from rig.bench import Bench
from rig.client import fetcher, race
from rig.timing import check_same, seconds
from rig.workloads import NAMES, PROLOGUE, Question, Workload, workloads
from support.endpoint import Endpoint, Refused
from support.expected import by_value

WARM_UP_SECONDS = {"fuseki": 25}  # for its just-in-time compiler

# Questions that the bare store answers wrongly, so that there is nothing to compare with.
WRONG_ON_A_COPY = {
    ("fuseki", "qudt-units", "added"): "it takes three long decimals for doubles of equal value",
}
NO_COPY = {("virtuoso", "qudt-units"): "it refuses the files' longest decimals"}

Times = dict[str, tuple[float, float]]  # ours and the bare store's, by question


class Contest:
    def __init__(self, bench: Bench, store: str, workload: Workload):
        self.bench, self.store, self.workload = bench, store, workload
        self.archive = bench.archive(store, grace_time=0, limits={"query_time": 600}, **NAMES)
        self.backend = self.archive.settings["backends"][0]
        self.backend["dedicated"] = True
        self.plain = bench.pool[f"{store}-plain"]
        self.graphs = f"{self.archive.prefix}{workload.name}/"
        self.only_copies = f'FILTER(STRSTARTS(STR(?v), "{self.graphs}"))'
        labels = workload.labels
        self.samples = [labels[len(labels) // 10], labels[len(labels) // 2], labels[-1]]
        self.neighbour = labels[len(labels) // 2 - 1]
        took = seconds(lambda: workload.archive(self.archive))
        bench.note(f"{workload.name} on {store}: archived {len(labels)} versions in {took:.1f} s")
        workload.copy(self.plain, self.graphs, [*self.samples, self.neighbour])
        self.proxy = self.archive.serve()
        self.warm_up = WARM_UP_SECONDS.get(store, 1) * bench.scale

    def restart(self) -> None:
        self.proxy.stop()
        self.proxy = self.archive.serve()

    def time(self, pairs: Iterable[tuple[str, str, str]]) -> Times:
        """Takes a name, our query and the bare store's; skips what the bare store cannot answer."""
        races = {}
        for name, ours, theirs in pairs:
            if cause := WRONG_ON_A_COPY.get((self.store, self.workload.name, name)):
                self.bench.note(f"  {name}: left out, as the bare store is wrong: {cause}")
                continue
            try:
                expected = answer(self.plain, theirs)
            except Refused as error:
                self.bench.note(f"  {name}: left out, as the bare store says {str(error)[:100]!r}")
                continue
            check_same(f"{self.workload.name}, {name}", answer(self.proxy, ours), expected)
            races[name] = fetcher(self.proxy.query_url, ours), fetcher(self.plain.query_url, theirs)
        while self.warm_up > 0:
            self.warm_up -= sum(seconds(side) for sides in races.values() for side in sides)
        times = {}
        for name, sides in races.items():
            first, second = race([*sides], self.bench.rounds)
            self.bench.note(f"  {name}: {first * 1000:.2f} ms against {second * 1000:.2f} ms")
            times[name] = first, second
        return times

    def report(self, what: str, times: Times, goal: float, worst_goal: float = 0) -> float:
        ratios = {name: ours / theirs for name, (ours, theirs) in times.items()}
        mean, worst = geometric_mean(ratios.values()), max(ratios, key=lambda name: ratios[name])
        what, detail = f"{self.workload.name}: {what}", f"geometric mean of {len(ratios)} queries"
        self.bench.report(what, self.store, mean, at_most=goal, detail=detail)
        if worst_goal:
            what += ", worst query"
            self.bench.report(what, self.store, ratios[worst], at_most=worst_goal, detail=worst)
        return mean

    def at_one_version(self) -> Times:
        return self.time(
            (
                f"{question.kind} at {label}",
                question.text(f'DATASET <{self.workload.name}> AT VERSION "{label}"'),
                question.text(f"GRAPH <{self.graphs}{label}>"),
            )
            for question in self.workload.questions
            for label in self.samples
        )

    def over_all_versions(self) -> Times:
        copied = [*self.samples, self.neighbour]
        rest = [label for label in self.workload.labels if label not in copied]
        self.workload.copy(self.plain, self.graphs, rest)
        return self.time(
            (
                f"{question.kind} over all",
                counted(question, f"DATASET <{self.workload.name}> AT VERSION ?v"),
                counted(question, "GRAPH ?v", self.only_copies),
            )
            for question in self.workload.questions
        )

    def added(self) -> None:
        old, new = self.neighbour, self.samples[1]
        # Blank nodes of two plain copies never match, so they are left out of both sides.
        pattern = "{ ?s ?p ?o FILTER(!isBlank(?s) && !isBlank(?o)) }"
        select = f"{PROLOGUE}SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?subjects)"
        ours = f'ADDED <{self.workload.name}> BETWEEN VERSIONS "{old}" "{new}" {pattern}'
        theirs = (
            f"GRAPH <{self.graphs}{new}> {pattern} MINUS {{ GRAPH <{self.graphs}{old}> {pattern} }}"
        )
        for first, second in self.time(
            [("added", f"{select} {{ {ours} }}", f"{select} {{ {theirs} }}")]
        ).values():
            what = f"{self.workload.name}: ADDED between neighbours, speed-up over MINUS"
            self.bench.report(
                what, self.store, second / first, at_least=5, detail=f"{old} to {new}"
            )

    def materialize(self, *flags: str) -> None:
        for label in dict.fromkeys(self.samples):
            self.archive.run("materialize", self.workload.name, label, *flags, timeout=7200)
        self.restart()

    def without_dedication(self) -> None:
        """Only Oxigraph is asked otherwise when it may hold other copies."""
        self.backend["dedicated"] = False
        self.restart()
        self.report("one version, not dedicated", self.at_one_version(), 1.5, worst_goal=5)

    def run(self) -> float:
        """The other copies come last, as they would slow the bare store's single versions."""
        ratio = self.report("one version", self.at_one_version(), 1.5, worst_goal=5)
        self.added()
        if self.store == "oxigraph":
            self.without_dedication()
        self.materialize()
        self.report("one version, materialised", self.at_one_version(), 1.1)
        if self.workload.has_room_for_copies:
            self.materialize("--undo")
            self.report("all versions", self.over_all_versions(), 1)
        return ratio


def answer(endpoint: Endpoint, query: str) -> list[list[str | None]]:
    return [[by_value(term) for term in row] for row in endpoint.rows(query)]


def counted(question: Question, block: str, condition: str = "") -> str:
    """The number of solutions in each version, which stays under every store's row limit."""
    what = f"DISTINCT {question.projection}" if question.kind == "path" else "*"
    where = f"{block} {{ {question.pattern} }} {condition}"
    return f"{PROLOGUE}SELECT ?v (COUNT({what}) AS ?n) {{ {where} }} GROUP BY ?v"


def run(bench: Bench) -> None:
    for store in bench.stores:
        ratios = {}
        for workload in workloads(bench):
            if cause := NO_COPY.get((store, workload.name)):
                bench.note(f"{workload.name} on {store}: left out, as {cause}")
                continue
            contest = Contest(bench, store, workload)
            ratios[workload.name] = contest.run()
            contest.archive.close()
            bench.pool.discard()
        if {"synthetic-89", "synthetic-1299"} <= ratios.keys():
            bench.report(
                "One version at 1,299 versions against 89",
                store,
                ratios["synthetic-1299"] / ratios["synthetic-89"],
                at_most=1.5,
                detail="each relative to its plain copy",
            )
