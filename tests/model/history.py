"""Random histories: what each version holds, and the commands that should make it so."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random

from model.features import EVERYTHING, Features
from support.archive import LAYOUTS, Archive
from support.terms import OWL, RDF, RDFS, Term, Triple, blank, ex, integer, iri, literal

TYPE, LABEL, NUMBER = iri(RDF + "type"), iri(RDFS + "label"), ex("num")
NODES = [ex(name) for name in "abcde"]
CLASSES = [ex(name) for name in "ABCD"]
LINKS = [ex(name) for name in "pqr"]
NUMBERS = [integer(number) for number in range(4)]
TEXTS = [literal("ab"), literal("b"), literal('é "q"\n'), literal("ab", language="en")]
GRAPHS = [*(ex(f"graph{number}") for number in (1, 2, 3)), *NODES[:2]]  # so that data names some
GRAPH_LAYOUTS = ("packed", "snapshot")  # those that hold named graphs
FIRST_DAY = date(2020, 1, 10)

# How often a history is of each kind, and the fewest and most versions of its longest dataset.
LENGTHS = {"short": (75, 2, 9), "middling": (20, 10, 60), "long": (5, 180, 200)}

SUBCLASS, SUBPROPERTY, DOMAIN, RANGE = (
    iri(RDFS + name) for name in ("subClassOf", "subPropertyOf", "domain", "range")
)
SAME_CLASS, SAME_PROPERTY, INVERSE, SYMMETRIC, TRANSITIVE = (
    iri(OWL + name)
    for name in (
        *("equivalentClass", "equivalentProperty", "inverseOf"),
        *("SymmetricProperty", "TransitiveProperty"),
    )
)

# Subjects, predicates and objects to draw from; a line given twice is drawn twice as often.
DATA = [
    *[(NODES, LINKS, NODES)] * 5,
    *[(NODES, [TYPE], CLASSES), (NODES, [NUMBER], NUMBERS)] * 2,
    (NODES, [LABEL], TEXTS),
]
DATA = [*DATA * 3, (NODES, LINKS, [*NUMBERS[:2], TEXTS[0]])]  # now and then a link is to a literal
AXIOMS = [
    *[(CLASSES, [SUBCLASS, SUBCLASS, SAME_CLASS], CLASSES)] * 2,
    *[(LINKS, [SUBPROPERTY, SUBPROPERTY, SAME_PROPERTY, INVERSE], LINKS)] * 2,
    *[([*LINKS, NUMBER], [DOMAIN, RANGE], CLASSES)] * 2,
    (LINKS, [TYPE], [SYMMETRIC, TRANSITIVE, TRANSITIVE]),
]

Graph = frozenset[Triple]
NamedGraphs = tuple[tuple[Term, Graph], ...]
Place = tuple[Term, ...]  # the name of a graph, or nothing for the default graph
Statement = tuple[Term, ...]  # a triple and its place
DEFAULT: Place = ()

# Statements that come and go together: a single one, or a link to blank nodes with all they hold.
# Each such structure has content of its own, so its identity across versions is beyond doubt.
Fact = tuple[Statement, ...]
Facts = frozenset[Fact]


def nquads(statements: Iterable[Statement]) -> str:
    return "".join(f"{' '.join(statement)} .\n" for statement in sorted(statements))


@dataclass(eq=False)
class Version:
    label: str
    day: date
    branch: str
    parents: list["Version"]
    facts: Facts
    is_union_default: bool = False

    def __post_init__(self) -> None:
        self.statements = frozenset(statement for fact in self.facts for statement in fact)
        graphs: dict[Place, set[Triple]] = defaultdict(set)
        for subject, predicate, value, *place in self.statements:
            graphs[tuple(place)].add((subject, predicate, value))
        self.named: NamedGraphs = tuple(
            (place[0], frozenset(graphs[place])) for place in sorted(graphs) if place
        )
        self.merged: Graph = frozenset().union(*graphs.values())
        # The default graph, as a query sees it.
        self.triples = self.merged if self.is_union_default else frozenset(graphs[DEFAULT])
        self.ancestry: set[Version] = {self}.union(*(parent.ancestry for parent in self.parents))


@dataclass(eq=False)
class Dataset:
    name: str
    backend: str
    layout: str
    has_axioms: bool
    has_named_graphs: bool = False  # by the end of its history
    is_union_default: bool = False
    versions: list[Version] = field(default_factory=list)
    heads: dict[str, Version] = field(default_factory=dict)
    tags: dict[str, Version] = field(default_factory=dict)
    commands: list[tuple[list[str], str]] = field(default_factory=list)  # arguments and input

    def __str__(self) -> str:
        graphs = " with named graphs" * self.has_named_graphs
        union = " and a union default graph" * self.is_union_default
        return f"{self.name} {self.layout} on {self.backend}{graphs}{union}"

    def names(self) -> dict[str, Version]:
        return {**{version.label: version for version in self.versions}, **self.heads, **self.tags}

    def archive(self, archive: Archive) -> None:
        for arguments, text in self.commands:
            archive.run(*arguments, stdin=text)


def resources(facts: Facts) -> dict[tuple[Term, Place], set[Fact]]:
    """The facts about each IRI in each graph."""
    found = defaultdict(set)
    for fact in facts:
        for statement in fact:
            if statement[0].is_iri:
                found[statement[0], statement[3:]].add(fact)
    return found


def deletes_what_is_edited(base: Facts, ours: Facts, theirs: Facts) -> bool:
    old, left, right = map(resources, (base, ours, theirs))
    return any(
        old[key] != left[key] != right[key] != old[key] and not (left[key] and right[key])
        for key in list(old)
    )


def three_way(base: Facts, ours: Facts, theirs: Facts) -> tuple[Facts, bool] | None:
    """The merge that prefers our values, and whether any conflicted. None where a resource was
    deleted or blank nodes conflict, since there is more than one sensible outcome."""
    values: dict[tuple[Term, ...], list[set[Fact]]] = defaultdict(lambda: [set(), set(), set()])
    for side, facts in enumerate((base, ours, theirs)):
        for fact in facts:
            for subject, predicate, _, *place in fact:
                if subject.is_iri:
                    values[subject, predicate, *place][side].add(fact)
    subjects = [{fact[0][0] for fact in facts} for facts in (base, ours, theirs)]
    if not subjects[0] <= subjects[1] & subjects[2] or deletes_what_is_edited(base, ours, theirs):
        return None
    merged, has_conflict = set(), False
    for old, left, right in values.values():
        if old != left != right != old:
            if any(len(fact) > 1 for fact in old | left | right):
                return None
            has_conflict = True
        merged |= right if left == old else left
    return frozenset(merged), has_conflict


class Historian:
    """Grows one dataset, a command at a time."""

    def __init__(self, random: Random, dataset: Dataset, length: int, features: Features):
        self.random, self.dataset, self.length, self.features = random, dataset, length, features
        self.day = FIRST_DAY
        self.structures = 0
        self.removed: list[Fact] = []
        self.layouts = GRAPH_LAYOUTS if dataset.has_named_graphs else LAYOUTS
        self.holds_graphs = False  # so far

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def grow(self) -> None:
        if self.dataset.has_named_graphs and self.features.has("convert") and self.chance(0.25):
            self.start()
            self.grow_to(self.random.randint(1, max(1, self.length // 2)))
            self.run("convert", *self.graph_flags())
            self.holds_graphs = True
            head = self.dataset.heads["main"]
            self.write("main", [head], head.facts | self.in_graphs(self.random.randint(20, 40)))
        elif self.dataset.has_named_graphs:
            self.holds_graphs = True
            self.start(*self.graph_flags())
        else:
            self.start()
        self.grow_to(self.length)

    def graph_flags(self) -> list[str]:
        return ["--named-graphs", *["--union-default"] * self.dataset.is_union_default]

    def start(self, *flags: str) -> None:
        count = self.random.randint(16, 30)
        if self.holds_graphs:
            first = self.in_graphs(2 * count)
        else:
            first = frozenset(self.fact() for _ in range(count))
        flags += ("--layout", self.dataset.layout, "--on", self.dataset.backend)
        self.write("main", [], first, *flags)

    def grow_to(self, length: int) -> None:
        others = [self.branch, self.branch, self.tag, self.revert, self.revert]
        others += [self.merge] * 5 + [self.materialize, self.convert]
        steps = [self.commit] * 6 + [step for step in others if self.features.has(step.__name__)]
        steps += [self.drop_graph, self.copy_graph] * self.holds_graphs
        while len(self.dataset.versions) < length:
            self.random.choice(steps)()

    def fact(self) -> Fact:
        if self.random.random() < 0.1 and self.features.has("blank"):
            return self.structure()
        kinds = AXIOMS if self.dataset.has_axioms and self.random.random() < 0.3 else DATA
        subject, predicate, value = map(self.random.choice, self.random.choice(kinds))
        return ((subject, predicate, value),)

    def structure(self) -> Fact:
        """One blank node, two look-alikes, or a chain of two; each may link back to an IRI."""
        choice = self.random.choice
        self.structures += 1
        one, other = (blank(f"{self.dataset.name}n{self.structures}{end}") for end in "ab")
        subject, link = choice(NODES), choice(LINKS)
        mark = (NUMBER, integer(10 + self.structures))
        content = [mark, choice([(TYPE, choice(CLASSES)), (choice(LINKS), choice(NODES))])]
        triples = [(subject, link, one), *((one, *pair) for pair in content)]
        twin = [(subject, link, other), *((other, *pair) for pair in content)]
        chain = [(one, choice(LINKS), other), (other, *mark), (other, LABEL, choice(TEXTS))]
        return tuple(triples + choice([[], [], twin, chain]))

    def any_places(self, count: int) -> list[Place]:
        return self.random.sample([DEFAULT, DEFAULT, *((name,) for name in GRAPHS)], count)

    def in_graphs(self, count: int, places: list[Place] | None = None) -> Facts:
        """So many new facts, of which some are in two graphs."""
        places = places or self.any_places(self.random.randint(3, 5))
        facts: set[Fact] = set()
        for _ in range(count):
            fact, here, there = self.fact(), *self.random.choices(places, k=2)
            if len(fact) > 1:
                facts.add(self.spread(fact, here, there))
            else:
                facts |= {(fact[0] + place,) for place in [here, there][: 1 + self.chance(0.3)]}
        return frozenset(facts)

    def spread(self, structure: Fact, here: Place, there: Place) -> Fact:
        """Puts a structure into one graph, into both, or partly into each. The second may be a
        graph that a blank node names: one of the structure's own, or one that is only a name."""
        if self.chance(0.35):
            node = structure[0][2]
            there = (node if self.chance(0.6) else blank(f"{node.value}graph"),)
            way = self.random.choice(["both", "split"])
        else:
            way = self.random.choice(["one", "both", "split"])
        if way == "split":
            # The link stays here and the mark goes there, so that the mark identifies the graph.
            places = [here, there, *self.random.choices([here, there], k=len(structure) - 2)]
            return tuple(triple + place for triple, place in zip(structure, places, strict=True))
        places = [here] if way == "one" or here == there else [here, there]
        return tuple(triple + place for place in places for triple in structure)

    def add(self, branch: str, parents: list[Version], facts: Facts) -> list[str]:
        """Records a version, and gives the flags that name and date it."""
        self.day += timedelta(days=self.random.choice([0, 1, 2]))
        label = f"v{len(self.dataset.versions) + 1}"
        version = Version(label, self.day, branch, parents, facts, self.dataset.is_union_default)
        self.dataset.versions.append(version)
        self.dataset.heads[branch] = version
        return ["--label", version.label, "--date", f"{self.day}T12:00:00Z"]

    def run(self, command: str, *arguments: str, text: str = "") -> None:
        self.dataset.commands.append(([command, self.dataset.name, *arguments], text))

    def write(self, branch: str, parents: list[Version], facts: Facts, *flags: str) -> None:
        flags += tuple(self.add(branch, parents, facts))
        flags += ("--format", "nquads", "--allow-empty") * self.holds_graphs
        self.run("commit", "-", *flags, text=nquads(self.dataset.versions[-1].statements))

    def any_head(self) -> tuple[str, Version]:
        """Mostly main or a new branch, so that lines grow long and meet before they differ in
        ways that `three_way` does not decide."""
        heads = list(self.dataset.heads.items())
        return self.random.choice(
            self.random.choice([heads, *[heads[:1] * 2 + heads[1:][-2:]] * 4])
        )

    def commit(self, branch: str = "") -> None:
        branch = branch or self.any_head()[0]
        head = self.dataset.heads[branch]
        # Most graphs stay as they are, and so share their state with other versions.
        places = self.any_places(self.random.randint(1, 3)) if self.holds_graphs else [DEFAULT]
        old = sorted(fact for fact in head.facts if fact[0][3:] in places)
        gone = self.random.sample(old, self.random.randint(0, len(old) // 4))
        count = self.random.randint(0, 6)
        new = (
            self.in_graphs(count, places)
            if self.holds_graphs
            else [self.fact() for _ in range(count)]
        )
        back = self.random.sample(self.removed, min(len(self.removed), self.random.randint(0, 2)))
        self.removed += gone
        self.write(branch, [head], head.facts.difference(gone).union(new, back), "--branch", branch)

    def drop_graph(self) -> None:
        """It may be the default graph. A structure that is partly in it goes whole."""
        branch, head = self.any_head()
        [place] = self.any_places(1)
        gone = sorted(fact for fact in head.facts if any(one[3:] == place for one in fact))
        if 0 < len(gone) < len(head.facts):
            self.removed += gone
            self.write(branch, [head], head.facts.difference(gone), "--branch", branch)

    def copy_graph(self) -> None:
        """Adds the triples of one graph to another, but for those with blank nodes."""
        branch, head = self.any_head()
        source, target = self.any_places(2)
        single = (fact[0] for fact in head.facts if len(fact) == 1)
        copies = {(one[:3] + target,) for one in single if one[3:] == source}
        if not copies <= head.facts:
            self.write(branch, [head], head.facts | copies, "--branch", branch)

    def branch(self) -> None:
        name, versions = f"side{len(self.dataset.heads)}", self.dataset.versions
        recent = [one for one in versions if one.branch == "main"][-2:]
        start = self.random.choice(self.random.choice([versions, recent, recent]))
        self.dataset.heads[name] = start
        self.run("branch", name, start.label)
        self.commit(name)

    def tag(self) -> None:
        name, version = f"tag{len(self.dataset.tags)}", self.random.choice(self.dataset.versions)
        self.dataset.tags[name] = version
        self.run("tag", name, version.label)

    def merge(self) -> None:
        """Most pairs of heads have nothing to merge, or no certain outcome, so it tries a few."""
        count = len(self.dataset.versions)
        for _ in range(4):
            if len(self.dataset.versions) == count:
                self.try_to_merge(*self.any_head(), *self.any_head())

    def try_to_merge(self, into: str, ours: Version, branch: str, theirs: Version) -> None:
        common = ours.ancestry & theirs.ancestry
        base = next((version for version in common if version.ancestry == common), None)
        if not base or base in (ours, theirs):
            return
        side = self.random.choice(["--ours", "--theirs"])
        preferred, other = (ours, theirs) if side == "--ours" else (theirs, ours)
        if outcome := three_way(base.facts, preferred.facts, other.facts):
            flags = self.add(into, [ours, theirs], outcome[0]) + ([side] if outcome[1] else [])
            self.run("merge", branch, "--into", into, *flags)

    def revert(self) -> None:
        branch, head = self.any_head()
        past = [one for one in self.dataset.versions if one in head.ancestry]
        undone = self.random.choice(self.random.choice([past, past[-6:]]))
        if len(undone.parents) != 1:
            return
        outcome = three_way(undone.facts, head.facts, undone.parents[0].facts)
        if outcome and not outcome[1] and outcome[0] != head.facts:
            flags = self.add(branch, [head], outcome[0])
            self.run("revert", undone.label, "--branch", branch, *flags)

    def materialize(self) -> None:
        command = [
            "materialize",
            self.dataset.name,
            self.random.choice(self.dataset.versions).label,
        ]
        if (command, "") not in self.dataset.commands:
            self.dataset.commands.append((command, ""))

    def convert(self) -> None:
        """It rewrites every version, so a long history has only a few more than a short one."""
        others = [one for one in self.features.kept(self.layouts) if one != self.dataset.layout]
        if others and self.random.random() < min(0.5, 12 / self.length):
            self.dataset.layout = self.random.choice(others)
            self.run("convert", "--layout", self.dataset.layout)


def only_length(kind: str, *without: str) -> Features:
    return Features(frozenset(LENGTHS.keys() - {kind}).union(without))


def draws_graphs(random: Random, features: Features) -> bool:
    """Takes nothing from `random` if graphs are left out."""
    if not features.has("graphs") or not any(map(features.has, GRAPH_LAYOUTS)):
        return False
    return features.choose(random, {"graphs": 1, "one-graph": 2}) == "graphs"


def make_history(
    random: Random, backends: list[str], features: Features = EVERYTHING
) -> list[Dataset]:
    """Three datasets, of which the last also holds axioms. Half the time they share a store.
    At most one has more than nine versions. In a history with named graphs, the first dataset has
    them and each of the others may."""
    has_graphs = draws_graphs(random, features)
    if random.random() < 0.5:
        backends = [random.choice(backends)]
    layouts = features.kept(("packed", *LAYOUTS))
    spans = {"d1": (2, 9), "d2": (2, 5), "onto": (2, 4)}
    kind = features.choose(random, {name: length[0] for name, length in LENGTHS.items()})
    [longest] = ["d1"] if kind == "short" else random.choices(list(spans), [8, 1, 1])
    spans[longest] = LENGTHS[kind][1:]
    datasets = []
    for name, span in spans.items():
        dataset = Dataset(name, random.choice(backends), random.choice(layouts), name == "onto")
        if has_graphs and (name == "d1" or random.random() < 0.5):
            dataset.has_named_graphs = True
            dataset.is_union_default = random.random() < 0.35 and features.has("union-default")
            dataset.layout = random.choice([one for one in layouts if one in GRAPH_LAYOUTS])
        Historian(random, dataset, random.randint(*span), features).grow()
        datasets.append(dataset)
    return datasets
