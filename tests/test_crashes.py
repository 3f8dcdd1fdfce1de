"""Writers that die, stall, lose their store or meet each other."""

import os
import random
import signal
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import unquote_plus, urlencode

import pytest

from support.processes import wait_until
from support.quads import export_quads, nquads
from support.terms import ex, integer, literal, ntriples
from support.tripwire import Tripwire

KILLS = int(os.environ.get("DIACHRON_TEST_KILLS", "2"))


def content(chance):
    """Two of these share about two thirds of their triples."""
    numbers = chance.sample(range(60), 40)
    return {(ex(f"s{n // 3}"), ex("p"), integer(n) if n % 2 else literal(f"é{n}")) for n in numbers}


@contextmanager
def wired(archive):
    """A tripwire, and a way to start commands that go through it."""
    direct = archive.settings["backends"]
    with Tripwire(archive.store) as wire:

        def spawn(*arguments):
            config = archive.folder / "wired.json"
            archive.settings["backends"] = [wire.backend]
            archive.config, usual = config, archive.config
            try:
                return archive.spawn(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
            finally:
                archive.settings["backends"], archive.config = direct, usual

        yield wire, spawn


def reading(archive, versions):
    """Queries committed versions through the proxy all the while."""
    proxy = archive.serve()

    def is_right(chance):
        label, triples = chance.choice(list(versions.items())[-4:])
        query = f'SELECT ?s ?p ?o {{ DATASET <zoo> AT VERSION "{label}" {{ ?s ?p ?o }} }}'
        return sorted(proxy.rows(query)) == sorted(triples)

    return repeating(is_right, pause=0.02)


@contextmanager
def repeating(is_right, pause):
    """Calls a reader in a thread of its own, and counts how that went."""
    outcomes, stop = Counter(), threading.Event()

    def read():
        chance = random.Random(0)
        while not stop.wait(pause):
            try:
                outcomes["right" if is_right(chance) else "wrong"] += 1
            except Exception:
                outcomes["refused"] += 1

    reader = threading.Thread(target=read)
    reader.start()
    try:
        yield outcomes
    finally:
        stop.set()
        reader.join()


def stray_graphs(archive):
    named = archive.store.values(f"SELECT ?o {{ GRAPH <{archive.dictionary}> {{ ?s ?p ?o }} }}")
    changes = archive.store.values(f"SELECT ?s {{ GRAPH <{archive.dictionary}> {{ ?s a ?o }} }}")
    known = {name for (name,) in named + changes} | {archive.dictionary}
    return [graph for graph in archive.graphs() if graph.replace("/exact/", "/") not in known]


def crash_a_commit(archive, wire, spawn, file, label, how, chance, target=None):
    """Strikes at one of the commit's requests: before it, while the store has it, or after it."""
    target = target or chance.randrange(2, len(wire.bodies))
    moment = chance.choice(["before", "in", "after"])
    usual, wire.bodies = wire.bodies, []

    def trap(body, forward):
        if len(wire.bodies) <= target:
            return True
        if len(wire.bodies) > target + 1:
            return False
        request = threading.Thread(target=forward if moment != "before" else None)
        request.start()
        request.join(chance.uniform(0, 0.01) if moment == "in" else None)
        if how == "kill":
            process.kill()
        elif how == "store":
            archive.store.stop(signal.SIGKILL)
        struck.set()
        return False

    struck, wire.trap = threading.Event(), trap
    process = spawn("commit", "zoo", file, "--label", label)
    process.communicate(timeout=120)
    assert len(wire.bodies) <= target or struck.wait(60)
    assert process.returncode in (0, 1, -signal.SIGKILL)
    archive.store.start()
    wire.bodies = usual
    return process.returncode == 0


def survive_crashes(archive, ways, count):
    chance = random.Random(count)
    archive.settings["limits"] = {"retries": 0}
    versions = {"first": content(chance)}
    archive.commit("zoo", ntriples(versions["first"]), label="first")
    with wired(archive) as (wire, spawn), reading(archive, versions) as outcomes:
        file = archive.write("next.nt", ntriples(content(chance)))
        assert spawn("commit", "zoo", file).communicate()[0].startswith(b"zoo/v2:")
        for turn in range(count):
            doomed, label = content(chance), f"try{turn}"
            file = archive.write("next.nt", ntriples(doomed))
            said_done = crash_a_commit(
                archive, wire, spawn, file, label, ways[turn % len(ways)], chance
            )
            is_checked_whole = turn % 10 == 0
            archive.run("verify", "zoo", *([] if is_checked_whole else ["main"]))

            triples = content(chance)
            file = archive.write("next.nt", ntriples(triples))
            retry = archive.run("commit", "zoo", file, "--label", label, status=None)
            if "already used" in retry.stderr:
                assert archive.export("zoo", label) == doomed
                label += "b"
                archive.run("commit", "zoo", file, "--label", label)
            else:
                assert (retry.returncode, said_done) == (0, False), retry.stderr
            versions[label] = triples
    archive.run("verify")
    for label, triples in versions.items():
        assert archive.export("zoo", label) == triples
    print(f"{count} crashes on {archive.store.name}; readers: {dict(outcomes)}")
    assert outcomes["right"]
    assert not outcomes["wrong"]


def test_a_killed_or_cut_off_commit_loses_nothing(archive, store):
    survive_crashes(archive, ["kill", "cut"], KILLS)


@pytest.mark.slow
def test_a_killed_store_loses_nothing(make_archive, private_stores, store):
    survive_crashes(make_archive(private_stores[store.name]), ["store"], KILLS)


def test_the_next_writer_finishes_a_move_that_was_cut_in_half(archive):
    """Without atomic updates, a crash can fall between a move's INSERT and its DELETE."""
    archive.settings["backends"][0]["profile"] = "standard"
    triples = content(random.Random(0))
    archive.commit("zoo", ntriples(triples))
    with wired(archive) as (wire, spawn):
        wire.backend["profile"] = "standard"

        def trap(body, forward):
            text = unquote_plus(body.decode()).removeprefix("update=")
            if "FILTER EXISTS" not in text:
                return True
            archive.store.update(text[: text.index(" ;\nDELETE")])
            process.kill()
            return False

        wire.trap = trap
        process = spawn("commit", "zoo", archive.write("less.nt", ntriples(sorted(triples)[5:])))
        process.communicate()
    assert "two of its parts" in archive.run("verify", status=1).stdout
    assert archive.export("zoo") == triples
    assert archive.commit("zoo", ntriples(triples)).stdout.endswith("(+0 -0)\n")
    archive.run("verify")
    assert stray_graphs(archive) == []


def graphs_content(chance, turn):
    """The default graph, two that change often and one that is large all move triples in a commit.
    Another graph is new each time."""
    quads = {(*triple, name) for name in ("", ex("a"), ex("b")) for triple in content(chance)}
    numbers = [*range(1000), *chance.sample(range(1000, 1010), 5)]
    quads |= {(ex(f"s{n}"), ex("q"), ex("o"), ex("large")) for n in numbers}
    return quads | {(ex("s"), ex("p"), integer(turn), ex(f"new{turn}"))}


def commit_quads(archive, quads, *flags, **options):
    return archive.run("commit", "zoo", archive.write("quads.nq", nquads(quads)), *flags, **options)


def start_graphs(archive, chance):
    """Gives the versions by label. After these, a graph that each changed is packed."""
    versions = {f"v{n}": graphs_content(chance, n) for n in range(1, 6)}
    for quads in versions.values():
        commit_quads(archive, quads, "--named-graphs")
    return versions


def reading_graphs(archive, versions, heads):
    """Queries and exports committed versions, and the latest, which must be one of `heads`."""
    proxy = archive.serve()

    def is_right(chance):
        label = chance.choice(["latest", "latest", *list(versions)[-2:]])
        if chance.random() < 0.3:
            seen = export_quads(archive, "zoo", label)
        else:
            rows = proxy.rows(f"""SELECT ?s ?p ?o ?g {{ DATASET <zoo> AT VERSION "{label}" {{
                {{ ?s ?p ?o }} UNION {{ GRAPH ?g {{ ?s ?p ?o }} }} }} }}""")
            seen = [(s, p, o, g or "") for s, p, o, g in rows]
        allowed = heads if label == "latest" else [versions[label]]
        return len(set(seen)) == len(seen) and set(seen) in allowed

    return repeating(is_right, pause=0.25)


def survive_crashes_with_graphs(archive, count):
    """Strikes at `count` of a commit's writes, or at each if it has fewer."""
    chance = random.Random(archive.store.name)
    archive.settings["limits"] = {"retries": 0}
    versions = start_graphs(archive, chance)
    heads = [versions["v5"], graphs_content(chance, 6)]
    with wired(archive) as (wire, spawn), reading_graphs(archive, versions, heads) as outcomes:
        file = archive.write("next.nq", nquads(heads[-1]))
        assert spawn("commit", "zoo", file).communicate()[0].startswith(b"zoo/v6:")
        assert sum(body.count(b"stateMove") for body in wire.bodies) >= 4
        writes = [n for n, body in enumerate(wire.bodies) if n > 1 and b"SELECT" not in body]
        for turn, target in enumerate(chance.sample(writes, min(count, len(writes))), 7):
            before, doomed, label = heads[-1], graphs_content(chance, turn), f"try{turn}"
            heads.append(doomed)
            file = archive.write("next.nq", nquads(doomed))
            said_done = crash_a_commit(archive, wire, spawn, file, label, "kill", chance, target)
            assert export_quads(archive, "zoo") in ([doomed] if said_done else [before, doomed])

            heads.append(graphs_content(chance, turn))
            commit_quads(archive, heads[-1], "--label", f"after{turn}")
            versions[f"after{turn}"] = heads[-1]
    archive.run("verify")
    for label, quads in versions.items():
        assert export_quads(archive, "zoo", label) == quads
    print(f"{turn - 6} crashes on {archive.store.name}; readers: {dict(outcomes)}")
    assert set(outcomes) == {"right"}


def test_a_killed_commit_to_several_graphs_shows_whole_or_not_at_all(archive):
    survive_crashes_with_graphs(archive, KILLS)


@pytest.mark.slow
def test_a_commit_to_several_graphs_is_killed_at_many_writes(archive, store):
    survive_crashes_with_graphs(archive, 6 * KILLS)


def test_the_next_writer_finishes_the_move_of_each_graph(archive):
    """Every move is cut between its INSERT and its DELETE. The default graph's starts from a
    version that was committed before the dataset had named graphs."""
    archive.settings["backends"][0]["profile"] = "standard"
    triples = sorted(content(random.Random(0)))
    archive.commit("zoo", ntriples(triples))
    archive.run("convert", "zoo", "--named-graphs")
    large = [(ex(f"s{n}"), ex("q"), ex("o")) for n in range(1005)]
    graphs = {"": triples, ex("a"): large, ex("b"): large}
    whole, less = ({(*t, g) for g, held in graphs.items() for t in held[n:]} for n in (0, 5))
    commit_quads(archive, whole)
    with wired(archive) as (wire, spawn):
        wire.backend["profile"] = "standard"
        halves = []

        def is_move(body):
            return b"FILTER+EXISTS" in body.replace(b"%20", b"+")

        def without_deletions(body):
            if not is_move(body):
                return body
            steps = unquote_plus(body.decode()).removeprefix("update=").split(" ;\n")
            kept = [s for s in steps if not (s.startswith("DELETE") and "FILTER EXISTS" in s)]
            halves.append(len(steps) - len(kept))
            return urlencode({"update": " ;\n".join(kept)}).encode()

        def trap(body, forward):
            if len(halves) == len(graphs):
                process.kill()
            return len(halves) < len(graphs)

        wire.alter, wire.trap = without_deletions, trap
        process = spawn("commit", "zoo", archive.write("less.nq", nquads(less)))
        process.communicate()
    faults = archive.run("verify", status=1).stdout
    for name in ("the default graph", f"graph {ex('a')}", f"graph {ex('b')}"):
        assert f"{name}: two of its parts" in faults
    assert export_quads(archive, "zoo") == whole
    assert commit_quads(archive, whole, "--allow-empty").stdout.endswith("(+0 -0)\n")
    archive.run("verify")
    assert stray_graphs(archive) == []


def test_a_small_commit_is_two_transactions_where_they_are_dear(make_archive):
    archive, chance = make_archive("fuseki"), random.Random(0)
    archive.commit("zoo", ntriples(t for t in content(chance) if "é" in t[2]))
    triples = {t for t in content(chance) if "é" in t[2]}
    with wired(archive) as (wire, spawn):
        spawn("commit", "zoo", archive.write("next.nt", ntriples(triples))).communicate()
    writes = [body for body in wire.bodies if b"SELECT" not in body and b"ASK" not in body]
    assert len(writes) == 4  # with the taking and the release of the lease
    assert archive.export("zoo") == triples


def test_eight_writers_lose_no_commit(archive, store):
    archive.options()

    def write(number):
        line = f"A {ex('writer')} {ex('was')} {integer(number)} .\n"
        return archive.run("commit", "zoo", "--patch", "-", stdin=line).stdout

    with ThreadPoolExecutor(8) as pool:
        printed = sorted(pool.map(write, range(8)))
    assert [line.split(":")[0] for line in printed] == [f"zoo/v{n}" for n in range(1, 9)]
    assert archive.export("zoo") == {(ex("writer"), ex("was"), integer(n)) for n in range(8)}
    archive.run("verify")


def holds_lease(archive):
    return archive.store.ask(
        f"ASK {{ GRAPH <{archive.dictionary}> {{ ?s <urn:diachron:ns:claim> ?o }} }}"
    )


def test_a_living_writer_keeps_its_lease(archive):
    archive.settings.update(lease_time=1, lease_wait=1.5)
    slow = archive.spawn("commit", "zoo", "-", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    wait_until(lambda: holds_lease(archive), "the lease")
    time.sleep(0.2)
    file = archive.write("a.nt", ntriples(content(random.Random(0))))
    assert f"another writer (process {slow.pid} on " in archive.fails("commit", "zoo", file)
    assert slow.communicate(file.read_bytes())[0].startswith(b"zoo/v1:")
    assert not holds_lease(archive)


@pytest.mark.parametrize("step", [b"EXISTS", b"hasInstantiation"], ids=["move", "registration"])
def test_a_writer_that_lost_its_lease_writes_nothing(archive, store, step):
    """It stalls with a request on the way, which arrives only after another has committed."""
    chance = random.Random(0)
    archive.settings["lease_time"] = 0.5
    first, stale, second = (content(chance) for _ in range(3))
    archive.commit("zoo", ntriples(first))
    stalled, overtaken = threading.Event(), threading.Event()
    with wired(archive) as (wire, spawn):

        def trap(body, forward):
            if step in body and b"INSERT" in body and not stalled.is_set():
                process.send_signal(signal.SIGSTOP)
                stalled.set()
                overtaken.wait(60)
            return True

        wire.trap = trap
        process = spawn("commit", "zoo", archive.write("stale.nt", ntriples(stale)))
        try:
            assert stalled.wait(60)
            archive.settings["lease_time"] = 30
            archive.commit("zoo", ntriples(second))
            before = archive.graphs()
        finally:
            overtaken.set()
            process.send_signal(signal.SIGCONT)
        assert b"another writer took it" in process.communicate()[1]
    assert archive.graphs() == before
    assert [archive.export("zoo", name) for name in ("v1", "v2")] == [first, second]
    archive.run("verify")
    assert stray_graphs(archive) == []


def test_a_killed_conversion_leaves_the_dataset_as_it_was(archive):
    chance = random.Random(0)
    for _ in range(3):
        archive.commit("zoo", ntriples(content(chance)))
    before = archive.graphs()
    with wired(archive) as (wire, spawn):
        wire.trap = lambda body, forward: b"generation" not in body or b"INSERT" not in body
        process = spawn("convert", "zoo", "--layout", "reified")
        process.communicate()
    assert process.returncode == 1
    assert archive.graphs() != before
    archive.run("verify")
    assert "already packed" in archive.run("convert", "zoo", "--layout", "packed").stderr
    assert archive.graphs() == before
