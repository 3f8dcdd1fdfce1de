"""Blank nodes in RDF datasets: their names, and how TriG writes them."""

import itertools
import random
import re

import pytest

from support.blank_naming import name_blank_nodes
from support.converter import convert, lines_of
from support.isomorphism import isomorphic
from support.paths import ROOT
from support.quads import nquads, read_quads
from support.terms import PROLOGUE

P, Q, A, G, H = (f"<http://e/{name}>" for name in "pqagh")


def written(text, *options):
    flags = ("--named-graphs", "--name", "urn:diachron:zoo", "--to", "nquads", *options)
    return convert("file", "-", *flags, stdin=text).stdout


def named(trig):
    return set(lines_of(written(PROLOGUE + trig)))


def nodes_of(quads):
    return sorted({term for quad in quads for term in quad if term.startswith("_:")})


def renamed(quads, labels):
    return {tuple(labels.get(term, term) for term in quad) for quad in quads}


def disguised(quads, rng):
    nodes = nodes_of(quads)
    labels = (f"_:x{n}" for n in rng.sample(range(10**7), len(nodes)))
    lines = sorted(renamed(quads, dict(zip(nodes, labels, strict=True))))
    lines += rng.sample(lines, len(lines) // 4)
    rng.shuffle(lines)
    return nquads(lines)


def random_piece(rng, tag, graphs):
    """Few terms, so that look-alikes are common. A graph of None is a blank node."""
    nodes = [f"_:{tag}n{i}" for i in range(rng.randint(1, 5))]
    terms = [*nodes, *nodes, A]
    return {
        (
            rng.choice(terms),
            rng.choice([P, P, Q]),
            rng.choice(terms),
            rng.choice(nodes) if (graph := rng.choice(graphs)) is None else graph,
        )
        for _ in range(rng.randint(1, 7))
    }


def random_dataset(rng, graphs, pieces=150):
    return set().union(*(random_piece(rng, f"p{i}", graphs) for i in range(pieces)))


def symmetric_dataset(rng):
    """Rings in blank graphs that hang from one node, so only their shapes differ."""
    quads = set()
    for number in range(12):
        graph, nodes = f"_:g{number}", [f"_:g{number}n{i}" for i in range(6)]
        quads.add(("_:hub", P, graph, ""))
        quads |= {(a, P, b, graph) for a, b in zip(nodes, rng.sample(nodes, 6), strict=True)}
    return quads


DATASETS = {
    "named by IRIs": lambda rng: random_dataset(rng, ["", G, H]),
    "named by blank nodes": lambda rng: random_dataset(rng, [None]),
    "both": lambda rng: random_dataset(rng, ["", G, None]),
    "symmetric": symmetric_dataset,
}


@pytest.mark.parametrize("kind", DATASETS)
def test_names_depend_on_the_dataset_alone_and_are_as_defined(kind):
    rng = random.Random(kind)
    quads = DATASETS[kind](rng)
    first = written(disguised(quads, rng))
    assert read_quads(first, "nq") == name_blank_nodes(quads, "urn:diachron:zoo")
    assert len(nodes_of(read_quads(first, "nq"))) == len(nodes_of(quads))
    for _ in range(3):
        assert written(disguised(quads, rng)) == first


@pytest.mark.parametrize("syntax", ["nq", "trig"])
@pytest.mark.parametrize("kind", list(DATASETS)[:3])
def test_what_is_written_is_isomorphic(kind, syntax):
    rng = random.Random(kind + syntax)
    quads = DATASETS[kind](rng)
    assert isomorphic(read_quads(written(disguised(quads, rng), "--to", syntax), syntax), quads)


def test_datasets_get_equal_names_just_if_they_are_isomorphic():
    def least_form(quads):
        nodes = nodes_of(quads)
        numberings = itertools.permutations(f"_:{i}" for i in range(len(nodes)))
        return min(
            tuple(sorted(renamed(quads, dict(zip(nodes, numbers, strict=True)))))
            for numbers in numberings
        )

    rng = random.Random(4)
    nodes = ["_:a", "_:b", "_:c"]
    pairs = set()
    for _ in range(60):
        quads = {(rng.choice(nodes), P, rng.choice(nodes), rng.choice([*nodes, G])) for _ in "12"}
        pairs.add((least_form(quads), written(disguised(quads, rng))))
    forms, outputs = map(set, zip(*pairs, strict=True))
    assert len(forms) == len(outputs) == len(pairs) < 50


def test_what_happens_in_other_graphs_renames_nothing():
    rng = random.Random(5)
    own = random_dataset(rng, [G], 60)
    alone = set(lines_of(written(nquads(own))))
    for graphs in ([H], [""], [H, "", None]):
        others = set().union(*(random_piece(rng, f"o{i}", graphs) for i in range(150)))
        assert alone < set(lines_of(written(nquads(own | others))))


@pytest.mark.parametrize(
    ("before", "more"),
    [
        (":a :p [ :q 1 ] .", ":g { :a :p [ :q 1 ] }"),
        (":a :p _:s . :b :p _:s .", ":g { :c :p _:t . :d :p _:t }"),
        (":g { :a :p _:s . :b :p _:s . _:s :q 1 }", ":h { :c :p _:s }"),
        ("_:g { :a :p [ :q 1 ], 1 }", "_:h { :a :p [ :q 1 ], 2 }"),
        ("_:g { :a :p 1 }", "_:h { :a :p 1 }"),
    ],
)
def test_another_graph_adds_names_and_changes_none(before, more):
    assert named(before) < named(before + more)


def test_the_vectors_of_the_manual():
    page = (ROOT / "docs/blank-nodes.md").read_text()
    vectors = re.findall(r"```trig\n(.*?)```\s*```nquads\n(.*?)```", page, re.DOTALL)
    assert len(vectors) == 2
    for trig, expected in vectors:
        assert named(trig) == set(lines_of(expected))
