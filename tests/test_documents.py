"""Exported Turtle and RDF/XML: easy to read, and exactly the graph."""

import random

import pytest

from support.converter import Files, convert
from support.data import releases
from support.isomorphism import isomorphic
from support.terms import PROLOGUE, RDF, XSD, literal, ntriples, parse_triples

SYNTAXES = {"turtle": "ttl", "rdfxml": "rdf"}
ZOO = PROLOGUE + ':cat rdfs:label "Cat"@en-GB ; :legs 4, 04 ; a owl:Class ; :is [ :of (:a []) ] .'


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


def test_turtle_is_nested_and_has_prefixes(files):
    assert files.run("zoo.ttl", ZOO, "--to", "turtle").stdout.partition("\n\n")[2] == (
        ":cat\n"
        "    a owl:Class ;\n"
        "    :is [\n"
        "        :of (\n"
        "            :a\n"
        "            []\n"
        "        )\n"
        "    ] ;\n"
        '    :legs "04"^^xsd:integer,\n'
        "        4 ;\n"
        '    rdfs:label "Cat"@en-GB .\n'
    )


def test_rdfxml_is_nested_and_has_prefixes(files):
    text = files.run("zoo.ttl", ZOO, "--to", "rdfxml").stdout
    assert '\n  <owl:Class rdf:about="http://example.org/cat">\n    <ex:is>\n' in text
    assert '<ex:of rdf:parseType="Collection">' in text
    assert "nodeID" not in text


def tangle(seed):
    """Small graphs of few terms, which are full of lists, broken lists, cycles and shared nodes."""
    rng = random.Random(seed)
    values = [
        literal(' <&">\r\n\t\\]]> 😀'),
        literal("", language="en"),
        literal("-0", XSD + "integer"),
        literal("1", XSD + "boolean"),
        literal("<b>", RDF + "XMLLiteral"),
        f"<{RDF}nil>",
        f"<{RDF}Description>",
        "<http://e/1.>",
        "<http://e/Class>",
    ]
    predicates = [f"<{RDF}{name}>" for name in ("first", "rest", "type")] + ["<urn:é:1p>"]
    triples = set()
    for part in range(150):
        nodes = [f"_:n{part}x{i}" for i in range(rng.randint(1, 4))]
        if part % 2:
            for cell, rest in zip(nodes, [*nodes[1:], f"<{RDF}nil>"], strict=True):
                triples |= {(cell, predicates[0], rng.choice(values)), (cell, predicates[1], rest)}
            triples.add((f"<http://e/s{part}>", predicates[3], nodes[0]))
        for _ in range(rng.randint(0, 3)):
            subject = rng.choice([*nodes, f"<http://e/s{part}>"])
            triples.add((subject, rng.choice(predicates), rng.choice(nodes * 3 + values)))
    return triples


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize("seed", range(3))
def test_tangles_come_back_the_same(files, syntax, seed):
    text = files.run("a.nt", ntriples(tangle(seed)), "--to", syntax).stdout
    assert isomorphic(parse_triples(text, SYNTAXES[syntax]), tangle(seed))
    assert isomorphic(files.triples("b", text), tangle(seed))


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_deep_and_long_structures(files, syntax):
    deep = ":s :p " + "[ :p " * 3000 + "1" + " ]" * 3000
    text = f"{PROLOGUE} {deep} . :s :list ({' :item' * 5000}) ."
    again = files.run("a.ttl", text, "--to", syntax).stdout
    assert files.lines("b", again, "--name", "x") == files.lines("a.ttl", text, "--name", "x")


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_an_ontology_comes_back_the_same(syntax):
    release = releases("ro")[0]
    text = convert("file", release.file, "--to", syntax).stdout
    assert isomorphic(parse_triples(text, SYNTAXES[syntax]), parse_triples(release.file))


@pytest.mark.parametrize(
    ("triple", "message"),
    [
        (':s :p "\\u0001" .', "XML cannot hold the character U+0001"),
        (':s :p "\\uFFFF" .', "XML cannot hold the character U+FFFF"),
        (":s :123 1 .", "RDF/XML cannot hold the predicate <http://example.org/123>"),
        (":s rdf:li 1 .", f"RDF/XML cannot hold the predicate <{RDF}li>"),
    ],
)
def test_what_rdfxml_cannot_hold_is_refused_before_any_output(files, triple, message):
    assert f"error 406: {message}" in files.refusal("a.ttl", ZOO + triple, "--to", "rdfxml")
