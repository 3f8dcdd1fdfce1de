"""The storage format is a promise: these dumps and vectors must never be made again."""

import hashlib
import re
from pathlib import Path

import pytest

from support import dumps
from support.isomorphism import isomorphic
from support.paths import ROOT
from support.quads import export_quads, read_quads
from support.terms import ex, parse_triples

DUMPS = Path(__file__).parent / "archives/format-1"
WITH_GRAPHS = Path(__file__).parent / "archives/format-2"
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


@pytest.fixture
def released(make_archive, store):
    """What release 61d3b3b wrote into this product, back in it."""
    prefix = f"urn:released:{store.name}:"
    archive = make_archive(store, iri_prefix=prefix, dictionary=f"{prefix}dictionary")
    dumps.clear(archive)
    dumps.restore(store, dumps.parse_quads((DUMPS / f"{store.name}.nq").read_text()))
    yield archive
    dumps.clear(archive)


def test_a_released_archive_opens_on_its_own_product(released):
    zoo = ROOT / "examples/zoo"
    v1, v2, v3 = (parse_triples(zoo / f"v{n}.ttl") for n in (1, 2, 3))
    additions = parse_triples(DUMPS / "additions.ttl")
    assert released.run("verify").stdout == "zoo: 3 versions intact\n"
    for name, triples in [("v1", v1), ("stable", v2), ("main", v2 | additions)]:
        assert isomorphic(released.export("zoo", name), triples)

    def versions_with(pattern):
        rows = released.values(f"SELECT ?v {{ DATASET <zoo> AT VERSION ?v {{ {pattern} }} }}")
        return [version.rpartition("/")[2] for (version,) in rows]

    patterns = [" ".join(triple) for triple in additions]
    assert [versions_with(pattern) for pattern in patterns] == [["v3"]] * len(patterns)
    added = "SELECT (COUNT(*) AS ?n) { DATASET <zoo> AT VERSION 'v3' { ?s ?p ?o } }"
    assert released.count(added) == len(v2 | additions)

    released.run("commit", "zoo", zoo / "v3.ttl")
    assert isomorphic(released.export("zoo", "v4"), v3)
    assert [versions_with(pattern) for pattern in patterns] == [["v3"]] * len(patterns)
    assert released.run("verify").stdout == "zoo: 4 versions intact\n"


def test_a_format_2_archive_opens(make_archive):
    """v1 is from before the conversion, v4 removes :shop, and :visits is packed from v6 on."""
    prefix = "urn:released:graphs:"
    archive = make_archive("oxigraph", iri_prefix=prefix, dictionary=f"{prefix}dictionary")
    dumps.clear(archive)
    dumps.restore(archive.store, dumps.parse_quads((WITH_GRAPHS / "oxigraph.nq").read_text()))

    def versions_with(pattern):
        rows = archive.values(f"SELECT ?v {{ DATASET <zoo> AT VERSION ?v {{ {pattern} }} }}")
        return sorted(int(version.rpartition("/v")[2]) for (version,) in rows)

    assert archive.run("verify").stdout == "zoo: 7 versions intact\n"
    for n in range(1, 8):
        assert isomorphic(
            export_quads(archive, "zoo", f"v{n}"), read_quads(WITH_GRAPHS / f"v{n}.trig")
        )
    assert versions_with(":zoo :area 1.50") == [1, 2, 3, 4, 5, 6, 7]
    assert versions_with("GRAPH :shop { ?s ?p ?o }") == [2, 3]
    assert versions_with(":zoo :keeper ?k GRAPH ?g { ?k :name 'Ann' }") == [2, 3, 4, 5, 6, 7]

    archive.run("commit", "zoo", WITH_GRAPHS / "v2.trig")
    assert export_quads(archive, "zoo", "v8") == export_quads(archive, "zoo", "v2")
    assert versions_with("GRAPH :visits { :zoo :opened :day12 }") == [6, 7]
    assert archive.run("verify").stdout == "zoo: 8 versions intact\n"
    dumps.clear(archive)


def test_a_newer_format_is_refused_by_name(empty):
    dump = (DUMPS / "packed.nq").read_text()
    restore(empty, dump.replace('<urn:diachron:ns:format> "1"', '<urn:diachron:ns:format> "3"'))
    for arguments in (["export", "zoo"], ["commit", "zoo", DUMPS / "v1.ttl"]):
        assert "format 3" in empty.fails(*arguments)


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
