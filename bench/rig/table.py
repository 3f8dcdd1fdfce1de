"""The table of figures and goals."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    what: str
    store: str
    value: float
    unit: str
    at_most: float | None
    at_least: float | None
    detail: str

    def cells(self) -> list[str]:
        goal, verdict = "", ""
        if self.at_most is not None:
            goal = f"at most {self.at_most:g}{self.unit}"
            verdict = "met" if self.value <= self.at_most else "missed"
        elif self.at_least is not None:
            goal = f"at least {self.at_least:g}{self.unit}"
            verdict = "met" if self.value >= self.at_least else "missed"
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return [self.what, self.store, value + self.unit, goal, verdict, self.detail]


def format_row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def format_table(figures: Sequence[Figure]) -> str:
    head = ["What", "Store", "Measured", "Goal", "Verdict", "Detail"]
    rows = [head, ["---"] * len(head), *(figure.cells() for figure in figures)]
    return "\n".join(map(format_row, rows))
