"""ETags and the result cache: fast for what cannot change, and never stale."""

import time

import pytest

VALUE = 'SELECT ?o { DATASET <d> AT VERSION "v1" { :s :p ?o } }'
EVERY = "SELECT ?o { DATASET <d> AT VERSION ?v { :s :p ?o } } ORDER BY ?o"
CHANGING = {
    VALUE.replace('"v1"', "LATEST"): ["2"],
    VALUE.replace('"v1"', '"main"'): ["2"],
    EVERY: ["1", "2"],
    "SELECT (COUNT(*) AS ?o) { DATASET ?d AT VERSION ?v {} }": ["2"],
    "SELECT (COUNT(*) AS ?o) { CHANGES <d> { ?c evo:predicate :p } }": ["2"],
    "SELECT ?o { ADDED <d> BETWEEN VERSIONS ?a ?b { :s :p ?o } }": ["2"],
}


def ask(proxy, query, **headers):
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    return proxy.get("/sparql", params={"query": query}, headers=headers)


def values(reply):
    return [row["o"]["value"] for row in reply.json()["results"]["bindings"]]


def is_hit(reply):
    return reply.headers.get("Cache-Status") == "diachron; hit"


@pytest.fixture(scope="module")
def fixed(make_module_archive):
    archive = make_module_archive(cache_size="64 KiB")
    archive.commit("d", ":s :p 1 . " + " ".join(f":s :q {n} ." for n in range(200)))
    return archive.serve()


def test_an_answer_about_a_version_is_kept_and_has_a_strong_etag(fixed):
    first, second = ask(fixed, VALUE), ask(fixed, VALUE)
    assert (is_hit(first), is_hit(second)) == (False, True)
    assert values(second) == ["1"]
    etag = first.headers["ETag"]
    assert etag == second.headers["ETag"] and etag.startswith('"')
    assert ask(fixed, VALUE, If_None_Match=f'"other", W/{etag}').status_code == 304
    assert not is_hit(ask(fixed, VALUE, Cache_Control="no-cache"))

    for other in ({"Accept": "text/csv"}, {"Accept_Encoding": "identity"}):
        reply = ask(fixed, VALUE, If_None_Match=etag, **other)
        assert reply.status_code == 200 and reply.headers["ETag"] != etag
    assert ask(fixed, VALUE, Accept="text/csv").text.split() == ["o", "1"]


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { BIND(1 AS ?o) }",
        "SELECT * { DATASET <d> { :s :p ?o } OPTIONAL { GRAPH <urn:live> { ?a ?b ?o } } }",
        "SELECT * { DATASET <d> { :s :p ?o FILTER NOT EXISTS { GRAPH ?g { ?o ?o ?o } } } }",
        "SELECT * { GRAPH <dataset_dictionary> { ?v dq:slot ?o } }",
        "SELECT * FROM <urn:live> { DATASET <d> { ?s :p ?o } { SELECT ?s { ?s ?p ?x } } }",
        "SELECT ?o { DATASET <d> { :s :p ?o } } ORDER BY rand()",
        "SELECT (SUM(RAND()) AS ?o) { DATASET <d> { :s :p ?x } }",
        "SELECT * { DATASET <d> { :s :p ?o FILTER EXISTS { FILTER(YEAR(NOW()) > ?o) } } }",
        *(
            f"SELECT * {{ DATASET <d> {{ :s :p ?o BIND({call} AS ?x) }} }}"
            for call in ("NOW()", "RAND()", "UUID()", "STRUUID()")
        ),
    ],
)
def test_live_and_volatile_answers_are_never_kept(fixed, query):
    for reply in (ask(fixed, query), ask(fixed, query)):
        assert reply.ok and not is_hit(reply) and "ETag" not in reply.headers


def test_no_route_keeps_an_adopted_graph(archive):
    graph = archive.iri("live")
    archive.store.load(graph.value, b"<urn:s> <urn:p> <urn:before> .")
    archive.run("adopt", "d", graph.value)
    proxy = archive.serve()
    for route in "data", "fragments", "sparql?query=SELECT * { ?s ?p ?o }":
        reply = proxy.get(f"/datasets/d/{route}")
        assert "urn:before" in reply.text
        assert not {"ETag", "Cache-Status"} & set(reply.headers), route


def test_the_cache_keeps_to_its_size(fixed):
    def page(number, rows=20):
        return ask(fixed, f"SELECT ?o {{ DATASET <d> {{ :s :q ?o }} }} LIMIT {rows} # {number}")

    for number in range(60):
        assert len(values(page(number))) == 20
        assert is_hit(page(0))
    assert is_hit(page(59)) and not is_hit(page(1))
    assert not any(is_hit(page(0, rows=200)) for _ in range(2))
    used = int(fixed.get("/metrics").text.split("\ndiachron_cache_bytes ")[1].split()[0])
    assert 56 * 1024 < used <= 64 * 1024


def test_a_commit_shows_within_a_second_and_spoils_no_older_answer(archive, layout):
    archive.commit("d", ":s :p 1 .", layout=layout)
    proxy = archive.serve()
    etags = {query: ask(proxy, query).headers.get("ETag") for query in [VALUE, *CHANGING]}
    archive.commit("d", ":s :p 2 .")
    time.sleep(1)
    for query, expected in CHANGING.items():
        assert values(ask(proxy, query, If_None_Match=etags[query])) == expected, query
    assert ask(proxy, VALUE, If_None_Match=etags[VALUE]).status_code == 304


def test_a_dataset_made_again_gets_no_answer_of_the_old_one(make_archive):
    archive = make_archive(catalog_freshness=0.2, grace_time=0.2)
    archive.commit("d", ":s :p 1 .")
    proxy = archive.serve()
    etag = ask(proxy, VALUE).headers["ETag"]
    archive.run("drop", "d", "--yes")
    archive.commit("d", ":s :p 7 .")
    assert values(ask(proxy, VALUE, If_None_Match=etag)) == ["7"]
