"""Reading RDF Patch."""

import gzip

import pytest

from support.converter import convert

S_P = "<http://e/s> <http://e/p>"


def read(text, *options, status=0):
    return convert("patch", "-", *options, stdin=text, status=status)


def test_changes_come_in_order_without_those_that_were_aborted():
    patch = f"""# A comment
        H id <uuid:1> .
        TX .
        PA "e" "http://e/" .
        PA f: <http://f/> .
        D e:s e:p "x"@en-GB .
        A _:b1 f:p <_:b1> .
        TC .
        TX .
        A {S_P} "never" .
        TA .
        PD "e" .
        A {S_P} "x"@en-GB .
    """
    assert read(gzip.compress(patch.encode())).stdout == (
        f'D {S_P} "x"@en-GB .\nA _:b1 <http://f/p> _:b1 .\nA {S_P} "x"@en-GB .\n'
    )


def test_what_was_written_reads_back_the_same():
    lines = "".join(f'A <http://e/a\\u0020b> <http://e/p> "{i}\\n\\u0000" .\n' for i in range(5000))
    assert read(f"TX .\n{lines}TC .\n").stdout == lines
    assert read("").stdout == ""


def test_a_label_names_one_node_with_or_without_brackets():
    assert read("A _:a-b_c <x:p> <_:a-b_c> .").stdout == "A _:a-b_c <x:p> _:a-b_c .\n"
    assert read("A _:a <x:p> <_:a b> .").stdout == "A _:a <x:p> _:a_20b .\n"


def test_a_named_graph_must_be_chosen():
    patch = f'A {S_P} "g" <http://e/g> .\nA {S_P} "default" .\n'
    assert "line 1: this changes the graph http://e/g" in read(patch, status=1).stderr
    assert read(patch, "--graph", "http://e/g").stdout == f'A {S_P} "g" .\n'
    absent = read(patch, "--graph", "http://e/h", "--merge-graphs", status=1)
    assert "it has no graph http://e/h" in absent.stderr


@pytest.mark.parametrize(
    ("patch", "message"),
    [
        (f"TX .\nA {S_P} 1 .\n", "line 2: the patch ends inside a transaction"),
        ("TX .\nTX .\n", "line 2: a transaction is open already"),
        ("TC .\n", "line 1: no transaction is open"),
        (f"A {S_P} 1\nA {S_P} 2 .\n", 'line 2: expected ".", but found "A"'),
        (f"A {S_P} 1", 'expected ".", but the text ends'),
        (f"A {S_P} .", "expected an IRI, a blank node or a literal"),
        ('A "s" <http://e/p> 1 .', "a term stands where RDF does not allow"),
        (f"{S_P} 1 .", "expected a row of RDF Patch"),
    ],
)
def test_a_fault_is_named_with_its_line(patch, message):
    assert message in read(patch, status=1).stderr
