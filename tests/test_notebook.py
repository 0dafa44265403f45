from pathlib import Path

import nbformat
from nbclient import NotebookClient

TOUR = Path(__file__).parents[1] / "examples" / "tour.ipynb"


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_the_tour_is_stored_without_outputs():
    notebook = nbformat.read(TOUR, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.outputs or cell.execution_count for cell in code_cells(notebook))


def test_the_tour_ends_in_a_proof_its_latex_and_its_plot(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(TOUR, as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = {cell.id: cell.outputs for cell in code_cells(notebook)}

    def printed(name):
        return "".join(output.get("text", "") for output in outputs[name])

    assert printed("ask").startswith("refuted")
    assert printed("prove").startswith("proved")
    assert r"\begin{proof}" in printed("latex")
    for name in ("region", "exact"):
        assert any("image/png" in output.get("data", ()) for output in outputs[name])
