"""No parameter, and no name of a graph, silently leads to other data than the client meant."""

import pytest

from support.terms import PROLOGUE, parse_triples

QUERY = "SELECT ?name { ?animal rdfs:label ?name }"
UPDATE = PROLOGUE + "INSERT DATA { :emu :legs 2 }"


@pytest.fixture(scope="module")
def archive(make_module_archive):
    made = make_module_archive(pass_updates=True)
    for name, date in ("old", "2023-06-01T12:00:00Z"), ("new", "2024-01-01"):
        made.commit("zoo", f':cat rdfs:label "{name}" .', date=date)
    made.run("branch", "zoo", "b", "v1")
    made.commit("zoo", ':cat rdfs:label "branched" .', branch="b")
    return made


@pytest.fixture(scope="module")
def proxy(archive):
    return archive.serve(writable=True)


def read(proxy, target):
    return proxy.get(target, params={"query": QUERY, "format": "csv"} if "sparql" in target else {})


@pytest.mark.parametrize(
    ("choice", "name"),
    [
        ("version=v1", "old"),
        ("branch=b", "branched"),
        ("branch=main", "new"),
        ("time=2023-06-01", "old"),
        ("time=2024-01-01T00:00:00Z", "new"),
        ("output=json&results=json&timeout=0&queryLn=SPARQL&session=1&t=5&debug=&", "new"),
    ],
)
def test_every_route_reads_the_version_that_is_chosen(proxy, choice, name):
    for route in "/datasets/zoo/sparql?", "/sparql?dataset=zoo&":
        assert read(proxy, route + choice).text.split() == ["name", name]
    for route in "/datasets/zoo/data?", "/datasets/zoo/data?iri=http://example.org/cat&":
        reply = proxy.get(f"{route}format=nt&{choice}")
        assert [triple[2] for triple in parse_triples(reply.content)] == [f'"{name}"']


@pytest.mark.parametrize(
    ("target", "status", "message"),
    [
        ("/datasets/zoo/sparql?verison=v1", 400, '"verison"; did you mean "version"'),
        ("/datasets/zoo/data?Version=v1", 400, '"Version"; did you mean "version"'),
        ("/datasets/zoo/data?uri=a:b", 400, 'did you mean "iri"'),
        ("/sparql?default-graph=a:b", 400, 'did you mean "default-graph-uri"'),
        ("/datasets/zoo/diff?form=v1", 400, 'did you mean "from"'),
        ("/datasets/zoo/diff?version=v1", 400, 'no parameter "version"'),
        ("/datasets/zoo/fragments?branch=b", 400, 'no parameter "branch"'),
        ("/datasets/zoo?version=v1", 400, 'no parameter "version"'),
        ("/datasets/zoo/timemap?branch=b", 400, "need iri="),
        ("/datasets/zoo/data?label=v1", 400, 'no parameter "label"'),
        ("/datasets/zoo/sparql?dataset=other", 400, 'no parameter "dataset"'),
        ("/datasets/zoo/sparql?version=", 400, "version is empty"),
        ("/datasets/zoo/data?version=v1&version=v2", 400, "version is given twice"),
        ("/datasets/zoo/data?version=v1&branch=b", 400, "only one of"),
        ("/datasets/zoo/data?time=yesterday", 400, "time must be such as"),
        ("/sparql?version=v1", 400, "need dataset="),
        ("/datasets/zoo/data?time=1999-01-01", 404, "no version dated"),
        ("/datasets/zoo/data?branch=v1", 404, "not a branch"),
        ("/datasets/zoo/data?branch=c", 404, '"c"'),
    ],
)
def test_a_read_that_would_miss_its_aim_is_refused(proxy, target, status, message):
    reply = read(proxy, target)
    assert (reply.status_code, message in reply.text) == (status, True), reply.text


@pytest.mark.parametrize(
    ("method", "target", "message"),
    [
        ("POST", "/datasets/zoo/sparql?brnach=b", '"brnach"; did you mean "branch"'),
        ("POST", "/datasets/zoo/sparql?branch=", "branch is empty"),
        ("POST", "/datasets/zoo/sparql?time=2023-06-01", 'no parameter "time"'),
        ("POST", "/sparql?dataset=zoo", 'no parameter "dataset"'),
        ("PUT", "/datasets/zoo/data?dry-run", 'no parameter "dry-run"'),
        ("DELETE", "/datasets/zoo/data?output=json", 'no parameter "output"'),
    ],
)
def test_a_write_takes_no_unknown_parameter(proxy, method, target, message):
    body = {"update": UPDATE} if method == "POST" else "<a:a> <a:b> <a:c> ."
    reply = proxy.request(method, target, token=True, data=body)
    assert (reply.status_code, message in reply.text) == (400, True), reply.text
    assert len(proxy.get("/datasets/zoo").json()["versions"]) == 3


def test_a_query_on_one_dataset_has_the_usual_prefixes(archive):
    assert "new" in archive.run("query", "--dataset", "zoo", QUERY).stdout


@pytest.mark.parametrize("form", ["ASK FROM %s { ?s ?p ?o }", "ASK { GRAPH %s { ?s ?p ?o } }"])
def test_a_dataset_is_not_taken_for_an_empty_graph(archive, form):
    iri = archive.iri("zoo")
    message = archive.fails("query", form % iri)
    assert f"FROM DATASET {iri} AT VERSION LATEST" in message
    assert archive.iri("zoo/v2") in message
