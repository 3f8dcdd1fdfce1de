"""commit, import and export as users run them, and what they say about bad input."""

import gzip
import json
import random

import pytest

from support.isomorphism import isomorphic
from support.processes import free_port
from support.terms import PROLOGUE, ex, literal, ntriples, parse_triples

CO = "http://www.diachron-fp7.eu/changes/"
EVO = "http://www.diachron-fp7.eu/resource/"
DQ = "urn:diachron:ns:"


def labels(archive):
    rows = archive.store.values(f"""SELECT ?label {{ GRAPH <{archive.dictionary}> {{
        ?v <http://purl.org/dc/terms/hasVersion> ?label ; <{DQ}slot> ?slot }} }} ORDER BY ?slot""")
    return [label for (label,) in rows]


def stated(archive, name, predicate):
    query = (
        f"SELECT ?o {{ GRAPH <{archive.dictionary}> {{ {archive.iri(name)} <{predicate}> ?o }} }}"
    )
    return sorted(value for (value,) in archive.store.values(query))


def numbered(numbers):
    return {(ex(f"s{n}"), ex("p"), literal(f"value {n}")) for n in numbers}


def patch(archive, dataset, removed=(), added=(), *arguments):
    lines = [
        f"{sign} {s} {p} {o} .\n"
        for sign, part in [("D", removed), ("A", added)]
        for s, p, o in part
    ]
    return archive.run("commit", dataset, "--patch", "-", *arguments, stdin="".join(lines))


def test_every_version_comes_back(archive, store, layout):
    versions = [":cat a :Animal ; :legs 4 .", ":cat a :Pet ; :legs 4, 3 .", ":cat a :Animal ."]
    printed = [archive.commit("zoo", turtle, layout=layout).stdout for turtle in versions]
    assert printed == [
        "zoo/v1: 2 triples (+2 -0)\n",
        "zoo/v2: 3 triples (+2 -1)\n",
        "zoo/v3: 1 triple (+1 -3)\n",
    ]
    for number, turtle in enumerate(versions, 1):
        assert archive.export("zoo", f"v{number}") == parse_triples(turtle)
    assert archive.run("verify").stdout == "zoo: 3 versions intact\n"


def test_several_files_are_one_version_and_share_no_blank_node(archive):
    first = archive.write("a.ttl.gz", gzip.compress(f"{PROLOGUE} _:x :p 1 .".encode()))
    archive.run("commit", "zoo", first, "-", stdin=f"{PROLOGUE} _:x :q 2 .")
    assert isomorphic(archive.export("zoo"), parse_triples("[] :p 1 . [] :q 2 ."))


@pytest.mark.parametrize(("name", "syntax"), [("turtle", "ttl"), ("rdfxml", "rdf")])
def test_export_formats(archive, name, syntax):
    turtle = ':cat :name "Tom"@en ; :owns [ :weight 01.50 ] .'
    archive.commit("zoo", turtle)
    text = archive.run("export", "zoo", "--format", name).stdout
    assert isomorphic(parse_triples(text, syntax), parse_triples(turtle))


def test_metadata_and_odd_names_are_kept(archive, store):
    message = 'naïve "fix" } ;\nDROP ALL'
    archive.commit("roads", ":a :b :c .", label="r1")
    archive.commit(
        "my zoo",
        ":a :b :c .",
        label="ü/1 <x>",
        author="Zoë",
        message=message,
        date="2024-02-10",
        depends="roads/r1",
    )
    name = "my%20zoo/%C3%BC%2F1%20%3Cx%3E"
    assert stated(archive, name, DQ + "message") == [message]
    assert stated(archive, name, "http://purl.org/dc/terms/creator") == ["Zoë"]
    assert stated(archive, name, "http://purl.org/dc/terms/created") == ["2024-02-10T00:00:00Z"]
    assert stated(archive, name, DQ + "dependsOn") == [archive.prefix + "roads/r1"]
    assert archive.export("my zoo", "ü/1 <x>") == parse_triples(":a :b :c .")


def test_a_version_that_holds_a_double_says_so(archive):
    archive.commit("zoo", ":a :b 1.5 .")
    archive.commit("zoo", ":a :b 1.5 ; :c 1e0 .")
    patch(archive, "zoo", added=numbered([1]))
    flags = [stated(archive, f"zoo/v{n}", DQ + "hasDoubles") for n in (1, 2, 3)]
    assert flags == [[], ["true"], ["true"]]


def test_each_changed_triple_is_one_typed_change(archive, store):
    statements = {
        'rdfs:label "a"': "Label",
        'rdfs:comment "a"': "Comment",
        "rdfs:domain :A": "Domain",
        "rdfs:range :A": "Range",
        "rdfs:subClassOf :A": "Superclass",
        "rdfs:subPropertyOf :a": "Superproperty",
        "a owl:Class": "Type_Class",
        "a rdf:Property": "Type_Property",
        ":likes :fish": "Property_Instance",
    }
    types = {text: (f"Add_{name}", f"Delete_{name}") for text, name in statements.items()}
    types["a :Cat"] = ("Add_Type_To_Individual", "Delete_Type_From_Individual")
    archive.commit("zoo", "".join(f":old {text} ." for text in types))
    archive.commit("zoo", "".join(f":new {text} ." for text in types))
    found = archive.store.rows(f"""SELECT ?type ?s ?p ?o {{ GRAPH {archive.iri("zoo/changes/v2")} {{
        ?c a ?type ; <{EVO}subject> ?s ; <{EVO}predicate> ?p ; <{EVO}object> ?o }} }}""")
    assert sorted(found) == sorted(
        (f"<{CO}{name}>", *parse_triples(f"{subject} {text} .").pop())
        for text, names in types.items()
        for name, subject in zip(names, [":new", ":old"], strict=True)
    )


def test_typed_changes_can_be_turned_off(archive):
    archive.commit("zoo", ":a :b 1 .", "--no-typed-changes")
    archive.commit("zoo", ":a :b 2 .")
    assert archive.prefix + "zoo/changes/v2" not in archive.graphs()
    archive.run("verify")


def test_bad_input_commits_nothing(archive):
    good = archive.write("good.ttl", PROLOGUE + ":a :b :c .")
    broken = archive.write("broken.ttl", PROLOGUE + "\n:a :b :c .\n:a :b .\n")
    assert "line 3" in archive.fails("commit", "zoo", good, broken)
    assert archive.graphs() == {}

    archive.run("commit", "zoo", good, "--label", "1.0")
    before = archive.graphs()
    for arguments, message in [
        ([broken], "broken.ttl"),
        (["absent.ttl"], "absent.ttl"),
        ([archive.write("empty.ttl", "# nothing\n")], "--allow-empty"),
        ([good, "--label", "1.0"], 'the label "1.0" is already used by a version'),
        ([good, "--label", "main"], "already used by a branch"),
        ([good, "--label", "LATEST"], "reserved"),
        ([good, "--label", ""], "between 1 and"),
        ([good, "--branch", "mian"], 'no branch "mian"; did you mean "main"'),
        ([good, "--layout", "reified"], "diachron convert zoo --layout reified"),
        ([good, "--depends", "zoo/2.0"], '"1.0"'),
        ([good, "--expect", "0.9"], 'the head of "main" is now "1.0"'),
    ]:
        assert message in archive.fails("commit", "zoo", *arguments)
    assert "is no date" in archive.fails("commit", "zoo", good, "--date", "May", status=2)
    assert 'holds a "/"' in archive.fails("commit", "zoo/v1", good)
    assert '"zoo"' in archive.fails("export", "zo")
    assert '"1.0"' in archive.fails("export", "zoo", "1.1")
    assert archive.graphs() == before


def test_likely_slips_are_pointed_out(archive):
    archive.write("a.nt", ntriples(numbered([1])))
    assert "name comes first" in archive.fails("import", "a.nt", "a.nt", status=2)
    table = archive.write("t.tsv", "label\tdata\tfile\na/b\t2020-01-01\ta.nt\n")
    assert 'no column "date"' in archive.run("import", "zoo", "--versions", table).stderr
    assert (
        "before its parent" in archive.run("commit", "zoo", "a.nt", "--date", "2020-01-01").stderr
    )
    assert 'the version "a/b"' in archive.fails("commit", "zoo", "a.nt", "--label", "a%2Fb")


def test_a_store_that_is_down_is_named(archive):
    url = f"http://127.0.0.1:{free_port()}/query"
    archive.settings["backends"] = [{"name": "lost", "query": url}]
    assert "lost" in archive.fails("commit", "zoo", archive.write("a.ttl", PROLOGUE + ":a :b :c ."))


def test_unchanged_and_empty_versions(archive):
    archive.commit("zoo", ":a :b :c .")
    assert (
        archive.commit("zoo", ":a :b :c .", "--if-changed").stdout == "zoo/v1: already archived\n"
    )
    assert archive.commit("zoo", ":a :b :c .").stdout == "zoo/v2: 1 triple (+0 -0)\n"
    assert archive.commit("zoo", "", "--allow-empty").stdout == "zoo/v3: 0 triples (+0 -1)\n"
    assert archive.export("zoo") == set()


def test_import_takes_files_in_natural_order(archive):
    names = ["1.10", "1.9", "1.9.1", "2.0", "2.0-rc10", "2.0-rc2", "2.0-beta"]
    files = [archive.write(f"{name}.ttl", f'{PROLOGUE} :a :is "{name}" .') for name in names]
    archive.run("import", "zoo", *files)
    assert labels(archive) == ["1.9", "1.9.1", "1.10", "2.0-beta", "2.0-rc2", "2.0-rc10", "2.0"]
    assert archive.export("zoo", "1.10") == parse_triples(':a :is "1.10" .')


def test_import_resumes_after_a_bad_file(archive):
    for number in range(3):
        archive.write(f"{number}.nt", ntriples(numbered(range(number, 5))))
    rows = "".join(f"r{n}\t202{n}-01-01\t{n}.nt\t0\r\n" for n in range(3))
    table = archive.write("versions.tsv", "label\tdate\tfile\ttriples\r\n" + rows)
    good = (archive.folder / "2.nt").read_text()
    archive.write("2.nt", good + "nonsense\n")
    assert "2.nt" in archive.fails("import", "zoo", "--versions", table)
    assert labels(archive) == ["r0", "r1"]

    archive.write("2.nt", good)
    lines = archive.run("import", "zoo", "--versions", table, "--json").stdout.splitlines()
    assert [json.loads(line)["new"] for line in lines] == [False, False, True]
    assert archive.export("zoo") == numbered(range(2, 5))
    assert stated(archive, "zoo/r1", "http://purl.org/dc/terms/created") == ["2021-01-01T00:00:00Z"]

    archive.write("1.nt", good)
    assert "differs from" in archive.fails("import", "zoo", "--versions", table)
    assert "into the past" in archive.fails("import", "zoo", "0.nt", archive.write("r0.nt", good))


def test_import_checks_its_table_first(archive):
    archive.write("a.nt", ntriples(numbered([1])))
    for text, message in [
        ("label date file\n", "line 1: expected the headings"),
        ("label\tfile\n", "lists no versions"),
        ("label\tdate\tfile\na\t2020-01-01\ta.nt\nb\tsoon\ta.nt\n", 'line 3: "soon" is no date'),
        ("label\tfile\na\ta.nt\nb\tb.nt\n", "b.nt: No such file"),
        ("label\tfile\na\ta.nt\na\ta.nt\n", 'second version with the label "a"'),
    ]:
        assert message in archive.fails("import", "zoo", "--versions", archive.write("t.tsv", text))
    assert archive.graphs() == {}


def test_a_patch_counts_only_what_it_changes(archive, layout):
    archive.commit("zoo", ntriples(numbered([1, 2, 3])), layout=layout)
    done = patch(archive, "zoo", numbered([1, 2, 9]), numbered([2, 3, 4]))
    assert done.stdout == "zoo/v2: 3 triples (+1 -1)\n"
    assert archive.export("zoo") == numbered([2, 3, 4])


def test_a_patch_on_blank_nodes_equals_the_same_edit_in_a_file(archive):
    archive.commit("zoo", ":cat :owns [ :colour :red ; :size 1 ] .")
    [old] = [triple for triple in archive.export("zoo") if triple[2] == ex("red")]
    patch(archive, "zoo", [old], [(old[0], old[1], ex("blue")), ("_:new", ex("p"), ex("o"))])
    done = archive.commit("zoo", ":cat :owns [ :colour :blue ; :size 1 ] . [] :p :o .")
    assert done.stdout.endswith("(+0 -0)\n")
    stale = f"D _:other {old[1]} {old[2]} .\n"
    assert "blank node" in archive.fails("commit", "zoo", "--patch", "-", stdin=stale)


def test_a_table_comes_back(archive):
    table = "id,name,price\n007,Bond,1.50\n2,Zoë,\n"
    archive.run("commit", "shop", archive.write("a.csv", table), "--key", "id")
    exported = archive.run("export", "shop", "--format", "csv").stdout
    assert sorted(exported.splitlines()) == sorted(table.splitlines())
    again = archive.write("b.csv", "id;name;price\r\n2;Zoë;\r\n007;Bond;1.50\r\n".encode("utf-16"))
    assert archive.run("commit", "shop", again, "--key", "id").stdout.endswith("(+0 -0)\n")


def test_packed_versions_share_their_triples(archive):
    chance = random.Random(1)
    versions = [set(range(400))]
    for step in range(19):
        versions.append(versions[-1] - set(chance.sample(sorted(versions[-1]), 2)) | {1000 + step})
    files = [archive.write(f"{i}.nt", ntriples(numbered(v))) for i, v in enumerate(versions)]
    archive.run("import", "zoo", *files)
    assert sum(size for graph, size in archive.graphs().items() if "/parts/" in graph) < 600
    assert len(stated(archive, "zoo/19", DQ + "part")) == 6
    assert archive.run("verify").stdout == "zoo: 20 versions intact\n"


@pytest.mark.parametrize(("distance", "trees"), [(2, 1), (500, 2)])
def test_only_a_distant_branch_gets_a_tree_of_its_own(archive, distance, trees):
    heads = {"main": set(range(1000))}
    archive.commit("zoo", ntriples(numbered(heads["main"])))
    archive.run("branch", "zoo", "far")
    heads["far"] = heads["main"] - set(range(distance))
    patch(archive, "zoo", numbered(range(distance)), [], "--branch", "far")
    for step, branch in enumerate(["main", "far"] * 2):
        patch(archive, "zoo", numbered([900 + step]), numbered([2000 + step]), "--branch", branch)
        heads[branch] ^= {900 + step, 2000 + step}
    for branch, numbers in heads.items():
        assert archive.export("zoo", branch) == numbered(numbers)
    assert sum(graph.endswith("/root") for graph in archive.graphs()) == trees
    archive.run("verify")
