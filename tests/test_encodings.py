"""How terms are stored belongs to the dataset, whoever connects and wherever it is copied."""

import itertools

import pytest

from support import dumps
from support.relay import Relay
from support.stores import STORES
from support.terms import PROLOGUE, ex, parse_triples

DQ = "urn:diachron:ns:"
DOTTED = "<http://e/a/../b>"
KEPT = ":zoo :is :open ; :pens 3 ."
AWKWARD = [
    ':a :count "2"^^xsd:nonNegativeInteger',
    ":a :size 2.0",
    ":a :flag true",
    ":a :ratio 1.23456789012E0",
    ':a :every "2024-03-01Z"^^xsd:date',
    f"{DOTTED} :links {DOTTED}",
]


def under(archive, profile):
    archive.settings["backends"][0]["profile"] = profile
    return archive


def recorded(archive):
    query = f"SELECT ?e {{ GRAPH <{archive.dictionary}> {{ ?d <{DQ}encoding> ?e }} }}"
    return [name for (name,) in archive.store.values(query)]


def as_released(archive):
    """Release 61d3b3b wrote the same, less this property."""
    archive.store.update(
        f"DELETE WHERE {{ GRAPH <{archive.dictionary}> {{ ?d <{DQ}encoding> ?e }} }}"
    )


def holds(archive, pattern, version="LATEST"):
    return archive.ask(f"{PROLOGUE} ASK {{ DATASET <d> AT VERSION {version} {{ {pattern} }} }}")


def size(archive):
    return archive.count("SELECT (COUNT(*) AS ?n) { DATASET <d> AT VERSION LATEST { ?s ?p ?o } }")


def copy_of(source, make_archive, product):
    copy = make_archive(
        product, iri_prefix=source.prefix, dictionary=source.dictionary, grace_time=0
    )
    dumps.restore(copy.store, dumps.dump(source))
    return copy


@pytest.mark.parametrize("is_released", [False, True])
@pytest.mark.parametrize(("writer", "reader"), [("standard", "oxigraph"), ("oxigraph", "standard")])
def test_another_profile_finds_and_deletes_the_same_terms(archive, writer, reader, is_released):
    first = f'{DOTTED} :p "x", "y", 1.50 . :s :q {DOTTED} . {KEPT}'
    under(archive, writer).commit("d", KEPT)
    archive.commit("d", first)
    if is_released:
        as_released(archive)
    under(archive, reader)
    assert holds(archive, f'{DOTTED} :p "x"')
    assert holds(archive, f"VALUES ?o {{ {DOTTED} }} :s :q ?o")
    joined = (
        "{ DATASET <d> AT VERSION ?v { :s :q ?o } } { DATASET <d> AT VERSION ?w { ?o :p 'x' } }"
    )
    assert archive.ask(f"ASK {{ {joined} }}")
    assert '"y"' in archive.run("history", "d", DOTTED).stdout
    archive.run("verify")

    archive.run("commit", "d", "-", "--patch", stdin=f'D {DOTTED} {ex("p")} "x" .\n')
    archive.run("update", "d", f"DELETE WHERE {{ {ex('s')} ?p ?o }}")
    assert archive.export("d") == parse_triples(f'{DOTTED} :p "y", 1.50 . {KEPT}')
    assert size(archive) == 4
    assert recorded(archive) == [writer]
    for profile in (reader, writer):
        assert not holds(under(archive, profile), f'{DOTTED} :p "x"')
        assert holds(archive, f'{DOTTED} :p "y"')
        archive.run("verify")


def test_a_recorded_encoding_costs_no_request(archive):
    under(archive, "standard").commit("d", f'{DOTTED} :p "x" .')
    with Relay(archive.store) as relay:
        archive.settings["backends"] = [{"query": relay.query_url, "profile": "oxigraph"}]
        query = f"ASK {{ DATASET <d> AT VERSION LATEST {{ {DOTTED} ?p 1.50 }} }}"
        assert "%2E." in archive.run("explain", query).stdout
        assert all(archive.dictionary in text for _, text in relay.seen)


def test_an_archive_written_under_two_profiles_names_them(archive):
    archive.settings["grace_time"] = 0
    under(archive, "standard").commit("d", f'{DOTTED} :p "x" .', layout="snapshot")
    archive.store.update(f"""DELETE {{ GRAPH ?g {{ ?d <{DQ}encoding> ?e }} }}
        INSERT {{ GRAPH ?g {{ ?d <{DQ}encoding> "oxigraph" }} }}
        WHERE {{ BIND(<{archive.dictionary}> AS ?g) GRAPH ?g {{ ?d <{DQ}encoding> ?e }} }}""")
    under(archive, "oxigraph").commit("d", f'{DOTTED} :p "y" .')
    as_released(archive)

    query = f"SELECT ?o {{ DATASET <d> AT VERSION ?v {{ {DOTTED} ?p ?o }} }} ORDER BY ?o"
    more = archive.write("more.ttl", PROLOGUE + KEPT)
    for refusal in (archive.fails("query", query), archive.fails("commit", "d", more)):
        assert 'profile "oxigraph"' in refusal
        assert "convert d --rewrite" in refusal
    archive.run("convert", "d", "--rewrite")
    assert archive.values(query) == [("x",), ("y",)]
    archive.run("verify")


def test_an_unknown_encoding_is_refused_by_name(archive):
    archive.commit("d", KEPT)
    as_released(archive)
    archive.store.load(archive.dictionary, f'{archive.iri("d")} <{DQ}encoding> "future" .')
    assert 'the encoding "future"' in archive.fails("export", "d")


def copies():
    """Every direction by default, and every layout and both kinds of archive among those."""
    directions = list(itertools.permutations(STORES, 2))
    layouts = ["packed", "reified", "snapshot"]
    for (n, direction), (m, layout), is_released in itertools.product(
        enumerate(directions), enumerate(layouts), [True, False]
    ):
        is_quick = m == n % 3 and is_released == (n % 2 == 0)
        yield pytest.param(
            *direction, layout, is_released, marks=[] if is_quick else pytest.mark.slow
        )


@pytest.mark.parametrize(("origin", "target", "layout", "is_released"), list(copies()))
def test_a_copy_works_or_refuses_writes_until_it_is_rewritten(
    make_archive, origin, target, layout, is_released
):
    source = make_archive(origin)
    whole = KEPT + "".join(f"{triple} ." for triple in AWKWARD)
    source.commit("d", KEPT, layout=layout)
    source.commit("d", whole)
    source.run("materialize", "d", "v2")
    if is_released:
        as_released(source)
    copy = copy_of(source, make_archive, target)
    assert copy.export("d") == parse_triples(whole)
    # Oxigraph matches all that Fuseki wrote, though it would give attributes other IRIs.
    is_matched = (origin, target) == ("fuseki", "oxigraph")
    if not is_matched:
        refusal = copy.fails("commit", "d", copy.write("v3.ttl", PROLOGUE + KEPT))
        assert "convert d --rewrite" in refusal
        assert f'profile "{target}"' in refusal
    if not is_matched or layout == "reified":
        assert "--rewrite" in copy.fails("verify")
        copy.run("convert", "d", "--rewrite")
        assert recorded(copy) == [target]

    assert holds(copy, " . ".join(AWKWARD))
    copy.commit("d", KEPT)
    assert size(copy) == 2
    assert copy.run("verify").stdout == "d: 3 versions intact\n"
    assert copy.export("d", "v2") == parse_triples(whole)


@pytest.mark.parametrize(("origin", "target"), list(itertools.pairwise([*STORES, STORES[0]])))
def test_a_copy_whose_terms_all_match_just_works(make_archive, origin, target):
    source = make_archive(origin)
    source.commit("d", KEPT + ':a :name "Tom"@en-GB ; :legs 4 ; :owns [] .')
    copy = copy_of(source, make_archive, target)
    assert holds(copy, ":a :legs 4")
    copy.commit("d", f"{KEPT} {DOTTED} :every 'P1D'^^xsd:duration .")
    assert (size(copy), recorded(copy)) == (3, [target])
    assert holds(copy, f"{DOTTED} :every 'P1D'^^xsd:duration")
    copy.run("verify")


def test_a_copy_is_not_searched_for_a_term_that_it_would_miss(make_archive):
    source = make_archive("oxigraph")
    source.commit("d", KEPT + f"{AWKWARD[0]} . {AWKWARD[1]} .")
    copy = copy_of(source, make_archive, "fuseki")
    assert holds(copy, ":zoo :pens 3")
    for pattern in AWKWARD[:2]:
        query = f"{PROLOGUE} ASK {{ DATASET <d> AT VERSION LATEST {{ {pattern} }} }}"
        assert "convert d --rewrite" in copy.fails("query", query)


def test_a_deletion_that_the_store_would_miss_is_refused(make_archive):
    """No name shows this copy: both stores are hidden behind the same profile."""
    source = under(make_archive("oxigraph"), "standard")
    source.commit("d", KEPT + f"{AWKWARD[0]} . {AWKWARD[1]} .")
    copy = under(copy_of(source, make_archive, "fuseki"), "standard")
    assert "convert d --rewrite" in copy.fails("commit", "d", copy.write("v2.ttl", PROLOGUE + KEPT))
    assert size(copy) == 4
    copy.run("convert", "d", "--rewrite")
    copy.commit("d", KEPT)
    assert size(copy) == 2
    copy.run("verify")
