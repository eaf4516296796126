"""The committed runs on the papers' data must be of today's notebooks."""

import re
from pathlib import Path

import nbformat
import pytest

from paramcc_lab.runs.claims import read_claims
from paramcc_lab.runs.notebooks import our_notebooks

FOLDER = Path(__file__).parents[2] / "papermill_runs/paper"


@pytest.mark.parametrize("name", our_notebooks())
def test_a_published_run_matches_its_notebook(name):
    path, source = FOLDER / f"{name}.ipynb", nbformat.read(our_notebooks()[name], 4)
    run = nbformat.read(path, 4)
    injected = [
        cell for cell in run.cells if "injected-parameters" in cell.metadata.get("tags", ())
    ]
    assert [cell.source for cell in injected] == ["# Parameters\nprofile = 'paper'"]
    stale = f"run `paramcc run {name} --profile paper` again"
    assert [c.source for c in run.cells if c not in injected] == [c.source for c in source.cells], (
        stale
    )
    assert not any(cell.get("outputs") for cell in source.cells)

    outputs = [output for cell in run.cells for output in cell.get("outputs", ())]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    verdicts = {claim.verdict for claim in read_claims(run)}
    assert verdicts and "fails" not in verdicts
    assert path.stat().st_size < 3e6
    assert not re.search(r'[" ]/(home|root|tmp|work|Users)/', path.read_text("utf-8"))
