"""A direct evaluator of the SPARQL algebra and of DIACHRON QL's blocks, written to be obvious."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from model import paths
from model import syntax as tree
from model.expressions import Solution, Unsuitable, check_comparable, evaluate, rank, truth
from model.history import GRAPHS, NODES, Graph
from model.scopes import Catalog, Member
from model.syntax import ANYTHING, is_variable
from support.expected import Answer
from support.terms import Term, Triple, iri

MOST_ROWS = 1500
MOST_WORK = 150_000


def unify(patterns: Iterable[str], terms: Iterable[Term]) -> Solution | None:
    solution: Solution = {}
    for pattern, term in zip(patterns, terms, strict=True):
        wanted = solution.setdefault(pattern, term) if pattern[:1] == "?" else pattern
        if wanted != term and pattern not in (ANYTHING, ""):
            return None
    return solution


def matches(patterns: Sequence[str], rows: Iterable[Iterable[Term]]) -> list[Solution]:
    return [found for row in rows if (found := unify(patterns, row)) is not None]


@lru_cache(maxsize=8192)
def having(predicate: str, graph: Graph) -> list[Triple]:
    """The triples that a pattern with this predicate, or variable, might match."""
    return [triple for triple in graph if is_variable(predicate) or triple[1] == predicate]


def compatible(left: Solution, right: Solution) -> bool:
    """Merging gives the same either way round only if no variable has two values."""
    return left | right == right | left


def distinct(solutions: Iterable[Solution]) -> list[Solution]:
    return list({frozenset(solution.items()): solution for solution in solutions}.values())


@dataclass
class Budget:
    left: int = MOST_WORK

    def spend(self, work: int, rows: int = 0) -> None:
        self.left -= work
        if self.left < 0 or rows > MOST_ROWS:
            raise Unsuitable("too big")


@dataclass(frozen=True)
class Oracle:
    """Evaluates patterns in one graph. `outer` is what an enclosing EXISTS has substituted."""

    catalog: Catalog
    clauses: tuple[tree.Scope, ...] = ()
    member: Member = Member(frozenset())
    in_change_set: bool = False
    outer: Solution = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)

    def join(self, left: list[Solution], right: list[Solution]) -> list[Solution]:
        self.budget.spend(len(left) * len(right))
        if left == [{}] or right == [{}]:
            joined = right if left == [{}] else left
        else:
            joined = [one | other for one in left for other in right if compatible(one, other)]
        self.budget.spend(0, len(joined))
        return joined

    def value(
        self, expression: tree.Expression | str, row: Solution, group: Sequence[Solution] = ()
    ) -> Term | None:
        return evaluate(expression, row, self.exists, group)

    def exists(self, test: tree.Exists, row: Solution) -> bool:
        return bool(replace(self, outer=row).group(test.body))

    def forbid_substitution(self, variables: Iterable[str]) -> None:
        if self.outer.keys() & variables:
            raise Unsuitable("substitution into this part of an EXISTS is a known gap in SPARQL")

    def extend(self, row: Solution, what: tree.Assignment, group: Sequence[Solution]) -> Solution:
        term = self.value(what.value, row, group)
        return row | {what.variable: term} if term else row

    def passing(self, group: tree.Group, rows: list[Solution]) -> list[Solution]:
        tests = [item.condition for item in group.elements if isinstance(item, tree.Filter)]
        return [row for row in rows if all([truth(self.value(test, row)) for test in tests])]  # noqa: C419

    def group(self, group: tree.Group) -> list[Solution]:
        return self.passing(group, self.unfiltered(group))

    def unfiltered(self, group: tree.Group) -> list[Solution]:
        rows = [self.outer]
        for element in group.elements:
            match element:
                case tree.Filter():
                    pass
                case tree.Optional(body):
                    right = self.unfiltered(body)
                    matched = [self.passing(body, self.join([row], right)) or [row] for row in rows]
                    rows = [row for found in matched for row in found]
                case tree.Minus(body):
                    self.forbid_substitution(body.mentions)
                    right = replace(self, outer={}).group(body)
                    self.budget.spend(len(rows) * len(right))
                    rows = [
                        row
                        for row in rows
                        if not any(
                            row.keys() & one.keys() and compatible(row, one) for one in right
                        )
                    ]
                case tree.Bind(assignment):
                    self.forbid_substitution([assignment.variable])
                    rows = [self.extend(row, assignment, ()) for row in rows]
                case _:
                    rows = self.join(rows, self.pattern(element))
        return rows

    def pattern(self, pattern: tree.Pattern) -> list[Solution]:
        self.budget.spend(len(self.member.graph))
        match pattern:
            case tree.Match(subject, tree.Path() as path, value):
                return self.path(subject, path, value)
            case tree.Match(subject, str(predicate), value):
                return matches((subject, predicate, value), having(predicate, self.member.graph))
            case tree.Group():
                return self.group(pattern)
            case tree.InGraph():
                return self.in_graph(pattern)
            case tree.Union(left, right):
                return self.group(left) + self.group(right)
            case tree.Values(variables, rows):
                self.forbid_substitution(variables)
                cells = (zip(variables, row, strict=True) for row in rows)
                return [{name: term for name, term in row if term} for row in cells]
            case tree.Select():
                self.forbid_substitution(pattern.mentions)
                inner = replace(self, outer={})
                return inner.modified(pattern, inner.group(pattern.body))
            case tree.Record():
                return self.record(pattern)
            case tree.Change():
                return self.change(pattern)
            case tree.Block():
                return self.block(pattern)
        raise TypeError(pattern)

    def in_graph(self, pattern: tree.InGraph) -> list[Solution]:
        """SPARQL 1.1 Query, section 18.6: the name is joined on afterwards, so it is not bound
        inside, and a graph that the dataset lacks gives no solution, whatever the pattern."""
        if self.member.named is None:
            return self.in_live_graph(pattern)
        rows = []
        for name, graph in self.member.named:
            binding = unify([pattern.name], [name])
            if binding is not None and compatible(binding, self.outer):
                inner = replace(self, member=replace(self.member, graph=graph))
                rows += self.join(inner.group(pattern.body), [binding])
        return rows

    def in_live_graph(self, pattern: tree.InGraph) -> list[Solution]:
        """No store has a live graph with one of the names that only the histories use."""
        elements = pattern.body.elements
        is_basic = all(
            isinstance(one, tree.Match) and isinstance(one.predicate, str) for one in elements
        )
        if pattern.name not in {*GRAPHS} - {*NODES} or not elements or not is_basic:
            raise Unsuitable("the answer depends on the store and on its live graphs")
        return []

    def path(self, subject: str, path: tree.Path, value: str) -> list[Solution]:
        steps = paths.steps(path, self.member.graph)
        self.budget.spend(len(steps))
        ends = {end for end in (subject, value) if end != ANYTHING}
        fixed = {self.outer.get(end) if is_variable(end) else Term(end) for end in ends}
        strangers = {end for end in fixed if end} - paths.nodes(self.member.graph)
        if strangers and paths.can_be_empty(path):
            if path.operator not in "*?" or not strangers <= ends:
                raise Unsuitable("an empty step at a term that the graph does not hold")
            steps = steps + [(end, end) for end in strangers if not ends & self.outer.keys()]
            self.forbid_substitution(ends)
        return matches((subject, value), steps)

    def record(self, record: tree.Record) -> list[Solution]:
        """The IRIs of records and attributes are placeholders, as distinct as the real ones."""
        if not self.member.dataset:
            raise Unsuitable("a merged or inferred graph has no records of its own")
        owner, rows = self.member.dataset, [self.outer]
        for pair in record.pairs:
            table = [
                (iri(f"record:{owner}:{s}"), iri(f"attribute:{owner}:{s} {p} {o}"), s, p, o)
                for s, p, o in having(pair.predicate, self.member.graph)
            ]
            patterns = (record.name, pair.attribute, record.subject, pair.predicate, pair.object)
            rows = self.join(rows, matches(patterns, table))
        return rows

    def change(self, change: tree.Change) -> list[Solution]:
        triples = (tree.Match(change.name, pair.predicate, pair.object) for pair in change.pairs)
        body = tree.Group(tuple(triples))
        if self.in_change_set:
            return self.group(body)
        scopes = [clause for clause in self.clauses if clause.keyword == "CHANGES"]
        if len(scopes) < len(self.clauses):
            raise Unsuitable("CHANGE beside FROM DATASET")
        scopes = scopes or [tree.Scope("CHANGES", tree.Source())]
        inner = replace(self, clauses=())
        return [row for scope in scopes for row in inner.block(tree.Block(scope, body))]

    def block(self, block: tree.Block) -> list[Solution]:
        keyword, rows = block.scope.keyword, []
        for member in self.catalog.members(block.scope, self.clauses):
            inner = replace(self, member=member, in_change_set=keyword == "CHANGES")
            found = inner.group(block.body)
            if keyword in ("ADDED", "REMOVED"):
                assert member.earlier
                earlier = replace(inner, member=member.earlier)
                sides = [found, earlier.group(block.body)]
                kept, dropped = sides if keyword == "ADDED" else reversed(sides)
                self.budget.spend(len(kept) * len(dropped) // 10)
                found = [row for row in distinct(kept) if row not in dropped]
            rows += self.join(found, [dict(member.bindings)])
        return rows

    def modified(self, select: tree.Select, rows: list[Solution]) -> list[Solution]:
        """Grouping, projection, order and slice."""
        if select.values:
            rows = self.join(rows, self.pattern(select.values))
        groups: list[tuple[Solution, list[Solution]]] = [(row, []) for row in rows]
        heads = tree.Group((replace(select, body=tree.Group(())),))
        if select.group_by or any(isinstance(one, tree.Aggregate) for one in heads.descendants):
            keyed = defaultdict[tuple[tuple[str, Term], ...], list[Solution]](list)
            if not select.group_by:
                keyed[()] = []
            for row in rows:
                keyed[tuple((key, row[key]) for key in select.group_by if key in row)].append(row)
            groups = [(dict(key), group) for key, group in keyed.items()]
        rows, names = [], select.variables()
        for row, group in groups:
            for item in select.projection:
                row = row if isinstance(item, str) else self.extend(row, item, group)
            if not select.having or truth(self.value(select.having, row, group)):
                rows.append({name: row[name] for name in names if name in row})
        return sliced(select, distinct(rows) if select.is_distinct else rows)

    def answer(self, query: tree.Query) -> Answer:
        body = query.select.body
        if query.endpoint:
            rows = replace(self, member=self.catalog.at_endpoint(query.endpoint)).group(body)
        elif tree.reads_default_scope(body):
            if not query.clauses and any(isinstance(one, tree.Block) for one in body.descendants):
                raise Unsuitable("a pattern beside a block with no FROM, which is an error")
            members = self.catalog.default_scope(query.clauses)
            rows = [row for one in members for row in replace(self, member=one).group(body)]
        else:
            rows = self.group(body)
        self.budget.spend(0, len(rows))
        if query.form == "ASK":
            return Answer(boolean=bool(rows))
        if query.form == "CONSTRUCT":
            return constructed(query.template, rows)
        names = query.select.variables()
        table = [tuple(map(row.get, names)) for row in self.modified(query.select, rows)]
        return Answer([name[1:] for name in names], table)


def sliced(select: tree.Select, rows: list[Solution]) -> list[Solution]:
    """Sorts by keys that are all projected, and cuts only where the order leaves no choice."""
    if not {key.variable for key in select.order} <= {*select.variables()}:
        raise Unsuitable("an order that the answer does not show")
    for key in reversed(select.order):
        check_comparable([row.get(key.variable) for row in rows])
        rows = sorted(rows, key=lambda row: rank(row.get(key.variable)), reverse=key.is_descending)  # noqa: B023
    end = len(rows) if select.limit is None else select.offset + select.limit
    keys = [[rank(row.get(key.variable)) for key in select.order] for row in rows]
    for cut in (select.offset, end):
        if 0 < cut < len(rows) and keys[cut - 1] == keys[cut]:
            tied = (row for row, key in zip(rows, keys, strict=True) if key == keys[cut])
            if len(distinct(tied)) > 1:
                raise Unsuitable("the slice cuts through a tie")
    return rows[select.offset : end]


def constructed(template: Sequence[tree.Match], rows: list[Solution]) -> Answer:
    made = {
        tuple(row.get(part) if is_variable(part) else part for part in match.children)
        for row in rows
        for match in template
    }
    triples = [(s, p, o) for s, p, o in made if s and p and o and not s.is_literal and p.is_iri]
    return Answer(("s", "p", "o"), list(triples))
