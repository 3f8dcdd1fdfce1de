"""Random histories: what each version holds, and the commands that should make it so."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random

from model.features import EVERYTHING, Features
from support.archive import LAYOUTS, Archive
from support.terms import OWL, RDF, RDFS, Term, Triple, blank, ex, integer, iri, literal, ntriples

TYPE, LABEL, NUMBER = iri(RDF + "type"), iri(RDFS + "label"), ex("num")
NODES = [ex(name) for name in "abcde"]
CLASSES = [ex(name) for name in "ABCD"]
LINKS = [ex(name) for name in "pqr"]
NUMBERS = [integer(number) for number in range(4)]
TEXTS = [literal("ab"), literal("b"), literal('é "q"\n'), literal("ab", language="en")]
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

# Triples that come and go together: a single one, or a link to blank nodes with all they hold.
# Each such structure has content of its own, so its identity across versions is beyond doubt.
Fact = tuple[Triple, ...]
Facts = frozenset[Fact]


@dataclass(eq=False)
class Version:
    label: str
    day: date
    branch: str
    parents: list["Version"]
    facts: Facts

    def __post_init__(self) -> None:
        self.triples = frozenset(triple for fact in self.facts for triple in fact)
        self.ancestry: set[Version] = {self}.union(*(parent.ancestry for parent in self.parents))


@dataclass(eq=False)
class Dataset:
    name: str
    backend: str
    layout: str
    has_axioms: bool
    versions: list[Version] = field(default_factory=list)
    heads: dict[str, Version] = field(default_factory=dict)
    tags: dict[str, Version] = field(default_factory=dict)
    commands: list[tuple[list[str], str]] = field(default_factory=list)  # arguments and input

    def names(self) -> dict[str, Version]:
        return {**{version.label: version for version in self.versions}, **self.heads, **self.tags}

    def archive(self, archive: Archive) -> None:
        for arguments, text in self.commands:
            archive.run(*arguments, stdin=text)


def three_way(base: Facts, ours: Facts, theirs: Facts) -> tuple[Facts, bool] | None:
    """The merge that prefers our values, and whether any conflicted. None where a resource was
    deleted or blank nodes conflict, since there is more than one sensible outcome."""
    values: dict[tuple[Term, Term], list[set[Fact]]] = defaultdict(lambda: [set(), set(), set()])
    for side, facts in enumerate((base, ours, theirs)):
        for fact in facts:
            values[fact[0][:2]][side].add(fact)
    subjects = [{fact[0][0] for fact in facts} for facts in (base, ours, theirs)]
    if not subjects[0] <= subjects[1] & subjects[2]:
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

    def grow(self) -> None:
        first = frozenset(self.fact() for _ in range(self.random.randint(16, 30)))
        self.write("main", [], first, "--layout", self.dataset.layout, "--on", self.dataset.backend)
        others = [self.branch, self.branch, self.tag, self.revert, self.revert]
        others += [self.merge] * 5 + [self.materialize, self.convert]
        steps = [self.commit] * 6 + [step for step in others if self.features.has(step.__name__)]
        while len(self.dataset.versions) < self.length:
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

    def add(self, branch: str, parents: list[Version], facts: Facts) -> list[str]:
        """Records a version, and gives the flags that name and date it."""
        self.day += timedelta(days=self.random.choice([0, 1, 2]))
        version = Version(f"v{len(self.dataset.versions) + 1}", self.day, branch, parents, facts)
        self.dataset.versions.append(version)
        self.dataset.heads[branch] = version
        return ["--label", version.label, "--date", f"{self.day}T12:00:00Z"]

    def run(self, command: str, *arguments: str, text: str = "") -> None:
        self.dataset.commands.append(([command, self.dataset.name, *arguments], text))

    def write(self, branch: str, parents: list[Version], facts: Facts, *flags: str) -> None:
        flags += tuple(self.add(branch, parents, facts))
        self.run("commit", "-", *flags, text=ntriples(self.dataset.versions[-1].triples))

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
        gone = self.random.sample(sorted(head.facts), self.random.randint(0, len(head.facts) // 4))
        new = [self.fact() for _ in range(self.random.randint(0, 6))]
        back = self.random.sample(self.removed, min(len(self.removed), self.random.randint(0, 2)))
        self.removed += gone
        self.write(branch, [head], head.facts.difference(gone).union(new, back), "--branch", branch)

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
        others = [one for one in self.features.kept(LAYOUTS) if one != self.dataset.layout]
        if others and self.random.random() < min(0.5, 12 / self.length):
            self.dataset.layout = self.random.choice(others)
            self.run("convert", "--layout", self.dataset.layout)


def only_length(kind: str) -> Features:
    return Features(frozenset(LENGTHS.keys() - {kind}))


def make_history(
    random: Random, backends: list[str], features: Features = EVERYTHING
) -> list[Dataset]:
    """Three datasets, of which the last also holds axioms. Half the time they share a store.
    At most one has more than nine versions."""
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
        Historian(random, dataset, random.randint(*span), features).grow()
        datasets.append(dataset)
    return datasets
