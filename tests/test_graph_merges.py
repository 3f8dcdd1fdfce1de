"""`merge` and `revert` in datasets with named graphs."""

import json

import pytest

from support.isomorphism import isomorphic
from support.quads import commit_quads, export_quads, read_quads
from support.terms import ex


def diverge(archive, base, ours, theirs):
    commit_quads(archive, "d", read_quads(base))
    archive.run("branch", "d", "side")
    commit_quads(archive, "d", read_quads(ours))
    commit_quads(archive, "d", read_quads(theirs), "--branch", "side")


def assert_holds(archive, trig):
    found, expected = export_quads(archive, "d"), read_quads(trig)
    assert isomorphic(found, expected), (found - expected, expected - found)


def test_changes_in_different_graphs_do_not_conflict(archive, store):
    diverge(
        archive,
        base=":a :p 1 . :g { :a :p 1 } :h { :a :p 1 } :gone { :a :p 1 }",
        ours=":a :p 02 . :g { :a :p 1 } :h { :a :p 1 ; :q 4 } :gone { :a :p 1 }",
        theirs=":a :p 1 . :g { :a :p 03 } :h { :a :p 1 } :new { :a :p 5 }",
    )
    archive.run("merge", "d", "side")
    assert_holds(archive, ":a :p 02 . :g { :a :p 03 } :h { :a :p 1 ; :q 4 } :new { :a :p 5 }")
    archive.run("revert", "d", "v2")
    assert_holds(archive, ":a :p 1 . :g { :a :p 03 } :h { :a :p 1 } :new { :a :p 5 }")
    archive.run("revert", "d", "v1", "--to")
    assert export_quads(archive, "d") == export_quads(archive, "d", "v1")


def test_a_conflict_names_its_graph(archive):
    diverge(
        archive,
        base=":a :p 1 . :g { :a :p 1 } :h { :a :p 1 }",
        ours=":a :p 2 . :g { :a :p 2 }",
        theirs=":a :p 3 . :g { :a :p 3 } :h { :a :p 1 ; :q 4 }",
    )
    said = archive.run("merge", "d", "side", "--json", status=1).stdout
    found = {c.get("graph", {}).get("value"): c for c in json.loads(said)["conflicts"]}
    kinds = {graph: conflict["kind"] for graph, conflict in found.items()}
    assert kinds == {None: "values", ex("g").value: "values", ex("h").value: "deleted-by-us"}
    (added,) = found[ex("g").value]["theirs"]["added"]
    assert (added["object"]["value"], added["graph"]["value"]) == ("3", ex("g").value)

    lines = archive.run("merge", "d", "side", status=1).stdout.splitlines()
    assert f"conflict: {ex('a')} {ex('p')} in graph {ex('g')}: both sides changed it" in lines
    (line,) = (x for x in lines if x.startswith("  theirs  A") and x.endswith(f"{ex('g')} ."))
    patch = archive.write("both.rdfp", line.removeprefix("  theirs  ") + "\n")
    assert "2 conflicts" in archive.fails("merge", "d", "side", "--patch", patch)
    archive.run("merge", "d", "side", "--patch", patch, "--theirs")
    assert_holds(archive, ":a :p 3 . :g { :a :p 2, 3 } :h { :a :p 1 ; :q 4 }")


@pytest.mark.parametrize(
    "shape", [":g { :a :p _:x } :h { _:x :q %d }", ":a :p _:x . _:x { :b :q %d }"]
)
@pytest.mark.parametrize(("side", "value"), [("--ours", 2), ("--theirs", 3)])
def test_a_blank_node_that_graphs_share_comes_whole_from_one_side(archive, shape, side, value):
    diverge(archive, shape % 1, shape % 2, shape % 3)
    assert "conflict" in archive.fails("merge", "d", "side")
    archive.run("merge", "d", "side", side)
    assert_holds(archive, shape % value)
