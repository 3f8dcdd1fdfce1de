"""The W3C suites for Turtle, TriG, N-Triples, N-Quads and RDF/XML, through the file reader."""

import pytest

from support import w3c
from support.converter import convert
from support.isomorphism import isomorphic
from support.terms import parse_triples

# How many tests each has, and how many of its invalid files only --strict refuses.
SUITES = {
    "rdf-turtle": (313, 6),
    "rdf-trig": (356, 5),
    "rdf-n-triples": (70, 15),
    "rdf-n-quads": (87, 15),
    "rdf-xml": (166, 0),
}


def base_of(suite, entry):
    name = entry["action"].path.relative_to(entry.manifest.parent).as_posix()
    return f"https://w3c.github.io/rdf-tests/rdf/rdf11/{suite}/{name}"


def read(suite, entry, *options):
    flags = ("--base", base_of(suite, entry), "--merge-graphs", "--allow-empty", *options)
    return convert("file", entry["action"].path, *flags, status=None)


def verdict(suite, entry):
    """Either "passed" or "warned", or else what went wrong."""
    done = read(suite, entry)
    if "Negative" in entry.type:
        if entry["action"].path.name not in done.stderr:
            return "accepted silently"
        if done.returncode:
            return "passed"
        return "warned" if read(suite, entry, "--strict").returncode else "accepted by --strict"
    if done.returncode or done.stderr:
        return f"refused or doubted: {done.stderr}"
    expected = parse_triples(
        (entry.get("result") or entry["action"]).path, base=base_of(suite, entry)
    )
    return "passed" if isomorphic(parse_triples(done.stdout, "nt"), expected) else done.stdout


@pytest.mark.parametrize("suite", SUITES)
def test_suite(suite):
    entries = w3c.entries(f"rdf/rdf11/{suite}/manifest.ttl")
    verdicts = [(entry.id, verdict(suite, entry)) for entry in entries]
    assert [pair for pair in verdicts if pair[1] not in ("passed", "warned")] == []
    assert (len(verdicts), sum(found == "warned" for _, found in verdicts)) == SUITES[suite]
