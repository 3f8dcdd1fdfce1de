"""The storage format is a promise: these dumps and vectors must never be made again."""

import hashlib
import re
from pathlib import Path

import pytest

from support.isomorphism import isomorphic
from support.paths import ROOT
from support.terms import ex, parse_triples

DUMPS = Path(__file__).parent / "archives/format-1"
DEFAULTS = {
    "iri_prefix": "urn:diachron:",
    "dictionary": "http://www.diachron-fp7.eu/archive/dictionary",
}


@pytest.fixture
def empty(make_archive, private_stores):
    return make_archive(private_stores["oxigraph"], **DEFAULTS)


def restore(archive, quads):
    headers = {"Content-Type": "application/n-quads"}
    store = archive.store
    store.session.post(
        store.graph_store_url, data=quads.encode(), headers=headers
    ).raise_for_status()


def test_a_format_1_archive_opens(empty, layout):
    restore(empty, (DUMPS / f"{layout}.nq").read_text())
    assert empty.run("verify").stdout == "zoo: 3 versions intact\n"
    for name, file in [("v1", "v1"), ("stable", "v2"), ("main", "v3")]:
        assert isomorphic(empty.export("zoo", name), parse_triples(DUMPS / f"{file}.ttl"))
    pets = empty.values("SELECT ?v { DATASET <zoo> AT VERSION ?v { :cat a :Pet } } ORDER BY ?v")
    assert pets == [("urn:diachron:zoo/v2",), ("urn:diachron:zoo/v3",)]
    added = "SELECT ?o { CHANGES <zoo> { ?c a co:Add_Type_To_Individual ; evo:object ?o } }"
    assert sorted(empty.rows(added)) == [(ex("Animal"),), (ex("Pet"),)]

    # It takes new versions, whose blank nodes get the names that they had then.
    empty.run("commit", "zoo", DUMPS / "v2.ttl")
    assert empty.export("zoo", "v4") == empty.export("zoo", "v2")
    empty.run("verify")


def test_a_newer_format_is_refused_by_name(empty):
    dump = (DUMPS / "packed.nq").read_text()
    restore(empty, dump.replace('<urn:diachron:ns:format> "1"', '<urn:diachron:ns:format> "2"'))
    for arguments in (["export", "zoo"], ["commit", "zoo", DUMPS / "v1.ttl"]):
        assert "format 2" in empty.fails(*arguments)


def test_the_documented_vectors(empty):
    section = (ROOT / "docs/format.md").read_text().split("## Test vectors")[1].split("\n## ")[0]
    triples = re.search(r"```text\n(.*?)```", section, re.DOTALL)[1]
    vectors = dict(re.findall(r"^\| (.+?) \| `(.+)` \|$", section, re.MULTILINE))
    assert len(vectors) == 9

    lines = triples.replace("@en-GB", "@en-gb").splitlines(True)
    total = sum(int.from_bytes(hashlib.sha256(line.encode()).digest(), "big") for line in lines)
    assert vectors["Digest of `v2`"] == f"{total % 2**256:064x}"

    empty.commit("zoo", "", "--allow-empty", layout="reified")
    empty.commit("zoo", triples)
    stored = {
        term for row in empty.store.values("SELECT ?s ?o { GRAPH ?g { ?s ?p ?o } }") for term in row
    }
    assert set(vectors.values()) <= stored
