"""The cached dictionary: how fresh it is, what it costs, and what it refuses."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.relay import Relay, forward, when
from support.terms import ex, integer

DQ = "PREFIX dq: <urn:diachron:ns:> "
POLL = "DiachronicDataset"


def value_at(version, dataset="zoo"):
    return f"SELECT ?n {{ DATASET <{dataset}> AT VERSION {version} {{ :a :n ?n }} }}"


def put(proxy, number, dataset="zoo"):
    body = f"<{ex('a').value}> <{ex('n').value}> {number} ."
    headers = {"Content-Type": "text/turtle"}
    reply = proxy.request("PUT", f"/datasets/{dataset}/data", True, data=body, headers=headers)
    assert reply.ok, reply.text


def edit(archive, operation):
    archive.store.update(f"{DQ} WITH <{archive.dictionary}> {operation}")


def test_a_commit_through_one_proxy_is_seen_by_another(archive, store):
    archive.commit("zoo", ":a :n 1 .")
    writer, reader = archive.serve(writable=True), archive.serve()
    assert reader.count(value_at("LATEST")) == 1

    put(writer, 2)
    assert reader.count(value_at('"v2"')) == 2, "at once, when it is named"
    put(writer, 3)
    assert reader.count(f"SELECT ?n FROM {archive.iri('zoo/v3')} {{ ?s ?p ?n }}") == 3
    put(writer, 4)
    assert writer.count(value_at("LATEST")) == 4
    time.sleep(1)
    assert reader.count(value_at("LATEST")) == 4, "within a second, as LATEST"
    archive.commit("farm", ":a :n 5 .")
    assert reader.count(value_at("LATEST", "farm")) == 5


def test_queries_send_no_dictionary_request(archive):
    archive.commit("zoo", ":a :n 1 .")
    with Relay(archive.store) as relay:
        archive.settings["backends"][0]["query"] = relay.query_url
        archive.settings.update(catalog_freshness=600, cache_size=0)
        proxy = archive.serve()
        proxy.count(value_at("LATEST"))
        relay.seen.clear()
        assert all(proxy.count(value_at("LATEST")) == 1 for _ in range(20))
        assert len(relay.seen) == 20
        assert relay.count(archive.dictionary) == 0


def test_a_refresh_reads_only_what_is_new(archive):
    sizes = []

    def measure(exchange):
        answer = exchange.fetch()
        sizes.append(len(answer.body))
        exchange.give(answer)

    def bytes_to_see(number):
        put(writer, number)
        sizes.clear()
        assert reader.count(value_at(f'"v{number}"')) == number
        return sum(sizes)

    archive.commit("zoo", ":a :n 1 .")
    writer = archive.serve(writable=True)
    with Relay(archive.store, when(archive.dictionary, measure)) as relay:
        archive.settings["backends"][0]["query"] = relay.query_url
        archive.settings["catalog_freshness"] = 600
        reader = archive.serve()
        reader.count(value_at("LATEST"))
        costs = [bytes_to_see(number) for number in range(2, 20)]
    assert 0 < max(costs) < 1.5 * costs[0]


def test_a_commit_in_the_middle_of_a_refresh_is_read_whole(archive, store):
    def overtake(exchange):
        answer = exchange.fetch()
        relay.fault = forward
        archive.commit("zoo", ":a :n 2 .")
        exchange.give(answer)

    archive.commit("zoo", ":a :n 1 .")
    with Relay(store, when(POLL, overtake)) as relay:
        address = f"backend.query={relay.query_url}"
        done = archive.run("query", "--set", address, "--format=csv", value_at("LATEST"))
    assert done.stdout.split() == ["n", "2"]


def test_readers_never_see_half_a_commit(archive, store):
    archive.commit("zoo", ":a :n 1 .")
    archive.settings.update(catalog_freshness=0.05, cache_size=0)
    writer, reader = archive.serve(writable=True), archive.serve()
    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(lambda: [put(writer, number) for number in range(2, 7)])
        seen = [1]
        while not writing.done():
            seen.append(reader.count(value_at("LATEST")))
        writing.result()
    assert seen == sorted(seen)
    assert reader.count(value_at('"v6"')) == 6


def test_a_long_history_is_read_in_ranges_while_it_grows(archive):
    def files(numbers):
        return [archive.write(f"v{n}.ttl", f"{ex('a')} {ex('n')} {n} .") for n in numbers]

    count = 152
    archive.run("import", "zoo", *files(range(1, count + 1)))
    unisolated = ["--set", "backend.profile=standard"]
    query = "SELECT (COUNT(*) AS ?count) (MAX(?n) AS ?last) { DATASET <zoo> { :a :n ?n } }"
    with archive.spawn("import", "zoo", *files(range(count + 1, count + count // 10))) as writer:
        for _ in range(2):
            output = archive.run("query", *unisolated, "--format=csv", query).stdout
            seen, last = map(int, output.split()[1].split(","))
            assert seen == last >= count
    assert writer.returncode == 0


def test_a_dataset_that_was_made_again_is_read_again(archive):
    archive.settings["grace_time"] = 0
    archive.commit("zoo", ":a :n 1 .")
    proxy = archive.serve()
    assert proxy.count(value_at('"v1"')) == 1
    archive.run("drop", "zoo", "--yes")
    archive.commit("zoo", ":a :n 7 .")
    archive.commit("zoo", ":a :n 8 .")
    assert [proxy.count(value_at(label)) for label in ('"v2"', '"v1"')] == [8, 7]


def test_a_newer_format_is_refused_by_name(archive):
    archive.commit("zoo", ":a :n 1 .")
    archive.commit("farm", ":a :n 2 .")
    zoo = archive.iri("zoo")
    edit(archive, f"DELETE {{ {zoo} dq:format 1 }} INSERT {{ {zoo} dq:format 3 }} WHERE {{}}")
    file = archive.write("a.nt", "<a:a> <a:b> <a:c> .")
    for command in (["query", value_at("LATEST")], ["export", "zoo"], ["commit", "zoo", file]):
        assert '"zoo" is archived in format 3' in archive.fails(*command)
    assert "format 3" in archive.fails("query", "SELECT ?d { DATASET ?d {} }")
    assert archive.count(value_at("LATEST", "farm")) == 2


def test_a_damaged_entry_is_refused_and_spares_the_others(archive):
    for number in (1, 2, 3):
        archive.commit("zoo", f":a :n {number} .")
    archive.commit("farm", ":a :n 9 .")
    version = archive.iri("zoo/v2")
    edit(archive, f"DELETE {{ {version} ?p ?o }} WHERE {{ {version} ?p ?o }}")
    assert '"zoo" is damaged' in archive.fails("query", value_at("LATEST"))
    assert archive.count(value_at("LATEST", "farm")) == 9


def test_one_name_on_two_backends_names_both(make_archive):
    archive = make_archive("oxigraph", "oxigraph-2")
    both = archive.settings["backends"]
    for backend in both:
        archive.settings["backends"] = [backend]
        archive.commit("zoo", ":a :n 1 .")
    archive.settings["backends"] = both
    for query in (value_at("LATEST"), "SELECT ?d { DATASET ?d {} }"):
        assert '"oxigraph" and "oxigraph-2"' in archive.fails("query", query)


class TestDescribedGraphs:
    """The backend's "adopted" file, for a store that cannot be written to."""

    def describe(self, archive, datasets):
        archive.write("graphs.json", json.dumps({"datasets": datasets}))
        archive.settings["backends"][0].update(adopted="graphs.json", read_only=True)

    def test_they_are_versions(self, archive, store):
        old, new = archive.prefix + "own-old", archive.prefix + "own-new"
        store.load(old, f"{ex('a')} {ex('n')} 1 .")
        store.load(new, f"{ex('a')} {ex('n')} 2 .")
        first = {"graph": old, "label": "2023", "date": "2023-03-01"}
        self.describe(archive, {"zoo": [first, new]})

        assert archive.count(value_at('"2023"')) == 1
        assert archive.count(value_at('"v2"')) == archive.count(value_at("LATEST")) == 2
        assert archive.count('SELECT ?n { DATASET <zoo> AT TIME "2024-01-01" { :a :n ?n } }') == 1
        assert archive.count('SELECT ?n { ADDED <zoo> AT VERSION "v2" { :a :n ?n } }') == 2
        assert re.search("^2023 +2023-03-01", archive.run("log", "zoo").stdout, re.M)
        patch = archive.run("diff", "zoo", "2023", "v2").stdout
        assert re.findall("^[AD] .*", patch, re.M) == [
            f"{verb} {ex('a')} {ex('n')} {integer(number)} ."
            for verb, number in [("D", 1), ("A", 2)]
        ]
        assert set(archive.graphs()) == {old, new}

    @pytest.mark.parametrize(
        ("versions", "expected"),
        [
            ([], "needs a list of its versions"),
            (["graph"], "not an absolute IRI"),
            ([{"graph": "a:g", "lable": "x"}], "lable"),
            ([{"graph": "a:g", "date": "May"}], '"May" is not a date'),
            (["a:g", {"graph": "a:h", "label": "v1"}], 'version 2 of "zoo": the label "v1"'),
        ],
    )
    def test_a_wrong_file_is_explained(self, archive, versions, expected):
        self.describe(archive, {"zoo": versions})
        assert expected in archive.fails("log", status=2)
