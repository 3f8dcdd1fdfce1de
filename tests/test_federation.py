"""One query over several stores, at sizes that make the executor change its join strategy."""

import json
import re
import secrets
import socket
from collections import Counter
from pathlib import Path
from urllib.parse import urlencode

import pyoxigraph
import pytest

from support.endpoint import Refused
from support.isomorphism import isomorphic
from support.processes import free_port
from support.terms import PROLOGUE, ex, term_from_oxigraph

PEOPLE, ORDERS, PLACES = 3000, 12000, 2500
DATA = {
    "people": "".join(
        f":p{n} :age {n % 80}; :home :place{n % PLACES}; :club :club{n % 3}; :name 'n{n}' ."
        + (f":p{n} :boss :p{n // 7} ." if n % 2 else "")
        for n in range(PEOPLE)
    ),
    "orders": "".join(f":o{n} :by :p{n * n % 2801}; :sum {n % 97} ." for n in range(ORDERS)),
    "places": "".join(f":place{n} :in :place{n // 3}; :label 'n{n}' ." for n in range(1, PLACES))
    + ":place0 :in :place40 .",
}
QUERIES = {
    "small side": "SELECT * { people { ?p :age 7 } orders { ?o :by ?p } }",
    "small side second": "SELECT * { orders { ?o :by ?p } people { ?p :name 'n49' } }",
    "several batches": "SELECT * { people { ?p :club :club1 } orders { ?o :by ?p } }",
    "two large sides": "SELECT * { people { ?p :age ?a } orders { ?o :by ?p } }",
    "on strings": "SELECT * { people { ?p :age 7; :name ?n } places { ?x :label ?n } }",
    "on numbers": "SELECT * { people { :p9 :age ?n } orders { ?o :sum ?n } }",
    "three stores": """SELECT ?area (SUM(?s) AS ?total) (COUNT(DISTINCT ?p) AS ?n) {
        orders { ?o :by ?p; :sum ?s } people { ?p :home ?h } places { ?h :in ?area }
        } GROUP BY ?area""",
    "optional": """SELECT * { people { ?p :age ?a FILTER(?a < 9) }
        OPTIONAL { orders { ?o :by ?p; :sum ?s } FILTER(?s < ?a) } }""",
    "one optional row": "SELECT * { people { ?p :name 'n4' } OPTIONAL { orders { ?o :by ?p } } }",
    "unbound join cells": """SELECT * { people { ?x :name ?n FILTER(?n IN ('n7', 'n8'))
        OPTIONAL { ?x :boss ?p } } orders { ?o :by ?p; :sum 5 } }""",
    "seed beside an optional": """SELECT * { people { ?b :age 1 } { orders { ?o :by ?p; :sum 5 }
        OPTIONAL { people { ?p :boss ?b } } } }""",
    "union that ignores the seed": """SELECT * { people { ?p :club :club1 }
        { orders { ?o :by ?p } } UNION { places { :place1 :in ?o } } }""",
    "seed above a limit": """SELECT * { people { ?p :club :club0 }
        { SELECT * { orders { ?o :by ?p } } ORDER BY DESC(?o) LIMIT 50 OFFSET 3 } }""",
    "seed above a group": """SELECT * { people { ?p :age 1, ?n } { SELECT ?p (COUNT(*) AS ?c) {
        orders { ?o :by ?p } people { ?p :age ?a } } GROUP BY ?p } }""",
    "minus": "SELECT * { people { ?p :club :club2 } MINUS { orders { ?o :by ?p } } }",
    "not exists": "SELECT * { people { ?p :age ?a } FILTER NOT EXISTS { orders { ?o :by ?p } } }",
    "correlated exists": """SELECT * { people { ?p :age ?a }
        FILTER EXISTS { orders { ?o :by ?p } FILTER(CONTAINS(STR(?o), STR(?a))) } }""",
    "nested exists": """SELECT * { people { ?p :age ?a } FILTER EXISTS { orders { ?o :by ?p }
        FILTER NOT EXISTS { orders { ?o :sum ?s } FILTER(?s > ?a) } } }""",
    "path from a seed": "SELECT * { people { ?p :age 3; :home ?h } places { ?h :in* ?area } }",
    "path to a constant": "SELECT * { places { ?h :in+ :place100 } people { ?p :home ?h } }",
    "path on a cycle": "SELECT * { places { ?h :in+ ?h } }",
    "limit never reached": """SELECT * { orders { ?o :sum ?s; :by ?p }
        OPTIONAL { people { ?p :boss ?b } } } LIMIT 15000""",
    "limit over a join": "SELECT * { people { ?p :age ?a } orders { ?o :by ?p } } LIMIT 15000",
    "first rows": """SELECT ?o ?a { people { ?p :age ?a } orders { ?o :by ?p; :sum ?s } }
        ORDER BY DESC(?a * ?s) ?o LIMIT 20 OFFSET 5""",
}


def spell(query, block):
    return re.sub(rf"\b({'|'.join(DATA)}) {{", rf"{block} <urn:\1> {{", query)


def in_archive(query):
    return spell(query, "DATASET").replace("<urn:", "<")


@pytest.fixture(scope="module")
def oracle():
    graphs = pyoxigraph.Store()
    for name, turtle in DATA.items():
        graph = pyoxigraph.NamedNode(f"urn:{name}")
        graphs.load(PROLOGUE + turtle, pyoxigraph.RdfFormat.TURTLE, to_graph=graph)
    return graphs


@pytest.fixture(scope="module")
def federation(make_module_archive):
    archive = make_module_archive("oxigraph", "fuseki", "virtuoso")
    for name, backend in zip(DATA, ("fuseki", "oxigraph", "virtuoso"), strict=True):
        archive.commit(name, DATA[name], on=backend)
    return archive


@pytest.fixture(scope="module", params=["all", "none"])
def proxy(request, federation):
    return federation.serve("--set", f"push_down={request.param}")


def analyze(archive, query, *flags):
    """The nodes of the plan, parents first."""
    output = archive.run("explain", "--analyze", "--json", *flags, in_archive(query)).stdout
    nodes = [json.loads(output)["plan"]]
    for node in nodes:
        nodes += node.get("inputs", [])
    return nodes


def traffic(archive, query, *flags):
    """The requests sent and the rows received."""
    requests = [node for node in analyze(archive, query, *flags) if "sparql" in node]
    return sum(node["sent"] for node in requests), sum(node["rows"] for node in requests)


@pytest.mark.parametrize("name", QUERIES)
def test_answers_equal_those_of_one_store_with_all_the_data(proxy, oracle, name):
    solutions = oracle.query(PROLOGUE + spell(QUERIES[name], "GRAPH"))
    variables = [variable.value for variable in solutions.variables]
    expected = [tuple(cell and term_from_oxigraph(cell) for cell in row) for row in solutions]
    found = proxy.rows(in_archive(QUERIES[name]), variables)
    assert expected
    assert Counter(found) == Counter(expected)
    assert name != "first rows" or found == expected


@pytest.mark.parametrize("name", ["small side", "small side second", "one optional row"])
def test_a_small_side_keeps_the_large_one_in_its_store(federation, name):
    assert traffic(federation, QUERIES[name])[1] < ORDERS / 4


@pytest.mark.parametrize("name", ["not exists", "correlated exists", "nested exists"])
def test_exists_costs_no_request_for_each_row(federation, name):
    assert traffic(federation, QUERIES[name])[0] <= 6


def test_a_limit_over_two_large_sides_reads_little_of_them(federation):
    assert traffic(federation, QUERIES["two large sides"] + " LIMIT 5")[1] < 1100


def test_a_side_far_longer_than_expected_is_joined_once(make_archive):
    archive = make_archive("oxigraph", "fuseki")
    archive.commit("many", "".join(f":s{n} :p :x ." for n in range(11000)), on="oxigraph")
    archive.commit("few", "".join(f":s{n * 200} :q {n} ." for n in range(50)), on="fuseki")
    query = "SELECT ?n { DATASET <many> { ?s :p :x } DATASET <few> { ?s :q ?n } }"
    for limit in "", " LIMIT 100":
        assert sorted(int(n) for (n,) in archive.values(query + limit)) == list(range(50))
    assert traffic(archive, query)[1] < 2000


def test_a_path_from_a_constant_fetches_only_the_steps_that_it_reaches(archive):
    archive.commit(
        "tree", "".join(f":n{n} :in :n{n // 2} ." for n in range(1, 4000)), layout="reified"
    )
    nodes = analyze(archive, "SELECT * { DATASET <tree> { :n3999 :in+ ?ancestor } }")
    assert nodes[0]["rows"] == 12
    assert sum(node["rows"] for node in nodes if "sparql" in node) < 2500


def test_rows_that_two_nodes_read_are_fetched_once(archive):
    archive.commit("zoo", ":cat a :Animal .")
    archive.commit("zoo", ":cat :age 3 .")
    query = "SELECT ?n { DATASET <zoo> AT VERSION ?v { SELECT (COUNT(*) AS ?n) { ?s a ?t } } }"
    assert sorted(archive.values(query)) == [("0",), ("1",)]
    nodes = analyze(archive, query)
    assert "reuse" in [node["operator"] for node in nodes]
    assert [node["sent"] for node in nodes if "sparql" in node] == [1]


def test_an_empty_side_spares_the_other(federation):
    query = "SELECT * { people { ?p :age 1000 } OPTIONAL { orders { ?o :by ?p } } }"
    assert traffic(federation, query) == (1, 0)


def test_explain_prints_requests_that_their_stores_run(federation):
    text = federation.run("explain", in_archive(QUERIES["small side"])).stdout
    tree, *requests = re.split(r"\n# request \[\d+\] to (\w+)\n", text)
    assert "join on ?p" in tree
    assert all(line.startswith("# ") for line in tree.splitlines())
    sizes = {
        backend: len(federation.backends[backend].rows(sparql))
        for backend, sparql in zip(requests[::2], requests[1::2], strict=True)
    }
    assert sizes == {"fuseki": len(range(7, PEOPLE, 80)), "oxigraph": ORDERS}


def test_construct_gives_each_triple_once(federation):
    query = "CONSTRUCT { ?c :buys true } { people { ?p :club ?c } orders { ?o :by ?p } }"
    lines = federation.run("query", "--format", "ntriples", in_archive(query)).stdout.splitlines()
    assert len(lines) == len(set(lines)) == 3


def test_a_merge_past_its_memory_is_refused_and_the_proxy_lives_on(federation):
    proxy = federation.serve("--set", "limits.merge_memory=4MiB")
    product = "SELECT * { people { ?p :age ?a } orders { ?o :sum ?s } } ORDER BY (?a * ?s)"
    with pytest.raises(Refused, match=r"4 MiB of limits\.merge_memory"):
        proxy.rows(in_archive(product))
    assert len(proxy.rows(in_archive(product.replace("?p", ":p1") + " LIMIT 3"))) == 3


def test_a_long_value_in_many_columns_is_not_copied_for_each(archive):
    """The row has 1.8 GiB of text, though its one value has only 2 MiB."""
    long = "REPLACE(REPLACE(SHA512(''), '.', SHA512('')), '.', SHA512(''))"
    copies = " ".join(f"(?long AS ?copy{n})" for n in range(900))
    wide = f"SELECT DISTINCT {copies} {{ BIND({long} AS ?long) }}"
    proxy = archive.serve("--set", "push_down=none")
    assert proxy.values(f"SELECT (STRLEN(?copy7) AS ?n) {{ {wide} }}") == [(str(128**3),)]
    status = Path(f"/proc/{proxy.process.pid}/status").read_text()
    assert int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) < 1 << 20


def test_exists_tells_apart_spellings_that_would_join(proxy):
    query = """SELECT (STR(?n) AS ?text) { VALUES ?n { 1 01 }
        FILTER EXISTS { orders { :o1 :by ?p } people { ?p :age ?a } FILTER(STR(?n) = '01') } }"""
    assert proxy.values(in_archive(query)) == [("01",)]


def test_a_merge_that_takes_too_long_is_stopped(federation):
    cube = """SELECT (COUNT(*) AS ?n) { people { ?p :age ?a } orders { ?o :sum ?s }
        places { ?x :in ?y } FILTER(?a + ?s != STRLEN(STR(?y))) }"""
    message = federation.fails("query", "--set", "limits.query_time=1", in_archive(cube))
    assert "limits.query_time" in message


def test_an_unknown_function_is_refused_before_any_row(federation):
    query = "SELECT * { people { ?p :none ?a } orders { ?o :by ?p } FILTER(:magic(?a, ?o)) }"
    message = federation.fails("query", in_archive(query))
    assert f"{ex('magic')} is not a SPARQL 1.1 function" in message


def test_a_long_chain_of_joins_is_answered_or_refused_without_a_crash(federation):
    def chain(length):
        steps = "".join(f" OPTIONAL {{ BIND({n} AS ?x) }}" for n in range(length))
        return in_archive(f"SELECT ?x {{ people {{ :p1 :age ?a }} {steps} }}")

    proxy = federation.serve("--set", "push_down=none")
    assert proxy.values(chain(1990)) == [("0",)]
    with pytest.raises(Refused, match="steps of merging"):
        proxy.values(chain(2010))


def test_seeds_of_any_spelling_find_their_rows(make_archive, store):
    archive = make_archive("oxigraph", store)
    archive.settings["backends"][1]["dictionary"] = f"{archive.dictionary}-2"
    keys = {"iri": ["<urn:café/😀>", "<urn:a%20b>"], "text": [r"'é \\u0041 \"\n'", "''"]}
    turtle = "".join(f":{kind} :{kind} {', '.join(terms)} ." for kind, terms in keys.items())
    for backend in archive.backends:
        archive.commit(backend, turtle, on=backend)
    near, far = archive.backends
    for kind in keys:
        query = f"DATASET <{near}> {{ :{kind} :{kind} ?key }} DATASET <{far}> {{ ?s ?p ?key }}"
        assert archive.rows(f"SELECT ?p {{ {query} }}") == [(ex(kind),)] * 2


def test_terms_join_however_their_stores_spell_them(make_archive):
    values = """01, 1.50, true, "5"^^xsd:int, "x"@en-GB, "s"^^xsd:string, 2.5e3,
        "2024-01-01T00:00:00.0+00:00"^^xsd:dateTime, "P1D"^^xsd:duration"""
    archive = make_archive("oxigraph", "fuseki", "virtuoso")
    turtle = "".join(f":s{n} :p {value} ." for n, value in enumerate(values.split(",")))
    for backend in archive.backends:
        archive.commit(backend, turtle, on=backend)
    blocks = [f"DATASET <{name}> {{ ?{name} :p ?o }}" for name in archive.backends]
    rows = archive.rows(f"SELECT ?oxigraph ?fuseki ?virtuoso {{ {' '.join(blocks)} }}")
    assert sorted(rows) == [(ex(f"s{n}"),) * 3 for n in range(9)]
    assert archive.count("SELECT (COUNT(DISTINCT ?o) AS ?n) { DATASET ?d { ?s :p ?o } }") == 9


def adopt(archive, backend, dataset, turtle):
    graph = f"urn:test:{secrets.token_hex(8)}"
    archive.backends[backend].load(graph, PROLOGUE + turtle)
    archive.run("adopt", dataset, graph, "--on", backend)


def test_doubles_that_a_store_prints_short_join_on_all_their_digits(make_archive):
    archive = make_archive("virtuoso", "oxigraph")
    adopt(archive, "virtuoso", "short", ":a :p 1.2345671e0 . :b :p 1.2345675e0 .")
    archive.commit("whole", ":c :p 1.2345671e0 .", on="oxigraph")
    query = "SELECT ?s ?n { DATASET <short> { ?s :p ?n } DATASET <whole> { :c :p ?n } }"
    assert archive.values(query) == [(ex("a").value, "1.2345671")]


def test_blank_nodes_of_two_stores_never_join(make_archive, stores):
    archive = make_archive("fuseki", stores["fuseki"])
    archive.settings["backends"][1]["dictionary"] = f"{archive.dictionary}-2"
    for backend in archive.backends:
        adopt(archive, backend, backend, "[] :p 1 .")
    query = "{ DATASET <fuseki> { ?s :p ?a } OPTIONAL { DATASET <fuseki-2> { ?s :p ?b } } }"
    assert archive.values(f"SELECT ?a ?b {query}") == [("1", None)]


def test_a_join_on_blank_nodes_that_a_store_relabels_is_an_error(make_archive):
    archive = make_archive("fuseki", "oxigraph", push_down="none")
    for backend in archive.backends:
        adopt(archive, backend, backend, "[] :p 1 . [] :p 2; :q 3 .")
    query = "SELECT ?a ?b { DATASET <%s> { ?s :p ?a OPTIONAL { ?s :q ?b } } } ORDER BY ?a"
    assert archive.values(query % "oxigraph") == [("1", None), ("2", "3")]
    assert "names them anew in each reply" in archive.fails("query", query % "fuseki")
    twice = "CONSTRUCT { ?s :p 2 } { DATASET <%s> { { ?s :p 2 } UNION { ?s :q 3 } } }"
    assert len(archive.triples(twice % "oxigraph")) == 1
    assert "names them anew in each reply" in archive.fails("query", twice % "fuseki")


def test_describe_follows_blank_nodes(archive, store):
    archive.commit("zoo", ":a :p [ :q (1 2) ], :b . :b :p 3 . :c :p [ :q 4 ] .")
    found = archive.triples("DESCRIBE ?s FROM DATASET <zoo> { ?s :p :b }")
    archive.commit("part", ":a :p [ :q (1 2) ], :b .")
    assert isomorphic(found, archive.export("part"))


@pytest.fixture
def closed_address():
    return f"http://127.0.0.1:{free_port()}/sparql"


def test_service_joins_an_archive_with_a_live_endpoint(archive, stores):
    live, graph = stores["fuseki"], f"urn:test:{secrets.token_hex(8)}"
    live.load(graph, PROLOGUE + ":cat :mood 'calm' . :dog :mood 'wild' .")
    archive.commit("zoo", ":cat a :Animal .")
    query = f"""SELECT ?m {{ DATASET <zoo> {{ ?s a :Animal }}
        SERVICE <{live.query_url}> {{ GRAPH <{graph}> {{ ?s :mood ?m }} }} }}"""
    assert "allowed_services" in archive.fails("query", query)
    archive.settings["allowed_services"] = [live.query_url]
    assert archive.values(query) == [("calm",)]


def test_a_service_that_is_down_fails_the_query_unless_silent(archive, closed_address):
    archive.settings["allowed_services"] = [closed_address]
    query = f"SELECT ?x ?s {{ VALUES ?x {{ 1 }} SERVICE %s <{closed_address}> {{ ?s ?p ?o }} }}"
    assert closed_address in archive.fails("query", query % "")
    assert archive.values(query % "SILENT") == [("1", None)]


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <{other}> {{ ?s ?p ?o }}",
        "VALUES ?e {{ <{other}> }} SERVICE ?e {{ ?s ?p ?o }}",
        "SERVICE <{own}> {{ SERVICE SILENT <{other}> {{ ?s ?p ?o }} }}",
        "SERVICE <{own}> {{ VALUES ?e {{ <{other}> }} SERVICE ?e {{ ?s ?p ?o }} }}",
    ],
)
def test_service_reaches_only_allowed_addresses(archive, closed_address, pattern):
    body = pattern.format(other=closed_address, own=archive.store.query_url)
    assert "allowed_services" in archive.fails("query", f"SELECT * {{ {body} }}")


def test_a_variable_endpoint_must_be_bound_even_if_silent(archive):
    endpoints = f"VALUES ?e {{ <{archive.store.query_url}> UNDEF }}"
    query = f"SELECT * {{ {endpoints} SERVICE SILENT ?e {{ BIND(1 AS ?x) }} }}"
    assert "needs an IRI" in archive.fails("query", query)


def test_an_update_sent_as_a_query_is_refused(archive, store):
    graph = f"urn:test:{secrets.token_hex(8)}"
    update = f"INSERT DATA {{ GRAPH <{graph}> {{ <urn:a> <urn:b> <urn:c> }} }}"
    assert "this is an update" in archive.fails("query", update)
    assert not store.ask(f"ASK {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}")


def test_a_client_that_leaves_cancels_its_requests(archive):
    with socket.create_server(("127.0.0.1", 0)) as silent_store:
        address = f"http://127.0.0.1:{silent_store.getsockname()[1]}/sparql"
        archive.settings["allowed_services"] = [address]
        proxy = archive.serve()
        call = f"{{ SERVICE <{address}> {{ ?s ?p ?o }} }}"
        target = "/sparql?" + urlencode({"query": f"SELECT * {{ {call} UNION {call} }}"})
        silent_store.settimeout(30)
        with socket.create_connection(("127.0.0.1", proxy.port)) as client:
            client.sendall(f"GET {target} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            requests = [silent_store.accept()[0] for _ in range(2)]  # they run side by side
        for request in requests:
            with request:
                request.settimeout(30)
                with request.makefile("rb") as until_closed:
                    assert b"HTTP/1.1" in until_closed.read()
        assert proxy.ask("ASK {}")
