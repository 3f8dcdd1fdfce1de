"""Writing over HTTP: updates, the Graph Store Protocol and RDF Patch; and reading the changes."""

import gzip
import secrets
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.archive import WRITE_TOKEN
from support.isomorphism import isomorphic
from support.terms import PROLOGUE, ex, integer, ntriples, parse_triples

TURTLE = {"Content-Type": "text/turtle"}
PATCH = {"Content-Type": "application/rdf-patch"}


def legs(animal, count):
    return (ex(animal), ex("legs"), integer(count))


CAT, EMU, ANT = legs("cat", 4), legs("emu", 2), legs("ant", 6)


@pytest.fixture(scope="module")
def proxy(make_module_archive):
    return make_module_archive().serve(writable=True)


class Dataset:
    def __init__(self, proxy, name=None):
        self.proxy, self.name = proxy, name or f"d{secrets.token_hex(4)}"
        self.path = f"/datasets/{self.name}"

    def write(self, method, body=b"", headers=TURTLE, **parameters):
        options = {"data": body, "headers": headers, "params": parameters}
        return self.proxy.request(method, f"{self.path}/data", token=True, **options)

    def update(self, text, headers=(), **parameters):
        form = {"update": PROLOGUE + text, **parameters}
        return self.proxy.post(f"{self.path}/sparql", token=True, data=form, headers=dict(headers))

    def get(self, route, **parameters):
        return self.proxy.get(self.path + route, params=parameters)

    def triples(self, **parameters):
        reply = self.get("/data", **parameters)
        assert reply.ok, reply.text
        return parse_triples(reply.content)

    def labels(self):
        return [version["label"] for version in self.get("").json()["versions"]]


@pytest.fixture
def dataset(proxy):
    made = Dataset(proxy)
    assert made.write("PUT", ntriples([CAT])).status_code == 201
    return made


def test_an_update_is_one_commit_that_the_reply_names(dataset):
    reply = dataset.update(
        """INSERT DATA { :emu :legs 1 } ;
           DELETE { ?s :legs 1 } INSERT { ?s :legs 2 } WHERE { ?s :legs 1 }""",
        label="été",
        author="Ada",
        message="Count\nagain",
        date="2030-01-01",
    )
    result = reply.json()
    assert (result["committed"], result["additions"], result["deletions"]) == (True, 1, 0)
    assert reply.headers["Diachron-Version"] == "%C3%A9t%C3%A9"
    assert result["version"] == dataset.get("").json()["versions"][1]
    assert (result["version"]["author"], result["version"]["message"]) == ("Ada", "Count\nagain")
    assert parse_triples(dataset.proxy.session.get(reply.headers["Location"]).content) == {CAT, EMU}
    assert dataset.triples(version="v1") == {CAT}


def test_a_write_that_changes_nothing_makes_no_version(dataset):
    for reply in (
        dataset.update("INSERT DATA { :cat :legs 4 }"),
        dataset.write("PUT", ntriples([CAT])),
        dataset.write("POST", ntriples([CAT])),
        dataset.write("PATCH", "D " + ntriples([EMU]), PATCH),
    ):
        assert (reply.json()["committed"], reply.headers["Diachron-Version"]) == (False, "v1")
    assert dataset.write("PUT", ntriples([CAT]), label="release").json()["committed"]
    assert dataset.labels() == ["v1", "release"]


def test_each_method_makes_a_version_and_the_past_stays(dataset):
    assert dataset.write("POST", ntriples([EMU])).ok
    assert dataset.write("PATCH", f"D {ntriples([CAT])}A {ntriples([ANT])}", PATCH).ok
    assert dataset.write("PUT", gzip.compress(ntriples([ANT]).encode()), {}).ok
    assert dataset.write("DELETE").ok
    history = [dataset.triples(version=label) for label in dataset.labels()]
    assert history == [{CAT}, {CAT, EMU}, {EMU, ANT}, {ANT}, set()]
    gone = dataset.get("/data")
    assert gone.status_code == 404 and "version=v4" in gone.text
    assert dataset.triples(default="") == set()


def test_posted_blank_nodes_are_new_even_with_the_datasets_own_labels(proxy):
    dataset = Dataset(proxy)
    dataset.write("POST", PROLOGUE + ":cat :has [ :legs 4 ] .")
    own = dataset.get("/data", format="ntriples").content
    assert dataset.write("POST", own).ok
    twice = parse_triples(PROLOGUE + ":cat :has [ :legs 4 ], [ :legs 4 ] .")
    assert isomorphic(dataset.triples(), twice)


def test_a_form_may_bring_several_files(dataset):
    files = [("file", (f"{n}.nt", ntriples([triple]))) for n, triple in enumerate([EMU, ANT])]
    assert dataset.proxy.request("PUT", dataset.path + "/data", token=True, files=files).ok
    assert dataset.triples() == {EMU, ANT}


def test_a_table_goes_in_and_comes_out(proxy):
    dataset = Dataset(proxy)
    table = "name,legs\ncat,04\nżubr,4\n"
    as_latin_2 = {"Content-Type": "text/csv; charset=ISO-8859-2"}
    assert dataset.write("PUT", table.encode("iso-8859-2"), as_latin_2, key="name").ok
    header, *rows = dataset.get("/data", format="csv").text.splitlines()
    assert [header, *sorted(rows)] == table.splitlines()


def test_a_refused_write_names_its_cause_and_changes_nothing(dataset):
    cut_form = {"Content-Type": "multipart/form-data; boundary=b"}
    part = '--b\r\nContent-Disposition: form-data; filename="a.nt"\r\n\r\n' + ntriples([EMU])
    for reply, status, cause in [
        (dataset.write("PUT", ntriples([EMU]) + "<a> oops"), 400, "line 2"),
        (dataset.write("PUT", "# nothing\n"), 400, "allow-empty"),
        (
            dataset.write("PUT", '{"@id": "x"}', {"Content-Type": "application/ld+json"}),
            415,
            "JSON",
        ),
        (dataset.write("PUT", "A " + ntriples([EMU]), PATCH), 415, "PATCH"),
        (dataset.write("PATCH", ntriples([EMU])), 415, "rdf-patch"),
        (dataset.write("POST", part, cut_form), 400, "boundary"),
        (dataset.write("PUT", ntriples([EMU]), label="v1"), 409, '"v1"'),
        (dataset.write("PUT", ntriples([EMU]), branch="mian"), 404, "main"),
        (dataset.write("PUT", ntriples([EMU]), version="v1"), 400, "never changes"),
        (dataset.write("PUT", ntriples([EMU]), graph="urn:g"), 400, "single graph"),
        (dataset.write("PUT", ntriples([EMU]), date="soon"), 400, "date"),
        (dataset.write("PUT", ntriples([EMU]), message=b"\xff"), 400, "UTF-8"),
        (dataset.write("DELETE", iri=ex("emu").value), 400, "whole dataset"),
        (dataset.update("INSERT DATA { :emu :legs 2 } ; CLEAR GRAPH :g"), 400, "line 1"),
        (dataset.update("CLEAR DEFAULT", **{"using-graph-uri": "urn:g"}), 400, "using-graph-uri"),
        (Dataset(dataset.proxy, "none").update("INSERT DATA { :a :b 1 }"), 404, "none"),
    ]:
        assert (reply.status_code, cause in reply.text) == (status, True), reply.text
    assert dataset.labels() == ["v1"]


def test_every_write_needs_the_token(dataset, make_archive):
    read_only = make_archive().serve()
    writes = [(method, "/data", ntriples([EMU])) for method in ("PUT", "POST", "PATCH", "DELETE")]
    for method, route, body in [*writes, ("POST", "/sparql", {"update": "CLEAR DEFAULT"})]:
        path = dataset.path + route
        for headers in ({}, {"Authorization": f"Bearer {WRITE_TOKEN}x"}):
            assert (
                dataset.proxy.request(method, path, data=body, headers=headers).status_code == 401
            )
        assert read_only.request(method, path, data=body, token=True).status_code == 403
    assert dataset.labels() == ["v1"]


def test_if_match_takes_any_etag_of_the_head_and_no_other(dataset):
    sources = [
        lambda: dataset.get("/data").headers["ETag"],
        lambda: dataset.get("/data", format="rdfxml").headers["ETag"],
        lambda: dataset.get("/sparql", query="ASK { ?s ?p ?o }").headers["ETag"],
        lambda: dataset.update("").headers["ETag"],
        lambda: f'"{dataset.labels()[-1]}"',
    ]
    for number, source in enumerate(sources):
        condition = {"If-Match": source()}
        assert dataset.update(f"INSERT DATA {{ :s :p {number} }}", condition).ok
        assert dataset.update("CLEAR DEFAULT", condition).status_code == 412
        assert dataset.write("DELETE", headers=condition).status_code == 412
    assert len(dataset.labels()) == 1 + len(sources)

    other = Dataset(dataset.proxy)
    assert other.write("PUT", ntriples([CAT]), {"If-Match": "*"}).status_code == 412
    assert other.write("PUT", ntriples([CAT]), {"If-None-Match": "*"}).status_code == 201
    assert other.write("PUT", ntriples([EMU]), {"If-None-Match": "*"}).status_code == 412


def test_of_writers_with_the_same_condition_exactly_one_wins(dataset):
    def write(number):
        return dataset.update(f"INSERT DATA {{ :s :p {number} }}", {"If-Match": '"v1"'}).status_code

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(write, range(6))) == [200] + [412] * 5


def test_a_dataset_that_another_writer_holds_gives_409(make_archive):
    archive = make_archive(lease_wait=0)
    archive.commit("zoo", ":cat :legs 4 .")
    zoo = Dataset(archive.serve(writable=True), "zoo")
    with archive.spawn("commit", "zoo", "-", stdin=subprocess.PIPE) as holder:
        holder.stdin.write(b"\n" * (1 << 20))  # It reads only once it has the lease.
        assert zoo.update("INSERT DATA { :ant :legs 6 }").status_code == 409
        holder.communicate(ntriples([EMU]).encode())
    assert zoo.update("INSERT DATA { :ant :legs 6 }").ok
    assert zoo.triples() == {EMU, ANT}


def test_a_write_may_go_to_a_branch(archive):
    archive.commit("zoo", ":cat :legs 4 .")
    archive.run("branch", "zoo", "draft")
    zoo = Dataset(archive.serve(writable=True), "zoo")
    assert zoo.update("INSERT DATA { :emu :legs 2 }", branch="draft").ok
    assert (zoo.triples(), zoo.triples(version="draft")) == ({CAT}, {CAT, EMU})
    assert zoo.write("DELETE", headers={"If-Match": '"v1"'}, branch="draft").status_code == 412


def test_a_version_is_not_sent_twice(dataset):
    etag = dataset.get("/data").headers["ETag"]
    path = f"{dataset.path}/data"
    assert dataset.proxy.get(path, headers={"If-None-Match": etag}).status_code == 304
    dataset.write("POST", ntriples([EMU]))
    assert dataset.proxy.get(path, headers={"If-None-Match": etag}).status_code == 200


def test_a_diff_turns_one_version_into_the_other(dataset):
    dataset.write("PUT", ntriples([EMU, ANT]))
    dataset.write("PUT", ntriples([ANT]))
    assert dataset.get("/diff").text.count(f"D {ex('emu')}") == 1
    backwards = dataset.get("/diff", **{"from": "v3", "to": "v1"})
    assert dataset.write("PATCH", backwards.content, PATCH).ok
    assert dataset.triples() == {CAT}
    assert dataset.update(
        dataset.get("/diff", **{"from": "v4", "to": "v2"}, format="sparql").text
    ).ok
    assert dataset.triples() == {EMU, ANT}
    assert "emu" in dataset.get("/diff", format="markdown").text
    assert dataset.get("/diff", to="v9").status_code == 404


def test_a_resource_over_time(dataset):
    dataset.write("POST", ntriples([EMU]))
    dataset.write("PUT", ntriples([EMU]))
    history = dataset.get("/resource", iri=ex("cat").value).json()["history"]
    changes = [(event["version"], len(event["added"]), len(event["removed"])) for event in history]
    assert changes == [("v1", 1, 0), ("v3", 0, 1)]
    assert dataset.get("/resource", iri=ex("yeti").value).status_code == 404
    assert dataset.get("/resource").status_code == 400
