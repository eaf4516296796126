"""Buttons to edit a small graph, and see how its LP is rounded."""

from collections.abc import Iterable
from itertools import combinations

import ipywidgets

from paramcc_lab.graphs import Graph
from paramcc_lab.plots.style import Figure
from paramcc_lab.views import rounding_view
from paramcc_lab.widgets.wiring import Panel, wire


def graph_editor(
    edges: Iterable[tuple[int, int]] = ((0, 1), (0, 2), (0, 3), (3, 4), (3, 5), (4, 5)), n: int = 7
) -> Panel:
    """Return a button for each pair of nodes, over `plots.rounding_view` of the pressed ones.

    Parameters
    ----------
    edges : list of pairs
        The buttons that are pressed at first.
    n : int
        The number of nodes, up to 10. Their ids are 0 to n - 1.

    Returns
    -------
    ipywidgets.VBox
    """
    present = {(u, v) for u, v in Graph.from_edges(edges, nodes=range(n)).edges.tolist()}
    pairs = {f"{u}–{v}": (u, v) for u, v in combinations(range(n), 2)}
    buttons = {
        name: ipywidgets.ToggleButton(pair in present, description=name, layout={"width": "4em"})
        for name, pair in pairs.items()
    }

    def view(delta: float, **pressed: bool) -> Figure:
        for name, button in buttons.items():
            button.button_style = "info" if pressed[name] else ""
        chosen = [pair for name, pair in pairs.items() if pressed[name]]
        return rounding_view(Graph.from_edges(chosen, nodes=range(n)), delta)

    delta = ipywidgets.FloatSlider(
        0.5, min=0.05, max=1, step=0.05, description="δ", continuous_update=False
    )
    panel = wire(view, **buttons, delta=delta)
    panel.controls.layout.grid_gap = "0"
    return panel
