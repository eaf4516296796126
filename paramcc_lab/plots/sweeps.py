"""The figure of a sweep."""

from typing import Any

import matplotlib as mpl
import pandas as pd

from paramcc_lab.plots.style import STYLE, Figure

_MOST_PANELS, _MOST_LINES = 6, 8


@mpl.rc_context(STYLE)
def plot_sweep(table: Any, grid: list[str], values: list[str], title: str) -> Figure:
    """Show each recorded number against the first name that varies, with a line for the others.

    Seeds are averaged, and each point is a dot. Without any number it shows the seconds.
    """
    done = table[table["status"] == "done"]
    numbers = [name for name in values if pd.to_numeric(done[name], errors="coerce").notna().any()]
    shown = numbers[:_MOST_PANELS] or ["seconds"]
    varied = [name for name in grid if name != "seed"] or grid or ["status"]
    x = done[varied[0]]
    x = x if x.dtype.kind in "iuf" and x.notna().all() else x.map(lambda value: str(value)[:24])
    lines = [
        ", ".join(f"{name} = {str(row[name])[:20]}" for name in varied[1:])
        for row in done.to_dict("records")
    ]
    rows, columns = -(-len(shown) // 3), min(len(shown), 3)
    figure = Figure(figsize=(3.6 * columns + 2, 3.2 * rows))
    figure.suptitle(title)
    for place, name in enumerate(shown, 1):
        ax = figure.add_subplot(rows, columns, place, xlabel=varied[0], ylabel=name)
        y = pd.to_numeric(done[name], errors="coerce").astype(float)
        for label, part in pd.DataFrame({"x": x, "y": y, "line": lines}).groupby(
            "line", sort=False
        ):
            means = part.groupby("x", sort=x.dtype.kind in "iuf")["y"].mean()
            (line,) = ax.plot(list(means.index), list(means), label=label)
            ax.plot(list(part["x"]), list(part["y"]), "o", color=line.get_color(), markersize=4)
    if 1 < len(set(lines)) <= _MOST_LINES:
        figure.legend(*ax.get_legend_handles_labels(), loc="outside right center")
    return figure
