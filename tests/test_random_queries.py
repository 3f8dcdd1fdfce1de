"""Any query, at any version, on any store, has the oracle's answer.

This is a quick share of what scripts/property-test runs.
"""

import json
import subprocess
from collections import Counter
from dataclasses import fields, replace
from random import Random

import pyoxigraph
import pytest

from model import syntax as tree
from model.campaign import Campaign, Tally, has_ended
from model.cases import draw
from model.features import Features
from model.history import LINKS, make_history, nquads, only_length
from model.queries import Queries
from model.scopes import Catalog
from model.syntax import Group, InGraph, Scope, Source
from support.paths import ROOT
from support.processes import wait_until
from support.stores import STORES
from support.terms import ex, ntriples, parse_triples

CASES = 150
SHORT = only_length("short", "graphs")
GRAPHS = only_length("short", "one-graph")


def check_all(campaign, cases):
    tally = Tally()
    tally.add_history(campaign.catalog.datasets)
    reports = [campaign.check(number, tally, shrinks=tally.failed < 2) for number in range(cases)]
    assert not tally.failed, "\n".join(filter(None, reports))
    assert tally.empty < tally.cases / 4
    return tally


def property_test(*arguments):
    command = [ROOT / "scripts/property-test", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("seed", "where"),
    [*((f"ci/{number}", [name]) for number, name in enumerate(STORES))]
    + [(f"ci/{number}", STORES) for number in range(3, 6)],
    ids=lambda value: value if isinstance(value, str) else "+".join(value),
)
def test_answers_equal_the_oracles(make_archive, seed, where):
    check_all(Campaign(make_archive(*where), seed, SHORT), CASES)


@pytest.mark.parametrize(
    ("seed", "where", "cases"),
    [
        ("ci/graphs/0", ["oxigraph"], 100),
        ("ci/graphs/1", ["fuseki"], 50),
        ("ci/graphs/2", ["virtuoso"], 50),
        *(pytest.param(f"ci/graphs/{n}", STORES, 500, marks=pytest.mark.slow) for n in (3, 4)),
    ],
    ids=lambda value: "+".join(value) if isinstance(value, list | tuple | dict) else str(value),
)
def test_answers_about_named_graphs(make_archive, seed, where, cases):
    tally = check_all(Campaign(make_archive(*where), seed, GRAPHS), cases)
    assert tally.with_graph > cases / 4


def test_histories_have_graphs_that_come_and_go_and_share_blank_nodes():
    datasets = [one for seed in range(8) for one in make_history(Random(seed), ["any"], GRAPHS)]
    kinds = {(one.has_named_graphs, one.is_union_default) for one in datasets}
    assert kinds == {(False, False), (True, False), (True, True)}
    commands = [arguments for one in datasets for arguments, _ in one.commands]
    assert {one[0] for one in commands if "--named-graphs" in one} == {"commit", "convert"}
    seen = Counter()
    for version in (version for one in datasets for version in one.versions):
        names = dict(version.named).keys()
        seen["blank name"] += any(name.is_blank for name in names)
        places = {(one[0], one[3:]) for one in version.statements if one[0].is_blank}
        seen["shared node"] += len(places) > len(dict(places))
        seen["merge"] += bool(names) and len(version.parents) > 1
        for parent in version.parents:
            seen["new graph"] += bool(names - dict(parent.named).keys())
            seen["dropped graph"] += bool(dict(parent.named).keys() - names)
    assert min(seen.values()) >= 2, seen


@pytest.mark.parametrize(
    ("where", "length", "versions", "cases"),
    [
        ("oxigraph", "middling", 40, 60),
        *(pytest.param(name, "long", 180, CASES, marks=pytest.mark.slow) for name in STORES),
    ],
)
def test_answers_about_a_long_history(make_archive, where, length, versions, cases):
    tally = check_all(Campaign(make_archive(where), "ci/12", only_length(length, "graphs")), cases)
    assert tally.longest >= versions
    assert tally.merges >= 3


def test_long_histories_keep_branching_and_merging():
    for seed in range(5):
        datasets = make_history(Random(seed), ["any"], only_length("long", "graphs"))
        versions = max((dataset.versions for dataset in datasets), key=len)
        assert 180 <= len(versions) <= 200
        assert sum(len(version.parents) == 2 for version in versions[100:]) >= 3
        assert max(len(version.ancestry) for version in versions) >= 50


def test_a_discarded_history_leaves_no_graph(archive):
    campaign = Campaign(archive, "ci/planted", SHORT)
    assert archive.graphs()
    campaign.discard()
    assert not archive.graphs()


@pytest.mark.parametrize("flag", ["--without", "--favour"])
def test_a_misspelt_feature_is_refused(flag):
    done = property_test(flag, "path,optinal")
    assert done.returncode == 2
    assert '"optinal" is none of' in done.stderr


def test_one_lost_triple_is_noticed_and_the_query_shrunk(archive):
    features = Features(SHORT.without | {"convert", "reified", "materialize"})
    campaign = Campaign(archive, "ci/planted", features)
    dataset = campaign.catalog.datasets[0]
    lost = min(
        fact for fact in dataset.versions[-1].facts if len(fact) == 1 and fact[0][1] in LINKS
    )
    archive.store.update(
        f"""DELETE {{ GRAPH ?g {{ {ntriples(lost)} }} }}
            WHERE {{ GRAPH ?g {{ {ntriples(lost)} }}
                     FILTER(STRSTARTS(STR(?g), "{archive.prefix}d1")) }}"""
    )
    report = next(filter(None, (campaign.check(number, Tally()) for number in range(CASES))))
    assert "wrong" in report
    assert len(report.splitlines()[1].rpartition("WHERE")[2]) < 200


def test_a_proxy_that_dies_between_cases_is_noticed(archive):
    campaign = Campaign(archive, "ci/planted", SHORT)
    doomed = campaign.proxy("all")
    doomed.process.kill()
    wait_until(lambda: has_ended(doomed), "the proxy to die")
    assert campaign.proxy("all").ask("ASK {}")
    with pytest.raises(AssertionError, match="the proxy ended with -9"):
        archive.close()


def test_oxigraph_or_jena_confirms_each_answer_of_the_oracle(make_archive, stores):
    """Each has faults of its own, so it takes both to outvote the oracle."""
    engines, random, dissent = [stores["oxigraph"], stores["fuseki"]], Random(1), Counter()
    for _ in range(4):
        catalog = Catalog(make_history(random, ["any"], SHORT), make_archive().prefix)
        version = catalog.datasets[0].versions[-1]
        graph = f"{catalog.prefix}d1/{version.label}"
        for engine in engines:
            engine.load(graph, ntriples(version.triples))
        clause = Scope("GRAPH", Source("<d1>", at=f"<{graph}>"))
        for _ in range(100):
            case = draw(random, catalog, lambda: Queries(random, catalog).plain(clause))  # noqa: B023
            faults = [case.fault(engine) for engine in engines]
            assert not all(faults), f"{case.query}\n{faults}"
            dissent[any(faults)] += 1
    assert dissent[True] < dissent.total() / 10


class InMemory:
    """pyoxigraph, holding some quads."""

    def __init__(self, statements):
        self.store = pyoxigraph.Store()
        self.store.load(nquads(statements), pyoxigraph.RdfFormat.N_QUADS)

    def results(self, text):
        answer = self.store.query(text)
        return json.loads(answer.serialize(format=pyoxigraph.QueryResultsFormat.JSON))

    def ask(self, text):
        return bool(self.store.query(text))

    def triples(self, text):
        answer = self.store.query(text)
        return parse_triples(answer.serialize(format=pyoxigraph.RdfFormat.N_TRIPLES), "nt")


def by_definition(case, member):
    """The case, and its data, with each GRAPH written as the standard defines it: a union with a
    branch for each graph, which joins the name on. A blank node cannot stand in a query, so each
    graph gets an IRI, and a further graph gives its real name."""
    aliases = {ex(f"alias{number}"): one for number, one in enumerate(member.named)}
    names = ex("names")
    statements = [*member.graph]
    for alias, (name, graph) in aliases.items():
        statements += [(alias, names, name, names), *((*triple, alias) for triple in graph)]

    def expanded(node):
        if isinstance(node, tuple):
            return tuple(map(expanded, node))
        if not isinstance(node, tree.Node):
            return node
        node = type(node)(*(expanded(getattr(node, one.name)) for one in fields(node)))
        if not isinstance(node, InGraph):
            return node
        union = Group((tree.Values(tuple(sorted(node.in_scope)), ()),))
        for alias in aliases:
            name = InGraph(names, Group((tree.Match(alias, names, node.name),)))
            union = Group((tree.Union(union, Group((InGraph(alias, node.body), name))),))
        return union

    return replace(case, query=replace(expanded(case.query), endpoint=None)), statements


def test_pyoxigraph_or_jena_confirms_each_answer_about_named_graphs(private_stores):
    """Jena is asked where pyoxigraph dissents. Both bind the variable of GRAPH inside its pattern,
    so where both dissent they get the query without such variables."""
    features = replace(GRAPHS, without=GRAPHS.without | {"union-default", "record", "nested"})
    jena, random, confirmed = private_stores["fuseki"], Random(1), Counter()

    def with_graph(catalog, source):
        while True:
            query = Queries(random, catalog, features).at_endpoint_of(source)
            if any(isinstance(one, InGraph) for one in query.descendants):
                return replace(query, endpoint=replace(query.endpoint, by_protocol=False))

    def witness(case, statements):
        if not case.fault_at(InMemory(statements)):
            return "pyoxigraph"
        quads, headers = nquads(statements).encode(), {"Content-Type": "application/n-quads"}
        jena.update("DROP ALL")
        jena.session.post(jena.graph_store_url, quads, headers=headers).raise_for_status()
        return "" if case.fault_at(jena) else "Jena"

    for _ in range(4):
        catalog = Catalog(make_history(random, ["any"], features), "urn:test:")
        version = catalog.datasets[0].versions[-1]
        source = Source("<d1>", f'"{version.label}"')
        for _ in range(100):
            case = draw(random, catalog, lambda: with_graph(catalog, source))  # noqa: B023
            engine = witness(case, version.statements)
            confirmed[engine] += 1
            member = catalog.at_endpoint(case.query.endpoint)
            assert engine or witness(*by_definition(case, member)), str(case.query)
    print(confirmed)
    assert confirmed["pyoxigraph"] > 0.9 * confirmed.total()
