"""The 52 releases of schema.org, archived once on each store and checked against their files."""

import json
import subprocess
from collections import Counter, defaultdict
from functools import cache

import pyoxigraph
import pytest

from model.inference import closure
from support.data import releases, unpacked
from support.isomorphism import isomorphic
from support.paths import program
from support.terms import (
    RDF,
    RDFS,
    iri,
    ntriples,
    parse_triples,
    rows_from_json,
    term_from_oxigraph,
)

SCHEMA = "http://schema.org/"
TYPE = iri(RDF + "type")
ELSEWHERE = [pytest.param(name, marks=pytest.mark.slow) for name in ("fuseki", "virtuoso")]


@cache
def release(label):
    return next(one for one in releases("schemaorg") if one.label == label)


@cache
def triples(label):
    return parse_triples(release(label).file)


@pytest.fixture(scope="module", params=["oxigraph", *ELSEWHERE])
def archive(request, make_module_archive):
    """In a store of its own, so that its size slows no other test down."""
    made = make_module_archive(f"{request.param}-schemaorg")
    table = unpacked("schemaorg") / "versions.tsv"
    made.run("import", "schemaorg", "--versions", table, timeout=3000)
    return made


@pytest.fixture(scope="module")
def curl(archive):
    """Gives the rows of a query that curl sends to the proxy."""
    proxy = archive.serve()

    def rows(query):
        command = [program("curl"), "--silent", "--show-error", "--fail-with-body"]
        command += ["--noproxy", "*", "--header", "Accept: application/sparql-results+json"]
        command += ["--data-urlencode", f"query={query}", proxy.query_url]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr + done.stdout[-1000:]
        return rows_from_json(json.loads(done.stdout))

    return rows


def label_of(version):
    return version.value.rpartition("/")[2]


def test_the_archive_takes_a_quarter_of_the_quads_of_a_graph_per_release(archive):
    quads = sum(archive.graphs().values())
    print(f"{quads} quads")
    assert release("30.0").triples < quads <= 773_614 / 4


def test_each_version_has_as_many_triples_as_its_file(curl):
    rows = curl(
        "SELECT ?v (COUNT(*) AS ?n) { DATASET <schemaorg> AT VERSION ?v { ?s ?p ?o } } GROUP BY ?v"
    )
    assert len(rows) == 52
    counts = {label_of(version): int(count.value) for version, count in rows}
    assert counts == {one.label: one.triples for one in releases("schemaorg")}


@pytest.mark.parametrize(
    ("span", "additions", "deletions"),
    [("", 15_159, 6_121), ('BETWEEN VERSIONS "29.4" "30.0"', 152, 26)],
)
def test_changes_hold_every_addition_and_deletion(curl, span, additions, deletions):
    """Rows rather than a count, to cross Virtuoso's limit of 10,000 rows."""
    rows = curl(
        f"""SELECT ?change ?type {{ CHANGES <schemaorg> {span} {{ CHANGE ?change {{
              a ?type ; evo:subject ?s ; evo:predicate ?p ; evo:object ?o }} }} }}"""
    )
    assert len(set(rows)) == len(rows)
    verbs = Counter(label_of(kind).partition("_")[0] for _, kind in rows)
    assert verbs == {"Add": additions, "Delete": deletions}


def test_defined_term_came_in_3_4(curl):
    rows = curl(
        f"""SELECT DISTINCT ?v ?date {{
              DATASET <schemaorg> AT VERSION ?v {{ <{SCHEMA}DefinedTerm> ?p ?o }}
              GRAPH <dataset_dictionary> {{ ?v dcterms:created ?date }} }} ORDER BY ?date"""
    )
    assert (len(rows), label_of(rows[0][0])) == (45, "3.4")


@pytest.mark.parametrize("ends", [("?class", "?parent"), ("?class", f"<{SCHEMA}Organization>")])
def test_a_path_at_an_old_version_has_the_answer_of_its_file(curl, ends):
    pattern = f"{{ {ends[0]} <{RDFS}subClassOf>+ {ends[1]} }}"
    select = f"SELECT {' '.join(end for end in ends if end[0] == '?')}"
    plain = pyoxigraph.Store()
    plain.load(path=release("3.4").file, lenient=True)
    expected = [tuple(map(term_from_oxigraph, row)) for row in plain.query(f"{select} {pattern}")]
    rows = curl(f'{select} {{ DATASET <schemaorg> AT VERSION "3.4" {pattern} }}')
    assert len(expected) > 100
    assert sorted(rows) == sorted(expected)


def test_a_whole_version_comes_through_the_proxy(curl):
    rows = curl('SELECT ?s ?p ?o FROM DATASET <schemaorg> AT VERSION "15.0" { ?s ?p ?o }')
    assert len(rows) > 10_000
    assert isomorphic(rows, triples("15.0"))


def test_every_version_exports_as_its_file(archive):
    for one in releases("schemaorg"):
        exported = archive.run("export", "schemaorg", one.label, "--format", "ntriples").stdout
        ours, theirs = (
            set(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True))
            for text in (exported, one.file.read_bytes())
        )
        assert len(theirs) == one.triples
        assert ours == theirs, one.label


@pytest.mark.parametrize(
    ("keyword", "count", "has", "lacks"),
    [("ADDED", 9_867, "30.0", "2.0"), ("REMOVED", 829, "2.0", "30.0")],
)
def test_the_difference_between_the_first_and_last_release(curl, keyword, count, has, lacks):
    rows = curl(
        f'SELECT ?s ?p ?o {{ {keyword} <schemaorg> BETWEEN VERSIONS "2.0" "30.0" {{ ?s ?p ?o }} }}'
    )
    assert len(rows) == count
    assert set(rows) == triples(has) - triples(lacks)


@pytest.fixture(scope="module")
def instances(archive):
    """The example instances, with IRIs for their blank nodes so that rows compare directly."""
    named = frozenset(
        tuple(iri(f"urn:example:{term.value}") if term.is_blank else term for term in triple)
        for triple in parse_triples(unpacked("schemaorg") / "instances/examples-30.0.derived.nt")
    )
    archive.run("commit", "instances", archive.write("instances.nt", ntriples(named)))
    return named


def inferred_types(instances, label):
    return {(s, o) for s, p, o in closure(instances, frozenset(triples(label))) if p == TYPE}


@pytest.mark.parametrize("label", ["2.0", "9.0", "30.0"])
def test_the_types_of_the_examples_under_one_release(curl, instances, label):
    rows = curl(
        f"""SELECT ?thing ?type {{
              DATASET <instances> UNDER <schemaorg> AT VERSION "{label}" {{ ?thing a ?type }} }}"""
    )
    assert Counter(rows) == Counter(inferred_types(instances, label))


@pytest.mark.slow
def test_the_types_of_the_examples_under_every_release(curl, instances):
    found = defaultdict(Counter)
    for version, *pair in curl(
        """SELECT ?w ?thing ?type {
             DATASET <instances> UNDER <schemaorg> AT VERSION ?w { ?thing a ?type } }"""
    ):
        found[label_of(version)][tuple(pair)] += 1
    assert len(found) == 52
    for label, types in found.items():
        assert types == Counter(inferred_types(instances, label)), label
