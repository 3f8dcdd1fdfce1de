"""A gateway answers one write with success and does not pass it on. No command is deceived."""

import json
from itertools import count

import pytest

from support.isomorphism import isomorphic
from support.relay import Answer, Relay, forward
from support.terms import PROLOGUE, parse_triples

FIRST = ':a :n 01, 2 ; :name "a"@en-GB ; :is [ :on :p ] . :b :t true ; a :Fish .'
SECOND = ':a :n 01 ; :name "a"@en-GB ; :is [ :on :p ] . :b :t true ; a :Whale . :c :n 1.50 .'
THIRD = ":a :n 1, 3 ; :is [ :on :q ] . :b a :Whale . :c :n 1.50 ."
MANY = " ".join(f":m{n} :n {n} ." for n in range(450))  # more than any store is sent inline
DEFINITION = """DEFINE CHANGE :Retyped { evo:subject ?s } PRIORITY 1 WHERE {
    CHANGE ?c { a co:Add_Type_To_Individual ; evo:subject ?s } }"""
DATED = ["--date", "2024-03-01", "--author", "me"]
PAGES = [
    Answer(200, {"content-type": "text/html"}, b"<h1>Down for maintenance</h1>"),
    Answer(200, {}, b""),
]

# What to run before the command, and the command. Each starts from FIRST and SECOND in "zoo".
NOTE = ["annotate", "zoo", "--version", "v1", "rdfs:comment", "Checked"]
SIDE = [
    ["branch", "zoo", "side"],
    ["update", "zoo", "--branch", "side", "DELETE DATA { :b a :Whale }", *DATED],
]
COMMANDS = {
    "commit": ([], ["commit", "zoo", "third.ttl", *DATED]),
    "large commit": ([], ["commit", "zoo", "many.ttl", *DATED]),
    "first commit": ([], ["commit", "farm", "third.ttl", *DATED]),
    "reified commit": (
        [["convert", "zoo", "--layout", "reified"]],
        ["commit", "zoo", "third.ttl", *DATED],
    ),
    "commit to several graphs": (
        [["convert", "zoo", "--named-graphs"], ["commit", "zoo", "graphs1.trig", *DATED]],
        ["commit", "zoo", "graphs2.trig", *DATED],
    ),
    "convert --union-default": ([], ["convert", "zoo", "--union-default"]),
    "commit beside a branch": (SIDE, ["commit", "zoo", "third.ttl", *DATED]),
    "import": ([], ["import", "zoo", "--versions", "versions.tsv", "--author", "me"]),
    "update": (
        [],
        ["update", "zoo", "DELETE { ?s :n ?n } INSERT { ?s :m ?n } WHERE { ?s :n ?n }", *DATED],
    ),
    "revert": ([], ["revert", "zoo", "v2", *DATED]),
    "merge": (
        [*SIDE, ["update", "zoo", "INSERT DATA { :d :n 4 }", *DATED]],
        ["merge", "zoo", "side", *DATED],
    ),
    "adopt": ([], ["adopt", "farm", "urn:example:plain", *DATED]),
    "tag": ([], ["tag", "zoo", "stable", "v1"]),
    "branch": ([["branch", "zoo", "side"]], ["branch", "zoo", "side", "--delete"]),
    "annotate": ([], NOTE),
    "annotate --delete": ([NOTE], [*NOTE, "--delete"]),
    "changes --define": ([], ["changes", "zoo", "--define", "retyped.dql"]),
    "changes --redetect": (
        [["changes", "zoo", "--define", "retyped.dql"]],
        ["changes", "zoo", "--redetect"],
    ),
    "convert": ([], ["convert", "zoo", "--layout", "reified"]),
    "materialize": ([], ["materialize", "zoo", "v1"]),
    "materialize --undo": ([["materialize", "zoo", "v1"]], ["materialize", "zoo", "v1", "--undo"]),
    "drop": ([], ["drop", "zoo", "--yes"]),
}
# Once these have published their change, they go on to remove graphs, and may fail at that.
GOING_ON = {"convert", "materialize --undo", "drop", "changes --redetect"}
IN_CI = {
    "oxigraph": list(COMMANDS),
    "fuseki": ["commit"],
    "virtuoso": ["commit", "annotate"],
    "standard": ["commit"],
}


class Gateway(Relay):
    """Swallows the write whose number is `target`."""

    def __init__(self, store):
        super().__init__(store, self._answer)
        self.aim(None)

    def aim(self, target):
        self.target, self.writes, self.swallowed = target, count(), None

    def _answer(self, exchange):
        is_query = exchange.text.lstrip().startswith(("SELECT", "ASK", "PREFIX", "DEFINE"))
        is_write = not is_query or "INSERT {" in exchange.text
        if is_write and next(self.writes) == self.target:
            self.swallowed = exchange.text
            exchange.give(PAGES[self.target % 2])
        else:
            forward(exchange)


def prepared(make_archive, gateway, profile, steps):
    archive = make_archive(gateway.store, grace_time=0, lease_time=5)
    archive.settings["backends"] = [{"query": gateway.query_url, "profile": profile}]
    archive.write("third.ttl", PROLOGUE + THIRD)
    archive.write("many.ttl", PROLOGUE + THIRD + MANY)
    archive.write("graphs1.trig", f"{PROLOGUE} {SECOND} :g {{ {FIRST} }} :h {{ :a :n 1 }}")
    archive.write("graphs2.trig", f"{PROLOGUE} {THIRD} :g {{ {THIRD} }} :i {{ :a :n 1 }}")
    archive.write("versions.tsv", "label\tdate\tfile\nv3\t2024-03-01\tthird.ttl\n")
    archive.write("retyped.dql", DEFINITION)
    gateway.aim(None)
    archive.commit("zoo", FIRST, date="2024-01-01")
    archive.commit("zoo", SECOND, date="2024-02-01")
    for step in steps:
        archive.run(*step)
    return archive


def observe(archive):
    """What a user can see, in terms that are the same for two archives with one history."""
    archive.run("verify")
    entry = f"""SELECT ?p (COUNT(*) AS ?n) {{ GRAPH <{archive.dictionary}> {{ ?s ?p ?o }}
        FILTER(!CONTAINS(STR(?s), "/writer/") && !CONTAINS(STR(?s), "/retired/") &&
               ?p NOT IN (<urn:diachron:ns:move>, <urn:diachron:ns:owns>)) }} GROUP BY ?p"""
    notes = {name.removeprefix(archive.prefix): size for name, size in archive.graphs().items()}
    rows = archive.values(
        """SELECT ?v ?p ?o { { DATASET ?d AT VERSION ?v { ?s ?p ?o FILTER(!isBlank(?o)) } } UNION
                             { CHANGES ?d BEFORE VERSION ?v { ?c a ?o } } }"""
    )
    return {
        "dictionary": sorted(archive.store.values(entry)),
        "annotations": {name: size for name, size in notes.items() if "annotations" in name},
        "rows": sorted(str(row).replace(archive.prefix, "") for row in rows),
    }


def unregistered_graphs(archive):
    terms = archive.store.values(f"SELECT ?s ?o {{ GRAPH <{archive.dictionary}> {{ ?s ?p ?o }} }}")
    known = {name for row in terms for name in row} | {archive.dictionary}
    return [graph for graph in archive.graphs() if graph.replace("/exact/", "/") not in known]


@pytest.mark.parametrize(
    ("profile", "name"),
    [
        pytest.param(profile, name, marks=[] if name in quick else [pytest.mark.slow])
        for profile, quick in IN_CI.items()
        for name in COMMANDS
    ],
)
def test_a_command_does_all_or_fails(make_archive, stores, profile, name):
    steps, command = COMMANDS[name]
    # Each look at an archive lists all graphs, which takes long in a store that holds much else.
    store = stores[{"standard": "oxigraph-3", "oxigraph": "oxigraph-3"}.get(profile, profile)]
    store.load("urn:example:plain", "<urn:a> <urn:b> <urn:c> .")
    with Gateway(store) as gateway:
        twin = prepared(make_archive, gateway, profile, steps)
        before = observe(twin)
        twin.run(*command)
        after = observe(twin)
        assert before != after

        archive, failures = None, 0
        for target in count():
            archive = archive or prepared(make_archive, gateway, profile, steps)
            gateway.aim(target)
            done = archive.run(*command, status=None)
            swallowed, seen = gateway.swallowed, observe(archive)
            if done.returncode == 0:
                assert seen == after, swallowed
            else:
                failures += 1
                assert "its queries do not show it" in done.stderr, swallowed
                assert seen == before or (seen == after and name in GOING_ON), swallowed
            if seen == before:
                assert not unregistered_graphs(archive), swallowed
            else:
                archive = None
            if not swallowed:
                break
        assert failures >= 2  # the lease and the dictionary, at the least


def test_an_upload_through_the_proxy_fails_likewise(make_archive, stores):
    with Gateway(stores["oxigraph"]) as gateway:
        archive = prepared(make_archive, gateway, "oxigraph", [])
        proxy, statuses = archive.serve(writable=True), []
        while not statuses or statuses[-1] == 502:
            assert archive.export("zoo") == archive.export("zoo", "v2")
            gateway.aim(len(statuses))
            turtle = {"data": PROLOGUE + THIRD, "headers": {"Content-Type": "text/turtle"}}
            statuses.append(proxy.request("PUT", "/datasets/zoo/data", True, **turtle).status_code)
        assert len(statuses) > 4 and statuses[-1] // 100 == 2
        archive.run("verify")
        assert isomorphic(archive.export("zoo"), parse_triples(PROLOGUE + THIRD))
        archive.close()


@pytest.mark.parametrize("label", ["v2", "v3"], ids=["at once", "in steps"])
@pytest.mark.parametrize(
    "product", ["oxigraph", "virtuoso", pytest.param("fuseki", marks=pytest.mark.slow)]
)
def test_a_build_is_whole_or_fails(make_archive, stores, product, label):
    archive, store = make_archive("oxigraph"), stores[product]
    for turtle in (FIRST, FIRST + ":d :e :f .", THIRD):
        archive.commit("zoo", turtle)
    content = f"SELECT ?s ?p ?o {{ GRAPH <{archive.prefix}zoo> {{ ?s ?p ?o }} }}"

    def build(version, *flags, **options):
        archive.write("build.json", json.dumps({"datasets": {"zoo": version}}))
        return archive.run("build", "build.json", "--into", gateway.query_url, *flags, **options)

    with Gateway(store) as gateway:
        for flags in ([], ["--full"]):
            gateway.aim(None)
            build(label, "--full")
            expected, failures = set(store.rows(content)), 0
            for target in count():
                gateway.aim(None)
                build("v1")
                gateway.aim(target)
                done = build(label, *flags, status=None)
                if not gateway.swallowed:
                    break
                if done.returncode:
                    failures += 1
                    assert "its queries do not show it" in done.stderr
                    build(label)
                assert isomorphic(set(store.rows(content)), expected), gateway.swallowed
            assert failures == target
