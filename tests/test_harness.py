"""The other tests are only as good as the comparisons and stores that they rest on."""

import secrets

import pytest

from support import w3c
from support.isomorphism import isomorphic
from support.terms import XSD, ex, literal, parse_triples


def test_a_store_answers_from_what_it_was_given(store):
    graph = f"urn:test:{secrets.token_hex(5)}"
    store.load(graph, f'{ex("a")} {ex("p")} "é" .')
    store.update(f"INSERT DATA {{ GRAPH <{graph}> {{ {ex('a')} {ex('p')} {ex('b')} }} }}")
    rows = store.rows(f"SELECT ?o FROM <{graph}> {{ ?s ?p ?o }}")
    assert sorted(rows) == [(literal("é"),), (ex("b"),)]
    assert not store.ask(f"ASK FROM <{graph}> {{ ?s ?p ?s }}")


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("_:a :p _:b . _:b :p _:a .", "_:y :p _:x . _:x :p _:y .", True),
        ("_:a :p _:b . _:b :p _:a .", "_:x :p _:x . _:y :p _:y .", False),
        (":s :p [ :q 1 ], [ :q 1 ] .", ":s :p [ :q 1 ] .", False),
        (":s :p (1 2) .", ":s :p (2 1) .", False),
        (":s :p [ :q 1 ] .", ":s :p [ :q 01 ] .", False),
        (":s :p [ :q 1 ]" + ", [ :q 1 ]" * 40 + " .",) * 2 + (True,),
    ],
)
def test_isomorphism(left, right, same):
    assert isomorphic(parse_triples(left), parse_triples(right)) == same


def test_isomorphism_of_rows_counts_duplicates():
    assert isomorphic([("_:a", None)] * 2, [("_:b", None)] * 2)
    assert not isomorphic([("_:a", None)] * 2, [("_:b", None), ("_:c", None)])


def test_a_literal_gives_back_its_parts():
    term = literal('a"@en\n', XSD + "token")
    assert (term.value, term.language, term.datatype) == ('a"@en\n', "", XSD + "token")


def test_manifests_are_read_with_their_includes():
    found = {entry.id: entry for entry in w3c.entries("sparql/sparql11/manifest-all.ttl")}
    assert found["sparql11/bind/bind01"].type == "QueryEvaluationTest"
    assert found["sparql11/bind/bind01"]["action"]["query"].path.name == "bind01.rq"
