"""Sliders over the papers' views."""

from collections.abc import Hashable, Iterable
from functools import partial

import ipywidgets

from paramcc_lab import views
from paramcc_lab.graphs import BipartiteLike, GraphLike, HypergraphLike, as_graph
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.hyperlam import PENALTIES
from paramcc_lab.resolution.profile import Profile
from paramcc_lab.views.chromatic import trace_pivots
from paramcc_lab.widgets.wiring import Panel, wire

#: A slider that redraws only when it is let go.
_float_slider = partial(ipywidgets.FloatSlider, continuous_update=False)
#: The same for whole numbers.
_int_slider = partial(ipywidgets.IntSlider, continuous_update=False)
#: The number of seeds that `pivot_explorer` offers.
_SEEDS = 10


def pbcc_explorer(graph: BipartiteLike, name: str) -> Panel:
    """Return β and μ sliders over `plots.pbcc_view`.

    Parameters
    ----------
    graph : Bipartite, or anything that converts to one
    name : str
        The data's name, for the title.

    Returns
    -------
    ipywidgets.VBox
    """
    return wire(
        partial(views.pbcc_view, graph, name),
        beta=_float_slider(0.5, min=0.05, max=0.95, step=0.05, description="β"),
        mu=_float_slider(0.0, min=0, max=0.5, step=0.01, description="μ"),
    )


def hyperlam_explorer(hypergraph: HypergraphLike, name: str) -> Panel:
    """Return controls for λ, the penalty and the expansion, over `plots.hyperlam_view`.

    Parameters
    ----------
    hypergraph : Hypergraph, or anything that converts to one
    name : str
        The data's name, for the title.

    Returns
    -------
    ipywidgets.VBox
    """
    return wire(
        partial(views.hyperlam_view, hypergraph, name),
        resolution=_float_slider(1.0, min=0.1, max=4, step=0.1, description="λ × volume"),
        penalty=ipywidgets.Dropdown(options=PENALTIES, description="penalty"),
        expansion=ipywidgets.Dropdown(options=["none", "clique", "star"], description="expansion"),
    )


def profile_explorer(profile: Profile, name: str) -> Panel:
    """Return a slider through a profile's regimes, which starts at the suggested one.

    Parameters
    ----------
    profile : Profile
        What `resolution_profile` returns.
    name : str
        The data's name, for the title.

    Returns
    -------
    ipywidgets.VBox
    """
    slider = _int_slider(profile.ranking[0], max=len(profile.regimes) - 1, description="regime")
    return wire(partial(views.profile_view, profile, name), regime=slider)


def pivot_explorer(graph: GraphLike, name: str) -> Panel:
    """Return a slider through the pivots of Chromatic Balls, and one for its seed.

    Parameters
    ----------
    graph : Graph with coloured edges, or anything that converts to one
    name : str
        The data's name, for the title.

    Returns
    -------
    ipywidgets.VBox
    """
    traces = [trace_pivots(ChromaticCC(graph), seed) for seed in range(_SEEDS)]
    max_pivots = max(len(pivots) for _, pivots in traces)
    return wire(
        partial(views.pivot_view, graph, name),
        step=_int_slider(1, max=max_pivots, description="pivots"),
        seed=_int_slider(0, max=_SEEDS - 1, description="seed"),
    )


def walk_explorer(graph: GraphLike, name: str, node: Hashable) -> Panel:
    """Return controls for the steps and the start of the walk in `plots.walk_view`.

    Parameters
    ----------
    graph : Graph, or anything that converts to one
    name : str
        The data's name, for the title.
    node : id
        Where the first walk starts.

    Returns
    -------
    ipywidgets.VBox
    """
    starts = [(str(start), start) for start in as_graph(graph).nodes]
    return wire(
        partial(views.walk_view, graph, name),
        steps=_int_slider(8, min=1, max=20, description="steps"),
        node=ipywidgets.Dropdown(options=starts, value=node, description="start"),
    )


def motif_explorer(graph: GraphLike, name: str, marked: Iterable[Hashable] = ()) -> Panel:
    """Return sliders for the weights of paths and of the background, over `plots.motif_view`.

    Parameters
    ----------
    graph : Graph, or anything that converts to one
    name : str
        The data's name, for the title.
    marked : list of ids, optional
        These nodes get a ring.

    Returns
    -------
    ipywidgets.VBox
    """
    return wire(
        partial(views.motif_view, graph, name, marked),
        path=_float_slider(0.67, min=0, max=1, step=0.01, description="path"),
        background=_float_slider(
            0.49, min=0.4, max=0.5, step=0.005, description="background", readout_format=".3f"
        ),
    )
