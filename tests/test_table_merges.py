"""Whatever makes the next version of a table makes a table, or is refused."""

import csv
import io
import json
import os
import random

import pytest

BASE = "id,a,b,c 1,a1,b1,c1 2,a2,b2,c2"
SEEDS = range(int(os.environ.get("DIACHRON_TEST_TABLE_MERGES", "6")))


def commit(archive, table, *options):
    """A table is its rows with spaces between; the key is the first column."""
    file = archive.write("t.csv", table.replace(" ", "\n"))
    return archive.run("commit", "t", file, "--key", table.split(",")[0], *options)


def exported(archive):
    return " ".join(archive.run("export", "t", "--format", "csv").stdout.split())


def fork(archive, ours, theirs, base=BASE):
    commit(archive, base)
    archive.run("branch", "t", "side")
    commit(archive, theirs, "--branch", "side")
    commit(archive, ours)


def check_table(archive, expected, key="id"):
    """The version is just what committing its export gives, down to the columns' numbers."""
    assert exported(archive) == expected
    file = archive.write("back.csv", expected.replace(" ", "\n"))
    assert archive.run("commit", "t", file, "--key", key, "--allow-empty").stdout.endswith(
        "(+0 -0)\n"
    )


DROPS_B = "id,a,c 1,a1,c1 2,a2,c2"
ADDS_ROW = BASE + " 3,a3,b3,c3"


def test_a_dropped_column_conflicts_with_a_new_row(archive, store):
    fork(archive, DROPS_B, ADDS_ROW)
    [conflict] = json.loads(archive.run("merge", "t", "side", "--json", status=1).stdout)[
        "conflicts"
    ]
    assert conflict["kind"] == "deleted-by-us"
    assert conflict["subject"]["value"] == f"{archive.prefix}t/column/b"
    assert "b3" in json.dumps(conflict["theirs"]["added"])
    archive.run("merge", "t", "side", "--theirs")
    check_table(archive, ADDS_ROW)


# One side, the other, and the merge when each is favoured.
CONFLICTS = {
    "new row": (DROPS_B, ADDS_ROW, DROPS_B + " 3,a3,c3", ADDS_ROW),
    "edited cell": (
        "id,a,c 1,a1,X",
        "id,a,b,c 1,a1,Y,c1 2,a2,b2,c2",
        "id,a,c 1,a1,X",
        "id,a,b,c 1,a1,Y,X",
    ),
    "new key": ("a,id,b,c a1,1,b1,c1 a2,2,b2,c2", "id,a,b,c 1,a1,b1,c1") * 2,
}


@pytest.mark.parametrize("case", CONFLICTS)
@pytest.mark.parametrize("is_first_ours", [True, False])
@pytest.mark.parametrize("winner", [0, 1])
def test_a_side_settles_a_column_or_a_key_whole(archive, case, is_first_ours, winner):
    first, second, *merged = CONFLICTS[case]
    fork(archive, *((first, second) if is_first_ours else (second, first)))
    listed = json.loads(archive.run("merge", "t", "side", "--json", status=1).stdout)["conflicts"]
    dropped = "deleted-by-us" if is_first_ours else "deleted-by-them"
    assert [conflict["kind"] for conflict in listed] == ["key" if case == "new key" else dropped]
    archive.run("merge", "t", "side", "--ours" if is_first_ours != bool(winner) else "--theirs")
    check_table(archive, merged[winner], merged[winner].split(",")[0])


@pytest.mark.parametrize(
    ("ours", "theirs", "merged"),
    [
        (DROPS_B, BASE + " 3,a3,,c3", DROPS_B + " 3,a3,c3"),
        (DROPS_B, "id,a,b,c 1,a1,b1,c1", "id,a,c 1,a1,c1"),
        (DROPS_B, "id,b,c 1,b1,c1 2,b2,c2", "id,c 1,c1 2,c2"),
        (
            "id,a,b,c,d 1,a1,b1,c1,d1 2,a2,b2,c2,",
            "id,a,b,c,e 1,a1,b1,c1, 2,a2,b2,c2,e2",
            "id,a,b,c,d,e 1,a1,b1,c1,d1, 2,a2,b2,c2,,e2",
        ),
    ],
)
def test_changes_to_columns_that_lose_nothing_merge(archive, ours, theirs, merged):
    fork(archive, ours, theirs)
    archive.run("merge", "t", "side")
    check_table(archive, merged)


def test_reverting_a_column_conflicts_with_its_later_cells(archive):
    for table in (DROPS_B, BASE, ADDS_ROW):
        commit(archive, table)
    assert "column/b>: we edited it" in archive.run("revert", "t", "v2", status=1).stdout
    archive.run("revert", "t", "v2", "--theirs")
    check_table(archive, DROPS_B + " 3,a3,c3")
    archive.run("revert", "t", "v2", "--to")
    check_table(archive, BASE)


def test_no_edit_damages_a_table_without_a_warning(archive, layout):
    commit(archive, BASE, "--layout", layout)
    row, column = f"<{archive.prefix}t/row/1>", f"{archive.prefix}t/column/"
    for update, message in [
        (f'INSERT DATA {{ {row} <{column}a> "again" }}', "row/1> has two values"),
        (f'INSERT DATA {{ {row} <{column}z> "z" }}', "a column that the table lacks"),
        (f"DELETE WHERE {{ <{column}b> ?p ?o }}", "a column that the table lacks"),
        (f"INSERT DATA {{ <{archive.prefix}t/row/3> <{column}a> [] }}", "is a blank node"),
    ]:
        assert message in archive.run("update", "t", update).stderr
        commit(archive, BASE)
    patch = archive.write("p.rdfp", f'A {row} <{column}a> "again" .\n')
    assert "two values" in archive.run("commit", "t", "--patch", patch).stderr
    commit(archive, BASE)
    proxy = archive.serve(writable=True)
    reply = proxy.post(
        "/datasets/t/data?key=id",
        token=True,
        data="id,a\n1,x",
        headers={"Content-Type": "text/csv"},
    )
    assert reply.ok and "two values" in proxy.log.read_text()
    commit(archive, BASE)

    done = archive.run(
        "update",
        "t",
        f"""DELETE WHERE {{ <{column}c> ?p ?o }} ; DELETE WHERE {{ ?s <{column}c> ?o }} ;
            DELETE WHERE {{ {row} <{column}a> ?o }} ; INSERT DATA {{ {row} <{column}a> "X" }}""",
    )
    assert done.stderr == ""
    check_table(archive, "id,a,b 1,X,b1 2,a2,b2")


def test_a_patch_that_settles_a_merge_must_leave_a_table(archive):
    fork(archive, DROPS_B, ADDS_ROW)
    cell = f'<{archive.prefix}t/row/3> <{archive.prefix}t/column/b> "b3" .\n'
    refusal = archive.fails("merge", "t", "side", "--patch", archive.write("p.rdfp", "A " + cell))
    assert "a column that the table lacks" in refusal
    archive.run("merge", "t", "side", "--patch", archive.write("p.rdfp", "D " + cell))
    check_table(archive, DROPS_B + " 3,a3,c3")


def test_triples_that_are_no_cells_are_a_warning(archive):
    warning = "cannot be exported as a table, as <urn:note> on <urn:s> is no cell"
    commit(archive, BASE)
    assert warning in archive.run("update", "t", "INSERT DATA { <urn:s> <urn:note> 1 }").stderr
    notes = archive.write("notes.ttl", "<urn:s> <urn:note> 1 .")
    assert warning in commit(archive, BASE, notes).stderr
    assert commit(archive, BASE).stderr == ""
    turtle = archive.run("export", "t", "--format", "turtle").stdout
    assert archive.run("commit", "t", "-", stdin=turtle).stderr == ""
    assert warning in archive.run("commit", "t", "-", stdin=turtle + notes.read_text()).stderr


def edit_at_random(chance, mark):
    """Gives the columns in order, and the cells that are not empty."""
    columns = [name for name in "abcd" if chance.random() < 0.75]
    for name in "xy":
        if chance.random() < 0.3:
            columns.insert(chance.randint(0, len(columns)), name)
    rows = [key for key in "12345" if chance.random() < (0.8 if key < "4" else 0.3)] or ["1"]
    return columns, {
        key: {c: chance.choices([c + key, mark, ""], [8, 1, 1])[0] for c in columns} for key in rows
    }


def as_text(columns, rows):
    lines = [["id", *columns], *([key, *map(row.get, columns)] for key, row in rows.items())]
    return " ".join(map(",".join, lines))


@pytest.mark.parametrize("seed", SEEDS)
def test_any_merge_is_a_table_of_cells_from_its_sides(archive, seed):
    chance = random.Random(seed)
    base = list("abcd"), {key: {c: c + key for c in "abcd"} for key in "123"}
    sides = [edit_at_random(chance, mark) for mark in ("OURS", "THEIRS")]
    fork(archive, *(as_text(*side) for side in sides), as_text(*base))
    winner = seed % 2
    archive.run("merge", "t", "side", ["--ours", "--theirs"][winner], "--label", "merged")
    text = exported(archive)
    check_table(archive, text)
    reader = csv.DictReader(io.StringIO(text.replace(" ", "\n")))
    merged = {row.pop("id"): row for row in reader}
    for key, row in merged.items():
        for name, cell in row.items():
            assert cell in {rows.get(key, {}).get(name, "") for _, rows in sides}
    for key, row in sides[winner][1].items():
        for name, cell in row.items():
            if cell and cell != base[1].get(key, {}).get(name):
                assert merged[key][name] == cell
