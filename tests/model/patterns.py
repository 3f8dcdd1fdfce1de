"""Random SPARQL patterns over the vocabulary of the histories.

A variable's name says what sort of term it holds, so that joins meet and comparisons make sense.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random
from typing import TypeVar

from model import history
from model import syntax as tree
from model.features import Features
from model.syntax import ANYTHING, Call, Group, Match
from support.terms import Term, ex, literal

T = TypeVar("T")

NODE, CLASS, NUMBER, TEXT = ("?a", "?b", "?c", "?d"), ("?k",), ("?m", "?n", "?i"), ("?s", "?t")
PREDICATE, ANY = ("?p",), ("?o", "?x")
GRAPH = ("?g", "?h")
VERSION, DATASET = ("?v", "?w", "?u"), ("?ds",)
OPAQUE = ("?rec", "?att", "?att2", "?ch", "?ch2")  # IRIs that the product chooses

CONSTANTS: dict[tuple[str, ...], Sequence[Term]] = {
    NODE: [*history.NODES, *history.NODES, ex("stranger")],
    GRAPH: [*history.GRAPHS * 2, ex("stranger")],
    CLASS: history.CLASSES,
    NUMBER: history.NUMBERS,
    TEXT: history.TEXTS,
    PREDICATE: [*history.LINKS, history.TYPE],
    ANY: [*history.NODES, *history.NUMBERS[:2], history.TEXTS[0]],
}
ATTRIBUTES = (history.LABEL, history.NUMBER, history.TYPE)
SORTS = {name: sort for sort in (*CONSTANTS, VERSION, DATASET, OPAQUE) for name in sort}


class Patterns:
    """`near` is always the variables that a new pattern should share with its surroundings."""

    def __init__(self, random: Random, features: Features):
        self.random, self.features = random, features
        self.leaf: Callable[[set[str]], tree.Pattern] = self.triple
        self.graph_variables: tuple[str, ...] = ()  # empty where no dataset has named graphs

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def one_of(self, **choices: tuple[float, Callable[[], T]]) -> T:
        """Makes one of the things that are not switched off, chosen by weight."""
        weights = {name: weight for name, (weight, _) in choices.items()}
        return choices[self.features.choose(self.random, weights)][1]()

    def variable(self, sort: Sequence[str], near: set[str], reuse: float = 0.85) -> str:
        known = [name for name in sort if name in near]
        return self.random.choice(known if known and self.chance(reuse) else sort)

    def term(self, sort: tuple[str, ...], near: set[str], reuse: float, fixed: float) -> str:
        if self.chance(fixed):
            return self.random.choice(CONSTANTS[sort])
        return self.variable(sort, near, reuse)

    def property(self, near: set[str], subject: str = "") -> tuple[str, str]:
        """A predicate, and an object that fits it."""
        predicate, sort = self.random.choice(
            [(link, NODE) for link in history.LINKS * 2]
            + [(history.TYPE, CLASS), (history.LABEL, TEXT), (PREDICATE[0], ANY)]
            + [(history.TYPE, CLASS), (history.NUMBER, NUMBER), (history.NUMBER, NUMBER)]
        )
        value = self.term(sort, near, 0.1, 0.15)
        if value == subject:
            value = self.variable(sort, set())
        return predicate, ANYTHING if self.chance(0.05) else value

    def path(self, links: Sequence[Term], depth: int) -> tree.Path | str:
        if depth == 0 or (depth == 1 and self.chance(0.65)):
            return self.random.choice(links)
        operator = self.random.choice("^//||**++?!")
        if operator == "!":
            left_out = (self.path(links, 0), *(one for one in ATTRIBUTES if one not in links))
            inverses = tuple(tree.Path("^", (link,)) for link in left_out)
            return tree.Path(
                "!", self.random.choice([left_out, left_out, inverses, left_out + inverses])
            )
        return tree.Path(
            operator, tuple(self.path(links, depth - 1) for _ in range(1 + (operator in "/|")))
        )

    def along_path(self, subject: str, near: set[str]) -> Match:
        """Mostly from node to node; otherwise it may also lead to or from literals and classes."""
        depth = 2 + self.chance(0.1)
        if self.chance(0.75):
            return Match(subject, self.path(history.LINKS, depth), self.term(NODE, near, 0.1, 0.2))
        path = self.path([*history.LINKS, *self.random.sample(ATTRIBUTES, 2)], depth)
        start = subject if self.chance(0.7) else self.term(ANY, near, 0.85, 0.3)
        return Match(start, path, self.term(ANY, near, 0.3, 0.2))

    def record(self, near: set[str]) -> tree.Record:
        subject = self.term(NODE, near, 0.9, 0.1)
        names = [name * self.chance(0.5) for name in ("?att", "?att2")]
        pairs = [tree.Pair(*self.property(near, subject), name) for name in names]
        return tree.Record("?rec" * self.chance(0.8), subject, tuple(pairs[: 1 + self.chance(0.3)]))

    def triple(self, near: set[str]) -> tree.Pattern:
        subject = self.term(NODE, near, 0.85, 0.12)
        return self.one_of(
            triple=(10, lambda: Match(subject, *self.property(near, subject))),
            path=(2, lambda: self.along_path(subject, near)),
            record=(1, lambda: self.record(near)),
        )

    def in_graph(self, near: set[str]) -> tree.InGraph:
        """Its variable may also be one that the triples inside or around it have."""
        name = self.variable(NODE, near) if self.chance(0.15) else self.term(GRAPH, near, 0.6, 0.35)
        if self.chance(0.05):
            return tree.InGraph(name, Group(()))
        if tree.is_variable(name) and self.chance(0.3):
            near = near | {name}
        return tree.InGraph(name, self.group(near, self.random.choice([0, 0, 0, 1, 1, 1, 2])))

    def value(self, sort: tuple[str, ...], near: set[str], depth: int = 1) -> tree.Expression | str:
        """An expression of a sort."""
        if depth == 0 or self.chance(0.3):
            return self.term(sort, near, 0.95, 0.15 if near & {*sort} else 0.9)
        left, right = (self.value(sort, near, depth - 1) for _ in range(2))
        anything = self.variable(NODE + TEXT + ANY + VERSION + self.graph_variables, near, 1)
        forms = [Call("COALESCE", (left, right)), Call("IF", (self.test(near, 0), left, right))]
        if sort == NUMBER:
            forms += [Call(operator, (left, right)) for operator in "+-*"]
            forms.append(Call("STRLEN", (Call("STR", (anything,)),)))
        elif sort == TEXT:
            forms += [Call("STR", (anything,)), Call("LANG", (self.variable(TEXT, near),))]
        return self.random.choice(forms)

    def comparison(self, near: set[str]) -> tree.Expression:
        names = sorted(near - {*OPAQUE})
        name = self.random.choice(names if names and self.chance(0.95) else NODE + VERSION)
        sort = SORTS[name]
        other = self.variable(sort, near - {name})
        forms = [Call("BOUND", (name,))]
        if sort in CONSTANTS:
            constant, another = (self.random.choice(CONSTANTS[sort]) for _ in range(2))
            other = other if other != name and other in near else constant
            forms.append(Call(self.random.choice(["IN", "NOT IN"]), (name, constant, another)))
        forms += [Call(operator, (name, other)) for operator in ("=", "!=", "!=", "sameTerm")]
        if sort == NUMBER:
            forms += [Call(operator, (name, other)) for operator in ("<", "<=", ">")]
        else:
            kind = self.random.choice(["isIRI", "isIRI", "isBlank", "isLiteral", "isNumeric"])
            part = literal(self.random.choice(["a", "b", ":", "/v2"]))
            forms += [Call(kind, (name,)), Call("CONTAINS", (Call("STR", (name,)), part))]
        return self.random.choice(forms)

    def test(self, near: set[str], depth: int) -> tree.Expression:
        def inner() -> tree.Expression:
            return self.test(near, depth - 1)

        if depth <= 0:
            return self.comparison(near)
        return self.one_of(
            comparison=(5, lambda: self.comparison(near)),
            negation=(1, lambda: Call("!", (inner(),))),
            logic=(2, lambda: Call(self.random.choice(["&&", "||", "||"]), (inner(), inner()))),
            exists=(4, lambda: tree.Exists(self.group(near, depth - 1), self.chance(0.5))),
        )

    def assignment(self, near: set[str], taken: set[str]) -> tree.Assignment | None:
        free = [name for name in NODE + NUMBER + TEXT + self.graph_variables if name not in taken]
        if not free:
            return None
        name = self.random.choice(free)
        if self.chance(0.15) and (untyped := [one for one in ANY if one not in taken]):
            return tree.Assignment(self.test(near, 1), untyped[0])
        return tree.Assignment(self.value(SORTS[name], near), name)

    def values(self, near: set[str]) -> tree.Values:
        pool = NODE + CLASS + NUMBER + TEXT + self.graph_variables * 2
        names = tuple(sorted({self.variable(pool, near) for _ in range(1 + self.chance(0.3))}))
        rows = (
            tuple(
                None if self.chance(0.12) else self.random.choice(CONSTANTS[SORTS[name]])
                for name in names
            )
            for _ in range(self.random.choice([0, 1, 2, 2, 3, 3, 3, 4, 4, 4]))
        )
        return tree.Values(names, tuple(rows))

    def element(self, near: set[str], bound: set[str], depth: int) -> tree.Pattern:
        def inner() -> Group:
            return Group(()) if self.chance(0.03) else self.group(near, depth - 1)

        def bind() -> tree.Pattern:
            made = self.assignment(near, bound)
            return tree.Bind(made) if made else self.leaf(near)

        nesting = depth > 0
        return self.one_of(
            leaf=(5, lambda: self.leaf(near)),
            filter=(3, lambda: tree.Filter(self.test(near, depth))),
            bind=(1.2, bind),
            values=(0.8, lambda: self.values(near)),
            optional=(3 * nesting, lambda: tree.Optional(inner())),
            minus=(1.5 * nesting, lambda: tree.Minus(inner())),
            union=(1.5 * nesting, lambda: tree.Union(inner(), inner())),
            subquery=(2 * nesting, lambda: self.select(inner())),
            group=(0.7 * nesting, inner),
        )

    def group(self, near: set[str], depth: int) -> Group:
        elements = [self.leaf(near)] if self.chance(0.85) else []
        for _ in range(self.random.choice([0, 0, 1, 1, 1, 2, 2][depth > 0 :]) + (not elements)):
            bound = Group(tuple(elements)).in_scope
            around = bound if bound and self.chance(0.8) else bound | near
            elements.append(self.element(around, bound, depth))
        return Group(tuple(elements))

    def aggregate(self, near: set[str]) -> tuple[tree.Expression, tuple[str, ...]]:
        """An aggregate, and the sort of its value."""
        name, is_distinct = self.random.choice(sorted(near) or NODE), self.chance(0.3)
        forms: list[tuple[tree.Expression, tuple[str, ...]]]
        forms = [(tree.Aggregate("COUNT", what, is_distinct), NUMBER) for what in ("*", name)]
        if name not in OPAQUE:
            sort = SORTS[name] if SORTS[name] in (NODE, NUMBER, TEXT) else ANY
            chooser = self.random.choice(["MIN", "MIN", "MAX", "MAX", "SAMPLE"])
            forms.append((tree.Aggregate(chooser, name, False), sort))
            joined = tree.Aggregate("GROUP_CONCAT", Call("STR", (name,)), is_distinct)
            forms += [(Call("STRLEN", (joined,)), NUMBER)] * self.chance(0.3)
        for number in sorted(near & {*NUMBER}):
            forms.append((tree.Aggregate("SUM", number, is_distinct), NUMBER))
            forms += [(tree.Aggregate("AVG", number, is_distinct), NUMBER)] * self.chance(0.5)
        return self.random.choice(forms)

    def grouped(self, body: Group) -> tree.Select:
        near = body.in_scope
        keys = self.random.sample(sorted(near), min(len(near), self.random.choice([0, 1, 1, 2])))
        made: list[tree.Assignment] = []
        for _ in range(1 + self.chance(0.3)):
            value, sort = self.aggregate(near)
            taken = near | value.mentions | {one.variable for one in made}
            if free := [name for name in sort if name not in taken]:
                made.append(tree.Assignment(value, self.random.choice(free)))
        count = tree.Aggregate("COUNT", "*", False)
        having = Call(self.random.choice("<>"), (count, self.random.choice(history.NUMBERS[1:])))
        if not keys and not made:
            return tree.Select(body)
        select = tree.Select(body, (*keys, *made), group_by=tuple(keys))
        return replace(select, having=having) if self.chance(0.2) else select

    def projected(self, body: Group) -> tree.Select:
        near = body.in_scope
        chosen = [name for name in sorted(near) if self.chance(0.6)]
        made = self.assignment(near, near) if self.chance(0.2) else None
        if made and any(isinstance(one, tree.Exists) for one in made.descendants):
            made = None  # which version it reads there is not defined
        if made and made.variable in tree.Filter(made.value).mentions:
            made = None  # some parsers take that for a variable already in scope
        if made:
            return tree.Select(body, (*chosen, made))
        has_values = self.chance(0.1) and self.features.has("values")
        return tree.Select(body, tuple(chosen), values=self.values(near) if has_values else None)

    def select(self, body: Group) -> tree.Select:
        select = self.one_of(
            star=(3, lambda: tree.Select(body)),
            projection=(4, lambda: self.projected(body)),
            aggregate=(3, lambda: self.grouped(body)),
        )
        select = replace(select, is_distinct=self.chance(0.25))
        names = [name for name in select.variables() if name not in OPAQUE]
        if not names or not self.features.has("order") or self.chance(0.75):
            return select
        self.random.shuffle(names)
        if self.chance(0.3):
            names = names[: self.random.randint(1, len(names))]
        order = tuple(tree.Key(name, self.chance(0.4)) for name in names)
        limit, offset = (
            self.random.choice([None, 0, 1, 1, 2, 2, 3, 5]),
            self.random.choice([0, 0, 1, 2]),
        )
        return replace(select, order=order, limit=limit, offset=offset)
