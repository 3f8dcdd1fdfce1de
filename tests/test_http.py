"""What a client of the proxy sees: endpoints, formats, errors, listings and links."""

import csv
import io
import json
import subprocess

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import JSON, POST, SPARQLWrapper

from support import binary, wire
from support.paths import TOOLS, Missing, program
from support.terms import PROLOGUE, ex, integer, iri, literal, parse_triples

SD = "http://www.w3.org/ns/sparql-service-description#"
AS_JSON = {"Accept": "application/json"}
NAMES = 'SELECT ?name { DATASET <zoo> AT VERSION "v1" { ?s rdfs:label ?name } } ORDER BY ?name'
GRAPH = 'CONSTRUCT { ?s :legs ?n } { DATASET <zoo> AT VERSION "v1" { ?s :legs ?n } }'
LEGS = {(ex("cat"), ex("legs"), integer(4))}
PLAIN_NAMES = PROLOGUE + "SELECT ?name { ?s rdfs:label ?name } ORDER BY ?name"


@pytest.fixture(scope="module")
def zoo(make_module_archive):
    archive = make_module_archive()
    first = ':cat rdfs:label "Cat" ; :legs 4 . :emu rdfs:label "Émeu" .'
    archive.commit("zoo", first, date="2024-01-10", author="Ada", message="First")
    archive.commit("zoo", first + ' :owl rdfs:label "Owl" .', date="2024-02-10T09:30:00.5Z")
    return archive


@pytest.fixture(scope="module")
def proxy(zoo):
    return zoo.serve()


def names_in(results):
    return [row["name"]["value"] for row in results["results"]["bindings"]]


def test_a_query_may_be_sent_in_three_ways(proxy):
    direct = {"Content-Type": "application/sparql-query; charset=UTF-8"}
    for reply in (
        proxy.get("/sparql", params={"query": NAMES}),
        proxy.post("/sparql", data={"query": NAMES}),
        proxy.post("/sparql", data=NAMES.encode(), headers=direct),
        proxy.post("/sparql", data=iter([NAMES[:9].encode(), NAMES[9:].encode()]), headers=direct),
    ):
        assert names_in(reply.json()) == ["Cat", "Émeu"]
        assert int(reply.headers["Content-Length"]) == len(reply.content)


@pytest.mark.parametrize(
    ("name", "media_type"),
    [
        ("json", "application/sparql-results+json"),
        ("xml", "application/sparql-results+xml"),
        ("csv", "text/csv"),
        ("tsv", "text/tab-separated-values"),
    ],
)
def test_solutions_come_by_accept_or_format(proxy, name, media_type):
    accept = {"Accept": f"image/png, {media_type};q=0.5, */*;q=0.1"}
    by_header = proxy.get("/sparql", params={"query": NAMES}, headers=accept)
    by_name = proxy.get("/sparql", params={"query": NAMES, "format": name})
    assert by_header.headers["Content-Type"].startswith(media_type)
    assert by_name.content == by_header.content
    result = rdflib.query.Result.parse(io.BytesIO(by_name.content), format=name)
    assert [str(row[0]) for row in result] == ["Cat", "Émeu"]


@pytest.mark.parametrize(
    ("media_type", "syntax"),
    [("text/turtle", "ttl"), ("application/n-triples", "nt"), ("application/rdf+xml", "rdf")],
)
def test_graphs_come_in_each_syntax(proxy, media_type, syntax):
    reply = proxy.get("/sparql", params={"query": GRAPH}, headers={"Accept": media_type})
    assert reply.headers["Content-Type"].startswith(media_type)
    assert parse_triples(reply.content, syntax) == LEGS


@pytest.mark.parametrize(
    ("method", "path", "options", "status", "cause"),
    [
        ("GET", "/sparql", {"params": {"query": "SELECT * { DATASET <zo> {} }"}}, 400, '"zoo"'),
        ("GET", "/sparql", {"params": {"query": "SELECT nonsense"}}, 400, ""),
        ("GET", "/sparql", {"params": {"query": NAMES, "format": "turtle"}}, 406, "text/csv"),
        ("GET", "/sparql", {"params": {"query": NAMES}, "headers": {"Accept": "a/b"}}, 406, "csv"),
        ("POST", "/sparql", {"data": NAMES}, 415, "application/sparql-query"),
        ("POST", "/sparql", {"data": {"q": NAMES}}, 400, '"query"'),
        ("PUT", "/sparql", {"data": {"query": NAMES}}, 405, "GET, HEAD, POST"),
        ("GET", "/sparq", {}, 404, '"/sparql"'),
        ("GET", "/explain", {}, 400, "needs a query"),
        ("GET", "/datasets/zo", {}, 404, '"zoo"'),
        ("GET", "/datasets/z%00%FF", {}, 404, "no dataset"),
        ("GET", "/datasets/zoo/sparql?version=v9&query=ASK{}", {}, 404, '"v9"'),
        ("GET", "/datasets/zoo/sparql", {"headers": {"Accept-Datetime": "soon"}}, 400, "GMT"),
    ],
)
def test_an_error_has_its_status_and_names_its_cause(proxy, method, path, options, status, cause):
    reply = proxy.request(method, path, **options)
    assert reply.status_code == status
    assert reply.headers["Content-Type"] == "text/plain; charset=utf-8"
    assert reply.text.strip() and cause in reply.text


def test_plain_sparql_shows_archived_blank_nodes_as_blank_nodes(archive):
    archive.commit("d", f":s {archive.iri('has')} [] .")
    proxy = archive.serve()
    pattern = f"{{ GRAPH ?g {{ ?s {archive.iri('has')} ?o }} }}"
    assert proxy.rows(f"SELECT DISTINCT ?s {pattern}") == [(ex("s"),)]
    [(node,)] = proxy.rows(f"SELECT DISTINCT ?o {pattern}")
    assert node.is_blank


def test_a_syntax_error_is_pointed_at(proxy):
    query = 'SELECT * {\n  DATASET <zoo> { ?s :name "é" oops }\n}'
    lines = proxy.get("/sparql", params={"query": query}).text.splitlines()
    assert lines[0].startswith("line 2, column 32: ")
    assert lines[1][lines[2].index("^") :] == "oops }" and lines[2].strip() == "^^^^"

    reply = proxy.get("/sparql", params={"query": query}, headers=AS_JSON)
    error = reply.json()["error"]
    assert (error["status"], error["kind"], error["line"], error["column"]) == (400, "query", 2, 32)
    assert query.encode()[error["offset"] :][: error["length"]] == b"oops"
    assert error["request_id"] == reply.headers["X-Request-Id"]


def test_a_nul_does_not_end_a_query_early(proxy):
    reply = proxy.get("/sparql", params={"query": NAMES + "\0 LIMIT 1"}, headers=AS_JSON)
    assert reply.json()["error"]["kind"] == "query"


def test_one_connection_serves_every_kind_of_reply_in_turn(proxy):
    etag = proxy.get("/sparql", params={"query": NAMES}, headers={"Accept-Encoding": ""}).headers
    asking = wire.query_request(NAMES)
    unchanged = asking[:-2] + f"If-None-Match: {etag['ETag']}\r\n\r\n".encode()
    with wire.connect(proxy.port) as connection:
        for request, status in [
            (asking, 200),
            (b"GET /nowhere HTTP/1.1\r\nHost: a\r\n\r\n", 404),
            (b"GET /sparql?query=100% HTTP/1.1\r\nHost: a\r\n\r\n", 400),
            (b"HEAD" + asking[3:], 200),
            (unchanged, 304),
            (b"OPTIONS /sparql HTTP/1.1\r\nHost: a\r\n\r\n", 204),
            (asking, 200),
        ]:
            connection.sendall(request)
            reply = wire.read_reply(connection, request.split()[0].decode())
            reply.read()
            assert (reply.status, reply.will_close) == (status, False)


@pytest.mark.parametrize(
    ("parameters", "date", "version"),
    [
        ({}, None, "v2"),
        ({"version": "v1"}, None, "v1"),
        ({"version": "LATEST"}, None, "v2"),
        ({}, "Sat, 10 Feb 2024 09:29:59 GMT", "v1"),
        ({}, "Sat, 10 Feb 2024 09:30:00 GMT", "v2"),
        ({}, "Mon, 01 Jan 1990 00:00:00 GMT", "v1"),
        ({"version": "v2"}, "Mon, 01 Jan 1990 00:00:00 GMT", "v2"),
    ],
)
def test_a_dataset_has_an_ordinary_endpoint(proxy, parameters, date, version):
    reply = proxy.get(
        "/datasets/zoo/sparql",
        params={"query": PLAIN_NAMES, **parameters},
        headers={"Accept-Datetime": date},
    )
    assert ("Owl" in names_in(reply.json())) == (version == "v2")
    assert reply.headers["Diachron-Version"] == version
    assert ("Accept-Datetime" in reply.headers["Vary"]) == (not parameters)


def test_listings(zoo, proxy):
    [entry] = proxy.get("/datasets").json()["datasets"]
    assert entry["url"] == f"{proxy.url}/datasets/zoo"
    assert (entry["name"], entry["versions"], entry["latest"]) == ("zoo", 2, "v2")
    dataset = proxy.get("/datasets/zoo").json()
    first, second = dataset["versions"]
    assert dataset["branches"] == {"main": "v2"}
    assert (first["author"], first["message"], first["parent"]) == ("Ada", "First", None)
    assert (first["date"], first["iri"]) == ("2024-01-10T00:00:00Z", zoo.iri("zoo/v1").value)
    assert (second["triples"], second["additions"], second["deletions"]) == (4, 1, 0)


def test_a_version_committed_elsewhere_is_seen_at_once_when_named(make_archive):
    archive = make_archive(catalog_freshness=600)
    archive.commit("a", ":s :p 1 .")
    proxy = archive.serve()
    assert proxy.get("/datasets/a").ok
    archive.commit("a", ":s :p 2 .")
    ask = {"version": "v2", "query": "ASK { ?s ?p 2 }"}
    assert proxy.get("/datasets/a/sparql", params=ask).json()["boolean"]
    archive.commit("b", ":s :p 3 .")
    ask = {"query": "ASK { DATASET <b> { ?s ?p 3 } }"}
    assert proxy.get("/datasets/a/sparql", params=ask).json()["boolean"]


def test_the_service_description_lists_versions_as_named_graphs(zoo, proxy):
    for path in ("/sparql", "/datasets/zoo/sparql"):
        triples = parse_triples(proxy.get(path).content)
        assert {o for _, p, o in triples if p == iri(SD + "endpoint")} == {iri(proxy.url + path)}
        names = {o for _, p, o in triples if p == iri(SD + "name")}
        assert names == {zoo.iri("zoo/v1"), zoo.iri("zoo/v2")}
    version = {"query": PLAIN_NAMES, "default-graph-uri": zoo.iri("zoo/v1").value}
    assert names_in(proxy.get("/sparql", params=version).json()) == ["Cat", "Émeu"]


@pytest.mark.parametrize(
    ("headers", "root"),
    [
        ({"Host": "data.example:81"}, "http://data.example:81"),
        ({"Forwarded": 'for=a;proto=https;host="a.example", host=b'}, "https://a.example"),
        ({"X-Forwarded-Host": "a.example", "X-Forwarded-Prefix": "/x/"}, "http://a.example/x"),
        ({"Host": "a", "X-Forwarded-Proto": "https", "X-Forwarded-Port": "8443"}, "https://a:8443"),
        ({"Host": "a", "X-Forwarded-Host": "b><c", "X-Forwarded-Prefix": '/"'}, "http://a"),
    ],
)
def test_links_follow_a_reverse_proxy(proxy, headers, root):
    assert proxy.get("/datasets/zoo", headers=headers).json()["url"] == f"{root}/datasets/zoo"


def test_pages_of_other_origins_may_ask_unless_the_settings_name_some(zoo, proxy, make_archive):
    preflight = {"Origin": "https://a.example", "Access-Control-Request-Headers": "authorization"}
    allowed = proxy.request("OPTIONS", "/sparql", headers=preflight).headers
    assert allowed["Access-Control-Allow-Headers"] == "authorization"
    assert "POST" in allowed["Access-Control-Allow-Methods"]
    assert proxy.get("/nowhere").headers["Access-Control-Allow-Origin"] == "*"

    strict = make_archive(allowed_origins=["https://a.example"]).serve()
    for origin, answer in [("https://a.example", "https://a.example"), ("https://b.example", None)]:
        headers = strict.get("/datasets", headers={"Origin": origin}).headers
        assert headers.get("Access-Control-Allow-Origin") == answer
        assert "Origin" in headers["Vary"]


def test_explain_gives_sparql_that_the_store_answers(zoo, proxy):
    text = proxy.get("/explain", params={"query": NAMES, "format": "text"}).text
    assert zoo.store.rows(text) == [(literal("Cat"),), (literal("Émeu"),)]
    assert "rows" not in proxy.post("/explain", data={"query": NAMES}).json()["plan"]
    assert proxy.post("/explain?analyze", data={"query": NAMES}).json()["plan"]["rows"] == 2


def output_of(*command):
    done = subprocess.run(command, capture_output=True, env=binary.environment(), timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


def first_column(text):
    return [row[0] for row in csv.reader(io.StringIO(text))][1:]


def test_curl(proxy):
    text = output_of(program("curl"), "-fsS", "--data-urlencode", f"query={NAMES}", proxy.query_url)
    assert names_in(json.loads(text)) == ["Cat", "Émeu"]


def test_roqet(proxy):
    text = output_of(program("roqet"), "-q", "-r", "csv", "-p", proxy.query_url, "-e", NAMES)
    assert first_column(text) == ["Cat", "Émeu"]


def test_sparqlwrapper(proxy):
    client = SPARQLWrapper(proxy.query_url)
    client.setQuery(NAMES)
    assert len(client.queryAndConvert().getElementsByTagName("result")) == 2
    client.setQuery(GRAPH)
    assert parse_triples(client.queryAndConvert().serialize(format="nt"), "nt") == LEGS
    client.setQuery(NAMES)
    client.setReturnFormat(JSON)
    client.setMethod(POST)
    assert names_in(client.queryAndConvert()) == ["Cat", "Émeu"]


def test_rdflib(zoo, proxy):
    store = SPARQLStore(proxy.query_url)
    version = rdflib.Graph(store, identifier=zoo.iri("zoo/v1").value)
    assert len(version) == 3
    assert sorted(map(str, version.objects(None, rdflib.RDFS.label))) == ["Cat", "Émeu"]
    latest = SPARQLStore(f"{proxy.url}/datasets/zoo/sparql")
    assert [str(row.name) for row in latest.query(PLAIN_NAMES)] == ["Cat", "Owl", "Émeu"]


def test_jena(zoo, proxy):
    """`rsparql` parses a query before it sends it, so the version is a graph in plain SPARQL."""
    if not list((TOOLS / "fuseki").glob("jena-cmds*.jar")):
        raise Missing("Jena is not installed; run scripts/install tests")
    java = [program("java"), "-XX:TieredStopAtLevel=1", "-cp", f"{TOOLS}/fuseki/*", "arq.rsparql"]
    query = PLAIN_NAMES.replace("{", f"FROM {zoo.iri('zoo/v1')} {{")
    text = output_of(*java, "--service", proxy.query_url, "--results", "csv", query)
    assert first_column(text) == ["Cat", "Émeu"]
