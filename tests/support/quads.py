"""RDF datasets as sets of quads, whose last term is None for the default graph."""

from collections.abc import Iterable

import pyoxigraph

from support.archive import Archive
from support.terms import PROLOGUE, Term, term_from_oxigraph

Quad = tuple[Term, Term, Term, Term | None]


def quads_from_oxigraph(quads: Iterable[pyoxigraph.Quad]) -> set[Quad]:
    term = term_from_oxigraph
    return {
        (term(s), term(p), term(o), None if isinstance(g, pyoxigraph.DefaultGraph) else term(g))
        for s, p, o, g in quads
    }


def parse_quads(trig: str) -> set[Quad]:
    """With PREFIXES declared. Lexical forms stay as written."""
    return quads_from_oxigraph(pyoxigraph.parse(PROLOGUE + trig, pyoxigraph.RdfFormat.TRIG))


def commit_quads(archive: Archive, dataset: str, quads: Iterable[Quad], *flags: str) -> str:
    text = "".join(sorted(" ".join(filter(None, quad)) + " .\n" for quad in quads))
    file = archive.write("quads.nq", text)
    return archive.run("commit", dataset, file, "--named-graphs", "--allow-empty", *flags).stdout


def export_quads(archive: Archive, dataset: str, *version: str) -> set[Quad]:
    text = archive.run("export", dataset, *version, "--format", "nquads").stdout
    return quads_from_oxigraph(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_QUADS, lenient=True))
