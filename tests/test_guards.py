"""Safe by default: nothing is written, and no address is reached, unless the settings say so.

Every address here is a mock of the test's own, which notes whether anything got to it.
"""

from urllib.parse import urlsplit

import pytest

from support.archive import WRITE_TOKEN
from support.relay import Relay, login
from support.scripted_store import ScriptedStore

INSERT = "INSERT DATA { <urn:marker> <urn:p> 1 }"


@pytest.fixture(scope="module")
def mocks():
    with ScriptedStore() as backend, ScriptedStore() as allowed, ScriptedStore() as bystander:
        yield backend, allowed, bystander


@pytest.fixture(scope="module")
def proxy(make_module_archive, mocks):
    backend, allowed, _ = mocks
    archive = make_module_archive(
        backend,
        pass_updates=True,
        allowed_services=[allowed.query_url],
        allowed_loads=[f"{allowed.url}/files/"],
    )
    return archive.serve(writable=True)


@pytest.fixture(autouse=True)
def forget(mocks):
    for mock in mocks:
        mock.received.clear()
        mock.redirect = ""


def test_an_update_reaches_the_store_only_with_the_setting_and_the_token(
    make_archive, mocks, proxy
):
    backend = mocks[0]
    update = {"update": INSERT}
    closed = make_archive(backend).serve(writable=True).post("/sparql", data=update, token=True)
    assert closed.status_code == 403 and "pass_updates" in closed.text
    read_only = make_archive(backend, pass_updates=True).serve()
    assert read_only.post("/sparql", data=update, token=True).status_code == 403
    for wrong in (None, "Bearer", f"Bearer {WRITE_TOKEN[:-1]}", f"Basic {WRITE_TOKEN}"):
        refusal = proxy.post("/sparql", data=update, headers={"Authorization": wrong})
        assert refusal.status_code == 401 and "Bearer" in refusal.headers["WWW-Authenticate"]
    assert proxy.get("/sparql", params=update, token=True).status_code == 400
    assert not backend.saw("marker")
    assert proxy.post("/sparql", data=update, token=True).status_code == 204
    assert backend.saw(INSERT)


@pytest.mark.parametrize(
    "text",
    [
        INSERT,
        "iNsErT dAtA { <urn:marker> <urn:p> 1 }",
        "# SELECT * {}\nDROP GRAPH <urn:marker>",
        "# SELECT * {}\rDROP GRAPH <urn:marker>",
        r"\u0044ROP GRAPH <urn:marker>",
        "SELECT * {} ; CLEAR GRAPH <urn:marker>",
        "PREFIX select: <urn:marker#> DELETE WHERE { select:s ?p ?o }",
        "INSERT { <urn:marker> ?p ?o } WHERE { SELECT * { ?s ?p ?o } }",
        'DEFINE sql:log-enable 2 INSERT IN <urn:marker> { <urn:s> <urn:p> "SELECT" }',
    ],
)
def test_an_update_sent_as_a_query_is_refused(mocks, proxy, text):
    assert proxy.get("/sparql", params={"query": text}).status_code in (400, 403)
    assert proxy.post("/sparql", data={"query": text}, token=True).status_code in (400, 403)
    assert not mocks[0].saw("marker")


def test_a_comment_that_a_store_might_read_otherwise_is_not_passed_on(mocks, proxy):
    """Stores disagree on whether an escaped line break ends a comment."""
    for hidden in ("; DROP GRAPH <urn:marker>", f"SERVICE <{mocks[2].url}/marker> {{}}"):
        proxy.get("/sparql", params={"query": f"ASK {{ #\\u000A {hidden}\n}}"})
    assert not mocks[0].saw("marker") and not mocks[2].received


def test_words_of_updates_in_a_querys_data_are_harmless(proxy):
    assert proxy.ask('ASK { ?insert <urn:drop> "LOAD <x>; SERVICE <y> {}" } # DELETE')


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <OTHER> { ?s ?p ?marker }",
        "sErViCe#\n<OTHER>{ ?s ?p ?marker }",
        r"\u0053ERVICE <OTHER> { ?s ?p ?marker }",
        "FILTER NOT EXISTS { SELECT * { SERVICE <OTHER> { ?s ?p ?marker } } }",
        "VALUES ?at { <OTHER> } SERVICE ?at { ?s ?p ?marker }",
        "SERVICE <ALLOWED> { SERVICE <OTHER> { ?s ?p ?marker } }",
        "SERVICE <http://ALLOWED_HOST@OTHER_HOST/query> { ?s ?p ?marker }",
        "SERVICE <ALLOWED/../update> { ?s ?p ?marker }",
        "SERVICE <OTHER> { ?s ?p ?marker OPTION (TRANSITIVE) }",
    ],
)
def test_service_reaches_only_allowed_addresses(mocks, proxy, pattern):
    _, allowed, bystander = mocks
    for name, mock in (("ALLOWED", allowed), ("OTHER", bystander)):
        pattern = pattern.replace(f"{name}_HOST", urlsplit(mock.url).netloc)
        pattern = pattern.replace(name, mock.query_url)
    query = {"query": f"SELECT * {{ {pattern} }}"}
    update = {"update": f"INSERT {{ ?s ?p 1 }} WHERE {{ {pattern} }}"}
    for form in (query, update):
        assert proxy.post("/sparql", data=form, token=True).status_code in (400, 403)
    assert not any(mock.saw("marker") for mock in mocks) and not bystander.received


def test_an_allowed_service_answers_but_cannot_redirect(mocks, proxy):
    _, allowed, bystander = mocks
    query = {"query": f"SELECT * {{ SERVICE <{allowed.query_url}> {{ ?s ?p ?marker }} }}"}
    assert proxy.post("/sparql", data=query).ok and allowed.saw("marker")
    allowed.redirect = bystander.query_url
    assert proxy.post("/sparql", data=query).status_code == 502
    assert not bystander.received


@pytest.mark.parametrize("scheme", ["basic", "digest", "bearer"])
def test_a_service_is_not_given_a_backends_credentials(archive, scheme):
    given = []

    def challenge(exchange):
        given.append(exchange.headers.get("Authorization"))
        login(scheme, "me", "another")(exchange)

    credentials = (
        {"token": "secret"} if scheme == "bearer" else {"user": "me", "password": "secret"}
    )
    with (
        Relay(archive.store, login(scheme, "me", "secret")) as backend,
        Relay(archive.store, challenge) as service,
    ):
        archive.settings["backends"] = [{"query": backend.query_url, **credentials}]
        archive.settings["allowed_services"] = [service.query_url]
        proxy = archive.serve()
        assert proxy.ask("ASK {}")
        query = f"ASK {{ SERVICE <{service.query_url}> {{ ?s ?p ?o }} }}"
        assert proxy.get("/sparql", params={"query": query}).status_code == 502
    assert given == [None]


def test_load_reaches_only_allowed_addresses(mocks, proxy):
    backend, allowed, bystander = mocks
    for update in (
        f"LOAD <{bystander.url}/files/marker>",
        f"CLEAR GRAPH <urn:g> ; lOaD SILENT#\n<{bystander.url}/marker>",
        f"BASE <{bystander.url}/> \\u004COAD <marker>",
        f"LOAD <{allowed.url}/files/../marker>",
        f"LOAD <{allowed.url}/files/%2e%2e/marker>",
        f"LOAD <{allowed.url}/files-marker>",
    ):
        assert proxy.post("/sparql", data={"update": update}, token=True).status_code in (400, 403)
    assert not backend.saw("marker")
    update = f"PREFIX files: <{allowed.url}/files/> LOAD files:marker"
    assert proxy.post("/sparql", data={"update": update}, token=True).ok
    assert backend.saw(f"<{allowed.url}/files/marker>")


def test_credentials_show_in_no_error_plan_or_log(make_archive, mocks):
    archive = make_archive(mocks[0], access_log="-", log_level="debug")
    address = mocks[0].query_url.replace("//", "//reader:sesame@")
    archive.settings["backends"] = [{"name": "main", "query": address}]
    proxy = archive.serve(writable=True)
    failing = {"query": "SELECT * {} # status 500"}
    replies = [proxy.get(path, params=failing, token=True) for path in ("/sparql", "/explain")]
    replies += [proxy.get(path) for path in ("/health", "/metrics", "/datasets")]
    assert [reply.status_code for reply in replies] == [502, 200, 200, 200, 200]
    proxy.stop()
    everything = proxy.log.read_text() + "".join(reply.text for reply in replies)
    assert "sesame" not in everything and WRITE_TOKEN not in everything
