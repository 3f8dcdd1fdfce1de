"""SPARQL Update as commits."""

import functools
import http.server
import json
import re
import threading

import pytest

from support import w3c
from support.isomorphism import isomorphic
from support.quads import commit_quads, export_quads
from support.terms import PROLOGUE, iri, ntriples, parse_triples

W3C_TESTS = [
    entry
    for entry in w3c.entries("sparql/sparql11/manifest-sparql11-update.ttl")
    if entry.type == "UpdateEvaluationTest"
]
PRODUCTS = [
    "oxigraph",
    *(pytest.param(name, marks=pytest.mark.slow) for name in ("fuseki", "virtuoso")),
]


def names_a_graph(entry):
    text = re.sub(r'<[^>\s]*>|"[^"]*"|#.*', "", entry["action"]["request"].path.read_text())
    return bool(re.search(r"(?i)\b(GRAPH|WITH|USING|ADD|MOVE|COPY)\s", text))


def default_graph(state):
    return parse_triples(state["data"].path) if state.get("data") else set()


def all_graphs(state):
    quads = {(*triple, "") for triple in default_graph(state)}
    for named in state.all("graphData"):
        name = iri(named["label"].value)
        quads |= {(*triple, name) for triple in parse_triples(named["graph"].path)}
    return quads


def count_versions(archive):
    return len(json.loads(archive.run("log", "zoo", "--json").stdout))


def test_the_w3c_updates_are_all_there():
    assert (len(W3C_TESTS), sum(map(names_a_graph, W3C_TESTS))) == (94, 65)


@pytest.mark.parametrize("entry", W3C_TESTS, ids=repr)
@pytest.mark.parametrize("product", PRODUCTS)
def test_w3c_update(make_archive, product, entry):
    archive = make_archive(product)
    commit_quads(archive, "zoo", all_graphs(entry["action"]))
    archive.run("update", "zoo", "-f", entry["action"]["request"].path)
    assert isomorphic(export_quads(archive, "zoo"), all_graphs(entry["result"]))


@pytest.mark.parametrize("entry", [e for e in W3C_TESTS if not names_a_graph(e)], ids=repr)
@pytest.mark.parametrize("product", PRODUCTS)
def test_w3c_update_on_the_default_graph(make_archive, product, entry):
    archive = make_archive(product)
    before = default_graph(entry["action"])
    archive.commit("zoo", ntriples(before), "--allow-empty")
    archive.run("update", "zoo", "-f", entry["action"]["request"].path)
    assert isomorphic(archive.export("zoo"), default_graph(entry["result"]))
    assert isomorphic(archive.export("zoo", "v1"), before)


def test_w3c_updates_that_name_a_graph_are_refused_by_a_dataset_of_one(archive):
    archive.commit("zoo", ":a :p 1 .")
    for entry in filter(names_a_graph, W3C_TESTS):
        message = archive.fails("update", "zoo", "-f", entry["action"]["request"].path)
        assert "cannot name another" in message, entry
    assert count_versions(archive) == 1


def test_later_operations_see_earlier_ones(archive, store):
    archive.commit("zoo", ':a :next :b . :b :next :c . :x :name "x" .')
    archive.run(
        "update",
        "zoo",
        """INSERT DATA { :c :next :d . :a :next :b . :x :has [ :size 1 ] } ;
        DELETE DATA { :x :name "x" } ;
        INSERT { :a :reaches ?end } WHERE { :a :next+ ?end } ;
        INSERT { :x :links ?n } WHERE { SELECT (COUNT(*) AS ?n) { ?s :next ?o } } ;
        INSERT { ?node :colour "red" } WHERE { :x :has ?node FILTER NOT EXISTS { :x :name [] } } ;
        DELETE WHERE { ?s :next ?o }""",
        "--author=Ann",
        "--message=Close",
    )
    expected = ':a :reaches :b, :c, :d . :x :links 3 ; :has [ :size 1 ; :colour "red" ] .'
    assert isomorphic(archive.export("zoo"), parse_triples(expected))
    _, version = json.loads(archive.run("log", "zoo", "--json").stdout)
    assert (version["author"], version["message"]) == ("Ann", "Close")


def test_clearing_is_seen_by_what_follows(archive, layout):
    archive.commit("zoo", ":a :p 1 . :b :p 2 .", layout=layout)
    archive.run(
        "update",
        "zoo",
        """CLEAR DEFAULT ; INSERT DATA { :b :p 2 } ; INSERT { ?s :seen true } WHERE { ?s :p ?o } ;
        INSERT { ?s :was ?o } WHERE { DATASET AT VERSION "v1" { ?s :p ?o } }""",
    )
    assert archive.export("zoo") == parse_triples(":a :was 1 . :b :p 2 ; :seen true ; :was 2 .")


def test_literals_are_deleted_and_copied_as_they_were_committed(archive, store):
    values = """"01"^^xsd:integer, 1, 1.50, 1.23456789012E0, true, "x"@en-GB, "5"^^xsd:int,
        "abc"^^xsd:integer, "2024-01-01T00:00:00.000+00:00"^^xsd:dateTime, "plain", :iri"""
    archive.commit("zoo", f":a :old {values} .")
    archive.run("update", "zoo", "DELETE { ?s :old ?o } INSERT { ?s :new ?o } WHERE { ?s :old ?o }")
    assert archive.export("zoo") == parse_triples(f":a :new {values} .")
    assert "@en-GB" in archive.run("export", "zoo").stdout

    archive.run("update", "zoo", "DELETE DATA { :a :new 1, 1.5 }")
    removed = archive.export("zoo", "v2") - archive.export("zoo")
    assert removed == parse_triples(":a :new 1, 1.50 .")
    archive.run("update", "zoo", "DELETE WHERE { ?s ?p ?o }")
    assert archive.export("zoo") == set()


def test_literals_keep_their_spelling_from_other_versions_and_through_paths(archive, store):
    values = '"01"^^xsd:integer, 1, 1.50, 1.23456789012E0, "5"^^xsd:nonNegativeInteger'
    archive.commit("zoo", f":a :p {values} . :b :to :a .")
    archive.commit("zoo", ":b :to :a .")
    patterns = [
        "?s :p ?n",
        "?s :p ?o BIND (COALESCE(?none, ?o) AS ?n)",
        ":a :q|:p ?n",
        ":b :to/:p ?n",
        ":b :to [ :p ?n ]",
        'DATASET <zoo> AT VERSION "v1" { ?n ^:p :a }',
        "DATASET ?d AT VERSION ?v { :b :to/:p ?o } BIND (?o AS ?n)",
        'REMOVED <zoo> AT VERSION "v2" { ?s ?p ?n }',
        "{ SELECT ?s (?o AS ?n) { ?s :p ?o } }",
    ]
    restore = 'INSERT { ?s ?p ?o } WHERE { DATASET <zoo> AT VERSION "v1" { ?s ?p ?o } }'
    archive.run("update", "zoo", restore)
    assert archive.export("zoo") == archive.export("zoo", "v1")

    copies = (
        f"INSERT {{ :c :copy{i} ?n }} WHERE {{ {where} }}" for i, where in enumerate(patterns)
    )
    archive.run("update", "zoo", ";".join(copies))
    expected = "".join(f":c :copy{i} {values} ." for i in range(len(patterns)))
    assert archive.export("zoo") - archive.export("zoo", "v1") == parse_triples(expected)


def test_a_spelling_that_stays_is_seen_by_later_operations(archive, store):
    archive.commit("zoo", ':a :p 1, "01"^^xsd:integer . :b :p 2, "02"^^xsd:integer .')
    archive.run(
        "update",
        "zoo",
        """DELETE DATA { :a :p "01"^^xsd:integer . :b :p 2, "02"^^xsd:integer } ;
        INSERT DATA { :c :p "03"^^xsd:integer } ;
        DELETE { ?s :p ?o } INSERT { ?s :q ?o } WHERE { ?s :p ?o }""",
    )
    assert archive.export("zoo") == parse_triples(':a :q 1 . :c :q "03"^^xsd:integer .')


def test_an_invalid_iri_can_be_deleted(archive):
    archive.commit("zoo", "<http://example.org/a b> :p 1 . :c :p <http://example.org/d e> .")
    archive.run("update", "zoo", "DELETE WHERE { ?s ?p ?o }")
    assert archive.export("zoo") == set()


def test_blank_nodes_are_fresh_and_named_as_a_file_would_name_them(archive, store):
    archive.commit("zoo", ":a :p [ :q 1 ] . :b :p [ :q 2 ] .")
    archive.run("update", "zoo", "INSERT DATA { :c :p _:x . _:x :q 3 }")
    archive.run(
        "update",
        "zoo",
        """INSERT DATA { :d :p _:x } ;
        INSERT { ?node :r [] } WHERE { ?node :q ?n FILTER (?n < 3) } ;
        INSERT { :e :p ?new } WHERE { BIND (BNODE() AS ?new) } ;
        INSERT { :e :p ?new } WHERE { BIND (BNODE() AS ?new) } ;
        DELETE { ?node :q 1 } WHERE { :a :p ?node }""",
    )
    expected = """:a :p [ :r [] ] . :b :p [ :q 2 ; :r [] ] . :c :p [ :q 3 ] . :d :p [] .
        :e :p [], [] ."""
    assert isomorphic(archive.export("zoo"), parse_triples(expected))
    assert "(+0 -0)" in archive.commit("zoo", expected).stdout


def test_blank_nodes_of_an_adopted_graph_are_edited_only_after_a_commit(archive):
    graph = f"http://example.org/{archive.prefix}"
    archive.store.update(f"{PROLOGUE} INSERT DATA {{ GRAPH <{graph}> {{ :a :p [ :q 1 ] }} }}")
    archive.run("adopt", "zoo", graph)
    update = "DELETE WHERE { ?node :q 1 }"
    assert "commit its export" in archive.fails("update", "zoo", update)

    archive.commit("zoo", archive.run("export", "zoo").stdout)
    archive.run("update", "zoo", update)
    assert isomorphic(archive.export("zoo"), parse_triples(":a :p [] ."))


def test_an_update_is_all_or_nothing(archive):
    archive.commit("zoo", ":a :p 1 .")
    first = "INSERT DATA { :b :p 2 } ;\n"
    for rest, message in [
        ("INSERT DATA { :c :p }", "line 2"),
        ("INSERT DATA { GRAPH :g { :c :p 3 } }", "cannot name another"),
        ('INSERT { ?s :p 3 } WHERE { DATASET AT VERSION "v9" { ?s ?p ?o } }', '"v9"'),
        ("LOAD <http://127.0.0.1:1/data.ttl>", "allowed_loads"),
    ]:
        assert message in archive.fails("update", "zoo", first + rest)
    assert "v1" in archive.fails("update", "zoo", first, "--expect", "v0")
    for idle in ("", "INSERT DATA { :a :p 1 }", first + "DELETE WHERE { :b ?p ?o }"):
        assert archive.run("update", "zoo", idle).stdout == "zoo/v1: nothing to change\n"
    assert count_versions(archive) == 1


def test_load_reads_allowed_documents(archive):
    archive.commit("zoo", ":a :p 1 .")
    archive.write("more.ttl", "<http://example.org/b> <http://example.org/p> [] .")
    archive.write("broken.ttl", "<http://example.org/c> <http://example.org/p> 1 . oops")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=archive.folder)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            url = f"http://127.0.0.1:{server.server_port}/"
            archive.settings["allowed_loads"] = [url]
            archive.run("update", "zoo", f"LOAD <{url}more.ttl> ; LOAD SILENT <{url}broken.ttl>")
            assert "404" in archive.fails("update", "zoo", f"LOAD <{url}absent.ttl>")
        finally:
            server.shutdown()
    assert isomorphic(archive.export("zoo"), parse_triples(":a :p 1 . :b :p [] ."))


def test_each_operation_has_the_base_that_stands_before_it(archive):
    archive.commit("zoo", ":a :p 1 .")
    insert = 'INSERT { ?made :p 2 } WHERE { BIND(IRI("x") AS ?made) }'
    archive.run("update", "zoo", f"BASE <http://one/> {insert} ; BASE <http://two/> {insert}")
    expected = ":a :p 1 . <http://one/x> :p 2 . <http://two/x> :p 2 ."
    assert archive.export("zoo") == parse_triples(expected)
