"""SPARQL Update on datasets with named graphs. The W3C tests are in test_updates.py."""

import functools
import http.server
import random
import threading

import pyoxigraph
import pytest

from support.isomorphism import isomorphic
from support.quads import commit_quads, export_quads, quads_from_oxigraph, read_quads
from support.relay import Relay
from support.terms import PROLOGUE, ex

SPELLINGS = '"01"^^xsd:integer, 1, 1.50, 1.23456789012E0, "5"^^xsd:int'


def commit(archive, trig, *flags):
    commit_quads(archive, "d", read_quads(trig), *flags)


def assert_holds(archive, trig):
    found, expected = export_quads(archive, "d"), read_quads(trig)
    assert isomorphic(found, expected), (found - expected, expected - found)


class RandomUpdates:
    """Few terms, so that operations meet what earlier ones did."""

    GRAPHS = (":g1", ":g2", ":g3")
    OWN_GRAPHS = "# with the dataset's own graphs\n"

    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *choices):
        return self.random.choice(choices)

    def graph(self):
        return self.pick(*self.GRAPHS)

    def within(self, text, *names):
        name = self.pick("", "", *self.GRAPHS, *names)
        return f"GRAPH {name} {{ {text} }}" if name else text + " ."

    def data(self, count, *blank):
        def triple():
            subject, predicate = self.pick(":a", ":b", *blank), self.pick(":p", ":q")
            return f"{subject} {predicate} {self.pick(':a', ':b', '1', '2.5', *blank)}"

        return " ".join(self.within(triple()) for _ in range(count))

    def where(self):
        first = self.within(f"?s {self.pick(':p', ':q', '?p')} ?o", "?g", "?g")
        other = self.within(self.pick("?s :p ?x", "?o :q ?x", "?s ?p ?o"), "?g")
        rest = self.pick(
            "", "", other, f"OPTIONAL {{ {other} }}", f"FILTER NOT EXISTS {{ {other} }}"
        )
        return f"{first} {rest}"

    def modify(self):
        deleted = self.within(self.pick("?s ?p ?o", "?s :p ?o", "?s :q ?o"), "?g", "?g")
        inserted = self.within(self.pick("?s :p ?o", "?o :q ?s", "?s :q ?x", ":a :p 1"), "?g")
        templates = self.pick(
            f"DELETE {{ {deleted} }}",
            f"INSERT {{ {inserted} }}",
            f"DELETE {{ {deleted} }} INSERT {{ {inserted} }}",
        )
        using = [
            f"USING {self.pick('', 'NAMED')} {graph}"
            for graph in self.random.sample(self.GRAPHS, self.pick(0, 0, 0, 1, 2, 3))
        ]
        start = self.pick("", "", f"WITH {self.graph()}")
        mark = "" if start or using else self.OWN_GRAPHS
        return f"{start} {templates} {' '.join(using)} {mark} WHERE {{ {self.where()} }}"

    def operation(self, number):
        kind = self.random.randrange(12)
        if kind < 2:
            return f"INSERT DATA {{ {self.data(8, *self.pick((), (), (f'_:b{number}',)))} }}"
        if kind < 3:
            return f"DELETE DATA {{ {self.data(8)} }}"
        if kind < 4:
            return f"DELETE WHERE {{ {self.within('?s :p ?o', '?g')} }}"
        if kind < 5:
            target = self.pick(*(f"GRAPH {g}" for g in self.GRAPHS * 2), "DEFAULT", "NAMED", "ALL")
            return f"{self.pick('CLEAR', 'DROP')} SILENT {target}"
        if kind < 7:
            # A source that has a triple, since stores may differ on one that has none.
            source, target = self.pick("DEFAULT", *self.GRAPHS), self.pick("DEFAULT", *self.GRAPHS)
            fill = f"INSERT DATA {{ GRAPH {source} {{ :b :q :b }} }} ;" * (source != "DEFAULT")
            return f"{fill} {self.pick('ADD', 'COPY', 'MOVE')} {source} TO {target}"
        return self.modify()

    def request(self):
        return [self.operation(number) for number in range(self.random.randint(1, 5))]

    def on_union(self, operation):
        """The same for a store without a union default graph."""
        using = "USING :copy " + "".join(f"USING {g} USING NAMED {g} " for g in self.GRAPHS)
        operation = operation.replace(self.OWN_GRAPHS, using)
        if ":copy" in operation:
            return f"ADD DEFAULT TO :copy ; {operation} ; DROP SILENT GRAPH :copy"
        return operation


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("product", "seed"),
    [
        *(("oxigraph", seed) for seed in range(2)),
        *(slow("oxigraph", seed) for seed in range(2, 40)),
        *(slow(name, seed) for name in ("fuseki", "virtuoso") for seed in range(4)),
    ],
)
def test_random_updates_equal_the_oracle(make_archive, product, seed):
    archive = make_archive(product)
    updates = RandomUpdates(seed)
    oracle = pyoxigraph.Store()
    oracle.update(f"{PROLOGUE} INSERT DATA {{ {updates.data(30)} }}")
    is_union = seed % 2
    commit_quads(archive, "d", quads_from_oxigraph(oracle), *["--union-default"] * is_union)
    for _ in range(10):
        operations = updates.request()
        for operation in operations:
            oracle.update(PROLOGUE + (updates.on_union(operation) if is_union else operation))
        request = " ;\n".join(operations)
        archive.run("update", "d", request)
        found, expected = export_quads(archive, "d"), quads_from_oxigraph(oracle)
        assert isomorphic(found, expected), (request, found - expected, expected - found)
    archive.run("verify", "d")


def test_literals_keep_their_spelling_between_graphs(archive, store):
    other = '"001"^^xsd:integer'
    commit(archive, f":g {{ :a :p {SPELLINGS} }} :other {{ :a :p {other} }} :a :p +1 .")
    operations = [
        "INSERT { GRAPH :h { :a :constant ?o } } WHERE { GRAPH :g { :a :p ?o } }",
        "INSERT { GRAPH :h { ?g :variable ?o } } WHERE { GRAPH ?g { :a :p ?o } }",
        "INSERT { GRAPH :h { :a :using ?o } } USING :g USING :other WHERE { :a :p ?o }",
        "WITH :g DELETE { ?s :p ?o } INSERT { ?s :q ?o } WHERE { ?s :p ?o }",
        "MOVE :other TO :moved",
        "DELETE DATA { GRAPH :g { :a :q 1 } }",
        "INSERT { :a :moved ?o } WHERE { GRAPH :moved { :a :p ?o } }",
        'INSERT { :a :old ?o } WHERE { DATASET <d> AT VERSION "v1" { GRAPH :other { :a :p ?o } } }',
    ]
    archive.run("update", "d", ";".join(operations))
    assert_holds(
        archive,
        f""":g {{ :a :q {SPELLINGS.replace(" 1,", "")} }} :moved {{ :a :p {other} }}
        :h {{ :a :constant {SPELLINGS} ; :using {SPELLINGS}, {other} .
             :g :variable {SPELLINGS} . :other :variable {other} }}
        :a :p +1 ; :moved {other} ; :old {other} .""",
    )


def test_normalised_literals_are_deleted_from_many_graphs(archive, store):
    commit(archive, " ".join(f":g{n} {{ :a :p 0{n}, 1.50 }}" for n in range(12)) + ":a :p 01 .")
    archive.run("update", "d", "DELETE WHERE { GRAPH ?g { ?s ?p ?o } }")
    assert_holds(archive, ":a :p 01 .")


def test_blank_nodes_keep_their_identity_across_graphs(archive, store):
    commit(archive, ":g { :a :p _:x . _:x :q 1 } _:name { :a :p 2 }")
    archive.run("update", "d", "COPY :g TO :h ; INSERT DATA { :b :p _:y GRAPH :h { _:y :q 3 } }")
    archive.run("update", "d", "INSERT { ?node :in ?g } WHERE { GRAPH ?g { ?node :q 1 } }")
    archive.run("update", "d", "INSERT { GRAPH ?g { :a :q 4 } } WHERE { GRAPH ?g { :a :p 2 } }")
    expected = """:g { :a :p _:x . _:x :q 1 } :h { :a :p _:x . _:x :q 1 . _:y :q 3 }
        _:name { :a :p 2 ; :q 4 } :b :p _:y . _:x :in :g, :h ."""
    assert_holds(archive, expected)
    assert "(+0 -0)" in commit_quads(archive, "d", read_quads(expected))


def test_with_replaces_only_the_default_graph(archive):
    commit(archive, ":a :p 0 . :g { :a :p 1 } :h { :a :p 2 }")
    archive.run(
        "update",
        "d",
        """WITH :g INSERT { ?o :in ?g . :a :sum ?sum }
            WHERE { :a :p ?m GRAPH ?g { ?o :p ?n } BIND (?m + ?n AS ?sum) } ;
        WITH :new INSERT { :a :saw ?g }
            WHERE { GRAPH ?g { :a :p 2 } FILTER NOT EXISTS { :a :p [] } } ;
        WITH :newer INSERT { :a :saw ?n } WHERE { GRAPH :h { :a :p ?n } OPTIONAL { :a :p ?n } }""",
    )
    assert_holds(
        archive,
        """:a :p 0 . :g { :a :p 1 ; :in :g, :h ; :sum 2, 3 } :h { :a :p 2 }
        :new { :a :saw :h } :newer { :a :saw 2 }""",
    )


def test_a_graph_exists_while_it_has_a_triple(archive):
    commit(archive, ":g { :a :p 1 } :h { :a :p 2 }")
    emptied = "DELETE DATA { GRAPH :g { :a :p 1 } } ;"
    for update, message in [
        ("CREATE GRAPH :g", "exists already"),
        ("DELETE DATA { GRAPH :g { :a :p 9 } } ; CREATE GRAPH :g", "exists already"),
        ("COPY :g TO :new ; CREATE GRAPH :new", "exists already"),
        ("COPY :typo TO :h", f"no graph {ex('typo')}"),
        (emptied + "MOVE :g TO :h", f"no graph {ex('g')}"),
        ("INSERT { :a :p 3 } USING DATASET <d> WHERE {}", "use a DATASET"),
    ]:
        assert message in archive.fails("update", "d", update)
    idle = """CREATE GRAPH :new ; DROP GRAPH :new ; CLEAR GRAPH :typo ; CREATE SILENT GRAPH :g ;
        MOVE SILENT :typo TO :h ; MOVE :g TO :g ; MOVE :g TO :new ; MOVE :new TO :g"""
    assert archive.run("update", "d", idle).stdout == "d/v1: nothing to change\n"
    listing = "CREATE GRAPH :g ; INSERT { ?g a :Graph } WHERE { GRAPH ?g {} }"
    archive.run("update", "d", emptied + listing)
    assert_holds(archive, ":h { :a :p 2 } :h a :Graph .")


def test_a_union_default_graph_is_read_but_not_written(archive, store):
    commit(archive, ":a :p 01 . :g { :a :p 01, 2.50 } :h { :b :p 03 }", "--union-default")
    archive.run("update", "d", "DELETE { ?s :p ?o } INSERT { ?s :q ?o } WHERE { ?s :p ?o }")
    named = ":g { :a :p 01, 2.50 } :h { :b :p 03 }"
    assert_holds(archive, named + ":a :q 01, 2.50 . :b :q 03 .")
    assert "GRAPH or WITH" in archive.run("update", "d", "DELETE WHERE { ?s :p ?o }").stderr
    archive.run(
        "update",
        "d",
        """CLEAR DEFAULT ; DROP GRAPH :g ; INSERT DATA { GRAPH :i { :b :p 03 . :c :p :d } } ;
        INSERT { :all :count ?n } WHERE { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } ;
        WITH :h INSERT { :h :count ?n } WHERE { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } }""",
    )
    assert_holds(
        archive, ":h { :b :p 03 . :h :count 1 } :i { :b :p 03 . :c :p :d } :all :count 2 ."
    )


def test_load_takes_quads_and_a_target(archive):
    commit(archive, ":a :p 1 .")
    archive.write("triples.ttl", PROLOGUE + ":b :p [] .")
    archive.write("quads.trig", PROLOGUE + ":c :p _:x . :h { _:x :p 2 } _:x { :d :p 3 }")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=archive.folder)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            url = f"http://127.0.0.1:{server.server_port}/"
            loads = f"LOAD <{url}triples.ttl> INTO GRAPH :g ; LOAD <{url}quads.trig>"
            assert "allowed_loads" in archive.fails("update", "d", loads)
            archive.settings["allowed_loads"] = [url]
            misfit = f"<{url}quads.trig> INTO GRAPH :g"
            assert "leave out INTO GRAPH" in archive.fails("update", "d", f"LOAD {misfit}")
            archive.run("update", "d", f"{loads} ; LOAD SILENT {misfit}")
        finally:
            server.shutdown()
    assert_holds(archive, ":a :p 1 . :g { :b :p [] } :c :p _:x . :h { _:x :p 2 } _:x { :d :p 3 }")


def test_an_update_reads_only_the_graphs_that_it_touches(archive):
    # Large enough that reading it all is not the cheaper way to look up a few triples.
    rest = f":far {{ :a :p 3 ; :q {', '.join(f':o{n}' for n in range(700))} }} :b :p 4 ."
    commit(archive, ":g { :a :p 01 } :h { :a :p 2 }" + rest, "--union-default")
    parts = archive.store.values(
        f"""SELECT ?part {{ GRAPH ?part {{ ?s ?p ?o }} VALUES ?o {{ 3 4 }}
            VALUES ?p {{ {ex("p")} }} FILTER STRSTARTS(STR(?part), "{archive.prefix}") }}"""
    )
    assert len(parts) == 2
    with Relay(archive.store) as relay:
        archive.settings["backends"][0]["query"] = relay.query_url
        archive.run(
            "update",
            "d",
            """WITH :g DELETE { ?s :p ?o } INSERT { ?s :q ?o } WHERE { ?s :p ?o } ;
            ADD :g TO :h ; DROP GRAPH :g""",
        )
        assert relay.count("/parts/") > 0
        assert [text for _, text in relay.seen for (part,) in parts if f"<{part}>" in text] == []
        assert_holds(archive, ":h { :a :p 2 ; :q 01 }" + rest)


def test_whole_graphs_are_moved_and_dropped_without_being_in_memory(make_archive):
    archive = make_archive(limits={"merge_memory": "1 MiB"})
    triples = " ".join(f":s{n} :p :o ." for n in range(3000))
    commit(archive, f":g {{ {triples} }} :small {{ :a :p 1 }}", "--no-typed-changes")
    assert "merge_memory" in archive.fails("update", "d", "DELETE WHERE { GRAPH :g { ?s ?p ?o } }")
    count = "INSERT { :all :count ?n } WHERE { SELECT (COUNT(*) AS ?n) { GRAPH %s { ?s ?p ?o } } }"
    archive.run("update", "d", "MOVE :g TO :h ; MOVE :h TO :i ;" + count % ":small")
    assert_holds(archive, f":i {{ {triples} }} :small {{ :a :p 1 }} :all :count 1 .")
    assert "(+1 -3002)" in archive.run("update", "d", "DROP ALL ;" + count % "?g").stdout
    assert_holds(archive, ":all :count 0 .")


def test_the_protocol_chooses_the_graphs_of_where(archive):
    commit(archive, ":a :p 0 . :g { :a :p 1 } :h { :a :p 2 } :i { :a :p 3 }")
    proxy = archive.serve(writable=True)
    graphs = {"using-graph-uri": ex("g").value, "using-named-graph-uri": ex("h").value}

    def post(update):
        form = {"update": PROLOGUE + update, **graphs}
        return proxy.post("/datasets/d/sparql", token=True, data=form)

    update = "INSERT { :a :q ?o } WHERE { { :a :p ?o } UNION { GRAPH ?g { :a :p ?o } } }"
    assert post("WITH :g " + update).status_code == 400
    assert post(update).ok
    assert_holds(archive, ":a :p 0 ; :q 1, 2 . :g { :a :p 1 } :h { :a :p 2 } :i { :a :p 3 }")
