"""An archive's graphs as a dump, and a dump put into a store."""

from collections import defaultdict
from collections.abc import Iterable

import pyoxigraph

from support.archive import Archive
from support.endpoint import TIMEOUT, checked
from support.stores import Store
from support.terms import Term, ntriples, term_from_oxigraph

Quad = tuple[Term, Term, Term, Term]


def dump(archive: Archive) -> set[Quad]:
    """As the store shows them, so Virtuoso's doubles have six digits."""
    rows = archive.store.rows(f"""SELECT ?s ?p ?o ?g {{ GRAPH ?g {{ ?s ?p ?o }}
        FILTER(STRSTARTS(STR(?g), "{archive.prefix}")) }}""")
    return {(s, p, o, g) for s, p, o, g in rows if s and p and o and g}


def nquads(quads: Iterable[Quad]) -> str:
    return "".join(f"{s} {p} {o} {g} .\n" for g, s, p, o in sorted((q[3], *q[:3]) for q in quads))


def parse_quads(text: str) -> set[Quad]:
    term = term_from_oxigraph
    return {
        (term(quad.subject), term(quad.predicate), term(quad.object), term(quad.graph_name))
        for quad in pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_QUADS)
    }


def restore(store: Store, quads: Iterable[Quad]) -> None:
    if store.name != "virtuoso":
        headers = {"Content-Type": "application/n-quads"}
        body = nquads(quads).encode()
        checked(store.session.post(store.graph_store_url, body, headers=headers, timeout=TIMEOUT))
        return
    graphs = defaultdict(list)  # Its Graph Store takes one graph at a time.
    for quad in quads:
        graphs[quad[3].value].append(quad[:3])
    for graph, triples in graphs.items():
        store.load(graph, ntriples(triples))


def clear(archive: Archive) -> None:
    """Empties the graphs under the archive's prefix."""
    if graphs := archive.graphs():
        archive.store.update(" ; ".join(f"CLEAR GRAPH <{graph}>" for graph in graphs))
