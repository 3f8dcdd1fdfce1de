"""The manifests of the W3C test suites."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlparse

from support.data import unpacked
from support.terms import RDF, Term, iri, parse_triples

Properties = dict[Term, dict[str, list[Term]]]

# How many tests each manifest has, so that a suite that shrinks, or is misread, fails.
COUNTS = {
    "sparql/sparql10/manifest-evaluation.ttl": 283,
    "sparql/sparql10/manifest-syntax.ttl": 199,
    "sparql/sparql11/manifest-all.ttl": 625,
    "sparql/sparql11/manifest-sparql11-query.ttl": 328,
    "sparql/sparql11/manifest-sparql11-results.ttl": 10,
    "sparql/sparql11/manifest-sparql11-update.ttl": 157,
    "sparql/sparql11/service/manifest.ttl": 7,
    "sparql/sparql11/protocol/manifest.ttl": 34,
    "sparql/sparql11/graph-store-protocol/manifest.ttl": 13,
    "rdf/rdf11/rdf-turtle/manifest.ttl": 313,
    "rdf/rdf11/rdf-trig/manifest.ttl": 356,
    "rdf/rdf11/rdf-n-triples/manifest.ttl": 70,
    "rdf/rdf11/rdf-n-quads/manifest.ttl": 87,
    "rdf/rdf11/rdf-xml/manifest.ttl": 166,
}


def _local_name(term: Term) -> str:
    return term.value.replace("#", "/").rpartition("/")[2]


@dataclass(frozen=True)
class Node:
    """A resource in a manifest. Properties go by their local name: `entry["action"]["data"]`."""

    term: Term
    properties: Properties
    manifest: Path

    def all(self, name: str) -> list["Node"]:
        values = self.properties.get(self.term, {}).get(name, [])
        return [Node(term, self.properties, self.manifest) for term in values]

    def get(self, name: str) -> "Node | None":
        return next(iter(self.all(name)), None)

    def __getitem__(self, name: str) -> "Node":
        return self.all(name)[0]

    def items(self) -> Iterator["Node"]:
        """The members of the RDF list that starts here."""
        node = self
        while node.term != iri(RDF + "nil"):
            yield node["first"]
            node = node["rest"]

    @property
    def value(self) -> str:
        return self.term.value

    @property
    def path(self) -> Path:
        """The file that this IRI names."""
        return Path(unquote(urlparse(self.value).path))

    @property
    def type(self) -> str:
        """Such as `QueryEvaluationTest`."""
        return _local_name(self["type"].term)

    @property
    def id(self) -> str:
        """Such as `sparql11/bind/bind01`."""
        folder = self.manifest.parent
        return f"{folder.parent.name}/{folder.name}/{_local_name(self.term)}"

    def __repr__(self) -> str:
        return self.id


def entries(manifest: str) -> list[Node]:
    """The tests of a manifest, such as `sparql/sparql11/manifest-all.ttl`, and of its includes."""
    found = _read(unpacked("w3c") / manifest)
    assert len(found) == COUNTS[manifest], (
        f"{manifest} has {len(found)} tests, not {COUNTS[manifest]}"
    )
    return found


def _read(path: Path) -> list[Node]:
    properties: Properties = defaultdict(lambda: defaultdict(list))
    for subject, predicate, value in sorted(parse_triples(path)):
        properties[subject][_local_name(predicate)].append(value)
    found: list[Node] = []
    for subject in properties:
        node = Node(subject, properties, path)
        for tests in node.all("entries"):
            found += tests.items()
        for includes in node.all("include"):
            found += (entry for other in includes.items() for entry in _read(other.path))
    return found
