"""Whether the cost of a small commit follows the change, and not the dataset or its history."""

import itertools
from collections.abc import Iterable

from rig.bench import Bench
from rig.timing import alternate, check_same
from support.archive import Archive, Proxy
from support.endpoint import checked

CHANGE = 10
ROUNDS = 41


def lines(numbers: Iterable[int]) -> str:
    example = "http://example.org/"
    return "".join(f'<{example}s{n // 10}> <{example}p{n % 10}> "value {n}" .\n' for n in numbers)


class Line:
    """A branch on which each update swaps five old triples for five new ones."""

    def __init__(self, proxy: Proxy, size: int, branch: str = "main", lane: int = 0):
        self.proxy, self.branch = proxy, branch
        self.old = itertools.cycle(range(lane * size // 2, (lane + 1) * size // 2))
        self.new = itertools.count((lane + 1) * 10**9)
        self.last: list[int] = []

    def send(self, text: str) -> None:
        path = f"/datasets/data/sparql?branch={self.branch}"
        checked(self.proxy.post(path, token=True, data={"update": text}))

    def update(self) -> None:
        removed = lines(itertools.islice(self.old, CHANGE // 2))
        self.last = list(itertools.islice(self.new, CHANGE // 2))
        self.send(f"DELETE DATA {{ {removed} }} ; INSERT DATA {{ {lines(self.last)} }}")

    def check(self) -> None:
        subject = f"<http://example.org/s{self.last[-1] // 10}>"
        query = f"""SELECT ?o {{ DATASET <data> AT VERSION "{self.branch}" {{
            {subject} <http://example.org/p{self.last[-1] % 10}> ?o }} }}"""
        check_same("the last update", self.proxy.values(query), [(f"value {self.last[-1]}",)])


def start(bench: Bench, store: str, size: int) -> tuple[Archive, Proxy]:
    archive = bench.archive(store)
    archive.run("commit", "data", archive.write("data.nt", lines(range(size))), timeout=3600)
    return archive, archive.serve(writable=True)


def compare(bench: Bench, what: str, store: str, larger: Line, smaller: Line) -> None:
    for line in (larger, smaller):
        line.update()
        line.check()
    slow, quick = alternate([larger.update, smaller.update], ROUNDS)
    detail = f"{slow * 1000:.1f} ms and {quick * 1000:.1f} ms"
    bench.report(what, store, slow / quick, at_most=2, detail=detail)


def measure_size(bench: Bench, store: str) -> None:
    sizes = [bench.scaled(2_000_000, 10_000), bench.scaled(20_000, 1000)]
    large, small = (Line(start(bench, store, size)[1], size) for size in sizes)
    compare(
        bench,
        f"A 10-triple update on {sizes[0]:,} triples, against {sizes[1]:,}",
        store,
        large,
        small,
    )


def measure_history(bench: Bench, store: str) -> None:
    counts = [bench.scaled(5000, 20), bench.scaled(50, 2)]
    size = bench.scaled(60_000, 2000)
    long, short = (Line(start(bench, store, size)[1], size) for _ in counts)
    for line, count in zip((long, short), counts, strict=True):
        bench.note(f"making {count} commits on {store}")
        for _ in range(count):
            line.update()
    compare(
        bench,
        f"A 10-triple update after {counts[0]:,} commits, against {counts[1]}",
        store,
        long,
        short,
    )


def space_of_commits(bench: Bench, store: str, branches: list[str], count: int) -> int:
    size, distance = bench.scaled(20_000, 2000), bench.scaled(10_000, 1000)
    archive, proxy = start(bench, store, size)
    archive.run("branch", "data", "far")
    lanes = [Line(proxy, size, branch, lane) for lane, branch in enumerate(branches)]
    lanes[1].send(f"INSERT DATA {{ {lines(range(size, size + distance))} }}")
    for turn in range(count):
        lanes[turn % 2].update()
    for lane in lanes:
        lane.check()
    return sum(archive.graphs().values())


def measure_branches(bench: Bench, store: str) -> None:
    count = bench.scaled(200, 10)
    two, one = (space_of_commits(bench, store, ["main", other], count) for other in ("far", "main"))
    what = f"Space of {count} commits on two distant branches in turn, against one branch"
    bench.report(what, store, two / one, at_most=3, detail=f"{two:,} and {one:,} quads")


def run(bench: Bench) -> None:
    for store in bench.stores:
        measure_size(bench, store)
        measure_history(bench, store)
        measure_branches(bench, store)
