"""Complex changes: the built-in ones, a curator's own, and detecting them again."""

import json

import pytest

from support.terms import EXAMPLE

PREFIXES = """
    PREFIX obo: <http://purl.obolibrary.org/obo/>
    PREFIX oio: <http://www.geneontology.org/formats/oboInOwl#>
    PREFIX qb: <http://purl.org/linked-data/cube#>
    PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
"""

# Each subject is named after what happens to it: before, after, and the change to be found.
CASES = {
    "newClass": ("", 'a owl:Class ; rdfs:label "n" ; rdfs:subClassOf :A', "Create_Class"),
    "oldClass": ('a rdfs:Class ; rdfs:label "o"', "", "Remove_Class"),
    "retypedClass": ("a rdfs:Class", "a owl:Class", None),
    "newProperty": ("", "a owl:ObjectProperty ; rdfs:domain :A", "Create_Property"),
    "oldProperty": ("a rdf:Property", "", "Remove_Property"),
    "obsoleteClass": (
        'a owl:Class ; rdfs:label "x" ; rdfs:subClassOf :A',
        'a owl:Class ; rdfs:label "obsolete x" ; owl:deprecated true',
        "Obsolete_Class",
    ),
    "obsoleteProperty": (
        "a owl:ObjectProperty ; rdfs:subPropertyOf :p",
        "a owl:ObjectProperty ; rdfs:subPropertyOf oio:ObsoleteProperty",
        "Obsolete_Property",
    ),
    "renamedClass": (
        'a owl:Class ; rdfs:label "a"@en',
        'a owl:Class ; rdfs:label "b"@en',
        "Relabel_Class",
    ),
    "renamedProperty": (
        'a rdf:Property ; rdfs:label "a"',
        'a rdf:Property ; rdfs:label "b"',
        "Relabel_Property",
    ),
    "movedClass": ("rdfs:subClassOf :A, :B", "rdfs:subClassOf :C", "Move_Class"),
    "movedProperty": ("rdfs:subPropertyOf :p", "rdfs:subPropertyOf :q", "Move_Property"),
    "defined": ("a :T", 'a :T ; obo:IAO_0000115 "d"', "Add_Definition"),
    "undefined": ('a :T ; skos:definition "d"', "a :T", "Delete_Definition"),
    "redefined": ('skos:definition "d"', 'skos:definition "e"', "Change_Definition"),
    "nicknamed": ("a :T", 'a :T ; oio:hasExactSynonym "s"', "Add_Synonym"),
    "unnamed": ('a :T ; skos:altLabel "s"', "a :T", "Delete_Synonym"),
    "newObservation": ("", "a qb:Observation ; :count 1", "Add_Observation"),
    "oldObservation": ("a qb:Observation ; :count 1", "", "Delete_Observation"),
    "revised": ("a qb:Observation ; :count 1", "a qb:Observation ; :count 2", "Revise_Measure"),
    "count": ("a qb:MeasureProperty", "a qb:MeasureProperty", None),
    "newDimension": ("", "a qb:DimensionProperty", "Add_Dimension"),
    "oldDimension": ("a qb:DimensionProperty", "", "Delete_Dimension"),
    "newMeasure": ("", "a qb:MeasureProperty", "Add_Measure"),
    "oldMeasure": ("a qb:MeasureProperty", "", "Delete_Measure"),
    "respelled": (':weight "01"^^xsd:integer', ":weight 1", "Change_Value"),
    "relabelledThing": ('rdfs:label "a"', 'rdfs:label "b"', "Change_Value"),
    "manyValues": (":likes :a, :b", ":likes :c", None),
}

TRANSFER = """
DEFINE CHANGE :Transfer { evo:subject ?animal ; :from ?old ; :to ?new }
PRIORITY 20 NOTE "went from {old} to {new}"
WHERE {
  CHANGE ?left { a co:Delete_Property_Instance ; evo:subject ?animal ;
                 evo:predicate :livesIn ; evo:object ?old }
  CHANGE ?came { a co:Add_Property_Instance ; evo:subject ?animal ;
                 evo:predicate :livesIn ; evo:object ?new }
  ?new a :Enclosure
  DATASET AT VERSION ?old_version { ?animal a :Animal }
}
"""


def side(index):
    cases = (f":{name} {case[index]} ." for name, case in CASES.items() if case[index])
    return PREFIXES + "\n".join(cases)


def listed(archive, *version):
    return sorted(
        (change["subject"]["value"].removeprefix(EXAMPLE), change["type"].split("/")[-1])
        for change in json.loads(archive.run("changes", "zoo", *version, "--json").stdout)
    )


def home(place):
    return f":cat a :Animal ; :livesIn :{place} . :yard a :Enclosure ."


def test_every_builtin_change_is_detected_and_none_consumed_twice(archive, store):
    archive.commit("zoo", side(0))
    archive.commit("zoo", side(1))

    assert listed(archive) == sorted((name, case[2]) for name, case in CASES.items() if case[2])
    consumed = archive.values("SELECT ?simple { CHANGE ?change { co:consumes ?simple } }")
    assert len(consumed) == len(set(consumed))
    left = archive.values("""
        SELECT DISTINCT ?subject { CHANGES <zoo> {
            ?simple evo:subject ?subject ; evo:predicate [] MINUS { [] co:consumes ?simple } } }""")
    assert sorted(left) == [(EXAMPLE + "manyValues",), (EXAMPLE + "retypedClass",)]

    moves = archive.values("""
        SELECT ?old ?new { CHANGE ?c { a co:Move_Class ; co:old_parent ?old ; co:new_parent ?new } }
        ORDER BY ?old""")
    assert moves == [(EXAMPLE + "A", EXAMPLE + "C"), (EXAMPLE + "B", EXAMPLE + "C")]


def test_every_builtin_definition_has_a_case(archive):
    text = archive.run("changes", "--builtin").stdout
    defined = {line.split()[2][3:] for line in text.splitlines() if line.startswith("DEFINE")}
    assert defined == {case[2] for case in CASES.values() if case[2]}

    archive.commit("zoo", ":a :p 1 .")
    archive.run("changes", "zoo", "--define", archive.write("copy.dql", text))


def test_the_papers_query_for_added_definitions_finds_ours(archive, layout):
    archive.commit("EFO", ":cat a owl:Class .", layout=layout)
    archive.commit("EFO", PREFIXES + ':cat a owl:Class ; obo:IAO_0000115 "A feline" .')
    assert archive.values("""
        SELECT ?o3, ?o4 WHERE { CHANGES <EFO> BETWEEN VERSIONS ?v1, ?v2 {
            ?c rdf:type co:Add_Definition ;
               ?p1 [co:param_value ?o3 . rdf:type co:ad_n1 ] ;
               ?p2 [co:param_value ?o4 . rdf:type co:ad_n2 ] } }""") == [
        (EXAMPLE + "cat", "A feline")
    ]


def test_own_definitions_hold_for_later_commits_and_on_request_for_the_past(archive, store):
    for place in ("house", "yard", "street"):
        archive.commit("zoo", home(place))
    archive.run("changes", "zoo", "--define", archive.write("transfer.dql", TRANSFER))
    archive.commit("zoo", home("yard"))
    assert listed(archive, "v2") == [("cat", "Change_Value")]
    assert listed(archive, "v4") == [("cat", "Transfer")]

    assert "3 complex changes" in archive.run("changes", "zoo", "--redetect").stdout
    assert listed(archive) == [("cat", "Change_Value"), ("cat", "Transfer"), ("cat", "Transfer")]
    assert (
        "went from :house to :yard" in archive.run("diff", "zoo", "v2", "--format=summary").stdout
    )
    assert TRANSFER in archive.run("changes", "zoo", "--definitions").stdout

    archive.run("changes", "zoo", "--define", archive.write("none.dql", ""), "--redetect")
    assert listed(archive) == [("cat", "Change_Value")] * 3


def test_a_running_proxy_sees_redetected_changes(archive):
    archive.commit("zoo", home("house"))
    archive.commit("zoo", home("yard"))
    proxy = archive.serve()
    query = "ASK { CHANGES <zoo> { ?change a :Transfer } }"
    assert not proxy.ask(query)
    archive.run("changes", "zoo", "--define", archive.write("t.dql", TRANSFER), "--redetect")
    assert proxy.ask(query)


def test_priority_decides_and_a_builtin_can_be_replaced(archive):
    archive.commit("zoo", home("house"))
    archive.commit("zoo", home("yard"))
    timid = TRANSFER.replace("PRIORITY 20", "PRIORITY 5")
    archive.run("changes", "zoo", "--define", archive.write("a.dql", timid), "--redetect")
    assert listed(archive) == [("cat", "Change_Value")]

    off = "DEFINE CHANGE co:Change_Value { a co:Change_Value } PRIORITY 0 WHERE { FILTER(false) }"
    archive.run("changes", "zoo", "--define", archive.write("b.dql", timid + off), "--redetect")
    assert listed(archive) == [("cat", "Transfer")]


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("PRIORITY 20", "PRIORITY high", "line 3, column 10: expected a whole number"),
        (":to ?new", ":to ?nwe", "?nwe"),
        ("{new}", "{nwe}", "?nwe"),
        ("evo:object ?old", "evo:value ?old", "a simple change has only"),
        ("?old_version", '"v1"', "only DATASET AT VERSION ?old_version"),
        ("?new a :Enclosure", "GRAPH ?g { ?new a :Enclosure }", "outside its dataset"),
    ],
)
def test_a_wrong_definition_is_refused_and_not_kept(archive, right, wrong, message):
    archive.commit("zoo", home("house"))
    file = archive.write("wrong.dql", TRANSFER.replace(right, wrong))
    assert message in archive.fails("changes", "zoo", "--define", file)
    assert archive.run("changes", "zoo", "--definitions").stdout == ""


@pytest.mark.parametrize("size", [50, pytest.param(11_000, marks=pytest.mark.slow)])
def test_a_large_change_set_is_detected_in_batches_or_whole_as_the_definitions_need(archive, size):
    last = max(f":s{i}" for i in range(size))  # As they sort, so that it is in the last batch.
    for value in (1, 2):
        archive.commit("zoo", "".join(f":s{i} :p {value} .\n" for i in range(size)))
    count = "SELECT (COUNT(*) AS ?n) { CHANGE ?change { a %s } }"
    assert archive.count(count % "co:Change_Value") == size

    across = """DEFINE CHANGE :Pair { evo:subject :s0 } PRIORITY 99 WHERE {
        CHANGE ?first { evo:subject :s0 } CHANGE ?last { evo:subject :last } }""".replace(
        ":last", last
    )
    archive.run("changes", "zoo", "--define", archive.write("pair.dql", across), "--redetect")
    assert archive.count(count % ":Pair") == 1
    assert archive.count(count % "co:Change_Value") == size - 2
