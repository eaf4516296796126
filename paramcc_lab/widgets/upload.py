"""Clustering a file that is dropped on the page."""

import base64
import tempfile
import warnings
from pathlib import Path

import ipywidgets

from paramcc_lab import workflow
from paramcc_lab.errors import InputError, InputNote
from paramcc_lab.io.writing import write
from paramcc_lab.results.result import Result
from paramcc_lab.widgets.wiring import Panel, as_text, on_change


def upload_explorer(
    example: str = "karate", problem: str = "editing", time_limit: float = 2.0
) -> Panel:
    """Return controls to upload a file, pick a problem and download the clusters.

    Parameters
    ----------
    example : str
        The dataset that is clustered until a file is uploaded.
    problem : str
        The problem that is picked at first, named as in `workflow.analyse`.
    time_limit : float
        Seconds for each clustering.

    Returns
    -------
    ipywidgets.VBox
    """
    upload = ipywidgets.FileUpload(description="Your file")
    picker = ipywidgets.Dropdown(
        options=list(workflow.PROBLEMS), value=problem, description="problem"
    )
    typed = ipywidgets.Text(
        description="parameters", placeholder="lam=0.1 weight=False", continuous_update=False
    )
    panel = Panel(upload, picker, typed)

    def cluster() -> None:
        with panel.working(), tempfile.TemporaryDirectory() as folder:
            # Messages mention the temporary `source`, in whose place the user sees the `name`.
            name = source = example
            if upload.value:
                name = upload.value[0]["name"]
                source = _store(name, upload.value[0]["content"], folder)
            try:
                analysis, notes = _analyse(source, picker.value, typed.value, time_limit)
            except InputError as error:
                panel.clear()
                raise InputError(str(error).replace(source, name)) from None
            link = _download_link(analysis.result, folder)
            lines = [f"{name}: {analysis.data!r}", *(f"note: {note}" for note in notes)]
            panel.show(analysis.result.plot())
            panel.text.value = as_text("\n".join(lines).replace(source, name)) + link

    on_change([upload, picker, typed], cluster)
    cluster()
    return panel


def _store(name: str, content: memoryview, folder: str) -> str:
    """Write an upload to a file, and return its path. Of its name it keeps only the format."""
    extensions = "".join(Path(name).suffixes[-2:])  # two, as in .csv.gz
    file = Path(folder, f"upload{extensions}")
    file.write_bytes(content)
    return str(file)


def _analyse(
    source: str, problem: str, typed: str, time_limit: float
) -> tuple[workflow.Analysis, list[str]]:
    """Solve with the parameters `typed` as NAME=VALUE words, and return the warnings too."""
    words = [word.partition("=") for word in typed.split()]
    parameters = workflow.parse_parameters((name, text) for name, _, text in words)
    with warnings.catch_warnings(record=True, action="always", category=InputNote) as notes:
        analysis = workflow.analyse(source, problem, parameters, seed=0, time_limit=time_limit)
    return analysis, [str(note.message) for note in notes]


def _download_link(result: Result, folder: str) -> str:
    """Return a link that holds the clusters as CSV in its own address, and so needs no server."""
    table = Path(folder, "clusters.csv")
    write(result, table)
    address = f"data:text/csv;base64,{base64.b64encode(table.read_bytes()).decode()}"
    return f'<a download="clusters.csv" href="{address}"><u>Download clusters.csv</u></a>'
