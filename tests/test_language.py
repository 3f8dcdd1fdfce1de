"""The corners of DIACHRON QL that generated queries do not reach, on every store."""

from collections import Counter

import pytest

from support.archive import LAYOUTS
from support.terms import PROLOGUE, ex, integer, literal

HISTORY = [
    ("2021-01-01", ":cat a :Pet ; :legs 4 ; :home [ :at :street ; :near [ :at :park ] ] ."),
    ("2022-01-01T12:00:00Z", ":cat a :Pet ; :legs 3 . :dog a :Pet ."),
    ("2022-01-01T12:00:00Z", ":dog a :Pet ; :legs 4 ."),
    ("2023-06-01", ":emu a :Bird ; :legs 2 ."),
]


@pytest.fixture(scope="module")
def zoo(make_module_archive, store):
    archive = make_module_archive(store)
    for date, turtle in HISTORY:
        archive.commit("zoo", turtle, date=date)
    archive.commit("farm", ":cat a :Pet . :cow a :Pet .", label="spring")
    archive.live = archive.prefix + "live"
    archive.store.load(archive.live, PROLOGUE + ':cat :name "Tom" . :emu :name "Ed" .')
    archive.proxy = archive.serve()
    return archive


def labels(zoo, selector):
    rows = zoo.proxy.values(f"SELECT ?v {{ DATASET <zoo> AT VERSION ?v {selector} {{}} }}")
    return sorted(version.rpartition("/")[2] for (version,) in rows)


def failure(zoo, query):
    reply = zoo.proxy.get("/sparql", params={"query": query})
    assert reply.status_code == 400
    return reply.text


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        ('"2020-12-31"', []),
        ('"2021-01-01"', ["cat"]),
        ('"2022-01-01T11:59:59"', ["cat"]),
        ('"2022-01-01T13:00:00+02:00"^^xsd:dateTime', ["cat"]),
        ('"2022-01-01"^^xsd:date', ["dog"]),
        ('"2030-01-01"', ["emu"]),
    ],
)
def test_at_time(zoo, time, expected):
    rows = zoo.proxy.rows(f"SELECT ?x FROM DATASET <zoo> AT TIME {time} {{ ?x a ?kind }}")
    assert rows == [(ex(name),) for name in expected]


def test_time_ranges(zoo):
    assert labels(zoo, 'BEFORE TIME "2022-01-01"') == ["v1", "v2", "v3"]
    assert labels(zoo, 'AFTER TIME "2022-01-01"') == ["v2", "v3", "v4"]
    assert labels(zoo, 'BETWEEN TIMES "2021-06-01" AND "2022-06-01"') == ["v2", "v3"]
    added = 'SELECT ?x { ADDED <zoo> AFTER TIME "2023-01-01" { ?x a ?kind } }'
    assert zoo.proxy.rows(added) == [(ex("emu"),)]
    changed = """SELECT ?x { CHANGES <zoo> BETWEEN TIMES "2023-01-01" "2024-01-01" {
        CHANGE ?c { a co:Delete_Type_From_Individual ; evo:subject ?x } } }"""
    assert zoo.proxy.rows(changed) == [(ex("dog"),)]


def test_every_way_to_name_a_version(zoo):
    for name in ('"v2"', "<v2>", "<zoo/v2>", zoo.iri("zoo/v2")):
        query = f"BASE <http://b/> SELECT ?n FROM DATASET {zoo.iri('zoo')} AT VERSION {name}"
        assert zoo.proxy.rows(query + " { :cat :legs ?n }") == [(integer(3),)]


def test_unknown_names_are_errors_that_offer_known_ones(zoo):
    message = failure(zoo, "ASK { DATASET <zo> {} }")
    assert "line 1, column 15" in message and '"zoo"' in message
    message = failure(zoo, 'ASK FROM DATASET <zoo> AT VERSION "v9" {}')
    assert 'no version "v9"' in message and '"v4"' in message
    assert '"v9"' in failure(zoo, 'ASK { DATASET ?d AT VERSION "v9" {} }')
    assert '"v9"' in failure(zoo, f"ASK FROM {zoo.iri('zoo/v9')} {{ ?s ?p ?o }}")
    assert "FROM DATASET" in failure(zoo, "ASK { DATASET <zoo> { ?s ?p ?o } ?s ?q ?r }")


def test_a_dataset_without_the_version_is_skipped(zoo):
    assert zoo.proxy.rows('SELECT ?d { DATASET ?d AT VERSION "spring" {} }') == [(zoo.iri("farm"),)]


def test_virtual_graphs_in_plain_sparql(zoo):
    v2, v3, main = zoo.iri("zoo/v2"), zoo.iri("zoo/v3"), zoo.iri("zoo/branches/main")
    rows = zoo.proxy.rows(PROLOGUE + f"SELECT ?x FROM {v2} FROM {v3} {{ ?x a :Pet }} ORDER BY ?x")
    assert rows == [(ex("cat"),), (ex("dog"),)]
    rows = zoo.proxy.rows(
        PROLOGUE
        + f"""SELECT ?g ?n FROM NAMED {v2} FROM NAMED {main}
        {{ GRAPH ?g {{ ?x :legs ?n }} }} ORDER BY ?n"""
    )
    assert rows == [(main, integer(2)), (v2, integer(3))]
    rows = zoo.proxy.rows(
        PROLOGUE + f"SELECT ?name FROM {v2} FROM <{zoo.live}> {{ ?x a :Pet ; :name ?name }}"
    )
    assert rows == [(literal("Tom"),)]
    assert zoo.proxy.ask(PROLOGUE + f"ASK {{ GRAPH {main} {{ :emu a :Bird }} }}")


def test_the_protocols_graphs_replace_from(zoo):
    reply = zoo.proxy.get(
        "/sparql",
        params={
            "query": PROLOGUE
            + f"SELECT ?a ?b FROM <{zoo.live}> {{ ?x :legs ?a GRAPH ?g {{ ?x :legs ?b }} }}",
            "default-graph-uri": zoo.iri("zoo/v1").value,
            "named-graph-uri": zoo.iri("zoo/v2").value,
            "format": "csv",
        },
    )
    assert reply.text == "a,b\r\n4,3\r\n"


def test_archived_live_and_dictionary_data_join(zoo):
    rows = zoo.proxy.rows(f"""SELECT ?label ?name {{
        DATASET <zoo> AT VERSION ?v {{ ?x :legs ?n }}
        GRAPH <{zoo.live}> {{ ?x :name ?name }}
        GRAPH <dataset_dictionary> {{ ?v dcterms:hasVersion ?label }} }} ORDER BY ?label""")
    expected = [("v1", "Tom"), ("v2", "Tom"), ("v4", "Ed")]
    assert rows == [tuple(map(literal, row)) for row in expected]


def test_a_version_variable_is_not_bound_inside_its_block(zoo):
    assert zoo.proxy.rows("SELECT ?v { DATASET <zoo> AT VERSION ?v { FILTER(BOUND(?v)) } }") == []
    query = f"SELECT ?v {{ DATASET <zoo> AT VERSION ?v {{ VALUES ?v {{ {zoo.iri('zoo/v3')} }} }} }}"
    assert zoo.proxy.rows(query) == [(zoo.iri("zoo/v3"),)]


def test_exists_in_the_projection_reads_the_rows_own_version(zoo):
    rows = zoo.proxy.values("""SELECT ?x (EXISTS { ?x :legs 4 } AS ?is_whole)
        FROM DATASET <zoo> { ?x a :Pet }""")
    short = Counter((x.rpartition("/")[2], is_whole) for x, is_whole in rows)
    assert short == Counter([("cat", "true"), ("cat", "false"), ("dog", "false"), ("dog", "true")])


def test_describe_follows_blank_nodes_in_the_version_that_was_read(zoo):
    assert len(zoo.proxy.triples('DESCRIBE :cat FROM DATASET <zoo> AT VERSION "v1"')) == 6
    found = zoo.proxy.triples('DESCRIBE ?x { DATASET <zoo> AT VERSION "v2" { ?x :legs ?n } }')
    assert {triple[2] for triple in found} == {ex("Pet"), integer(3)}
    found = zoo.proxy.triples("DESCRIBE :dog FROM DATASET <zoo>")
    assert {triple[2] for triple in found} == {ex("Pet"), integer(4)}


def test_blank_nodes_sort_before_iris(zoo):
    rows = zoo.proxy.rows("""SELECT ?o FROM DATASET <zoo> AT VERSION "v1"
        { :cat ?p ?o } ORDER BY ?o""")
    assert rows[0][0].startswith("_:") and rows[1:] == [(ex("Pet"),), (integer(4),)]


def test_records_have_the_same_names_in_every_layout(make_archive, store):
    turtle = """:é :p "x"@en-GB, "q\\"", 1.50, true, "n/a"^^xsd:integer, :o, [ :p 1 ] ."""
    query = "SELECT ?r ?ra FROM DATASET <d> { RECORD ?r { ?s RECATT ?ra { ?p ?o } } }"
    archive = make_archive(store)
    archive.commit("d", turtle)
    names = []
    for layout in LAYOUTS:
        if layout != "packed":
            archive.run("convert", "d", "--layout", layout, "--now")
        names.append(sorted(archive.rows(query)))
        proxy = archive.serve()
        for record, attribute in names[0]:
            given = query.replace("RECORD ?r", f"RECORD {record}")
            assert (None, attribute) in proxy.rows(given)
            given = query.replace("RECATT ?ra", f"RECATT {attribute}")
            assert proxy.rows(given) == [(record, None)]
        archive.close()
    assert len(set(names[0])) == 8
    assert names[0] == names[1] == names[2]


NORMALISABLE = {
    "integer": ["01"],
    "decimal": ["1.50"],
    "long": ["0.12345678901234567890123456789"],
    "double": ["1.23456789012E0"],
    "boolean": ["true", '"0"^^xsd:boolean'],
    "derived": ['"05"^^xsd:int'],
    "time": ['"2020-01-01T00:00:00.000+00:00"^^xsd:dateTime'],
    "duration": ['"PT24H"^^xsd:duration'],
    "invalid": ['"n/a"^^xsd:integer'],
    "zero": ["0.0e0", "-0.0e0"],
    "several": ["02", "03", "2.50", '"02"'],
}


def test_an_attribute_has_one_name_however_its_object_is_written(make_archive, store, layout):
    archive = make_archive(store)
    turtle = " ".join(f":s :{p} {', '.join(objects)} ." for p, objects in NORMALISABLE.items())
    archive.commit("d", turtle, layout=layout)
    archive.commit("d", turtle + " :t :integer 01, 7 .")
    proxy = archive.serve()

    def attributes(subject, pair, selector='AT VERSION "v2"'):
        pattern = f"RECORD {{ {subject} RECATT ?a {{ {pair} }} }}"
        return proxy.rows(f"SELECT ?a {{ DATASET <d> {selector} {{ {pattern} }} }}")

    for predicate, objects in NORMALISABLE.items():
        found = [row for term in objects for row in attributes(":s", f":{predicate} {term}")]
        # Virtuoso keeps a reified attribute for each zero, and matches both by either.
        assert len(found) == len(objects) or predicate == "zero", predicate
        assert set(found) == set(attributes(":s", f":{predicate} ?o")), predicate

    [of_s] = attributes(":s", ":integer ?o")
    [of_t] = set(attributes(":t", ":integer ?o")) - set(attributes(":t", ":integer 7"))
    assert Counter(attributes("?s", ":integer 01", "AT VERSION ?v")) == {of_s: 2, of_t: 1}
    assert attributes("?s", "?p 07") == attributes(":t", ":integer 7")
    assert attributes(":s", ":integer 02") == []
    given = f"RECORD {{ ?s RECATT {of_t[0]} {{ :integer 01 }} }}"
    assert proxy.rows(f"SELECT ?s {{ DATASET <d> {{ {given} }} }}") == [(ex("t"),)]
    test = f"FILTER EXISTS {{ RECORD {{ ?s RECATT ?a {{ :integer 01 }} }} FILTER(?a = {of_t[0]}) }}"
    assert proxy.rows(f"SELECT DISTINCT ?s {{ DATASET <d> {{ ?s ?p ?o {test} }} }}") == [(ex("t"),)]

    archive.run("annotate", "d", "--attribute", ":s :integer 01", "rdfs:comment", "checked")
    graph = archive.iri("d/graphs/annotations")
    assert archive.rows(f"SELECT ?s {{ GRAPH {graph} {{ ?s ?p ?o }} }}") == [of_s]


def test_an_ontology_that_types_types_is_refused(archive):
    archive.commit("o", "rdf:type rdfs:range :Class . :a a :B .")
    message = archive.fails("query", "ASK { DATASET <o> UNDER <o> { ?s a ?c } }")
    assert "rdf:type itself" in message


def test_a_function_of_the_store_works_under_a_variable_version(make_archive):
    archive = make_archive("fuseki")
    archive.commit("d", ":a :p :cat .")
    archive.commit("d", ":a :p :dog .")
    rows = archive.values("""PREFIX afn: <http://jena.apache.org/ARQ/function#>
        SELECT ?name { DATASET <d> AT VERSION ?v { :a :p ?o BIND(afn:localname(?o) AS ?name) } }
        ORDER BY ?v""")
    assert rows == [("cat",), ("dog",)]


def test_doubles_are_compared_on_all_their_digits(make_archive, store, stores):
    """Virtuoso prints both of these as 1.23457."""
    archive = make_archive(store, stores["oxigraph-2"])
    elsewhere = list(archive.backends)[1]
    archive.commit("d", ":a :p 1.2345671e0 ; :q :x . :b :p 1.2345675e0 , true , 'x' .")
    archive.commit("d", ":a :p 1.2345672e0 ; :q :x . :b :p 1.2345675e0 , true , 'x' .")
    archive.commit("e", ":c :p 1.2345672e0 .", on=elsewhere)
    proxy = archive.serve()
    latest = "FROM DATASET <d> AT VERSION LATEST"
    assert proxy.rows(f"SELECT ?s {latest} {{ ?s :p ?n FILTER(?n > 1.2345673) }}") == [(ex("b"),)]
    assert proxy.rows(f"SELECT ?s {latest} {{ ?s :p ?n FILTER(?n * 2 < 2.4691346) }}") == [
        (ex("a"),)
    ]
    assert proxy.rows("SELECT ?s { ADDED <d> { ?s :p ?n ; :q/:r? ?x } }") == [(ex("a"),)]
    joined = f"SELECT ?s {latest} {{ ?s :p ?n DATASET <e> {{ :c :p ?n }} }}"
    assert proxy.rows(joined) == [(ex("a"),)]


def test_a_row_that_passes_both_sides_of_a_disjunction_comes_once(zoo):
    for test in ("?k = :Bird || BOUND(?x)", "?k IN (:Bird, :Bird)"):
        query = f"SELECT ?x FROM DATASET <zoo> AT VERSION LATEST {{ ?x a ?k FILTER({test}) }}"
        assert zoo.proxy.rows(query) == [(ex("emu"),)]


def test_the_empty_path_between_variables_stays_within_the_graph(zoo):
    rows = zoo.proxy.rows("""SELECT ?x ?y {
        DATASET <farm> { ?x a :Pet } DATASET <zoo> AT VERSION "v2" { ?y :home* ?x } }""")
    assert rows == [(ex("cat"), ex("cat"))]


@pytest.mark.parametrize("push_down", ["all", "none"])
def test_the_empty_path_stays_within_the_graph_when_its_start_is_not_used(
    make_archive, store, push_down
):
    archive = make_archive(store, push_down=push_down)
    archive.commit("farm", ":cat a :Pet . :cow a :Pet .")
    archive.commit("zoo", ":cat :eats :fish .")
    query = "SELECT ?x { DATASET <farm> { ?x a :Pet } DATASET <zoo> { ?y :home* ?x } }"
    assert archive.rows(query) == [(ex("cat"),)]


def test_a_variable_repeated_in_one_triple(archive, store):
    archive.commit("d", ":a :likes :a, :b . :b :likes :c . :c :age 1, 2 .")
    rows = archive.rows("SELECT ?x ?n FROM DATASET <d> { ?x :likes ?x . ?y :age ?n } ORDER BY ?n")
    assert rows == [(ex("a"), integer(1)), (ex("a"), integer(2))]


def test_the_same_aggregate_twice(zoo):
    query = 'SELECT (COUNT(*) AS ?a) (COUNT(*) AS ?b) FROM DATASET <zoo> AT VERSION "v4" {?s ?p ?o}'
    assert zoo.proxy.rows(query) == [(integer(2), integer(2))]


def test_repeated_rows_beside_a_distinct_subquery(zoo):
    rows = zoo.proxy.rows("""SELECT ?x FROM DATASET <farm>
        { { SELECT DISTINCT ?x { ?x a :Pet } } VALUES ?x { :cow :cow } }""")
    assert rows == [(ex("cow"),)] * 2
    rows = zoo.proxy.rows("""SELECT ?kind FROM DATASET <farm>
        { { SELECT ?kind { ?x a ?kind } } { SELECT DISTINCT ?kind { ?y a ?kind } } }""")
    assert rows == [(ex("Pet"),)] * 2


def test_the_concatenation_of_nothing(zoo):
    query = "SELECT (GROUP_CONCAT(DISTINCT ?n) AS ?all) FROM DATASET <farm> { ?x :name ?n }"
    assert zoo.proxy.rows(query) == [(literal(""),)]


def test_undef_joins_with_anything(zoo):
    rows = zoo.proxy.rows("""SELECT ?x FROM DATASET <farm>
        { { ?x ?p [] FILTER(sameTerm(?x, :cow)) } VALUES ?x { UNDEF } }""")
    assert rows == [(ex("cow"),)]


def test_a_nested_join_after_no_rows(zoo):
    query = """SELECT * FROM DATASET <farm>
        { ?b a :Ghost OPTIONAL { :cat a ?c { ?c :q ?a } UNION { ?b rdfs:label ?t } } }"""
    assert zoo.proxy.rows(query) == []
    query = """SELECT * FROM DATASET <farm> { ?b a :Ghost
        { SELECT (2 AS ?n) { ?x a ?k { } UNION { ?x :p ?c } } } }"""
    assert zoo.proxy.rows(query) == []


def test_minus_where_a_shared_variable_may_be_unbound(zoo):
    rows = zoo.proxy.rows("""SELECT ?x FROM DATASET <zoo> AT VERSION "v2" {
        { :cat a ?kind ; :legs ?n BIND(:dog AS ?x) }
        UNION { ?x a :Pet ; a ?other FILTER(?x = :dog) }
        MINUS { ?x a ?kind, ?other ; :legs ?n } }""")
    assert rows == [(ex("dog"),)] * 2


def test_a_join_by_look_ups_reads_only_its_own_version(archive):
    archive.settings["backends"][0]["dedicated"] = True
    for legs, food in (1, ":cat :eats :fish ."), (2, ""), (3, ":dog :eats :bone ."), (4, ""):
        archive.commit("zoo", f":cat a :Pet ; :legs {legs} . :dog a :Pet ; :legs 4 . {food}")
    archive.commit("farm", ":cat :legs 9 ; :eats :hay .")
    query = """SELECT ?x ?n ?food FROM DATASET <zoo> AT VERSION "v3"
        { ?x :legs ?n ; a :Pet OPTIONAL { ?x :eats ?food } } ORDER BY ?x"""
    assert "GRAPH ?" in archive.run("explain", query).stdout
    assert archive.rows(query) == [
        (ex("cat"), integer(3), None),
        (ex("dog"), integer(4), ex("bone")),
    ]
