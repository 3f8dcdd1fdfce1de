"""What every command has in common, and `query` and `explain` on a terminal and in a pipe."""

import json
import os
import re
import subprocess

import pytest

from support import binary
from support.terminal import on_terminal
from support.terms import ex, integer, parse_triples

LABELS = "SELECT ?s ?name ?legs { ?s rdfs:label ?name OPTIONAL { ?s :legs ?legs } } ORDER BY ?s"
IN_ZOO = LABELS.replace("{", "FROM DATASET <zoo> AT VERSION LATEST {", 1)
LONG = "a very long name that cannot fit on one line of a narrow terminal"


@pytest.fixture(scope="module")
def zoo(make_module_archive):
    archive = make_module_archive()
    archive.commit("zoo", ":cat :legs 3 .", date="2024-01-01")
    archive.commit(
        "zoo",
        f""":ant rdfs:label "{LONG}" ; :legs 6 . :cat rdfs:label "猫猫"@zh ; :legs 4 .
            :eel rdfs:label "a\\u001B[2J\\nb" . :worm rdfs:label "Worm" ; :legs 750 .""",
        date="2024-06-01",
    )
    return archive


def test_every_command_is_listed_and_has_help():
    commands = re.findall(r"^  ([a-z]+)  +[A-Z]", binary.run("--help").stdout, re.MULTILINE)
    assert {"serve", "query", "explain", "commit"} <= set(commands)
    for command in commands:
        assert f"diachron {command} " in binary.run(command, "--help").stdout
    assert binary.run("help", "serve").stdout == binary.run("serve", "-h").stdout
    assert re.fullmatch(r"diachron \d+\.\d+\.\d+\n", binary.run("--version").stdout)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["qeury"], 'did you mean "query"'),
        (["query", "--fromat", "csv"], 'did you mean "--format"'),
        (["query", "--format", "yaml", "ASK {}"], "one of table|json"),
        (["query", "ASK {}", "--format"], "needs a value"),
        (["query", "--json=yes", "ASK {}"], "takes no value"),
        (["query", "-f", "a", "-fb"], "given twice"),
        (["query", "ASK", "{}"], "one argument too many"),
        (["query"], "-f FILE"),
        (["query", "--version", "v1", "ASK {}"], "need --dataset"),
        (["query", "ASK {}"], "--backend"),
        (["query", "--json", "--format", "csv", "ASK {}"], "either --json or --format"),
        (["query", "--dataset", "", "ASK {}"], "--dataset is empty"),
        (["--version", "query", "ASK {}"], "goes after its name"),
        (["commit"], "needs more arguments"),
        (["commit", "zoo", "zoo.ttl", "--expect="], "--expect is empty"),
    ],
)
def test_wrong_usage_is_named_and_exits_with_2(arguments, cause, tmp_path):
    done = binary.run(*arguments, status=2, cwd=tmp_path)
    assert cause in done.stderr and not done.stdout


def test_a_terminal_gets_a_table_that_fits_and_loses_nothing(zoo):
    assert on_terminal(zoo, "query", IN_ZOO, columns=50).splitlines() == [
        "s      name                                   legs",
        "─────  ─────────────────────────────────────  ────",
        ':ant   "a very long name that cannot fit on      6',
        '       one line of a narrow terminal"',
        ':cat   "猫猫"@zh                                 4',
        ':eel   "a\\u001B[2J\\nb"',
        ':worm  "Worm"                                  750',
        "4 rows",
    ]


def test_progress_shows_only_on_a_terminal_and_is_wiped(archive):
    files = [archive.write(f"202{n}-01-01.nt", f'<urn:s> <urn:p> "{n}" .') for n in range(3)]
    shown = on_terminal(archive, "import", "a", *files, columns=40, stream="stderr")
    bars = re.findall(r"\r([█░].*?)\x1b", shown)
    assert bars and all(len(bar) < 40 for bar in bars)
    assert "\r\x1b[K" in shown.rpartition("%")[2]
    assert on_terminal(archive, "import", "-q", "b", *files, columns=40, stream="stderr") == ""
    assert "\x1b" not in archive.run("import", "c", *files).stderr


def test_a_pipe_gets_tsv_turtle_or_a_word(zoo):
    in_v1 = 'FROM DATASET <zoo> AT VERSION "v1" { ?s ?p ?o }'
    assert zoo.run("query", f"SELECT ?s {in_v1}").stdout == f"?s\n{ex('cat')}\n"
    assert zoo.run("query", f"ASK {in_v1}").stdout == "true\n"
    graph = zoo.run("query", f"CONSTRUCT {{ ?s ?p ?o }} {in_v1}").stdout
    assert parse_triples(graph) == {(ex("cat"), ex("legs"), integer(3))}
    assert "CONSTRUCT" in zoo.fails("query", "--format", "turtle", f"ASK {in_v1}", status=2)


def test_a_query_may_come_from_a_file_and_name_its_version_by_flag(zoo):
    query = f"SELECT ?n {{ {ex('cat')} {ex('legs')} ?n }}"
    file = zoo.write("legs.rq", "\ufeff" + query)
    flags = ["--dataset", "zoo", "--format", "csv"]
    assert zoo.run("query", "-f", file, *flags).stdout.split() == ["n", "4"]
    assert zoo.run("query", "-", *flags, "--version=v1", stdin=query).stdout.split() == ["n", "3"]
    assert zoo.run("query", query, *flags, "--time", "2024-05-31").stdout.split() == ["n", "3"]
    assert "put -f before it" in zoo.fails("query", file, status=2)
    assert "missing.rq: No such file" in zoo.fails("query", "-f", "missing.rq")


def test_the_latest_version_has_a_name_and_it_is_not_the_empty_one(zoo):
    assert zoo.run("export", "zoo", "LATEST").stdout == zoo.run("export", "zoo", "v2").stdout
    assert "1 version intact" in zoo.run("verify", "zoo", "LATEST").stdout
    worm = f"ASK {{ {ex('worm')} ?p ?o }}"
    assert zoo.run("query", "--dataset", "zoo", "--version", "LATEST", worm).stdout == "true\n"
    for command in "export", "verify", "diff", "materialize":
        assert 'no version ""' in zoo.fails(command, "zoo", "")


def test_quiet_keeps_warnings(archive):
    table = archive.write("short.csv", "id,a\n1\n")
    done = archive.run("commit", "--quiet", "table", table, "--key", "id")
    assert re.search(r"(?m)^diachron: warning: .*short.csv, line 2: this row ends", done.stderr)


def test_an_annotation_is_not_cut_at_a_hash(archive):
    archive.commit("zoo", ":cat :legs 4 .")
    values = {"12#3": "literal", "rdfs:a#b": "literal", "<urn:a#b>": "uri"}
    for value in values:
        archive.run("annotate", "zoo", "rdfs:comment", value)
    triples = json.loads(archive.run("annotate", "zoo", "--json").stdout)
    found = {triple["object"]["value"]: triple["object"]["type"] for triple in triples}
    assert found == {value.strip("<>"): kind for value, kind in values.items()}


def test_an_error_in_a_query_is_pointed_at(zoo):
    message, line, carets = zoo.fails(
        "query", 'ASK { DATASET <zoo> AT VERSION "v9" {} }'
    ).splitlines()
    assert message.startswith("diachron: line 1, column 32: ")
    assert line[carets.index("^") :].startswith('"v9"')


def test_a_failed_write_fails_the_command_and_a_closed_pipe_is_quiet(zoo):
    with open("/dev/full", "wb") as full:
        process = zoo.spawn("query", IN_ZOO, stdout=full, stderr=subprocess.PIPE)
    assert b"No space left" in process.communicate()[1] and process.returncode == 1
    reader, writer = os.pipe()
    os.close(reader)
    process = zoo.spawn("query", IN_ZOO, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert process.communicate()[1] == b"" and process.returncode == 1


def test_explain_prints_what_the_store_can_run(zoo):
    assert zoo.store.rows(zoo.run("explain", IN_ZOO).stdout) == zoo.rows(IN_ZOO)
    assert json.loads(zoo.run("explain", "--analyze", "--json", IN_ZOO).stdout)["plan"]["rows"] == 4
