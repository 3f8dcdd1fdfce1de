"""Files as people have them: read exactly, or refused with the cause."""

import bz2
import gzip
import io
import lzma
import os
import socket
import tarfile
import zipfile

import pytest

from support.converter import Files, convert, lines_of
from support.data import releases
from support.isomorphism import isomorphic
from support.terms import OWL, RDF, XSD, parse_triples

LINE = '<http://e/s> <http://e/p> "blåbær"@no-NO .'
NAMESPACES = f'xmlns:rdf="{RDF}" xmlns:e="http://e/"'
S_P = "<http://e/s> <http://e/p>"


def rdfxml(properties, prolog=""):
    node = f'<rdf:Description rdf:about="http://e/s">\n{properties}\n</rdf:Description>'
    return f"{prolog}<rdf:RDF {NAMESPACES}>\n{node}\n</rdf:RDF>\n"


SAMPLES = {
    "nt": f"# A comment\n{LINE}\n",
    "nq": LINE[:-1] + "<http://e/g> .\n",
    "ttl": '@prefix e: <http://e/> .\ne:s\n  e:p "blåbær"@no-NO .\n',
    "trig": 'PREFIX e: <http://e/>\ne:g {\n  e:s e:p "blåbær"@no-NO\n}\n',
    "rdf": rdfxml('<e:p xml:lang="no-NO">blåbær</e:p>', '<?xml version="1.0" encoding="UTF-8"?>\n'),
}

SAVED = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16BE without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "empty lines first, no line end": lambda text: f"\n\n{text.rstrip()}".encode(),
    "gzip of UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
    "gzip twice joined": lambda text: b"".join(map(gzip.compress, halves(text))),
    "bzip2 twice joined": lambda text: b"".join(map(bz2.compress, halves(text))),
    "xz twice joined": lambda text: b"".join(map(lzma.compress, halves(text))),
}


def halves(text):
    return text.encode()[:30], text.encode()[30:]


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


@pytest.mark.parametrize("saved", SAVED)
def test_every_syntax_is_read_however_it_was_saved(files, saved):
    for text in SAMPLES.values():
        done = files.run("data", SAVED[saved](text))
        assert (done.stdout, done.stderr) == (LINE + "\n", "")


def test_standard_input():
    assert convert("file", "-", stdin=gzip.compress(SAMPLES["rdf"].encode())).stdout == LINE + "\n"
    assert "standard input, line 1" in convert("file", "-", stdin="oops", status=1).stderr


@pytest.mark.parametrize(
    ("name", "syntax", "warning"),
    [
        ("a.nt", "ttl", "this is Turtle, not N-Triples"),
        ("a.ttl.gz", "rdf", "this is RDF/XML, not Turtle"),
        ("a.rdf", "nq", "this is N-Quads, not RDF/XML"),
        ("a.ttl", "nt", ""),
        ("a.owl", "ttl", ""),
        ("a.csv", "ttl", ""),
    ],
)
def test_the_content_beats_the_extension(files, name, syntax, warning):
    done = files.run(name, SAMPLES[syntax])
    assert done.stdout == LINE + "\n"
    assert done.stderr.rpartition(": ")[2].strip() == warning


def test_legacy_encodings_are_never_guessed(files):
    text = SAMPLES["ttl"].encode("cp1252")
    assert "a.ttl, line 3: the byte 0xE5 is not UTF-8" in files.refusal("a.ttl", text)
    assert files.lines("a.ttl", text, "--encoding", "windows-1252") == [LINE]
    assert "is not known" in files.refusal("a.ttl", text, "--encoding", "ascii//IGNORE")
    declared = SAMPLES["rdf"].replace("UTF-8", "ISO-8859-1").encode("latin-1")
    assert files.lines("a.rdf", declared) == [LINE]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<s> <p> 1.", [f'{S_P} "1"^^<{XSD}integer> .']),
        (
            "<s> <p> 01.50, +1E0 .",
            [f'{S_P} "+1E0"^^<{XSD}double> .', f'{S_P} "01.50"^^<{XSD}decimal> .'],
        ),
        ('<s> <p> """x"\\ny""" .', [f'{S_P} "x\\"\\ny" .']),
        ('<s> <p> "a\\u0000b" .', [f'{S_P} "a\\u0000b" .']),
        ("<s> <p> <a/b/../c> .", [f"{S_P} <http://e/a/c> ."]),
        ("<s> <p> <http://e/a/../c> .", [f"{S_P} <http://e/a/../c> ."]),
        (f'<s> <p> "s", "s"^^<{XSD}string> .', [f'{S_P} "s" .']),
        (rdfxml('<e:p rdf:resource="http://e/a/../c"/>'), [f"{S_P} <http://e/a/../c> ."]),
        (
            rdfxml('<e:p rdf:resource="o" e:q="x" xml:lang="en-GB"/>'),
            ['<http://e/o> <http://e/q> "x"@en-GB .', f"{S_P} <http://e/o> ."],
        ),
        (rdfxml("<e:p> a&#13;<![CDATA[<&>]]><!-- c -->\n</e:p>"), [f'{S_P} " a\\r<&>\\n" .']),
        (rdfxml("<e:p><![CDATA[a\r\n\nb\r]]></e:p>"), [f'{S_P} "a\\n\\nb\\n" .']),
        (rdfxml('<b:p xmlns:b="http://e/å/">x</b:p>'), ['<http://e/s> <http://e/å/p> "x" .']),
        (
            rdfxml('<e:p rdf:parseType="Literal"><e:b z="1" a="&lt;"><e:i/></e:b></e:p>'),
            [
                f'{S_P} "<e:b xmlns:e=\\"http://e/\\" a=\\"&lt;\\" z=\\"1\\"><e:i></e:i></e:b>"'
                f"^^<{RDF}XMLLiteral> ."
            ],
        ),
    ],
)
def test_what_libraries_misread(files, text, expected):
    assert files.lines("data", text, "--base", "http://e/") == expected


def test_no_two_blank_nodes_merge(files):
    text = f"{S_P} _:b1, _:B1, _:genid1, _:1, _:n1, [], [] ."
    assert len(files.lines("a.ttl", text)) == 7
    both = convert("file", files.write("a.ttl", text), files.write("b.ttl", text))
    assert len(lines_of(both.stdout)) == 14


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f'{LINE}\n{S_P} "open .\n{LINE}\n', "line 2: this string has no closing quote"),
        (f"{LINE}\r\n\r\n{LINE[:-2]}", 'line 3: expected ".", ";" or ",", but the text ends'),
        (f'{S_P} """a\nb""" ;\n e:p 1 .', 'line 3: the prefix "e:" is not declared'),
        (f'{S_P} "\\uD800" .', "line 1: this escape stands for no character"),
        (f'{S_P} "x"@en_GB .', "line 1: this is not a language tag"),
        (f"{S_P} <o> .", "line 1: the IRI <o> is relative; say to what with --base"),
        (f"<< {S_P} 1 >> <http://e/p> 1 .", "RDF-star"),
        ("@prefix : <http://e/> .\n:s :p :forgot :comma .", 'line 2: expected ".", ";" or ","'),
        (f"{LINE}\n" * 20_000 + "oops\n", 'line 20001: expected a subject, but found "oops"'),
        (f"{LINE}\r\n".encode() * 20_000 + b"\xff", "line 20001: the byte 0xFF"),
        (f"{S_P} " + "(" * 10_001, "brackets nest more than 10000 deep"),
        (rdfxml("<e:p>x</e:q>"), "line 3: the XML is not well formed"),
        ("\n\n" + rdfxml("<e:p>a <e:b/></e:p>"), "line 5: a literal holds an element"),
        (rdfxml('<e:p xml:lang="en GB">x</e:p>'), 'line 3: xml:lang="en GB" is not'),
        (SAMPLES["rdf"][:-12], "the XML ends before it is complete"),
        (SAMPLES["rdf"] * 2, "the XML is not well formed"),
    ],
    ids=lambda value: repr(value)[-40:],
)
def test_a_fault_is_named_with_its_line(files, content, message):
    assert message in files.refusal("data", content)


def packed(kind):
    out = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(out, "w") as archive:
            archive.writestr("a.nt", LINE)
    else:
        with tarfile.open(fileobj=out, mode="w:gz") as archive:
            archive.addfile(tarfile.TarInfo("a.nt"))
    return out.getvalue()


FOREIGN = {
    "JSON-LD": '{\n "@context": {}, "@id": "http://e/s"}',
    "JSON": '[{"a": 1}]',
    "an HTML page": "<!DOCTYPE html>\n<meta charset=latin1><title>Not found \xe9".encode("latin-1"),
    "an HTML page,": "<html><body>502 Bad Gateway</body></html>",
    "OWL/XML": f'<!DOCTYPE Ontology [<!ENTITY a "<b>" >] >\n<Ontology xmlns="{OWL}" {NAMESPACES}/>',
    "XML other than": "<Error><Code>AccessDenied</Code></Error>",
    "OWL functional syntax": "Prefix(:=<http://e/>)\nOntology()",
    "OBO": "format-version: 1.2\n",
    "a Git LFS pointer": "version https://git-lfs.github.com/spec/v1\n",
    "an RDF Patch": f"TX .\nA {LINE}\nTC .\n",
    "a ZIP archive": packed("zip"),
    "a tar archive": packed("tar"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_other_formats_are_named(files, name):
    assert f"error 415: a.owl: this is {name}" in files.refusal("a.owl", FOREIGN[name])


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_damaged_compression_is_refused(files, compress):
    whole = compress(SAMPLES["nt"].encode())
    flipped = whole[:-5] + bytes([whole[-5] ^ 1]) + whole[-4:]
    for content in whole[:-1], flipped, whole + b"more":
        assert "is damaged or cut short" in files.refusal("a.nt", content)


def test_the_limit_counts_decompressed_bytes(files):
    text = f"{LINE}\n".encode() * 10_000
    assert files.lines("a.gz", gzip.compress(text), "--limit", str(len(text))) == [LINE]
    assert "error 413" in files.refusal("a.gz", gzip.compress(text), "--limit", str(len(text) - 1))


@pytest.mark.parametrize("content", ["", "# Nothing\n@prefix e: <http://e/> .", rdfxml("")])
def test_nothing_is_committed_only_when_asked(files, content):
    assert "holds no triples; if that is meant, say --allow-empty" in files.refusal("a", content)
    assert files.lines("a", content, "--allow-empty") == []


def test_a_file_that_cannot_be_read(tmp_path):
    assert "absent: cannot be opened" in convert("file", tmp_path / "absent", status=1).stderr
    assert "Is a directory" in convert("file", tmp_path, status=1).stderr


def test_several_graphs_need_a_choice(files):
    text = f'{S_P} "0" . <http://e/a> {{ {S_P} "a" }} GRAPH <http://e/b> {{ {S_P} "b" }}'
    listed = "\n  default\n  http://e/a\n  http://e/b\n"
    assert files.refusal("a.trig", text).endswith("or all with --merge-graphs:" + listed)
    assert files.refusal("a.trig", text, "--graph", "http://e/c").endswith("but these:" + listed)
    assert files.lines("a.trig", text, "--graph", "http://e/b") == [f'{S_P} "b" .']
    assert files.lines("a.trig", text, "--graph", "default") == [f'{S_P} "0" .']
    assert len(files.lines("a.trig", text, "--merge-graphs")) == 3


def test_an_invalid_iri_is_kept_and_reported(files):
    done = files.run("a.nt", f"{LINE}\n{S_P} <http://e/a b> .\n")
    assert f"{S_P} <http://e/a\\u0020b> .\n" in done.stdout
    assert "a.nt, line 2: the IRI <http://e/a b> holds a space" in done.stderr
    assert files.run("b.nt", done.stdout).stdout == done.stdout
    assert "holds a space" in files.refusal("b.nt", done.stdout, "--strict")
    many = "".join(f"{S_P} <http://e/%{i}z> .\n" for i in range(8))
    assert files.run("c.nt", many).stderr.endswith("c.nt: and 3 more warnings\n")


@pytest.mark.parametrize("syntax", ["ntriples", "rdfxml"])
def test_a_literal_larger_than_the_readers_pieces(files, syntax):
    line = f'{S_P} "{"å😀 " * 300_000}" .'
    assert files.lines("b", files.run("a.nt", line, "--to", syntax).stdout.encode("utf-16")) == [
        line
    ]


def test_internal_entities_are_expanded(files):
    prolog = '<!DOCTYPE rdf:RDF [<!ENTITY e "http://e/"><!ENTITY o "&e;o">]>'
    text = rdfxml('<e:p rdf:resource="&o;"/><e:p>&o; &o;</e:p>', prolog)
    assert files.lines("a.owl", text) == [
        f'{S_P} "http://e/o http://e/o" .',
        f"{S_P} <http://e/o> .",
    ]


@pytest.mark.parametrize("use", ["<e:p>{}</e:p>", '<e:p e:q="{}"/>'])
def test_entities_cannot_blow_a_file_up(files, use):
    nested = "".join(f'<!ENTITY a{i + 1} "{f"&a{i};" * 10}">' for i in range(9))
    prolog = f'<!DOCTYPE rdf:RDF [<!ENTITY a0 "{"x" * 50_000}">{nested}]>'
    for content in "&a9;", "&a0;" * 50_000:
        assert "entit" in files.refusal("a.rdf", rdfxml(use.format(content), prolog))


@pytest.fixture(params=["file", "address"])
def elsewhere(request, tmp_path):
    """A place that the reader must not open. Opening the pipe would block until a time-out."""
    if request.param == "file":
        os.mkfifo(tmp_path / "pipe")
        yield (tmp_path / "pipe").as_uri()
        return
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/x"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_no_file_makes_the_reader_open_anything(files, elsewhere):
    for declarations in (
        f'<!ENTITY x SYSTEM "{elsewhere}">',
        f'<!ENTITY % p SYSTEM "{elsewhere}"> %p;',
        f'<!ENTITY % p \'<!ENTITY x PUBLIC "a" "{elsewhere}">\'> %p;',
    ):
        text = rdfxml("<e:p>&x;</e:p>", f"<!DOCTYPE rdf:RDF [{declarations}]>")
        assert "is external, and other files are never read" in files.refusal("a.rdf", text)

    doctype = f'<!DOCTYPE rdf:RDF SYSTEM "{elsewhere}">'
    for use in "<e:p>&x;</e:p>", '<e:p rdf:resource="http://e/&x;"/>':
        assert "'x' not defined" in files.refusal("a.rdf", rdfxml(use, doctype))
    include = f'<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="{elsewhere}"/>'
    prolog = f'<?xml-stylesheet href="{elsewhere}"?>{doctype}'
    text = rdfxml(f'<e:p rdf:parseType="Literal">{include}</e:p>', prolog)
    assert "<i:include" in files.run("a.rdf", text).stdout
    assert len(files.lines("a.ttl", f"@base <{elsewhere}> . <> <{OWL}imports> <> .")) == 1


def compare_with_oracle(release):
    ours = parse_triples(convert("file", release.file).stdout, "nt")
    assert len(ours) == release.triples
    assert isomorphic(ours, parse_triples(release.file))


@pytest.mark.parametrize("history", ["schemaorg", "ro", "qudt-units"])
def test_a_real_release_reads_as_in_another_parser(history):
    compare_with_oracle(releases(history)[0])


@pytest.mark.slow
@pytest.mark.parametrize("history", ["schemaorg", "ro", "qudt-units"])
def test_every_real_release_reads_as_in_another_parser(history):
    for release in releases(history):
        compare_with_oracle(release)
