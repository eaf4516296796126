"""Pictures of a clustering: a drawing for a small graph, and a matrix for any."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from paramcc_lab.graphs import Bipartite
from paramcc_lab.plots.networks import MAX_NAMED, draw_graph, finish, layout, require_drawable, tint
from paramcc_lab.plots.style import CUT, INSIDE, JOINED, STYLE, Figure
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.shared.labels import by_size, label_codes

_MAX_JOINED, _MAX_CELLS = 60, 300
_SHADE, _APART = "#e4e4e4", "#a8d5c2"


@mpl.rc_context(STYLE)
def draw_clustering(problem: Any, labels: Any, *, ax: Any = None, title: str | None = None) -> Any:
    """Draw the nodes in their clusters' colours, mark the mistakes, and return the axes.

    `labels` is what the problem's `cost` takes.
    Right nodes of a bipartite graph are squares. Pairs that repel inside a cluster are drawn if
    there are few. More than 400 nodes raise `TooLargeError`; `reordered_matrix` takes any size.
    """
    if not isinstance(problem, PairwiseProblem):
        found = problem.describe_solution(labels)
        data = problem.hypergraph if hasattr(problem, "hypergraph") else problem.graph
        return draw_graph(data, found.clusters, edge_labels=found.edge_labels, ax=ax, title=title)
    form = problem.form
    require_drawable(form.n)
    labels, weights = by_size(label_codes(labels, problem.nodes)), np.triu(form.dense())
    ax = ax or Figure(figsize=(6, 5)).add_subplot()
    together = labels[:, None] == labels
    points = _layout(form.side, labels, weights > 0, together)
    repelling = together & (weights < 0)
    for pairs, name, color, dashes in [
        ((weights > 0) & together, "edge kept", "#8c8c8c", "solid"),
        ((weights > 0) & ~together, "edge cut", CUT, "dashed"),
        (repelling & (repelling.sum() <= _MAX_JOINED), "joined, but repel", JOINED, "dotted"),
    ]:
        if pairs.any():
            lines = list(points[np.argwhere(pairs)])
            width = 1.6 if form.n <= 15 else 0.7
            ax.add_collection(
                LineCollection(lines, colors=color, linestyles=dashes, linewidths=width, label=name)
            )
    colors = tint(labels)
    for side, marker in enumerate("os"):
        on = form.side == side
        size = 330 if form.n <= 15 else 130 if form.n <= MAX_NAMED else 40
        ax.scatter(
            *points[on].T, s=size, c=colors[on], marker=marker, edgecolors="#333333", zorder=3
        )
    return finish(ax, problem.nodes, points, title)


def _layout(
    side: np.ndarray, labels: np.ndarray, attract: np.ndarray, together: np.ndarray
) -> np.ndarray:
    """Put a small bipartite graph in two rows, and otherwise pull each cluster together."""
    points = np.zeros((side.size, 2))
    if side.any() and side.size <= 15:
        for row in (0, 1):
            members = np.flatnonzero(side == row)
            points[members, 0] = np.arange(members.size) - members.size / 2
            points[members, 1] = -row - 0.18 * (np.arange(members.size) % 2) * (2 * row - 1)
        return points
    return layout(attract | attract.T, together, labels)


@mpl.rc_context(STYLE)
def reordered_matrix(
    problem: PairwiseProblem, labels: Any, *, ax: Any = None, title: str | None = None
) -> Any:
    """Show the edges as a matrix in the order of the clusters, and return the axes.

    Beyond 300 rows or columns a cell stands for several, and is the darker the more edges it has.
    """
    form, graph = problem.form, getattr(problem, "graph", None)
    labels = by_size(label_codes(labels, problem.nodes))
    ax = ax or Figure(figsize=(6, 5)).add_subplot()
    signs = np.sign(form.net + form.repulsion_between(*form.edges.T))
    edges, negative = form.edges[signs != 0], signs[signs != 0] < 0
    if isinstance(graph, Bipartite):
        sides, names = np.split(np.arange(form.n), [graph.n_left]), ("left nodes", "right nodes")
    else:
        sides, names = [np.arange(form.n)] * 2, ("nodes", "nodes")
        edges, negative = np.concatenate([edges, edges[:, ::-1]]), np.tile(negative, 2)
    cells, middles, shape = [], [], []
    for nodes, ends, axis, name in zip(sides, edges.T, (ax.yaxis, ax.xaxis), names, strict=True):
        order, count = nodes[np.argsort(labels[nodes], kind="stable")], min(nodes.size, _MAX_CELLS)
        cell = np.zeros(form.n, np.int64)
        cell[order] = np.arange(nodes.size) * count // max(nodes.size, 1)
        cells.append(cell[ends])
        middles.append(labels[order[(2 * np.arange(count) + 1) * nodes.size // (2 * count or 1)]])
        shape.append(count)
        named = [str(problem.nodes[i])[:20] for i in order] if count <= MAX_NAMED else []
        axis.set_ticks(range(len(named)), named, size=7, rotation=90 * (axis is ax.xaxis))
        axis.set_label_text(f"{nodes.size:,} {name}, by cluster")
    image = np.where((middles[0][:, None] == middles[1])[..., None], to_rgb(_SHADE), 1.0)
    inside = labels[edges[:, 0]] == labels[edges[:, 1]]
    keys = {"edge inside": INSIDE, "edge cut": CUT}
    if negative.any():
        keys |= {"negative, inside": JOINED, "negative, apart": _APART}
    counts = np.zeros((len(keys), *shape))
    np.add.at(counts, (2 * negative + ~inside, *cells), 1)
    for count_of, color in zip(counts[::-1], reversed(keys.values()), strict=True):
        ink = np.sqrt(count_of / counts.max(initial=1))[..., None]
        image += ink * (np.array(to_rgb(color)) - image)
    if image.size:
        ax.imshow(image, aspect="auto", interpolation="nearest")
    keys["no edge, inside"] = _SHADE
    handles = [Patch(color=color, label=name) for name, color in keys.items()]
    ax.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 0.99), ncols=3)
    ax.set_title(title or "", pad=24)
    ax.spines[:].set_visible(True)
    return ax
