"""Clustering a file that is dropped on the page."""

import base64
import tempfile
import warnings
from pathlib import Path
from typing import Any

import ipywidgets

from paramcc_lab import workflow
from paramcc_lab._util.literals import guess
from paramcc_lab.errors import InputError, InputNote
from paramcc_lab.io.writing import write
from paramcc_lab.widgets.wiring import Panel, as_text


def upload_explorer(
    example: str = "karate", problem: str = "editing", time_limit: float = 2.0
) -> Panel:
    """Return controls to upload a file, pick a problem and download the clusters.

    Until a file is uploaded they work on the dataset `example`.
    """
    upload = ipywidgets.FileUpload(description="Your file")
    picker = ipywidgets.Dropdown(
        options=list(workflow.PROBLEMS), value=problem, description="problem"
    )
    typed = ipywidgets.Text(
        description="parameters", placeholder="lam=0.1 weight=False", continuous_update=False
    )
    panel = Panel(upload, picker, typed)

    def run(change: Any = None) -> None:
        with panel.working(), tempfile.TemporaryDirectory() as folder:
            source, name = example, example
            if upload.value:
                name = upload.value[0]["name"]
                source = str(Path(folder, f"upload{''.join(Path(name).suffixes[-2:])}"))
                Path(source).write_bytes(upload.value[0]["content"])
            pairs = [word.partition("=") for word in typed.value.split()]
            values = {key: text if key in workflow.TEXTS else guess(text) for key, _, text in pairs}
            try:
                with warnings.catch_warnings(
                    record=True, action="always", category=InputNote
                ) as notes:
                    data, _, result, _ = workflow.analyse(
                        source, picker.value, values, seed=0, time_limit=time_limit
                    )
            except InputError as error:
                panel.text.value, panel.image.layout.display = "", "none"
                raise InputError(str(error).replace(source, name)) from None
            write(result, table := Path(folder, "clusters.csv"))
            told = "\n".join([f"{name}: {data!r}", *(f"note: {each.message}" for each in notes)])
            address = f"data:text/csv;base64,{base64.b64encode(table.read_bytes()).decode()}"
            link = f'<a download="clusters.csv" href="{address}"><u>Download clusters.csv</u></a>'
            panel.show(result.plot())
            panel.text.value = as_text(told.replace(source, name)) + link

    for control in (upload, picker, typed):
        control.observe(run, "value")
    run()
    return panel
