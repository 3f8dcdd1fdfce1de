"""Where a resource's triples came from: blame, history, diachronic resources and annotations."""

import json

import pytest

from support.terms import EXAMPLE, ex, parse_triples, term_from_json

STATES = [
    ':cat :name "Tom" ; :weight "04"^^xsd:integer ; :eats [ :food :fish ] .',
    ':cat :name "Tom" ; :weight "04"^^xsd:integer ; :eats [ :food :fish ] . :dog :name "Rex" .',
    ':cat :name "Tom" ; :weight 4 ; :eats [ :food :mice ] .',
    ':dog :name "Rex" .',
    ':cat :name "Tom" .',
]


def triple(entry):
    return tuple(term_from_json(entry[part]) for part in ("subject", "predicate", "object"))


def blamed(archive, *arguments):
    origins = json.loads(archive.run("blame", "zoo", *arguments, "--json").stdout)
    return sorted((o["predicate"]["value"].removeprefix(EXAMPLE), o["version"]) for o in origins)


def check_history(archive):
    events = json.loads(archive.run("history", "zoo", ":cat", "--json").stdout)["history"]
    assert [(e["version"], len(e["added"]), len(e["removed"])) for e in events] == [
        ("v1", 4, 0),
        ("v3", 3, 3),
        ("v4", 0, 4),
        ("v5", 1, 0),
    ]
    assert parse_triples(':cat :weight "04"^^xsd:integer .') < set(
        map(triple, events[1]["removed"])
    )


def test_history_and_blame_follow_exact_triples_and_blank_nodes(archive, store):
    for state in STATES:
        archive.commit("zoo", state, date="2024-01-01")
    check_history(archive)
    assert (
        "v3  2024-01-01\n"
        "  - :eats: [:food: :fish]\n  - :weight: 04\n"
        "  + :eats: [:food: :mice]\n  + :weight: 4\n"
    ) in archive.run("history", "zoo", EXAMPLE + "cat").stdout

    assert blamed(archive, ":cat") == [("name", "v5")]
    assert blamed(archive, ":cat", "v3") == [
        ("eats", "v3"),
        ("food", "v3"),
        ("name", "v1"),
        ("weight", "v3"),
    ]
    assert 'v1       2024-01-01  :name: "Tom"' in archive.run("blame", "zoo", ":cat", "v3").stdout
    assert "says nothing about" in archive.fails("blame", "zoo", ":cat", "v4")
    assert "says anything about" in archive.fails("history", "zoo", ":owl")


@pytest.mark.parametrize("option", ["--no-typed-changes", "--layout=reified"])
def test_history_does_not_depend_on_how_the_dataset_is_stored(archive, option):
    for state in STATES:
        archive.commit("zoo", state, option)
    check_history(archive)


def test_blame_looks_into_merged_branches(archive):
    archive.commit("zoo", ':cat :name "Tom" .')
    archive.run("branch", "zoo", "draft")
    archive.commit("zoo", ':cat :name "Tom" ; :legs 4 .', branch="draft", label="side")
    archive.commit("zoo", ':cat :name "Tom" ; :tails 1 .', label="trunk")
    archive.run("merge", "zoo", "draft")
    assert blamed(archive, ":cat") == [("legs", "side"), ("name", "v1"), ("tails", "trunk")]


def test_a_diachronic_resource_outlives_its_iri(archive, store):
    archive.commit("zoo", ':e1 :badge "7" ; :desk [ :room "A" ] ; :likes :tea . :e2 :badge "8" .')
    archive.commit("zoo", ':e1 :badge "7" ; :desk [ :room "A" ] . :e2 :badge "9" .')
    archive.commit("zoo", ':ann :badge "7" ; :phone "12" .')
    archive.commit("zoo", ':e2 :badge "9" .')
    definitions = """
        DEFINE RESOURCE "seven" IDENTIFIED BY { ?resource :badge "7" } DESCRIBED BY {
            OPTIONAL { ?resource :desk [ :room ?room ] }
            OPTIONAL { ?resource :phone ?phone . ?resource :likes :tea }
            OPTIONAL { ?resource :phone ?phone }
        }
        DEFINE RESOURCE "whole" IDENTIFIED BY { ?resource :badge "9" }"""
    archive.run("resource", "zoo", "--define", archive.write("people.dql", definitions))
    assert archive.run("resource", "zoo").stdout == "seven\nwhole\n"

    events = json.loads(archive.run("resource", "zoo", "seven", "--json").stdout)["history"]
    assert [(e["version"], [triple(t)[1] for t in e["state"]]) for e in events] == [
        ("v1", [ex("room"), ex("desk")]),
        ("v3", [ex("phone")]),
        ("v4", []),
    ]
    served = archive.serve().get("/datasets/zoo/resource", params={"name": "seven"})
    assert served.json()["history"] == events
    assert '  :e2 :badge: "9"' in archive.run("resource", "zoo", "whole").stdout
    assert '"seven"' in archive.fails("resource", "zoo", "sevn")
    unbound = archive.write("bad.dql", 'DEFINE RESOURCE "x" IDENTIFIED BY { ?s :badge "7" }')
    assert "must bind ?resource" in archive.fails("resource", "zoo", "--define", unbound)


def test_annotations_join_with_the_data_and_go_with_the_dataset(archive, store):
    archive.commit("zoo", ':cat :name "Tom" .')
    archive.commit("zoo", ':cat :name "Tim" .')
    [change] = json.loads(archive.run("changes", "zoo", "--json").stdout)
    for value, *target in [
        ("the dataset",),
        ("the version", "--version", "v1"),
        ("the record", "--record", ":cat"),
        ("the attribute", "--attribute", ':cat :name "Tom"'),
        ("the change", "--change", change["iri"]),
    ]:
        archive.run("annotate", "zoo", *target, ":note", value)

    def notes(pattern):
        graph = archive.iri("zoo/graphs/annotations")
        return archive.values(f"SELECT DISTINCT ?n {{ {pattern} GRAPH {graph} {{ ?x :note ?n }} }}")

    assert notes("DATASET ?x {}") == [("the dataset",)]
    assert notes('DATASET <zoo> AT VERSION ?x { :cat :name "Tom" }') == [("the version",)]
    assert notes("DATASET <zoo> { RECORD ?x { :cat :name [] } }") == [("the record",)]
    assert notes("DATASET <zoo> { RECORD { :cat RECATT ?x { :name [] } } }") == [("the attribute",)]
    assert notes("CHANGE ?x { a co:Change_Value }") == [("the change",)]

    archive.run("annotate", "zoo", "--version", "v1", "--delete", ":note")
    assert len(json.loads(archive.run("annotate", "zoo", "--json").stdout)) == 4
    archive.run("drop", "zoo", "--yes", "--now")
    assert archive.graphs() == {}


def test_annotations_keep_their_spelling(archive, store):
    archive.commit("zoo", ":a :p 1 .")
    for value in ("1.10", "1.1", "007"):
        archive.run("annotate", "zoo", ":version", value)
    archive.run("annotate", "zoo", ":version", "1.1", "--delete")
    listed = json.loads(archive.run("annotate", "zoo", "--json").stdout)
    assert sorted(entry["object"]["value"] for entry in listed) == ["007", "1.10"]
    assert archive.store.ask(
        f"ASK {{ GRAPH {archive.iri('zoo/graphs/annotations')} {{ ?s ?p 1.1 }} }}"
    )


def test_annotations_take_any_term_and_whole_files_but_no_unknown_target(archive):
    archive.commit("zoo", ':cat :name "Tom" .')
    for value in ("3", '"drei"@de', "http://example.org/three", ":four", "note: five"):
        archive.run("annotate", "zoo", "--version", "v1", ":p", value)
    file = archive.write("more.ttl", f"<> <{EXAMPLE}q> [ <{EXAMPLE}r> 1 ] .")
    archive.run("annotate", "zoo", "--version", "v1", "--file", file)

    found = set(map(triple, json.loads(archive.run("annotate", "zoo", "--json").stdout)))
    version = archive.iri("zoo/v1")
    assert parse_triples(f'{version} :p 3, "drei"@de, :three, :four, "note: five" .') < found
    assert len(found) == 7
    assert "a record for" in archive.fails("annotate", "zoo", "--record", ":dog", ":p", "1")
    assert "a change" in archive.fails("annotate", "zoo", "--change", ":nothing", ":p", "1")
    assert "no such annotation" in archive.fails("annotate", "zoo", "--delete", ":absent")
