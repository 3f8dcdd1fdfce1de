"""No data reaches a terminal, a log or Markdown unescaped, and formats for programs stay exact."""

import csv
import io
import json
import re
import unicodedata
from urllib.parse import quote

import pytest

from support.terminal import on_terminal
from support.terms import parse_triples

BIDI = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
MARK = "\x9b\u202e"  # What even a name may hold.
SHOWN = r"\u009B\u202E"
TEXT = f"a\x1b[2J\x07\x7f\rb{MARK}{BIDI}\u2028\x85z"
NAME, V1, V2, DRAFT = (f"{word}{MARK}" for word in ("zoo", "v1", "v2", "draft"))
CAT = "http://example.org/\u202e/cat"
QUERY = f'SELECT ?o FROM DATASET <zoo%C2%9B%E2%80%AE> AT VERSION "{V2}" {{ ?s rdfs:label ?o }}'
RESOURCES = f"""DEFINE RESOURCE "all{MARK}" # \x1b[2J
    IDENTIFIED BY {{ ?resource rdfs:label ?any }} DESCRIBED BY {{ ?resource rdfs:label ?name }}"""


def labelled(text):
    return f"<{CAT}> <http://www.w3.org/2000/01/rdf-schema#label> {json.dumps(text)} .\n"


def check(text, expected=SHOWN):
    """Undecodable bytes arrive as surrogates, whose category is Cs."""
    raw = {c for c in text if c in BIDI or unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp")}
    assert raw <= {"\n"}, ascii(text)
    assert expected in text


@pytest.fixture(scope="module")
def zoo(make_module_archive):
    archive = make_module_archive(grace_time=0)
    about = {"author": TEXT, "message": TEXT}
    archive.commit(NAME, labelled("old" + TEXT), label=V1, date="2024-01-01", **about)
    archive.run("branch", NAME, DRAFT)
    archive.commit(NAME, labelled(TEXT), label=V2, date="2024-02-01", **about)
    archive.commit(NAME, labelled("other" + TEXT), label="d1", branch=DRAFT)
    archive.run("tag", NAME, f"tag{MARK}", V1)
    archive.run("annotate", NAME, "--version", V2, "rdfs:comment", f"note{MARK}")
    archive.run("resource", NAME, "--define", archive.write("resources.dql", RESOURCES))
    archive.write("build.json", json.dumps({"datasets": {NAME: V2}}))
    archive.write(f"odd{MARK}\x1b.nt", "<http://e/a b> <http://e/p> <http://e/o> .\n")
    archive.write(f"bad{MARK}\x1b.nt", "<http://e/a> \x1b[2J .\n")
    return archive


@pytest.mark.parametrize(
    "command",
    [
        ["log"],
        ["log", NAME],
        ["log", NAME, "--graph"],
        ["branch", NAME],
        ["tag", NAME],
        ["diff", NAME, V1, V2, "--format", "summary"],
        ["history", NAME, CAT],
        ["blame", NAME, CAT],
        ["resource", NAME],
        ["resource", NAME, f"all{MARK}"],
        ["annotate", NAME, "--version", V2],
        ["verify"],
        ["build", "build.json", "--check"],
        ["query", "--format", "table", QUERY],
        ["explain", f"SELECT * {{ ?s ?p '''{TEXT}''' }} # \x1b[2J"],
        ["explain", QUERY.replace("?o }", f"?o FILTER(?o != '''{TEXT}''') }}")],
    ],
    ids=lambda command: " ".join(word for word in command if word.isascii()),
)
def test_a_command_that_shows_data_escapes_it(zoo, command):
    done = zoo.run(*command, "--verbose")
    check(done.stdout)
    check(done.stderr, "")


def test_a_command_that_writes_escapes_what_it_reports(zoo):
    name, odd = f"new{MARK}", f"odd{MARK}\x1b.nt"
    for command in (
        ["commit", name, odd, "--label", V1, "--date", "2024-01-01"],
        ["commit", name, odd, "--label", V2, "--date", "2020-01-01"],
        ["update", name, "INSERT DATA { <a:s> <a:p> 1 }", "--label", f"v3{MARK}"],
        ["revert", name, f"v3{MARK}"],
        ["branch", name, DRAFT],
        ["tag", name, f"tag{MARK}", V1],
        ["changes", name, "--redetect"],
        ["materialize", name, V1],
        ["convert", name, "--layout", "snapshot"],
        ["drop", name, "--yes"],
        ["import", name, zoo.write(f"v{MARK}.nt", labelled(TEXT))],
    ):
        done = zoo.run(*command)
        check(done.stdout + done.stderr)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (["log", f"no{TEXT}"], r"a\u001B[2J\u0007\u007F\rb" + SHOWN),
        (["log", "no\ndiachron: forged"], r"no\ndiachron: forged"),
        (["log", "no\udcff\udcc2"], r"no\xFF\xC2"),
        (["export", NAME, "v9"], SHOWN),
        (["log", f"--{TEXT}"], SHOWN),
        (["log", "--set", f"{TEXT}=1"], SHOWN),
        (["commit", "d", f"missing{TEXT}.nt"], SHOWN),
        (["commit", "d", f"bad{MARK}\x1b.nt"], SHOWN + r"\u001B.nt"),
        (["query", f'SELECT * FROM DATASET <d> {{ ?s ?p "{MARK}" \x1b }}'], SHOWN),
        (["merge", NAME, DRAFT], SHOWN),
    ],
    ids=range(10),
)
def test_an_error_escapes_what_it_quotes(zoo, command, expected):
    done = zoo.run(*command, status=None)
    assert done.returncode
    check(done.stdout + done.stderr, expected)


def test_the_carets_stay_under_the_fault(zoo):
    message = zoo.fails("query", f'SELECT * FROM DATASET <d> {{\t?s ?p "{MARK}" oops }}')
    line, carets = message.splitlines()[-2:]
    assert line[carets.index("^") :][: carets.count("^")] == "oops"


def test_markdown_shows_the_escapes_as_text(zoo):
    notes = zoo.run("diff", NAME, V1, V2, "--format", "markdown").stdout
    check(notes, r"# zoo\\u009B\\u202E from v1\\u009B\\u202E to v2\\u009B\\u202E")


def test_the_namespace_of_release_notes_is_escaped(make_archive):
    archive = make_archive(prefixes={})
    archive.commit("d", "", "--allow-empty", label="v1")
    archive.commit("d", labelled("Cat"), label="v2")
    for form, expected in (("summary", r"/\u202E/>"), ("markdown", r"/\\u202E/>")):
        check(archive.run("diff", "d", "v1", "v2", "--format", form).stdout, expected)


def test_a_request_in_a_plan_still_runs_as_printed(zoo):
    plan = zoo.run("explain", QUERY.replace("?o }", f"?o FILTER(CONTAINS(?o, '{MARK}')) }}")).stdout
    check(plan)
    assert zoo.store.values(plan) == [(TEXT,)]


def test_a_terminal_gets_our_colours_and_no_other_sequence(zoo):
    for command in (["history", NAME, CAT], ["query", QUERY], ["resource", NAME, "--definitions"]):
        shown = on_terminal(zoo, *command, colours=True)
        plain, colours = re.subn(r"\x1b\[\d+m", "", shown.replace("\r\n", "\n"))
        assert bool(colours) == (command[0] != "resource")
        check(plain)


def test_formats_for_programs_stay_exact(zoo):
    triple = parse_triples(labelled(TEXT), "nt")
    for command in (["export", NAME, V2], ["diff", NAME, V1, V2, "--format", "patch"]):
        assert MARK + BIDI in zoo.run(*command).stdout
    assert zoo.export(NAME, V2) == triple
    assert zoo.values(QUERY) == [(TEXT,)]
    table = zoo.run("query", "--format", "csv", QUERY).stdout
    assert list(csv.reader(io.StringIO(table, newline=""))) == [["o"], [TEXT]]
    assert TEXT in [
        version["author"] for version in json.loads(zoo.run("log", NAME, "--json").stdout)
    ]
    assert json.loads(zoo.run("diff", NAME, V1, V2, "--format", "json").stdout)["to"] == V2
    assert zoo.run("resource", NAME, "--definitions").stdout.endswith(RESOURCES + "\n")
    label = "v\u202e\x9b\u2028"
    assert label in zoo.commit("exact", labelled("x"), "--json", label=label).stdout


def test_the_proxy_escapes_its_plain_text_and_its_logs(zoo):
    log = zoo.folder / "access.log"
    proxy = zoo.serve("--set", "log_level=debug", "--set", f"access_log={log}")
    dataset = f"/datasets/{quote(NAME)}"
    versions = {"from": V1, "to": V2}
    broken = f'SELECT * FROM DATASET <d> {{ ?s ?p "{MARK}" \x1b }}'
    for reply in (
        proxy.get(f"{dataset}/diff", params={**versions, "format": "summary"}),
        proxy.get(f"{dataset}/data", params={"version": TEXT}),
        proxy.get(f"/datasets/{quote(TEXT)}"),
        proxy.get("/sparql", params={"query": broken}),
        proxy.get("/explain", params={"query": f"ASK {{ ?s ?p '''{TEXT}''' }}", "format": "text"}),
    ):
        check(reply.content.decode())
    notes = proxy.get(f"{dataset}/diff", params={**versions, "format": "markdown"})
    check(notes.content.decode(), r"\\u009B\\u202E")
    assert not proxy.ask(f"ASK {{ <a:none> ?p '{MARK}' }}")
    assert proxy.get(f"{dataset}/data", params={"version": "\x1b" * 3000}).status_code == 404
    proxy.stop()
    check(proxy.log.read_bytes().decode(), r"\u202E")
    entries = [json.loads(line) for line in log.read_bytes().splitlines()]
    assert len(entries) == 8
    check("".join(entry["path"] + entry.get("error", "") for entry in entries))
