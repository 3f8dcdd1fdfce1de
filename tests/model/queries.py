"""Random DIACHRON QL queries about a history: blocks and FROM clauses around random patterns."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from random import Random

from model import history
from model import syntax as tree
from model.features import EVERYTHING, Features
from model.history import Dataset
from model.patterns import (
    ANY,
    CONSTANTS,
    DATASET,
    GRAPH,
    NODE,
    OPAQUE,
    PREDICATE,
    VERSION,
    Patterns,
)
from model.scopes import Catalog
from model.syntax import CO, DQ, EVO, Block, Group, Query, Scope, Source
from support.terms import iri

CHANGE_TYPES = [
    *(f"{verb}_{kind}" for verb in ("Add", "Delete") for kind in ("Label", "Property_Instance")),
    *("Add_Property_Instance", "Add_Type_To_Individual", "Delete_Type_From_Individual"),
]


class Queries(Patterns):
    def __init__(self, random: Random, catalog: Catalog, features: Features = EVERYTHING):
        super().__init__(random, features)
        self.catalog = catalog
        self.has_clauses = False
        self.with_graphs = [one for one in catalog.datasets if one.has_named_graphs]
        self.graph_variables = GRAPH if self.with_graphs else ()
        self.graph_share = 0.0  # of the leaves in the current scope, how many are GRAPH patterns

    def share_for(self, *sources: Source) -> float:
        """A little even where no dataset has graphs, as another's must not show there."""
        datasets = [one for source in sources for one in self.catalog.named(source)]
        if any(one.has_named_graphs for one in datasets):
            return 0.5
        return 0.05 if self.with_graphs else 0

    def triple_or_graph(self, near: set[str]) -> tree.Pattern:
        share = self.graph_share
        if not share or not self.chance(share):
            return self.triple(near)
        self.graph_share = share / 5
        pattern = self.in_graph(near)
        self.graph_share = share
        return pattern

    def any_dataset(self) -> Dataset:
        return self.random.choices(self.catalog.datasets, [3, 2, 1])[0]

    def name(self, dataset: Dataset) -> str:
        return f"<{self.catalog.prefix * self.chance(0.2)}{dataset.name}>"

    def version(self, dataset: Dataset, by_label: bool = False) -> str:
        label = self.random.choice(dataset.versions).label
        forms = [f'"{label}"'] * 4 + ["LATEST", f"<{label}>"]
        if not by_label:
            forms += [f"<{dataset.name}/{label}>", f"<{self.catalog.prefix}{dataset.name}/{label}>"]
            names = [*dataset.heads, *dataset.tags]  # so many in a long history that few are taken
            forms += [f'"{name}"' for name in self.random.sample(names, min(len(names), 5))]
        return self.random.choice(forms)

    def time(self, dataset: Dataset) -> str:
        day = self.random.choice(dataset.versions).day + timedelta(self.random.randint(-1, 1))
        return f'"{day}"'

    def position(self, dataset: Dataset, name: str) -> int:
        version = self.catalog.version(dataset, name)
        assert version
        return dataset.versions.index(version)

    def span(self, source: Source, dataset: Dataset) -> Source:
        """Adds a range with constant bounds."""
        by_time = self.chance(0.25) and self.features.has("time")
        by_label = not source.dataset.startswith("<")
        bounds = [self.time(dataset) if by_time else self.version(dataset, by_label) for _ in "ab"]
        if self.chance(0.8):
            bounds.sort(key=None if by_time else lambda bound: self.position(dataset, bound))
        after, before = self.random.choice([bounds, bounds, [bounds[0], ""], ["", bounds[1]]])
        return replace(source, after=after, before=before, by_time=by_time)

    def one_version(self, source: Source, dataset: Dataset) -> Source:
        if self.chance(0.15) and self.features.has("time"):
            return replace(source, at=self.time(dataset), by_time=True)
        return replace(source, at=self.version(dataset, not source.dataset.startswith("<")))

    def start(self, may_vary: bool) -> tuple[Source, Dataset]:
        dataset = self.any_dataset()
        if may_vary and self.chance(0.15):
            return Source(self.random.choice([*DATASET * 3, ""])), dataset
        return Source(self.name(dataset)), dataset

    def versions(self, near: set[str]) -> Source:
        source, dataset = self.start(may_vary=True)
        varying = replace(source, at=self.variable(VERSION, near, 0.4))
        if self.has_clauses and not source.dataset.startswith("<"):
            return varying
        return self.one_of(
            version=(4, lambda: self.one_version(source, dataset)),
            variable=(4, lambda: varying),
            every=(0.5, lambda: source),
            range=(2, lambda: self.span(self.random.choice([source, varying]), dataset)),
        )

    def steps(self, is_delta: bool) -> Source:
        source, dataset = self.start(may_vary=not self.has_clauses)
        old, new = self.random.sample(VERSION, 2)
        forms = [replace(source, after=old, before=new)] * 2 + [self.span(source, dataset)] * 4
        forms += [source, replace(source, after=old), replace(source, before=new)]
        if is_delta:
            forms += [replace(source, at=new), self.one_version(source, dataset)]
        return self.random.choice(forms)

    def under(self, source: Source, may_vary: bool, is_delta: bool = False) -> Source | None:
        if not self.features.has("under") or self.chance(0.8):
            return None
        ontology = self.catalog.datasets[-1]
        plain = Source(self.name(ontology))
        forms = [plain, *(replace(plain, at=self.version(ontology)) for _ in "ab")]
        free = [name for name in VERSION if name not in source.mentions]
        if may_vary:
            forms.append(replace(plain, at=free[0]))
        if is_delta and not source.by_time and (source.at or (source.after and source.before)):
            forms.append(
                replace(plain, after=self.version(ontology), before=self.version(ontology))
            )
            forms += [replace(plain, after=free[0], before=free[-1])] * (len(free) > 1)
        return self.random.choice(forms)

    def change(self, near: set[str]) -> tree.Change:
        subject = self.term(NODE, near, 0.85, 0.15)
        predicate, value = self.property(near, subject)
        if self.chance(0.5):
            predicate, value = PREDICATE[0], self.variable(ANY, near, 0.1)
        parts = {"subject": subject, "predicate": predicate, "object": value}
        pairs = [tree.Pair(iri(EVO + part), term) for part, term in parts.items()]
        if self.chance(0.5):
            pairs.append(tree.Pair(history.TYPE, iri(CO + self.random.choice(CHANGE_TYPES))))
        if self.with_graphs and self.chance(0.4):
            pairs.append(tree.Pair(iri(DQ + "graph"), self.term(GRAPH, near, 0.6, 0.3)))
        return tree.Change("?ch2" if "?ch" in near else "?ch", tuple(pairs))

    def made_of(
        self, leaf: Callable[[set[str]], tree.Pattern], near: set[str], depth: int
    ) -> Group:
        outer, self.leaf = self.leaf, leaf
        group = self.group(near, depth)
        self.leaf = outer
        return group

    def depth(self) -> int:
        return self.random.choice([0, 1, 1, 1, 2, 2] * 3 + [3])

    def virtual_graph(self) -> Scope:
        dataset = self.any_dataset()
        label, branch = (
            self.random.choice(dataset.versions).label,
            self.random.choice([*dataset.heads]),
        )
        name = self.random.choice([label, label, f"branches/{branch}"])
        graph = f"<{self.catalog.prefix}{dataset.name}/{name}>"
        return Scope("GRAPH", Source(f"<{dataset.name}>", at=graph))

    def block(self, near: set[str], depth: int = -1) -> Block:
        def dataset() -> Scope:
            source = self.versions(near)
            return Scope("DATASET", source, self.under(source, may_vary=True))

        def delta() -> Scope:
            source, keyword = self.steps(is_delta=True), self.random.choice(["ADDED", "REMOVED"])
            return Scope(keyword, source, self.under(source, may_vary=True, is_delta=True))

        scope = self.one_of(
            dataset=(10, dataset),
            delta=(3.5, delta),
            changes=(1.2, lambda: Scope("CHANGES", self.steps(is_delta=False))),
            graph=(0.6 * (not self.has_clauses), self.virtual_graph),
        )
        depth = self.random.choice([0, 0, 1]) if depth < 0 else depth
        leaf = self.change if scope.keyword == "CHANGES" else self.inside_block
        outer = self.graph_share
        self.graph_share = 0 if scope.keyword == "GRAPH" else self.share_for(scope.source)
        body = self.made_of(leaf, near, depth)
        self.graph_share = outer
        return Block(scope, body)

    def inside_block(self, near: set[str]) -> tree.Pattern:
        if self.chance(0.02) and self.features.has("nested"):
            source, dataset = self.start(may_vary=False)
            scope = Scope("DATASET", self.one_version(source, dataset))
            return Block(scope, Group((self.triple_or_graph(near),)))
        return self.triple_or_graph(near)

    def beside_clauses(self, near: set[str]) -> tree.Pattern:
        return self.block(near, 0) if self.chance(0.12) else self.triple_or_graph(near)

    def clause(self) -> Scope:
        source, dataset = self.start(may_vary=False)
        forms = [*[self.one_version(source, dataset)] * 4, source, self.span(source, dataset)]
        source = self.random.choice(forms)
        return Scope("DATASET", source, self.under(source, may_vary=False))

    def over(self, body: Group, *clauses: Scope) -> Query:
        select = self.select(body)
        names = [name for name in sorted(body.in_scope) if name not in OPAQUE] or ["?a"]
        template = tuple(
            tree.Match(self.random.choice(names), link, self.random.choice(names))
            for link in history.LINKS[: 1 + self.chance(0.5)]
        )
        return self.one_of(
            select=(18, lambda: Query("SELECT", select, clauses)),
            ask=(1, lambda: Query("ASK", tree.Select(body), clauses)),
            construct=(1, lambda: Query("CONSTRUCT", tree.Select(body), clauses, template)),
        )

    def with_clauses(self) -> Query:
        clauses = [self.clause() for _ in range(1 + self.chance(0.3))]
        self.has_clauses = True
        self.graph_share = self.share_for(*(clause.source for clause in clauses))
        return self.over(self.made_of(self.beside_clauses, set(), self.depth()), *clauses)

    def at_endpoint(self, dataset: Dataset) -> Query:
        names = [f'"{name}"' for name in dataset.names()]
        return self.at_endpoint_of(
            Source(f"<{dataset.name}>", self.random.choice([*names, "LATEST"]))
        )

    def at_endpoint_of(self, source: Source) -> Query:
        endpoint = tree.DatasetEndpoint(source)
        if self.chance(0.5):
            default, named = (
                tuple(self.random.choices(CONSTANTS[GRAPH], k=self.random.choice(counts)))
                for counts in ([0, 1, 1, 2, 3], [0, 1, 2, 3, 4])
            )
            endpoint = tree.DatasetEndpoint(source, default, named, self.chance(0.25))
        self.graph_share = self.share_for(source)
        query = self.over(self.made_of(self.inside_block, set(), self.depth()))
        return replace(query, endpoint=endpoint)

    def bare_changes(self) -> Query:
        clause = Scope("CHANGES", self.span(*self.start(may_vary=False)))
        return self.over(self.made_of(self.change, set(), 0), *[clause] * self.chance(0.7))

    def plain(self, *clauses: Scope) -> Query:
        """Only SPARQL: no RECORD."""
        self.features = replace(self.features, without=self.features.without | {"record"})
        return self.over(self.group(set(), self.depth()), *clauses)

    def query(self) -> Query:
        return self.one_of(
            block=(9, lambda: self.over(Group((self.block(set(), self.depth()),)))),
            blocks=(
                6,
                lambda: self.over(self.made_of(self.block, set(), self.random.randint(0, 1))),
            ),
            clauses=(4, self.with_clauses),
            default=(0.7, lambda: replace(self.over(self.group(set(), 1)), is_marked=True)),
            changes=(0.4, self.bare_changes),
            graph=(0.7, lambda: self.plain(self.virtual_graph())),
            endpoint=(
                5 * bool(self.with_graphs),
                lambda: self.at_endpoint(self.random.choice(self.with_graphs)),
            ),
        )
