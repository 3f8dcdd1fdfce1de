"""Versions with named graphs, as they are stored: each graph has states of its own."""

import hashlib
import random

import pytest

from support.terms import ex, integer, literal

GRAPHS = ["", *(ex(f"g{n}") for n in range(4))]


def line(quad):
    return " ".join(filter(None, quad)) + " .\n"


def draw(chance):
    number = chance.randrange(14)
    value = chance.choice([integer(number), literal(f"é{number}"), ex(f"o{number}")])
    return ex(f"s{number % 3}"), ex("p"), value, chance.choice(GRAPHS)


def exported(archive, version):
    return set(archive.run("export", "d", version, "--format", "nquads").stdout.splitlines(True))


def commit(archive, quads, *flags):
    file = archive.write("next.nq", "".join(map(line, quads)))
    return archive.run("commit", "d", file, "--named-graphs", "--allow-empty", *flags).stdout


def test_the_digest_is_the_sum_over_quads(archive):
    quads = {draw(random.Random(seed)) for seed in range(20)}
    commit(archive, list(quads)[:15])
    commit(archive, list(quads)[5:])
    hashes = (hashlib.sha256(line(quad).encode()).digest() for quad in list(quads)[5:])
    total = sum(int.from_bytes(one, "big") for one in hashes) % 2**256
    pattern = f"{archive.iri('d/v2')} <urn:diachron:ns:digest> ?d"
    digest = f"SELECT ?d {{ GRAPH <{archive.dictionary}> {{ {pattern} }} }}"
    assert archive.store.values(digest) == [(f"{total:064x}",)]


def test_an_untouched_graph_costs_nothing(archive):
    def cost_of_a_commit(name, graphs):
        quads = [(ex("s"), ex("p"), ex("o"), ex(f"g{n}")) for n in range(graphs)]
        archive.run(
            "commit", name, archive.write("all.nq", "".join(map(line, quads))), "--named-graphs"
        )
        before = sum(archive.graphs().values())
        patch = "A " + line((ex("s"), ex("p"), ex("new"), ex("g1")))
        archive.run("commit", name, "--patch", "-", stdin=patch)
        return sum(archive.graphs().values()) - before

    assert cost_of_a_commit("few", 2) == cost_of_a_commit("many", 300)


@pytest.mark.parametrize("layout", ["packed", "snapshot"])
def test_every_version_of_a_branching_history_exports(archive, store, layout):
    chance = random.Random(layout)
    versions = {"v1": {draw(chance) for _ in range(70)}}
    heads = {"main": "v1"}
    commit(archive, versions["v1"], "--layout", layout)
    for number in range(2, 15 if layout == "packed" else 5):
        if number == 7:
            heads["side"] = "v6"
            archive.run("branch", "d", "side", "v6")
        branch = chance.choice(list(heads))
        old = versions[heads[branch]]
        gone = set(chance.sample(sorted(old), 8)) | {
            q for q in old if number == 4 and q[3] == GRAPHS[1]
        }
        new = (old - gone) | {draw(chance) for _ in range(12) if number != 4}
        if number % 2:
            said = commit(archive, new, "--branch", branch)
        else:
            patch = ["D " + line(q) for q in old - new] + ["A " + line(q) for q in new - old]
            said = archive.run(
                "commit", "d", "--patch", "-", "--branch", branch, stdin="".join(patch)
            ).stdout
        assert said.endswith(f"(+{len(new - old)} -{len(old - new)})\n")
        heads[branch] = f"v{number}"
        versions[heads[branch]] = new
    for label, quads in versions.items():
        assert exported(archive, label) == set(map(line, quads))
    archive.run("drop", "d", "--yes", "--now")
    assert archive.graphs() == {}
