"""Queries across three stores, beside Comunica on plain graphs in the same stores.

The data is synthetic. Comunica is asked each query in two ways, with SERVICE and with the stores
as its sources, and the faster of those that give the right answer counts.
"""

import json
import re
import subprocess
import threading
from collections import Counter
from functools import partial
from statistics import geometric_mean
from typing import Any

from rig.bench import Bench
from rig.client import fetcher, race
from rig.timing import peak_memory, seconds
from support.archive import Archive
from support.endpoint import checked
from support.expected import by_value
from support.paths import ROOT, program
from support.terms import PROLOGUE, rows_from_json

PATIENCE_SECONDS = 60
DATASETS = ("orders", "people", "places")  # in the order of the stores that hold them
QUERIES = {
    "selective join": "SELECT ?o ?s { people { ?p :name 'n49' } orders { ?o :by ?p; :sum ?s } }",
    "join of three stores": """SELECT ?p ?o { places { ?h :in :place5 } people { ?p :home ?h }
        orders { ?o :by ?p } }""",
    "join of a tenth": "SELECT ?p ?o { people { ?p :club :club1 } orders { ?o :by ?p } }",
    "large join": "SELECT ?o ?n { people { ?p :name ?n } orders { ?o :by ?p } }",
    "optional": "SELECT ?p ?o { people { ?p :age 7 } OPTIONAL { orders { ?o :by ?p } } }",
    "minus": "SELECT ?p { people { ?p :club :club2 } MINUS { orders { ?o :by ?p } } }",
    "aggregate": """SELECT ?c (SUM(?s) AS ?total) { people { ?p :club ?c }
        orders { ?o :by ?p; :sum ?s } } GROUP BY ?c""",
    "first rows": """SELECT ?o ?a { people { ?p :age ?a } orders { ?o :by ?p } }
        ORDER BY ?o LIMIT 10""",
}
BLOCK = re.compile(rf"\b({'|'.join(DATASETS)}) ({{[^{{}}]*}})")


def generate(bench: Bench) -> dict[str, str]:
    """Places stay under Virtuoso's row limit, which Comunica would not notice."""
    people, places = bench.scaled(20_000, 500), bench.scaled(2_000, 50)
    return {
        "orders": "".join(
            f":o{n} :by :p{n * n % (people - 3)}; :sum {n % 97} .\n" for n in range(3 * people)
        ),
        "people": "".join(
            f":p{n} :name 'n{n}'; :age {n % 80}; :club :club{n % 10}; :home :place{n % places} .\n"
            for n in range(people)
        ),
        "places": "".join(f":place{n} :in :place{n // 3} .\n" for n in range(1, places)),
    }


class Comunica:
    """A process that is started anew after a query that it did not finish."""

    def __init__(self, addresses: list[str]):
        self.sources = [{"type": "sparql", "value": address} for address in addresses]
        self.process: subprocess.Popen[bytes] | None = None

    def ask(self, query: str) -> bytes:
        """Nothing if it ran out of time or died."""
        if not self.process:
            command = [program("node"), str(ROOT / "tests/tools/comunica_worker.js")]
            self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        jobs, answers = self.process.stdin, self.process.stdout
        assert jobs
        assert answers
        alarm = threading.Timer(PATIENCE_SECONDS, self.process.kill)
        alarm.start()
        jobs.write(json.dumps({"sources": self.sources, "query": query}).encode() + b"\n")
        jobs.flush()
        answer = answers.readline()
        alarm.cancel()
        if not answer:
            self.stop()
        return answer

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None


def tally(results: dict[str, Any], variables: list[str]) -> Counter[tuple[str | None, ...]]:
    return Counter(tuple(map(by_value, row)) for row in rows_from_json(results, variables))


def best_wording(
    bench: Bench, comunica: Comunica, wordings: dict[str, str], expected: dict[str, Any]
) -> str | None:
    times, variables = {}, expected["head"]["vars"]
    for way, query in wordings.items():
        answer = json.loads(comunica.ask(query) or '{"error": "no answer in time"}')
        if "error" in answer or tally(answer, variables) != tally(expected, variables):
            bench.note(f"  Comunica with {way}: {answer.get('error', 'another answer')[:200]}")
        else:
            times[way] = seconds(partial(comunica.ask, query))
    return min(times, key=lambda way: times[way], default=None)


def load(archive: Archive, backend: str, dataset: str, turtle: str) -> None:
    """Puts a plain copy in the store's default graph, and a version in the archive.

    Virtuoso's default graph is all of its graphs, so there the two are one, adopted graph.
    """
    store = archive.backends[backend]
    if store.name == "virtuoso":
        store.load(f"urn:plain:{dataset}", PROLOGUE + turtle)
        archive.run("adopt", dataset, f"urn:plain:{dataset}", "--on", backend)
    else:
        address, headers = f"{store.graph_store_url}?default", {"Content-Type": "text/turtle"}
        checked(store.session.post(address, data=PROLOGUE + turtle, headers=headers, timeout=600))
        archive.commit(dataset, turtle, on=backend)


def compare_with_comunica(bench: Bench, archive: Archive) -> None:
    homes = dict(zip(DATASETS, list(archive.backends) * 3, strict=False))
    for name, turtle in generate(bench).items():
        load(archive, homes[name], name, turtle)
    # Comunica does not take Fuseki's /ds/query for an endpoint.
    addresses = {
        name: archive.backends[home].query_url.replace("/ds/query", "/ds/sparql")
        for name, home in homes.items()
    }
    comunica, proxy = Comunica(sorted({*addresses.values()})), archive.serve()
    bench.callback(comunica.stop)
    ratios = []
    for name, query in QUERIES.items():
        ours = BLOCK.sub(r"DATASET <\1> \2", query)
        with_service = BLOCK.sub(
            lambda block: f"SERVICE <{addresses[block[1]]}> {block[2]}",
            query,
        )
        wordings = {
            "SERVICE": PROLOGUE + with_service,
            "sources": PROLOGUE + BLOCK.sub(r"\2", query),
        }
        results = proxy.results(ours)
        rows = results["results"]["bindings"]
        if not rows or not (way := best_wording(bench, comunica, wordings, results)):
            bench.note(f"  {name}: left out, for want of two equal answers")
            continue
        theirs = partial(comunica.ask, wordings[way])
        first, second = race([fetcher(proxy.query_url, ours), theirs], bench.rounds)
        ratios.append(second / first)
        detail = f"{len(rows):,} rows; {first * 1000:.1f} ms against {second * 1000:.0f} ms ({way})"
        bench.report(f"Federation, {name}: speed-up", "all", ratios[-1], detail=detail)
    detail = f"geometric mean of {len(ratios)} of the {len(QUERIES)} queries"
    mean = geometric_mean(ratios)
    bench.report("Federation: speed-up over Comunica", "all", mean, at_least=5, detail=detail)


def measure_large_join(bench: Bench) -> None:
    """No term occurs twice on a side, which is the worst case for memory."""
    count = bench.scaled(1_000_000, 5000)
    archive = bench.archive("oxigraph", "oxigraph-2", limits={"query_time": 600})
    for name, backend in zip(("left", "right"), archive.backends, strict=True):
        lines = (
            f'<http://example.org/item/{n}> <urn:p> "The {name} name of item {n}" .\n'
            for n in range(count)
        )
        file = archive.write(f"{name}.nt", "".join(lines))
        archive.run("commit", name, file, "--on", backend, timeout=3600)
    proxy = archive.serve()
    query = "SELECT * { DATASET <left> { ?s <urn:p> ?a } DATASET <right> { ?s <urn:p> ?b } }"
    options = {"params": {"query": query, "format": "csv"}, "stream": True}
    with proxy.get("/sparql", **options) as response:
        rows = sum(chunk.count(b"\n") for chunk in response.iter_content(1 << 20)) - 1
    if rows != count:
        raise AssertionError(f"the join gave {rows} rows instead of {count}")
    what, peak = f"Join of {count:,} rows a side: peak memory", peak_memory(proxy.process.pid)
    bench.report(what, "oxigraph", peak, " MiB", at_most=256, detail="the whole proxy")


def run(bench: Bench) -> None:
    stores = bench.stores if len(bench.stores) > 1 else [*bench.stores, f"{bench.stores[0]}-2"]
    compare_with_comunica(bench, bench.archive(*stores))
    bench.pool.discard()
    measure_large_join(bench)
