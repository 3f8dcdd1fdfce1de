"""The examples of the DIACHRON paper's section 3.1 and tables 2 and 3, spelled as they are there,
on small archives made up to fit them."""

import re
from urllib.parse import quote

import pytest

from support.terms import RDF, iri, literal

EFO = "http://www.ebi.ac.uk/efo/"
CO = "http://www.diachron-fp7.eu/changes/"
EVO = "http://www.diachron-fp7.eu/resource/"
TYPE, LABEL = iri(RDF + "type"), iri("http://www.w3.org/2000/01/rdf-schema#label")
CREATOR = iri("http://purl.org/dc/terms/creator")
P1, P2, PROTEIN = iri(EFO + "EFO_0004626"), iri(EFO + "EFO_0000002"), iri(EFO + "Protein")

DECLARE = f"@prefix efo: <{EFO}> . @prefix dct: <http://purl.org/dc/terms/> . "
V1 = DECLARE + 'efo:EFO_0004626 a efo:Protein ; rdfs:label "old" .'
V2 = DECLARE + 'efo:EFO_0004626 a efo:Protein ; rdfs:label "new" .'
V3 = V2 + " efo:EFO_0000002 a efo:Protein ."
AT_V1 = [(TYPE, PROTEIN), (LABEL, literal("old"))]
AT_V2 = [(TYPE, PROTEIN), (LABEL, literal("new"))]


def build(make, layout, histories):
    archive = make(prefixes={"efo": EFO, "": "http://example.org/"})
    for name, versions in histories.items():
        for turtle in versions:
            archive.commit(name, turtle, layout=layout)
    return archive


@pytest.fixture(scope="module")
def efo(make_module_archive, layout):
    return build(make_module_archive, layout, {"EFO": [V1, V2, V3]})


@pytest.fixture(scope="module")
def sample(make_module_archive, layout):
    credits = DECLARE + 'efo:EFO_0000002 dct:creator "EBI" .'
    return build(
        make_module_archive, layout, {"efo-protein-sample": [V1, V2, V3], "efo": [credits, V1]}
    )


def record(archive, dataset, subject):
    return archive.iri(f"{dataset}/record/{quote(subject.value, safe='')}")


def same(rows, expected):
    assert sorted(rows, key=str) == sorted(expected, key=str)


def attributes(archive, dataset, subject, rows):
    """Checks that the first column names an attribute of `subject`, one for each distinct pair."""
    start = archive.iri(f"{dataset}/attribute/{quote(subject.value, safe='')}/").value
    assert all(re.fullmatch(re.escape(start) + "[0-9a-f]{32}", row[0].value) for row in rows)
    assert len({row[0] for row in rows}) == len({row[1:] for row in rows}) == len(set(rows))
    return [row[1:] for row in rows]


def test_section_3_1(efo):
    v1, v2, v3 = (efo.iri(f"EFO/v{n}") for n in (1, 2, 3))
    rows = efo.rows("""SELECT ?version ?p ?o WHERE {
        DATASET <EFO> AT VERSION ?version { efo:EFO_0004626 ?p ?o } }""")
    same(rows, [(v, *pair) for v, at in ((v1, AT_V1), (v2, AT_V2), (v3, AT_V2)) for pair in at])

    own = record(efo, "EFO", P1)
    rows = efo.rows("""SELECT ?rec ?p ?o FROM DATASET <EFO> WHERE {
        RECORD ?rec {efo:EFO_0004626 ?p ?o} }""")
    same(rows, [(own, *pair) for pair in AT_V1 + AT_V2 + AT_V2])

    rows = efo.rows("""SELECT ?rec ?ra ?p ?o FROM DATASET <EFO> WHERE {
        RECORD ?rec {efo:EFO_0004626 RECATT ?ra {?p ?o} } }""")
    assert {row[0] for row in rows} == {own}
    same(attributes(efo, "EFO", P1, [row[1:] for row in rows]), AT_V1 + AT_V2 + AT_V2)


def test_table_2_from_dataset(sample):
    """The table's first rows are the head of a query; its WHERE row completes them."""
    where = "WHERE { ?x a efo:Protein ; ?y ?z . }"
    rows = sample.rows(f"SELECT ?x, ?y, ?z FROM DATASET <efo-protein-sample> {where}")
    same(rows, [(P1, *pair) for pair in AT_V1 + AT_V2 + AT_V2] + [(P2, TYPE, PROTEIN)])

    head = "SELECT ?x, ?y, ?z FROM DATASET <efo-protein-sample> AT VERSION <v1>"
    same(sample.rows(f"{head} {where}"), [(P1, *pair) for pair in AT_V1])

    rows = sample.rows(f"DIACHRON SELECT ?x, ?y, ?z {where}")
    same(rows, [(P1, *pair) for pair in 2 * AT_V1 + 2 * AT_V2] + [(P2, TYPE, PROTEIN)])


@pytest.mark.parametrize(
    ("scope", "expected"),
    [
        ("", ["new", "old", EFO + "Protein"]),
        ("BETWEEN VERSIONS <v1>, <v2>", ["new", "old"]),
        ("AFTER VERSION <v2>", [EFO + "Protein"]),
        ("BEFORE VERSION <v2>", ["new", "old"]),
    ],
)
def test_table_2_changes_in_a_range(sample, scope, expected):
    def objects(rows):
        return [value for _, predicate, value in rows if predicate == EVO + "object"]

    head = f"SELECT ?x, ?y, ?z FROM CHANGES <efo-protein-sample> {scope}"
    same(objects(sample.values(head + " WHERE { ?x ?y ?z }")), expected)
    block = f"SELECT ?s ?p ?o WHERE {{ CHANGES <efo-protein-sample> {scope} {{ ?s ?p ?o }} }}"
    same(objects(sample.values(block)), expected)


def test_table_2_dataset_blocks(sample):
    proteins, credits = sample.iri("efo-protein-sample"), sample.iri("efo")
    rows = sample.rows("""SELECT ?x, ?y WHERE {
        DATASET ?x { ?s a efo:Protein. } DATASET ?y { ?s dcterms:creator "EBI" } }""")
    assert rows == [(proteins, credits)]

    rows = sample.rows("""SELECT ?x, ?y WHERE { DATASET ?x AT VERSION ?var { ?s a efo:Protein. }
        DATASET ?y AT VERSION <v1> { ?s dcterms:creator "EBI" } }""")
    assert rows == [(proteins, credits)]

    rows = sample.rows("""SELECT ?x, ?r, ?y WHERE {
        DATASET ?x AT VERSION ?var { RECORD ?r { ?s a efo:Protein } }
        DATASET ?y AT VERSION <v1> { ?s dcterms:creator "EBI" } }""")
    assert rows == [(proteins, record(sample, "efo-protein-sample", P2), credits)]

    rows = sample.rows("""SELECT ?var, ?r, ?ra WHERE { DATASET <efo> AT VERSION ?var {
        RECORD ?r { ?s RECATT ?ra { rdf:type efo:Protein } } } }""")
    assert [row[:2] for row in rows] == [(sample.iri("efo/v2"), record(sample, "efo", P1))]
    attributes(sample, "efo", P1, [rows[0][2:]])


def simple_changes(rows):
    """The type and object of each change in rows that end with change, predicate and value."""
    found = {}
    for *versions, change, predicate, value in rows:
        found.setdefault((*versions, change), {})[predicate] = value
    return [
        (*key[:-1], facts[RDF + "type"].removeprefix(CO), facts[EVO + "object"])
        for key, facts in found.items()
        if EVO + "predicate" in facts
    ]


RELABELLING = [("Delete_Label", "old"), ("Add_Label", "new")]
NEW_PROTEIN = [("Add_Type_To_Individual", EFO + "Protein")]


def test_table_2_change(efo):
    rows = efo.values("SELECT ?c, ?param1, ?value1 WHERE { CHANGE ?c { ?param1 ?value1 } }")
    same(simple_changes(rows), RELABELLING + NEW_PROTEIN)

    v1, v2, v3 = (efo.iri(f"EFO/v{n}").value for n in (1, 2, 3))
    rows = efo.values("""SELECT ?v1, ?v2, ?c, ?p ?o WHERE {
        CHANGES <EFO> BETWEEN VERSIONS ?v1 ?v2{ CHANGE ?c { ?p ?o } } }""")
    expected = [(v1, v2, *change) for change in RELABELLING] + [(v2, v3, *NEW_PROTEIN[0])]
    same(simple_changes(rows), expected)


def test_table_2_parameters_of_a_complex_change(make_archive):
    archive = build(make_archive, "packed", {"EFO": [V1, V2]})
    archive.store.load(
        archive.iri("EFO/changes/v2").value,
        f"""@prefix co: <{CO}> .
        <urn:x:defined> a co:Add_Definition ;
            co:ad_p1 [ co:param_value <{P1.value}> ; a co:ad_n1 ] ;
            co:ad_p2 [ co:param_value "A protein" ; a co:ad_n2 ] .
        <urn:x:incomplete> a co:Add_Definition ; co:ad_p1 [ co:param_value 1 ; a co:ad_n1 ] .""",
    )
    rows = archive.rows("""SELECT ?v1, ?v2, ?c WHERE { CHANGES <EFO> BETWEEN VERSIONS ?v1, ?v2 {
        ?c rdf:type co:Add_Definition ;
        ?p1 [co:param_value ?o3 . rdf:type co:ad_n1 ] ;
        ?p2 [co:param_value ?o4 . rdf:type co:ad_n2 ] } }""")
    assert rows == [(archive.iri("EFO/v1"), archive.iri("EFO/v2"), iri("urn:x:defined"))]


def test_table_3(efo):
    first = [(P1, *pair) for pair in AT_V1]
    every = first + [(P1, *pair) for pair in 2 * AT_V2] + [(P2, TYPE, PROTEIN)]
    same(efo.rows("DIACHRON SELECT * { ?s ?p ?o }"), every)

    with_records = [(record(efo, "EFO", triple[0]), *triple) for triple in every]
    same(efo.rows("SELECT * { RECORD ?r { ?s ?p ?o } }"), with_records)

    recat = "RECORD ?r { ?s RECAT ?ra { ?p ?o } }"
    rows = efo.rows(f"SELECT ?r ?s ?p ?o ?ra {{ {recat} }}")
    same([row[:4] for row in rows], with_records)
    attributes(efo, "EFO", P1, [(row[4], *row[2:4]) for row in rows if row[1] == P1])

    by_version = efo.rows(
        f"SELECT ?r ?s ?p ?o ?ra ?v {{ DATASET <EFO> AT VERSION ?v {{ {recat} }} }}"
    )
    same([row[:5] for row in by_version], rows)
    same(
        efo.rows(f"SELECT ?r ?s ?p ?o ?ra FROM DATASET <EFO> AT VERSION <EFO/v1> {{ {recat} }}"),
        [row[:5] for row in by_version if row[5] == efo.iri("EFO/v1")],
    )
    same([row[1:4] for row in by_version if row[5] == efo.iri("EFO/v1")], first)

    rows = efo.values(
        "SELECT * FROM CHANGES <EFO> BETWEEN VERSIONS <EFO/v1> <EFO/v2> { CHANGE ?c { ?p ?o } }"
    )
    same(simple_changes(rows), RELABELLING)
