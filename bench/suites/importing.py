"""Importing the schema.org releases, against loading each as a graph of its own over HTTP.

Each side starts on a new, empty store, so Fuseki's Java is cold for both. The archive is made with
its defaults, and so has change sets, which the plain graphs lack.
"""

from functools import partial
from statistics import median

from rig.bench import Bench
from rig.timing import check_same, seconds
from rig.workloads import Releases
from support.terms import integer

MOST_ROUNDS = 3
COUNTS = "SELECT ?v (COUNT(*) AS ?n) {{ {} {{ ?s ?p ?o }} {} }} GROUP BY ?v"


def run(bench: Bench) -> None:
    history = Releases(bench, "schemaorg", [])
    for store in bench.stores:
        ours, theirs = [], []
        for _ in range(min(bench.rounds, MOST_ROUNDS)):
            archive = bench.archive(store)
            graphs = f"{archive.prefix}schemaorg/"
            expected = [
                (f"<{graphs}{one.label}>", integer(one.triples)) for one in history.releases
            ]

            ours.append(seconds(partial(history.archive, archive)))
            counts = archive.rows(COUNTS.format("DATASET <schemaorg> AT VERSION ?v", ""))
            check_same("the archive's counts", counts, expected)
            quads = sum(archive.graphs().values())
            bench.pool.discard()

            plain = bench.pool[store]
            theirs.append(seconds(partial(history.copy, plain, graphs, history.labels)))
            only_copies = f'FILTER(STRSTARTS(STR(?v), "{graphs}"))'
            check_same(
                "the copies' counts", plain.rows(COUNTS.format("GRAPH ?v", only_copies)), expected
            )
            bench.pool.discard()
        bench.report(
            f"Importing {len(history.labels)} schema.org releases, speed-up over a graph each",
            store,
            median(theirs) / median(ours),
            at_least=2,
            detail=f"{median(ours):.1f} s against {median(theirs):.1f} s; {quads:,} quads",
        )
