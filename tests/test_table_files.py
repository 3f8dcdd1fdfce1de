"""Tables as spreadsheets save them become records, and come back as the same table."""

import csv
import io

import pytest

from support.converter import Files, convert

ROWS = [
    ["id", "full name", "note"],
    ["2", "Zoë; the first", 'a "quote",\nand a line'],
    ["9", " padded ", ""],
    ["10", "007", "1,50"],
]


def saved(rows=ROWS, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


def test_a_row_is_a_subject_and_a_column_a_predicate(files):
    lines = files.lines("t.csv", "year,place,count\n2024,a/b,\n", "--key", "place,year")
    assert [line for line in lines if "/row/" in line] == [
        '<urn:table/row/a%2Fb/2024> <urn:table/column/place> "a/b" .',
        '<urn:table/row/a%2Fb/2024> <urn:table/column/year> "2024" .',
    ]
    assert (
        '<urn:table/column/count> <http://www.w3.org/2000/01/rdf-schema#label> "count" .' in lines
    )


@pytest.mark.parametrize(("syntax", "separator"), [("csv", ","), ("tsv", "\t")])
def test_the_table_comes_back(files, syntax, separator):
    text = files.run("t.csv", saved([ROWS[0], *ROWS[:0:-1]]), "--key", "id", "--to", syntax).stdout
    assert list(csv.reader(io.StringIO(text), delimiter=separator)) == ROWS


RESAVED = {
    "reordered": saved([ROWS[0], *ROWS[:0:-1]]),
    "semicolons": saved(delimiter=";"),
    "bars, all quoted": saved(delimiter="|", quoting=csv.QUOTE_ALL),
    "Unicode text": saved(delimiter="\t").encode("utf-16"),
    "byte-order mark": saved().encode("utf-8-sig"),
    "old Macintosh": saved(lineterminator="\r", quoting=csv.QUOTE_ALL),
    "no last line end": saved().rstrip(),
    "separator note": "sep=;\r\n" + saved(delimiter=";"),
    "title": saved([["Animals, 2024", "", ""], ["id"], [], *ROWS], delimiter=";"),
    "empty rows": saved([[], ROWS[0], ["", "", ""], *ROWS[1:], [" "], []]),
    "empty columns": saved([["", *row, "", ""] for row in ROWS]),
    "padded header": saved([[f" {name} " for name in ROWS[0]], *ROWS[1:]]),
}


@pytest.mark.parametrize("way", RESAVED)
def test_saving_again_is_no_change(files, way):
    assert files.lines("t.txt", RESAVED[way], "--key", "id") == files.lines(
        "t.csv", saved(), "--key", "id"
    )


def test_a_code_page_must_be_named(files):
    content = saved().encode("cp1252")
    assert "t.csv, line 2: the byte 0xEB is not UTF-8" in files.refusal(
        "t.csv", content, "--key", "id"
    )
    named = files.lines("t.csv", content, "--key", "id", "--encoding", "cp1252")
    assert named == files.lines("t.csv", saved(), "--key", "id")


def test_what_is_left_out_or_missing_is_reported(files):
    warnings = files.run("t.csv", "Title\n\nid, a\n1\n", "--key", "id").stderr
    assert "t.csv, line 1: this stands above the header" in warnings
    assert "t.csv, line 3: a space follows the separator" in warnings
    assert 't.csv, line 4: this row ends before the column "a"' in warnings


@pytest.mark.parametrize(
    "text",
    [
        'id\tname\n1\t"Big\n2\tsmall"\n3\tx\n',
        'id,name,size\r\n1,"Big,9\r\n2,small",1\r\n',
        'id;name\n1;"Big\n2;small\n3";\n',
    ],
)
def test_a_row_within_a_quoted_cell_is_a_warning(files, text):
    name = "t.tsv" if "\t" in text else "t.csv"
    warning = files.run(name, text, "--key", "id").stderr
    assert f"{name}, line 2: the quoted cell in column 2 spans lines" in warning
    assert 'a row that starts with "2"' in warning


@pytest.mark.parametrize("text", ['id,note\n1,"Dear all,\nhello, again"\n', 'a,id\n"x\ny",1\n'])
def test_prose_on_several_lines_is_no_warning(files, text):
    assert files.run("t.csv", text, "--key", "id").stderr == ""


def test_a_quote_in_a_bare_cell_is_text(files):
    text = files.run("t.tsv", 'id\tsize\n1\t5" disk\n2\t3"\n', "--key", "id", "--to", "csv").stdout
    assert text == 'id,size\r\n1,"5"" disk"\r\n2,"3"""\r\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (saved([*ROWS, ["", "x", "y"]]), 'line 6: the key "id" is empty'),
        (saved([*ROWS, [], ["9 ", "x", "y"]]), 'line 7: the key "9" is also that of line 4'),
        ("id,a\n1,x,y\n", 'line 2: column 3 holds "y", but has no name in the header'),
        ("id,a,a\n", 'line 1: two columns are called "a"'),
        ("id,a\n1,x\nid,a\n", "line 3: the header comes again"),
        ('id,a\n1,"open\n2,x\n', "line 2: a quoted cell of this row is never closed"),
        ('id,a\n1,"Big" Al\n2,"x"\n', "line 2: a quote inside a quoted cell must be doubled"),
        ('id,a,b\n1, "x, y",\n', "line 2: a space stands between the separator and a quote"),
        ("code;a\n1;x\n", 'no header with --key "id"; its columns seem to be "code", "a"'),
        ("id,a\n", "it holds no rows"),
    ],
)
def test_a_fault_is_named_with_its_line(files, text, message):
    assert message in files.refusal("t.csv", text, "--key", "id")


def test_a_table_needs_a_key_and_a_version_of_its_own(files):
    assert "needs --key COLUMNS" in files.refusal("t.csv", saved())
    both = convert("file", files.folder / "t.csv", files.folder / "t.csv", "--key", "id", status=1)
    assert "a version holds one table" in both.stderr


@pytest.mark.parametrize(
    "extra", ['<urn:table/row/9> <urn:table/column/id> "99" .', "<urn:table/row/9> <urn:other> 1 ."]
)
def test_what_has_no_cell_is_not_dropped(files, extra):
    graph = files.run("t.csv", saved(), "--key", "id").stdout
    assert "the table has no cell for" in files.refusal("g.ttl", graph + extra, "--to", "csv")
    assert "was not made from a table" in files.refusal("g.ttl", extra, "--to", "csv")


def test_a_table_through_a_store(archive, store, tmp_path):
    files = Files(tmp_path)
    archive.run("commit", "pets", files.write("a.csv", saved()), "--key", "id")
    for way in "reordered", "semicolons", "Unicode text":
        done = archive.run("commit", "pets", files.write("b.csv", RESAVED[way]), "--key", "id")
        assert "(+0 -0)" in done.stdout
    edited = files.write("c.csv", saved().replace("007", "7"))
    assert "(+1 -1)" in archive.run("commit", "pets", edited, "--key", "id").stdout

    assert archive.run("export", "pets", "v4", "--format", "csv").stdout == saved()
    name = f"<{archive.iri('pets').value}/column/full%20name>"
    query = (
        f'SELECT ?name {{ DATASET <pets> AT VERSION "v1" {{ RECORD {{ ?row {name} ?name }} }} }}'
    )
    assert {text for (text,) in archive.values(query)} == {row[1] for row in ROWS[1:]}
