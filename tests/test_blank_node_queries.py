"""Blank nodes are stored as IRIs, and no query can tell."""

from collections import Counter

import pytest

from support.data import releases
from support.terms import integer, parse_triples

TESTS = {
    "isBlank(?s)": lambda s, o: s.is_blank,
    "isIRI(?s)": lambda s, o: not s.is_blank,
    "isBlank(?o)": lambda s, o: o.is_blank,
    "isIRI(?o)": lambda s, o: o.is_iri,
    "!isBlank(?s) && isBlank(?o)": lambda s, o: not s.is_blank and o.is_blank,
}


@pytest.fixture(scope="module")
def ontology(make_module_archive, store):
    """The first two releases of the Relation Ontology, and their triples by version."""
    archive, triples = make_module_archive(store), {}
    for release in releases("ro")[:2]:
        archive.run("commit", "ro", release.file, "--label", release.label)
        triples[archive.iri(f"ro/{release.label}")] = parse_triples(release.file)
    return archive.serve(), triples


@pytest.mark.parametrize("condition", TESTS)
def test_the_kind_of_a_term_is_as_in_the_file(ontology, condition):
    proxy, triples = ontology
    counts = Counter(
        (version, p)
        for version in triples
        for s, p, o in triples[version]
        if TESTS[condition](s, o)
    )
    assert counts
    group = f"{{ ?s ?p ?o FILTER({condition}) }}"
    rows = proxy.rows(
        f"SELECT ?v ?p (COUNT(*) AS ?n) {{ DATASET <ro> AT VERSION ?v {group} }} GROUP BY ?v ?p"
    )
    assert sorted(rows) == sorted((*key, integer(count)) for key, count in counts.items())

    last = max(triples)
    rows = proxy.rows(
        f"SELECT ?p (COUNT(*) AS ?n) FROM DATASET <ro> AT VERSION {last} {group} GROUP BY ?p"
    )
    assert sorted(rows) == sorted((p, integer(n)) for (v, p), n in counts.items() if v == last)
