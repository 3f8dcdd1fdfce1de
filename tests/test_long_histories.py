"""A history whose triples come and go lies in many parts, and is asked for in forms of its own."""

from collections import Counter
from random import Random

import pytest

from support.terms import RDF, ex, integer, iri, literal, ntriples

TYPE, NEXT, SIZE = iri(RDF + "type"), ex("next"), ex("size")
THINGS = [ex(f"thing{number}") for number in range(8)]
# A store may treat a column of several kinds of term otherwise in a UNION.
CLASSES = [ex("A"), ex("B"), THINGS[0], integer(7), literal("A"), literal("é", language="fr")]
KINDS = {TYPE: CLASSES, NEXT: THINGS, SIZE: [integer(number) for number in range(3)]}
CHAIN = "?a a ?class ; :next ?b . ?b :size ?size"


@pytest.fixture(scope="module")
def versions():
    random = Random(1)
    every = [(s, p, o) for s in THINGS for p, objects in KINDS.items() for o in objects]
    triples, versions = set(random.sample(every, 60)), {}
    for number in range(1, 15):
        versions[f"v{number}"] = triples = triples ^ set(random.sample(every, 12))
    return versions


@pytest.fixture(scope="module")
def archive(make_module_archive, store, versions):
    archive = make_module_archive(store)
    for triples in versions.values():
        archive.commit("d", ntriples(triples))
    return archive


def chains(triples):
    return [
        (a, kind, b, size)
        for a, first, kind in triples
        if first == TYPE
        for same, second, b in triples
        if (same, second) == (a, NEXT)
        for other, third, size in triples
        if (other, third) == (b, SIZE)
    ]


@pytest.mark.parametrize(("limit", "requests"), [("", 3), ("LIMIT 100000", 3), ("LIMIT 10", 1)])
def test_a_join_over_all_versions_is_read_triple_by_triple(archive, versions, limit, requests):
    """Unless only its first rows are wanted, which one request gives soonest."""
    query = f"SELECT ?v ?a ?class ?b ?size {{ DATASET <d> AT VERSION ?v {{ {CHAIN} }} }} {limit}"
    assert archive.run("explain", query).stdout.count("\n# request [") == requests
    found = Counter(archive.rows(query))
    expected = Counter(
        (archive.iri(f"d/{label}"), *row)
        for label, triples in versions.items()
        for row in chains(triples)
    )
    assert found <= expected
    assert found.total() == (10 if requests == 1 else expected.total())


@pytest.mark.parametrize("label", ["v1", "v7", "v14"])
def test_instances_are_counted_across_parts(archive, versions, label):
    pairs = [(s, o) for s, p, o in versions[label] if p == TYPE]

    def rows(projection, pattern="?s a ?class", rest=""):
        block = f'DATASET <d> AT VERSION "{label}" {{ {pattern} }}'
        return Counter(archive.rows(f"SELECT {projection} {{ {block} }} {rest}"))

    def counted(terms):
        return Counter((term, integer(count)) for term, count in Counter(terms).items())

    assert rows("?class (COUNT(*) AS ?n)", rest="GROUP BY ?class") == counted(o for _, o in pairs)
    assert rows("?s (COUNT(?class) AS ?n)", rest="GROUP BY ?s") == counted(s for s, _ in pairs)
    assert rows("?class", rest="GROUP BY ?class") == Counter({(o,) for _, o in pairs})
    for projection, pattern, count in [
        ("COUNT(*)", "?s a ?class", len(pairs)),
        ("COUNT(DISTINCT ?class)", "?s a ?class", len({o for _, o in pairs})),
        ("COUNT(DISTINCT ?s)", "?s a []", len({s for s, _ in pairs})),
        ("COUNT(*)", "?s a ?s", sum(s == o for s, o in pairs)),
    ]:
        assert rows(f"({projection} AS ?n)", pattern) == {(integer(count),): 1}, projection


def test_a_question_without_an_answer_does_not_list_every_combination(make_archive):
    """Each triple has a copy in many parts here, and a join in the store would multiply those."""
    archive, random = make_archive(), Random(2)
    for _ in range(16):
        links = {(random.choice(THINGS), NEXT, random.choice(THINGS)) for _ in range(10)}
        archive.commit("churn", ntriples(links))
    query = "ASK { DATASET <churn> AT VERSION ?v { ?a :next ?b , ?c , ?d FILTER(isLiteral(?d)) } }"
    assert archive.run("explain", query).stdout.count("\n# request [") == 3
    assert not archive.ask(query)
