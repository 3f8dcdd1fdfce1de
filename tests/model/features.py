"""The names by which a run leaves things out, or asks for more of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from random import Random

from support.archive import LAYOUTS

PUSH_DOWNS = {"all": 6, "per-version": 2, "none": 2}  # and how often each is used
FAVOUR = 4  # by how much a favoured thing's weight is multiplied

# What is chosen by weight, and so can also be favoured.
WEIGHTED = {
    *PUSH_DOWNS,
    *("short", "middling", "long"),
    *("graphs", "one-graph", "endpoint"),
    *("block", "blocks", "clauses", "default", "changes", "graph", "dataset", "delta"),
    *("version", "variable", "every", "range"),
    *("select", "ask", "construct", "star", "projection", "aggregate"),
    *("leaf", "triple", "path", "record", "filter", "bind", "values"),
    *("optional", "minus", "union", "subquery", "group"),
    *("comparison", "negation", "logic", "exists"),
}
FEATURES = {
    *WEIGHTED,
    *LAYOUTS,
    *("branch", "tag", "merge", "revert", "materialize", "convert", "blank", "union-default"),
    *("time", "under", "nested", "order"),
}


class NothingLeft(Exception):
    """All the alternatives of one choice are left out."""

    def __init__(self, names: Iterable[str]):
        super().__init__(f"keep at least one of {', '.join(dict.fromkeys(names))}")


@dataclass(frozen=True)
class Features:
    without: frozenset[str] = frozenset()
    favoured: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        for names, known in (self.without, FEATURES), (self.favoured, WEIGHTED):
            if unknown := names - known:
                raise ValueError(f'"{min(unknown)}" is none of {", ".join(sorted(known))}')

    def has(self, name: str) -> bool:
        assert name in FEATURES, name
        return name not in self.without

    def kept(self, names: Iterable[str]) -> list[str]:
        names = list(names)
        if kept := list(filter(self.has, names)):
            return kept
        raise NothingLeft(names)

    def choose(self, random: Random, weights: Mapping[str, float]) -> str:
        names = self.kept(name for name, weight in weights.items() if weight)
        scaled = [weights[name] * (FAVOUR if name in self.favoured else 1) for name in names]
        return random.choices(names, scaled)[0]


EVERYTHING = Features()
