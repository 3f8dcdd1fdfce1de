"""The definition in docs/blank-nodes.md, followed word for word and with no thought for speed."""

import ctypes
import hashlib
import struct
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

Statement = tuple[str, ...]  # A triple, or a quad whose default graph is "".
Link = tuple[str, int, str]

CHILD, REFERENCE, ROOT, NESTED, OUTGOING, INCOMING, SPLIT, REFERRERS, SHAPE, CHOICE, DIGEST = range(
    1, 12
)
MEMBER, ROLE = 12, 13
WORD = 2**64

_xxh3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits
_xxh3.argtypes = [ctypes.c_char_p, ctypes.c_size_t]
_xxh3.restype = ctypes.c_uint64


def _hash(purpose: int, a: int, b: int = 0, c: int = 0) -> int:
    return int(_xxh3(struct.pack("<4Q", purpose, a % WORD, b % WORD, c % WORD), 32))


def _is_blank(term: str) -> bool:
    return term.startswith("_:")


def _triple_hash(triple: Statement) -> int:
    line = (
        " ".join("_:b" if _is_blank(term) else term for term in triple if term) + " .\n"
    ).encode()
    return int(_xxh3(line, len(line)))


class _Graph:
    def __init__(self, triples: set[Statement]) -> None:
        self.leaving: defaultdict[str, list[Link]] = defaultdict(list)
        self.arriving: defaultdict[str, list[Link]] = defaultdict(list)
        self.nodes = {term for triple in triples for term in triple if _is_blank(term)}
        self.graph_hashes: defaultdict[str, list[int]] = defaultdict(list)
        self.memberships: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
        self.unnamed: set[str] = set()
        for triple in triples:
            subject, _, value, graph = (*triple, "")[:4]
            if _is_blank(graph):
                self.add_to_blank_graph(triple)
                continue
            self.add(subject, _triple_hash(triple), value)
            if graph:
                name = graph[1:-1].encode()
                self.graph_hashes[value].append(_xxh3(name, len(name)))

    def add(self, subject: str, t: int, value: str) -> None:
        self.leaving[subject].append((subject, t, value))
        self.arriving[value].append((subject, t, value))

    def add_to_blank_graph(self, quad: Statement) -> None:
        subject, _, value, graph = quad
        t, source = _triple_hash(quad), graph
        self.add(graph, t, "")
        if _is_blank(subject) and _is_blank(value):
            source = f"_:{quad}"
            self.nodes.add(source)
            self.unnamed.add(source)
            self.add(graph, t, source)
        for position, node in enumerate((subject, value)):
            if _is_blank(node):
                self.add(source, _hash(ROLE, t, position), node)
                self.memberships[node].append((_hash(ROLE, t, position), graph))

    def ground_sum(self, node: str) -> int:
        return sum(t for _, t, value in self.leaving[node] if not _is_blank(value))

    def referrers(self, node: str) -> list[int]:
        return [t for subject, t, _ in self.arriving[node] if not _is_blank(subject)]

    def ends(self, node: str) -> list[tuple[int, str]]:
        """The hash of each end that the node has of a link, and the node at the other end."""
        ends = [(_hash(OUTGOING, t), other) for _, t, other in self.leaving[node]]
        ends += [(_hash(INCOMING, t), other) for other, t, _ in self.arriving[node]]
        return [end for end in ends if _is_blank(end[1])]

    def distances(self, start: str, within: set[str]) -> dict[str, int]:
        found, queue = {start: 0}, [start]
        for node in queue:
            for _, other in self.ends(node):
                if other in within and other not in found:
                    found[other] = found[node] + 1
                    queue.append(other)
        return found

    def is_nested(self, start: str) -> bool:
        path = [start]
        while len(self.arriving[path[-1]]) == 1 and not self.referrers(path[-1]):
            parent = self.arriving[path[-1]][0][0]
            if parent in path:
                return parent != start
            path.append(parent)
        return len(path) > 1

    def content(self, node: str) -> int:
        def share(t: int, value: str) -> int:
            if not _is_blank(value):
                return t
            nested = self.is_nested(value)
            return _hash(CHILD, t, self.content(value)) if nested else _hash(REFERENCE, t)

        return sum(share(t, value) for _, t, value in self.leaving[node]) + sum(
            _hash(MEMBER, role, self.ground_sum(graph)) for role, graph in self.memberships[node]
        )

    def colour(self, node: str) -> int:
        if self.is_nested(node):
            parent, t, _ = self.arriving[node][0]
            return _hash(NESTED, self.content(node), self.colour(parent), t)
        referrers = self.referrers(node)
        content = self.content(node)
        graph = 0 if content else max(self.graph_hashes[node], default=0)
        return _hash(ROOT, content, referrers[0] if len(referrers) == 1 else 0, graph)


class _Cluster:
    def __init__(self, graph: _Graph, nodes: Iterable[str]) -> None:
        self.graph = graph
        self.colours = {node: graph.colour(node) for node in nodes}
        self.row = [
            [node for node, own in self.colours.items() if own == colour]
            for colour in sorted(set(self.colours.values()))
        ]
        self.queue = list(self.row)
        self.refine(REFERRERS, {node: sum(graph.referrers(node)) for node in self.colours})
        tied = {node for cell in self.row if len(cell) > 1 for node in cell}
        self.refine(SHAPE, {node: self.shape(node, tied) for node in tied})
        while cell := next((cell for cell in self.row if len(cell) > 1), None):
            self.refine(CHOICE, {cell[0]: len(cell)})

    def split(self, cause: int, keys: Mapping[str, int]) -> None:
        for cell in list(self.row):
            by_key = defaultdict(list)
            for node in cell:
                by_key[keys[node] % WORD if node in keys else -1].append(node)
            pieces = [by_key[key] for key in sorted(by_key)]
            if len(pieces) == 1:
                continue
            for node in keys.keys() & cell:
                self.colours[node] = _hash(SPLIT, self.colours[node], cause, keys[node])
            place = self.row.index(cell)
            self.row[place : place + 1] = pieces
            if cell in self.queue:
                self.queue[self.queue.index(cell)] = pieces.pop(0)
            else:
                pieces.remove(max(pieces, key=len))
            self.queue += pieces

    def refine(self, cause: int, keys: Mapping[str, int]) -> None:
        self.split(cause, keys)
        while self.queue:
            cell = self.queue.pop(0)
            sums: Counter[str] = Counter()
            for node in cell:
                for end, other in self.graph.ends(node):
                    sums[other] += end
            self.split(self.colours[cell[0]], sums)

    def shape(self, start: str, tied: set[str]) -> int:
        component = self.graph.distances(start, tied)
        ends = {
            node: [end for end in self.graph.ends(node) if end[1] in component]
            for node in component
        }
        if sum(map(len, ends.values())) // 2 <= len(component) or len(component) > 512:
            return len(component)
        hashes: dict[str, int] = {}
        for node, distance in component.items():
            hashes[node] = self.colours[node] + sum(
                _hash(
                    SHAPE,
                    end,
                    component[other],
                    hashes[other] if component[other] < distance else 0,
                )
                for end, other in ends[node]
            )
        return sum(_hash(SHAPE, value) for value in hashes.values())

    def digest(self) -> int:
        total = 0
        for node, colour in self.colours.items():
            total += _hash(DIGEST, colour, sum(self.graph.referrers(node)))
            for _, t, value in self.graph.leaving[node]:
                total += _hash(DIGEST, colour, t, self.colours[value]) if _is_blank(value) else 0
        return total % WORD


def name_blank_nodes(triples: set[Statement], dataset: str) -> set[Statement]:
    """The terms are N-Triples text, with language tags in lower case."""
    graph = _Graph(triples)
    by_colour = defaultdict(list)
    left = set(graph.nodes)
    while left:
        cluster = _Cluster(graph, graph.distances(left.pop(), graph.nodes))
        left -= cluster.colours.keys()
        digest = cluster.digest()
        for node, colour in cluster.colours.items():
            if node not in graph.unnamed:
                by_colour[colour].append((digest, node))
    names = {}
    for colour, members in by_colour.items():
        ranks: Counter[int] = Counter()
        for digest, node in members:
            words = struct.pack(
                ">3Q", colour, 0 if digest == min(members)[0] else digest, ranks[digest]
            )
            names[node] = "_:b" + hashlib.sha256(dataset.encode() + words).hexdigest()[:32]
            ranks[digest] += 1
    return {tuple(names.get(term, term) for term in triple) for triple in triples}
