"""What the stores are sent. Each query in plans/ lies beside its plan; DIACHRON_ACCEPT=1 rewrites
the plans, to be read in the diff."""

import os
from pathlib import Path

import pytest

from support import binary, paths

QUERIES = sorted((Path(__file__).parent / "plans").glob("*.rq"))


def plan_of(query):
    return binary.run(query, executable=paths.driver("executor_plan")).stdout


@pytest.mark.parametrize("query", QUERIES, ids=lambda path: path.stem)
def test_plan(query):
    expected = query.with_suffix(".plan")
    plan = plan_of(query.read_text().rstrip())
    if os.environ.get("DIACHRON_ACCEPT"):
        expected.write_text(plan)
    assert plan == expected.read_text()


def test_too_many_variables_are_refused():
    def query(count):
        return "SELECT * FROM DATASET <zoo> AT VERSION LATEST { " + "?s :p [] . " * count + "}"

    assert "error" not in plan_of(query(999))
    assert "more than 1000 variables" in plan_of(query(1000))


def test_the_steps_of_a_path_count_as_variables():
    def query(steps):
        return "ASK FROM DATASET <zoo> AT VERSION LATEST { :a " + "/".join([":p"] * steps) + " :b }"

    assert "error" not in plan_of(query(1001))
    assert "more than 1000 variables" in plan_of(query(1002))
