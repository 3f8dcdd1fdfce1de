"""Queries that some store answers wrongly if sent unchanged; see store/profiles/dialect.h."""

from collections import Counter

import pytest

# The second version has two parts when it is packed.
FIRST = ":a :p :b ; :num 1, 2 ; a :A . :b :p :c ; :num 3 ."
SECOND = FIRST + " :c :q :a . :a :q :d ."

# A pattern, and its rows: the variables in alphabetical order, `-` for unbound.
CASES = {
    "bind-reads-its-own-variable": (
        "?c :num ?m { SELECT * { ?c :num ?n FILTER(BOUND(?n)) BIND(COALESCE(?m, ?n) AS ?m) } }",
        ["a 1 1", "a 2 2", "b 3 3"],
    ),
    "bind-reads-its-own-variable-in-a-group": (
        "?c :num ?m { ?c :num ?n BIND(COALESCE(?m, ?n) AS ?m) }",
        ["a 1 1", "a 2 2", "b 3 3"],
    ),
    "projection-reads-the-other-side": (
        "?c :p ?x { SELECT ?c ?x (BOUND(?x) AS ?y) { ?c a :A } }",
        ["a b false"],
    ),
    "outer-row-in-a-nested-filter": (
        "?a :p ?b FILTER EXISTS { ?a :num [] { ?d :q ?a FILTER(BOUND(?b)) } UNION { ?b :r ?d } }",
        ["a b"],
    ),
    "outer-row-in-a-nested-bind": (
        """?a :p ?b FILTER EXISTS {
            ?a :num [] { ?d :q ?a BIND(?b AS ?e) } UNION { ?b :r ?d } FILTER(BOUND(?e)) }""",
        ["a b"],
    ),
    "outer-row-in-both-sides-of-a-minus": (
        "?a :p ?b FILTER EXISTS { OPTIONAL { ?b :r ?d } MINUS { ?d a [] } }",
        ["a b", "b c"],
    ),
    "other-side-in-an-exists": (
        "?a :p ?b { ?a :num ?n FILTER EXISTS { ?a :q ?b } }",
        ["a b 1", "a b 2"],
    ),
    "other-side-in-a-not-exists": (
        "?a :p ?b { ?a :num ?n FILTER NOT EXISTS { ?a :q ?b } }",
        ["b c 3"],
    ),
    "same-term-that-may-be-unbound": (
        "{ ?a a :A } UNION {} ?c :p [] FILTER(sameTerm(?a, ?c))",
        ["a a"],
    ),
    "equal-to-a-constant-that-may-be-unbound": (
        "{ ?a a :A } UNION { ?c :q :a } FILTER(?a = :a)",
        ["a -"],
    ),
    "among-constants-that-may-be-unbound": (
        "{ ?a a :A } UNION { ?c :q :a } FILTER(?a IN (:a, :b))",
        ["a -"],
    ),
    "optional-on-a-same-term-that-may-be-unbound": (
        "{ ?a a :A } UNION { ?b :q :a } OPTIONAL { ?c :p [] FILTER(sameTerm(?a, ?c)) }",
        ["a - a", "- c -"],
    ),
    "two-equalities-in-an-optional": (
        "?a :p ?b OPTIONAL { ?c :q ?d FILTER(?a = ?c) FILTER(?b = ?c) }",
        ["a b - -", "b c - -"],
    ),
    "equality-over-a-slice": (
        "?a :p ?b { SELECT ?a { ?a :num ?n } ORDER BY ?n LIMIT 1 } FILTER(?a = :b)",
        [],
    ),
    "equality-beside-a-slice": (
        "{ ?a :p ?b FILTER(?a = :b) } { SELECT ?a { ?a :num ?n } ORDER BY ?n LIMIT 1 }",
        [],
    ),
    "equality-over-a-slice-in-a-union": (
        "{ SELECT ?a { ?a :num ?n } ORDER BY ?n LIMIT 1 } UNION { ?a :p ?b } FILTER(?a = :b)",
        ["b c"],
    ),
    "filter-after-a-failed-bind": (
        "?a a :A BIND(1/0 AS ?c) { ?c :q ?d FILTER(?c != :a) }",
        ["a c a"],
    ),
    "filter-before-a-failed-bind": (
        "{ ?c :q ?d FILTER(?c != :a) } { ?a a :A BIND(1/0 AS ?c) }",
        ["a c a"],
    ),
    "filter-beside-an-aggregate-of-nothing": (
        "{ SELECT (MAX(?b) AS ?c) { ?a :r ?b } } { ?c :q ?d FILTER(?c != :a) }",
        ["c a"],
    ),
    "no-rows-of-a-join": (
        "{ SELECT * { ?a :p ?b { SELECT (SUM(?n) AS ?m) { ?c :num ?n } } } ORDER BY ?b LIMIT 0 }",
        [],
    ),
    "renamed-key": (
        "{ SELECT ?a (COUNT(*) AS ?c) { ?x :num ?n } GROUP BY (?x AS ?a) }",
        ["a 2", "b 1"],
    ),
    "unbound-is-not-in-an-empty-list": ("?a a :A FILTER(?z NOT IN ())", ["a"]),
}


@pytest.fixture(scope="module")
def proxy(make_module_archive, store):
    archive = make_module_archive(store)
    for name in "packed", "snapshot":
        archive.commit(name, FIRST, layout=name)
        archive.commit(name, SECOND)
    return archive.serve()


def short(term):
    return term.value.rpartition("/")[2] if term else "-"


@pytest.mark.parametrize("name", CASES)
def test_the_answer_is_the_standards(proxy, name):
    pattern, expected = CASES[name]
    for dataset in "packed", "snapshot":
        query = f"SELECT * FROM DATASET <{dataset}> AT VERSION LATEST {{ {pattern} }}"
        rows = proxy.rows(query, sorted(proxy.results(query)["head"]["vars"]))
        assert Counter(" ".join(map(short, row)) for row in rows) == Counter(expected), dataset


def test_a_chain_is_grouped_in_every_version_though_a_link_is_a_number(archive, store):
    """The predicates are this archive's own, so that no other test's triples sway the store."""
    link, end = archive.iri("link"), archive.iri("end")
    for number in range(6):
        extra = ", 1" * (number % 3 == 0)
        turtle = f":b {link} :c {extra} . :c {end} :d . :v :is {number} ."
        archive.commit("d", turtle, **({} if number else {"layout": "snapshot"}))
    where = f"{{ DATASET <d> AT VERSION ?v {{ :b {link} ?c . ?c {end} ?d }} }}"
    versions = [(archive.iri(f"d/v{number + 1}"),) for number in range(6)]
    assert sorted(archive.rows(f"SELECT DISTINCT ?v {where}")) == versions
    assert archive.values(f"SELECT (COUNT(*) AS ?n) {where} GROUP BY ?d") == [("6",)]
