"""Queries on versions with named graphs. Expected rows are written out: a word for each cell."""

import re

import pytest

from support.terms import PROLOGUE, ex, rows_from_json

# :c is changed often enough to be stored in several parts; :b goes away and comes back.
FILLER = " ".join(f":c :filler {n} ." for n in range(8))
BLANK = '_:n { :x :about _:n ; :name "blank" }'
AXIOMS = ":axioms { :p rdfs:subPropertyOf :r . :r a owl:TransitiveProperty }"
HISTORY = [
    f":x :p :y . :a {{ :x :p :y . :y :p :z }} :b {{ :z :p :w . :x :in :b }}"
    f" :c {{ {FILLER} :c :n 1 }}",
    f":x :p :y . :a {{ :x :p :y . :y :p :z }} :c {{ {FILLER} :c :n 2 }}",
    f":a {{ :x :p :y }} :b {{ :y :p :z }} :c {{ {FILLER} :c :n 3 }} {BLANK}",
    *(
        f":x :in :a . :a {{ :x :p :y }} :b {{ :y :p :z }} :c {{ {FILLER} :c :n {n} }} {BLANK}"
        for n in (4, 5, 6)
    ),
]
MANY = 40


def commit(archive, dataset, trig, *flags):
    file = archive.write("next.trig", PROLOGUE + trig)
    archive.run("commit", dataset, file, "--named-graphs", *flags)


@pytest.fixture(scope="module")
def graphs(make_module_archive, store):
    archive = make_module_archive(store)
    for trig in HISTORY:
        commit(archive, "d", trig)
    commit(archive, "u", HISTORY[0], "--union-default")
    commit(archive, "u", HISTORY[2])
    commit(archive, "o", AXIOMS + " :a { :o :p :o }")
    for last in ("old", "new"):
        each = " ".join(f":g{n} {{ :s :p :o ; :next :g{n + 1} }}" for n in range(MANY))
        first = ["--union-default"] * (last == "old")
        commit(archive, "many", f"{each} :last {{ :s :is :{last} }}", *first)
    archive.commit("plain", ":x :p :plain .")
    archive.live = archive.prefix + "live"
    archive.store.load(archive.live, PROLOGUE + ":x :p :live .")
    archive.by_setting = {}
    for setting in ("none", "per-version", "all"):
        archive.settings["push_down"] = setting
        archive.by_setting[setting] = archive.serve()
    return archive


def word(term):
    if not term:
        return "-"
    return "_" if term.is_blank else re.split("[/#:]", term.value)[-1]


def ask(proxy, query, path="/sparql", **parameters):
    reply = proxy.get(
        path,
        params={"query": query, **parameters},
        headers={"Accept": "application/sparql-results+json"},
    )
    assert reply.status_code == 200, reply.text
    return sorted(" ".join(map(word, row)) for row in rows_from_json(reply.json()))


def check(graphs, query, expected, *path, **parameters):
    for setting, proxy in graphs.by_setting.items():
        rows = sorted(filter(None, expected.split(", ")))
        assert ask(proxy, query, *path, **parameters) == rows, setting


AT_ONE_VERSION = [
    ("v1", "?s ?o", "?s :p ?o", "x y"),
    ("v3", "?s ?o", "?s ?p ?o", ""),
    ("v3", "?o", ":x :p* ?o", "x"),
    ("v1", "?s ?o", "GRAPH :a { ?s :p ?o }", "x y, y z"),
    ("v2", "?s", "GRAPH :b { ?s ?p ?o }", ""),
    ("v2", "?n", "GRAPH :b { BIND(1 AS ?n) }", ""),
    ("v1", "?n", "GRAPH :b { BIND(1 AS ?n) }", "1"),
    ("v2", "?o", "GRAPH :b { :x :p* ?o }", ""),
    ("v6", "?n ?f", "GRAPH :c { :c :n ?n ; :filler ?f FILTER(?f > 6) }", "6 7"),
    ("v1", "?g", "GRAPH ?g {}", "a, b, c"),
    ("v6", "?g", "GRAPH ?g {}", "a, b, c, _"),
    ("v1", "?g ?s ?o", "GRAPH ?g { ?s :p ?o }", "a x y, a y z, b z w"),
    ("v1", "?g ?s ?t", "GRAPH ?g { ?s :p ?o . ?o :p ?t }", "a x z"),
    ("v6", "?g ?s ?t", "GRAPH ?g { ?s :p ?o . ?o :p ?t }", ""),
    ("v6", "?g ?n", "GRAPH ?g { ?s :n ?n ; :filler 3 }", "c 6"),
    ("v1", "?g ?o", "GRAPH ?g { :x :p+ ?o }", "a y, a z"),
    ("v1", "?g ?o", "GRAPH ?g { :z :p* ?o }", "a z, b z, b w, c z"),
    ("v1", "?g ?s", "GRAPH ?g { ?s :in ?g }", "b x"),
    ("v3", "?g ?s", "GRAPH ?g { ?s :about ?g } FILTER isBlank(?g)", "_ x"),
    ("v3", "?n", "GRAPH ?h { :x :about ?g } GRAPH ?g { :x :name ?n }", "blank"),
    ("v6", "?g ?o", ":x :in ?g GRAPH ?g { ?s ?p ?o }", "a y"),
    ("v6", "?g ?o", "VALUES ?g { :b :nowhere } GRAPH ?g { ?s ?p ?o }", "b z"),
    ("v6", "?o", "VALUES ?g { :nowhere } GRAPH ?g { ?s ?p ?o }", ""),
    ("v1", "?g ?s ?t", "GRAPH ?g { ?s :p ?o OPTIONAL { ?o :p ?t } }", "a x z, a y -, b z -"),
    ("v1", "?g ?s", "GRAPH ?g { OPTIONAL { ?s :in ?o } }", "a -, b x, c -"),
    ("v1", "?g ?s", "GRAPH ?g { ?s :p ?o MINUS { ?o :p ?t } }", "a y, b z"),
    ("v1", "?g ?s", "GRAPH ?g { ?s :p ?o MINUS { ?a :p ?b } }", "a x, a y, b z"),
    ("v1", "?g", "GRAPH ?g { FILTER NOT EXISTS { ?s :p ?o } }", "c"),
    ("v1", "?g ?s", "GRAPH ?g { ?s :p ?o } FILTER(?g = :b)", "b z"),
    ("v2", "?g", "GRAPH ?g {} FILTER sameTerm(:b, ?g)", ""),
    ("v1", "?g", "GRAPH ?g { ?s ?p ?o } FILTER(?g = <dataset_dictionary>)", ""),
    ("v1", "?s ?t", "?s :p ?o OPTIONAL { GRAPH ?g { ?o :p ?t } FILTER(?g = :b) }", "x -"),
    ("v1", "?g", "GRAPH ?g { FILTER BOUND(?g) }", ""),
    ("v1", "?s", "?s :p ?o FILTER EXISTS { GRAPH ?g { ?o :p ?t } }", "x"),
    ("v1", "?g ?n", "GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :p ?o } }", "a 2, b 1, c 0"),
    ("v1", "?g ?s", "GRAPH ?g { SELECT ?s { ?s :p ?o } ORDER BY DESC(?s) LIMIT 1 }", "a y, b z"),
    ("v1", "?g ?h", "GRAPH ?g { ?s :p ?o GRAPH ?h { ?o :p ?t } }", "a a, a b"),
    ("v1", "?g ?o", "GRAPH ?g { GRAPH :b { :z :p ?o } }", "a w, b w, c w"),
    ("v1", "?g ?s", "GRAPH ?g { RECORD ?r { ?s :p :z } }", "a y"),
]


@pytest.mark.parametrize(("version", "columns", "pattern", "expected"), AT_ONE_VERSION)
def test_a_block_reads_the_graphs_of_its_version(graphs, version, columns, pattern, expected):
    query = f'SELECT {columns} {{ DATASET <d> AT VERSION "{version}" {{ {pattern} }} }}'
    check(graphs, query, expected)


@pytest.mark.parametrize(("version", "columns", "pattern", "expected"), AT_ONE_VERSION)
def test_all_versions_at_once_give_the_same(graphs, version, columns, pattern, expected):
    query = f"SELECT ?v {columns} {{ DATASET <d> AT VERSION ?v {{ {pattern} }} }}"
    rows = [row.split(" ", 1) for row in ask(graphs.by_setting["all"], query)]
    assert [rest for label, rest in rows if label == version] == sorted(
        filter(None, expected.split(", "))
    )


@pytest.mark.parametrize(
    ("columns", "where", "expected"),
    [
        ("?v", 'DATASET <d> AT VERSION ?v BEFORE VERSION "v3" { GRAPH :b {} }', "v1, v3"),
        (
            "?v ?g",
            'DATASET <d> AT VERSION ?v BEFORE VERSION "v3" { GRAPH ?g { :y :p :z } }',
            "v1 a, v2 a, v3 b",
        ),
        ("?n", "DATASET <d> { GRAPH ?g { :c :n ?n } }", "1, 2, 3, 4, 5, 6"),
        ("?v ?s", "ADDED <d> AT VERSION ?v { ?s ?p ?o }", "v4 x"),
        ("?v ?s", "REMOVED <d> AT VERSION ?v { ?s ?p ?o }", "v3 x"),
        ("?v ?g ?s", "ADDED <d> AT VERSION ?v { GRAPH ?g { ?s :p ?o } }", "v3 b y"),
        ("?v ?g ?s", "REMOVED <d> AT VERSION ?v { GRAPH ?g { ?s :p ?o } }", "v2 b z, v3 a y"),
        ("?v ?g", "ADDED <d> AT VERSION ?v { GRAPH ?g {} }", "v3 b, v3 _"),
        ("?v ?g", "REMOVED <d> AT VERSION ?v { GRAPH ?g { ?s :in ?g } }", "v2 b"),
        ("?v ?s", "REMOVED <d> AT VERSION ?v { GRAPH :b { ?s :p ?o } }", "v2 z"),
        ("?g ?n", 'ADDED <d> BETWEEN VERSIONS "v6" "v1" { GRAPH ?g { ?s :n ?n } }', "c 1"),
        (
            "?g ?s",
            'ADDED <d> BETWEEN VERSIONS "v1" "v6" { GRAPH ?g { ?s ?p ?o } FILTER(?g != :c) }',
            "b y, _ x, _ x",
        ),
        (
            "?g ?s",
            'ADDED <d> AT VERSION "v3" { GRAPH ?g { ?s :p ?o FILTER NOT EXISTS { ?o :p ?t } } }',
            "a x, b y",
        ),
        # The union default graph has each triple once, and paths cross its graphs.
        ("?s ?o", 'DATASET <u> AT VERSION "v1" { ?s :p ?o }', "x y, y z, z w"),
        ("?s", 'DATASET <u> AT VERSION "v1" { ?s :p [ :p [ :p :w ] ] }', "x"),
        ("?v ?o", "DATASET <u> AT VERSION ?v { :x :p+ ?o }", "v1 y, v1 z, v1 w, v2 y, v2 z"),
        ("?g", 'DATASET <u> AT VERSION "v1" { GRAPH ?g { :x :p :y } }', "a"),
        ("?s", "ADDED <u> { ?s :p ?o }", ""),
        ("?s", "REMOVED <u> { ?s :p ?o }", "z"),
        ("?o ?i", 'DATASET <many> AT VERSION "v1" { ?s :p ?o ; :is ?i }', "o old"),
        ("?v ?o ?i", "DATASET <many> AT VERSION ?v { ?s :p ?o ; :is ?i }", "v1 o old, v2 o new"),
        # Every graph of the ontology gives axioms, and each graph of the data is closed alone.
        (
            "?g ?o",
            'DATASET <d> AT VERSION "v1" UNDER <o> { GRAPH ?g { :x :r ?o } }',
            "a y, a z",
        ),
        ("?o", 'DATASET <d> AT VERSION "v1" UNDER <o> { :x :r ?o }', "y"),
        ("?o", 'DATASET <u> AT VERSION "v1" UNDER <o> { :x :r ?o }', "y, z, w"),
        (
            "?label",
            """DATASET <d> AT VERSION ?v { :x :p :y
               GRAPH <dataset_dictionary> { ?v dcterms:hasVersion ?label } }""",
            "v1, v2",
        ),
    ],
)
def test_ranges_differences_unions_and_inference(graphs, columns, where, expected):
    check(graphs, f"SELECT {columns} {{ {where} }}", expected)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?g { GRAPH ?g {} }", "a, b, c"),
        ("SELECT ?s FROM :a FROM :b { ?s :p ?o }", "x, y, z"),
        ("SELECT ?o FROM :a FROM :b { :x :p+ ?o }", "y, z, w"),
        ("SELECT ?s FROM :nowhere { ?s ?p ?o }", ""),
        ("SELECT ?g FROM :a { GRAPH ?g {} }", ""),
        ("SELECT ?s FROM NAMED :a { ?s :p ?o }", ""),
        ("SELECT ?g ?s FROM NAMED :b { GRAPH ?g { ?s :p ?o } }", "b z"),
        ("SELECT ?s FROM NAMED :b { GRAPH :a { ?s :p ?o } }", ""),
        ('SELECT ?g FROM NAMED :b { DATASET <d> AT VERSION "v2" { GRAPH ?g {} } }', "a, c"),
    ],
)
def test_from_chooses_among_the_graphs_at_the_endpoint(graphs, query, expected):
    check(graphs, query, expected, "/datasets/d/sparql", version="v1")


def test_so_does_the_protocol(graphs):
    query = "SELECT ?s ?g FROM :c { ?s :p ?o GRAPH ?g { ?o :p ?t } }"
    chosen = {"default-graph-uri": ex("a").value, "named-graph-uri": ex("b").value}
    check(graphs, query, "y b", "/datasets/d/sparql", version="v1", **chosen)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('SELECT ?g FROM DATASET <d> AT VERSION "v2" { GRAPH ?g {} }', "a, c"),
        ('SELECT ?g FROM DATASET <d> BEFORE VERSION "v2" { GRAPH ?g {} }', "a, b, c, a, c"),
        ('SELECT ?g FROM DATASET <d> AT TIME "1900-01-01" { GRAPH ?g { ?s ?p ?o } }', ""),
        (
            """SELECT ?g FROM DATASET <d> BEFORE VERSION "v2" FROM NAMED :b
               { GRAPH ?g { :z ?p ?o } }""",
            "b",
        ),
        (
            """SELECT ?g ?s FROM DATASET <d> AT VERSION "v1" FROM DATASET <o> AT VERSION "v1"
               { GRAPH ?g { ?s :p ?o } }""",
            "a x, a y, a o, b z",
        ),
    ],
)
def test_the_default_scope_has_the_graphs_of_its_versions(graphs, query, expected):
    check(graphs, query, expected)


def test_the_iri_of_a_version_is_its_default_graph(graphs):
    pattern = f"?s {ex('p')} ?o"
    check(graphs, f"SELECT ?s FROM {graphs.iri('d/v1')} {{ {pattern} }}", "x")
    check(graphs, f"SELECT ?s {{ GRAPH {graphs.iri('u/v1')} {{ {pattern} }} }}", "x, y, z")


def test_only_a_dataset_of_one_graph_reaches_the_graphs_of_the_store(graphs):
    part = next(name for name in graphs.graphs() if "d/parts/" in name)
    for name in (graphs.live, graphs.prefix + part.removeprefix(graphs.prefix)):
        pattern = f"GRAPH <{name}> {{ ?s ?p ?o }}"
        check(graphs, f"SELECT ?o {{ DATASET <d> {{ {pattern} }} }}", "")
    inner = f"DATASET <plain> {{ GRAPH <{graphs.live}> {{ ?s ?p ?o }} }}"
    check(graphs, f'SELECT ?o {{ DATASET <d> AT VERSION "v1" {{ {inner} }} }}', "live")


@pytest.mark.parametrize("pattern", ["GRAPH ?g { :s :is ?o }", ":s :is ?o"])
def test_the_cache_tells_versions_with_the_same_graph_names_apart(graphs, pattern):
    for version, expected in (("v1", "old"), ("v2", "new")):
        query = f"SELECT ?o {{ {pattern} }}"
        rows = ask(graphs.by_setting["all"], query, "/datasets/many/sparql", version=version)
        assert rows == [expected]


def test_many_graphs_take_one_request_that_does_not_list_them(graphs):
    query = "SELECT * { DATASET <many> AT VERSION ?v { GRAPH ?g { :s :p ?o ; :next ?next } } }"
    plan = graphs.run("explain", query).stdout
    assert plan.count("SELECT") == 1
    assert plan.count("many/parts/") == 1
    assert len(ask(graphs.by_setting["all"], query)) == 2 * MANY


def test_a_join_across_stores(make_archive):
    archive = make_archive("oxigraph", "oxigraph-2")
    commit(archive, "here", ":a { :x :in :b }")
    commit(archive, "there", ":a { :x :p :y } :b { :x :p :z }", "--on", "oxigraph-2")
    query = """SELECT ?o { DATASET <here> { GRAPH ?h { ?s :in ?g } }
                           DATASET <there> { GRAPH ?g { ?s :p ?o } } }"""
    assert rows_from_json(archive.results(query)) == [(ex("z"),)]


def test_joins_do_not_cross_many_graphs_that_share_parts_between_states(archive):
    for version in range(1, 7):
        trig = (f":g{n} {{ {FILLER} :c :own {n} ; :n {version} }}" for n in range(10))
        commit(archive, "d", " ".join(trig))
    pattern = "GRAPH ?g { ?s :own ?own ; :n ?n ; :filler 3 }"
    proxy = archive.serve()
    assert ask(proxy, f'SELECT ?g ?own ?n {{ DATASET <d> AT VERSION "v6" {{ {pattern} }} }}') == [
        f"g{n} {n} 6" for n in range(10)
    ]
    assert ask(proxy, f"SELECT ?g ?own ?v ?n {{ DATASET <d> AT VERSION ?v {{ {pattern} }} }}") == [
        f"g{n} {n} v{version} {version}" for n in range(10) for version in range(1, 7)
    ]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("GRAPH ?found {}", "a, d, e, f"),
        ("GRAPH ?found { ?s :p ?o . ?o :p ?t }", "d"),
        ("GRAPH ?found { FILTER NOT EXISTS { :x :p ?o } }", "a, f"),
        ("VALUES ?found { :b } GRAPH :b {}", ""),
        ("VALUES ?found { :d } GRAPH :d {}", "d"),
        # :x :p :y has left :a and the default graph, but is still in others.
        (":x :p+ ?found", "y, z, v"),
        ("?found :p :w", ""),
    ],
)
def test_an_update_sees_the_graphs_as_its_earlier_operations_left_them(archive, pattern, expected):
    trig = ":x :p :y . :a { :x :p :y . :y :p :z } :b { :z :p :w } :c { :z :p :w } :e { :x :p :y }"
    commit(archive, "d", trig, "--union-default")
    archive.run(
        "update",
        "d",
        f"""DELETE DATA {{ :x :p :y GRAPH :a {{ :x :p :y . :no :p :y }} GRAPH :c {{ :z :p :w }} }} ;
            DROP GRAPH :b ;
            INSERT DATA {{ GRAPH :d {{ :x :p :z . :z :p :v }} GRAPH :f {{ :f :q :f }} }} ;
            INSERT {{ GRAPH :log {{ :log :has ?found }} }} WHERE {{ {pattern} }}""",
    )
    query = "SELECT ?o FROM DATASET <d> AT VERSION LATEST { GRAPH :log { ?s ?p ?o } }"
    found = [word(row[0]) for row in rows_from_json(archive.results(query))]
    assert sorted(found) == sorted(filter(None, expected.split(", ")))


def test_only_a_later_version_counts_as_another_read(graphs):
    def other_reads(where):
        parameters = {"query": f"ASK {{ {where} }}", "version": "v2"}
        reply = graphs.by_setting["all"].get("/datasets/d/sparql", params=parameters)
        assert reply.status_code == 200
        return reply.headers.get("Diachron-Reads")

    assert other_reads("GRAPH ?g { ?s ?p ?o }") is None
    assert other_reads('DATASET <d> AT VERSION "v1" { GRAPH :c { ?s ?p ?o } }') is None
    assert other_reads('DATASET <d> AT VERSION "v3" { GRAPH :a { ?s ?p ?o } }') == "later-version"
