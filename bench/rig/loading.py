"""Filling a store with files, in the way that suits it best."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from support.endpoint import checked
from support.stores import Store

QUADS = "application/n-quads"
LINES_A_REQUEST = {"oxigraph": 500_000, "fuseki": 2_000_000, "virtuoso": 50_000}


def batches(store: Store, file: Path) -> Iterator[list[bytes]]:
    with file.open("rb") as source:
        while lines := list(islice(source, LINES_A_REQUEST[store.name])):
            yield lines


def load_triples(store: Store, graph: str, file: Path) -> None:
    if file.suffix != ".nt":
        store.load(graph, file.read_bytes())
        return
    for lines in batches(store, file):
        store.load(graph, b"".join(lines))


def load_by_graph(store: Store, quads: list[bytes]) -> None:
    graphs = defaultdict(list)
    for quad in quads:
        triple, graph, _ = quad.rsplit(b" ", 2)
        graphs[graph[1:-1].decode()].append(triple + b" .\n")
    for name, triples in graphs.items():
        store.load(name, b"".join(triples))


def load_quads(store: Store, file: Path) -> None:
    for quads in batches(store, file):
        if store.name == "virtuoso":  # its Graph Store takes one graph at a time
            load_by_graph(store, quads)
        else:
            headers = {"Content-Type": QUADS}
            checked(store.session.post(store.graph_store_url, b"".join(quads), headers=headers))


def dump_quads(store: Store, file: Path) -> None:
    reply = store.session.get(store.graph_store_url, headers={"Accept": QUADS}, stream=True)
    with file.open("wb") as output:
        output.writelines(checked(reply).iter_content(1 << 20))
