"""Every W3C evaluation test that a bare store passes also passes through us, at an old version.

docs/conformance.md gives the counts, and the slow test checks them.
DIACHRON_W3C is a regular expression that picks tests by name.
"""

import os
import re

import pytest

from support.archive import LAYOUTS
from support.evaluation import WAYS, Trial, cases, share
from support.graph_evaluation import GRAPH_WAYS, GraphTrial, bare_fault, graph_cases
from support.paths import ROOT

PAGE = ROOT / "docs/conformance.md"
SETUPS = [*(("oxigraph", name) for name in LAYOUTS), ("fuseki", "packed"), ("virtuoso", "packed")]
# CI takes every nth data file; on Oxigraph the three layouts cover the suite between them.
QUICK_SHARES = {"oxigraph": 3, "fuseki": 10, "virtuoso": 10}


def check(trial, chosen):
    """Gives how many tests pass on the bare store, and how many in each way."""
    counts, surprises = dict.fromkeys(("bare", *WAYS), 0), []
    for case in chosen:
        bare_passes = not trial.bare_fault(case)
        counts["bare"] += bare_passes
        for way in WAYS:
            fault = trial.fault(case, way)
            counts[way] += not fault
            if bare_passes and fault:
                surprises.append(f"{case.id} ({way}): {fault}")
    print(counts)
    assert not surprises, "\n".join(surprises)
    assert counts["bare"] > 0
    return list(counts.values())


@pytest.fixture(params=SETUPS, ids="-".join)
def trial(request, private_stores, make_archive):
    """A plain copy of the suite's dates damages a Virtuoso's index, so that one is not shared."""
    name, layout = request.param
    return Trial(make_archive(name), layout, private_stores[name] if name == "virtuoso" else None)


def test_a_share_of_the_suite(trial):
    pattern = os.environ.get("DIACHRON_W3C", "")
    every = 1 if pattern else QUICK_SHARES[trial.bare.name]
    check(trial, share(every, LAYOUTS.index(trial.layout), pattern))


@pytest.mark.slow
def test_the_whole_suite_gives_the_published_counts(trial):
    counts = check(trial, cases())
    row = " | ".join(map(str, [trial.bare.name.title(), trial.layout, len(cases()), *counts]))
    assert f"| {row} |" in PAGE.read_text()


def test_no_evaluation_test_is_left_out():
    assert (len(cases()), len(graph_cases())) == (467, 48)
    assert sum(case.ways == GRAPH_WAYS for case in graph_cases()) == 35


def graph_faults(trial, chosen):
    faults = {(case.id, way): trial.fault(case, way) for case in chosen for way in case.ways}
    assert faults
    return [f"{name} ({way}): {fault}" for (name, way), fault in faults.items() if fault]


def test_a_share_of_the_suite_with_named_graphs(archive, store):
    pattern = os.environ.get("DIACHRON_W3C", "")
    every = 1 if pattern or store.name == "oxigraph" else 6
    chosen = [case for case in graph_cases() if re.search(pattern, case.id)][::every]
    if not chosen:
        pytest.skip("DIACHRON_W3C picks no test with named graphs")
    faults = graph_faults(GraphTrial(archive), chosen)
    assert not faults, "\n".join(faults)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "layout"), [one for one in SETUPS if "reified" not in one])
def test_the_whole_suite_with_named_graphs(make_archive, private_stores, name, layout):
    """The bare store is another one, so that no live graph can stand in for a version's."""
    faults = graph_faults(GraphTrial(make_archive(name), layout), graph_cases())
    bare = {case.id: bare_fault(case, private_stores[name]) for case in graph_cases()}
    failing = {test: fault for test, fault in bare.items() if fault}
    print(*(f"bare: {test}: {fault}" for test, fault in failing.items()), sep="\n")
    assert not faults, "\n".join(faults)
    ways = [sum(way in case.ways for case in graph_cases()) for way in GRAPH_WAYS]
    row = " | ".join(map(str, [name.title(), layout, len(bare), len(bare) - len(failing), *ways]))
    page = PAGE.read_text()
    assert f"| {row} |" in page
    assert not [test for test in failing if f"`{test.rpartition('/')[2]}`" not in page]
