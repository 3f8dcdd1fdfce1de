"""The parser's verdicts and messages, and the printer's faithfulness."""

import pyoxigraph
import pytest

from support import binary, paths, w3c
from support.data import unpacked

BASE = "http://example.org/base/"


def reprint_all(texts):
    """Takes a kind, a base and a text for each; gives whether it parsed, and the text or error."""
    records = b"".join(
        f"{kind}\n{base}\n".encode() + (text.encode() if isinstance(text, str) else text) + b"\x1e"
        for kind, base, text in texts
    )
    output = binary.run(stdin=records, executable=paths.driver("grammar_reprint")).stdout
    return [(record[0] == "+", record[1:]) for record in output.split("\x1e")[:-1]]


def reprint(text, base=BASE):
    [(is_valid, printed)] = reprint_all([("query", base, text)])
    assert is_valid, printed
    return printed


def rejection(text, base=BASE):
    [(is_valid, message)] = reprint_all([("query", base, text)])
    assert not is_valid
    return message


def kind_of(path):
    return "update" if path.suffix == ".ru" else "query"


def reprint_files(files):
    return reprint_all((kind_of(path), path.as_uri(), path.read_bytes()) for path in files)


def syntax_tests():
    manifests = ["sparql/sparql10/manifest-syntax.ttl", "sparql/sparql11/manifest-all.ttl"]
    found = {e.id: e for name in manifests for e in w3c.entries(name) if "Syntax" in e.type}
    return list(found.values())


def test_w3c_verdicts():
    tests = syntax_tests()
    verdicts = reprint_files(test["action"].path for test in tests)
    wrong = [
        (test.id, text)
        for test, (is_valid, text) in zip(tests, verdicts, strict=True)
        if is_valid != test.type.startswith("Positive")
    ]
    assert wrong == []
    assert len(tests) == 368


def test_printing_every_w3c_query_is_a_fixed_point():
    invalid = {t["action"].path for t in syntax_tests() if t.type.startswith("Negative")}
    # The folders also hold drafts of syntax that never became SPARQL, which no manifest names.
    files = [
        path
        for path in sorted(set((unpacked("w3c") / "sparql").rglob("*.r[qu]")) - invalid)
        if f"<{path.name}>" in (path.parent / "manifest.ttl").read_text()
    ]
    first = reprint_files(files)
    second = reprint_all((kind_of(f), "", text) for f, (_, text) in zip(files, first, strict=True))
    for path, printed, again in zip(files, first, second, strict=True):
        assert printed[0] and again == printed, path
    assert len(files) > 900


def answer(store, text, base):
    result = store.query(text, base_iri=base)
    if isinstance(result, pyoxigraph.QueryBoolean):
        return bool(result)
    return sorted(str([row[name] for name in result.variables]) for row in result)


def test_printed_queries_mean_the_same_to_another_engine():
    compared = 0
    for test in w3c.entries("sparql/sparql11/manifest-sparql11-query.ttl"):
        if test.type != "QueryEvaluationTest" or not test["action"].get("data"):
            continue
        query, data = test["action"]["query"].path, test["action"]["data"].path
        text = query.read_text()
        if any(name in text.upper() for name in ("UUID", "BNODE", "CONSTRUCT", "NOW", "RAND")):
            continue
        store = pyoxigraph.Store()
        store.load(path=data, base_iri=data.as_uri())

        base = query.as_uri()
        assert answer(store, reprint(text, base=base), base) == answer(store, text, base), test.id
        compared += 1
    assert compared > 150


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1, column 1: expected SELECT, CONSTRUCT, ASK or DESCRIBE, found the end"),
        ("SELECT ?x\nWHERE { ?x ?y }", 'line 2, column 15: expected an object, found "}"'),
        ('ASK { ?s ?p "é😀" ?q }', 'line 1, column 18: expected ".", ";", "," or "}", found "?q"'),
        ("ASK {\r\n ?s ex:p 1 }", 'line 2, column 5: the prefix "ex:" is not declared'),
        ('ASK { ?s ?p "open }', "column 13: this string has no closing quote"),
        ('ASK { ?s ?p "C:\\dir" }', "bad escape"),
        ("ASK { ?s ?p <a b> }", "cannot hold a space"),
        ("ASK { FILTER(STRLEN(1, 2)) }", "STRLEN takes 1 argument, not 2"),
        ("ASK { FILTER(COUNT(*) > 1) }", "COUNT can stand only in SELECT, HAVING or ORDER BY"),
        ("SELECT ?a (SUM(?b) AS ?c) { ?a ?p ?b }", "column 8: ?a is not grouped"),
        ("SELECT ?a, ?b {}", 'expected WHERE or "{", found ","'),
        ("ASK { ?s rdf:type ?o }", 'the prefix "rdf:" is not declared'),
        ("ASK FROM DATASET ?d {}", "a FROM clause, unlike a DATASET or CHANGES block, cannot"),
        ("ASK { DATASET <d> AFTER VERSION ?v {} }", "put AT VERSION ?v before the range"),
        ("ASK { DATASET <d> AT VERSION 2 {} }", "expected a version: a label in quotes"),
        ('ASK { DATASET <d> AT TIME "2023-02-30" {} }', "this is not a time"),
        ('ASK { CHANGES <d> AT VERSION "a" {} }', "changes lie between versions"),
        ('ASK { ADDED <d> BETWEEN VERSIONS "a" ?b {} }', "two constants"),
        ("ASK { RECORD { ?s RECATT { ?t ?p ?o } } }", "must be that of its RECORD"),
        ("ASK { RECORD { ?s <p>+ ?o } }", 'expected an object, found "+"'),
        (b'ASK { ?s ?p "\xff" }', "not UTF-8"),
    ],
)
def test_an_error_says_where_and_what(text, message):
    assert message in rejection(text)


@pytest.mark.parametrize(
    ("loose", "strict"),
    [
        ("DIACHRON SELECT ?a, ?b {}", "DIACHRON SELECT ?a ?b {}"),
        ("ask { dataset <d> at_version <v> {} }", "ASK { DATASET <d> AT VERSION <v> {} }"),
        ("ASK { CHANGES BETWEEN <a> AND <b> {} }", "ASK { CHANGES BETWEEN VERSIONS <a>, <b> {} }"),
        ("ASK { CHANGES <d> AFTER <a> {} }", "ASK { CHANGES <d> AFTER VERSION <a> {} }"),
        (
            "ASK { RECORD ?r { ?s RECAT ?a { ?s a ?o } } }",
            "ASK { RECORD ?r { ?s RECATT ?a { rdf:type ?o } } }",
        ),
        (
            "ASK { CHANGE ?c { ?p [ ?q 1 . a ?t ] . ?r 2 } }",
            "ASK { CHANGE ?c { ?p [ ?q 1 ; a ?t ] ; ?r 2 } }",
        ),
        ("\ufeffASK { ?\\u0078 ?p ?o }", "ASK { ?x ?p ?o }"),
        ("SELECT (?o-1*2 AS ?x) {}", "SELECT ((?o - (1 * 2)) AS ?x) {}"),
    ],
)
def test_other_spellings_give_the_same_tree(loose, strict):
    printed = reprint(strict)
    assert reprint(loose) == printed
    assert reprint(printed) == printed


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_a_long_unclosed_string_is_scanned_once(quote):
    """Scanning it again from each escaped quote would take hours."""
    text = "ASK { ?s ?p " + quote + f" \\{quote}" * 500_000
    assert "column 13: this string has no closing quote" in rejection(text)


def test_a_base_must_be_absolute():
    assert "BASE needs a full IRI" in rejection("BASE <a/b> ASK {}", base="")


def test_new_keywords_leave_plain_sparql_alone():
    text = "PREFIX dataset: <x:> SELECT ?dataset { ?record dataset:change 'ADDED' } # CHANGES"
    assert "DIACHRON" not in reprint(text)


def test_names_are_read_before_base():
    printed = reprint("ASK FROM DATASET <zoo> AT VERSION <v1> { <s> ?p ?o }")
    assert "FROM DATASET <zoo> AT VERSION <v1>" in printed
    assert "<http://example.org/base/s>" in printed


@pytest.mark.parametrize(
    "nest",
    [
        lambda depth: "ASK " + "{" * depth + "}" * depth,
        lambda depth: "ASK { FILTER" + "(" * (depth - 1) + "1" + ")" * (depth - 1) + " }",
        lambda depth: "ASK { ?s ?p " + "[ ?p " * (depth - 1) + "1" + "]" * (depth - 1) + " }",
        lambda depth: "ASK { ?s " + "(" * (depth - 1) + "a" + ")" * (depth - 1) + " ?o }",
        lambda depth: "ASK { FILTER(1" + " + 1" * (depth - 2) + ") }",
    ],
)
def test_nesting_is_limited(nest):
    assert reprint(nest(200)).startswith("BASE")
    assert "limits.nesting" in rejection(nest(201))
    assert "limits.nesting" in rejection(nest(100_000))


def test_chains_of_operators_add_up_only_inside_one_another():
    chain = " + 1" * 90 + ")"
    assert reprint("ASK { FILTER((1" + chain * 2 + " }")
    assert reprint("ASK { FILTER(" + " && ".join(["(1" + chain] * 3) + ") }")
    assert "limits.nesting" in rejection("ASK { FILTER(((1" + chain * 3 + " }")
