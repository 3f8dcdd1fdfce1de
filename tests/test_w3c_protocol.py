"""The W3C tests of the SPARQL 1.1 Protocol and of the Graph Store Protocol."""

import io
import secrets
from urllib.parse import parse_qs, urlencode, urljoin, urlsplit

import pytest
import rdflib

from support import w3c
from support.isomorphism import isomorphic
from support.stores import StorePool
from support.terms import parse_triples

PROTOCOL = w3c.entries("sparql/sparql11/protocol/manifest.ttl")
UPDATES = [entry for entry in PROTOCOL if "update" in entry.id]
STATUSES = {"OK": "200", "Created": "201", "NoContent": "204", "NotFound": "404"}
RESULT_TYPES = {"application/sparql-results+json": "json", "application/sparql-results+xml": "xml"}

# A graph has a name that the client chooses, so the server never makes one up.
GRAPH_STORE = [
    entry
    for entry in w3c.entries("sparql/sparql11/graph-store-protocol/manifest.ttl")
    if not any("POSTGraphCreation" in need.value for need in entry.all("requires"))
]


def headers_of(message):
    fields = message["headers"].items() if message.get("headers") else []
    return {field["fieldName"].value: field["fieldValue"].value for field in fields}


def send(proxy, request, path):
    body = request.get("body")
    content = body and body["chars"].value.encode(body["characterEncoding"].value)
    method = request["methodName"].value
    reply = proxy.request(method, path, token=True, data=content, headers=headers_of(request))
    names = [status.value.rpartition("#")[2] for status in request["resp"].all("expectedStatus")]
    starts = [STATUSES.get(name) or name.removeprefix("StatusCode")[0] for name in names]
    assert str(reply.status_code).startswith(tuple(starts)), f"{method} {path}: {reply.text}"
    return reply


def check_protocol(store, proxy, entry):
    for data in entry.all("graphData"):
        store.load(data["label"].value, data["graph"].path.read_bytes())
    for request in entry["action"]["requests"].items():
        reply = send(proxy, request, request["absolutePath"].value)
        expected = request["resp"]
        media_type = reply.headers.get("Content-Type", "").partition(";")[0]
        form = expected.get("expectedFormat")
        if form and form.value == "RDF":
            rdflib.Graph().parse(data=reply.content, format=media_type)
        elif form:
            answer = rdflib.query.Result.parse(io.BytesIO(reply.content), RESULT_TYPES[media_type])
            assert answer.type == ("ASK" if form.value == "boolean" else "SELECT")
            if boolean := expected.get("expectedBoolean"):
                assert answer.askAnswer == (boolean.value == "true")


@pytest.fixture(scope="module")
def query_endpoint(make_module_archive, store):
    return store, make_module_archive(store).serve()


@pytest.mark.parametrize("entry", [each for each in PROTOCOL if each not in UPDATES], ids=str)
def test_queries(query_endpoint, entry):
    check_protocol(*query_endpoint, entry)


@pytest.fixture(scope="module")
def update_endpoint(make_module_archive, tmp_path_factory):
    """These tests clear the whole store, so they get one of their own."""
    pool = StorePool(tmp_path_factory.mktemp("stores"))
    archive = make_module_archive(pool["oxigraph"], pass_updates=True)
    yield archive.store, archive.serve(writable=True)
    pool.discard()


@pytest.mark.parametrize("entry", UPDATES, ids=str)
def test_updates(update_endpoint, entry):
    check_protocol(*update_endpoint, entry)


@pytest.fixture(scope="module")
def graph_store(make_module_archive):
    return make_module_archive().serve(writable=True)


@pytest.mark.parametrize("has_named_graphs", [False, True], ids=["datasets", "named graphs"])
@pytest.mark.parametrize("entry", GRAPH_STORE, ids=str)
def test_graph_store(graph_store, entry, has_named_graphs):
    """Each graph of a test is a dataset, or all are graphs of one."""
    datasets = {}
    if has_named_graphs:
        shared = f"d{secrets.token_hex(4)}"
        path = f"/datasets/{shared}/data?graph=urn:other"
        assert graph_store.request("PUT", path, token=True, data="<a:s> <a:p> <a:o> .").ok
    for request in entry["action"]["requests"].items():
        url = urlsplit(request["absolutePath"].value)
        [graph] = parse_qs(url.query).get("graph", [url.path])
        name = datasets.setdefault(graph, f"d{secrets.token_hex(4)}")
        query = "?default" if url.query == "default" else ""
        if has_named_graphs:
            name = shared
            query = query or "?" + urlencode({"graph": urljoin("http://www.example/", graph)})
        reply = send(graph_store, request, f"/datasets/{name}/data{query}")
        for header, value in headers_of(request["resp"]).items():
            assert reply.headers[header] == value
        if body := request["resp"].get("body"):
            assert isomorphic(parse_triples(reply.content), parse_triples(body["chars"].value))
