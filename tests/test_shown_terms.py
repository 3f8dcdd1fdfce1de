"""Every term that is shown can be asked for as it is shown."""

import json
import re

import pytest

from support.terms import EXAMPLE

AWKWARD = r"""
:cat :eats [ :colour "red" ; :part [ :size 01 ] ] .
<http://e/a\u0020b> <http://e/p\u007Cq> <http://e/50%> , <http://e/a/../b> , <http://e/#a#b> .
<http://e/a/../b> :p <a+diachron:blank:b1> , <nodeID://b1> , <http://[e/é> .
<a+diachron:blank:b1> :p "x"@abcdefghiJK , "y"@en-GB , "z"@x , "w"@de-1-a .
:odd :a "abc"^^xsd:integer ; :b "P1D"^^xsd:duration ; :c "5"^^<http://e/a\u0020type> ;
  :d "1"^^<urn:diachron:stand-in:x> ; :e 1.23456789012E0 ; :f 1.50 ; :g true ; :h " \"a\"@en " ;
  :i "" ; :j "5"^^xsd:int ; :k "NaN"^^xsd:double ; :l "0.1"^^xsd:float ; :m "a\u0000b" ;
  :n "2020-01-01T00:00:00.000+00:00"^^xsd:dateTime ; :o 0.12345678901234567890123456789 ;
  :q "<a/>"^^rdf:XMLLiteral ; :r "2020"^^xsd:gYear ; :s "a\r\nb\\" ; :t "?x" ;
  :u 2.2000000000000000001 .
"""
TERM = r'<[^>]*>|_:\S+|"(?:[^"\\]|\\.)*"(?:@\S+|\^\^<[^>]*>)?'
PLACES = ("subject", "predicate", "object")


def spell(term):
    """Hydra's explicit representation of a term of N-Quads."""
    if term.startswith("<"):
        return term[1:-1]
    lexical, suffix = term.rsplit('"', 1)
    return '"' + json.loads(lexical + '"') + '"' + re.sub("[<>]", "", suffix)


def matches(proxy, **parameters):
    response = proxy.get("/datasets/d/fragments", params={"format": "nquads", **parameters})
    assert response.ok, response.text
    quads = [re.findall(TERM, line) for line in response.text.split("\n") if line]
    return {tuple(map(spell, quad[:3])) for quad in quads if not quad[-1].endswith("#metadata>")}


@pytest.fixture(scope="module")
def served(make_module_archive, store):
    archive = make_module_archive(store)
    archive.commit("d", ":cat :legs 4 .")
    archive.commit("d", ":cat :legs 4 ." + AWKWARD)
    return archive, archive.serve()


def test_each_term_of_a_fragment_leads_to_its_triples(served):
    _, proxy = served
    shown = matches(proxy)
    assert len(shown) == 35
    missed = [
        (name, term)
        for place, name in enumerate(PLACES)
        for term in {triple[place] for triple in shown}
        if not matches(proxy, **{name: term}) >= {t for t in shown if t[place] == term}
    ]
    assert not missed


@pytest.mark.parametrize("kind", ["VersionMaterialized", "DeltaMaterialized", "Version"])
def test_a_blank_node_is_followed_in_each_kind_of_fragment(make_archive, layout, kind):
    archive = make_archive()
    archive.commit("d", ":cat :legs 4 .", layout=layout)
    archive.commit("d", ':cat :eats [ :colour "red" ] , [ :colour "blue" ] .')
    proxy = archive.serve()
    [red] = matches(proxy, object='"red"')
    node = red[0]
    eats = (EXAMPLE + "cat", EXAMPLE + "eats", node)
    assert matches(proxy, versionType=kind, subject=node) == {red}
    assert matches(proxy, versionType=kind, object=node) == {eats}
    assert matches(proxy, versionType=kind, **dict(zip(PLACES, eats, strict=True))) == {eats}
    assert matches(proxy, versionType=kind, subject="_:" + node.rsplit("/")[-1]) == {red}
    assert not matches(proxy, versionType=kind, predicate=node)


def test_an_iri_that_was_crawled_from_a_fragment_stays_an_iri(archive):
    proxy = archive.serve()
    crawled = f"{proxy.url}/.well-known/genid/b{'0' * 32}"
    archive.commit("d", f'<{crawled}> :colour "red" .')
    assert matches(proxy, subject=crawled) == {(crawled, EXAMPLE + "colour", '"red"')}
    assert proxy.get("/datasets/d/resource", params={"iri": crawled}).ok


def test_each_subject_has_a_history_as_fragments_queries_and_exports_show_it(served):
    archive, proxy = served
    subjects = {triple[0] for triple in matches(proxy)}
    for (term,) in proxy.rows('SELECT DISTINCT ?s { DATASET <d> AT VERSION "v2" { ?s ?p ?o } }'):
        subjects.add(term.value if term.is_iri else "_:" + term.value)
    for subject in subjects:
        for route in ("resource", "data", "timemap"):
            response = proxy.get(f"/datasets/d/{route}", params={"iri": subject})
            assert response.ok, (route, response.text)
    exported = archive.run("export", "d", "--format", "ntriples").stdout
    skolem = min(subject for subject in subjects if "/genid/" in subject)
    for subject in {skolem} | {line.split()[0] for line in exported.split("\n") if line}:
        assert json.loads(archive.run("blame", "d", subject, "--json").stdout), subject


def test_the_commands_take_a_blank_node_by_its_label(archive, layout):
    archive.commit("d", ':cat :eats [ :colour "red" ; :size 1 ] .', layout=layout)
    query = "SELECT ?s ?record ?a { DATASET <d> { RECORD ?record { ?s RECATT ?a { %s ?o } } } }"
    [(label, record, size)] = archive.values(query % ":size")
    [(_, _, eats)] = archive.values(query % ":eats")
    node = f"_:{label}"
    for command in ("history", "blame"):
        text = archive.run(command, "d", node).stdout
        assert 'colour: "red"' in text and "eats" not in text
    for flag, term in [
        ("--record", node),
        ("--attribute", f"{node} :size 1"),
        ("--attribute", f":cat :eats {node}"),
    ]:
        archive.run("annotate", "d", flag, term, "rdfs:comment", "checked")
    annotated = f"SELECT ?s {{ GRAPH <{archive.prefix}d/graphs/annotations> {{ ?s ?p ?o }} }}"
    assert {subject for (subject,) in archive.values(annotated)} == {record, size, eats}
    assert "has that triple" in archive.fails(
        "annotate", "d", "--attribute", f":dog :eats {node}", "rdfs:comment", "checked"
    )
