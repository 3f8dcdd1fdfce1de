"""The queries that the property test makes, as trees that print themselves as DIACHRON QL.

A leaf is a string: a term in N-Triples form, a `?variable`, or `[]`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from support.terms import EXAMPLE, OWL, RDF, RDFS, XSD, Term

EVO = "http://www.diachron-fp7.eu/resource/"
CO = "http://www.diachron-fp7.eu/changes/"
DQ = "urn:diachron:ns:"
ANYTHING = "[]"
SHORT_FORMS = {"": EXAMPLE, "rdf": RDF, "rdfs": RDFS, "owl": OWL, "evo": EVO, "co": CO}
INFIX = {"&&", "||", "=", "!=", "<", ">", "<=", ">=", "+", "-", "*"}


def is_variable(item: object) -> bool:
    return isinstance(item, str) and item.startswith("?") and item != "?"


def show(item: object) -> str:
    if not isinstance(item, Term):
        return str(item)
    if item.datatype == XSD + "integer":
        return item.value
    for prefix, space in SHORT_FORMS.items():
        if item.startswith(f"<{space}"):
            return f"{prefix}:{item.value.removeprefix(space)}"
    return str(item)


def words(*items: object) -> str:
    return " ".join(show(item) for item in items if item)


def listed(items: Iterable[object], separator: str = ", ") -> str:
    return separator.join(map(show, items))


def flattened(items: Iterable[Any]) -> list[Any]:
    found = []
    for item in items:
        if isinstance(item, tuple):
            found += flattened(item)
        else:
            found.append(item)
    return found


@dataclass(frozen=True)
class Node:
    """A node never changes, so what is found by walking it is kept."""

    @cached_property
    def children(self) -> list[Any]:
        return flattened(getattr(self, name) for name in self.__dataclass_fields__)

    @cached_property
    def descendants(self) -> list[Any]:
        found = []
        for child in self.children:
            found.append(child)
            if isinstance(child, Node):
                found += child.descendants
        return found

    @cached_property
    def mentions(self) -> set[str]:
        return set(filter(is_variable, self.descendants))

    @cached_property
    def in_scope(self) -> set[str]:
        """The variables that a pattern may bind."""
        match self:
            case Filter() | Minus():
                return set()
            case Bind(assignment):
                return {assignment.variable}
            case Select():
                return set(self.variables())
        inner = (child.in_scope for child in self.children if isinstance(child, Node))
        return set(filter(is_variable, self.children)).union(*inner)


@dataclass(frozen=True)
class Path(Node):
    """`operator` is one of ^ / | * + ? and !."""

    operator: str
    parts: tuple["Path | str", ...]

    def __str__(self) -> str:
        if self.operator in "/|":
            return f"({listed(self.parts, self.operator)})"
        if self.operator == "^":
            return f"(^({show(self.parts[0])}))"
        if self.operator == "!":
            parts = (
                f"^{show(one.parts[0])}" if isinstance(one, Path) else one for one in self.parts
            )
            return f"(!({listed(parts, '|')}))"
        return f"({show(self.parts[0])}{self.operator})"


@dataclass(frozen=True)
class Expression(Node):
    pass


@dataclass(frozen=True)
class Call(Expression):
    name: str
    arguments: tuple[Expression | str, ...]

    def __str__(self) -> str:
        if self.name in INFIX:
            return f"({listed(self.arguments, f' {self.name} ')})"
        if self.name in ("IN", "NOT IN"):
            return f"({show(self.arguments[0])} {self.name} ({listed(self.arguments[1:])}))"
        if self.name == "!":
            return f"(!{show(self.arguments[0])})"
        return f"{self.name}({listed(self.arguments)})"


@dataclass(frozen=True)
class Exists(Expression):
    body: "Group"
    is_negated: bool

    def __str__(self) -> str:
        return words(self.is_negated and "NOT", "EXISTS", self.body)


@dataclass(frozen=True)
class Aggregate(Expression):
    name: str
    argument: Expression | str  # or `*`
    is_distinct: bool

    def __str__(self) -> str:
        return f"{self.name}({words(self.is_distinct and 'DISTINCT', self.argument)})"


@dataclass(frozen=True)
class Pattern(Node):
    pass


@dataclass(frozen=True)
class Match(Pattern):
    subject: str
    predicate: Path | str
    object: str

    def __str__(self) -> str:
        return words(self.subject, self.predicate, self.object, ".")


@dataclass(frozen=True)
class Group(Pattern):
    elements: tuple[Pattern, ...]

    def __str__(self) -> str:
        return words("{", *self.elements, "}")


@dataclass(frozen=True)
class Optional(Pattern):
    body: Group

    def __str__(self) -> str:
        return f"OPTIONAL {self.body}"


@dataclass(frozen=True)
class Minus(Pattern):
    body: Group

    def __str__(self) -> str:
        return f"MINUS {self.body}"


@dataclass(frozen=True)
class Union(Pattern):
    left: Group
    right: Group

    def __str__(self) -> str:
        return f"{self.left} UNION {self.right}"


@dataclass(frozen=True)
class InGraph(Pattern):
    """SPARQL's GRAPH, on the named graphs of the version in scope."""

    name: str
    body: Group

    def __str__(self) -> str:
        return words("GRAPH", self.name, self.body)


@dataclass(frozen=True)
class Filter(Pattern):
    condition: Expression | str

    def __str__(self) -> str:
        return f"FILTER({show(self.condition)})"


@dataclass(frozen=True)
class Assignment(Node):
    value: Expression | str
    variable: str

    def __str__(self) -> str:
        return f"({show(self.value)} AS {self.variable})"


@dataclass(frozen=True)
class Bind(Pattern):
    assignment: Assignment

    def __str__(self) -> str:
        return f"BIND{self.assignment}"


@dataclass(frozen=True)
class Values(Pattern):
    variables: tuple[str, ...]
    rows: tuple[tuple[Term | None, ...], ...]

    def __str__(self) -> str:
        rows = (f"({words(*(cell or 'UNDEF' for cell in row))})" for row in self.rows)
        return words(f"VALUES ({words(*self.variables)})", "{", *rows, "}")


@dataclass(frozen=True)
class Pair(Node):
    """A predicate and object of a RECORD or CHANGE; a RECATT if `attribute` names one."""

    predicate: str
    object: str
    attribute: str = ""

    def __str__(self) -> str:
        pair = words(self.predicate, self.object)
        return f"RECATT {self.attribute} {{ {pair} }}" if self.attribute else pair


@dataclass(frozen=True)
class Record(Pattern):
    name: str
    subject: str
    pairs: tuple[Pair, ...]

    def __str__(self) -> str:
        return words("RECORD", self.name, "{", self.subject, listed(self.pairs, " ; "), "}")


@dataclass(frozen=True)
class Change(Pattern):
    name: str
    pairs: tuple[Pair, ...]

    def __str__(self) -> str:
        return words("CHANGE", self.name, "{", listed(self.pairs, " ; "), "}")


@dataclass(frozen=True)
class Source(Node):
    """A dataset and its versions as a block, FROM or UNDER names them. Any part may be empty."""

    dataset: str = ""
    at: str = ""
    after: str = ""
    before: str = ""
    by_time: bool = False

    def __str__(self) -> str:
        unit = "TIME" if self.by_time else "VERSION"
        if self.after and self.before:
            span = f"BETWEEN {unit}S {self.after} {self.before}"
        else:
            span = words(
                self.after and f"AFTER {unit} {self.after}",
                self.before and f"BEFORE {unit} {self.before}",
            )
        at = self.at and f"AT {'VERSION' if is_variable(self.at) else unit} {self.at}"
        return words(self.dataset, at, span)


@dataclass(frozen=True)
class Scope(Node):
    """`keyword` is DATASET, CHANGES, ADDED or REMOVED, or GRAPH for a version's virtual graph."""

    keyword: str
    source: Source
    under: Source | None = None

    def __str__(self) -> str:
        if self.keyword == "GRAPH":
            return f"GRAPH {self.source.at}"
        return words(self.keyword, str(self.source), self.under and f"UNDER {self.under}")


@dataclass(frozen=True)
class Block(Pattern):
    scope: Scope
    body: Group

    def __str__(self) -> str:
        return f"{self.scope} {self.body}"


@dataclass(frozen=True)
class Key(Node):
    variable: str
    is_descending: bool

    def __str__(self) -> str:
        return f"DESC({self.variable})" if self.is_descending else self.variable


@dataclass(frozen=True)
class Select(Pattern):
    body: Group
    projection: tuple[Assignment | str, ...] = ()  # empty is `*`
    is_distinct: bool = False
    group_by: tuple[str, ...] = ()
    having: Expression | None = None
    order: tuple[Key, ...] = ()
    limit: int | None = None
    offset: int = 0
    values: Values | None = None  # after the query; only where it does not group

    def text(self, clauses: str = "") -> str:
        return words(
            words("SELECT", self.is_distinct and "DISTINCT", *(self.projection or ["*"])),
            words(clauses, "WHERE", self.body),
            self.group_by and words("GROUP BY", *self.group_by),
            self.having and f"HAVING({self.having})",
            self.order and words("ORDER BY", *self.order),
            self.limit is not None and f"LIMIT {self.limit}",
            self.offset and f"OFFSET {self.offset}",
            self.values,
        )

    def __str__(self) -> str:
        return f"{{ {self.text()} }}"

    def variables(self) -> list[str]:
        named = [item if isinstance(item, str) else item.variable for item in self.projection]
        return named or sorted(
            self.body.in_scope.union(self.values.variables if self.values else ())
        )


@dataclass(frozen=True)
class DatasetEndpoint(Node):
    """A dataset's own endpoint at one version, and a choice among that version's graphs."""

    source: Source
    default_graphs: tuple[Term, ...] = ()
    named_graphs: tuple[Term, ...] = ()
    by_protocol: bool = False  # the choice is in the URL, not in FROM and FROM NAMED

    def clauses(self) -> list[str]:
        default = [words("FROM", name) for name in self.default_graphs]
        named = [words("FROM NAMED", name) for name in self.named_graphs]
        return [] if self.by_protocol else default + named

    def path(self) -> str:
        parameters = [("version", self.source.at.strip('"'))] * (self.source.at != "LATEST")
        if self.by_protocol:
            parameters += [("default-graph-uri", name.value) for name in self.default_graphs]
            parameters += [("named-graph-uri", name.value) for name in self.named_graphs]
        return f"/datasets/{self.source.dataset.strip('<>')}/sparql?{urlencode(parameters)}"


@dataclass(frozen=True)
class Query(Node):
    """An ASK or CONSTRUCT uses only the body of `select`."""

    form: str
    select: Select
    clauses: tuple[Scope, ...] = ()
    template: tuple[Match, ...] = ()
    is_marked: bool = False  # starts with the word DIACHRON
    endpoint: DatasetEndpoint | None = None  # None is /sparql

    def __str__(self) -> str:
        clauses = words(*(f"FROM {str(one).removeprefix('GRAPH ')}" for one in self.clauses))
        if self.endpoint:
            clauses = words(*self.endpoint.clauses())
        if self.form == "SELECT":
            text = self.select.text(clauses)
        else:
            template = self.form == "CONSTRUCT" and Group(self.template)
            text = words(self.form, template, clauses, "WHERE", self.select.body)
        prologue = (
            f"PREFIX {prefix}: <{space}>"
            for prefix, space in SHORT_FORMS.items()
            if f"{prefix}:" in text
        )
        where = self.endpoint and f"# at {self.endpoint.path()}"
        return words(*prologue, self.is_marked and "DIACHRON", text, where)


def reads_default_scope(node: Node) -> bool:
    """Whether a triple, path, RECORD or GRAPH on a version's graphs stands outside every block."""
    if isinstance(node, Block | Match | Record | InGraph):
        return not isinstance(node, Block)
    return any(reads_default_scope(child) for child in node.children if isinstance(child, Node))
