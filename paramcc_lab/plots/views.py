"""The figures behind the papers' widgets."""

from typing import Any

import matplotlib as mpl
import numpy as np

from paramcc_lab.plots.networks import draw_graph, positions_of
from paramcc_lab.plots.results import at_once, gap_bar, plot_result
from paramcc_lab.plots.style import PALETTE, STYLE, Figure
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.clubs import ClubSplitting
from paramcc_lab.problems.hyperlam import HyperLam, Penalty
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.results.summary import counted


def hyperlam_view(
    hypergraph: Any,
    name: str,
    resolution: float = 1.0,
    penalty: Penalty = "all-or-nothing",
    expansion: str = "none",
) -> Figure:
    """Show HyperLam solved by Louvain on the "clique" or "star" expansion, or on "none" by
    `auto`."""
    problem = HyperLam(hypergraph, resolution=resolution, penalty=penalty)
    method: dict[str, Any] = (
        {} if expansion == "none" else {"method": "louvain", "expansion": expansion}
    )
    result = at_once(problem, **method)
    return plot_result(
        result, title=f"{name}, λ = {problem.lam:.3g}, {penalty}, by {result.method}"
    )


def pivots_of(problem: ChromaticCC, seed: int = 0) -> tuple[np.ndarray, list[int]]:
    """Run Chromatic Balls, and return its labels and the numbers of its pivot edges, in order."""
    from paramcc_lab.heuristics.chromatic.balls import balls_in_order, random_edges

    rng = np.random.default_rng(seed)
    order = random_edges(problem, rng)
    labels = balls_in_order(problem, order, rng)
    ends = labels[problem.graph.edges[order]]
    first: dict[int, int] = {}
    for edge, (u, v) in zip(order.tolist(), ends.tolist(), strict=True):
        if u == v:
            first.setdefault(u, edge)
    return labels, list(first.values())


@mpl.rc_context(STYLE)
def pivot_view(graph: Any, name: str, step: int = 1, seed: int = 0) -> Figure:
    """Show Chromatic Balls after `step` pivots, with rings on the latest pivot edge's ends."""
    problem = ChromaticCC(graph)
    (labels, pivots), edges, nodes = pivots_of(problem, seed), problem.graph.edges, problem.nodes
    taken = pivots[:step]
    balls = [[nodes[v] for v in np.flatnonzero(labels == labels[edges[e, 0]])] for e in taken]
    done = f"; done, at the cost {problem.cost(labels):g}" * (step >= len(pivots))
    figure, marked = Figure(figsize=(7, 5)), [nodes[v] for e in taken[-1:] for v in edges[e]]
    title = f"{name}, seed {seed}: {len(taken)} of {len(pivots)} pivots{done}"
    draw_graph(
        graph,
        balls,
        marked=marked,
        positions=positions_of(graph),
        ax=figure.add_subplot(),
        title=title,
    )
    return figure


@mpl.rc_context(STYLE)
def walk_view(graph: Any, name: str, node: Any, steps: int = 8) -> Figure:
    """Show the walk from `node` after some steps: its order, each prefix's cost, and the best
    club."""
    from paramcc_lab.heuristics.clubs.walk import prefixes

    problem = ClubSplitting(graph)
    found = prefixes(problem, problem.nodes.index(node), steps)
    ids, figure = [problem.nodes[v] for v in found.nodes], Figure(figsize=(10, 4.4))
    axes = figure.subplot_mosaic([["graph", "chance"], ["graph", "cost"]], width_ratios=[1.1, 1])
    title = f"{name}: the best prefix has {found.best} nodes"
    draw_graph(
        graph,
        [ids[: found.best]],
        marked=[node],
        positions=positions_of(graph),
        ax=axes["graph"],
        title=title,
    )
    places = np.arange(1, len(ids) + 1)
    axes["chance"].bar(
        places, found.chance, color=np.where(places <= found.best, PALETTE[0], "#bbbbbb")
    )
    axes["chance"].set(ylabel="probability", title=f"the walk from {node} after {steps} steps")
    axes["chance"].set_xticks(places, [str(v)[:8] for v in ids], size=6, rotation=90)
    axes["cost"].plot(places, found.costs, ".-", color="#8c8c8c")
    axes["cost"].plot(
        places[found.best - 1 : found.best],
        found.costs[found.best - 1 : found.best],
        "o",
        label="cheapest 2-club",
    )
    axes["cost"].set(
        xlabel="length of the prefix", ylabel="cost per node", xlim=axes["chance"].get_xlim()
    )
    axes["cost"].legend()
    return figure


@mpl.rc_context(STYLE)
def motif_view(
    graph: Any, name: str, marked: Any = (), path: float = 2 / 3, background: float = 0.49
) -> Figure:
    """Show MotifCC with the weight 1 on triangles, and these on paths and on all other triples."""
    problem = MotifCC(graph, {"triangle": 1, "path": path}, background=background)
    result, figure = at_once(problem), Figure(figsize=(7.5, 5.6))
    top, bottom = np.asarray(figure.subfigures(2, 1, height_ratios=[4, 1]))
    title = f"{name}, path {path:.2f}, background {background:.3f}: {counted(result)}"
    draw_graph(
        graph,
        result.clusters,
        marked=marked,
        positions=positions_of(graph),
        ax=top.add_subplot(),
        title=title,
    )
    gap_bar(result, ax=bottom.add_subplot())
    return figure
