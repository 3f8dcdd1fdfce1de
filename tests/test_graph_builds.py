"""Builds whose members have named graphs."""

import json
from contextlib import closing

import pyoxigraph
import pytest

from support.isomorphism import isomorphic
from support.relay import Relay, at_first, disconnect, forward
from support.terms import PROLOGUE

APART = [
    ':s :p "d" . g:a { :s :p "a", [ :q "x" ] } g:b { :s :p "b" } g:c { :s :p "c" }',
    'g:a { :s :p "a", [ :q "y" ] } g:b { :s :p "B" } g:c { :s :p "c" } g:e { :s :p [] }',
]
SHARED = [
    'g:a { :s :p _:x, "a" } g:b { _:x :q "b" } g:c { :s :p [] } g:d { :s :p "d" }',
    'g:a { :s :p _:x, "a" } g:b { _:x :q "b" } g:c { :s :p [] } g:e { _:x :q "e" }',
    'g:a { :s :p _:x, "A" } g:b { _:x :q "b" } g:c { :s :p [], [ :q "c" ] } g:e { _:x :q "e" }',
]


def document(archive, trig):
    return f"{PROLOGUE}PREFIX g: <{archive.prefix}built:>\n{trig}"


def commit(archive, trig, name="zoo"):
    archive.run("commit", name, archive.write("v.trig", document(archive, trig)), "--named-graphs")


def command(archive, datasets, target=None):
    graphs = {name: f"{archive.prefix}built:{name}" for name in datasets}
    file = archive.write("build.json", json.dumps({"datasets": datasets, "graphs": graphs}))
    return "build", file, "--into", (target or archive.store).query_url


def build(archive, datasets, *flags):
    reports = json.loads(archive.run(*command(archive, datasets), "--json", *flags).stdout)
    return {one["graph"].rpartition(":")[2]: one["outcome"] for one in reports["graphs"]}


def built(archive):
    names = " ".join(f"<{archive.prefix}built:{name}>" for name in [*"abcde", "zoo"])
    return archive.store.rows(
        f"SELECT ?s ?p ?o ?g {{ VALUES ?g {{ {names} }} GRAPH ?g {{ ?s ?p ?o }} }}"
    )


def holds(archive, trig):
    default = f"<{archive.prefix}built:zoo>"
    expected = [
        (*map(str, quad.triple), str(quad.graph_name).replace("DEFAULT", default))
        for quad in pyoxigraph.parse(document(archive, trig), pyoxigraph.RdfFormat.TRIG)
    ]
    return isomorphic(built(archive), expected)


def test_each_graph_is_loaded_updated_kept_or_dropped(archive, store):
    for trig in APART:
        commit(archive, trig)
    assert build(archive, {"zoo": "v1"}) == dict.fromkeys(["zoo", *"abc"], "loaded")
    assert holds(archive, APART[0])
    assert build(archive, {"zoo": "v2"}) == {
        "zoo": "dropped",
        "a": "updated",
        "b": "updated",
        "c": "kept",
        "e": "loaded",
    }
    assert holds(archive, APART[1])
    assert set(build(archive, {"zoo": "v2"}).values()) == {"kept"}
    build(archive, {"zoo": "v1"})
    assert holds(archive, APART[0])


def test_a_shared_blank_node_stays_one_or_nothing_is_written(archive, store):
    for trig in SHARED:
        commit(archive, trig)
    if store.name == "virtuoso":
        assert "share the blank node" in archive.fails(*command(archive, {"zoo": "v1"}))
        assert not built(archive)
        return
    for number in (1, 2, 3, 1):
        build(archive, {"zoo": f"v{number}"})
        assert holds(archive, SHARED[number - 1])


@pytest.mark.parametrize(
    ("stride", "next_version"),
    [(5, 1), *(pytest.param(1, number, marks=pytest.mark.slow) for number in (1, 2, 3))],
)
def test_a_build_that_dies_is_resumed(archive, stride, next_version):
    def lose_answer(exchange):
        exchange.fetch()
        target.fault = disconnect
        disconnect(exchange)

    for trig in SHARED:
        commit(archive, trig)
    archive.settings["limits"] = {"retries": 0}
    with closing(Relay(archive.store)) as target:
        for survived in range(0, 60, stride):
            build(archive, {"zoo": "v1"})
            target.fault = at_first(survived, forward, lose_answer)
            done = archive.run(*command(archive, {"zoo": "v3"}, target), status=None)
            build(archive, {"zoo": f"v{next_version}"})
            assert holds(archive, SHARED[next_version - 1])
            if done.returncode == 0:
                break
    assert 10 <= survived < 55


def test_a_graph_passes_from_one_member_to_another(archive):
    commit(archive, 'g:a { :s :p "both", "zoo" } g:b { :s :p "b" }')
    commit(archive, 'g:b { :s :p "b" }')
    commit(archive, 'g:a { :s :p "both" }', "farm")
    build(archive, {"zoo": "v1"})
    refusal = archive.fails(*command(archive, {"zoo": "v1", "farm": "v1"}))
    assert "two datasets would go into" in refusal
    assert build(archive, {"zoo": "v2", "farm": "v1"}) == {"a": "loaded", "b": "kept"}
    assert holds(archive, 'g:a { :s :p "both" } g:b { :s :p "b" }')


def test_a_graph_that_no_build_made_is_refused(archive, store):
    commit(archive, APART[0])
    store.load(f"{archive.prefix}built:c", "<a:a> <a:b> <a:c> .")
    assert "built:c> holds triples" in archive.fails(*command(archive, {"zoo": "v1"}))
    assert len(built(archive)) == 1
    build(archive, {"zoo": "v1"}, "--overwrite")
    assert holds(archive, APART[0])


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("_:g", "named by the blank node"),
        ("g:zoo", "two graphs of"),
        ("<{archive.dictionary}>", "needs for itself"),
        ("<{archive.prefix}ns:build>", "needs for itself"),
    ],
)
def test_a_name_that_cannot_be_used_is_refused(archive, name, reason):
    commit(archive, ":s :p 1 . " + name.format(archive=archive) + " { :s :p 2 }")
    assert reason in archive.fails(*command(archive, {"zoo": "v1"}), "--overwrite")
    assert not built(archive)
