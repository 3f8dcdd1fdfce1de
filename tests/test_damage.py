"""verify notices any one change to the graphs that we own, and nothing where there is none."""

import os
import random
import re
from collections import defaultdict

import pytest

from support import dumps
from support.archive import LAYOUTS
from support.data import releases
from support.paths import ROOT
from support.stores import STORES
from support.terms import PROLOGUE, XSD, ex, iri, literal

DQ = "urn:diachron:ns:"
FIRST_SEED = int(os.environ.get("DIACHRON_TEST_SEED", "0"))
COMMON = """:zoo :is :open ; :name "Zoo"@en-GB ; :dose "5 mg"^^<urn:unit> ; :area 100000.0e0 ;
    :page <http://example.org/a%20b> ; :opened "2001-02-03T04:05:06Z"^^xsd:dateTime ."""
VERSIONS = [
    ':cat a :Animal ; :legs 4 ; :weight 3.5 ; rdfs:label "Cat" ; :owns [ :colour "red" ] .',
    ':cat a :Pet ; :legs 4 ; :weight 4.25 ; rdfs:label "Tom" ; :sleeps "PT9H"^^xsd:duration .',
    ':cat a :Pet ; :legs 3 ; :isTame true ; rdfs:label "Tom"@de-AT ; :speed 1.5e1 .',
]
KINDS = {
    "side records": r"/exact/",
    "parts": r"/parts/",
    "records": r"/records/",
    "added": r"/added$",
    "removed": r"/removed$",
    "typed changes": r"/changes/",
    "materialized": r"/materialized/",
    "dictionary": r":dictionary$",
}
# What follows from the triples or from the format. Nothing vouches for an author or a message.
DERIVED = re.compile(
    r"[:/#](part|hasRecordSet|digest|triples|additions|deletions|added|removed|slot|hasVersion"
    r"|hasInstantiation|oldVersion|newVersion|wasRevisionOf|hasSideRecords"
    r"|state|stateCount|graphName)>$"
)


# Each store and each layout by default, and all their pairs among the slow tests.
EVERYWHERE = pytest.mark.parametrize(
    ("product", "layout"),
    [
        pytest.param(product, layout, marks=[] if (n + m) % 3 == 2 else pytest.mark.slow)
        for n, product in enumerate(STORES)
        for m, layout in enumerate(LAYOUTS)
    ],
)


def is_vouched_for(quad, kind):
    subject, predicate, value, _ = quad
    if kind == "dictionary":  # Without a label, a version is called as these are.
        return (
            bool(DERIVED.search(predicate)) and "hasVersion" not in predicate and value.value != "0"
        )
    if "/complex/" in subject:  # Their definitions may have been replaced since.
        return False
    return not (kind == "side records" and re.search(r"@\w+-[A-Z]", value))  # Only a tag's case.


def nudged(term):
    """The nearest thing to it that is another value."""
    if term.is_iri:
        return iri(term.value + "x")
    text, datatype = term.value, term.datatype
    if datatype == XSD + "boolean":
        return literal("false" if text in ("true", "1") else "true", datatype)
    if datatype == XSD + "double":
        return literal(repr(float(text) * (1 + 1e-9)), datatype)
    if digit := re.search(r"\d(?=\D*$)", text.partition("^^")[0].removesuffix("+00:00")):
        text = f"{text[: digit.start()]}{(int(digit[0]) + 1) % 10}{text[digit.end() :]}"
    else:
        text += "x"
    return literal(text, datatype, term.language)


def damage(quad, kind, chance):
    """What to delete and what to insert."""
    subject, predicate, value, graph = quad
    others = [(subject, predicate, nudged(value), graph)]
    if kind != "dictionary":
        others += [(nudged(subject), predicate, value, graph), (subject, ex("q"), value, graph)]
    other = chance.choice(others[:1] * 2 + others[1:])
    ways = [([quad], []), ([quad], [other])] + ([([], [other])] if kind != "dictionary" else [])
    return chance.choice(ways)


def change(store, deleted, inserted):
    for s, p, o, g in deleted:
        # By its text, as a constant may not match the term that the store showed.
        store.update(f"""DELETE {{ GRAPH {g} {{ {s} {p} ?o }} }} WHERE {{ GRAPH {g} {{ {s} {p} ?o }}
            FILTER(?o = {o} || STR(?o) = {literal(o.value)}) }}""")
    for s, p, o, g in inserted:
        store.update(f"INSERT DATA {{ GRAPH {g} {{ {s} {p} {o} }} }}")


def make_zoo(archive, layout):
    files = [archive.write(f"v{n}.ttl", PROLOGUE + COMMON + t) for n, t in enumerate(VERSIONS, 1)]
    archive.run("import", "zoo", *files, "--layout", layout)
    archive.run("materialize", "zoo", "v2")


def make_zoo_with_graphs(archive, layout):
    """Its first version has one graph. Then :pen stays, :cats changes, :shop goes."""
    archive.commit("zoo", COMMON + VERSIONS[0], layout=layout)
    archive.run("convert", "zoo", "--named-graphs")
    for text, more in zip(VERSIONS[1:], [f":shop {{ {VERSIONS[0]} }}", ""], strict=True):
        trig = f"{PROLOGUE} {COMMON} {text} :pen {{ {COMMON} }} :cats {{ {text} }} {more}"
        archive.run("commit", "zoo", archive.write("next.trig", trig))
    archive.run("materialize", "zoo", "v2")


def damage_each_kind(archive, layout, seeds, make=make_zoo):
    make(archive, layout)
    sound = dumps.dump(archive)
    targets = defaultdict(list)
    for quad in sorted(sound, key=lambda q: [re.sub(r"\b[0-9a-v]{10}\b", "", term) for term in q]):
        kind = next(name for name, form in KINDS.items() if re.search(form, quad[3].value))
        if is_vouched_for(quad, kind):
            targets[kind].append(quad)
    absent = {"packed": {"records"}, "snapshot": {"records", "materialized"}, "reified": {"parts"}}
    assert KINDS.keys() - targets.keys() == absent[layout]
    missed = []
    for seed in seeds:
        chance = random.Random(f"{seed} {layout} {archive.store.name}")
        for kind, quads in sorted(targets.items()):
            deleted, inserted = damage(chance.choice(quads), kind, chance)
            change(archive.store, deleted, inserted)
            if archive.run("verify", status=None).returncode != 1:
                missed.append((seed, deleted, inserted))
            change(archive.store, inserted, deleted)
            # A double that was inserted may look like its sibling, and have taken that along.
            for s, p, _, g in inserted:
                change(archive.store, [], [q for q in sound if (q[0], q[1], q[3]) == (s, p, g)])
        # Else damage that was left behind would pass for the next.
        assert archive.run("verify").stdout == "zoo: 3 versions intact\n"
    assert missed == []


@EVERYWHERE
def test_random_damage_to_each_kind_of_graph(make_archive, product, layout):
    damage_each_kind(make_archive(product), layout, [FIRST_SEED])


@pytest.mark.slow
def test_much_random_damage(archive, store, layout):
    damage_each_kind(archive, layout, range(FIRST_SEED + 1, FIRST_SEED + 11))


def test_random_damage_with_named_graphs(archive):
    damage_each_kind(archive, "packed", [FIRST_SEED, FIRST_SEED + 1], make_zoo_with_graphs)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["packed", "snapshot"])
def test_much_random_damage_with_named_graphs(archive, store, kind):
    damage_each_kind(archive, kind, range(FIRST_SEED + 2, FIRST_SEED + 12), make_zoo_with_graphs)


def test_a_rewrite_mends_all_but_the_exact_triples(archive):
    archive.settings["grace_time"] = 0
    make_zoo(archive, "packed")
    doomed = [q for q in dumps.dump(archive) if q[2].datatype == XSD + "decimal"]
    change(archive.store, [q for q in doomed if "/complex/" not in q[0]], [])
    assert "convert DATASET --rewrite" in archive.fails("verify")
    archive.run("convert", "zoo", "--rewrite")
    archive.run("verify")
    assert archive.ask("ASK { DATASET <zoo> AT VERSION 'v2' { :cat :weight 4.25 } }")


def test_a_literal_that_only_queries_see_is_checked(archive, store):
    cases = {
        '"5 mg"^^<urn:unit>': '"500 mg"^^<urn:unit>',
        "1": "true",
        "100000.0e0": "100001.0e0",
        "1.23456789e0": "1.23456788e0",
        "7": "7.0",
        '"2001-02-03T04:05:06Z"^^xsd:dateTime': '"2001-02-03T04:05:06.001Z"^^xsd:dateTime',
        '"x"@en-GB': '"y"@en-GB',
    }
    texts = [f"{PROLOGUE} :s{n} :p {old} ." for n, old in enumerate(cases)]
    files = [archive.write(f"v{n}.ttl", text) for n, text in enumerate(texts, 1)]
    archive.run("import", "d", *files, "--layout", "snapshot", "--no-typed-changes")
    archive.run("verify")
    holders = {s: g for s, _, _, g in dumps.dump(archive) if "d/parts/" in g}
    for n, new in enumerate(cases.values()):
        graph = holders[ex(f"s{n}")]
        store.update(f"CLEAR GRAPH {graph}")
        store.update(f"{PROLOGUE} INSERT DATA {{ GRAPH {graph} {{ :s{n} :p {new} }} }}")
    faults = archive.run("verify", status=1).stdout
    for n in range(len(cases)):
        assert f"d/v{n + 1}: the store " in faults


@pytest.mark.parametrize(
    ("pattern", "fault"),
    [
        (f"?v <{DQ}hasBlankNodes> ?o", "lacks its dq:hasBlankNodes"),
        (f"?v <{DQ}hasDoubles> ?o", "lacks its dq:hasDoubles"),
        ("?v <http://purl.org/dc/terms/created> ?o", "lacks its date"),
        ("?c <http://www.diachron-fp7.eu/changes/consumes> ?o", "missing from the complex change"),
    ],
)
def test_what_queries_are_planned_by_is_checked(archive, pattern, fault):
    make_zoo(archive, "packed")
    for graph in archive.graphs():
        archive.store.update(f"DELETE WHERE {{ GRAPH <{graph}> {{ {pattern} }} }}")
    assert fault in archive.run("verify", status=1).stdout


RESPELLED = {
    "byte": ["300", "+05"],
    "decimal": ["5.", "-0.0", "0.9999999999999999999", "1" * 30 + "." + "7" * 20],
    "double": ["1e-320", "1e-400", "1e400", "inf", "0.30000000000000004", "123456789"],
    "float": ["0.1", "1e-40", "16777217"],
    "boolean": ["0", " true "],
    "dateTime": ["2024-03-01T00:00:00", "2024-03-01T24:00:00", "2024-03-01T10:00:00.1234567-00:00"],
    "dateTimeStamp": ["2024-03-01T10:00:00.50+00:00", "2024-03-01T10:00:00"],
    "date": ["2024-03-01", "2024-02-30", "2024-03-01-00:00"],
    "gDay": ["---03+00:00"],
    "time": ["24:00:00"],
    "duration": ["PT24H", "-P0D"],
}


@EVERYWHERE
def test_no_false_alarm_on_what_stores_respell(make_archive, product, layout):
    archive = make_archive(product)
    terms = [literal(text, XSD + name) for name, texts in RESPELLED.items() for text in texts]
    cases = (ROOT / "tests/archives/literals.ttl").read_text()
    apart = "".join(f":s{n} :p {term} ." for n, term in enumerate(terms))
    together = [f":s :p {term} ." for term in terms]
    versions = [":a :b :c .", cases + apart, "".join(together), "".join(together[::2])]
    files = [archive.write(f"v{n}.ttl", PROLOGUE + text) for n, text in enumerate(versions, 1)]
    archive.run("import", "d", *files, "--layout", layout)
    archive.run("materialize", "d", "v2")
    assert archive.run("verify").stdout == "d: 4 versions intact\n"
    # Nor where the encoding must be inferred.
    archive.store.update(
        f"DELETE WHERE {{ GRAPH <{archive.dictionary}> {{ ?d <{DQ}encoding> ?e }} }}"
    )
    assert archive.run("verify", "d", "v4").stdout == "d: 1 version intact\n"


@pytest.mark.slow
def test_no_false_alarm_on_qudt(archive, store):
    for release in releases("qudt-units")[-3:]:
        archive.run("commit", "qudt", release.file)
    assert archive.run("verify").stdout == "qudt: 3 versions intact\n"
    store.update(f"DELETE WHERE {{ GRAPH <{archive.dictionary}> {{ ?d <{DQ}encoding> ?e }} }}")
    assert archive.run("verify", "qudt", "v3").stdout == "qudt: 1 version intact\n"
