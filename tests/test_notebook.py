"""The example notebook runs from top to bottom, and its figures are those of the files."""

import json

import nbclient
import nbformat

from support import binary
from support.paths import ROOT
from support.terms import parse_triples

ZOO = ROOT / "examples/zoo"


def test_the_notebook_tabulates_and_plots_the_example_history(archive, tmp_path):
    archive.run("import", "zoo", "--versions", ZOO / "versions.tsv")
    notebook = nbformat.read(ROOT / "examples/evolution.ipynb", as_version=4)
    probe = "print(versions[['triples', 'added', 'removed']].to_json(orient='values'))"
    notebook.cells.append(nbformat.v4.new_code_cell(probe))
    settings = {"DIACHRON_ENDPOINT": archive.serve().query_url, "IPYTHONDIR": str(tmp_path)}
    nbclient.NotebookClient(notebook, timeout=300, startup_timeout=300).execute(
        env=binary.environment(settings)
    )

    *_, plot, moves, table = (cell.outputs[-1] for cell in notebook.cells if cell.get("outputs"))
    graphs = [parse_triples(path) for path in sorted(ZOO.glob("*.ttl"))]
    assert json.loads(table.text) == [
        [len(new), len(new - old), len(old - new)]
        for old, new in zip(graphs[:1] + graphs, graphs, strict=False)
    ]
    assert "image/png" in plot.data
    assert all(name in moves.data["text/html"] for name in ["Whale", "Elephant", "Rhinoceros"])
