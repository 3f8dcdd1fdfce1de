"""Manifests, and loading them into a store."""

import json
import re
from contextlib import closing

import pytest

from support.isomorphism import isomorphic
from support.relay import Relay, at_first, disconnect, forward
from support.terms import PROLOGUE, parse_triples

# The example in section 3 of Bellini et al., "Graph databases methodology and tool supporting
# index/store versioning": each version, and what it was made against.
PAPER = {
    "otn/of1": [],
    "km4c/kf1": ["otn/of1"],
    "km4c/kf2": ["otn/of1"],
    "roads/rf1": ["km4c/kf1"],
    "roads/rf2": ["km4c/kf2"],
    "services/sf1": ["km4c/kf1"],
    "services/sf2": ["km4c/kf2"],
    "busses/bf1": ["km4c/kf1"],
    "busses/bf2": ["km4c/kf2"],
}
INDEXES = {
    "i1": {"datasets": {"km4c": "kf1"}},
    "i2": {"from": "i1.json", "datasets": {"roads": "rf1", "busses": "bf1"}},
    "i3": {"from": "i2.json", "datasets": {"services": "sf1"}},
    "i4": {"from": "i2.json", "datasets": {"services": "sf2"}},
}
HISTORY = [
    ':a :n 1, 01 ; :name "a"@en ; :is [ :on :p ; :some [ :of ( :x :y ) ] ], [ :on :p ] .',
    ':a :n 1 ; :name "é"@en ; :is [ :on :p ; :some [ :of ( :x :y ) ] ], [ :on :p ] . :b :t true .',
    ":a :n 1 ; :is [ :on :q ; :some [ :of ( :x :y :z ) ] ], [ :on :p ], [ :on :p ] .",
]


def manifest(archive, content, name="build.json"):
    archive.write(name, json.dumps(content))
    return name


def build(archive, target, datasets, *flags):
    file = manifest(archive, {"datasets": datasets})
    done = archive.run("build", file, "--into", target.query_url, "--json", *flags)
    return json.loads(done.stdout)["graphs"]


def content(store, graph):
    return set(store.rows(f"SELECT ?s ?p ?o {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"))


def equals_plain_copy(archive, store, turtle):
    store.update(f"DROP SILENT GRAPH <{archive.prefix}copy>")
    store.load(archive.prefix + "copy", PROLOGUE + turtle)
    built, copied = (content(store, archive.prefix + name) for name in ("zoo", "copy"))
    return bool(copied) and isomorphic(built, copied)


@pytest.fixture(scope="module")
def city(make_module_archive):
    archive = make_module_archive("oxigraph")
    for name, dependencies in PAPER.items():
        dataset, label = name.split("/")
        flags = [word for dependency in dependencies for word in ("--depends", dependency)]
        archive.commit(dataset, f':{dataset} :is "{label}" ; :a 1, 2, 3 .', *flags, label=label)
    for name, index in INDEXES.items():
        manifest(archive, index, f"{name}.json")
    return archive


@pytest.mark.parametrize(
    ("index", "closure"),
    [("i1", "kf1 of1"), ("i2", "bf1 kf1 of1 rf1"), ("i3", "bf1 kf1 of1 rf1 sf1")],
)
def test_the_papers_correct_indexes_are_accepted(city, index, closure):
    report = json.loads(city.run("build", f"{index}.json", "--check", "--json").stdout)
    assert [member["version"] for member in report["datasets"]] == closure.split()


def test_the_papers_fourth_index_is_refused_with_both_chains(city, stores):
    with closing(Relay(stores["oxigraph"])) as target:
        for flags in (["--check"], ["--into", target.query_url]):
            message = city.fails("build", "i4.json", *flags)
            assert "i4.json -> i2.json -> i1.json -> km4c/kf1" in message
            assert "i4.json -> services/sf2 -> km4c/kf2" in message
        assert not target.seen


def test_the_closest_recorded_build_is_suggested(city, stores):
    near, far = stores["oxigraph"], stores["oxigraph-2"]
    city.run("build", "i2.json", "--into", near.query_url)
    build(city, far, {"roads": "rf2"})
    closest = json.loads(city.run("build", "i3.json", "--check", "--json").stdout)["closest"]
    assert closest == {"into": near.query_url, "matches": 4, "triples": 4}
    file = manifest(city, {"datasets": {"busses": "bf2"}})
    assert far.query_url in city.run("build", file, "--check").stderr


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"datasets": {"roads": "rf9"}}', 'bad.json: "roads" has no version "rf9"'),
        ('{"datasets": {"raods": "rf1"}}', 'did you mean "roads"'),
        ('{"datasets": {"roads": 1}}', '"roads" in "datasets" needs a text'),
        ('{"dataset": {}}', 'unknown key "dataset"'),
        ('{"datasets": {}}', "lists no dataset"),
        ('{"from": "./bad.json"}', "cannot start from itself"),
        ('{"from": "gone.json"}', "bad.json -> gone.json: No such file"),
        ('{"from": "i1.json", "graphs": {"otn": "a:g", "km4c": "a:g"}}', "two datasets would go"),
        ('{"from": "i1.json", "graphs": {"roads": "a:g"}}', "no dataset of this build"),
        ("{\n,", "bad.json, line 2"),
    ],
)
def test_a_wrong_manifest_is_explained(city, text, expected):
    assert expected in city.fails("build", city.write("bad.json", text).name, "--check")


def test_an_incremental_build_equals_a_full_one(make_archive, store):
    archive = make_archive("oxigraph")
    for turtle in HISTORY:
        archive.commit("zoo", turtle)
    outcomes = []
    for number, *flags in ([1], [2], [3], [3], [1], [1, "--full"]):
        [report] = build(archive, store, {"zoo": f"v{number}"}, *flags)
        outcomes.append(report["outcome"])
        assert equals_plain_copy(archive, store, HISTORY[number - 1])
    assert outcomes == ["loaded", "updated", "updated", "kept", "updated", "loaded"]


def test_an_iri_stays_when_one_that_is_stored_as_it_goes(archive):
    kept = ":a :p <http://example.org/b%20c> ."
    archive.commit("zoo", kept + ":a :p <http://example.org/b c> .")
    archive.commit("zoo", kept)
    for label in ("v1", "v2"):
        build(archive, archive.store, {"zoo": label})
    assert equals_plain_copy(archive, archive.store, kept)


def test_only_the_difference_is_sent(archive):
    herd = "".join(f":a{n} :is :kept . " for n in range(50))
    archive.commit("zoo", herd + ":old :is :gone .")
    archive.commit("zoo", herd + ":young :is :new .")
    with closing(Relay(archive.store)) as target:
        build(archive, target, {"zoo": "v1"})
        target.seen.clear()
        [report] = build(archive, target, {"zoo": "LATEST"})
        assert (report["additions"], report["deletions"]) == (1, 1)
        assert (target.count("/young"), target.count("/old"), target.count("/kept")) == (1, 1, 0)


def test_blank_nodes_stay_whole_in_a_build_of_many_requests(archive):
    padding = "x" * 5000
    pieces = "".join(f':a{n} :p [ :q [ :r "{padding}{n}" ] ] . ' for n in range(1000))
    archive.commit("zoo", pieces)
    with closing(Relay(archive.store)) as target:
        backend = {"name": "target", "query": target.query_url, "profile": "standard"}
        archive.settings["backends"].append({**backend, "dictionary": archive.prefix + "empty"})
        archive.run("build", manifest(archive, {"datasets": {"zoo": "v1"}}), "--into", "target")
        assert target.count("xxxx") > 1
    chains = "?a ex:p ?b . ?b ex:q ?c . ?c ex:r ?d FILTER(isBlank(?b) && isBlank(?c))"
    query = f"{PROLOGUE} SELECT (COUNT(*) AS ?n) {{ GRAPH {archive.iri('zoo')} {{ {chains} }} }}"
    assert archive.store.count(query) == 1000


@pytest.mark.parametrize("next_version", [2, 3])
def test_a_build_that_dies_at_any_request_is_resumed(archive, next_version):
    def lose_answer(exchange):
        exchange.fetch()
        target.fault = disconnect
        disconnect(exchange)

    for turtle in HISTORY:
        archive.commit("zoo", turtle)
    archive.settings["limits"] = {"retries": 0}
    file = manifest(archive, {"datasets": {"zoo": "v3"}}, "dying.json")
    flags = ["--full"] if next_version == 2 else []
    with closing(Relay(archive.store)) as target:
        for survived in range(20):
            build(archive, archive.store, {"zoo": "v1"})
            target.fault = at_first(survived, forward, lose_answer)
            done = archive.run("build", file, "--into", target.query_url, *flags, status=None)
            build(archive, archive.store, {"zoo": f"v{next_version}"})
            assert equals_plain_copy(archive, archive.store, HISTORY[next_version - 1])
            if done.returncode == 0:
                break
    assert 4 <= survived < 19


def test_graphs_that_leave_the_manifest_are_dropped_and_no_others(archive):
    store, own = archive.store, archive.prefix + "own"
    archive.commit("zoo", ":a :n 1 .")
    archive.commit("farm", ":a :n 2 .")
    store.load(own, "<a:a> <a:b> <a:c> .")
    build(archive, store, {"zoo": "v1", "farm": "v1"})
    assert [report["outcome"] for report in build(archive, store, {"zoo": "v1"})] == [
        "kept",
        "dropped",
    ]
    assert not content(store, archive.prefix + "farm")

    file = manifest(archive, {"datasets": {"zoo": "v1"}, "graphs": {"zoo": own}})
    assert "--overwrite" in archive.fails("build", file, "--into", store.query_url)
    assert content(store, own) == parse_triples("<a:a> <a:b> <a:c> .")
    output = archive.run("build", file, "--into", store.query_url, "--overwrite").stdout
    assert re.match(rf"loaded +zoo/v1 in <{own}>: \+1\n", output)
    assert content(store, own) == parse_triples(PROLOGUE + ":a :n 1 .")


def test_a_namesake_of_the_recorded_version_is_loaded_afresh(archive):
    archive.settings["grace_time"] = 0
    archive.commit("zoo", ":a :n 1 .")
    build(archive, archive.store, {"zoo": "v1"})
    archive.run("drop", "zoo", "--yes")
    archive.commit("zoo", ":a :n 2 .")
    build(archive, archive.store, {"zoo": "v1"})
    assert equals_plain_copy(archive, archive.store, ":a :n 2 .")
