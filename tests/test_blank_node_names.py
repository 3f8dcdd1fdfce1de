"""Blank nodes get the same names whatever the file looks like, and keep them through edits."""

import itertools
import os
import random
import re
import subprocess

import pytest

from support.blank_naming import name_blank_nodes
from support.converter import Files, convert, lines_of
from support.data import releases
from support.paths import ROOT, driver
from support.terms import PROLOGUE, ntriples

P, Q = "<http://e/p>", "<http://e/q>"


@pytest.fixture
def name(tmp_path):
    def named(text, scope="urn:diachron:zoo"):
        return set(Files(tmp_path).lines("data", PROLOGUE + text, "--name", scope))

    return named


def nodes_of(lines):
    return set(re.findall(r"_:\w+", " ".join(lines)))


def disguise(triples, rng):
    """The same graph with other labels, in another order, and with some triples twice."""
    nodes = sorted({term for triple in triples for term in triple if isinstance(term, int)})
    labels = dict(zip(nodes, rng.sample(range(10**7), len(nodes)), strict=True))
    lines = [
        " ".join(f"_:n{labels[term]}" if term in labels else term for term in triple) + " .\n"
        for triple in [*triples, *rng.sample(triples, len(triples) // 4)]
    ]
    rng.shuffle(lines)
    return "".join(lines)


def ring(first, size):
    return [(first + i, P, first + (i + 1) % size) for i in range(size)]


def both_ways(pairs):
    return [triple for a, b in pairs for triple in ((a, P, b), (b, P, a))]


def random_clusters(rng):
    triples = []
    for first in range(0, 8000, 8):
        nodes = range(first, first + rng.randint(1, 8))
        terms = [*nodes, *nodes, "<http://e/a>"]
        size = rng.randint(1, 10)
        triples += [
            (rng.choice(terms), rng.choice([P, P, Q]), rng.choice(terms)) for _ in range(size)
        ]
    return triples


def random_regular(rng):
    """Every node has the same degrees, so neighbours alone tell none apart."""
    return [
        (first + i, predicate, first + j)
        for first in range(0, 1000, 10)
        for predicate in (P, Q)
        for i, j in enumerate(rng.sample(range(10), 10))
    ]


SHAPES = {
    "look-alikes": lambda _: [("<http://e/a>", P, i) for i in range(50)],
    "look-alike twigs": lambda _: [(i // 3, P, i) for i in range(1, 121)],
    "rings of six and three": lambda _: ring(0, 6) + ring(6, 3) + ring(9, 3) + ring(12, 1),
    "rings on a hub": lambda _: (
        ring(0, 6) + ring(6, 3) + ring(9, 3) + [(99, Q, i) for i in range(12)]
    ),
    "clique": lambda _: both_ways(itertools.combinations(range(12), 2)),
    "cube": lambda _: both_ways(
        (i, i | bit) for i in range(32) for bit in (1, 2, 4, 8, 16) if not i & bit
    ),
    "random clusters": random_clusters,
    "random regular": random_regular,
    "long ring": lambda _: ring(0, 20_000),
    "long chain of one value": lambda _: ring(0, 10_000)[1:] + [(i, Q, "1") for i in range(10_000)],
    "a node that all share": lambda _: [(i, P, i % 2 * (i - 1)) for i in range(2, 20_000)],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_names_depend_on_the_graph_alone(name, shape):
    rng = random.Random(1)
    triples = list(dict.fromkeys(SHAPES[shape](rng)))
    first = name(disguise(triples, rng))
    assert len(first) == len(triples)
    assert len(nodes_of(first)) == len(
        {t for triple in triples for t in triple if isinstance(t, int)}
    )
    for _ in range(1 if len(triples) > 9000 else 4):
        assert name(disguise(triples, rng)) == first


@pytest.mark.parametrize("shape", list(SHAPES)[:-3])
def test_names_are_those_that_the_manual_defines(name, shape):
    text = disguise(SHAPES[shape](random.Random(2)), random.Random(3))
    expected = name_blank_nodes({tuple(line.split()[:3]) for line in lines_of(text)}, "urn:a")
    assert name(text, "urn:a") == set(lines_of(ntriples(expected)))


def test_the_case_of_a_language_tag_is_kept_but_changes_no_name(name):
    upper, lower = name('[] :p "x"@en-GB .'), name('[] :p "x"@en-gb .')
    assert upper != lower
    assert nodes_of(upper) == nodes_of(lower)


def test_datasets_share_no_name(name):
    assert not nodes_of(name("[] :p [] .", "urn:a")) & nodes_of(name("[] :p [] .", "urn:b"))


@pytest.mark.parametrize(
    ("before", "more"),
    [
        (":a :p [ :q [ :r 1 ] ] .", ":a :p [ :q [ :r 2 ] ] ."),
        (":a :p [ :q [ :r 1 ] ] .", ":b :p [ :q [ :r 1 ] ] ."),
        (":a :p [ :q [ :r 1 ] ] .", ":a :p [ :q [ :r 1 ] ] ."),
        (":a :p _:s . :b :p _:s . _:s :q 1 .", ":c :p _:s ."),
        (":a :p _:r . _:r :q 1 .", '[] owl:annotatedTarget _:r ; rdfs:comment "why" .'),
    ],
)
def test_an_addition_renames_nothing(name, before, more):
    assert name(before) < name(before + more)


def test_an_edit_at_a_shared_node_stays_there(name):
    lists = [f":s{i} :p (:a{i} _:shared :b) ." for i in range(200)]
    before = name("".join(lists) + "_:shared :q 1 .")
    assert len(nodes_of(before) - nodes_of(name("".join(lists) + "_:shared :q 2 ."))) == 1
    lists[0] = ":s0 :p (:other _:shared :b) ."
    assert len(nodes_of(before) - nodes_of(name("".join(lists) + "_:shared :q 1 ."))) == 3


def test_the_vectors_of_the_manual(name):
    page = (ROOT / "docs/blank-nodes.md").read_text()
    vectors = re.findall(r"```turtle\n(.*?)```\s*```ntriples\n(.*?)```", page, re.DOTALL)
    assert len(vectors) == 5
    for turtle, expected in vectors:
        assert name(turtle) == set(lines_of(expected))


def named_release(path):
    return set(lines_of(convert("file", path, "--name", "ro").stdout))


@pytest.mark.parametrize("syntax", ["turtle", "rdfxml", "ntriples"])
def test_a_release_in_another_syntax_is_no_change(tmp_path, syntax):
    path = releases("ro")[-1].file
    again = Files(tmp_path).write("again", convert("file", path, "--to", syntax).stdout)
    assert named_release(again) == named_release(path)


def test_the_relation_ontology_changes_little():
    history = releases("ro")
    versions = [named_release(release.file) for release in history]
    assert [len(version) for version in versions] == [release.triples for release in history]
    steps = list(itertools.pairwise(versions))
    assert sum(len(new - old) for old, new in steps) / len(steps) <= 260
    assert sum(len(old - new) for old, new in steps) / len(steps) <= 110


# Each gives the start, one part of so many triples, and the end.
HUGE = {
    "restrictions": ("", ":c{0} :is [ a :Restriction ; :on :p ; :some :d{0} ] .\n", 4, ""),
    "look-alikes": ("", "[] a :Thing .\n", 1, ""),
    "one list": (":s :p (", " :item{0}\n", 2, ") ."),
}


@pytest.mark.parametrize("count", [20_000, pytest.param(10_000_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("shape", HUGE)
def test_many_triples_with_blank_nodes_fit_in_memory(tmp_path, shape, count):
    start, part, size, end = HUGE[shape]
    with (tmp_path / "huge.ttl").open("w") as file:
        file.writelines([PROLOGUE, start])
        file.writelines(map(part.format, range(count // size)))
        file.write(end)
    command = [driver("rdf_convert"), "file", tmp_path / "huge.ttl", "--name", "x"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        lines = sum(block.count(b"\n") for block in iter(lambda: process.stdout.read(2**20), b""))
        _, status, usage = os.wait4(process.pid, 0)
    (tmp_path / "huge.ttl").unlink()
    print(f"{shape}: {usage.ru_maxrss // 1024} MiB, {usage.ru_utime:.0f} s of CPU")
    assert (status, lines) == (0, count + bool(start))
    if count == 10_000_000:  # A child starts with its parent's peak, which other tests have raised.
        assert usage.ru_maxrss < 512 * 1024
