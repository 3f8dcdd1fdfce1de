"""Release notes read as a curator would write them, and leave nothing out."""

import itertools
import json
import re

import pytest

from support.data import releases
from support.terms import OWL, RDF, RDFS, parse_triples, term_from_json

OLD = """
:Animal a owl:Class ; rdfs:label "animal" .
:Fish a owl:Class ; rdfs:label "fish" .
:eats a owl:ObjectProperty ; rdfs:label "feeds on" .
:Whale a owl:Class ; rdfs:label "whale" ; rdfs:subClassOf :Fish ,
    [ a owl:Restriction ; owl:onProperty :eats ; owl:someValuesFrom :Fish ] .
:flint a :Fish .
"""
NEW = """
:Animal a owl:Class ; rdfs:label "animal" .
:Fish a owl:Class ; rdfs:label "fish" .
:eats a owl:ObjectProperty ; rdfs:label "feeds on" .
:Whale a owl:Class ; rdfs:label "whale" ; rdfs:subClassOf :Animal ,
    [ a owl:Restriction ; owl:onProperty :eats ;
      owl:allValuesFrom [ a owl:Class ; owl:unionOf (:Fish :Krill) ] ] .
:Krill a owl:Class ; rdfs:label "krill" ; rdfs:comment "*small* <b>" .
[] a owl:Axiom ; owl:annotatedSource :Krill ; owl:annotatedProperty rdfs:label ;
    owl:annotatedTarget "krill" ; rdfs:seeAlso :book .
[] a owl:AllDisjointClasses ; owl:members (:Fish :Krill) .
"""
NOTES = r"""# zoo from v1 to v2

25 triples added and 6 removed.

- New classes: 1
- Other deleted resources: 1
- Moved classes: 1
- Statements about no named resource: 1

## New classes

### krill (:Krill)

- new class
- label: "krill"
- comment: "\*small\* \<b>"
- annotation: on label "krill" \[see also: :book\]

## Other deleted resources

### :flint

- type: fish (:Fish)

## Moved classes

### whale (:Whale)

- moved from fish (:Fish) to animal (:Animal)
- superclass removed: feeds on (:eats) some fish (:Fish)
- superclass added: feeds on (:eats) only (fish (:Fish) or krill (:Krill))

## Statements about no named resource

- disjoint classes added: fish (:Fish), krill (:Krill)
"""

# What the notes say with a word, such as "some" or "new class", rather than by name.
SPOKEN = (RDF, RDFS, OWL, "http://www.w3.org/2003/11/swrl#")


def triples_of(entry, side):
    return [
        tuple(term_from_json(triple[part]) for part in ("subject", "predicate", "object"))
        for triple in entry[side]
    ]


def is_mentioned(predicate, value, text):
    if value.is_blank or (value.is_iri and value.value.startswith(SPOKEN)):
        return True
    if predicate.value in (OWL + "annotatedSource", OWL + "annotatedProperty"):
        return True  # the entry's heading, and a noun
    if predicate.value == OWL + "deprecated" and "made obsolete" in text:
        return True
    if value.is_iri:
        return re.split("[/#_]", value.value.rstrip("/#"))[-1] in text or spoken(value) in text
    words = value.value[:40] if predicate.value == OWL + "annotatedTarget" else value.value
    return json.dumps(words, ensure_ascii=False)[1:-1] in text


def spoken(term):
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", re.split("[/#]", term.value)[-1]).lower()


def check_accounts(archive, dataset, old, new):
    """Each changed triple is in one entry, whose words mention its value."""
    patch = archive.run("diff", dataset, old, new).stdout.split("\n")
    notes = json.loads(archive.run("diff", dataset, old, new, "--json").stdout)
    for sign, side in (("A", "added"), ("D", "removed")):
        lines = "\n".join(line[2:] for line in patch if line.startswith(sign))
        told = [triple for entry in notes["resources"] for triple in triples_of(entry, side)]
        assert sorted(told) == sorted(parse_triples(lines, "nt"))
        for entry in notes["resources"]:
            text = "\n".join(change["text"] for change in entry["changes"])
            missed = [t for t in triples_of(entry, side) if not is_mentioned(*t[1:], text)]
            assert not missed, text
    return notes


def test_notes_group_by_resource_and_show_restrictions_whole(archive, store):
    archive.commit("zoo", OLD)
    archive.commit("zoo", NEW)
    assert archive.run("diff", "zoo", "--format", "markdown").stdout == NOTES
    summary = archive.run("diff", "zoo", "--format", "summary").stdout
    assert "Moved classes (1)\n\n  whale (:Whale)\n    moved from fish (:Fish)" in summary


def test_odd_blank_nodes_are_accounted_for(archive):
    deep = "[ :next " * 100 + '"bottom"' + "]" * 100
    long = " ".join(f":item{i}" for i in range(100))
    archive.commit("zoo", ':a :p _:shared . :b :p _:shared . _:shared :q "old" .')
    archive.commit(
        "zoo",
        f""":a :p _:shared ; :deep {deep} ; :long ({long}) . :b :p _:shared . _:shared :q "new" .
        _:x :p _:y . _:y :p _:x ; :q "cycle" . :c :broken [ rdf:first "head" ; rdf:rest :tail ] .
        :d :loop _:cell . _:cell rdf:first "again" ; rdf:rest _:cell . :e :empty [] .""",
    )
    check_accounts(archive, "zoo", "v1", "v2")
    check_accounts(archive, "zoo", "v2", "v1")


def test_notes_account_for_every_triple_between_two_releases_of_ro(archive):
    old, new = releases("ro")[10:12]
    archive.run("import", "ro", old.file, new.file)
    labels = [version["label"] for version in json.loads(archive.run("log", "ro", "--json").stdout)]
    notes = check_accounts(archive, "ro", *labels)
    assert "New properties" in {entry["section"] for entry in notes["resources"]}
    assert "_:" not in archive.run("diff", "ro", "--format", "markdown").stdout


@pytest.mark.slow
def test_notes_account_for_every_triple_in_the_history_of_ro(archive):
    history = releases("ro")
    archive.run("import", "ro", "--versions", history[0].file.with_name("versions.tsv"))
    for old, new in itertools.pairwise(history):
        check_accounts(archive, "ro", old.label, new.label)
