"""The histories that the benchmarks query: two real ones, and synthetic ones shaped like BEAR's."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from rig.bench import Bench
from rig.loading import dump_quads, load_quads, load_triples
from support.archive import Archive
from support.data import releases
from support.endpoint import checked
from support.stores import Store
from support.terms import RDF, RDFS, XSD

PROLOGUE = (
    f"PREFIX rdfs: <{RDFS}> PREFIX schema: <http://schema.org/> PREFIX : <http://example.org/> "
    "PREFIX qudt: <http://qudt.org/schema/qudt/> PREFIX unit: <http://qudt.org/vocab/unit/> "
    "PREFIX vector: <http://qudt.org/vocab/dimensionvector/> "
)

# The same in every archive of a workload, so that one store can be given the graphs of another.
NAMES = {"iri_prefix": "urn:bench:", "dictionary": "urn:bench:dictionary"}


@dataclass(frozen=True)
class Question:
    kind: str
    projection: str
    pattern: str
    group_by: str = ""

    def text(self, block: str) -> str:
        """The query with its pattern in `block`. A bare Virtuoso repeats the rows of a path."""
        distinct = "DISTINCT " * (self.kind == "path")
        grouping = f"GROUP BY {self.group_by}" if self.group_by else ""
        select = f"SELECT {distinct}{self.projection}"
        return f"{PROLOGUE}{select} WHERE {{ {block} {{ {self.pattern} }} }} {grouping}"


class Workload:
    """A history with its questions. The dataset has the workload's name."""

    name: str
    questions: list[Question]
    labels: list[str]
    has_room_for_copies = True  # whether a graph for every version is within reason

    def archive(self, archive: Archive) -> None:
        raise NotImplementedError

    def files(self, labels: list[str]) -> Iterator[tuple[str, Path]]:
        """Whole versions, oldest first. A file may be gone once the next is asked for."""
        raise NotImplementedError

    def copy(self, store: Store, prefix: str, labels: list[str]) -> None:
        """Loads plain copies into the graphs PREFIX + label."""
        for label, file in self.files(labels):
            load_triples(store, prefix + label, file)


class Releases(Workload):
    def __init__(self, bench: Bench, name: str, questions: list[Question]):
        self.name, self.questions = name, questions
        every = releases(name)
        self.releases = every[-bench.scaled(len(every), least=4) :]
        self.labels = [release.label for release in self.releases]

    def archive(self, archive: Archive) -> None:
        rows = "".join(f"{one.label}\t{one.date}\t{one.file}\n" for one in self.releases)
        table = archive.write("versions.tsv", f"label\tdate\tfile\n{rows}")
        archive.run("import", self.name, "--versions", table, timeout=7200)

    def files(self, labels: list[str]) -> Iterator[tuple[str, Path]]:
        return ((one.label, one.file) for one in self.releases if one.label in labels)


class Synthetic(Workload):
    """Things with a class, a label, a number, a parent and links. Each version drops random
    triples and adds others, and new things with them, so that `change` of its size differs."""

    TRIPLES_A_THING = 8
    STEADY_THINGS = 20  # never changed, so that each question has an answer in each version

    def __init__(self, bench: Bench, versions: int, sizes: tuple[int, int], change: float):
        self.name = f"synthetic-{versions}"
        self.questions, self.bench, self.change = SYNTHETIC_QUESTIONS, bench, change
        self.quads = bench.folder / f"{self.name}.nq"
        self.labels = [f"v{number + 1}" for number in range(bench.scaled(versions, least=4))]
        self.first, self.last = (bench.scaled(size, least=2000) for size in sizes)
        self.has_room_for_copies = versions * sizes[1] < 5_000_000

    def triple(self, random: Random, thing: int, place: int, things: int) -> str:
        def node(name: str) -> str:
            return f"<http://example.org/{name}>"

        if place == 0:
            pair = f"<{RDF}type> {node(f'Class{thing % (self.first // 800)}')}"
        elif place == 1:
            pair = f'<{RDFS}label> "Thing {thing}, as of {random.randrange(10**6)}"'
        elif place == 2:
            pair = f'{node("size")} "{random.randrange(1000)}"^^<{XSD}integer>'
        elif place == 3:
            pair = f"{node('parent')} {node(f'thing{(thing - 1) // 4}')}"
        else:
            other = random.randrange(self.STEADY_THINGS if thing < self.STEADY_THINGS else things)
            pair = f"{node(f'link{place - 4}')} {node(f'thing{other}')}"
        return f"{node(f'thing{thing}')} {pair} .\n"

    def history(self) -> Iterator[tuple[str, list[str], set[str], set[str]]]:
        """Each version's label and lines, and the lines that it added and removed."""
        random, width = Random(1), self.TRIPLES_A_THING
        lines: list[str] = []
        for number, label in enumerate(self.labels):
            size = self.first + (self.last - self.first) * number // (len(self.labels) - 1)
            growth, old, new = range(len(lines), size), set(), set()
            edits = max(1, (round(size * self.change) - len(growth)) // 2) if number else 0
            for index in random.sample(range(self.STEADY_THINGS * width, len(lines)), edits):
                old.add(lines[index])
                # A class or parent would come out the same, so a link takes its place.
                place = index % width if index % width not in (0, 3) else width + index % width
                lines[index] = self.triple(random, index // width, place, size // width)
                new.add(lines[index])
            lines += (self.triple(random, *divmod(index, width), size // width) for index in growth)
            yield label, lines, (new - old).union(lines[growth.start :]), old - new

    def archive(self, archive: Archive) -> None:
        """Oxigraph takes the commits, and the other stores a copy of the graphs that they make:
        1,299 commits would cost Fuseki an hour and tens of gigabytes."""
        if archive.store.name == "oxigraph":
            self.commit(archive)
            return
        if not self.quads.exists():
            self.commit(self.bench.archive("oxigraph", **NAMES))
            self.bench.pool.discard("oxigraph")
        load_quads(archive.store, self.quads)

    def commit(self, archive: Archive) -> None:
        """Later versions go through a proxy, which need not read the dictionary anew for each."""
        history = self.history()
        label, lines, _, _ = next(history)
        first = archive.write("first.nt", "".join(lines))
        archive.run("commit", self.name, first, "--label", label, timeout=7200)
        proxy = archive.serve(writable=True)
        path = f"/datasets/{self.name}/sparql"
        for label, _, added, removed in history:
            old, new = ("".join(sorted(change)) for change in (removed, added))
            form = {"update": f"DELETE DATA {{ {old} }} ; INSERT DATA {{ {new} }}", "label": label}
            checked(proxy.post(path, token=True, data=form, timeout=7200))
        proxy.stop()
        if self.bench.stores != ["oxigraph"]:
            dump_quads(archive.store, self.quads)

    def files(self, labels: list[str]) -> Iterator[tuple[str, Path]]:
        for label, lines, _, _ in self.history():
            if label in labels:
                (file := self.quads.with_suffix(".nt")).write_text("".join(lines))
                yield label, file


SCHEMAORG_QUESTIONS = [
    Question("look-up", "?p ?o", "schema:Person ?p ?o"),
    Question(
        "star",
        "?p ?label ?range",
        "?p schema:domainIncludes schema:Person ; rdfs:label ?label ; schema:rangeIncludes ?range",
    ),
    Question(
        "chain",
        "?p ?c ?d",
        "?p schema:domainIncludes ?c . ?c rdfs:subClassOf ?d . "
        "?d rdfs:subClassOf schema:CreativeWork",
    ),
    Question(
        "optional",
        "?p ?new",
        "?p schema:domainIncludes schema:Offer OPTIONAL { ?p schema:supersededBy ?new }",
    ),
    Question("aggregate", "?type (COUNT(*) AS ?n)", "?s a ?type", "?type"),
    Question("path", "?c", "?c rdfs:subClassOf+ schema:Event"),
]
QUDT_QUESTIONS = [
    Question("look-up", "?p ?o", "unit:M ?p ?o"),
    Question(
        "star",
        "?u ?label ?factor",
        "?u qudt:hasDimensionVector vector:A0E0L1I0M0H0T0D0 ; "
        "rdfs:label ?label ; qudt:conversionMultiplier ?factor",
    ),
    Question(
        "chain",
        "?u ?label",
        "unit:SEC qudt:hasDimensionVector ?d . ?u qudt:hasDimensionVector ?d ; rdfs:label ?label",
    ),
    Question(
        "optional",
        "?u ?symbol",
        "?u qudt:hasDimensionVector vector:A0E0L0I0M1H0T0D0 OPTIONAL { ?u qudt:symbol ?symbol }",
    ),
    Question("aggregate", "?type (COUNT(*) AS ?n)", "?s a ?type", "?type"),
    Question("path", "?u", "unit:HR (qudt:hasDimensionVector|^qudt:hasDimensionVector)+ ?u"),
]
SYNTHETIC_QUESTIONS = [
    Question("look-up", "?p ?o", ":thing7 ?p ?o"),
    Question("star", "?s ?label ?size", "?s a :Class1 ; rdfs:label ?label ; :size ?size"),
    Question(
        "chain", "?a ?b ?label", "?a a :Class1 ; :link0 ?b . ?b :link1 ?c . ?c rdfs:label ?label"
    ),
    Question("optional", "?s ?child", "?s a :Class0 OPTIONAL { ?child :parent ?s }"),
    Question("aggregate", "?type (COUNT(*) AS ?n)", "?s a ?type", "?type"),
    Question("path", "?above", ":thing19 :parent+ ?above"),
]


def workloads(bench: Bench) -> list[Workload]:
    """Those that --workloads names, or all."""
    every: list[Workload] = [
        Releases(bench, "schemaorg", SCHEMAORG_QUESTIONS),
        Releases(bench, "qudt-units", QUDT_QUESTIONS),
        Synthetic(bench, 89, (33_500, 44_000), 0.018),
        Synthetic(bench, 1299, (33_500, 44_000), 0.003),
        Synthetic(bench, 30, (2_000_000, 2_000_000), 0.003),
    ]
    names = [workload.name for workload in every]
    if unknown := set(bench.workloads) - set(names):
        raise ValueError(f"no workload {', '.join(unknown)}; there are {', '.join(names)}")
    return [workload for workload in every if workload.name in (bench.workloads or names)]
