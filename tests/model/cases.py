"""Drawing queries that are worth asking, and judging an endpoint's answers to them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from random import Random

from model.expressions import Unsuitable
from model.oracle import Oracle
from model.patterns import OPAQUE
from model.scopes import Catalog
from model.syntax import (
    Block,
    Change,
    InGraph,
    Node,
    Query,
    Record,
    Scope,
    Source,
    reads_default_scope,
)
from support.endpoint import Endpoint, Refused
from support.expected import Answer, answer_from_json, describe_rows, without_labels
from support.terms import Row, Term, blank

EMPTY_SHARE = 0.12  # of the queries without an answer, how many are asked all the same


@dataclass(frozen=True)
class Case:
    query: Query
    expected: Answer
    refusal: str = ""  # words of the error that is expected instead

    @staticmethod
    def of(query: Query, catalog: Catalog) -> "Case":
        """Raises Unsuitable."""
        blocks = [one for one in query.descendants if isinstance(one, Block | Change | Record)]
        is_diachron = query.clauses or query.is_marked or query.endpoint
        if not (is_diachron or blocks):
            raise Unsuitable("plain SPARQL, which goes to the store unchanged")
        body = query.select.body
        is_plain = all(isinstance(one, Block) and one.scope.keyword == "GRAPH" for one in blocks)
        if is_plain and reads_default_scope(body) and not is_diachron:
            raise Unsuitable("plain SPARQL, which reads the store's own default graph")
        scope = [clause.source for clause in query.clauses]
        if has_live_record(body, catalog, [query.endpoint.source] if query.endpoint else scope):
            raise Unsuitable("RECORD in a live graph, which is an error even if no row reaches it")
        if any(catalog.is_reversed(one) for one in query.descendants if isinstance(one, Scope)):
            return Case(query, Answer(), "is reversed")
        return Case(query, Oracle(catalog, query.clauses).answer(query))

    @property
    def is_empty(self) -> bool:
        return not self.expected.rows and not self.expected.boolean

    def fault(self, endpoint: Endpoint) -> str:
        """What is wrong with the answer of a proxy, or of a store; empty if nothing is."""
        own = self.query.endpoint
        return self.fault_at(endpoint.at(own.path()) if own else endpoint)

    def fault_at(self, endpoint: Endpoint) -> str:
        text = str(self.query)
        try:
            if self.query.form == "ASK":
                return self.difference(Answer(boolean=endpoint.ask(text)))
            if self.query.form == "CONSTRUCT":
                return self.difference(Answer(("s", "p", "o"), list(endpoint.triples(text))))
            return self.difference(answer_from_json(endpoint.results(text)))
        except Refused as error:
            is_expected = self.refusal and error.status == 400 and self.refusal in str(error)
            return "" if is_expected else str(error)
        except (KeyError, OSError, SyntaxError, ValueError) as error:
            return f"broken: {error}"

    def difference(self, answer: Answer) -> str:
        expected = self.expected
        if self.refusal:
            return f'answered: expected an error that says "{self.refusal}"'
        if answer.boolean != expected.boolean:
            return f"wrong: {answer.boolean}"
        if sorted(answer.variables) != sorted(expected.variables):
            return f"columns: {answer.variables}, expected {expected.variables}"
        found, wanted = (anonymous(one, expected) for one in (answer, expected))
        if fingerprint(found) != fingerprint(wanted):
            return f"wrong: {describe_rows(expected.variables, found, wanted)}"
        keys = [key.variable[1:] for key in self.query.select.order]
        if without_labels(answer.columns(keys)) != without_labels(expected.columns(keys)):
            return f"order: {answer.columns(keys)}"
        return ""


def has_live_record(node: Node, catalog: Catalog, scope: list[Source]) -> bool:
    """Whether a RECORD stands in a GRAPH where the scope has a dataset of one graph."""
    if isinstance(node, Block):
        scope = [node.scope.source]
    if isinstance(node, InGraph) and any(isinstance(one, Record) for one in node.descendants):
        datasets = [one for source in scope for one in catalog.named(source)]
        if not all(one.has_named_graphs for one in datasets):
            return True
    inner = (child for child in node.children if isinstance(child, Node))
    return any(has_live_record(child, catalog, scope) for child in inner)


def anonymous(answer: Answer, expected: Answer) -> list[Row]:
    """The IRIs of records and changes become blank nodes, as only their identity is promised."""
    hidden = [f"?{name}" in OPAQUE for name in expected.variables]
    return [
        tuple(
            blank(cell) if cell and cell.is_iri and is_hidden else cell
            for cell, is_hidden in zip(row, hidden, strict=True)
        )
        for row in answer.columns(expected.variables)
    ]


def fingerprint(rows: list[Row]) -> Counter[Hashable]:
    """The rows with each blank node named by the rows around it, three steps deep.

    Joins of look-alike nodes have so many symmetries that an exact test can take exponential time.
    """
    colors: dict[Term | None, int] = {
        cell: 0 for row in rows for cell in row if cell and cell.is_blank
    }
    for _ in range(3 if colors else 0):
        around = defaultdict(list)
        for row in rows:
            shape = hash(tuple(colors.get(cell, cell) for cell in row))
            for position, cell in enumerate(row):
                around[cell].append((shape, position, row.index(cell)))
        colors = {node: hash(tuple(sorted(around[node]))) for node in colors}
    return Counter(tuple(colors.get(cell, cell) for cell in row) for row in rows)


def draw(random: Random, catalog: Catalog, make: Callable[[], Query]) -> Case:
    # Data that is divided among graphs leaves about twice as many queries without an answer.
    share = EMPTY_SHARE / (1 + any(dataset.has_named_graphs for dataset in catalog.datasets))
    while True:
        try:
            case = Case.of(make(), catalog)
        except Unsuitable:
            continue
        if not case.is_empty or random.random() < share:
            return case
