"""The other tests are only as good as the comparisons and stores that they rest on."""

import os
import secrets
import subprocess
import sys

import pytest

from support import w3c
from support.isomorphism import isomorphic
from support.paths import ROOT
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


def test_a_suite_that_has_shrunk_fails(tmp_path, monkeypatch):
    manifest = tmp_path / "rdf/rdf11/rdf-xml/manifest.ttl"
    manifest.parent.mkdir(parents=True)
    manifest.write_text("<urn:suite> <http://example.org/entries> (<urn:one>) .")
    monkeypatch.setattr(w3c, "unpacked", lambda name: tmp_path)
    with pytest.raises(AssertionError, match="has 1 tests, not 166"):
        w3c.entries("rdf/rdf11/rdf-xml/manifest.ttl")


def test_each_slow_test_has_a_slice_in_the_default_run(unsliced_slow_tests):
    """Of those that this run collected. tests/support/slow.py says how to give one."""
    assert unsliced_slow_tests == []


@pytest.mark.parametrize("workers", ["0", "2"])
def test_a_run_ends_with_what_it_skipped(tmp_path, workers):
    files = ["tests/test_w3c_protocol.py", "tests/test_w3c_rdf_syntaxes.py"]
    kept = {k: v for k, v in os.environ.items() if k not in ("CI", "DIACHRON_TEST_STORES")}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "-n", workers, *files],
        env=kept | {"DIACHRON_TEST_DATA": str(tmp_path)},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    title, reason, places, slow = done.stdout.splitlines()[-4:]
    assert (done.returncode, title) == (0, "Not run:")
    assert reason.startswith(f"- {tmp_path}/w3c.tar.xz is absent; make it as docs/testing.md says")
    assert places == "    test_w3c_protocol.py (all), test_w3c_rdf_syntaxes.py (5)"
    assert slow.endswith("run scripts/test -m slow")
