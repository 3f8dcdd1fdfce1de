"""RDF terms as their N-Triples text, so that they compare, sort and print as strings do."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pyoxigraph

XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
EXAMPLE = "http://example.org/"

# Declared for all Turtle text that the harness parses or commits.
PREFIXES = {"": EXAMPLE, "ex": EXAMPLE, "rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD}
PROLOGUE = "".join(f"PREFIX {name}: <{space}> " for name, space in PREFIXES.items())

_LITERAL = re.compile(r'(".*")(?:@([^"]+)|\^\^<(.*)>)?', re.DOTALL)
_FORMATS = {".owl": "rdf", ".n3": "ttl"}


class Term(str):
    """`<iri>`, `_:label`, `"text"`, `"text"@en` or `"1"^^<datatype>`."""

    __slots__ = ()

    @property
    def is_iri(self) -> bool:
        return self[0] == "<"

    @property
    def is_blank(self) -> bool:
        return self[0] == "_"

    @property
    def is_literal(self) -> bool:
        return self[0] == '"'

    @property
    def value(self) -> str:
        """The IRI, the label or the lexical form."""
        if self.is_literal:
            return str(json.loads(self._literal_part(1)))
        return self[1:-1] if self.is_iri else self[2:]

    @property
    def language(self) -> str:
        return self._literal_part(2)

    @property
    def datatype(self) -> str:
        """Empty for a plain or language-tagged string."""
        return self._literal_part(3)

    def _literal_part(self, group: int) -> str:
        match = _LITERAL.fullmatch(self)
        return (match[group] or "") if match else ""


Triple = tuple[Term, Term, Term]
Row = tuple[Term | None, ...]


def iri(value: str) -> Term:
    return Term(f"<{value}>")


def ex(name: str) -> Term:
    """What `:name` stands for."""
    return iri(EXAMPLE + name)


def blank(label: str) -> Term:
    return Term(f"_:{label}")


def literal(text: str, datatype: str = "", language: str = "") -> Term:
    """As in RDF 1.1, xsd:string is the plain string and a tag's case is no difference."""
    quoted = json.dumps(text, ensure_ascii=False)
    if language:
        return Term(f"{quoted}@{language.lower()}")
    if datatype and datatype != XSD + "string":
        return Term(f"{quoted}^^<{datatype}>")
    return Term(quoted)


def integer(number: int) -> Term:
    return literal(str(number), XSD + "integer")


def term_from_json(binding: Mapping[str, str]) -> Term:
    if binding["type"] == "uri":
        return iri(binding["value"])
    if binding["type"] == "bnode":
        return blank(binding["value"])
    return literal(binding["value"], binding.get("datatype", ""), binding.get("xml:lang", ""))


def term_from_oxigraph(node: Any) -> Term:
    if isinstance(node, pyoxigraph.NamedNode):
        return iri(node.value)
    if isinstance(node, pyoxigraph.BlankNode):
        return blank(node.value)
    return literal(node.value, node.datatype.value, node.language or "")


def rows_from_json(results: Mapping[str, Any], variables: Sequence[str] = ()) -> list[Row]:
    """SPARQL JSON results as tuples in the order of their head, with None for unbound."""
    names = variables or results["head"]["vars"]
    return [
        tuple(term_from_json(solution[name]) if name in solution else None for name in names)
        for solution in results["results"]["bindings"]
    ]


def parse_triples(source: str | bytes | Path, syntax: str = "", base: str = "") -> set[Triple]:
    """Parses text (Turtle unless `syntax` names another extension) or a file, with pyoxigraph.

    Lexical forms stay as written.
    """
    if isinstance(source, Path):
        syntax = syntax or _FORMATS.get(source.suffix, source.suffix[1:])
        base = base or source.resolve().as_uri()
        source = source.read_bytes()
    elif isinstance(source, str) and not syntax:
        source = PROLOGUE + source
    quads = pyoxigraph.parse(
        source,
        pyoxigraph.RdfFormat.from_extension(syntax or "ttl"),
        base_iri=base or None,
        lenient=True,
    )
    term = term_from_oxigraph
    return {(term(quad.subject), term(quad.predicate), term(quad.object)) for quad in quads}


def ntriples(triples: Iterable[Sequence[str]]) -> str:
    return "".join(f"{s} {p} {o} .\n" for s, p, o in sorted(map(tuple, triples)))
