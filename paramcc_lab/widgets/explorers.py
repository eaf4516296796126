"""Sliders over the figures of `plots`."""

from functools import partial
from typing import Any

import ipywidgets

from paramcc_lab import plots
from paramcc_lab.graphs import as_graph
from paramcc_lab.plots.views import pivots_of
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.hyperlam import PENALTIES
from paramcc_lab.widgets.wiring import Panel, wire

_slider = partial(ipywidgets.FloatSlider, continuous_update=False)
_stepper = partial(ipywidgets.IntSlider, continuous_update=False)


def pbcc_explorer(graph: Any, name: str) -> Panel:
    """Return β and μ sliders over `plots.pbcc_view` of the bipartite `graph`."""
    return wire(
        partial(plots.pbcc_view, graph, name),
        beta=_slider(0.5, min=0.05, max=0.95, step=0.05, description="β"),
        mu=_slider(0.0, min=0, max=0.5, step=0.01, description="μ"),
    )


def hyperlam_explorer(hypergraph: Any, name: str) -> Panel:
    """Return controls for λ, the penalty and the expansion, over `plots.hyperlam_view`."""
    return wire(
        partial(plots.hyperlam_view, hypergraph, name),
        resolution=_slider(1.0, min=0.1, max=4, step=0.1, description="λ × volume"),
        penalty=ipywidgets.Dropdown(options=PENALTIES, description="penalty"),
        expansion=ipywidgets.Dropdown(options=["none", "clique", "star"], description="expansion"),
    )


def profile_explorer(profile: Any, name: str) -> Panel:
    """Return a slider through a profile's regimes, which starts at the suggested one."""
    slider = _stepper(profile.ranking[0], max=len(profile.regimes) - 1, description="regime")
    return wire(partial(plots.profile_view, profile, name), regime=slider)


def pivot_explorer(graph: Any, name: str) -> Panel:
    """Return a slider through the pivots of Chromatic Balls, and one for its seed."""
    most = max(len(pivots_of(ChromaticCC(graph), seed)[1]) for seed in range(10))
    return wire(
        partial(plots.pivot_view, graph, name),
        step=_stepper(1, max=most, description="pivots"),
        seed=_stepper(0, max=9, description="seed"),
    )


def walk_explorer(graph: Any, name: str, node: Any) -> Panel:
    """Return controls for the steps and the start of the walk in `plots.walk_view`."""
    nodes = [(str(each), each) for each in as_graph(graph).nodes]
    return wire(
        partial(plots.walk_view, graph, name),
        steps=_stepper(8, min=1, max=20, description="steps"),
        node=ipywidgets.Dropdown(options=nodes, value=node, description="start"),
    )


def motif_explorer(graph: Any, name: str, marked: Any = ()) -> Panel:
    """Return sliders for the weights of paths and of the background, over `plots.motif_view`."""
    return wire(
        partial(plots.motif_view, graph, name, marked),
        path=_slider(0.67, min=0, max=1, step=0.01, description="path"),
        background=_slider(
            0.49, min=0.4, max=0.5, step=0.005, description="background", readout_format=".3f"
        ),
    )
