"""Expected answers as the W3C suites write them, and how an answer is held against one."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Context, Decimal
from functools import cache
from pathlib import Path
from typing import Any

import pyoxigraph

from support.isomorphism import isomorphic
from support.terms import (
    XSD,
    Row,
    Term,
    Triple,
    literal,
    parse_triples,
    rows_from_json,
    term_from_oxigraph,
)

RESULT_SET = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
NUMBERS = {XSD + name for name in ("integer", "decimal", "float", "double")}


@dataclass
class Answer:
    variables: Sequence[str] = ()
    rows: list[Row] = field(default_factory=list)
    boolean: bool | None = None

    def columns(self, variables: Sequence[str]) -> list[Row]:
        solutions = (dict(zip(self.variables, row, strict=True)) for row in self.rows)
        return [tuple(by_value(row.get(name)) for name in variables) for row in solutions]


def by_value(term: Term | None) -> Term | None:
    """One lexical form for each number or boolean of a datatype, as SPARQL fixes none."""
    if term and term.datatype in NUMBERS:
        with suppress(ArithmeticError):
            number = Decimal(term.value).normalize(Context(prec=100)) or Decimal(0)
            return literal(f"{number:f}", term.datatype)
    if term and term.datatype == XSD + "boolean":
        return literal({"1": "true", "0": "false"}.get(term.value, term.value), term.datatype)
    return term


def answer_from_json(results: Mapping[str, Any], without: str = "") -> Answer:
    variables = [name for name in results["head"]["vars"] if name != without]
    rows = rows_from_json(results, variables) if variables else []
    return Answer(variables, rows or [()] * len(results["results"]["bindings"]))


@cache
def read_answer(path: Path) -> Answer:
    if path.suffix in (".ttl", ".rdf"):
        return _answer_from_graph(parse_triples(path))
    results = pyoxigraph.parse_query_results(path=path)
    if isinstance(results, pyoxigraph.QueryBoolean):
        return Answer(boolean=bool(results))
    rows = [tuple(cell and term_from_oxigraph(cell) for cell in row) for row in results]
    return Answer([variable.value for variable in results.variables], rows)


def _answer_from_graph(triples: set[Triple]) -> Answer:
    """A table in the result-set vocabulary, or else the graph itself."""
    facts: dict[str, dict[Term, list[Term]]] = defaultdict(lambda: defaultdict(list))
    for subject, predicate, value in triples:
        facts[predicate.value.removeprefix(RESULT_SET)][subject].append(value)

    def every(name: str) -> list[Term]:
        return [value for values in facts[name].values() for value in values]

    if not any(value.value == RESULT_SET + "ResultSet" for _, _, value in triples):
        return Answer(("s", "p", "o"), list(triples))
    if every("boolean"):
        return Answer(boolean=every("boolean")[0].value == "true")
    answer = Answer([variable.value for variable in every("resultVariable")])
    for node in sorted(every("solution"), key=lambda n: [int(i.value) for i in facts["index"][n]]):
        bindings = facts["binding"][node]
        row = {facts["variable"][one][0].value: facts["value"][one][0] for one in bindings}
        answer.rows.append(tuple(row.get(name) for name in answer.variables))
    return answer


def difference(
    answer: Answer, expected: Answer, order: Sequence[str] | None = None, as_sets: bool = False
) -> str:
    """Empty if the answers agree. With `order`, they must also agree on the order of those
    variables, or of whole rows where some are not projected."""
    if answer.boolean != expected.boolean:
        return f"{answer.boolean} instead of {expected.boolean}"
    variables = sorted({*answer.variables, *expected.variables})
    found, wanted = answer.columns(variables), expected.columns(variables)
    if not (isomorphic(set(found), set(wanted)) if as_sets else isomorphic(found, wanted)):
        return describe_rows(variables, found, wanted)
    if order is not None:
        keys = order if {*order} <= {*variables} else variables
        if without_labels(answer.columns(keys)) != without_labels(expected.columns(keys)):
            return f"out of order: {answer.columns(keys)}"
    return ""


def without_labels(rows: Sequence[Row]) -> list[tuple[str | None, ...]]:
    return [tuple("_:" if cell and cell.is_blank else cell for cell in row) for row in rows]


def describe_rows(variables: Sequence[str], found: Sequence[Row], wanted: Sequence[Row]) -> str:
    ours, theirs = Counter(without_labels(found)), Counter(without_labels(wanted))
    lines = [f"{len(found)} rows of ({' '.join(variables)}), expected {len(wanted)}"]
    for name, rows in ("missing", theirs - ours), ("extra", ours - theirs):
        for row, count in rows.most_common(4):
            lines.append(f"  {name} x{count}: {' '.join(cell or '-' for cell in row)}")
    if ours == theirs:
        lines.append("  the rows share their blank nodes differently")
    return "\n".join(lines)
