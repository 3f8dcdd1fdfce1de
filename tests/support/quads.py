"""RDF datasets as sets of quads, read by an independent parser."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pyoxigraph

from support.archive import Archive
from support.terms import PROLOGUE, term_from_oxigraph

Quad = tuple[str, str, str, str]  # The default graph is "".


def quads_from_oxigraph(quads: Iterable[pyoxigraph.Quad]) -> set[Quad]:
    term = term_from_oxigraph
    return {
        (term(s), term(p), term(o), "" if isinstance(g, pyoxigraph.DefaultGraph) else term(g))
        for s, p, o, g in quads
    }


def read_quads(source: str | Path, syntax: str = "", base: str = "") -> set[Quad]:
    """Parses a file, or text: TriG with the usual prefixes, unless `syntax` is an extension."""
    if isinstance(source, Path):
        content, syntax = source.read_bytes(), source.suffix[1:]
    else:
        content = (source if syntax else PROLOGUE + source).encode()
    rdf_format = pyoxigraph.RdfFormat.from_extension(syntax or "trig")
    return quads_from_oxigraph(
        pyoxigraph.parse(content, rdf_format, base_iri=base or None, lenient=True)
    )


def nquads(quads: Iterable[Sequence[str]]) -> str:
    return "".join(" ".join(filter(None, quad)) + " .\n" for quad in quads)


def commit_quads(archive: Archive, dataset: str, quads: Iterable[Quad], *flags: str) -> str:
    file = archive.write("quads.nq", nquads(sorted(quads)))
    return archive.run("commit", dataset, file, "--named-graphs", "--allow-empty", *flags).stdout


def export_quads(archive: Archive, dataset: str, *version: str) -> set[Quad]:
    return read_quads(archive.run("export", dataset, *version, "--format", "nquads").stdout, "nq")
