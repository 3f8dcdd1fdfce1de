"""Any query, at any version, on any store, has the oracle's answer.

This is a quick share of what scripts/property-test runs.
"""

from collections import Counter
from random import Random

import pytest

from model.campaign import Campaign, Tally
from model.cases import draw
from model.history import LINKS, make_history
from model.queries import Queries
from model.scopes import Catalog
from model.syntax import Scope, Source
from support.processes import is_listening, wait_until
from support.stores import STORES
from support.terms import ntriples

CASES = 150


@pytest.mark.parametrize(
    ("seed", "where"),
    [*((f"ci/{number}", [name]) for number, name in enumerate(STORES))]
    + [(f"ci/{number}", STORES) for number in range(3, 6)],
    ids=lambda value: value if isinstance(value, str) else "+".join(value),
)
def test_answers_equal_the_oracles(make_archive, seed, where):
    campaign, tally = Campaign(make_archive(*where), seed), Tally()
    reports = [campaign.check(number, tally, shrinks=tally.failed < 2) for number in range(CASES)]
    assert not tally.failed, "\n".join(filter(None, reports))
    assert tally.empty < tally.cases / 4


def test_one_lost_triple_is_noticed_and_the_query_shrunk(archive):
    campaign = Campaign(archive, "ci/planted", without={"convert", "reified", "materialize"})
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
    campaign = Campaign(archive, "ci/planted")
    doomed = campaign.proxy("all")
    doomed.process.kill()
    wait_until(lambda: not is_listening(doomed.port), "the proxy to die")
    assert campaign.proxy("all").ask("ASK {}")
    with pytest.raises(AssertionError, match="the proxy ended with -9"):
        archive.close()


def test_oxigraph_or_jena_confirms_each_answer_of_the_oracle(make_archive, stores):
    """Each has faults of its own, so it takes both to outvote the oracle."""
    engines, random, dissent = [stores["oxigraph"], stores["fuseki"]], Random(1), Counter()
    for _ in range(4):
        catalog = Catalog(make_history(random, ["any"], set()), make_archive().prefix)
        version = catalog.datasets[0].versions[-1]
        graph = f"{catalog.prefix}d1/{version.label}"
        for engine in engines:
            engine.load(graph, ntriples(version.triples))
        clause = Scope("GRAPH", Source("<d1>", at=f"<{graph}>"))
        for _ in range(100):
            case = draw(random, catalog, lambda: Queries(random, catalog, set()).plain(clause))  # noqa: B023
            faults = [case.fault(engine) for engine in engines]
            assert not all(faults), f"{case.query}\n{faults}"
            dissent[any(faults)] += 1
    assert dissent[True] < dissent.total() / 10
