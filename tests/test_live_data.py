"""An answer that holds more than the past is given, but never labelled as the past."""

import pytest

ASKED = {"Accept-Datetime": "Fri, 01 Oct 2021 00:00:00 GMT", "Accept": "text/csv"}
V2_DATE = "Tue, 01 Jun 2021 00:00:00 GMT"
ANY = "{ ?s ?p ?o }"


@pytest.fixture(scope="module")
def archive(make_module_archive):
    archive = make_module_archive()
    archive.settings["allowed_services"] = [archive.store.query_url]
    for year in (2020, 2021, 2022):
        archive.commit("d", f':it :is "{year}" .', date=f"{year}-06-01")
        archive.commit("e", f':it :is "e{year}" .', date=f"{year}-01-01")
    archive.live = f"urn:live:{archive.prefix}"
    archive.store.update(f'INSERT DATA {{ GRAPH <{archive.live}> {{ <urn:s> <urn:p> "today" }} }}')
    yield archive
    archive.store.update(f"DROP GRAPH <{archive.live}>")


@pytest.fixture(scope="module")
def proxy(archive):
    return archive.serve()


def select(archive, rest):
    names = {"LIVE": archive.live, "STORE": archive.store.query_url, "v3": archive.prefix + "d/v3"}
    for name, iri in names.items():
        rest = rest.replace(f"<{name}>", f"<{iri}>")
    return f"SELECT ?o {rest}"


def ask(proxy, query, headers=ASKED, path="/datasets/d/sparql", **parameters):
    response = proxy.get(path, params={"query": query, **parameters}, headers=headers)
    assert response.ok, response.text
    return response


@pytest.mark.parametrize(
    ("rest", "value", "reads"),
    [
        (f"{{ GRAPH <LIVE> {ANY} }}", "today", "live-graph"),
        (f"FROM <LIVE> {ANY}", "today", "live-graph"),
        (f"FROM NAMED <LIVE> {{ GRAPH ?g {ANY} }}", "today", "live-graph"),
        ("{ GRAPH ?g { <urn:s> <urn:p> ?o } FILTER(?g = <LIVE>) }", "today", "live-graph"),
        ("{ ?s ?p ?o FILTER EXISTS { GRAPH <LIVE> { ?a ?b ?c } } }", "2021", "live-graph"),
        (f"{{ SERVICE <STORE> {{ GRAPH <LIVE> {ANY} }} }}", "today", "live-service"),
        ("{ GRAPH <dataset_dictionary> { <v3> dcterms:hasVersion ?o } }", "v3", "live-dictionary"),
        (f"FROM <v3> {ANY}", "2022", "later-version"),
        (f"{{ DATASET <e> AT VERSION LATEST {ANY} }}", "e2022", "later-version"),
        (f'{{ ADDED <d> AT VERSION "v3" {ANY} }}', "2022", "later-version"),
        (f'{{ DATASET <d> AT VERSION "v1" UNDER <e> {ANY} }}', "2020", "later-version"),
        ('{ DATASET <d> AT VERSION ?v AFTER "v3" {} BIND(1 AS ?o) }', "1", "later-version"),
        (
            "FROM <v3> FROM NAMED <LIVE> { ?s ?p ?o GRAPH <LIVE> { ?a ?b ?c } }",
            "2022",
            "live-graph, later-version",
        ),
    ],
)
def test_what_is_newer_than_the_version_has_no_memento_datetime(archive, proxy, rest, value, reads):
    response = ask(proxy, select(archive, rest))
    assert response.text.split() == ["o", value]
    assert "Memento-Datetime" not in response.headers
    assert response.headers["Diachron-Reads"] == reads
    assert response.headers["Diachron-Version"] == "v2"
    assert response.headers["Cache-Control"] == "no-cache"
    assert "live" not in reads or not {"ETag", "Cache-Status"} & set(response.headers)


@pytest.mark.parametrize(
    ("rest", "value"),
    [
        (ANY, "2021"),
        (f'{{ DATASET <d> AT VERSION "v1" {ANY} }}', "2020"),
        (f'{{ DATASET <e> AT TIME "2021-06-01" {ANY} }}', "e2021"),
        (f'{{ REMOVED <d> AT VERSION "v2" {ANY} }}', "2020"),
    ],
)
def test_the_past_alone_is_a_memento_also_from_the_cache(archive, proxy, rest, value):
    for status in ("diachron; fwd=miss", "diachron; hit"):
        response = ask(proxy, select(archive, rest))
        assert response.text.split() == ["o", value]
        assert response.headers["Cache-Status"] == status
        assert response.headers["Memento-Datetime"] == V2_DATE
        assert "Diachron-Reads" not in response.headers


def test_every_way_to_choose_a_version_or_a_graph_is_covered(archive, proxy):
    query = select(archive, f"{{ GRAPH <LIVE> {ANY} }}")
    for response in (
        ask(proxy, select(archive, ANY), **{"default-graph-uri": archive.live}),
        ask(proxy, query, {"Accept": "text/csv"}, version="v1"),
        ask(proxy, query, path="/sparql", dataset="d"),
        ask(proxy, query, path="/sparql"),
    ):
        assert response.text.split() == ["o", "today"]
        assert "Memento-Datetime" not in response.headers
        assert response.headers["Diachron-Reads"] == "live-graph"
    assert "Diachron-Reads" not in ask(proxy, query, {}, "/sparql").headers


def test_the_service_description_lists_later_versions_and_is_no_memento(archive, proxy):
    response = proxy.get("/datasets/d/sparql", headers={**ASKED, "Accept": "text/turtle"})
    assert archive.prefix + "d/v3" in response.text
    assert "Memento-Datetime" not in response.headers


def test_explain_says_what_else_is_read(archive, proxy):
    query = select(archive, f"{{ GRAPH <LIVE> {ANY} }}")
    text = archive.run("explain", "--dataset", "d", "--version", "v1", query).stdout
    assert text.splitlines()[0].endswith("it reads: live-graph")
    assert "it reads" not in archive.run("explain", "--dataset", "d", select(archive, ANY)).stdout
    assert ask(proxy, query, {}, "/explain", dataset="d").json()["reads"] == ["live-graph"]
    assert ask(proxy, select(archive, ANY), {}, "/explain", dataset="d").json()["reads"] == []
