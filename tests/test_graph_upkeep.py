"""convert, materialize and verify on a dataset with named graphs."""

import re

import pytest

from support import dumps
from support.quads import export_quads, nquads
from support.relay import Relay
from support.terms import PROLOGUE, ex, integer, literal, ntriples

DQ = "urn:diachron:ns:"
BUSY, RARE, BRIEF = ex("busy"), ex("rare"), ex("brief")


def graph(name, numbers):
    values = (integer(n) if n % 2 else literal(f"é{n}") for n in numbers)
    return {(ex("s"), ex("p"), value, name) for value in values}


def commit(archive, quads, *flags):
    archive.run("commit", "d", archive.write("next.nq", nquads(quads)), "--allow-empty", *flags)


def check_history(archive, history):
    assert archive.run("verify").stdout == f"d: {len(history)} versions intact\n"
    for number, quads in enumerate(history, 1):
        assert export_quads(archive, "d", f"v{number}") == quads


def make_history(archive, *flags):
    """Three versions of one graph, the second empty. Then BUSY changes often enough to be packed,
    BRIEF goes and comes back, and the last version is on a branch."""
    archive.settings["grace_time"] = 0
    history = [graph("", range(4)), set(), graph("", range(2, 6))]
    for quads in history:
        commit(archive, quads, *flags)
    archive.run("convert", "d", "--named-graphs")
    for n in range(7):
        history.append(
            graph("", range(2, 6) if n < 3 else range(3, 7))
            | graph(BUSY, range(n, n + 9))
            | graph(RARE, range(2))
            | graph(BRIEF, range(3) if n in (0, 2) else [])
        )
        if n == 6:
            archive.run("branch", "d", "side", "v8")
        commit(archive, history[-1], "--branch", "side" if n == 6 else "main")
    return history


def kinds_of_parts(archive):
    """For each graph, whether a state of it has several parts."""
    rows = archive.store.values(f"""SELECT ?name (COUNT(*) AS ?n) {{ GRAPH <{archive.dictionary}> {{
        ?state <{DQ}part> ?part OPTIONAL {{ ?state <{DQ}graphName> ?name }} }} }}
        GROUP BY ?state ?name""")
    return {name or "" for name, count in rows if int(count) > 1}


def unlisted_graphs(archive):
    terms = archive.store.values(f"SELECT ?s ?o {{ GRAPH <{archive.dictionary}> {{ ?s ?p ?o }} }}")
    known = {name for row in terms for name in row} | {archive.dictionary}
    return [name for name in archive.graphs() if name.replace("/exact/", "/") not in known]


def test_named_graphs_are_allowed_without_rewriting_a_triple(archive, store):
    history = [graph("", range(4)), graph("", range(1, 5))]
    for quads in history:
        commit(archive, quads)
    archive.run("materialize", "d", "v1")
    before, changes = dumps.dump(archive), archive.run("diff", "d", "v1", "v2").stdout
    assert "now has named graphs" in archive.run("convert", "d", "--named-graphs").stderr
    changed = {quad[1].value for quad in before ^ dumps.dump(archive)}
    assert changed == {DQ + "format", DQ + "revision", DQ + "epoch"}
    assert "already has" in archive.run("convert", "d", "--named-graphs").stderr
    assert archive.run("diff", "d", "v1", "v2").stdout == changes

    history.append(graph("", range(2, 6)) | graph(RARE, range(3)))
    commit(archive, history[-1])
    check_history(archive, history)
    assert "convert d --union-default" in archive.fails("commit", "d", "next.nq", "--union-default")
    archive.run("convert", "d", "--union-default")
    commit(archive, history[-1], "--union-default")
    archive.run("drop", "d", "--yes", "--now")
    assert archive.graphs() == {}


@pytest.mark.parametrize("layout", ["reified", "snapshot"], ids=["reified", "adopted"])
def test_what_cannot_hold_graphs_is_stored_again_on_request(archive, layout):
    archive.settings["grace_time"] = 0
    history = [graph("", range(4)), graph("", range(1, 5))]
    for number, quads in enumerate(history):
        if layout == "reified":
            commit(archive, quads, "--layout", layout)
        else:
            archive.store.load(f"{archive.prefix}own{number}", ntriples(q[:3] for q in quads))
            archive.run("adopt", "d", f"{archive.prefix}own{number}")
    before = archive.graphs()
    assert "add --layout packed" in archive.fails("convert", "d", "--named-graphs")
    both = ("convert", "d", "--named-graphs", "--layout")
    assert "cannot hold named graphs" in archive.fails(*both, "reified", status=2)
    assert archive.graphs() == before

    archive.run(*both, "snapshot")
    history.append(graph("", range(2, 6)) | graph(RARE, range(3)))
    commit(archive, history[-1])
    check_history(archive, history)
    for flags in ([], ["--rewrite"]):
        assert "reified layout cannot" in archive.fails("convert", "d", "--layout=reified", *flags)


def convert_there_and_back(archive):
    history = make_history(archive)
    assert kinds_of_parts(archive) == {"", BUSY}
    archive.run("convert", "d", "--layout", "snapshot")
    assert kinds_of_parts(archive) == set()
    archive.run("verify")
    archive.run("convert", "d", "--layout", "packed")
    assert kinds_of_parts(archive) == {"", BUSY}
    archive.run("materialize", "d", "v9")
    archive.run("verify")
    old = set(archive.graphs())
    archive.run("convert", "d", "--rewrite")
    assert {name for name in old & set(archive.graphs()) if "/changes/" not in name} == {
        archive.dictionary
    }
    history.append(graph("", range(4, 8)) | graph(BUSY, range(8, 18)) | graph(BRIEF, [1]))
    commit(archive, history[-1])
    check_history(archive, history)
    assert unlisted_graphs(archive) == []


def test_each_state_is_converted(archive):
    convert_there_and_back(archive)


@pytest.mark.slow
def test_each_state_is_converted_on_each_store(archive, store):
    convert_there_and_back(archive)


def test_materialize_copies_the_graphs_that_have_several_parts(archive):
    make_history(archive)

    def copies():
        return sorted(size for name, size in archive.graphs().items() if "/materialized/" in name)

    archive.run("materialize", "d", "v9")
    assert copies() == [4, 9]
    assert "already materialized" in archive.run("materialize", "d", "v9").stderr
    archive.run("materialize", "d", "v8")  # Its default graph is that of v9.
    archive.run("materialize", "d", "v3")
    assert copies() == [4, 4, 9, 9]
    archive.run("verify")
    for version in ("v9", "v8", "v3"):
        archive.run("materialize", "d", version, "--undo")
    assert copies() == []
    archive.run("verify")


def test_verify_reads_an_unchanged_graph_once(archive):
    commit(archive, set().union(*(graph(ex(f"g{n}"), [0]) for n in range(12))), "--named-graphs")
    for n in range(1, 4):
        archive.run("commit", "d", "--patch", "-", stdin="A " + nquads(graph(ex("g0"), [2 * n])))
    (part,) = archive.store.values(f"""SELECT ?part {{ GRAPH <{archive.dictionary}> {{
        ?state <{DQ}graphName> "{ex("g7")}" ; <{DQ}part> ?part }} }}""")[0]
    with Relay(archive.store) as relay:
        direct = archive.settings["backends"]
        archive.settings["backends"] = [{"query": relay.query_url}]
        archive.run("verify")
        assert relay.count(part) == 1
        archive.settings["backends"] = direct

    archive.store.update(f"CLEAR GRAPH <{part}>")
    for arguments, version in [((), "v1"), (("d", "v4"), "v4")]:
        faults = archive.run("verify", *arguments, status=1).stdout.splitlines()
        assert {fault.split(": ")[0] for fault in faults} == {f"d/{version}"}
        assert all(f": graph {ex('g7')}: " in fault for fault in faults)


@pytest.mark.parametrize(
    ("holder", "pattern", "fault"),
    [
        (
            "/changes/",
            f"?s <{DQ}graph> ?o",
            rf"v2: graph {RARE}: its graph of simple changes lacks",
        ),
        (
            "/removed",
            "?s ?p ?o",
            rf"v2: graph {RARE}: the changes from version .v1. to .v2. do not",
        ),
        (
            "dictionary",
            f"?s <{DQ}hasBlankNodes> ?o",
            r"v1: the default graph: the dictionary lacks",
        ),
        ("dictionary", f"?s <{DQ}graphName> ?o", r"v1: version .v1. of .d. does not match its"),
    ],
)
def test_a_fault_names_its_graph(archive, holder, pattern, fault):
    first = archive.write("1.trig", PROLOGUE + ":a :b [] . :rare { :a :b :c }")
    archive.run("commit", "d", first, "--named-graphs")
    archive.run("commit", "d", archive.write("2.trig", PROLOGUE + ":a :b [] ."))
    for name in archive.graphs():
        if holder in name:
            archive.store.update(f"DELETE WHERE {{ GRAPH <{name}> {{ {pattern} }} }}")
    assert re.search(fault, archive.run("verify", status=1).stdout)


def test_a_copy_to_another_product_is_refused_until_it_is_rewritten(make_archive):
    source = make_archive("oxigraph")
    awkward = ':g { :a :every "P1D"^^xsd:duration ; :links <http://e/a/../b> ; :size 2.0 }'
    first = source.write("1.trig", PROLOGUE + awkward + ' :h { :a :n "5"^^xsd:int }')
    second = source.write("2.trig", PROLOGUE + awkward)
    source.run("commit", "d", first, "--named-graphs")
    copy = make_archive(
        "fuseki", iri_prefix=source.prefix, dictionary=source.dictionary, grace_time=0
    )
    dumps.restore(copy.store, dumps.dump(source))
    assert "convert d --rewrite" in copy.fails("commit", "d", second)
    assert "convert d --rewrite" in copy.run("verify", status=1).stdout
    copy.run("convert", "d", "--rewrite")
    for archive in (source, copy):
        archive.run("commit", "d", second)
        archive.run("verify")
    for version in ("v1", "v2"):
        assert export_quads(copy, "d", version) == export_quads(source, "d", version)
