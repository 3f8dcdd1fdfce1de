"""Differences, changes, blame and timelines of datasets with named graphs."""

import json
import random
from contextlib import closing

import pyoxigraph
import pytest

from support.isomorphism import isomorphic
from support.relay import Relay
from support.terms import EXAMPLE, PROLOGUE

ZOO = [
    """:cat :age 1 .
       :names { :cat rdfs:label "Tom" . :names rdfs:label "Names" }
       :a { :cat :weight 3 ; :owner _:x . :Cat a owl:Class ; rdfs:subClassOf :Pet }
       :b { :cat :colour "grey" . _:x :name "Ann" }""",
    """:cat :age 2 .
       :names { :cat rdfs:label "Tom" . :names rdfs:label "Names" }
       :a { :cat :owner _:x . :Cat a owl:Class ; rdfs:subClassOf :Mammal }
       :b { :cat :colour "grey" ; :weight 4 . _:x :name "Ann" . :Cat a owl:Class }""",
    """:cat :age 2 .
       :names { :cat rdfs:label "Tom" . :names rdfs:label "Names" . :dog rdfs:label "Rex" }
       :a { :cat :owner _:x ; :colour "grey" . :Cat a owl:Class ; rdfs:subClassOf :Mammal }
       :b { :cat :weight 4 . _:x :name "Ann" . :Cat a owl:Class }""",
]


def commit(archive, trig, *flags, name="d"):
    file = archive.write("next.trig", PROLOGUE + trig)
    archive.run("commit", name, file, "--named-graphs", "--allow-empty", *flags)


def ask(archive, *words):
    return json.loads(archive.run(*words, "--json").stdout)


def short(term):
    if term and term["type"] == "bnode":
        return "_"
    return term and term["value"].replace("#", "/").rpartition("/")[2]


def brief(quad):
    return short(quad["predicate"]), short(quad["object"]), short(quad.get("graph"))


def cells(quads):
    return [tuple(map(str, (q.subject, q.predicate, q.object, q.graph_name))) for q in quads]


def parse(text):
    return list(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_QUADS))


@pytest.fixture(scope="module", params=[(), ("--union-default",)], ids=["apart", "union"])
def zoo(request, make_module_archive):
    archive = make_module_archive("oxigraph")
    for number, trig in enumerate(ZOO):
        commit(archive, trig, *(() if number else request.param))
    return archive


def draw(chance):
    nodes = [f"<{EXAMPLE}s{n}>" for n in range(2)] + [f"_:n{n}" for n in range(4)]
    graphs = ["", "", *(f"<{EXAMPLE}g{n}>" for n in (0, 0, 1, 1, 2)), "_:n0"]
    value = chance.choice([*nodes, '"a"', '"é"@fr'])
    predicate = f"<{EXAMPLE}p{chance.randrange(2)}>"
    return f"{chance.choice(nodes)} {predicate} {value} {chance.choice(graphs)} .\n"


def check_random_history(archive, seed):
    chance = random.Random(seed)
    lines = {draw(chance) for _ in range(8)}
    versions = []
    for _ in range(4):
        lines = set(chance.sample(sorted(lines), len(lines) - 2)) | {draw(chance), draw(chance)}
        lines |= {f'<{EXAMPLE}s0> <{EXAMPLE}p0> "stays" <{EXAMPLE}g0> .\n', draw(chance)}
        text = "".join(sorted(lines))
        archive.run("commit", "d", archive.write("v.nq", text), "--named-graphs", "--allow-empty")
        stored = archive.run("export", "d", "--format", "nquads").stdout
        assert isomorphic(cells(parse(stored)), cells(parse(text)))
        versions.append(stored)

    for old, new, graph in [
        (0, 1, ""),
        (3, 1, ""),
        (2, 3, ""),
        (0, 3, EXAMPLE + "g0"),
        (2, 0, "default"),
    ]:
        words = ["diff", "d", f"v{old + 1}", f"v{new + 1}", *(["--graph", graph] if graph else [])]
        name = {"": None, "default": "DEFAULT"}.get(graph, f"<{graph}>")
        before, after = (
            [quad for quad in parse(versions[n]) if name in (None, str(quad.graph_name))]
            for n in (old, new)
        )
        patch = archive.run(*words).stdout.splitlines()
        removed, added = (
            set(parse("\n".join(line[2:] for line in patch if line[0] == sign))) for sign in "DA"
        )
        assert (removed, added) == (set(before) - set(after), set(after) - set(before))

        oracle = pyoxigraph.Store()
        oracle.extend(before)
        oracle.update(archive.run(*words, "--format", "sparql").stdout)
        assert isomorphic(cells(oracle), cells(after))

        entries = ask(archive, *words)["resources"]
        for key, quads in (("removed", removed), ("added", added)):
            assert sum(len(entry[key]) for entry in entries) == len(quads)
            assert all(q.get("graph") == entry["graph"] for entry in entries for q in entry[key])


def test_a_difference_leads_from_one_version_to_the_other(archive, store):
    check_random_history(archive, store.name)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_differences_of_many_random_histories(archive, seed):
    check_random_history(archive, seed)


def test_an_update_spares_a_blank_node_that_another_graph_also_has(archive):
    old = ":a { :s :p _:x, _:y, _:z } :b { _:x :q 1 } _:z { :s :p 1 }"
    new = ":a { :s :p _:x, _:z } :b { _:x :q 1 } _:z { :s :p 1 }"
    commit(archive, old)
    commit(archive, new)
    update = archive.run("diff", "d", "--format", "sparql").stdout
    for _ in range(8):  # Which node a store tries first depends on its random labels.
        before, after = pyoxigraph.Store(), pyoxigraph.Store()
        before.load(PROLOGUE + old, pyoxigraph.RdfFormat.TRIG)
        after.load(PROLOGUE + new, pyoxigraph.RdfFormat.TRIG)
        before.update(update)
        assert isomorphic(cells(before), cells(after))


def test_complex_changes_stay_within_a_graph(archive, store):
    for trig in ZOO[:2]:
        commit(archive, trig)
    changes = ask(archive, "changes", "d")
    assert {(short({"type": "uri", "value": c["type"]}), short(c["graph"])) for c in changes} == {
        ("Change_Value", None),
        ("Move_Class", "a"),
        ("Create_Class", "b"),
    }
    assert len(changes) == 3
    archive.run("changes", "d", "--redetect")
    assert ask(archive, "changes", "d") == changes
    for graph, expected in (("default", None), (EXAMPLE + "a", "a")):
        narrowed = ask(archive, "changes", "d", "--graph", graph)
        assert [short(change["graph"]) for change in narrowed] == [expected]


def test_a_class_that_moves_to_a_new_graph_is_removed_and_created(archive, store):
    commit(archive, ":old { :Cat a owl:Class }")
    commit(archive, ":new { :Cat a owl:Class }")
    changes = ask(archive, "changes", "d")
    assert [(change["type"].rpartition("/")[2], short(change["graph"])) for change in changes] == [
        ("Create_Class", "new"),
        ("Remove_Class", "old"),
    ]


def test_the_same_change_in_two_graphs_is_two_changes(archive):
    commit(archive, ":a { :s :p 1 } :b { :s :p 1 } :c { :s :p 1 }")
    definition = """DEFINE CHANGE :Audited { evo:subject ?s } PRIORITY 99
                    WHERE { CHANGE ?c { evo:subject ?s ; dq:graph :c } }"""
    prefix = "PREFIX dq: <urn:diachron:ns:>\n"
    archive.run("changes", "d", "--define", archive.write("d.dql", PROLOGUE + prefix + definition))
    commit(archive, ":a { :s :p 2 } :b { :s :p 2 } :c { :s :p 2 }")
    changes = ask(archive, "changes", "d")
    assert len({change["iri"] for change in changes}) == 3
    assert {short(c["graph"]): c["type"] == EXAMPLE + "Audited" for c in changes} == {
        "a": False,
        "b": False,
        "c": True,
    }


def test_release_notes_name_graphs_and_take_labels_from_any(zoo):
    text = zoo.run("diff", "d", "v2", "v3", "--format", "summary").stdout
    assert 'Tom (:cat) in graph :a\n    :colour added: "grey"' in text
    assert 'Tom (:cat) in graph :b\n    :colour removed: "grey"' in text
    assert "Rex (:dog) in graph Names (:names)" in text
    text = zoo.run("diff", "d", "v2", "--format", "markdown", "--graph", "default").stdout
    assert "### Tom (:cat) in the default graph\n\n- :age changed from 1 to 2" in text
    assert "weight" not in text


def test_a_graph_that_did_not_change_has_no_difference(zoo):
    assert zoo.run("diff", "d", "v2", "--graph", EXAMPLE + "names", "--exit-code").stdout == ""


@pytest.mark.parametrize("command", ["diff", "changes", "history", "blame"])
def test_an_unknown_graph_is_an_error(zoo, command):
    subject = [EXAMPLE + "cat"] if command in ("history", "blame") else []
    assert "has the graph" in zoo.fails(command, "d", *subject, "--graph", EXAMPLE + "nowhere")


@pytest.mark.parametrize("flags", [(), ("--no-typed-changes",)], ids=["typed", "untyped"])
def test_blame_and_history_follow_quads(archive, store, flags):
    for number, trig in enumerate(ZOO):
        commit(archive, trig, *(() if number else flags))
    assert {brief(o): o["version"] for o in ask(archive, "blame", "d", EXAMPLE + "cat")} == {
        ("age", "2", None): "v2",
        ("label", "Tom", "names"): "v1",
        ("owner", "_", "a"): "v1",
        ("name", "Ann", "b"): "v1",
        ("weight", "4", "b"): "v2",
        ("colour", "grey", "a"): "v3",
    }
    events = ask(archive, "history", "d", EXAMPLE + "cat", "--graph", EXAMPLE + "b")["history"]
    assert [([*map(brief, e["added"])], [*map(brief, e["removed"])]) for e in events] == [
        ([("colour", "grey", "b")], []),
        ([("weight", "4", "b")], []),
        ([], [("colour", "grey", "b")]),
    ]


def test_text_shows_the_graph_of_each_statement(zoo):
    history = zoo.run("history", "d", EXAMPLE + "cat").stdout
    assert '- :colour: "grey"  in graph :b\n' in history
    assert '+ :colour: "grey"  in graph :a\n' in history
    blame = zoo.run("blame", "d", EXAMPLE + "cat").stdout.splitlines()
    assert [" :b " in line for line in blame if "Ann" in line] == [True]
    assert [" default " in line for line in blame if "age" in line] == [True]


def test_history_sends_nothing_for_other_graphs(archive):
    def count_requests(archive, relay, name, graphs, commits):
        others = " ".join(f":g{n} {{ :other :p {n} }}" for n in range(graphs))
        commit(archive, ":a { :s :p 1 } " + others, "--no-typed-changes", name=name)
        for number in range(commits):
            patch = f'A <{EXAMPLE}other> <{EXAMPLE}q> "{number}" <{EXAMPLE}g1> .\n'
            archive.run("commit", name, "--patch", "-", stdin=patch)
        relay.seen.clear()
        assert len(ask(archive, "history", name, EXAMPLE + "s")["history"]) == 1
        return sum(f"<{EXAMPLE}s>" in text for _, text in relay.seen)

    with closing(Relay(archive.store)) as relay:
        archive.settings["backends"][0]["query"] = relay.query_url
        few = count_requests(archive, relay, "few", 2, 1)
        assert 0 < few == count_requests(archive, relay, "many", 60, 4)


def test_the_log_counts_graphs_and_narrows_to_one(zoo):
    assert [version["graphs"] for version in ask(zoo, "log", "d")] == [3, 3, 3]
    assert ask(zoo, "log")[0]["named_graphs"] is True
    versions = ask(zoo, "log", "d", "--in-graph", EXAMPLE + "names")
    assert [(v["label"], v["triples"], v["additions"], v["branches"]) for v in versions] == [
        ("v1", 2, None, []),
        ("v3", 3, 1, ["main"]),
    ]


def test_a_dataset_of_one_graph_gains_no_keys(archive):
    archive.commit("d", ":a :p 1 .")
    archive.commit("d", ":a :p 2 .")
    for words in (["log"], ["log", "d"], ["diff", "d"], ["changes", "d"]):
        output = archive.run(*words, "--json").stdout
        assert not any(key in output for key in ('"graph"', 'graphs"', "union_default"))
    assert archive.run("diff", "d", "--graph", "default").stdout == archive.run("diff", "d").stdout
    assert "without named graphs" in archive.fails("diff", "d", "--graph", EXAMPLE + "a")


def test_a_defined_resource_has_quads(zoo):
    definitions = """DEFINE RESOURCE "cat" IDENTIFIED BY { VALUES ?resource { :cat } }
                     DEFINE RESOURCE "weight" IDENTIFIED BY { ?resource :age [] }
                     DESCRIBED BY { GRAPH ?g { ?resource :weight ?kg } }"""
    zoo.run("resource", "d", "--define", zoo.write("r.dql", PROLOGUE + definitions))

    def states(*words):
        return [{*map(brief, e["state"])} for e in ask(zoo, "resource", "d", *words)["history"]]

    assert states("weight") == [{("weight", "3", "a")}, {("weight", "4", "b")}]
    assert states("cat", "--graph", "default") == [{("age", "1", None)}, {("age", "2", None)}]
    assert states("cat", "--graph", EXAMPLE + "b")[-1] == {("weight", "4", "b")}
    assert len(states("cat")[-1]) == 5


def test_records_and_attributes_of_named_graphs_are_annotated(zoo):
    zoo.run("annotate", "d", "--record", EXAMPLE + "dog", "rdfs:comment", "new")
    zoo.run(
        "annotate", "d", "--attribute", f"<{EXAMPLE}cat> <{EXAMPLE}weight> 3", "rdfs:comment", "old"
    )
    assert {short(one["object"]) for one in ask(zoo, "annotate", "d")} == {"new", "old"}
