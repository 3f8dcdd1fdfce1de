"""Branches, tags, merges and reverts."""

import json

import pytest

from support.isomorphism import isomorphic
from support.terms import EXAMPLE, parse_triples

BASE = ':cat :name "Tom" ; :legs 4 . :dog :name "Rex" ; :legs 4 .'
DOG = ':dog :name "Rex" ; :legs 4 .'


def fork(archive, base, ours, theirs, **flags):
    archive.commit("zoo", base, **flags)
    archive.run("branch", "zoo", "draft")
    archive.commit("zoo", ours)
    archive.commit("zoo", theirs, branch="draft")


def labels(archive):
    return [version["label"] for version in json.loads(archive.run("log", "zoo", "--json").stdout)]


def conflicts(archive, *command):
    found = json.loads(archive.run(*command, "--json", status=1).stdout)["conflicts"]
    return [(c["kind"], c["subject"]["value"].removeprefix(EXAMPLE)) for c in found]


def test_branches_and_tags_name_versions(archive, store):
    archive.commit("zoo", ":a :p 1 .")
    archive.run("branch", "zoo", "draft")
    archive.run("tag", "zoo", "first one", "draft")
    archive.commit("zoo", ":a :p 2 .", branch="draft")

    for name, value in (("main", "1"), ("draft", "2"), ("first one", "1")):
        query = f'SELECT ?o {{ DATASET <zoo> AT VERSION "{name}" {{ :a :p ?o }} }}'
        assert archive.values(query) == [(value,)]
    archive.run("tag", "zoo", "first one", "draft", "--force")
    assert json.loads(archive.run("tag", "zoo", "--json").stdout)[0]["version"] == "v2"
    archive.run("branch", "zoo", "draft", "--delete")
    assert [b["name"] for b in json.loads(archive.run("branch", "zoo", "--json").stdout)] == [
        "main"
    ]
    assert archive.export("zoo", "v2") == parse_triples(":a :p 2 .")


def test_names_cannot_clash(archive):
    archive.commit("zoo", ":a :p 1 .")
    archive.run("tag", "zoo", "stable")
    assert "--force" in archive.fails("tag", "zoo", "stable")
    for name in ("v1", "stable"):
        assert name in archive.fails("branch", "zoo", name, "--force")
    assert "cannot be deleted" in archive.fails("branch", "zoo", "main", "--delete")
    assert 'no branch "stable"' in archive.fails("branch", "zoo", "stable", "--delete")
    assert '"v7"' in archive.fails("branch", "zoo", "draft", "v7")


def test_a_clean_merge_has_both_sides_and_two_parents(archive, store):
    fork(
        archive,
        BASE,
        ':cat :name "Tim" ; :legs 4 ; :tail true . :owl :legs "02"^^xsd:integer .' + DOG,
        ':cat :name "Tom" ; :legs 3 ; :tail true ; :eats [ :food :fish ] .',
    )
    archive.run("merge", "zoo", "draft")

    merged = """:cat :name "Tim" ; :legs 3 ; :tail true ; :eats [ :food :fish ] .
        :owl :legs "02"^^xsd:integer ."""
    assert isomorphic(archive.export("zoo"), parse_triples(merged))
    assert archive.rows("""SELECT ?first ?second { GRAPH <dataset_dictionary> {
        ?merge prov:wasRevisionOf ?first ; dq:mergedFrom ?second } }""") == [
        (archive.iri("zoo/v2"), archive.iri("zoo/v3"))
    ]
    assert "already merged" in archive.run("merge", "zoo", "draft").stdout
    assert "(+0 -0)" in archive.commit("zoo", merged).stdout


def test_log_draws_the_graph(archive):
    fork(archive, ":a :p 1 .", ":a :p 1 . :b :p 1 .", ":a :p 1 . :c :p 1 .")
    archive.run("merge", "zoo", "draft")
    archive.run("merge", "zoo", "main", "--into", "draft")
    lines = archive.run("log", "zoo", "--graph").stdout.splitlines()[2:]
    assert [line[:7] for line in lines] == ["╭─●  v5", "●─┤  v4", "│ ●  v3", "● │  v2", "●─╯  v1"]


CONFLICTS = {
    "values": (':cat :name "Tim" ; :legs 4 .', ':cat :name "Tam" ; :legs 4 .'),
    "deleted-by-us": ("", ':cat :name "Tom" ; :legs 4 ; :tail true .'),
    "deleted-by-them": (':cat :name "Tom" .', ""),
}


@pytest.mark.parametrize("kind", CONFLICTS)
def test_a_conflict_writes_nothing_until_a_side_is_chosen(archive, kind):
    ours, theirs = CONFLICTS[kind]
    fork(archive, BASE, ours + DOG + ":a :p 1 .", theirs + DOG + ":b :p 1 .")
    before = archive.graphs()
    assert conflicts(archive, "merge", "zoo", "draft") == [(kind, "cat")]
    refused = archive.run("merge", "zoo", "draft", status=1)
    assert f"conflict: <{EXAMPLE}cat>" in refused.stdout
    assert "1 conflict, so nothing was written" in refused.stderr
    assert archive.graphs() == before

    for option, side in (("--ours", ours), ("--theirs", theirs)):
        archive.run("branch", "zoo", "trial", "main", "--force")
        archive.run("merge", "zoo", "draft", "--into", "trial", option)
        assert archive.export("zoo", "trial") == parse_triples(side + DOG + ":a :p 1 . :b :p 1 .")


def test_a_patch_settles_only_the_conflicts_that_it_is_about(archive):
    fork(archive, ':a :p "0" . :b :p "0" .', ':a :p "1" . :b :p "1" .', ':a :p "2" . :b :p "2" .')
    key = f"<{EXAMPLE}a> <{EXAMPLE}p>"
    patch = archive.write("fix.rdfp", f'D {key} "1" .\nA {key} "3" .\n')
    assert conflicts(archive, "merge", "zoo", "draft", "--patch", patch) == [("values", "b")]
    archive.run("merge", "zoo", "draft", "--patch", patch, "--theirs")
    assert archive.export("zoo") == parse_triples(':a :p "3" . :b :p "2" .')


@pytest.mark.parametrize(("option", "food"), [("--ours", "mice"), ("--theirs", "birds")])
def test_blank_nodes_and_annotations_go_with_the_side_that_wins(archive, option, food):
    def cat(food):
        return f""":cat :eats [ :oneOf (:milk :{food}) ] ; :motto "{food}" .
            [] owl:annotatedSource :cat ; owl:annotatedProperty :motto ;
               owl:annotatedTarget "{food}" ."""

    fork(archive, cat("fish"), cat("mice"), cat("birds"))
    assert conflicts(archive, "merge", "zoo", "draft") == [("values", "cat")] * 2
    archive.run("merge", "zoo", "draft", option)
    assert isomorphic(archive.export("zoo"), parse_triples(cat(food)))


def test_crossed_merges_bring_back_nothing_that_was_deleted(archive, layout):
    fork(archive, ":x :p 0 .", ":x :p 0 . :a :p 1 .", ":x :p 0 . :b :p 1 .", layout=layout)
    archive.run("merge", "zoo", "v3")
    archive.run("merge", "zoo", "v2", "--into", "draft")
    archive.commit("zoo", ":x :p 0 . :a :p 1 .")
    archive.commit("zoo", ":x :p 0 . :b :p 1 .", branch="draft")
    archive.run("merge", "zoo", "draft")
    assert archive.export("zoo") == parse_triples(":x :p 0 .")


def test_revert_undoes_one_version_and_keeps_the_later_ones(archive):
    for state in (":a :p 1 .", ":a :p 2 . :b :p 1 .", ":a :p 2 . :b :p 1 . :c :p 1 ."):
        archive.commit("zoo", state)
    archive.run("revert", "zoo", "v2")
    assert archive.export("zoo") == parse_triples(":a :p 1 . :c :p 1 .")
    assert "nothing to change" in archive.run("revert", "zoo", "v2").stdout

    archive.commit("zoo", ":a :p 1 . :c :p 1 ; :q 2 .")
    assert conflicts(archive, "revert", "zoo", "v3") == [("deleted-by-them", "c")]
    archive.run("revert", "zoo", "v2", "--to")
    assert archive.export("zoo") == archive.export("zoo", "v2")
    assert labels(archive) == ["v1", "v2", "v3", "v4", "v5", "v6"]
