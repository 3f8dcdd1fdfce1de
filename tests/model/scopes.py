"""The oracle's reading of names, ranges and times: which graphs a block or FROM clause means."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

from model import history
from model.expressions import Solution, Unsuitable
from model.history import Dataset, Graph, NamedGraphs, Statement, Version
from model.inference import closure
from model.syntax import CO, DQ, EVO, DatasetEndpoint, Scope, Source, is_variable
from support.terms import Term, iri

CHANGE_KINDS = {
    history.LABEL: "Label",
    history.SUBCLASS: "Superclass",
    history.SUBPROPERTY: "Superproperty",
    history.DOMAIN: "Domain",
    history.RANGE: "Range",
}


@dataclass(frozen=True)
class Member:
    """A graph that a pattern is matched in, and what is joined on afterwards."""

    graph: Graph
    bindings: tuple[tuple[str, Term], ...] = ()
    dataset: str = ""
    named: NamedGraphs | None = None  # None where GRAPH reads the store's live graphs
    earlier: "Member | None" = None  # the old side of ADDED and REMOVED


def member_of(dataset: Dataset, version: Version, ontology: Version | None) -> Member:
    """As in SPARQL's entailment regimes, each graph has its own consequences. The axioms are
    those of all the ontology's graphs."""
    named = version.named if dataset.has_named_graphs else None
    if not ontology:
        return Member(version.triples, dataset=dataset.name, named=named)
    return Member(
        closure(version.triples, ontology.merged),
        named=named and tuple((name, closure(graph, ontology.merged)) for name, graph in named),
    )


def merge(members: list[Member]) -> Member:
    """Graphs of one name are merged, as the default graphs are."""
    graph: Graph = frozenset().union(*(member.graph for member in members))
    if all(member.named is None for member in members):
        return Member(graph)
    named: dict[Term, Graph] = {}
    for member in members:
        for name, triples in member.named or ():
            named[name] = named.get(name, frozenset()) | triples
    return Member(graph, named=tuple(named.items()))


def change_type(statement: Statement, verb: str) -> Term:
    predicate = statement[1]
    if predicate != history.TYPE:
        return iri(f"{CO}{verb}_{CHANGE_KINDS.get(predicate, 'Property_Instance')}")
    return iri(f"{CO}{verb}_Type_{'To' if verb == 'Add' else 'From'}_Individual")


@lru_cache(maxsize=4096)
def change_set(name: str, old: frozenset[Statement], new: frozenset[Statement]) -> Graph:
    """The simple changes. Their IRIs are the product's to choose, so these are placeholders."""
    triples = set()
    parts = [EVO + "subject", EVO + "predicate", EVO + "object", DQ + "graph"]
    for verb, changed in ("Add", new - old), ("Delete", old - new):
        for statement in changed:
            change = iri(f"change:{name}:{' '.join(statement)}")
            triples.add((change, history.TYPE, change_type(statement, verb)))
            for part, term in zip(parts, statement, strict=False):
                triples.add((change, iri(part), term))
    return frozenset(triples)


def is_constant(text: str) -> bool:
    return bool(text) and not is_variable(text)


def day(text: str) -> date:
    return date.fromisoformat(text[1:11])


class Catalog:
    def __init__(self, datasets: list[Dataset], prefix: str):
        self.datasets, self.prefix = datasets, prefix
        self.names = {dataset: dataset.names() for dataset in datasets}

    def named(self, source: Source) -> list[Dataset]:
        name = source.dataset.strip("<>").removeprefix(self.prefix)
        return [one for one in self.datasets if one.name == name] or self.datasets

    def version(self, dataset: Dataset, text: str) -> Version | None:
        name = "main" if text == "LATEST" else text.strip('<>"').rpartition("/")[2]
        return self.names[dataset].get(name)

    def knows(self, dataset: Dataset, source: Source) -> bool:
        names = filter(is_constant, (source.at, source.after, source.before))
        return source.by_time or all(self.version(dataset, name) for name in names)

    def is_reversed(self, scope: Scope) -> bool:
        """Whether its range ends before it starts, in every dataset that has both ends. ADDED and
        REMOVED compare two versions in either order."""
        source = scope.source
        if not (is_constant(source.after) and is_constant(source.before)):
            return False
        if source.by_time:
            return day(source.after) > day(source.before)
        ends = [
            (self.version(dataset, source.after), self.version(dataset, source.before))
            for dataset in self.named(source)
        ]
        verdicts = {new in old.ancestry - {old} for old, new in ends if old and new}
        return scope.keyword in ("DATASET", "CHANGES") and verdicts == {True}

    def in_range(self, dataset: Dataset, source: Source) -> list[Version]:
        found = dataset.versions
        after, before = (text * is_constant(text) for text in (source.after, source.before))
        if source.by_time:
            first, last = day(after) if after else date.min, day(before) if before else date.max
            return [one for one in found if one.branch == "main" and first <= one.day <= last]
        if after and (start := self.version(dataset, after)):
            found = [one for one in found if start in one.ancestry]
        if before and (end := self.version(dataset, before)):
            found = [one for one in found if one in end.ancestry]
        return found

    def versions(self, dataset: Dataset, source: Source) -> list[Version]:
        if not is_constant(source.at):
            return self.in_range(dataset, source)
        if source.by_time:
            return self.in_range(dataset, Source(before=source.at, by_time=True))[-1:]
        return [one] if (one := self.version(dataset, source.at)) else []

    def steps(self, dataset: Dataset, source: Source) -> list[tuple[Version, Version]]:
        """Each chosen version with its first parent; a range of versions must hold both."""
        chosen = self.versions(dataset, source)
        needs_both = not source.at and not source.by_time
        return [
            (new.parents[0], new)
            for new in chosen
            if new.parents and (new.parents[0] in chosen or not needs_both)
        ]

    def compared(self, dataset: Dataset, source: Source) -> list[tuple[Version, Version]]:
        old, new = (self.version(dataset, text) for text in (source.after, source.before))
        return [(old, new)] if old and new else self.steps(dataset, source)

    def bound(self, dataset: Dataset, source: Source, old: Version, new: Version) -> Solution:
        name = self.prefix + dataset.name
        old_iri, new_iri = (f"{name}/{version.label}" for version in (old, new))
        places = [
            (source.dataset, name),
            (source.at, new_iri),
            (source.after, old_iri),
            (source.before, new_iri),
        ]
        return {variable: iri(value) for variable, value in places if is_variable(variable)}

    def pairs(self, source: Source, kind: str) -> Iterator[tuple[Dataset, Version, Version]]:
        """`kind` is versions (each paired with itself), steps or compared."""
        datasets = [one for one in self.named(source) if self.knows(one, source)]
        if not datasets:
            raise Unsuitable("no dataset has that version, which is an error")
        for dataset in datasets:
            for found in getattr(self, kind)(dataset, source):
                old, new = (found, found) if kind == "versions" else found
                yield dataset, old, new

    def members(self, scope: Scope, clauses: tuple[Scope, ...] = ()) -> Iterator[Member]:
        source, changes_ontology = scope.source, bool(scope.under and scope.under.after)
        kind = {"CHANGES": "steps", "ADDED": "compared", "REMOVED": "compared"}.get(scope.keyword)
        if not kind or (changes_ontology and source.at):
            kind = "versions"
        ranges_over_clauses = clauses and not is_constant(source.dataset)
        pairs = [
            (*pair, scope.under or origin.under)
            for origin in (clauses if ranges_over_clauses else [scope])
            for pair in self.pairs(origin.source, kind)
        ]
        if len({pair[:3] for pair in pairs}) < len(pairs):
            raise Unsuitable("a version that two clauses name may count once or twice")
        for dataset, old, new, under in pairs:
            bindings = self.bound(dataset, source, old, new)
            if scope.keyword == "CHANGES":
                graph = change_set(f"{dataset.name}/{new.label}", old.statements, new.statements)
                yield Member(graph, tuple(bindings.items()))
            elif not under:
                yield replace(
                    member_of(dataset, new, None),
                    bindings=tuple(bindings.items()),
                    earlier=member_of(dataset, old, None),
                )
            else:
                chosen = under if under.at or under.after else Source(under.dataset, "LATEST")
                way = "compared" if changes_ontology else "versions"
                for ontology, old_rules, new_rules in self.pairs(chosen, way):
                    more = self.bound(ontology, chosen, old_rules, new_rules)
                    yield replace(
                        member_of(dataset, new, new_rules),
                        bindings=(*bindings.items(), *more.items()),
                        earlier=member_of(dataset, old, old_rules),
                    )

    def at_endpoint(self, endpoint: DatasetEndpoint) -> Member:
        """Either kind of clause replaces the whole dataset (SPARQL 1.1 Query, section 13.2). The
        standard leaves a missing graph open; docs/language.md makes it an empty one."""
        [member] = self.members(Scope("DATASET", endpoint.source))
        if not endpoint.default_graphs and not endpoint.named_graphs:
            return member
        assert member.named is not None
        merged = (graph for name, graph in member.named if name in endpoint.default_graphs)
        graphs, names = dict(member.named), dict.fromkeys(endpoint.named_graphs)
        named = tuple((name, graphs.get(name, frozenset())) for name in names)
        return replace(member, graph=frozenset().union(*merged), named=named)

    def default_scope(self, clauses: tuple[Scope, ...]) -> list[Member]:
        clauses = clauses or (Scope("DATASET", Source()),)
        members = [member for clause in clauses for member in self.members(clause)]
        datasets = {self.named(clause.source)[0] for clause in clauses}
        if len(clauses) > 1 and all(clause.source.at for clause in clauses):
            if len(members) < len(clauses):
                raise Unsuitable("a time before the first version, beside another clause")
            if len(datasets) == len(clauses):
                return [merge(members)]
        if len(datasets) < len(clauses) and len(set(members)) < len(members):
            raise Unsuitable("a version that two clauses name may count once or twice")
        return members
