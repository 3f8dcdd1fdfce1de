"""Equality of graphs and of tables of rows, up to the labels of blank nodes."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence

from pyoxigraph import BlankNode, CanonicalizationAlgorithm, Dataset, Literal, NamedNode, Quad

Cells = tuple[str | None, ...]


def isomorphic(left: Iterable[Sequence[str | None]], right: Iterable[Sequence[str | None]]) -> bool:
    """Whether two multisets of triples or rows are equal after one renaming of blank nodes."""
    first, second = Counter(map(tuple, left)), Counter(map(tuple, right))
    return first == second or _canonical_form(first) == _canonical_form(second)


def _blank_nodes(row: Cells) -> list[str]:
    return [cell for cell in row if cell and cell.startswith("_:")]


def _canonical_form(rows: Counter[Cells]) -> Counter[Hashable]:
    """Each connected component is named alone, as look-alike ones would take exponential time."""
    form: Counter[Hashable] = Counter()
    mentions = defaultdict(list)
    for row, count in rows.items():
        for node in _blank_nodes(row):
            mentions[node].append(row)
        if not _blank_nodes(row):
            form[row] = count
    while mentions:
        component, frontier = {}, [next(iter(mentions))]
        while frontier:
            for row in mentions.pop(frontier.pop(), []):
                component[row] = rows[row]
                frontier += _blank_nodes(row)
        form[_canonical_component(component)] += 1
    return form


def _canonical_component(rows: dict[Cells, int]) -> frozenset[str]:
    dataset = Dataset()
    nodes: defaultdict[str, BlankNode] = defaultdict(BlankNode)
    for row, count in rows.items():
        subject, blanks = BlankNode(), _blank_nodes(row)
        ground = repr([count, *("_" if cell in blanks else cell for cell in row)])
        dataset.add(Quad(subject, NamedNode("row:ground"), Literal(ground)))
        for position, node in enumerate(blanks):
            dataset.add(Quad(subject, NamedNode(f"row:{position}"), nodes[node]))
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return frozenset(map(str, dataset))
