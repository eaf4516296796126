"""The figure of a sweep."""

import math

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes

from paramcc_lab.plots.style import STYLE, Figure

#: At most this many of the recorded numbers get a panel.
_MAX_PANELS = 6
#: A row of the figure has at most this many panels.
_MAX_COLUMNS = 3
#: With more lines than this there is no legend.
_MAX_KEYS = 8
#: On the axis, a value that is no number is cut to this many characters.
_TICK_LENGTH = 24
#: In the legend, a value is cut to this many characters.
_KEY_LENGTH = 20


@mpl.rc_context(STYLE)
def plot_sweep(table: pd.DataFrame, grid: list[str], values: list[str], title: str) -> Figure:
    """Show each recorded number against the first name that varies, with a line for the others.

    `grid` names the table's columns that vary, and `values` those that were recorded. Seeds are
    averaged, and each point is a dot. Without any number the figure shows the seconds.
    """
    done = table[table["status"] == "done"]
    numeric = [name for name in values if _as_numbers(done[name]).notna().any()]
    shown = numeric[:_MAX_PANELS] or ["seconds"]
    on_axis, *in_legend = [name for name in grid if name != "seed"] or grid or ["status"]

    x = done[on_axis]
    if not (_is_numeric(x) and x.notna().all()):
        x = x.map(lambda value: str(value)[:_TICK_LENGTH])
    line_names = [
        ", ".join(f"{name} = {str(point[name])[:_KEY_LENGTH]}" for name in in_legend)
        for point in done.to_dict("records")
    ]

    n_rows = math.ceil(len(shown) / _MAX_COLUMNS)
    n_columns = min(len(shown), _MAX_COLUMNS)
    figure = Figure(figsize=(3.6 * n_columns + 2, 3.2 * n_rows))
    figure.suptitle(title)
    for place, name in enumerate(shown, 1):
        ax = figure.add_subplot(n_rows, n_columns, place, xlabel=on_axis, ylabel=name)
        _draw_lines(ax, pd.DataFrame({"x": x, "y": _as_numbers(done[name]), "line": line_names}))
    if 1 < len(set(line_names)) <= _MAX_KEYS:
        figure.legend(*ax.get_legend_handles_labels(), loc="outside right center")
    return figure


def _draw_lines(ax: Axes, points: pd.DataFrame) -> None:
    """For each value of the column `line`, draw its points `x` and `y`, and join their means."""
    for name, own in points.groupby("line", sort=False):
        means = own.groupby("x", sort=_is_numeric(points["x"]))["y"].mean()
        (line,) = ax.plot(list(means.index), list(means), label=name)
        ax.plot(list(own["x"]), list(own["y"]), "o", color=line.get_color(), markersize=4)


def _is_numeric(column: pd.Series) -> bool:
    """Return whether a column holds integers or floats. Truth values are neither."""
    return column.dtype.kind in "iuf"


def _as_numbers(column: pd.Series) -> pd.Series:
    """Return a column as floats, with NaN for what is no number."""
    return pd.to_numeric(column, errors="coerce").astype(float)
