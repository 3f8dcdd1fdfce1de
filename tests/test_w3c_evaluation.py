"""Every W3C evaluation test that a bare store passes also passes through us, at an old version.

docs/conformance.md gives the counts, and the slow test checks them.
DIACHRON_W3C is a regular expression that picks tests by name.
"""

import os

import pytest

from support.archive import LAYOUTS
from support.evaluation import WAYS, Trial, cases, share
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
