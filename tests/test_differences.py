"""`log` and `diff`: what the archive holds, and what lies between two versions."""

import json

import pyoxigraph
import pytest

from support.data import releases
from support.isomorphism import isomorphic
from support.terms import ntriples, parse_triples, term_from_oxigraph

OLD = ':cat :legs 4 ; :name "Cat"@en . :dog :legs "04"^^xsd:integer .'
NEW = ':cat :legs 4 ; :name "Line\\nbreak \\" é"@en . :dog :legs 4 . :owl a :Bird .'


def patch_sides(text):
    lines = text.splitlines()
    assert all(line[:2] in ("A ", "D ") for line in lines)
    return [
        parse_triples("\n".join(line[2:] for line in lines if line[0] == sign), "nt")
        for sign in "DA"
    ]


def test_log_lists_datasets_and_versions(archive):
    assert "empty" in archive.run("log").stderr
    archive.commit("zoo", OLD, date="2024-01-01")
    archive.commit("zoo", NEW, date="2024-02-10T09:30:00Z", author="Ann", message="Owls\n\nMore")

    datasets = archive.run("log").stdout.splitlines()[2:]
    assert [line.split()[:5] for line in datasets] == [
        ["zoo", "2", "v2", "2024-02-10T09:30:00Z", "4"]
    ]
    assert [line.split() for line in archive.run("log", "zoo").stdout.splitlines()[2:]] == [
        ["v2", "(main)", "2024-02-10T09:30:00Z", "4", "+3", "-2", "Ann", "Owls"],
        ["v1", "2024-01-01", "3"],
    ]
    first, second = json.loads(archive.run("log", "zoo", "--json").stdout)
    assert (first["label"], first["parent"], first["additions"]) == ("v1", None, None)
    assert (second["parent"], second["additions"], second["deletions"]) == ("v1", 3, 2)
    assert (second["message"], second["branches"]) == ("Owls\n\nMore", ["main"])
    assert len(json.loads(archive.run("log", "zoo", "v1", "--json").stdout)) == 1
    [newest] = json.loads(archive.run("log", "zoo", "-n", "1", "--json").stdout)
    assert newest["label"] == "v2"
    assert '"zoo"' in archive.fails("log", "zo")


def test_patch_is_exact_in_both_directions(archive, store):
    archive.commit("zoo", OLD)
    archive.commit("zoo", NEW)
    old, new = parse_triples(OLD), parse_triples(NEW)

    patch = archive.run("diff", "zoo", "v1", "v2").stdout
    assert patch_sides(patch) == [old - new, new - old]
    assert patch_sides(archive.run("diff", "zoo", "v2", "v1").stdout) == [new - old, old - new]
    assert archive.run("diff", "zoo").stdout == patch
    assert patch_sides(archive.run("diff", "zoo", "v1").stdout) == [set(), old]


def test_exit_code_says_whether_versions_differ(archive):
    for turtle in (OLD, NEW, OLD):
        archive.commit("zoo", turtle)
    assert archive.run("diff", "zoo", "v1", "v2", "--exit-code", status=1).stderr == ""
    assert archive.run("diff", "zoo", "v1", "v3", "--exit-code").stdout == ""
    assert "No changes" in archive.run("diff", "zoo", "v1", "v3", "--format", "summary").stdout
    assert '"v9"' in archive.fails("diff", "zoo", "v1", "v9")
    assert '"v9"' in archive.fails("diff", "zoo", "v1", "v9", "--exit-code", status=2)


BLANK_NODE_STEPS = {
    "ground": (':a :p "x", 1 .', ':a :p "y\\n\\"", 1 .'),
    "one of two look-alikes": (":a :p [ :q 1 ], [ :q 1 ] .", ":a :p [ :q 1 ] ."),
    "a part of another": (":a :p [ :q 1 ], [ :q 1 ; :r 2 ] .", ":a :p [ :q 1 ; :r 2 ] ."),
    "a list": (":a :p (1 2 3) .", ":a :p (1 2 4 3) ."),
    "a shared node": (":a :p _:x . :b :p _:x . _:x :q 1 .", ":a :p _:x . :c :p _:x . _:x :q 1 ."),
    "cycles": ("_:a :p _:b . _:b :p _:a . _:c :p _:c .", "_:c :p _:c ."),
}


def apply_to_plain_copy(triples, update):
    copy = pyoxigraph.Store()
    copy.load(ntriples(triples), pyoxigraph.RdfFormat.N_TRIPLES)
    copy.update(update)
    return [tuple(map(term_from_oxigraph, quad.triple)) for quad in copy]


@pytest.mark.parametrize("step", BLANK_NODE_STEPS)
def test_sparql_format_brings_a_plain_copy_up_to_date(archive, step):
    old, new = BLANK_NODE_STEPS[step]
    archive.commit("zoo", old)
    archive.commit("zoo", new)
    update = archive.run("diff", "zoo", "--format", "sparql").stdout
    assert isomorphic(apply_to_plain_copy(parse_triples(old), update), parse_triples(new))


@pytest.mark.slow
def test_sparql_format_brings_a_release_of_ro_up_to_date(archive):
    old, new = (release.file for release in releases("ro")[-2:])
    archive.run("import", "ro", old, new)
    update = archive.run("diff", "ro", "--format", "sparql").stdout
    assert isomorphic(
        apply_to_plain_copy(parse_triples(old), update), apply_to_plain_copy(parse_triples(new), "")
    )
