"""The W3C query evaluation tests with named graphs, run on an archived version that has them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

from support.archive import Archive
from support.evaluation import WAYS, Case, at_version, decoy, evaluation_tests, has_named_graphs
from support.stores import Store
from support.terms import Triple, blank, ex, iri, ntriples, parse_triples

GRAPH_WAYS = ("endpoint", *WAYS)
Graphs = dict[str, set[Triple]]  # by IRI; the default graph's is empty


@dataclass(frozen=True)
class GraphCase(Case):
    """`data` is the default graph. Each of the `named` files is the graph that its IRI names."""

    named: tuple[Path, ...] = ()

    @property
    def ways(self) -> tuple[str, ...]:
        """FROM and FROM NAMED choose among a version's graphs only at the dataset's endpoint."""
        return GRAPH_WAYS[:1] if self.query.has_word("FROM") else GRAPH_WAYS

    def graphs(self) -> Graphs:
        """No two share a blank node, even if they are read from one file. A query with FROM also
        gets a default graph and a named graph that it must not see."""
        files = {"": self.data, **{path.as_uri(): path for path in self.named}}
        graphs = {
            name: _relabelled(parse_triples(path), f"g{index}") if path else set()
            for index, (name, path) in enumerate(files.items())
        }
        if self.query.has_word("FROM"):
            graphs[""] = graphs[ex("unchosen").value] = decoy(set().union(*graphs.values()), 0)
        return graphs


def _relabelled(triples: set[Triple], prefix: str) -> set[Triple]:
    nodes = {term for triple in triples for term in triple if term.is_blank}
    new = {node: blank(prefix + node.value) for node in nodes}
    return {(new.get(s, s), p, new.get(o, o)) for s, p, o in triples}


@cache
def graph_cases() -> list[GraphCase]:
    found = {}
    for entry, query in evaluation_tests():
        action = entry["action"]
        data = action.get("data")
        if has_named_graphs(action, query):
            named = {node.path for node in action.all("graphData")}
            named |= {action["query"].path.parent / name for name in query.dataset_clauses()}
            lax = entry.get("resultCardinality") is not None
            path, result = data.path if data else None, entry["result"].path
            found[entry.id] = GraphCase(entry.id, query, path, result, lax, tuple(sorted(named)))
    return list(found.values())


def decoys(graphs: Graphs, turn: int) -> Graphs:
    """A decoy of each graph, and one graph more. The first turn also lacks a named graph, and the
    second leaves one as it is, so that versions share its state."""
    made = {name: decoy(triples, turn) for name, triples in graphs.items()}
    made[ex(f"decoy{turn}").value] = decoy(set().union(*graphs.values()), turn)
    if name := max(graphs):
        made[name] = set() if turn == 1 else graphs[name]
    return made


def nquads(graphs: Mapping[str, set[Triple]]) -> str:
    return "".join(
        f"{s} {p} {o} {name and iri(name)} .\n"
        for name, triples in graphs.items()
        for s, p, o in sorted(triples)
    )


class GraphTrial:
    """Runs cases through a proxy. Each RDF dataset becomes the middle one of three versions."""

    def __init__(self, archive: Archive, layout: str = "packed"):
        self.archive, self.layout = archive, layout
        self.proxy = archive.serve()
        self.datasets: dict[tuple[Path | None, tuple[Path, ...], bool], str] = {}

    def fault(self, case: GraphCase, way: str) -> str:
        name = self._dataset(case)
        if way == "endpoint":
            endpoint = self.proxy.at(f"/datasets/{name}/sparql?version=data")
            return case.fault(endpoint, case.query.text)
        return case.fault(self.proxy, at_version(case.query, name, way))

    def _dataset(self, case: GraphCase) -> str:
        key = case.data, case.named, case.query.has_word("FROM")
        if key not in self.datasets:
            name, graphs = f"graphs{len(self.datasets)}", case.graphs()
            versions = {"before": decoys(graphs, 1), "data": graphs, "after": decoys(graphs, 2)}
            for label, content in versions.items():
                self.archive.run(
                    *("commit", name, self.archive.write("next.nq", nquads(content))),
                    *("--named-graphs", "--label", label, "--layout", self.layout),
                )
            self.datasets[key] = name
        return self.datasets[key]


def bare_fault(case: GraphCase, store: Store) -> str:
    """The verdict on a store alone. It must be a private one, as this replaces what it holds."""
    graphs = case.graphs()
    if store.name != "virtuoso":
        blocks = (
            f"{name and f'GRAPH <{name}> {{'} {ntriples(triples)} {name and '}'}"
            for name, triples in graphs.items()
        )
        store.update(f"DROP ALL; INSERT DATA {{ {' '.join(blocks)} }}")
        return case.fault(store, case.query.text)
    # Virtuoso has graphs of its own and no default graph, so the protocol describes the dataset.
    default, nothing = ex("default").value, ex("nothing").value
    for name, triples in graphs.items():
        store.update(f"DROP SILENT GRAPH <{name or default}>")
        if triples:
            store.load(name or default, ntriples(triples))
    named = [name for name in graphs if name] or [nothing]
    dataset = urlencode({"default-graph-uri": default, "named-graph-uri": named}, doseq=True)
    endpoint = store if case.query.has_word("FROM") else store.at(f"?{dataset}")
    return case.fault(endpoint, case.query.text)
