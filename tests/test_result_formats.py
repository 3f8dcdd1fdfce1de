"""Replies of stores are read in pieces of any size, and written again as the standards say."""

import csv
import io
import json

import pyoxigraph
import pytest

from support.converter import convert
from support.isomorphism import isomorphic
from support.terms import RDF, XSD, blank, iri, literal, ntriples, parse_triples, term_from_oxigraph

TEXT = ' a,"b"\t\\u0041 <&]]> \r\n# å😀 '
ROWS = [
    (iri("http://e/a?b&c=å"), literal(TEXT)),
    (blank("b1"), literal("x", language="en-gb")),
    (None, literal("01", XSD + "integer")),
    (literal("-7", XSD + "integer"), None),
    (None, None),
    (blank("b1"), literal("")),
]
TSV = "?a\t?b\n" + "".join("\t".join(cell or "" for cell in row) + "\n" for row in ROWS)
FORMATS = {
    name: getattr(pyoxigraph.QueryResultsFormat, name.upper()) for name in ("json", "xml", "tsv")
}
GRAPH = {
    (iri("http://e/s"), iri(RDF + "type"), blank("1")),
    *((blank("1"), iri("http://e/p"), row[1]) for row in ROWS if row[1]),
}
GRAPH_FORMATS = {"ntriples": "nt", "turtle": "ttl", "rdfxml": "rdf"}


def relay(reply, source, target, *options, status=0):
    return convert(
        "results", "--from", source, "--to", target, *options, stdin=reply, status=status
    )


def oracle_reads(text, syntax):
    rows = pyoxigraph.parse_query_results(text, FORMATS[syntax])
    return [
        tuple(None if cell is None else term_from_oxigraph(cell) for cell in row) for row in rows
    ]


def oracle_writes(syntax):
    text = pyoxigraph.parse_query_results(TSV, FORMATS["tsv"]).serialize(format=FORMATS[syntax])
    return text.replace(b"\r", b"&#13;") if syntax == "xml" else text


@pytest.mark.parametrize("source", FORMATS)
@pytest.mark.parametrize("target", FORMATS)
def test_solutions_survive(source, target):
    for piece in "1", "7", "65536":
        text = relay(oracle_writes(source), source, target, "--piece", piece).stdout
        assert oracle_reads(text, target) == ROWS


@pytest.mark.parametrize("source", GRAPH_FORMATS)
@pytest.mark.parametrize("target", GRAPH_FORMATS)
def test_graphs_survive(source, target):
    reply = relay(ntriples(GRAPH), "ntriples", source, "--construct").stdout
    text = relay(reply, source, target, "--construct", "--piece", "1").stdout
    assert isomorphic(parse_triples(text, GRAPH_FORMATS[target]), GRAPH)


def test_csv_keeps_every_row():
    rows = list(csv.reader(io.StringIO(relay(TSV, "tsv", "csv").stdout, newline="")))
    assert rows[:3] == [["a", "b"], ["http://e/a?b&c=å", TEXT], ["_:b1", "x"]]
    assert len(rows) == len(ROWS) + 1
    assert relay('?a\n\n""\n', "tsv", "csv").stdout == 'a\r\n""\r\n""\r\n'


def table(variables, *rows):
    return json.dumps(
        {"head": {"link": [], "vars": variables}, "results": {"distinct": False, "bindings": rows}}
    )


def test_the_dialects_of_json():
    row = {
        "b": {"value": "1", "datatype": XSD + "int", "type": "typed-literal"},
        "a": {"type": "bnode", "value": "nodeID://b1", "extra": {"type": [1]}},
    }
    head_last = json.dumps({"results": {"bindings": [row]}, "head": {"vars": ["a", "b"]}})
    for reply in table(["a", "b"], row), head_last:
        text = relay(reply, "json", "tsv", "--piece", "5").stdout
        assert text == f'?a\t?b\n_:nodeID_3A_2F_2Fb1\t"1"^^<{XSD}int>\n'
    assert json.loads(relay(table([], {}, {}), "json", "json").stdout)["results"]["bindings"] == [
        {},
        {},
    ]


@pytest.mark.parametrize(
    ("source", "reply", "answer"),
    [
        ("json", '{"head": {}, "boolean": true}', True),
        ("json", '{"boolean": false, "head": null}', False),
        (
            "json",
            table(["__ASK_RETVAL"], {"__ASK_RETVAL": {"type": "typed-literal", "value": "1"}}),
            True,
        ),
        ("json", table(["__ASK_RETVAL"]), False),
        ("xml", "<sparql><head/><boolean> true </boolean></sparql>", True),
        ("tsv", "true", True),
        ("tsv", "?_askResult\nfalse\n", False),
    ],
)
def test_booleans(source, reply, answer):
    for target in "json", "xml":
        text = relay(reply, source, target, "--ask").stdout
        assert bool(pyoxigraph.parse_query_results(text, FORMATS[target])) is answer


@pytest.mark.parametrize("source", FORMATS)
def test_error_text_after_a_reply_is_an_error(source):
    done = relay(oracle_writes(source) + b"Query timed out\n", source, "json", status=1)
    assert done.stderr.startswith("error 502")
    assert not done.stdout.endswith("]}}\n")


@pytest.mark.parametrize(
    ("reply", "options", "message"),
    [
        ('{"error": "no"}', (), "it lacks the head or the rows"),
        ('{"head": {"vars": ["a"]}}', (), "it lacks the head or the rows"),
        (table(["a"], {"b": {"type": "uri", "value": "x:"}}), (), "which the head does not list"),
        (table(["a"], {"a": {"type": "triple", "value": {}}}), (), 'the type "triple"'),
        (table(["a"], {"a": {"type": "uri"}}), (), "lacks its type or its value"),
        (table(["a"], {"a": {"type": "uri", "value": "x:"}}), ("--ask",), "not true or false"),
        ('{"head": {}}', ("--ask",), "neither true nor false"),
    ],
)
def test_json_that_is_no_answer(reply, options, message):
    assert message in relay(reply, "json", "json", *options, status=1).stderr


def test_line_ends_in_xml_are_line_feeds_wherever_a_piece_ends():
    text = "ab\r\nc\rd" * 1000
    binding = f"<binding name='a'><literal>{text}<![CDATA[{text}]]></literal></binding>"
    head = "<head><variable name='a'/></head>"
    reply = f"<sparql>{head}<results><result>{binding}</result></results></sparql>"
    for piece in "1", "11", "65536":
        lines = relay(reply, "xml", "tsv", "--piece", piece).stdout
        assert lines == '?a\n"' + "ab\\nc\\nd" * 2000 + '"\n'


def test_a_long_term_in_small_pieces():
    value = "é " * 500_000
    reply = table(["a"], {"a": {"type": "literal", "value": value}})
    assert relay(reply, "json", "tsv", "--piece", "4096").stdout == f'?a\n"{value}"\n'


@pytest.mark.parametrize(
    ("term", "target", "message"),
    [
        ({"value": "\0"}, "xml", "XML cannot hold the character U+0000"),
        ({"value": "x", "xml:lang": "en .\n"}, "tsv", "cannot be written as a language tag"),
        ({"value": "x"}, "turtle", "cannot be written as Turtle"),
    ],
)
def test_what_a_format_cannot_hold_is_an_error(term, target, message):
    done = relay(table(["a"], {"a": {"type": "literal", **term}}), "json", target, status=1)
    assert done.stderr.startswith("error 406")
    assert message in done.stderr
