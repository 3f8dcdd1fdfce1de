"""What `import` makes of a table of versions, and of bare file names."""

import gzip
import json
import subprocess
from datetime import UTC, datetime

import pytest

from support.data import releases
from support.paths import program
from support.terms import PROLOGUE, XSD

TRIPLE = '<urn:s> <urn:p> "o" .\n'
TODAY = datetime.now(UTC).date().isoformat()


def log(archive, *keys):
    versions = json.loads(archive.run("log", "d", "--json").stdout)
    return [tuple(version.get(key) or "" for key in keys) for version in versions]


def import_list(archive, content, *options):
    archive.write("one.nt", TRIPLE)
    return archive.run("import", "d", "--versions", archive.write("list.tsv", content), *options)


def import_names(archive, names, *options, **how):
    files = [archive.write(f"{name}.nt", TRIPLE) for name in names]
    return archive.run("import", "d", *files, "--no-typed-changes", *options, **how)


QUOTED = (
    'label\tdate\tfile\tmessage\n"v1"\t2020-01-01\tone.nt\t"Say ""hé"""\n'
    'v2\t2020-02-01 10:00:00 +0100\tone.nt\t"two\tcells?"\n'
)
SAVED = {
    "plain": QUOTED,
    "cr": QUOTED.replace("\n", "\r"),
    "utf-16": QUOTED.replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(QUOTED.encode()),
    "commas": "\ufeff" + QUOTED.replace("\t", ",").replace("two,", "two\t"),
    "semicolons": "sep=;\n" + QUOTED.replace("\t", ";").replace("two;", "two\t"),
    "title": "Releases\n\n" + QUOTED.replace("label", " Label ") + "\t\t\t\n",
    "windows-1252": QUOTED.encode("windows-1252"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_list_reads_the_same_however_it_was_saved(archive, way):
    done = import_list(archive, SAVED[way], "--encoding", "windows-1252")
    assert log(archive, "label", "date", "message") == [
        ("v1", "2020-01-01T00:00:00Z", 'Say "hé"'),
        ("v2", "2020-02-01T09:00:00Z", "two\tcells?"),
    ]
    assert ("line 1: this stands above the header" in done.stderr) == (way == "title")
    # The shared store also holds other tests' archives, of which a first commit warns.
    others = [line for line in done.stderr.splitlines() if "holds other data" not in line]
    assert len(others) == (way == "title")


@pytest.mark.parametrize(
    "rows",
    [
        [("Ann", 'A 5" disk'), ("Bo", 'Say "hi" twice')],
        [("Ann", '"Big" release'), ("Bo", "Small")],
        [("Ann", '"Never closed'), ("Bo", "Next")],
        [("Ann", '"Opens here'), ("Bo", "Between"), ("Cy", 'Now 5"')],
        [('"Ann', 'Now 5"'), ("Bo", "Next")],
    ],
)
def test_quotes_that_enclose_no_cell_stay_text(archive, rows):
    lines = [f"v{n}\t2020-01-01\tone.nt\t{a}\t{m}\n" for n, (a, m) in enumerate(rows)]
    import_list(archive, "label\tdate\tfile\tauthor\tmessage\n" + "".join(lines))
    assert log(archive, "author", "message") == rows


def test_what_is_not_read_of_a_list_does_no_harm(archive):
    archive.write("a,b.nt", TRIPLE)
    import_list(archive, "file\na,b.nt\n")
    done = import_list(archive, b"file\tdate\tnotes\none.nt\t\tcaf\xe9\tmore\n")
    assert 'line 2: column 4 holds "more"' in done.stderr
    assert "line 2: the row has no date" in done.stderr
    assert log(archive, "label") == [("a,b",), ("one",)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"file\tmessage\none.nt\tcaf\xe9\n", "line 2: the message is not valid UTF-8; name the"),
        ("file,message\none.nt,Add a, b\n", 'line 2: column 3 holds "b"'),
        ('file,message\none.nt,"Add\n', "line 2: a quoted cell of this row is never closed"),
        ("file\tdate\none.nt\t01/02/2020\n", 'line 2: "01/02/2020" is no date'),
        ("file\tdate\none.nt\t30 Feb 2020\n", "is no date"),
        ("file\tdate\none.nt\t1-Feb-20\n", "is no date"),
        ("file\tdate\none.nt\t43862\n", "is no date"),
        (b"PK\x03\x04\xff", "a spreadsheet"),
    ],
)
def test_a_list_that_is_in_doubt_is_refused(archive, content, message):
    archive.write("one.nt", TRIPLE)
    assert message in archive.fails("import", "d", "--versions", archive.write("t.csv", content))


def test_each_date_that_git_prints_is_read(archive, tmp_path):
    def git(*words):
        person = {
            f"GIT_{role}_{key}": value
            for role in ("AUTHOR", "COMMITTER")
            for key, value in [("NAME", "a"), ("EMAIL", "a@b"), ("DATE", "1580547600 -0330")]
        }
        command = [program("git"), "-C", tmp_path, *words]
        return subprocess.run(
            command, env=person, check=True, capture_output=True, text=True
        ).stdout

    git("init")
    git("commit", "--allow-empty", "--message", "a")
    forms = ["default", "iso", "iso-strict", "rfc", "raw", "unix", "short"]
    rows = [git("log", f"--date={form}", f"--format={form}%x09%ad%x09one.nt") for form in forms]
    import_list(archive, "label\tdate\tfile\n" + "".join(rows))
    assert log(archive, "date") == [("2020-02-01T09:00:00Z",)] * 6 + [("2020-02-01T00:00:00Z",)]


@pytest.mark.parametrize(
    "names",
    [
        ["7.0", "7.01", "7.02", "8.0", "10.0", "11.0", "11.01"],
        ["v7", "v08", "v9", "v9a", "v9b", "v9b.1"],
        ["o-1.1", "o-v1.2"],
        ["01_zebra", "02_ant"],
    ],
)
def test_the_order_is_by_number_and_is_shown(archive, names):
    done = import_names(archive, reversed(names))
    assert [label for (label,) in log(archive, "label")] == names
    assert f"in the order of their names: {', '.join(names)}\n" in done.stderr


@pytest.mark.parametrize(
    "names",
    [
        ["o-v1.1", "o-1.2"],
        ["o-1.2", "o-v1.1"],
        ["old", "new"],
        ["2020-jan-5", "2020-feb-7"],
        ["7.02", "7.1"],
        ["v1", "v01"],
        ["15-01-2020", "01-02-2020"],
        ["12.31.2019", "01.01.2020"],
    ],
)
def test_an_order_in_doubt_must_be_given(archive, names):
    refusal = import_names(archive, names, status=1).stderr
    assert all(part in refusal for part in [*(f'"{name}"' for name in names), "--in-order"])
    assert archive.graphs() == {}
    import_names(archive, names, "--in-order")
    assert [label for (label,) in log(archive, "label")] == names


def test_an_order_that_only_the_alphabet_gives_is_a_warning(archive):
    assert (
        'only the alphabet puts "new" before "old"' in import_names(archive, ["new", "old"]).stderr
    )


def test_a_date_is_taken_from_the_name(archive):
    names = ["1_o-2019-03-04b", "2_20200229", "3_2021.01.02", "4_20210230", "5_2999-01-01"]
    done = import_names(archive, names)
    dates = [date[:10] for (date,) in log(archive, "date")]
    assert dates[:3] == ["2019-03-04", "2020-02-29", "2021-01-02"]
    assert min(dates[3:]) >= TODAY and max(dates) < "2999"
    assert "2_20200229 is dated 2020-02-29, from its name" in done.stderr
    assert done.stderr.count("Queries by time will not find") == 1
    assert "5_2999-01-01 is dated now" in done.stderr
    assert import_names(archive, names, "--quiet").stderr == ""


def test_a_date_is_taken_from_the_ontology_header(archive):
    terms = "http://purl.org/dc/terms/"
    headers = [
        f'owl:versionIRI <http://e/2015-07-23/o.owl> ; <{terms}modified> "2015-08-01"',
        'owl:versionInfo "Release 2 of 2016-01-02"',
        f'<{terms}issued> "2010-01-01" ; <{terms}modified> "2017-03-04T05:06:07+01:00"'
        f"^^<{XSD}dateTime>",
        f'<{terms}modified> "2017-03-04T05:06:07+01:00"',
        f'<{terms}created> "2018-01-01" ; <{terms}modified> "1234-12-12"',
        f'rdfs:label "o" . :term <{terms}modified> "2019-01-01"',
    ]
    files = [
        archive.write(f"{n}.ttl", f"{PROLOGUE} :o a owl:Ontology ; {header} .")
        for n, header in enumerate(headers)
    ]
    done = archive.run("import", "d", *files)
    dates = [date for (date,) in log(archive, "date")]
    assert dates[:3] == ["2015-07-23T00:00:00Z", "2016-01-02T00:00:00Z", "2017-03-04T04:06:07Z"]
    assert min(dates[3:]) >= TODAY
    assert "1 is dated 2016-01-02, from its ontology header" in done.stderr
    assert "3.ttl repeats the date of an earlier file" in done.stderr


@pytest.mark.parametrize("history", ["schemaorg", "ro", "qudt-units"])
def test_the_labels_of_a_real_history_give_its_order(archive, history):
    """The first file is no RDF, so that the order is shown and nothing is committed."""
    labels = [release.label for release in releases(history)]
    files = [archive.write(f"{label}.nt", "?") for label in sorted(labels)]
    shown = archive.fails("import", "d", *files)
    assert f"in the order of their names: {', '.join(labels)}\n" in shown.replace("\n  ", " ")
