"""What a run left out, and how to get it: the last lines of its output."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable

import pytest


def describe(skipped: Iterable[pytest.TestReport | pytest.CollectReport]) -> list[str]:
    """A paragraph for each reason, with the files that it affected."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for report in skipped:
        assert isinstance(report.longrepr, tuple)
        file = report.nodeid.partition("::")[0].rpartition("/")[2]
        # A file that needs something to list its tests is skipped whole, and has no count.
        counts[report.longrepr[2].removeprefix("Skipped: ")][file] += report.when != "collect"
    lines = []
    for reason, files in sorted(counts.items()):
        places = ", ".join(f"{file} ({files[file] or 'all'})" for file in sorted(files))
        lines.append(f"- {reason}")
        lines += textwrap.wrap(places, 100, initial_indent="    ", subsequent_indent="    ")
    return lines
