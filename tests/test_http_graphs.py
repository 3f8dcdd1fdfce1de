"""Datasets with named graphs over HTTP: the Graph Store Protocol, queries, changes and Memento."""

import random
import secrets

import pyoxigraph
import pytest

from support.isomorphism import isomorphic
from support.terms import PROLOGUE, ex, integer, iri, parse_triples, term_from_oxigraph

SD = "http://www.w3.org/ns/sparql-service-description#"
A, B, C = (ex(name).value for name in "ABC")
TRIG = "application/trig"
PATCH = "application/rdf-patch"
HISTORY = [
    ":s :p 0 . :A { :s :p 1 } :B { :s :p 2 . :t :p 1 }",
    ":s :p 0 . :A { :s :p 1 } :B { :s :p 3 . :t :p 1 }",
    ":s :p 0 . :B { :s :p 3 . :t :p 1 } :C { :s :p 3 }",
]


def quads(text, media_type=TRIG):
    """The default graph is None."""
    text = PROLOGUE + text if isinstance(text, str) else text
    return {
        (
            *map(term_from_oxigraph, quad.triple),
            None
            if isinstance(quad.graph_name, pyoxigraph.DefaultGraph)
            else term_from_oxigraph(quad.graph_name),
        )
        for quad in pyoxigraph.parse(text, pyoxigraph.RdfFormat.from_media_type(media_type))
    }


class Dataset:
    def __init__(self, proxy):
        self.proxy, self.name = proxy, f"d{secrets.token_hex(4)}"
        self.path = f"/datasets/{self.name}"

    def write(self, method, body="", media_type="text/turtle", headers=(), **parameters):
        return self.proxy.request(
            method,
            f"{self.path}/data",
            token=True,
            data=body if media_type == PATCH or not body else PROLOGUE + body,
            headers={"Content-Type": media_type, **dict(headers)},
            params=parameters,
        )

    def fill(self, *versions, **parameters):
        for year, text in enumerate(versions, 2020):
            options = {"named-graphs": "", "date": f"{year}-06-01", **parameters}
            reply = self.write("PUT", text, TRIG, **options)
            assert reply.ok, reply.text
        return self

    def get(self, route="/data", headers=(), **parameters):
        options = {"params": parameters, "headers": dict(headers), "allow_redirects": False}
        return self.proxy.get(self.path + route, **options)

    def quads(self, **parameters):
        reply = self.get(**parameters)
        assert reply.ok, reply.text
        return quads(reply.content, reply.headers["Content-Type"].split(";")[0])

    def numbers(self, query, **parameters):
        reply = self.get("/sparql", query=PROLOGUE + query, **parameters)
        assert reply.ok, reply.text
        return sorted(int(row["n"]["value"]) for row in reply.json()["results"]["bindings"])


@pytest.fixture(scope="module")
def served(make_module_archive):
    return make_module_archive()


@pytest.fixture(scope="module")
def proxy(served):
    return served.serve(writable=True)


@pytest.fixture(scope="module")
def each_proxy(make_module_archive, store):
    return make_module_archive(store).serve(writable=True)


@pytest.fixture(scope="module")
def history(proxy):
    return Dataset(proxy).fill(*HISTORY)


def test_random_writes_to_single_graphs_equal_a_model(archive, store):
    dataset = Dataset(archive.serve(writable=True))
    chance = random.Random(15)
    model = {C: {1}}
    assert dataset.write("PUT", ":s :p 1 .", graph=C).status_code == 201
    for method in ["PUT", "POST", "PATCH", "DELETE"] * 3:
        graph = chance.choice([A, B, "default"])
        old, given = model.get(graph, set()), set(chance.sample(range(5), 2))
        target = {"default": ""} if graph == "default" else {"graph": graph}
        if method == "PATCH":
            gone, new = given
            patch = (
                f"D {ex('s')} {ex('p')} {integer(gone)} .\nA {ex('s')} {ex('p')} {integer(new)} .\n"
            )
            reply = dataset.write(method, patch, PATCH, **target)
            model[graph] = old - {gone} | {new}
        elif method == "DELETE":
            reply = dataset.write(method, **target)
            model[graph] = set()
        else:
            reply = dataset.write(method, "".join(f":s :p {n} ." for n in given), **target)
            model[graph] = given | (old if method == "POST" else set())
        absent = 404 if method == "DELETE" else 201
        assert reply.status_code == (200 if old or graph == "default" else absent), reply.text
        assert dataset.get(**target).ok == (bool(model[graph]) or graph == "default")
        assert dataset.quads() == {
            (ex("s"), ex("p"), integer(n), None if name == "default" else iri(name))
            for name, numbers in model.items()
            for n in numbers
        }
    archive.run("verify", dataset.name)


def test_each_choice_of_graphs_is_served_in_formats_that_hold_it(history):
    assert history.get().headers["Content-Type"].startswith(TRIG)
    assert history.quads(version="v1") == quads(HISTORY[0])
    assert history.quads(format="nquads") == quads(HISTORY[2])
    assert history.quads(graph=B) == quads(":s :p 3 . :t :p 1 .")
    assert history.quads(default="") == history.quads(graph="default") == quads(":s :p 0 .")
    merged = history.get(format="ntriples", **{"merge-graphs": ""})
    assert len(merged.text.splitlines()) == 3
    assert parse_triples(merged.content) == parse_triples(":s :p 0, 3 . :t :p 1 .")
    for refused in history.get(format="rdfxml"), history.get(headers={"Accept": "text/turtle"}):
        assert refused.status_code == 406
        assert "graph=" in refused.text
        assert "merge-graphs" in refused.text
    for graph, status in (B, 200), (A, 404), ("urn:never", 404), ("relative", 400), ("", 400):
        reply = history.proxy.request("HEAD", f"{history.path}/data", params={"graph": graph})
        assert reply.status_code == status
    assert history.get(graph=[A, B]).status_code == 400
    assert history.get(graph=B, default="").status_code == 400
    assert history.get(graph=B, **{"merge-graphs": ""}).status_code == 400


def test_writes_to_all_graphs_take_quads(proxy):
    dataset = Dataset(proxy).fill(":A { :s :p _:x }")
    assert dataset.write("POST", ":A { :t :p _:x } _:x { :t :p 1 } :t :p 2 .", TRIG).ok
    assert dataset.write("PATCH", f"A {ex('u')} {ex('p')} {ex('o')} <{B}> .\n", PATCH).ok
    expected = ":A { :s :p _:x . :t :p _:y } _:y { :t :p 1 } :t :p 2 . :B { :u :p :o }"
    assert isomorphic(dataset.quads(), quads(expected))
    assert dataset.write("DELETE").ok
    assert dataset.get().status_code == 404
    assert dataset.quads(default="") == set()


def test_a_form_of_files_makes_one_graph(proxy):
    dataset = Dataset(proxy).fill(":B { :s :p 1 }")
    files = [("file", (f"{n}.ttl", PROLOGUE + f"_:x :p {n} .")) for n in (1, 2)]
    reply = proxy.post(f"{dataset.path}/data", token=True, params={"graph": A}, files=files)
    assert reply.status_code == 201
    assert isomorphic(dataset.quads(), quads(":B { :s :p 1 } :A { _:x :p 1 . _:y :p 2 }"))
    assert isomorphic(
        parse_triples(proxy.session.get(reply.headers["Location"]).content),
        parse_triples("_:x :p 1 . _:y :p 2 ."),
    )


def test_a_write_to_one_graph_refuses_what_belongs_to_others(proxy):
    dataset = Dataset(proxy).fill(HISTORY[0])
    stranger = "_:b" + "0" * 32
    for reply, status, words in [
        (dataset.write("PUT", HISTORY[1], TRIG, graph=A), 400, "several graphs"),
        (dataset.write("PATCH", f"A <a:s> <a:p> <a:o> <{B}> .", PATCH, graph=A), 400, B),
        (dataset.write("PATCH", f"D {stranger} <a:p> <a:o> .", PATCH, graph=A), 409, "labels"),
        (dataset.write("PUT", ":s :p 1 .", graph=stranger), 404, "needs an IRI"),
    ]:
        assert (reply.status_code, words in reply.text) == (status, True), reply.text
    assert dataset.quads() == quads(HISTORY[0])


@pytest.mark.parametrize(
    ("before", "method", "after"),
    [
        (
            ":A { :s :p [] } :B { :s :p [ :q 1 ] }",
            "PUT",
            ":A { :s :p [ :q 1 ] } :B { :s :p [ :q 1 ] }",
        ),
        (":A { :s :p [ :q 1 ] }", "POST", ":A { :s :p [ :q 1 ], [ :q 1 ] }"),
        (":A { :s :p _:x } :B { _:x :q 2 }", "PUT", ":A { :s :p [ :q 1 ] } :B { [] :q 2 }"),
        (":A { :s :p _:x } :B { _:x :q 2 }", "POST", ":A { :s :p _:x, [ :q 1 ] } :B { _:x :q 2 }"),
        (
            ":A { :s :p _:x . _:x :q 1 } :B { :s :p _:x }",
            "PUT",
            ":A { :s :p [ :q 1 ] } :B { :s :p [] }",
        ),
        (
            ":A { _:x :q 1 } :B { :s :p _:x . :t :p _:x }",
            "POST",
            ":A { _:x :q 1 . :s :p [ :q 1 ] } :B { :s :p _:x . :t :p _:x }",
        ),
        (":A { _:x :q 1 } :B { :s :p _:x . :t :p _:x }", "DELETE", ":B { :s :p _:x . :t :p _:x }"),
        (
            ":A { :s :p _:x . _:x :q 1 } _:x { :s :p 1 }",
            "PUT",
            ":A { :s :p [ :q 1 ] } _:x { :s :p 1 }",
        ),
    ],
)
def test_blank_nodes_get_the_names_that_a_whole_file_gives_them(each_proxy, before, method, after):
    dataset = Dataset(each_proxy).fill(before)
    assert dataset.write(method, ":s :p [ :q 1 ] ." * (method != "DELETE"), graph=A).ok
    assert isomorphic(dataset.quads(), quads(after))
    assert not dataset.write("PUT", after, TRIG).json()["committed"]


def test_a_graph_that_a_blank_node_names_is_read_and_written_by_its_label(proxy):
    dataset = Dataset(proxy).fill(":s :says _:g . _:g { :s :p 1 }")
    [label] = {quad[3] for quad in dataset.quads()} - {None}
    assert dataset.quads(graph=label) == quads(":s :p 1 .")
    reply = dataset.write("PUT", ":s :p 2 .", graph=label)
    assert reply.status_code == 200
    assert isomorphic(dataset.quads(), quads(":s :says _:g . _:g { :s :p 2 }"))


@pytest.mark.parametrize("size", [3, pytest.param(51_000, marks=pytest.mark.slow)])
def test_a_write_to_one_graph_does_not_read_the_others(archive, size):
    """One of them is damaged, so reading it would fail."""
    dataset = Dataset(archive.serve(writable=True))
    dataset.fill(":A { :s :p [] } :B { :damaged :p [ :q 1 ] }")
    archive.store.update(
        f"""DELETE {{ GRAPH ?g {{ {ex("damaged")} ?p ?o }} }}
            WHERE {{ GRAPH ?g {{ {ex("damaged")} ?p ?o }}
                     FILTER(STRSTARTS(STR(?g), "{archive.prefix}")) }}"""
    )
    assert dataset.get(graph=B).status_code == 502
    body = ":s :p [ :q 2 ] ." + "".join(f":s{n} :p :o ." for n in range(size))
    for method, text in ("PUT", body), ("POST", ":t :p [] ."), ("DELETE", ""):
        reply = dataset.write(method, text, graph=A)
        assert reply.ok, reply.text
        assert reply.json()["committed"]


def test_a_graphs_etag_outlasts_changes_to_other_graphs(proxy):
    dataset = Dataset(proxy).fill(HISTORY[0])
    choices = [{}, {"graph": A}, {"graph": B}, {"default": ""}, {"merge-graphs": ""}]
    whole, of_a, of_b, *_ = tags = [
        dataset.get(format="trig", **choice).headers["ETag"] for choice in choices
    ]
    assert len(set(tags)) == len(choices)

    def put(graph, header, tag):
        return dataset.write(
            "PUT", f':s :p "{secrets.token_hex(4)}" .', headers={header: tag}, graph=graph
        )

    written = put(B, "If-Match", of_b)
    assert written.status_code == 200
    assert dataset.get(graph=A, format="trig", headers={"If-None-Match": of_a}).status_code == 304
    assert dataset.get(graph=B, format="trig", headers={"If-None-Match": of_b}).status_code == 200
    for graph, header, tag, status in [
        (B, "If-Match", of_b, 412),
        (B, "If-Match", of_a, 412),
        (A, "If-Match", whole, 412),
        (A, "If-Match", '"v2"', 200),
        (B, "If-Match", written.headers["ETag"], 200),
        (C, "If-Match", "*", 412),
        (C, "If-None-Match", "*", 201),
        (C, "If-None-Match", "*", 412),
    ]:
        assert put(graph, header, tag).status_code == status


def test_the_protocols_graphs_choose_among_the_versions_and_are_cached_apart(history):
    default, named = "SELECT ?n { ?s :p ?n }", "SELECT ?n { GRAPH ?g { ?s :p ?n } }"
    for _ in range(2):
        assert history.numbers(default) == [0]
        assert history.numbers(default, **{"default-graph-uri": B}) == [1, 3]
        assert history.numbers(default, **{"default-graph-uri": [B, C]}) == [1, 3]
        assert history.numbers(default, version="v1", **{"default-graph-uri": A}) == [1]
        assert history.numbers(named) == [1, 3, 3]
        assert history.numbers(named, version="v1") == [1, 1, 2]
        assert history.numbers(named, version="v2") == [1, 1, 3]
        assert history.numbers(named, **{"named-graph-uri": B}) == [1, 3]
        assert history.numbers(named, **{"named-graph-uri": C}) == [3]


def test_an_update_reads_the_graphs_that_the_protocol_names(proxy):
    dataset = Dataset(proxy).fill(HISTORY[0])
    update = "INSERT { GRAPH :C { ?g :p ?m, ?n } } WHERE { :s :p ?m GRAPH ?g { :s :p ?n } }"
    form = {"update": PROLOGUE + update, "using-graph-uri": A, "using-named-graph-uri": B}
    reply = proxy.post(f"{dataset.path}/sparql", token=True, data=form)
    assert reply.ok, reply.text
    assert dataset.quads(graph=C) == quads(":B :p 1, 2 .")


def test_no_answer_outlasts_a_conversion(served):
    dataset = Dataset(served.serve(writable=True))
    assert dataset.write("PUT", ":s :p 0 .").status_code == 201
    assert dataset.write("PUT", ":s :p 1 .", graph=A).status_code == 400
    assert dataset.get("/diff", graph=A).status_code == 400
    served.run("convert", dataset.name, "--named-graphs")
    assert dataset.write("PUT", ":s :p 1 .", graph=A).status_code == 201
    assert dataset.quads(version="v1", format="turtle") == quads(":s :p 0 .")
    query = "SELECT ?n { ?s :p ?n }"
    assert dataset.numbers(query) == [0]
    served.run("convert", dataset.name, "--union-default")
    # A write makes the proxy read the catalog again.
    assert not dataset.write("PUT", ":s :p 1 .", graph=A).json()["committed"]
    assert dataset.numbers(query) == [0, 1]


def test_the_service_description_counts_all_graphs_and_lists_some(proxy, history):
    def objects(triples, predicate):
        return {o for _, p, o in triples if p == iri(predicate)}

    plain = parse_triples(history.get("/sparql", version="v1").content)
    assert objects(plain, SD + "name") == {ex("A"), ex("B")}
    assert not objects(plain, SD + "feature")
    many = "".join(f":g{n} {{ :s :p :o }}" for n in range(105))
    dataset = Dataset(proxy).fill(many, **{"union-default": ""})
    union = parse_triples(dataset.get("/sparql").content)
    assert objects(union, SD + "feature") == {iri(SD + "UnionDefaultGraph")}
    assert len(objects(union, SD + "name")) == 100
    assert objects(union, "urn:diachron:ns:graphCount") == {integer(105)}
    [listing] = objects(union, "http://www.w3.org/2000/01/rdf-schema#seeAlso")
    assert len(proxy.session.get(listing.value).json()["graphs"]) == 105


def test_the_graphs_of_a_version_are_listed(history):
    assert history.get("/graphs", version="v2").json() == {
        "version": "v2",
        "graphs": [
            {"graph": None, "triples": 1, "changed": "v1"},
            {"graph": {"type": "uri", "value": A}, "triples": 1, "changed": "v1"},
            {"graph": {"type": "uri", "value": B}, "triples": 2, "changed": "v2"},
        ],
    }


def test_differences_and_resources_narrow_to_a_graph(history):
    def changes(**parameters):
        return set(history.get("/diff", **parameters).text.splitlines())

    def versions(**parameters):
        reply = history.get("/resource", iri=ex("s").value, **parameters)
        return [event["version"] for event in reply.json()["history"]]

    gone = f"D {ex('s')} {ex('p')} {integer(1)} <{A}> ."
    assert changes() == {gone, f"A {ex('s')} {ex('p')} {integer(3)} <{C}> ."}
    assert changes(graph=A) == {gone}
    assert changes(graph=B) == changes(graph="default") == set()
    assert history.get("/diff", graph="urn:never").status_code == 404
    assert versions() == ["v1", "v2", "v3"]
    assert versions(graph=A) == ["v1", "v3"]
    assert versions(graph="default") == ["v1"]


def test_a_graph_has_a_memento_for_each_version_that_changed_it(history):
    def mementos(**parameters):
        lines = history.get("/timemap", **parameters).text.splitlines()
        return [line[1 : line.index(">")] for line in lines if 'memento"' in line]

    def at(year, **parameters):
        date = {2021: "Wed, 01 Dec 2021", 2022: "Thu, 01 Dec 2022"}[year]
        gate = history.get(headers={"Accept-Datetime": f"{date} 00:00:00 GMT"}, **parameters)
        assert gate.status_code == 302
        return history.proxy.session.get(gate.headers["Location"])

    first, last = mementos(graph=A)
    assert len(mementos()) == 3
    assert len(mementos(default="")) == len(mementos(graph=B, iri=ex("t").value)) == 1
    then, gone = at(2021, graph=A), at(2022, graph=A)
    assert (then.url, gone.url) == (first, last)
    assert quads(then.content) == quads(":s :p 1 .")
    assert (gone.status_code, gone.headers["Memento-Datetime"]) == (
        404,
        "Wed, 01 Jun 2022 00:00:00 GMT",
    )
    assert quads(at(2021).content) == quads(HISTORY[1])
    assert quads(at(2022, **{"merge-graphs": ""}).content) == quads(":s :p 0, 3 . :t :p 1 .")
    subject = ex("s").value
    assert quads(at(2022, iri=subject).content) == quads(":s :p 0 . :B { :s :p 3 } :C { :s :p 3 }")
    assert quads(at(2021, iri=subject, graph=B).content) == quads(":s :p 3 .")
    assert history.get(iri=subject, format="turtle").status_code == 406
