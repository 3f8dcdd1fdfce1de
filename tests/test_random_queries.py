"""Any query, at any version, on any store, has the oracle's answer.

This is a quick share of what scripts/property-test runs.
"""

import subprocess
from collections import Counter
from random import Random

import pytest

from model.campaign import Campaign, Tally, has_ended
from model.cases import draw
from model.features import Features
from model.history import LINKS, make_history, only_length
from model.queries import Queries
from model.scopes import Catalog
from model.syntax import Scope, Source
from support.paths import ROOT
from support.processes import wait_until
from support.stores import STORES
from support.terms import ntriples

CASES = 150
SHORT = only_length("short")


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
    ("where", "length", "versions", "cases"),
    [
        ("oxigraph", "middling", 40, 60),
        *(pytest.param(name, "long", 180, CASES, marks=pytest.mark.slow) for name in STORES),
    ],
)
def test_answers_about_a_long_history(make_archive, where, length, versions, cases):
    tally = check_all(Campaign(make_archive(where), "ci/12", only_length(length)), cases)
    assert tally.longest >= versions
    assert tally.merges >= 3


def test_long_histories_keep_branching_and_merging():
    for seed in range(5):
        datasets = make_history(Random(seed), ["any"], only_length("long"))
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
