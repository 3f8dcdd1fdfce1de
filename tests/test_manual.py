"""The manual is true: its examples run, its links lead somewhere, its reference is whole."""

import json
import re
import subprocess
import time
from collections import Counter

import pytest

from support import binary
from support.archive import WRITE_TOKEN, Proxy
from support.manual import (
    ANY_BLANK,
    Command,
    broken_links,
    command_names,
    pages,
    read_examples,
    tidy,
)
from support.paths import BUILD, ROOT, SEARCH_PATH
from support.terms import XSD, literal, rows_from_json

PAGES_WITH_EXAMPLES = [
    page for page in pages(ROOT) if re.search("```(console|sparql)", page.read_text())
]

FRESHNESS = 0.1  # seconds until the proxy has seen what a command committed

# Variables, functions and the working folder carry over between commands, as in one shell.
SCRIPT = """source "$STATE"; set -a
{command}
status=$?; {{ export -p; declare -f; printf 'cd %q\\n' "$PWD"; }} >"$STATE"; exit $status"""


class Reader:
    """Someone at a terminal who tries what a page says, with a store and a proxy of their own."""

    def __init__(self, folder, store, has_zoo):
        self.home = folder / "home"
        self.home.mkdir()
        (self.home / "examples").symlink_to(ROOT / "examples")
        (folder / "state").touch()
        self.env = {
            "DIACHRON_BACKEND": store.query_url,
            "DIACHRON_TOKEN": WRITE_TOKEN,
            "DIACHRON_CATALOG_FRESHNESS": str(FRESHNESS),
            "DIACHRON_GRACE_TIME": "0",
            "PATH": f"{BUILD}:{SEARCH_PATH}",
            "STATE": str(folder / "state"),
        }
        if has_zoo:
            self.diachron("import", "zoo", "--versions", "examples/zoo/versions.tsv")
        self.proxy = Proxy([], folder, self.env)

    def diachron(self, *arguments, status=0):
        return binary.run(*arguments, env=self.env, cwd=self.home, status=status)

    def try_command(self, command):
        """Gives what went wrong, if anything did."""
        address = f"127.0.0.1:{self.proxy.port}"
        text = re.sub(r"(localhost|127\.0\.0\.1):7979", address, command.text)
        if address in text:
            time.sleep(FRESHNESS)
        done = subprocess.run(
            ["bash", "-c", SCRIPT.format(command=text)],
            cwd=self.home,
            env=binary.environment(self.env),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=120,
        )
        output = done.stdout.replace(address, "localhost:7979")
        may_fail = "diachron: " in command.output or "--exit-code" in text
        if not command.accepts(output) or (done.returncode and not may_fail):
            return f"$ {command.text}\nexit status {done.returncode}, and:\n{tidy(output)}"
        return None

    def try_query(self, query):
        done = self.diachron("query", "--format", "json", query.text, status=None)
        if done.returncode or query.rows is None:
            return done.stderr if done.returncode else None
        results = json.loads(done.stdout)
        if "boolean" in results:
            rows = [(literal(json.dumps(results["boolean"]), XSD + "boolean"),)]
        elif results["head"]["vars"] != query.variables:
            return f"the variables are {results['head']['vars']}"
        else:
            rows = rows_from_json(results)
        rows = [
            tuple(ANY_BLANK if term and term.is_blank else term for term in row) for row in rows
        ]
        arrange = list if query.is_ordered else Counter
        if arrange(rows) != arrange(query.rows):
            return "the rows are:\n" + "\n".join(" | ".join(map(str, row)) for row in rows)
        return None


def complaints(page, folder, store):
    reader = Reader(folder, store, has_zoo="<!-- archive: empty -->" not in page.read_text())
    try:
        found = []
        for example in read_examples(page):
            attempt = reader.try_command if isinstance(example, Command) else reader.try_query
            if complaint := attempt(example):
                found.append(f"{page.name}:{example.line}: {complaint}")
        return found
    finally:
        reader.proxy.stop()


@pytest.mark.parametrize("page", PAGES_WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_give_what_the_page_shows(page, tmp_path, private_stores):
    if found := complaints(page, tmp_path, private_stores["oxigraph"]):
        pytest.fail("\n\n".join(found), pytrace=False)


def test_a_wrong_example_is_noticed(tmp_path, private_stores):
    query = "```sparql\nSELECT ?n { VALUES ?n { 2 1 } } ORDER BY ?n\n```\n\n| n |\n| --- |\n"
    page = tmp_path / "wrong.md"
    page.write_text(
        "<!-- archive: empty -->\n"
        "```console\n$ word=right\n$ echo $word\nright\n$ echo left\nright\n$ false\n```\n"
        f"{query}| `1` |\n| `2` |\n\n{query}| `2` |\n| `1` |\n\n```sparql\nSELECT\n```\n"
    )
    found = complaints(page, tmp_path, private_stores["oxigraph"])
    assert [int(complaint.split(":")[1]) for complaint in found] == [6, 8, 20, 29]


def test_links_between_pages_lead_somewhere():
    assert not broken_links(ROOT)


def test_a_broken_link_is_noticed(tmp_path):
    (tmp_path / "README.md").write_text("# A b\n[1](#a-b) [2](#c) [3](gone.md) `[4](code)`")
    assert broken_links(tmp_path) == ["README.md: #c", "README.md: gone.md"]


def test_the_page_of_commands_is_current():
    written = binary.run("manual", "--format", "markdown").stdout
    assert (ROOT / "docs/commands.md").read_text() == written, (
        "run: build/diachron manual --format markdown > docs/commands.md"
    )


def test_the_page_of_commands_has_all_that_help_has():
    page = (ROOT / "docs/commands.md").read_text()
    sections = dict(re.findall(r"^### (\S+)\n(.*?)(?=^##)", page, re.M | re.S))
    assert set(sections) == command_names()
    for name, section in sections.items():
        own_help = binary.run(name, "--help").stdout.split("Options of every command")[0]
        options = re.findall(r"^  (?:-\w,|   ) (--[\w-]+)", own_help, re.M)
        assert re.findall(r"^\| `(?:-\w, )?(--[\w-]+)", section, re.M) == options
