"""`GRAPH ?g` on a version with hundreds of graphs, which the planner does not list."""

import random
from collections import Counter

import pyoxigraph
import pytest

from support.quads import nquads
from support.terms import PROLOGUE, XSD, ex, integer, literal

GRAPHS = 270
BODIES = [
    "GRAPH ?g { :s7 ?p ?o }",
    "GRAPH ?g { ?s ?p ?o }",
    "GRAPH ?g { ?s :link ?t . ?t :size ?n FILTER(?n > 5) }",
    "GRAPH ?g { ?s :link ?s }",
    "GRAPH ?g { ?s :size ?n FILTER(isBlank(?s)) }",
    "GRAPH ?g { ?s :weight ?n FILTER(?n > 1.25e0) BIND(1 AS ?one) }",
    "?g :about ?topic GRAPH ?g { ?s :size ?n }",
    "?g :about ?topic OPTIONAL { GRAPH ?g { ?s :size 3 } }",
    "?g :about ?topic FILTER NOT EXISTS { GRAPH ?g { ?s :size 3 } }",
    "VALUES ?g { :g1 :g2 :g3 :absent 7 } GRAPH ?g { ?s ?p ?o }",
    "GRAPH ?g { :s1 :size ?n } GRAPH ?h { :s2 :size ?n } FILTER(?g = ?h)",
    "{ SELECT ?n (COUNT(*) AS ?count) { GRAPH ?g { ?s :size ?n } } GROUP BY ?n }",
    "{ SELECT DISTINCT ?g { GRAPH ?g { ?s :link ?o } } }",
    "{ SELECT (COUNT(*) AS ?count) { GRAPH ?g { ?s ?p ?o } } }",
]


def draw_graph(chance, name, size):
    def subject():
        return ex(f"s{chance.randrange(9)}")

    links = {(subject(), ex("link"), subject(), name) for _ in range(size)}
    return links | {
        (subject(), ex("size"), integer(chance.randrange(9)), name) for _ in range(size)
    }


@pytest.fixture(
    scope="module",
    params=[
        "oxigraph",
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("fuseki", "virtuoso")),
    ],
)
def history(make_module_archive, stores, request):
    """g1 changes often enough to be packed, g2 goes away, and g3 is replaced in each version."""
    chance, archive, versions = random.Random(3), make_module_archive(stores[request.param]), []
    fixed = {quad for n in range(4, GRAPHS) for quad in draw_graph(chance, ex(f"g{n}"), 2)}
    fixed |= {(ex(f"g{n}"), ex("about"), literal(f"t{n}"), "") for n in (1, 2, 3, 9, 999)}
    fixed |= {("_:a", ex("size"), integer(3), "_:g"), (ex("s7"), ex("size"), integer(1), "")}
    fixed.add((ex("s1"), ex("weight"), f'"1.5"^^<{XSD}decimal>', ex("g5")))
    for number in range(7):
        sizes = {"g1": 8, "g2": 2 * (number < 3), "g3": 1}
        versions.append(fixed.union(*(draw_graph(chance, ex(g), n) for g, n in sizes.items())))
        archive.run("commit", "d", archive.write("next.nq", nquads(versions[-1])))
    return archive, versions


def anonymous(rows):
    return Counter(
        tuple("_:" if cell and cell.startswith("_:") else cell for cell in row) for row in rows
    )


@pytest.mark.parametrize(("number", "push_down"), [(2, "all"), (6, "all"), (6, "none")])
def test_answers_equal_a_plain_copys(history, number, push_down):
    archive, versions = history
    copy, proxy = pyoxigraph.Store(), archive.serve("--set", f"push_down={push_down}")
    copy.load(nquads(versions[number - 1]), pyoxigraph.RdfFormat.N_QUADS)
    columns = "?g ?h ?s ?p ?o ?t ?n ?topic ?count"
    for body in BODIES:
        solutions = copy.query(f"{PROLOGUE} SELECT {columns} {{ {body} }}")
        expected = [[None if cell is None else str(cell) for cell in row] for row in solutions]
        found = proxy.rows(
            f'SELECT {columns} {{ DATASET <d> AT VERSION "v{number}" {{ {body} }} }}'
        )
        assert expected and anonymous(found) == anonymous(expected), body
