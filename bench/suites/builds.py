"""Building the last schema.org release from the one before, against building it from nothing."""

import json
from statistics import median

from rig.bench import Bench
from rig.timing import check_same, seconds
from support.archive import Archive
from support.data import releases
from support.stores import Store
from support.terms import Row


def build(archive: Archive, target: Store, label: str, *flags: str) -> float:
    manifest = archive.write("build.json", json.dumps({"datasets": {"schemaorg": label}}))
    return seconds(lambda: archive.run("build", manifest, "--into", target.query_url, *flags))


def content(archive: Archive, target: Store) -> list[Row]:
    """In pages, as Virtuoso cuts longer results."""
    rows: list[Row] = []
    query = f"SELECT ?s ?p ?o {{ GRAPH {archive.iri('schemaorg')} {{ ?s ?p ?o }} }} LIMIT 5000"
    while page := target.rows(f"{query} OFFSET {len(rows)}"):
        rows += page
    return rows


def run(bench: Bench) -> None:
    old, new = releases("schemaorg")[-2:]
    for name in bench.stores:
        archive, target = bench.archive(name), bench.pool[f"{name}-2"]
        for release in (old, new):
            archive.run("commit", "schemaorg", release.file, "--label", release.label)
        full, incremental, idle = [], [], []
        for _ in range(bench.rounds):
            target.update(f"DROP SILENT GRAPH {archive.iri('schemaorg')}")
            full.append(build(archive, target, new.label, "--full"))
            expected = content(archive, target)
            build(archive, target, old.label)
            incremental.append(build(archive, target, new.label))
            check_same("the two builds", content(archive, target), expected)
            idle.append(build(archive, target, new.label))
        times = [f"{median(samples) * 1000:.0f} ms" for samples in (incremental, full, idle)]
        bench.report(
            f"Time saved by building schema.org {new.label} from {old.label}",
            name,
            100 * (1 - median(incremental) / median(full)),
            "%",
            at_least=97,
            detail="{} against {}; {} with nothing to send".format(*times),
        )
        bench.pool.discard()
