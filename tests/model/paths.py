"""The oracle's property paths."""

from collections.abc import Sequence
from functools import lru_cache

from model.expressions import Unsuitable
from model.history import Graph
from model.syntax import Path
from support.terms import Term

Step = tuple[Term, Term]


@lru_cache(maxsize=4096)
def nodes(graph: Graph) -> set[Term]:
    return {node for subject, _, value in graph for node in (subject, value)}


def can_be_empty(path: Path | str) -> bool:
    if isinstance(path, str):
        return False
    parts = map(can_be_empty, path.parts)
    return path.operator in "*?" or (all(parts) if path.operator == "/" else any(parts))


def steps_except(links: Sequence[Path | str], graph: Graph, as_set: bool) -> list[Step]:
    """One direction of a negated set, which is not taken unless the set has a link that way."""
    found = [(s, o) for s, predicate, o in graph if links and predicate not in links]
    if len(set(found)) < len(found) and not as_set:
        raise Unsuitable("the standard counts such a pair once, most engines once a predicate")
    return found


@lru_cache(maxsize=4096)
def steps(path: Path | str, graph: Graph, as_set: bool = False) -> list[Step]:
    """The start and end of each match among the graph's nodes, as often as SPARQL counts it."""
    if isinstance(path, str):
        return [(subject, value) for subject, predicate, value in graph if predicate == path]
    if path.operator == "!":
        forward = [part for part in path.parts if isinstance(part, str)]
        backward = [part.parts[0] for part in path.parts if isinstance(part, Path)]
        inverse = [(end, start) for start, end in steps_except(backward, graph, as_set)]
        return steps_except(forward, graph, as_set) + inverse
    parts = [steps(part, graph, as_set or path.operator in "*+?") for part in path.parts]
    if path.operator == "^":
        return [(end, start) for start, end in parts[0]]
    if path.operator == "|":
        return parts[0] + parts[1]
    if path.operator == "/":
        return [(a, d) for a, b in parts[0] for c, d in parts[1] if b == c]
    single = set(parts[0])
    reached, frontier = set(single), single
    while frontier and path.operator != "?":
        frontier = {(a, d) for a, b in frontier for c, d in single if b == c} - reached
        reached |= frontier
    return list(reached | {(node, node) for node in nodes(graph) if path.operator != "+"})
