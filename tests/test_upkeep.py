"""verify, convert, materialize, drop and adopt: the maintenance of an archive."""

import json
import time
from pathlib import Path

import pytest

from support.isomorphism import isomorphic
from support.terms import PROLOGUE, ex, ntriples, parse_triples

VERSIONS = [
    ':cat a :Animal ; :legs 4, 5 ; :name "Tom"@en-GB ; :owns [ :colour "red" ] .',
    ':cat a :Pet ; :legs 04, 5 ; :name "Tom"@en-GB ; :owns [ :colour "red" ] .',
    ":cat a :Pet, :Animal ; :legs 5 .",
]
VERSIONS = [f"{turtle} :zoo :is :open ." for turtle in VERSIONS]
TYPES = "SELECT ?v ?type { DATASET <zoo> AT VERSION ?v { :cat a ?type } }"


@pytest.fixture
def zoo(archive):
    archive.settings["grace_time"] = 0
    files = [archive.write(f"v{n}.ttl", PROLOGUE + turtle) for n, turtle in enumerate(VERSIONS, 1)]
    archive.run("import", "zoo", *files)
    return archive


def check_zoo(archive):
    archive.run("verify")
    types = {(v.rpartition("/")[2], t.rpartition("/")[2]) for v, t in archive.values(TYPES)}
    assert types == {("v1", "Animal"), ("v2", "Pet"), ("v3", "Pet"), ("v3", "Animal")}
    assert isomorphic(archive.export("zoo", "v2"), parse_triples(VERSIONS[1]))


def graphs_of(archive, kind):
    return {graph for graph in archive.graphs() if graph.startswith(f"{archive.prefix}zoo/{kind}/")}


def tamper(archive, kind, verb, pattern):
    for graph in graphs_of(archive, kind):
        where = f"GRAPH <{graph}> {{ {pattern} }}" if verb == "DELETE" else ""
        archive.store.update(
            f"{PROLOGUE} {verb} {{ GRAPH <{graph}> {{ {pattern} }} }} WHERE {{ {where} }}"
        )


def test_a_triple_deleted_behind_our_back_is_reported(zoo, store):
    tamper(zoo, "parts", "DELETE", ":cat a :Pet")
    done = zoo.run("verify", "zoo", status=1)
    assert [line.split(":")[0] for line in done.stdout.splitlines()] == ["zoo/v2", "zoo/v3"]
    assert "2 versions are damaged" in done.stderr
    refusal = zoo.run("export", "zoo", "v2", status=1)
    assert (refusal.stdout, "does not match its digest" in refusal.stderr) == ("", True)


@pytest.mark.parametrize(
    ("kind", "verb", "pattern", "fault"),
    [
        ("parts", "DELETE", ":cat :legs 5", "the store lacks"),
        ("parts", "INSERT", ":cat :legs 6", "was not archived"),
        ("parts", "INSERT", ":cat a :Animal", "two of its parts"),
        ("exact/parts", "DELETE", ":cat :name ?o . :cat :legs ?n", "does not match its digest"),
        ("deltas", "DELETE", ":cat a :Pet", "do not match their digests"),
        ("changes", "DELETE", "?c ?p :Pet", "simple changes"),
        ("materialized", "DELETE", ":cat a :Pet", "materialized graph lacks"),
    ],
)
def test_verify_finds_every_kind_of_damage(zoo, kind, verb, pattern, fault):
    zoo.run("materialize", "zoo", "v2")
    tamper(zoo, kind, verb, pattern)
    findings = json.loads(zoo.run("verify", "--json", status=1).stdout)
    assert any(fault in text for version in findings for text in version["faults"])


def test_convert_keeps_every_version(zoo, store):
    packed_size = sum(zoo.graphs().values())
    for layout, kind in [("reified", "records"), ("snapshot", "parts"), ("packed", "parts")]:
        old = graphs_of(zoo, "parts") | graphs_of(zoo, "records")
        zoo.run("convert", "zoo", "--layout", layout)
        check_zoo(zoo)
        assert graphs_of(zoo, kind)
        assert not old & zoo.graphs().keys()
    assert sum(zoo.graphs().values()) == packed_size
    assert zoo.commit("zoo", VERSIONS[0]).stdout == "zoo/v4: 7 triples (+4 -1)\n"
    zoo.run("verify")


@pytest.mark.parametrize(
    "product",
    ["oxigraph", *(pytest.param(name, marks=pytest.mark.slow) for name in ("fuseki", "virtuoso"))],
)
def test_convert_switches_a_long_history_at_once(make_archive, product):
    archive = make_archive(product)
    files = [archive.write(f"{n}.ttl", f"{PROLOGUE} :a :b :c, :n{n} .") for n in range(24)]
    archive.run("import", "zoo", *files, "--no-typed-changes")
    archive.run("convert", "zoo", "--layout", "snapshot", "--now")
    assert len(graphs_of(archive, "parts")) == 24
    assert archive.run("verify").stdout == "zoo: 24 versions intact\n"


def test_old_graphs_outlast_the_queries_that_may_use_them(zoo):
    zoo.settings["grace_time"] = 1.5
    old = graphs_of(zoo, "parts")
    start = time.monotonic()
    zoo.run("convert", "zoo", "--layout", "reified", "--no-wait")
    assert graphs_of(zoo, "parts") == old
    zoo.run("convert", "zoo", "--layout", "reified")
    assert time.monotonic() - start >= 1.5
    assert not graphs_of(zoo, "parts")


def test_materialize_and_undo(zoo, store):
    before = zoo.graphs()
    zoo.run("materialize", "zoo", "v2")
    [graph] = graphs_of(zoo, "materialized")
    assert graph in zoo.run("explain", 'ASK { DATASET <zoo> AT VERSION "v2" { ?s ?p ?o } }').stdout
    check_zoo(zoo)
    zoo.run("materialize", "zoo", "v2", "--undo")
    assert zoo.graphs() == before


def test_drop_removes_only_what_we_wrote_for_it(archive, store):
    archive.settings["grace_time"] = 0
    archive.commit("zoo2", VERSIONS[0])
    archive.store.load(archive.prefix + "zoo/mine", "<urn:a> <urn:b> <urn:c> .")
    before = archive.graphs()
    for turtle in VERSIONS[:2]:
        archive.commit("zoo", turtle)
    archive.run("materialize", "zoo", "v1")
    archive.run("tag", "zoo", "stable")
    assert "--yes" in archive.fails("drop", "zoo", status=2)
    archive.run("drop", "zoo", "--yes")
    assert archive.graphs() == before
    assert '"zoo2"' in archive.fails("drop", "zoo", "--yes")


def test_a_drop_can_be_finished_later_or_overtaken(zoo):
    zoo.settings["grace_time"] = 0.5
    zoo.run("drop", "zoo", "--yes", "--no-wait")
    assert graphs_of(zoo, "changes")
    zoo.commit("zoo", ":a :b :c .")
    zoo.commit("zoo", ":a :b :d .")
    zoo.run("verify")
    zoo.run("drop", "zoo", "--yes", "--no-wait")
    zoo.run("drop", "zoo")
    assert zoo.graphs() == {}


def test_adopted_graphs_are_versions_and_stay_as_they_were(archive, store):
    archive.settings["grace_time"] = 0
    turtles = [
        ':cat a :Animal ; :legs 4 ; :owns [ :colour "red" ] .',
        ':cat a :Pet ; :legs 4 ; :owns [ :colour "red" ] .',
    ]
    graphs = [f"{archive.prefix}mine:{n}" for n in (1, 2)]
    for graph, turtle in zip(graphs, turtles, strict=True):
        store.load(graph, ntriples(parse_triples(turtle)))

    def dump():
        query = "SELECT ?s ?p ?o {{ GRAPH <{}> {{ ?s ?p ?o }} }} ORDER BY ?p ?o"
        accept = "application/sparql-results+json"
        return [store.send(query.format(graph), accept).content for graph in graphs]

    before = dump()
    assert "no graph" in archive.fails("adopt", "zoo", graphs[0], "urn:absent")
    assert "archive's own" in archive.fails("adopt", "zoo", archive.dictionary)
    done = archive.run("adopt", "zoo", *graphs)
    assert done.stdout == "zoo/v1: 4 triples (+4 -0)\nzoo/v2: 4 triples (+1 -1)\n"
    assert not graphs_of(archive, "parts")
    archive.commit("zoo", turtles[0])

    for command in [["verify"], ["convert", "zoo", "--layout", "packed"]]:
        archive.run(*command)
        assert isomorphic(archive.export("zoo", "v1"), parse_triples(turtles[0]))
        assert sorted(row[1] for row in archive.rows(TYPES)) == [ex("Animal")] * 2 + [ex("Pet")]
        added = """SELECT ?o { CHANGES <zoo> BEFORE VERSION "v2" {
            ?c a co:Add_Type_To_Individual ; evo:object ?o } }"""
        assert archive.rows(added) == [(ex("Pet"),)]
        patch = archive.run("diff", "zoo", "v1", "v2", "--format", "patch").stdout
        changes = sorted(
            line.split()[::3] for line in patch.splitlines() if line[:2] in ("A ", "D ")
        )
        assert changes == [["A", ex("Pet")], ["D", ex("Animal")]]
    archive.run("verify")
    archive.run("drop", "zoo", "--yes")
    assert archive.graphs().keys() == set(graphs)
    assert dump() == before


def test_an_adopted_graph_that_changes_is_reported(archive):
    graph = archive.prefix + "mine"
    archive.store.load(graph, "<urn:a> <urn:b> <urn:c> .")
    archive.run("adopt", "zoo", graph, "--label", "2023", "--date", "2023-12-31")
    archive.store.load(graph, "<urn:a> <urn:b> <urn:d> .")
    assert "zoo/2023" in archive.run("verify", status=1).stdout
    archive.run("drop", "zoo", "--yes", "--now")
    assert archive.graphs() == {graph: 2}


def test_an_archive_of_the_original_is_read_but_not_written(archive):
    trig = (Path(__file__).parent / "archives/original-archive.trig").read_text()
    trig = trig.replace("http://www.diachron-fp7.eu/archive/dictionary", archive.dictionary)
    archive.store.session.post(
        archive.store.graph_store_url,
        data=trig.encode(),
        headers={"Content-Type": "application/trig"},
    ).raise_for_status()
    assert archive.export("zoo", "1.0") == parse_triples(':Cat a owl:Class ; rdfs:label "cat" .')
    patch = archive.run("diff", "zoo", "1.0", "2.0", "--format", "patch").stdout
    assert sorted(line[0] for line in patch.splitlines() if line[:2] in ("A ", "D ")) == list("AAD")
    assert "no digests" in archive.run("verify", "zoo").stdout
    assert "read-only" in archive.fails("drop", "zoo", "--yes")
