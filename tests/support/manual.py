"""The manual's pages, with their links and the examples that docs/testing.md describes."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from support import binary
from support.terms import OWL, RDF, RDFS, XSD, Row, Term, parse_triples

PREDECLARED = {
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "xsd": XSD,
    "dcterms": "http://purl.org/dc/terms/",
    "prov": "http://www.w3.org/ns/prov#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "evo": "http://www.diachron-fp7.eu/resource/",
    "diachron": "http://www.diachron-fp7.eu/resource/",
    "co": "http://www.diachron-fp7.eu/changes/",
    "dq": "urn:diachron:ns:",
}
ANY_BLANK = Term("_:")

_BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```\n(?:\s*?^((?: *\|[^\n]*\n)+))?", re.M | re.S)


@dataclass(frozen=True)
class Command:
    line: int
    text: str
    output: str

    def accepts(self, output: str) -> bool:
        """A line of "..." stands for any lines, or none; within a line it stands for any text."""
        pattern = "".join(
            r"(?:.*\n)*?"
            if line.strip() == "..."
            else re.escape(line).replace(r"\.\.\.", ".*") + "\n"
            for line in tidy(self.output).splitlines()
        )
        return re.fullmatch(pattern, tidy(output)) is not None


@dataclass(frozen=True)
class Query:
    line: int
    text: str
    variables: list[str]
    rows: list[Row] | None  # None if no table follows.

    @property
    def is_ordered(self) -> bool:
        return re.search(r"\bORDER\s+BY\b[^}]*$", self.text, re.I) is not None


def tidy(output: str) -> str:
    """Without the white space that a reader of the page cannot see."""
    return "".join(line.rstrip() + "\n" for line in output.strip("\r\n").rstrip().splitlines())


def is_whole(command: str) -> bool:
    check = subprocess.run(["bash", "-n"], input=command + "\n", capture_output=True, text=True)
    return not (command.endswith("\\") or check.returncode or check.stderr)


def read_commands(first_line: int, block: str) -> Iterator[Command]:
    lines = list(enumerate(block.splitlines(), first_line))
    while lines:
        number, line = lines.pop(0)
        if not line.startswith("$ "):
            raise ValueError(f"line {number}: a console block must start with '$ '")
        text, output = line[2:], ""
        while lines and not is_whole(text):
            text += "\n" + lines.pop(0)[1]
        while lines and not lines[0][1].startswith("$ "):
            output += lines.pop(0)[1] + "\n"
        yield Command(number, text, output)


def read_cells(line: str) -> list[str]:
    cells = re.split(r"(?<!\\)\|", line.strip())[1:-1]
    return [cell.strip().strip("`").replace("\\|", "|") for cell in cells]


def read_term(cell: str, prologue: str) -> Term | None:
    if not cell:
        return None
    [(_, _, term)] = parse_triples(f"{prologue} <urn:s> <urn:p> {cell} .", "ttl")
    return ANY_BLANK if term.is_blank else term


def read_query(line: int, text: str, table: str | None) -> Query:
    if not table:
        return Query(line, text, [], None)
    prologue = "".join(f"PREFIX {name}: <{space}> " for name, space in PREDECLARED.items())
    prologue += " ".join(re.findall(r"PREFIX\s+\S*:\s*<[^>]*>", text, re.I))
    heading, _, *body = map(read_cells, table.splitlines())
    rows = [tuple(read_term(cell, prologue) for cell in row) for row in body]
    return Query(line, text, [name.lstrip("?") for name in heading], rows)


def read_examples(page: Path) -> Iterator[Command | Query]:
    text = page.read_text()
    for match in _BLOCK.finditer(text):
        indent, language, block, table = match.groups()
        block = re.sub(f"^{indent}", "", block, flags=re.M)
        line = text.count("\n", 0, match.start(3)) + 1
        if language == "console":
            yield from read_commands(line, block)
        elif language == "sparql":
            yield read_query(line, block, table)


def pages(folder: Path) -> list[Path]:
    """Those of the checkout, or of an installation's documentation folder."""
    return [folder / "README.md", *sorted(folder.glob("docs/*.md"))]


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", heading).replace(" ", "-").lower() for heading in headings}


def broken_links(folder: Path) -> list[str]:
    broken = []
    for page in pages(folder):
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
        for link in re.findall(r"\]\((?!\w+:)([^)]*)\)", prose):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    return broken


def command_names() -> set[str]:
    """As `diachron --help` lists them."""
    names = set(re.findall(r"^  ([a-z]+)  ", binary.run("--help").stdout, re.M))
    assert names > {"commit", "serve"}
    return names
