"""The W3C query evaluation tests that use only a default graph, run on an archived version."""

import re
import secrets
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from support import w3c
from support.archive import Archive
from support.endpoint import Endpoint, Refused
from support.expected import Answer, answer_from_json, difference, read_answer
from support.query_text import QueryText
from support.stores import Store
from support.terms import Triple, ex, literal, ntriples, parse_triples

MANIFESTS = (
    "sparql/sparql10/manifest-evaluation.ttl",
    "sparql/sparql11/manifest-sparql11-query.ttl",
    "sparql/sparql11/manifest-sparql11-results.ttl",
)
WAYS = ("from", "block", "variable")
VERSION_VARIABLE = "version_under_test"


@dataclass(frozen=True)
class Case:
    id: str
    query: QueryText
    data: Path | None
    result: Path
    allows_duplicates: bool

    def fault(self, endpoint: Endpoint, text: str) -> str:
        """What is wrong with the endpoint's answer to `text`; empty if nothing is."""
        try:
            if self.query.form in ("CONSTRUCT", "DESCRIBE"):
                answer = Answer(("s", "p", "o"), list(endpoint.triples(text)))
            elif self.query.form == "ASK":
                answer = Answer(boolean=endpoint.ask(text))
            else:
                answer = answer_from_json(endpoint.results(text), without=VERSION_VARIABLE)
        except (Refused, KeyError, OSError, SyntaxError, ValueError) as error:
            return f"{type(error).__name__}: {error}"
        expected = read_answer(self.result)
        return difference(answer, expected, self.query.order(), self.allows_duplicates)


def has_named_graphs(action: w3c.Node, query: QueryText) -> bool:
    return bool(action.get("graphData")) or query.has_word("FROM", "GRAPH")


def evaluation_tests() -> Iterable[tuple[w3c.Node, QueryText]]:
    for entry in (entry for manifest in MANIFESTS for entry in w3c.entries(manifest)):
        if entry.type == "QueryEvaluationTest":
            file = entry["action"]["query"]
            yield entry, QueryText(f"BASE <{file.value}>\n{file.path.read_text()}")


@cache
def cases() -> list[Case]:
    found = {}
    for entry, query in evaluation_tests():
        action = entry["action"]
        data = action.get("data")
        if not has_named_graphs(action, query):
            lax = entry.get("resultCardinality") is not None
            path = data.path if data else None
            found[entry.id] = Case(entry.id, query, path, entry["result"].path, lax)
    return list(found.values())


def decoy(triples: set[Triple], turn: int) -> set[Triple]:
    """Two thirds of the data, and near misses of all of it that most queries would match."""
    ordered = sorted(triples)
    made = {triple for index, triple in enumerate(ordered) if index % 3 != turn}
    for index, (subject, predicate, value) in enumerate(ordered):
        made.add((subject, predicate, ordered[(index + turn) % len(ordered)][2]))
        made.add((ex(f"decoy{turn}"), predicate, value))
    return made | {(ex("decoy"), ex("turn"), literal(str(turn)))}


def at_version(query: QueryText, dataset: str, way: str) -> str:
    """The query, made to read the version "data" in one of the WAYS."""
    if way == "from":
        return query.with_clause(f'FROM DATASET <{dataset}> AT VERSION "data"')
    if way == "block":
        return query.with_block(f'DATASET <{dataset}> AT VERSION "data"')
    # A plain `=` would let a planner turn the variable back into a constant.
    return query.with_block(
        f"DATASET <{dataset}> AT VERSION ?{VERSION_VARIABLE}",
        f'FILTER(STRENDS(STR(?{VERSION_VARIABLE}), "/data"))',
    )


class Trial:
    """Runs cases through a proxy. Each data file becomes the middle version of a dataset.

    Plain copies go into the store `bare`, by default the archive's own.
    """

    def __init__(self, archive: Archive, layout: str = "packed", bare: Store | None = None):
        self.archive, self.layout, self.bare = archive, layout, bare or archive.store
        self.proxy = archive.serve()
        self.datasets: dict[Path | None, str] = {}
        self.copies: dict[Path | None, Endpoint] = {}

    def text(self, case: Case, way: str) -> str:
        return at_version(case.query, self._dataset(case.data), way)

    def fault(self, case: Case, way: str) -> str:
        return case.fault(self.proxy, self.text(case, way))

    def bare_fault(self, case: Case) -> str:
        """The same verdict on the store alone, with a plain copy as its default graph."""
        store = self.bare
        if case.data not in self.copies:
            graph = f"urn:test:{secrets.token_hex(8)}"
            try:
                store.load(graph, _as_turtle(case.data))
            except Refused as error:
                return f"the data was refused: {error}"
            self.copies[case.data] = store.at(f"?default-graph-uri={graph}")
        return case.fault(self.copies[case.data], case.query.text)

    def _dataset(self, data: Path | None) -> str:
        if data not in self.datasets:
            name, write = f"w3c{len(self.datasets)}", self.archive.write
            triples = parse_triples(data) if data else set()
            files = {
                "before": write("before.nt", ntriples(decoy(triples, 1))),
                "data": data or write("empty.nt", ""),
                "after": write("after.nt", ntriples(decoy(triples, 2))),
            }
            rows = "".join(f"{label}\t2020-01-01\t{file}\n" for label, file in files.items())
            table = write("versions.tsv", f"label\tdate\tfile\n{rows}")
            self.archive.run(
                *("import", name, "--versions", table, "--layout", self.layout, "--allow-empty"),
                *("--base", files["data"].as_uri()),
            )
            self.datasets[data] = name
        return self.datasets[data]


def _as_turtle(data: Path | None) -> str:
    if data and data.suffix != ".rdf":
        return f"@base <{data.as_uri()}> .\n{data.read_text()}"
    return ntriples(parse_triples(data)) if data else "# empty\n"


def share(every: int, turn: int = 0, matching: str = "") -> Iterable[Case]:
    """The cases of every nth data file, whose ids match a regular expression."""
    by_data = defaultdict(list)
    for case in cases():
        if re.search(matching, case.id):
            by_data[case.data].append(case)
    return (case for group in list(by_data.values())[turn % every :: every] for case in group)
