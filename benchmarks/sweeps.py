"""A sweep's overhead for each point, against papermill alone, and its speed-up on two workers."""

import tempfile
from pathlib import Path

import nbformat
import papermill
from timing import timed

import paramcc_lab as pcc

POINTS = 12
WORK = "import time\nwhile time.process_time() < seconds:\n    pass"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder, parameters = Path(name), nbformat.v4.new_code_cell("seed = 0\nseconds = 0.0")
        parameters.metadata.tags = ["parameters"]
        notebook = nbformat.v4.new_notebook(cells=[parameters, nbformat.v4.new_code_cell(WORK)])
        nbformat.write(notebook, path := folder / "work.ipynb")

        def sweep(seconds, workers):
            spec = {
                "notebook": path,
                "parameters": {"seconds": seconds},
                "grid": {"seed": range(POINTS)},
            }
            out = folder / f"{seconds}-{workers}"
            taken, found = timed(lambda: pcc.sweep(spec, out, workers=workers))
            assert set(found.results["status"]) == {"done"}
            return taken

        plain = {"kernel_name": "python3", "language": "python", "progress_bar": False}
        alone = timed(lambda: papermill.execute_notebook(path, folder / "out.ipynb", **plain), 3)[0]
        empty = sweep(0.0, 1) / POINTS
        print(
            f"an empty point: {empty:.2f} s, papermill alone {alone:.2f} s; {empty / alone:.2f} "
            "times"
        )
        one, two = sweep(3.0, 1), sweep(3.0, 2)
        print(
            f"{POINTS} points of 3 s: {one:.1f} s on one worker, {two:.1f} s on two; "
            f"{one / two:.2f} times"
        )
