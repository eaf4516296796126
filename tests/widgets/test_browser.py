"""Every widget of every notebook, in real JupyterLab in headless Chromium.

A notebook is cut down to its first cell, its parameters, and each widget with the cell before it.
Screenshots go to papermill_runs/screenshots.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from paramcc_lab.runs.notebooks import our_notebooks

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]
SHOTS = Path(__file__).parents[2] / "papermill_runs/screenshots"
WITH_WIDGETS = [
    name for name, path in our_notebooks().items() if "pcc.widgets." in path.read_text("utf-8")
]
BROKEN = """
import ipywidgets, paramcc_lab as pcc
pcc.widgets.wire(lambda x: 1 / x and pcc.plots.alpha_plane(3), x=ipywidgets.IntSlider(1))
"""

pytestmark = [
    pytest.mark.skipif(not BROWSER, reason="Chromium is not installed"),
    pytest.mark.xdist_group("browser"),
]
expect.set_options(timeout=240_000)  # a first run compiles the kernels


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Return a function that runs cells in a new notebook, and returns its page."""
    folder = tmp_path_factory.mktemp("lab")
    homes = {
        f"JUPYTER{name}_DIR": str(folder / name)
        for name in ("_CONFIG", "_DATA", "_RUNTIME", "LAB_WORKSPACES")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
    ]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command, environment = [sys.executable, "-m", "jupyterlab", *options], os.environ | homes
    with (
        subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as server,
        sync_playwright() as playwright,
    ):
        try:
            while not (
                found := [
                    f
                    for f in folder.glob("_RUNTIME/jpserver-*.json")
                    if f.read_text().endswith("}")
                ]
            ):
                assert server.poll() is None
                time.sleep(0.1)
            address = json.loads(found[0].read_text())
            browser = playwright.chromium.launch(
                executable_path=BROWSER, args=[f"--disable-{x}" for x in QUIET]
            )

            def run(name, cells):
                kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
                nbformat.write(
                    nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / f"{name}.ipynb"
                )
                page = browser.new_page(viewport={"width": 1300, "height": 9000})
                page.goto(
                    f"{address['url']}doc/workspaces/{name}/tree/{name}.ipynb?token={address['token']}"
                )
                context = "window.jupyterapp?.shell.currentWidget?.sessionContext"
                page.wait_for_function(
                    f"{context}?.session?.kernel?.status === 'idle'", timeout=120_000
                )
                page.evaluate("void window.jupyterapp.commands.execute('notebook:run-all-cells')")
                return page

            yield run
        finally:
            server.terminate()


def change(panel, act):
    image = panel.locator("img")
    expect(image).to_be_visible()
    before = image.get_attribute("src")
    act()
    expect(image).not_to_have_attribute("src", before, timeout=90_000)


def move_a_control(panel):
    if panel.locator(".widget-upload").count():
        with panel.page.expect_file_chooser() as chooser:
            panel.locator(".widget-upload").click()
        chooser.value.set_files(
            {"name": "<b>.csv", "mimeType": "text/csv", "buffer": b"a,<i>\n<i>,c\n"}
        )
    elif panel.locator(".widget-toggle-button").count():
        panel.locator(".widget-toggle-button").nth(4).click()
    elif panel.get_by_text("search steps").count():
        panel.locator("select").select_option("veldt-4.1")
    else:
        panel.locator(".noUi-handle").first.press("ArrowRight")


@pytest.mark.parametrize("name", WITH_WIDGETS)
def test_each_widget_answers(lab, name):
    cells = [c for c in nbformat.read(our_notebooks()[name], 4).cells if c.cell_type == "code"]
    widgets = [i for i, cell in enumerate(cells) if "pcc.widgets." in cell.source]
    figures = [i - 1 for i in widgets if "_view(" in cells[i - 1].source]
    settings = [i for i, cell in enumerate(cells) if "parameters" in cell.metadata.get("tags", ())]
    page = lab(name, [cells[i] for i in sorted({0, *settings, *figures, *widgets})])
    panels = page.locator(".paramcc-panel")
    expect(panels).to_have_count(len(widgets))
    for number, panel in enumerate(panels.all()):
        change(panel, lambda panel=panel: move_a_control(panel))
        if panel.get_by_text("search steps").count():
            change(panel, panel.get_by_role("checkbox").uncheck)
        if panel.locator(".widget-upload").count():
            expect(panel).to_contain_text("<b>.csv: Graph(3 nodes, 2 edges)")
        panel.screenshot(path=SHOTS / f"{name}-{number}.png")
        assert "Error" not in panel.inner_text()
    assert not page.locator(
        '[data-mime-type="application/vnd.jupyter.stderr"], .jp-mod-error'
    ).count()
    page.close()


def test_an_exception_in_a_callback_shows(lab):
    panel = lab("broken", [nbformat.v4.new_code_cell(BROKEN)]).locator(".paramcc-panel")
    panel.locator(".noUi-handle").press("ArrowLeft", timeout=120_000)
    expect(panel).to_contain_text("ZeroDivisionError")
