"""Named graphs in files: what `commit` and `import` make of them, and what `export` writes."""

import random

import pytest

from support import w3c
from support.converter import convert
from support.isomorphism import isomorphic
from support.quads import nquads, read_quads
from support.slow import SEED
from support.terms import PROLOGUE, ex

G, H = ex("g")[1:-1], ex("h")[1:-1]
SEVERAL = ':a :p 1 . :g { :a :p 1, "x"@en } :h { :b :p 2 }'


def commit(archive, trig, *flags, **options):
    return archive.run("commit", "d", "-", *flags, stdin=PROLOGUE + trig, **options)


def patch(archive, rows, *flags, **options):
    text = f'PA "" "{ex("")[1:-1]}" .\n{rows}'
    return archive.run("commit", "d", "--patch", "-", *flags, stdin=text, **options)


def exported(archive, *arguments):
    return read_quads(archive.run("export", "d", *arguments).stdout, "nq")


def holds(archive, trig, *arguments):
    return isomorphic(exported(archive, *arguments), read_quads(trig))


def files(archive, **trigs):
    return [archive.write(f"{name}.trig", PROLOGUE + trig) for name, trig in trigs.items()]


def test_a_dataset_exports_whole_narrowed_and_merged(archive, store):
    trig = SEVERAL + ":g { :a :q _:s, 01 } :h { _:s :q [] } _:n { _:n :p _:s }"
    commit(archive, trig)
    text = archive.run("export", "d").stdout
    assert text.splitlines() == sorted(text.splitlines())
    assert holds(archive, trig)
    pretty = archive.run("export", "d", "--format", "trig").stdout
    assert isomorphic(read_quads(pretty, "trig"), read_quads(trig))
    assert "(+0 -0)" in archive.run("commit", "d", "-", stdin=pretty).stdout

    quads = read_quads(text, "nq")
    for graph in {quad[3] for quad in quads}:
        wanted = {(*quad[:3], "") for quad in quads if quad[3] == graph}
        assert exported(archive, "--graph", graph or "default", "--format", "ntriples") == wanted
    merged = archive.run("export", "d", "--merge-graphs").stdout
    assert merged == nquads(sorted({quad[:3] for quad in quads}))


def test_trig_nests_what_one_graph_has_to_itself(archive):
    commit(archive, ":a :p 1 . :g { :a a :T ; :p (1), [ :q 2 ] . [] :q 3 } :h { :b :p 2 }")
    text = archive.run("export", "d", "--format", "trig").stdout
    assert "_:" not in text
    assert "\n:a\n    :p 1 .\n\n:g {\n    :a\n        a :T ;\n" in text
    assert text.endswith("    []\n        :q 3 .\n}\n\n:h {\n    :b\n        :p 2 .\n}\n")


def test_what_cannot_be_exported_is_refused(archive):
    commit(archive, SEVERAL)
    for syntax in ("ntriples", "turtle", "rdfxml", "csv"):
        done = archive.run("export", "d", "--format", syntax, status=1)
        assert not done.stdout
        assert "--graph IRI" in done.stderr
        assert "--merge-graphs" in done.stderr
    assert f'has no graph {G}x; did you mean "{G}"' in archive.fails(
        "export", "d", "--graph", G + "x"
    )
    assert "names no graph" in archive.fails("export", "d", "--graph", "g", status=2)
    assert "either" in archive.fails("export", "d", "--graph", G, "--merge-graphs", status=2)


def test_a_lone_graph_makes_a_dataset_of_one_graph(archive):
    commit(archive, ":g { :a :p [ :q 1 ] }")
    assert holds(archive, ":a :p [ :q 1 ] .")
    assert "(+0 -0)" in commit(archive, ":a :p [ :q 1 ] .").stdout
    for plain, quads in (("ntriples", "nquads"), ("turtle", "trig")):
        outputs = {archive.run("export", "d", "--format", one).stdout for one in (plain, quads)}
        assert len(outputs) == 1
    assert exported(archive, "--graph", "default") == exported(archive, "--merge-graphs")
    assert "it has no named graphs" in archive.fails("export", "d", "--graph", G)
    for refusal in (commit(archive, SEVERAL, status=1), patch(archive, "A :a :p 1 :g .", status=1)):
        assert "--merge-graphs" in refusal.stderr
        assert "diachron convert d --named-graphs" in refusal.stderr


@pytest.mark.parametrize(
    ("trig", "flags", "expected"),
    [
        (":g { :a :p 1 }", ["--named-graphs"], ":g { :a :p 1 }"),
        (SEVERAL, ["--graph", H], ":b :p 2 ."),
        (SEVERAL, ["--graph", H, "--named-graphs"], ":h { :b :p 2 }"),
        (SEVERAL, ["--merge-graphs"], ':a :p 1, "x"@en . :b :p 2 .'),
    ],
)
def test_the_first_commit(archive, trig, flags, expected):
    commit(archive, trig, *flags)
    assert holds(archive, expected)


def test_several_files(archive):
    one, two, both = files(
        archive, one=":g { _:x :p 1 }", two=":h { _:x :p 2 }", both="_:x :p 3 . _:x { :a :p 4 }"
    )
    archive.run("commit", "plain", one, two)
    assert isomorphic(
        read_quads(archive.run("export", "plain").stdout), read_quads("[] :p 1 . [] :p 2 .")
    )
    archive.run("commit", "d", one, both, two)
    assert holds(archive, ":g { [] :p 1 } :h { [] :p 2 } _:x :p 3 . _:x { :a :p 4 }")


@pytest.mark.parametrize("value", ["9", "[ :q 9 ]"])
def test_one_graph_is_replaced_and_the_others_stay(archive, value):
    graphs = {"": ":a :p [ :q 9 ] .", ":g": ":a :p 1, 2 .", ":h": ":b :p 2 ."}

    def whole():
        return " ".join(f"{name} {{ {triples} }}" for name, triples in graphs.items())

    commit(archive, whole())
    new = f":a :p 1, {value} ."
    for name, trig, flags, triples in [
        (":g", new, ["--graph", G], new),
        (":h", f":z :z 0 . :h {{ {new} }} :z {{ :z :z 0 }}", ["--graph", f"<{H}>"], new),
        ("", f":g {{ :z :z 0 }} {new}", ["--graph", "default"], new),
        ("", f":z {{ {new} }} :c :p 3 .", ["--merge-graphs"], new + ":c :p 3 ."),
        (":g", f":z {{ {new} }} :c :p 3 .", ["--merge-graphs", "--graph", G], new + ":c :p 3 ."),
        (":h", "", ["--graph", H, "--allow-empty"], ""),
    ]:
        assert not commit(archive, trig, *flags).stderr
        graphs[name] = triples
        assert holds(archive, whole())
    assert (
        "has no graph" in commit(archive, ":a :p 1 . :g { :a :p 1 }", "--graph", H, status=1).stderr
    )
    assert "(+0 -0)" in commit(archive, whole()).stdout


def test_what_a_commit_gives_up_is_said(archive):
    commit(archive, ":g { _:s :p 1 } :h { :a :p _:s }")
    assert "shared blank nodes" in commit(archive, "_:s :p 1 .", "--graph", G).stderr
    assert holds(archive, ":g { [] :p 1 } :h { :a :p [] }")
    assert 'lacks the 2 named graphs of "v2"' in commit(archive, ":a :p 1 .").stderr
    assert holds(archive, ":a :p 1 .", "--format", "ntriples")


def test_a_graph_that_a_blank_node_names_is_replaced(archive):
    commit(archive, ":a :says _:n . _:n { :a :p 1 }")
    (name,) = {quad[3] for quad in exported(archive)} - {""}
    assert not commit(archive, ":a :p 2 .", "--graph", name).stderr
    assert holds(archive, ":a :says _:n . _:n { :a :p 2 }")


def test_patches(archive):
    patch(
        archive,
        "TX .\nA :a :p 1 :g .\nA :a :p 1 .\nTC .\nTX .\nA :z :z 0 :h .\nTA .\nA _:x :p 2 _:x .",
    )
    rest = "_:x { _:x :p 2 }"
    assert holds(archive, ":a :p 1 . :g { :a :p 1 }" + rest)
    patch(archive, "TX .\nD :a :p 1 .\nA :a :p 2 .\nTC .\nA :a :p 3 .", "--graph", G)
    assert holds(archive, ":a :p 1 . :g { :a :p 2, 3 }" + rest)
    patch(archive, "D :a :p 3 .\nD :a :p 2 :g .\nA :z :z 0 :h .", "--graph", G)
    assert holds(archive, ":a :p 1 . :g { :a :p 3 }" + rest)
    patch(archive, "D :a :p 1 :h .\nA :a :p 4 :g .", "--merge-graphs")
    assert holds(archive, ":a :p 4 . :g { :a :p 3 }" + rest)
    (blank,) = (quad for quad in exported(archive) if quad[3].startswith("_:"))
    assert "does not have" in patch(archive, "D :a :p 1 _:other .", status=1).stderr
    patch(archive, "D " + nquads([blank]))
    assert holds(archive, ":a :p 4 . :g { :a :p 3 }")


def test_an_invalid_iri_names_a_graph(archive, store):
    spaced, encoded = r"<http://e/a\u0020b>", "<http://e/a%20b>"
    lines = [
        f"<http://e/s> <http://e/p> <http://e/o{n}> {g} .\n"
        for n, g in enumerate([spaced, encoded])
    ]
    archive.run("commit", "lone", "-", "--strict", stdin=lines[0])
    assert "holds a space" in archive.fails("commit", "d", "-", "--strict", stdin="".join(lines))
    assert "holds a space" in archive.run("commit", "d", "-", stdin="".join(lines)).stderr
    assert archive.run("export", "d").stdout == "".join(lines)
    for name in (spaced, "http://e/a b"):
        assert archive.run("export", "d", "--graph", name).stdout == lines[0].replace(
            spaced + " ", ""
        )


@pytest.mark.parametrize("flags", [[], ["--named-graphs", "--graph", G]])
def test_import_keeps_graphs_and_goes_on_where_it_stopped(archive, flags):
    history = {"r1": SEVERAL, "r2": ":g { :a :p [] }", "r3": ":g { :a :p 3 } :h { :a :p [] }"}
    paths = files(archive, **history)
    archive.run("import", "d", *paths[:2], *flags)
    archive.run("import", "d", *paths, *flags)
    for label, trig in history.items():
        wanted = {quad for quad in read_quads(trig) if not flags or quad[3] == ex("g")}
        assert isomorphic(exported(archive, label), wanted)
    files(archive, r3=":h { :a :p 3 } :g { :a :p [] }")
    assert "differs from" in archive.fails("import", "d", *paths, *flags)


def test_the_first_file_of_an_import_decides(archive):
    paths = files(archive, r1=":g { :a :p [] }", r2=SEVERAL)
    assert "convert d --named-graphs" in archive.fails("import", "d", *paths)
    assert holds(archive, ":a :p [] .")


@pytest.mark.parametrize("count", [6, pytest.param(None, marks=pytest.mark.slow, id="all")])
@pytest.mark.parametrize("suite", ["rdf-trig", "rdf-n-quads"])
def test_w3c_files_export_as_they_went_in(archive, suite, count):
    entries = w3c.entries(f"rdf/rdf11/{suite}/manifest.ttl")
    paths = [entry["action"].path for entry in entries if "Negative" not in entry.type]
    print(f"{len(paths)} valid files")
    failures = []
    for path in random.Random(SEED).sample(paths, count or len(paths)):
        base = f"https://w3c.github.io/rdf-tests/rdf/rdf11/{suite}/{path.name}"
        archive.run("commit", "d", path, "--named-graphs", "--allow-empty", "--base", base)
        for syntax, extension in (("nquads", "nq"), ("trig", "trig")):
            text = archive.run("export", "d", "--format", syntax).stdout
            if not isomorphic(read_quads(text, extension), read_quads(path, base=base)):
                failures.append((path.name, syntax))
    assert failures == []


@pytest.mark.parametrize("syntax", ["nq", "trig"])
def test_quads_are_streamed_in_any_order(syntax):
    quads = sorted(read_quads(SEVERAL + ":b :p 1, 2 ; :q _:n . _:n { :a :p 1 } :h { :a :p 1 }"))
    for seed in range(3):
        random.Random(seed).shuffle(quads)
        reply = "?s\t?p\t?o\t?g\n" + "".join("\t".join(quad) + "\n" for quad in quads)
        flags = ("results", "--named-graphs", "--from", "tsv", "--to")
        assert isomorphic(read_quads(convert(*flags, syntax, stdin=reply).stdout, syntax), quads)
    assert "cannot hold named graphs" in convert(*flags, "turtle", stdin=reply, status=1).stderr
