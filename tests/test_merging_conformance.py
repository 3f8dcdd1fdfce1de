"""The W3C evaluation tests with push-down off: stores match patterns, executor/ does the rest."""

import random
import re
import secrets

import pytest

from support import w3c
from support.evaluation import MANIFESTS, Case, Trial, cases
from support.processes import free_port
from support.query_text import QueryText
from support.slow import SEED
from support.stores import Fuseki, StorePool
from support.terms import ntriples, parse_triples

# Oxigraph rewrites the literals that these cases tell apart, such as 01 and 1, as it loads them.
NEED_EXACT_LITERALS = {
    "sparql10/distinct/distinct-1",
    "sparql10/distinct/distinct-9",
    "sparql10/expr-builtin/dawg-str-1",
    "sparql10/expr-builtin/dawg-str-2",
    "sparql10/expr-builtin/sameTerm-eq",
    "sparql10/expr-builtin/sameTerm-not-eq",
    "sparql10/expr-builtin/sameTerm-simple",
    "sparql10/expr-equals/eq-graph-1",
    "sparql10/expr-equals/eq-graph-2",
    "sparql10/open-world/date-3",
    "sparql10/open-world/open-eq-01",
    "sparql11/csv-tsv-res/tsv03",
}


class FusekiInMemory(Fuseki):
    """Keeps every literal as it was written."""

    def command(self):
        command = super().command()
        start = command.index("--tdb2")
        return [*command[:start], "--mem", *command[start + 3 :]]


@pytest.fixture(scope="module")
def own_store(tmp_path_factory):
    """The cases see all of a store's graphs, so they cannot use one that other tests share."""
    pool = StorePool(tmp_path_factory.mktemp("store"))
    yield pool["oxigraph"]
    pool.discard()


@pytest.fixture
def exact_store(tmp_path):
    store = FusekiInMemory(tmp_path / "store")
    store.start()
    yield store
    store.stop()


def fill(store, default, named):
    """Each file keeps its own blank nodes."""
    operations = ["DROP ALL"]
    for graph, source in [*((None, source) for source in default), *named.items()]:
        triples = ntriples(parse_triples(source)).replace("_:", f"_:f{len(operations)}")
        block = f"GRAPH <{graph}> {{ {triples} }}" if graph else triples
        operations.append(f"INSERT DATA {{ {block} }}")
    store.update(";\n".join(operations))


def fault_of(proxy, entry, text, result):
    query = QueryText(f"BASE <{entry['action']['query'].value}>\n{text}")
    allows_duplicates = entry.get("resultCardinality") is not None
    return Case(entry.id, query, None, result, allows_duplicates).fault(proxy, query.text)


def run_case(proxy, store, entry):
    action = entry["action"]
    file = action["query"].path
    text = file.read_text()
    named = [node.path for node in action.all("graphData")]
    named += [file.parent / name for name in re.findall(r"(?i)FROM +(?:NAMED +)?<(.*?)>", text)]
    fill(store, [node.path for node in action.all("data")], {path.as_uri(): path for path in named})
    return fault_of(proxy, entry, text, entry["result"].path)


def test_query_cases(make_archive, own_store):
    archive = make_archive(own_store, push_down="none")
    assert "join on ?c" in archive.run("explain", "SELECT * { ?a ?b ?c . ?c ?d ?e }").stdout
    entries = {entry.id: entry for manifest in MANIFESTS for entry in w3c.entries(manifest)}
    proxy = archive.serve()
    faults = {
        name: run_case(proxy, own_store, entry)
        for name, entry in entries.items()
        if entry.type == "QueryEvaluationTest" and name not in NEED_EXACT_LITERALS
    }
    assert len(faults) == 503
    assert not any(faults.values()), {name: fault for name, fault in faults.items() if fault}


@pytest.mark.parametrize(
    "count", [1, pytest.param(len(NEED_EXACT_LITERALS), marks=pytest.mark.slow)]
)
def test_query_cases_that_need_exact_literals(make_archive, exact_store, count):
    """On an archived version, since this store labels its own blank nodes anew in each reply."""
    archive = make_archive(exact_store, push_down="none")
    archive.settings["backends"][0]["profile"] = "standard"
    names = random.Random(SEED).sample(sorted(NEED_EXACT_LITERALS), count)
    trial, chosen = Trial(archive), [case for case in cases() if case.id in names]
    faults = {case.id: trial.fault(case, "from") for case in chosen}
    assert faults == dict.fromkeys(names, "")


def relocate(path, addresses, otherwise):
    endpoint = r"http://[\w.]+/sparql(?=[<>])"
    return re.sub(endpoint, lambda found: addresses.get(found[0], otherwise), path.read_text())


@pytest.mark.parametrize("number", range(7))
def test_service_cases(make_archive, own_store, stores, tmp_path, number):
    """Each endpoint becomes a graph of a local store, and any other address a closed local port."""
    entry = w3c.entries("sparql/sparql11/service/manifest.ttl")[number]
    action, addresses = entry["action"], {}
    remote, closed = stores["oxigraph"], f"http://127.0.0.1:{free_port()}/sparql"
    for service in action.all("serviceData"):
        graph = f"urn:test:{secrets.token_hex(8)}"
        remote.load(graph, service["data"].path.read_text())
        addresses[service["endpoint"].value] = f"{remote.query_url}?default-graph-uri={graph}"
    fill(own_store, [relocate(node.path, addresses, closed) for node in action.all("data")], {})
    result = tmp_path / entry["result"].path.name
    result.write_text(relocate(entry["result"].path, addresses, closed))
    proxy = make_archive(own_store, allowed_services=[*addresses.values(), closed]).serve()
    assert not fault_of(proxy, entry, relocate(action["query"].path, addresses, closed), result)
