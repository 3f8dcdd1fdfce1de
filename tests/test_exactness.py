"""An archive gives back exactly what it was given, whatever the store makes of it."""

import json
import os
import random
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from support.data import releases
from support.isomorphism import isomorphic
from support.terms import PROLOGUE, XSD, ex, ntriples, parse_triples
from support.tripwire import Tripwire

CASES = Path(__file__).parent / "archives"
DQ = "urn:diachron:ns:"
SEEDS = range(int(os.environ.get("DIACHRON_TEST_HISTORIES", "1")))


def typed(text, name):
    return f'"{text}"^^<{XSD}{name}>'


# Each inner list is one value to some store.
LOOK_ALIKES = [
    [typed("1", "integer"), typed("01", "integer"), typed("1.0", "decimal"), typed("1", "int")],
    [typed("1.23456789012E0", "double"), typed("1.23456789013E0", "double")],
    [typed("true", "boolean"), typed("1", "boolean"), typed("1.50", "decimal")],
    [typed("2024-03-01T10:00:00Z", "dateTime"), typed("2024-03-01T10:00:00.0+00:00", "dateTime")],
    ['"colour"@en-GB', '"colour"@en-gb', '"colour"@EN-gb'],
    ["<http://example.org/a\\u0020b>", "<http://example.org/a%20b>"],
    ['"é😀"', '"é😀"@no', "<http://example.org/é>"],
    ['"1"', '"1"@en', typed("1", "integer"), typed("1", "token"), '"1"^^<urn:type>'],
    ["<urn:a>", '"urn:a"', typed("urn:a", "anyURI")],
]
AWKWARD = [
    *(typed(text, "integer") for text in ["n/a", "", " 1", "9223372036854775808", "1" * 50]),
    *(typed(text, "double") for text in ["NaN", "INF", "+INF", "1e400", "-0.0", "1,5"]),
    *(typed(text, "decimal") for text in ["1e3", "1" * 45 + ".5", "0." + "0" * 30 + "1"]),
    *(typed("P1D", name) for name in ["duration", "dayTimeDuration", "yearMonthDuration"]),
    *(typed("x", name) for name in ["boolean", "date", "nonNegativeInteger", "hexBinary"]),
    *(typed(text, "decimal") for text in ["1.50", " 1.50", "100", "0.00", "140737488355327"]),
    *(typed(text, "dateTime") for text in ["2024-03-01T10:00:00.500-00:00", "0001-01-01T00:00:00"]),
    *(typed(f"2006-08-{day}{zone}", "date") for day in (23, 24) for zone in ["", "Z", "+00:00"]),
    typed("1e40", "float"),
    typed("10:00:00", "time"),
    typed("-0044-03-15", "date"),
    typed("2024-02-30T24:00:00", "dateTime"),
    '"<a"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>',
    '"x"^^<http://www.opengis.net/ont/geosparql#wktLiteral>',
    '"x"^^<urn:diachron:ns:exact>',
    '"x"^^<urn:diachron:stand-in:urn:a>',
    '"x"^^<http://example.org/a\\u0020type>',
    '"x"@abcdefghijk',
    '"x"@en-a',
    '"a\\u0000b\\u0001\\r"',
    '"\\\\u0041 \\\\\\u0001"',
    '"' + "long é " * 3000 + '"',
    "<a+diachron:blank:b1>",
    "<nodeID://b1>",
    "<http://example.org/%zz#a#b>",
    "<http://a:b/>",
    "<http://example.org/a/../b>",
    "<urn:a/./b/..?c/../d>",
    *(f"<{iri}>" for iri in ["http://host", "urn:a/", "urn:a#", "urn:a?/../_1", "file:/a"]),
]


def exported(archive, *names):
    """As lines, which also show the case of language tags."""
    return set(archive.run("export", *names).stdout.split("\n")) - {""}


def commit_lines(archive, dataset, lines, *arguments):
    text = "".join(f"{line}\n" for line in lines)
    done = archive.run("commit", dataset, "-", "--json", "--allow-empty", *arguments, stdin=text)
    return json.loads(done.stdout)


def stored_rows(archive, name, predicate):
    return Counter(
        archive.store.rows(f"""SELECT ?s ?p ?o {{
            GRAPH <{archive.dictionary}> {{ {archive.iri(name)} <{DQ}{predicate}> ?g }}
            GRAPH ?g {{ ?s ?p ?o }} }}""")
    )


def test_literals_keep_their_spelling(archive, store, layout):
    archive.run("commit", "odd", CASES / "literals.ttl", "--layout", layout)
    triples = parse_triples(CASES / "literals.ttl")
    assert len(triples) == 22
    assert archive.export("odd") == triples
    assert '"colour"@en-GB' in archive.run("export", "odd").stdout
    archive.run("verify")


@pytest.mark.parametrize("is_bulk", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_terms_that_stores_refuse_or_alter(archive, store, is_bulk):
    if not is_bulk:  # With an address of its own for updates, no Graph Store is guessed.
        archive.settings["backends"][0]["update"] += "?own"
    plain = {f"{ex('s')} {ex('p')} {ex('o')} ."}
    if is_bulk:  # A few triples may go as an update all the same.
        plain |= {f"{ex(f'b{n}')} {ex('p')} {ex('o')} ." for n in range(500)}
    odd = {f"{ex(f's{i}')} {ex('p')} {term} ." for i, term in enumerate(AWKWARD)}
    odd |= {f"{term} {term} {ex('o')} ." for term in AWKWARD if term[0] == "<"}
    commit_lines(archive, "odd", plain | odd)
    removal = commit_lines(archive, "odd", [f"D {line}" for line in odd], "--patch")
    assert removal["triples"] == len(plain)
    commit_lines(archive, "odd", [f"A {line}" for line in odd], "--patch")
    assert [exported(archive, "odd", f"v{n}") for n in (1, 2, 3)] == [
        plain | odd,
        plain,
        plain | odd,
    ]
    assert stored_rows(archive, "odd/v2", "part").total() == len(plain)
    archive.run("verify")


def plain_copy(archive, name, lines):
    """The store's rows for these lines of Turtle, loaded in their order."""
    graph = f"{archive.prefix}copies:{name}"
    archive.store.load(graph, "".join(ntriples(parse_triples(line)) for line in lines))
    return Counter(archive.store.rows(f"SELECT ?s ?p ?o {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"))


@pytest.mark.parametrize("chosen", ["padded", pytest.param("", marks=pytest.mark.slow)])
def test_removing_one_literal_changes_one_triple(archive, store, chosen):
    lines = [
        line for line in (CASES / "literals.ttl").read_text().splitlines(True) if line[0] == ":"
    ]
    versions = [lines]
    for line in filter(re.compile(chosen).search, lines):
        versions += [[other for other in lines if other != line], lines]
    files = [archive.write(f"{i}.ttl", PROLOGUE + "".join(v)) for i, v in enumerate(versions)]
    results = map(json.loads, archive.run("import", "odd", *files, "--json").stdout.splitlines())
    changes = [(result["additions"], result["deletions"]) for result in results]
    assert changes == [(22, 0)] + [(0, 1), (1, 0)] * (len(versions) // 2)
    archive.run("verify")

    # A bare Virtuoso turns these into other values, such as 0 for "n/a"; we show them as given.
    mangled = {ex("illTyped"), ex("duration")} if store.name == "virtuoso" else set()
    proxy = archive.serve()
    for i, version in enumerate(versions):
        rows = proxy.rows(f'SELECT ?s ?p ?o {{ DATASET <odd> AT VERSION "{i}" {{ ?s ?p ?o }} }}')
        copy = plain_copy(archive, i, version)
        expected = [row for row in copy.elements() if row[0] not in mangled]
        expected += [row for row in parse_triples("".join(version)) if row[0] in mangled]
        assert same_spelling(rows) == same_spelling(expected), i


def same_spelling(rows):
    """We correct Virtuoso's 1 and 0 for booleans, which the bare store shows."""
    mended = {typed("1", "boolean"): typed("true", "boolean")}
    mended[typed("0", "boolean")] = typed("false", "boolean")
    return Counter((s, p, mended.get(o, o)) for s, p, o in rows)


def test_the_case_of_a_language_tag_is_kept_but_is_no_change(archive, store):
    spellings = [f'{ex("s")} {ex("p")} "x"@{tag} .' for tag in ["en-GB", "en-gb", "EN-GB"]]
    results = [commit_lines(archive, "odd", [line]) for line in spellings]
    assert [result["additions"] + result["deletions"] for result in results] == [1, 0, 0]
    assert [exported(archive, "odd", f"v{n}") for n in (1, 2, 3)] == [{line} for line in spellings]
    assert not stored_rows(archive, "odd/changes/v2", "added")
    archive.run("verify")


def key(line):
    return re.sub(r'"@[\w-]+ \.$', lambda tag: tag[0].lower(), line)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_histories_of_look_alikes(archive, store, seed):
    """Against a model, and against the store's own view of each version committed on its own."""
    chance = random.Random(seed)
    subjects = [ex("s"), ex("é"), *LOOK_ALIKES[5]]
    pool = [
        f"{s} {ex(f'p{i}')} {o} ." for s in subjects for i, g in enumerate(LOOK_ALIKES) for o in g
    ]
    ballast = {line: line for line in (f"{ex(f'b{n}')} {ex('p')} {ex('o')} ." for n in range(3000))}
    if (seed + (store.name == "oxigraph")) % 2 == 0:
        ballast = {}  # Without it, the branch gets a tree of its own.
    heads = {"main": {key(line): line for line in chance.sample(pool, 60)}}
    commit_lines(archive, "odd", [*heads["main"].values(), *ballast])
    archive.run("branch", "odd", "side")
    heads["side"] = heads["main"]
    history = [(None, heads["main"])]
    positions = {"main": 0, "side": 0}
    for _ in range(7):
        branch = chance.choice(["main", "main", "side"])
        old = heads[branch]
        removed, added = ({key(line): line for line in chance.sample(pool, 14)} for _ in "DA")
        kept = {name: line for name, line in old.items() if name not in removed}
        if chance.random() < 0.5:
            new = added | kept
            lines = [f"D {line}" for line in removed.values()] + [f"A {x}" for x in added.values()]
            result = commit_lines(archive, "odd", lines, "--patch", "--branch", branch)
        else:
            new = kept | added
            result = commit_lines(archive, "odd", [*new.values(), *ballast], "--branch", branch)
        assert (result["additions"], result["deletions"]) == (
            len(new.keys() - old),
            len(old.keys() - new),
        )
        history.append((positions[branch], new))
        heads[branch], positions[branch] = new, len(history) - 1

    archive.run("verify")
    files = [
        archive.write(f"v{i + 1}.nt", "\n".join(v.values())) for i, (_, v) in enumerate(history)
    ]
    archive.run("import", "alone", *files, "--layout", "snapshot", "--no-typed-changes")
    seen = [stored_rows(archive, f"alone/v{i + 1}", "part") for i in range(len(history))]
    for i, (parent, version) in enumerate(history):
        assert exported(archive, "odd", f"v{i + 1}") == {*version.values(), *ballast}
        rows = stored_rows(archive, f"odd/v{i + 1}", "part")
        assert Counter(row for row in rows.elements() if row[1] != ex("p")) == seen[i]
        if parent is not None and store.name != "virtuoso":  # It prints unequal doubles alike.
            assert stored_rows(archive, f"odd/changes/v{i + 1}", "added") == seen[i] - seen[parent]
            assert (
                stored_rows(archive, f"odd/changes/v{i + 1}", "removed") == seen[parent] - seen[i]
            )


def test_a_release_in_another_order_and_syntax_is_no_change(archive):
    release = releases("ro")[0].file
    archive.run("commit", "ro", release)
    triples = parse_triples(release)
    assert isomorphic(archive.export("ro"), triples)
    lines = ntriples(triples).replace("_:", "_:other").splitlines()
    random.Random(0).shuffle(lines)
    for text in ["\n".join(lines), archive.run("export", "ro", "--format", "turtle").stdout]:
        assert archive.run("commit", "ro", "-", stdin=text).stdout.endswith("(+0 -0)\n")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ro", "qudt-units"])
def test_every_real_release_comes_back(archive, store, name):
    history = releases(name)
    table = history[0].file.parent / "versions.tsv"
    output = archive.run("import", name, "--versions", table, "--json", timeout=3600).stdout
    results = [json.loads(line) for line in output.splitlines()]
    assert [result["triples"] for result in results] == [release.triples for release in history]
    for release in history:
        assert isomorphic(archive.export(name, release.label), parse_triples(release.file)), release
    archive.run("verify", timeout=3600)
    means = [sum(r[k] for r in results[1:]) / len(results[1:]) for k in ("additions", "deletions")]
    print(f"{name} on {store.name}: +{means[0]:.0f} -{means[1]:.0f} a release")
    assert name != "ro" or (means[0] <= 260 and means[1] <= 110)


def test_a_commit_that_sorts_on_disk(archive):
    archive.settings["limits"] = {"sort_memory": "64 KiB"}
    versions = [
        {
            f"{ex(f's{n}')} {ex('p')} {typed(f'0{n}', 'integer')} ."
            for n in range(start, start + 1500)
        }
        for start in (0, 500)
    ]
    assert [commit_lines(archive, "big", lines)["deletions"] for lines in versions] == [0, 500]
    assert [exported(archive, "big", name) for name in ("v1", "v2")] == versions


@pytest.mark.slow
def test_ten_million_triples_fit_in_512_mib(make_archive, private_stores):
    count = int(os.environ.get("DIACHRON_TEST_TRIPLES", "10000000"))
    archive = make_archive(private_stores["oxigraph"])

    def line(n):
        subject = f"_:b{n // 10}" if n % 1000 < 10 else f"<http://example.org/s{n // 10}>"
        return f'{subject} <http://example.org/p{n % 10}> "value {n}" .\n'

    for start, change in [(0, f"(+{count} -0)"), (1000, "(+1000 -1000)")]:
        process = archive.spawn(
            "commit", "big", "-", stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        process.stdin.writelines(map(line, range(start, start + count)))
        process.stdin.close()
        assert process.stdout.read().endswith(f": {count} triples {change}\n")
        _, process.returncode, usage = os.wait4(process.pid, 0)
        print(f"{count} triples {change}: {usage.ru_maxrss / 1024:.0f} MiB")
        assert process.returncode == 0
        assert usage.ru_maxrss < 512 * 1024


def test_an_unknown_store_that_alters_a_triple_is_found_out_at_the_commit(archive):
    with Tripwire(archive.store) as wire:
        archive.settings["backends"] = [wire.backend | {"profile": "standard"}]
        archive.commit("zoo", ':cat :name "Tom" .')
        wire.alter = lambda body: body.replace(b"Jerry", b"JERRY")
        file = archive.write("a.ttl", PROLOGUE + ':cat :name "Jerry" .')
        assert "cannot be archived there: <http://example.org/cat>" in archive.fails(
            "commit", "zoo", file
        )
        assert archive.run("verify").stdout == "zoo: 1 version intact\n"
