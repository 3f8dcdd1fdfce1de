"""Beside time-agnostic-library, on the basic graph patterns that it supports.

It keeps the last version and a log of updates for each subject, made here by its own converter,
and runs in this process against a second instance of the same store. It has no full-text index.
"""

import shutil
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from functools import partial
from statistics import geometric_mean
from typing import Any

from time_agnostic_library.agnostic_query import VersionQuery
from time_agnostic_library.ocdm_converter import OCDMConverter

from rig.bench import Bench
from rig.client import race
from rig.timing import check_same
from rig.workloads import NAMES, PROLOGUE, Question, Synthetic
from support.stores import Store
from support.terms import Row, rows_from_json

KINDS = ("look-up", "star", "chain")
QUADS_A_REQUEST = 500
INDEXES = ("blazegraph", "fuseki", "virtuoso", "qlever")


def load(bench: Bench, history: Synthetic, store: Store) -> list[datetime]:
    """Gives the time of each version."""
    files = [
        shutil.copy(file, bench.folder / f"{label}.nt")
        for label, file in history.files(history.labels)
    ]
    times = [datetime(2020, 1, 1, tzinfo=UTC) + timedelta(days=day) for day in range(len(files))]
    outputs = [bench.folder / name for name in ("data.nq", "provenance.nq")]
    OCDMConverter("urn:bench:data", "urn:bench:agent").convert_from_ic(files, times, *outputs)
    quads = [line for output in outputs for line in output.read_text().splitlines()]
    for start in range(0, len(quads), QUADS_A_REQUEST):
        graphs = defaultdict(list)
        for quad in quads[start : start + QUADS_A_REQUEST]:
            triple, graph, _ = quad.rsplit(" ", 2)
            graphs[graph].append(f"{triple} .")
        blocks = (f"GRAPH {graph} {{ {' '.join(triples)} }}" for graph, triples in graphs.items())
        store.update(f"INSERT DATA {{ {' '.join(blocks)} }}")
    return times


def their_answer(store: Store, question: Question, time: datetime) -> list[Row]:
    source = {"triplestore_urls": [store.query_url], "file_paths": [], "is_quadstore": True}
    settings: dict[str, Any] = {f"{index}_full_text_search": "no" for index in INDEXES}
    settings.update(dataset=source, provenance=source, graphdb_connector_name="")
    text = f"{PROLOGUE}SELECT {question.projection} WHERE {{ {question.pattern} }}"
    query = VersionQuery(text, (time.isoformat(),) * 2, config_dict=settings)
    [bindings] = query.run_agnostic_query()[0].values()
    names = question.projection.replace("?", "").split()
    return rows_from_json({"results": {"bindings": bindings}}, names)


def run(bench: Bench) -> None:
    history = Synthetic(bench, 89, (33_500, 44_000), 0.018)
    middle = len(history.labels) // 2
    block = f'DATASET <{history.name}> AT VERSION "{history.labels[middle]}"'
    for store in bench.stores:
        archive, other = bench.archive(store, **NAMES), bench.pool[f"{store}-peer"]
        history.archive(archive)
        time, proxy, ratios = load(bench, history, other)[middle], archive.serve(), {}
        for question in (one for one in history.questions if one.kind in KINDS):
            ours = partial(proxy.rows, question.text(block))
            theirs = partial(their_answer, other, question, time)
            check_same(question.kind, ours(), theirs())
            first, second = race([ours, theirs], bench.rounds)
            ratios[question.kind] = second / first
        bench.report(
            f"{history.name}: one version, speed-up over time-agnostic-library",
            store,
            geometric_mean(ratios.values()),
            detail=", ".join(f"{kind} {ratio:.1f}×" for kind, ratio in ratios.items()),
        )
        archive.close()
        bench.pool.discard()
