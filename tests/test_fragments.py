"""Versioned Triple Pattern Fragments, read as clients read them: by their own controls."""

import json
import subprocess
from collections import Counter
from urllib.parse import quote

import pyoxigraph
import pytest

from support import binary
from support.paths import ROOT, Missing, program
from support.processes import wait_until
from support.terms import (
    EXAMPLE,
    PROLOGUE,
    RDF,
    XSD,
    ex,
    integer,
    iri,
    literal,
    ntriples,
    parse_triples,
    rows_from_json,
    term_from_oxigraph,
)

HYDRA = "http://www.w3.org/ns/hydra/core#"
VER = "http://w3id.org/version/ontology#"
FRAGMENTS = "/datasets/town/fragments"
MARKUP = '<script>"é" & \\ \n</script>'
TOOLS = ROOT / "tests/tools"


def town(number):
    """Several pages of triples, of which more than a page differ between any two versions."""
    triples = {(ex("sign"), ex("says"), literal(MARKUP))}
    for house in range(number * 15, 90 + number * 20):
        subject = ex(f"house{house}")
        triples.add((subject, ex("street"), ex(f"street{(house + number * (house % 2)) % 7}")))
        triples.add((subject, ex("rooms"), integer(house % 5)))
    for language in ["", "en", "de"][: number + 1]:
        triples |= {(ex(f"street{n}"), ex("name"), literal(str(n), "", language)) for n in range(7)}
    return triples


VERSIONS = {"v1": town(0), "v2": town(1), "v3": town(2)}
PATTERNS = [
    (None, None, None),
    (None, ex("street"), None),
    (ex("house20"), None, None),
    (None, None, integer(3)),
    (None, ex("name"), literal("3", "", "en")),
    (None, None, literal(MARKUP)),
    (ex("house3"), ex("rooms"), integer(3)),
    (ex("house3"), ex("rooms"), integer(4)),
    (literal("3"), None, None),
]


def matching(label, pattern):
    return {
        triple
        for triple in VERSIONS[label]
        if all(wanted in (None, term) for wanted, term in zip(pattern, triple, strict=True))
    }


def spell(term):
    """Hydra's explicit representation."""
    if term.is_iri:
        return term.value
    suffix = f"@{term.language}" if term.language else term.datatype and f"^^{term.datatype}"
    return f'"{term.value}"{suffix}'


class Page:
    def __init__(self, session, url, media_type="application/n-quads"):
        response = session.get(url, headers={"Accept": media_type})
        assert response.ok, response.text
        self.url = iri(response.url)
        self.graphs = {}
        syntax = pyoxigraph.RdfFormat.from_media_type(media_type)
        for quad in pyoxigraph.parse(response.content, syntax):
            is_default = isinstance(quad.graph_name, pyoxigraph.DefaultGraph)
            name = None if is_default else term_from_oxigraph(quad.graph_name)
            self.graphs.setdefault(name, []).append(tuple(map(term_from_oxigraph, quad.triple)))
        self.metadata = self.graphs.pop(iri(response.url + "#metadata"))

    def objects(self, subject, predicate):
        return [o for s, p, o in self.metadata if subject in (None, s) and p == iri(predicate)]

    def label(self, version):
        [label] = self.objects(version, "http://purl.org/dc/terms/hasVersion")
        return label.value

    def fill_in(self, version_type, pattern, **versions):
        """The URL that the page's form for this type of query gives."""
        for form in self.objects(None, HYDRA + "search"):
            start, fields = self.objects(form, HYDRA + "template")[0].value.split("{")
            if start.endswith(f"versionType={version_type}"):
                names = ["subject", "predicate", "object"]
                values = {RDF + n: spell(t) for n, t in zip(names, pattern, strict=True) if t}
                values |= {VER + name: label for name, label in versions.items()}
                for mapping in self.objects(form, HYDRA + "mapping"):
                    [variable] = self.objects(mapping, HYDRA + "variable")
                    assert variable.value in fields[1:-1].split(",")
                    if value := values.pop(self.objects(mapping, HYDRA + "property")[0].value, ""):
                        start += f"&{variable.value}={quote(value, safe='')}"
                assert not values
                return start
        raise AssertionError(f"no form for {version_type}")


def pages(session, url):
    """Follows the links to the end, and checks each page's count against what was found."""
    found = [Page(session, url)]
    while following := found[-1].objects(found[-1].url, HYDRA + "next"):
        found.append(Page(session, following[0].value))
    sizes = [sum(map(len, page.graphs.values())) for page in found]
    assert all(size == 100 for size in sizes[:-1])
    assert all(
        page.objects(page.url, HYDRA + "totalItems") == [integer(sum(sizes))] for page in found
    )
    return found


def fill(archive):
    for year, (label, triples) in enumerate(VERSIONS.items(), 2020):
        archive.commit("town", ntriples(triples), label=label, date=f"{year}-06-01")
    return archive


@pytest.fixture(scope="module")
def each_proxy(make_module_archive, store):
    return fill(make_module_archive(store)).serve()


@pytest.fixture(scope="module")
def proxy(make_module_archive):
    archive = fill(make_module_archive())
    archive.commit("nest", ":a :has [ :size 1 ], [ :size 2 ; :has [ :size 3 ] ] .")
    return archive.serve()


def fragment(proxy, version_type, pattern, **versions):
    start = Page(proxy.session, proxy.url + FRAGMENTS + "?subject=urn:none")
    return pages(proxy.session, start.fill_in(version_type, pattern, **versions))


def test_a_version_fragment_holds_the_matches_in_that_version(each_proxy):
    for pattern in PATTERNS:
        for label in "v1", "v2":
            found = fragment(each_proxy, "VersionMaterialized", pattern, relatedVersion=label)
            triples = [triple for page in found for triple in page.graphs.get(None, [])]
            assert Counter(triples) == Counter(matching(label, pattern)), pattern


@pytest.mark.parametrize(("start", "end"), [("v1", "v2"), ("v3", "v1")])
def test_a_delta_fragment_holds_the_difference(each_proxy, start, end):
    for pattern in PATTERNS:
        sides = {"ChangeSetAdditions": Counter(), "ChangeSetDeletions": Counter()}
        ends = {"changeSetStart": start, "changeSetEnd": end}
        for page in fragment(each_proxy, "DeltaMaterialized", pattern, **ends):
            for graph, triples in page.graphs.items():
                assert {name: page.label(*page.objects(graph, VER + name)) for name in ends} == ends
                sides[page.objects(graph, RDF + "type")[0].value.removeprefix(VER)].update(triples)
        old, new = matching(start, pattern), matching(end, pattern)
        assert list(sides.values()) == [Counter(new - old), Counter(old - new)], pattern


def test_a_history_fragment_gives_each_match_its_versions(each_proxy):
    for pattern in PATTERNS:
        found = Counter(
            (triple, page.label(version))
            for page in fragment(each_proxy, "Version", pattern)
            for graph, triples in page.graphs.items()
            for version in page.objects(graph, VER + "versionSetContains")
            for triple in triples
        )
        assert found == Counter((t, label) for label in VERSIONS for t in matching(label, pattern))


def test_versions_link_to_each_other(proxy):
    page = Page(proxy.session, proxy.url + FRAGMENTS + "?version=v2", "application/trig")
    [version] = page.objects(page.url, VER + "relatedVersion")
    names = ["firstVersion", "afterVersion", "beforeVersion", "latestVersion"]
    labels = [page.objects(version, VER + name)[0].value.rsplit("=")[-1] for name in names]
    assert labels == ["v1", "v1", "v3", "v3"]
    assert page.objects(page.url, VER + "versionCount") == [integer(3)]


def test_a_commit_does_not_shift_the_pages_under_a_reader(archive):
    archive.commit("town", ntriples(VERSIONS["v1"]))
    proxy = archive.serve()
    first = Page(proxy.session, proxy.url + FRAGMENTS)
    archive.commit("town", ntriples(VERSIONS["v3"]))
    assert proxy.get(FRAGMENTS + "?version=v2").ok
    second = Page(proxy.session, first.objects(first.url, HYDRA + "next")[0].value)
    assert Counter(first.graphs[None] + second.graphs[None]) == Counter(VERSIONS["v1"])


def test_a_page_is_cached_only_until_its_dataset_changes(make_archive):
    archive = make_archive(catalog_freshness=0.05)
    archive.commit("town", ":a :rooms 1 .")
    proxy = archive.serve()
    first = proxy.get(FRAGMENTS)
    assert proxy.get(FRAGMENTS).content == first.content
    fresh = proxy.get(FRAGMENTS, headers={"Cache-Control": "max-age=0, No-Cache"})
    assert fresh.headers["Cache-Status"] == "diachron; fwd=request"
    assert "diachron_cache_hits_total 1\n" in proxy.get("/metrics").text
    assert proxy.get(FRAGMENTS, headers={"If-None-Match": first.headers["ETag"]}).status_code == 304
    assert proxy.get(FRAGMENTS, headers={"Accept": "text/html"}).text.startswith("<!doctype")

    def shows(rooms):
        return Page(proxy.session, proxy.url + FRAGMENTS).graphs[None][0][2] == integer(rooms)

    assert shows(1)
    archive.run("drop", "town", "--yes", "--now")
    archive.commit("town", ":a :rooms 2 .")
    wait_until(lambda: proxy.get(FRAGMENTS).ok and shows(2), "the dataset that was made again")
    archive.commit("town", ":a :rooms 3 .")
    wait_until(lambda: shows(3), "the next version")


def test_turtle_holds_one_version_but_no_delta(proxy):
    turtle = {"Accept": "text/turtle"}
    response = proxy.get(FRAGMENTS, params={"subject": EXAMPLE + "house50"}, headers=turtle)
    assert parse_triples(response.content) > matching("v3", (ex("house50"), None, None))
    assert proxy.get(FRAGMENTS + "?versionType=Version", headers=turtle).status_code == 406


@pytest.mark.parametrize(
    ("parameters", "status", "words"),
    [
        ({"versionType": "All"}, 400, "DeltaMaterialized"),
        ({"page": "0"}, 400, "page"),
        ({"page": "99999999999999999999"}, 400, "page"),
        ({"subject": "house"}, 400, "absolute IRI"),
        ({"object": '"open'}, 400, "absolute IRI"),
        ({"object": '"x"@en } UNION {'}, 400, "absolute IRI"),
        ({"version": "v9"}, 404, "v9"),
        ({"versionType": "DeltaMaterialized", "versionStart": "v9"}, 404, "v9"),
    ],
)
def test_bad_parameters_are_named(proxy, parameters, status, words):
    response = proxy.get(FRAGMENTS, params=parameters)
    assert (response.status_code, words in response.text) == (status, True)


@pytest.mark.parametrize(
    "parameters",
    [
        {"subject": "urn:x> ?p ?o } UNION { ?subject"},
        {"object": f'"3"^^{XSD}integer> }} #'},
        {"page": "1000"},
    ],
)
def test_an_odd_request_matches_nothing(proxy, parameters):
    assert Page(proxy.session, proxy.get(FRAGMENTS, params=parameters).url).graphs == {}


def node(script, *arguments, stdin=""):
    if not (TOOLS / "node_modules").exists():
        raise Missing("Comunica is not installed; run scripts/install tests")
    command = [program("node"), TOOLS / script, *arguments]
    options = {"capture_output": True, "text": True, "env": binary.environment(), "timeout": 300}
    done = subprocess.run(command, input=stdin, **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


JOIN = PROLOGUE + "SELECT ?house ?name { ?house :street ?street ; :rooms ?n . ?street :name ?name }"


def joined(label):
    oracle = pyoxigraph.Store()
    oracle.load(ntriples(VERSIONS[label]), pyoxigraph.RdfFormat.N_TRIPLES)
    rows = Counter(tuple(map(term_from_oxigraph, row)) for row in oracle.query(JOIN))
    assert len(rows) > 100
    return rows


def test_comunica_joins_now_in_the_past_and_through_blank_nodes(proxy):
    nested = PROLOGUE + "SELECT ?outer ?inner { :a :has [ :size ?outer ; :has [ :size ?inner ] ] }"
    jobs = [
        {"source": proxy.url + FRAGMENTS, "query": JOIN},
        {"source": proxy.url + FRAGMENTS + "?version=v2", "query": JOIN},
        {"source": proxy.url + "/datasets/nest/fragments", "query": nested},
    ]
    now, past, sizes = map(rows_from_json, node("comunica.js", stdin=json.dumps(jobs)))
    assert Counter(now) == joined("v3")
    assert Counter(past) == joined("v2")
    assert sizes == [(integer(2), integer(3))]


def test_comunica_joins_through_memento(proxy):
    """Comunica 1 is the last that speaks Memento; later ones accept the date and ignore it."""
    script = "node_modules/@comunica/actor-init-sparql/bin/query.js"
    options = ["--dateTime", "2021-12-31", "--outputType", "application/sparql-results+json"]
    results = node(script, proxy.url + FRAGMENTS, JOIN, *options)
    assert Counter(rows_from_json(results)) == joined("v2")


SD = "http://www.w3.org/ns/sparql-service-description#"


def districts(number):
    """Graphs that come and go and have triples in common. None is the default graph."""
    graphs = [None, *(ex(f"district{n}") for n in range(number, number + 2))]
    return {
        (ex(f"house{house}"), ex("rooms"), integer((house + number * (house % 2)) % 5), graph)
        for place, graph in enumerate(graphs)
        for house in range(place * 10, 40 + place * 10)
    }


DISTRICTS = {"v1": districts(0), "v2": districts(1)}


def nquads(quads):
    return "".join(" ".join(filter(None, quad)) + " .\n" for quad in quads)


@pytest.fixture(scope="module")
def quad_proxy(make_module_archive, store):
    archive = make_module_archive(store)
    for quads in DISTRICTS.values():
        archive.run("commit", "town", archive.write("town.nq", nquads(quads)), "--named-graphs")
    claims = archive.write("claims.trig", PROLOGUE + ":ann :says _:g . _:g { :sky :is :blue }")
    archive.run("commit", "claims", claims, "--named-graphs")
    archive.run("commit", "union", claims, "--union-default")
    return archive.serve()


@pytest.mark.parametrize("graph", ["", "default", ex("district0"), ex("district1"), ex("none")])
def test_quad_patterns_match_in_versions_deltas_and_histories(quad_proxy, graph):
    start = Page(quad_proxy.session, quad_proxy.url + FRAGMENTS + "?subject=urn:none")
    [default] = start.objects(None, SD + "defaultGraph")
    chosen = default if graph == "default" else graph
    old, new = (
        {quad for quad in quads if chosen in ("", quad[3] or default)}
        for quads in DISTRICTS.values()
    )

    def found(version_type, **versions):
        """Each quad, with the page and the graph that show it."""
        url = start.fill_in(version_type, (None, ex("rooms"), None), **versions)
        for page in pages(quad_proxy.session, f"{url}&graph={quote(chosen and chosen.value)}"):
            for name, triples in page.graphs.items():
                [home] = page.objects(name, SD + "graph") if name and name.is_blank else [name]
                yield from (((*t, None if home == default else home), page, name) for t in triples)

    assert Counter(q for q, _, _ in found("VersionMaterialized", relatedVersion="v1")) == Counter(
        old
    )
    assert {
        quad: page.objects(name, RDF + "type")
        for quad, page, name in found("DeltaMaterialized", changeSetStart="v1", changeSetEnd="v2")
    } == {q: [iri(VER + f"ChangeSet{'Additions' if q in new else 'Deletions'}")] for q in old ^ new}
    assert {
        quad: [page.label(version) for version in page.objects(name, VER + "versionSetContains")]
        for quad, page, name in found("Version")
    } == {q: [label for label in DISTRICTS if q in DISTRICTS[label]] for q in old | new}


def test_only_one_graphs_matches_come_as_triples(quad_proxy):
    refused = quad_proxy.get(FRAGMENTS + "?format=turtle")
    assert (refused.status_code, "graph=" in refused.text) == (406, True)
    triples = parse_triples(quad_proxy.get(FRAGMENTS + "?format=turtle&graph=default").content)
    assert {t for t in triples if t[1] == ex("rooms")} == {
        q[:3] for q in DISTRICTS["v2"] if not q[3]
    }
    assert 'name="graph"' in quad_proxy.get(FRAGMENTS + "?format=html").text


def test_comunica_joins_across_graphs(quad_proxy):
    query = PROLOGUE + "SELECT ?house ?g { ?house :rooms 1 GRAPH ?g { ?house :rooms 1 } }"
    said = PROLOGUE + "SELECT ?colour { :ann :says ?g GRAPH ?g { :sky :is ?colour } }"
    home = quad_proxy.url + "/datasets"
    jobs = [
        {"source": f"{home}/town/fragments?version=v1", "query": query},
        {"source": f"{home}/claims/fragments", "query": said},
        {"source": f"{home}/claims/fragments", "query": PROLOGUE + "SELECT ?o { :sky :is ?o }"},
        {"source": f"{home}/union/fragments", "query": PROLOGUE + "SELECT ?o { :sky :is ?o }"},
    ]
    past, claimed, apart, merged = map(rows_from_json, node("comunica.js", stdin=json.dumps(jobs)))
    oracle = pyoxigraph.Store()
    oracle.load(nquads(DISTRICTS["v1"]), pyoxigraph.RdfFormat.N_QUADS)
    expected = Counter(tuple(map(term_from_oxigraph, row)) for row in oracle.query(query))
    assert len(expected) > 5
    assert Counter(past) == expected
    assert (claimed, apart, merged) == ([(ex("blue"),)], [], [(ex("blue"),)])
