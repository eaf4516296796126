"""What a sweep's folder says about its points: a table, a manifest and a page."""

import base64
import json
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from paramcc_lab._util.files import atomic_write
from paramcc_lab.errors import InputError
from paramcc_lab.io.cells import spell_ids
from paramcc_lab.runs.points import versions
from paramcc_lab.runs.spec import Spec

FORMAT, VERSION = "paramcc-sweep", 1
_OWN = ("status", "seconds", "error", "notebook")
_PAGE = """<!doctype html><meta charset="utf-8"><title>{name}</title>
<style>body {{ font: 15px sans-serif; max-width: 70rem; margin: 2rem auto; }} img {{ max-width:
100%; }} table {{ border-collapse: collapse; }} td, th {{ padding: .25em .8em; border-bottom: 1px
solid #ddd; text-align: left; }}</style>
<h1>Sweep of {name}</h1><p>{counts}</p>{image}<table><tr>{head}</tr>{rows}</table>"""


def require_ours(folder: Path) -> None:
    """Refuse a folder whose files a sweep would overwrite, unless a sweep of this format made
    them."""
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
        found = manifest["format"], manifest["version"]
    except (OSError, ValueError, LookupError, TypeError):
        found = None, None
    if found[0] == FORMAT and found[1] != VERSION:
        raise InputError(
            f"{folder} has format version {found[1]}, and this release reads {VERSION}: upgrade"
        )
    taken = any(
        (folder / name).exists() for name in ("manifest.json", "results.csv", "summary.html")
    )
    if taken and found[0] != FORMAT and not (folder / "points").is_dir():
        raise InputError(f"{folder} has files that a sweep would overwrite: choose another folder")


def write_table(folder: Path, spec: Spec, outcomes: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """Write the manifest and results.csv, and return the table. A point not yet run is
    "pending"."""
    rows, listed = [], []
    for point in spec.points:
        outcome = outcomes.get(point.key, {"status": "pending"})
        file = f"points/{point.key}.ipynb" if "version" in outcome else None
        row = {f"parameter_{k}" if k in _OWN else k: v for k, v in point.settings.items()}
        row["status"], taken = outcome["status"], {*row, *_OWN}
        row |= {
            f"recorded_{k}" if k in taken else k: v for k, v in outcome.get("recorded", {}).items()
        }
        rows.append(
            row
            | {"seconds": outcome.get("seconds"), "error": outcome.get("error"), "notebook": file}
        )
        known = {
            "parameters": point.settings,
            "seed": point.seed,
            "inputs": point.files,
            "notebook": file,
        }
        listed.append(known | {name: outcome.get(name) for name in ("status", "versions")})
    manifest = {"format": FORMAT, "version": VERSION, "notebook": spec.name, "grid": spec.grid}
    with atomic_write(folder / "manifest.json") as out:
        out.write(
            json.dumps(manifest | {"versions": versions(), "points": listed}, indent=1).encode()
        )
    names = sorted(
        dict.fromkeys(name for row in rows for name in row), key=lambda name: name in _OWN[1:]
    )
    lines = [names, *([row.get(name) for name in names] for row in rows)]
    with atomic_write(folder / "results.csv") as out:
        out.write("".join(f"{','.join(map(_cell, line))}\n" for line in lines).encode())
    return pd.DataFrame(rows, columns=names)


def _cell(value: Any) -> str:
    text = "" if value is None else str(value).encode(errors="replace").decode().replace("\0", "")
    return text if not text or isinstance(value, float) else spell_ids([text])[0]


def write_page(folder: Path, spec: Spec, table: pd.DataFrame) -> None:
    """Write summary.html, which needs no other file but the notebooks that it links to."""
    from paramcc_lab.plots.sweeps import plot_sweep

    def cell(name: str, value: Any) -> str:
        text = (
            ""
            if value is None or value != value
            else f"{value:.6g}"
            if isinstance(value, float)
            else str(value)
        )
        return (
            f'<td><a href="{text}">open</a></td>'
            if name == "notebook" and text
            else f"<td>{escape(text)}</td>"
        )

    values = [name for name in table.columns[list(table).index("status") + 1 :] if name not in _OWN]
    figure = plot_sweep(table, [name for name in spec.grid if name in table], values, spec.name)
    png = base64.b64encode(figure.png()).decode()
    page = _PAGE.format(
        name=escape(spec.name),
        counts=", ".join(
            f"{count} {status}" for status, count in table["status"].value_counts().items()
        ),
        image=f'<img alt="The values over the grid" src="data:image/png;base64,{png}">',
        head="".join(f"<th>{escape(name)}</th>" for name in table),
        rows="".join(
            f"<tr>{''.join(map(cell, row, row.values()))}</tr>" for row in table.to_dict("records")
        ),
    )
    with atomic_write(folder / "summary.html") as out:
        out.write(page.encode(errors="replace"))
