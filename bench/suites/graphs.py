"""Whether a graph that a commit or a query does not touch costs nothing."""

import itertools
from collections.abc import Iterable

from rig.bench import Bench
from rig.client import fetcher, race
from rig.loading import load_quads
from rig.timing import alternate, check_same
from support.endpoint import checked

EXAMPLE = "http://example.org/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
FEW_GRAPHS = 10
SUBJECTS = 5  # In each graph, with a type, a name, a link and a value each.
COMMIT_ROUNDS = 41

# The name of each query, what it selects, and its pattern.
ACROSS_GRAPHS = [
    ("a look-up", "?g ?p ?o", f"<{EXAMPLE}s7-0> ?p ?o"),
    (
        "a star",
        "?g ?s ?name ?value",
        f"?s a <{EXAMPLE}Kind7> ; <{EXAMPLE}name> ?name ; <{EXAMPLE}value> ?value",
    ),
    ("a count", "(COUNT(*) AS ?n)", "?s ?p ?o"),
]


def value_triple(graph: int, value: int, subject: int = 0) -> str:
    return f'<{EXAMPLE}s{graph}-{subject}> <{EXAMPLE}value> "value {value}"'


def graph_lines(graph: int, value: int) -> Iterable[str]:
    for number in range(SUBJECTS):
        subject = f"<{EXAMPLE}s{graph}-{number}>"
        triples = [
            f"{subject} <{RDF}type> <{EXAMPLE}Kind{graph % 100}>",
            f'{subject} <{EXAMPLE}name> "name {graph}-{number}"',
            f"{subject} <{EXAMPLE}link> <{EXAMPLE}s{graph}-{(number + 1) % SUBJECTS}>",
            value_triple(graph, 0 if number else value, number),
        ]
        yield from (f"{triple} <{EXAMPLE}g{graph}> .\n" for triple in triples)


class History:
    """A dataset behind a proxy. Each version replaces one triple: in turn of graph 0, which so has
    the same history in any dataset, and of the next of the others."""

    def __init__(self, bench: Bench, store: str, graphs: int, versions: int):
        bench.note(f"making {versions:,} versions of {graphs:,} graphs on {store}")
        self.values = [0] * graphs
        others = itertools.cycle(range(1, graphs))
        self.archive = bench.archive(store)
        first = self.archive.write("first.nq", self.nquads())
        self.archive.run("commit", "data", first, "--named-graphs", timeout=3600)
        self.proxy = self.archive.serve(writable=True)
        self.middle = f"v{versions // 2}"
        for number in range(2, versions + 1):
            self.commit(next(others) if number % 2 else 0)
            if number == versions // 2:
                self.copy = self.archive.write("middle.nq", self.nquads())
                self.middle_values = list(self.values)

    def nquads(self) -> str:
        return "".join(line for pair in enumerate(self.values) for line in graph_lines(*pair))

    def commit(self, graph: int = 0) -> None:
        old, new = (value_triple(graph, self.values[graph] + step) for step in (0, 1))
        self.values[graph] += 1
        name = f"<{EXAMPLE}g{graph}>"
        update = f"""DELETE DATA {{ GRAPH {name} {{ {old} }} }} ;
            INSERT DATA {{ GRAPH {name} {{ {new} }} }}"""
        checked(self.proxy.post("/datasets/data/sparql", token=True, data={"update": update}))

    def at_middle(self, projection: str, pattern: str) -> str:
        return (
            f'SELECT {projection} {{ DATASET <data> AT VERSION "{self.middle}" {{ {pattern} }} }}'
        )


def report(bench: Bench, what: str, store: str, times: list[float], at_most: float) -> None:
    detail = " and ".join(f"{time * 1000:.1f} ms" for time in times)
    bench.report(what, store, times[0] / times[1], at_most=at_most, detail=detail)


def measure_one_graph(bench: Bench, store: str, many: History, few: History) -> None:
    sides = []
    for history in (many, few):
        query = history.at_middle("?s ?p ?o", f"GRAPH <{EXAMPLE}g0> {{ ?s ?p ?o }}")
        answer = [f"{s} {p} {o} <{EXAMPLE}g0> .\n" for s, p, o in history.proxy.rows(query)]
        expected = graph_lines(0, history.middle_values[0])
        check_same("GRAPH <g>", zip(answer, strict=True), zip(expected, strict=True))
        sides.append(fetcher(f"{history.proxy.url}/sparql", query))
    among = f"among {len(many.values):,}, against {FEW_GRAPHS}"
    report(bench, f"`GRAPH <g>` for one graph {among}", store, race(sides, bench.rounds), 2)
    times = alternate([many.commit, few.commit], COMMIT_ROUNDS)
    report(bench, f"A commit to one graph {among}", store, times, 2)


def measure_all_graphs(bench: Bench, store: str, history: History) -> None:
    plain = bench.pool[f"{store}-2"]
    load_quads(plain, history.copy)
    for name, projection, triples in ACROSS_GRAPHS:
        pattern = f"GRAPH ?g {{ {triples} }}"
        # Virtuoso has graphs of its own from the start.
        only_ours = f'FILTER(STRSTARTS(STR(?g), "{EXAMPLE}"))' if store == "virtuoso" else ""
        ours = history.at_middle(projection, pattern)
        theirs = f"SELECT {projection} {{ {pattern} {only_ours} }}"
        check_same(name, history.proxy.values(ours), plain.values(theirs))
        sides = [fetcher(f"{history.proxy.url}/sparql", ours), fetcher(plain.query_url, theirs)]
        what = f"`GRAPH ?g` over {len(history.values):,} graphs against a plain copy: {name}"
        report(bench, what, store, race(sides, bench.rounds), 3)


def run(bench: Bench) -> None:
    versions = bench.scaled(1000, 4)
    for store in bench.stores:
        many = History(bench, store, bench.scaled(10_000, 2 * FEW_GRAPHS), versions)
        measure_all_graphs(bench, store, many)
        few = History(bench, f"{store}-3", FEW_GRAPHS, versions)
        measure_one_graph(bench, store, many, few)
