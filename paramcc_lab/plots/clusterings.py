"""A drawing of a clustering of a small problem."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from paramcc_lab.graphs import Graph, Hypergraph
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.plots import layout
from paramcc_lab.plots.networks import (
    CUT_EDGE,
    FEW_NODES,
    MAX_NAMED,
    PLAIN_EDGE,
    EdgeKind,
    cut_edges,
    draw_edges,
    draw_graph,
    draw_nodes,
    label_drawing,
    linked_pairs,
    require_drawable,
)
from paramcc_lab.plots.style import DARK_GREY, GREY, JOINED, STYLE, axes_or_new, cluster_tints
from paramcc_lab.plots.subjects import describe, network_of, nodes_of, pair_weights_of
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.base import Problem, Solution, has_builtin_cost
from paramcc_lab.problems.shared.labels import Description

#: The pairs that repel inside clusters are drawn if there are at most this many.
_MAX_JOINED = 60
#: A pair that attracts, in one cluster.
_KEPT_EDGE = EdgeKind("edge kept", GREY, "solid")
#: A pair that repels, in one cluster.
_JOINED_PAIR = EdgeKind("joined, but repel", JOINED, "dotted")
#: Under a user's objective: an edge of negative weight, wherever it lies.
_NEGATIVE_EDGE = EdgeKind("negative weight", GREY, "dotted")
#: Under a user's objective: an edge that is in no cluster, which need be no mistake.
_EDGE_BETWEEN = EdgeKind("edge between clusters", GREY, "dashed")


@mpl.rc_context(STYLE)
def draw_clustering(
    problem: Problem, labels: Solution, *, ax: Axes | None = None, title: str | None = None
) -> Axes:
    """Draw the nodes in their clusters' colours, and mark the mistakes.

    Pairs that repel inside a cluster are drawn if there are few, and the right nodes of a
    bipartite problem are squares. For an objective of your own nothing is marked as a mistake: the
    clusters are drawn on the graph that it holds, or without one as groups of nodes.

    Parameters
    ----------
    problem : Problem
        It may have up to 400 nodes. `reordered_matrix` takes any size.
    labels : sequence, dict or Series
        The clustering, as the problem's `cost` takes it.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    title : str, optional

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> problem = pcc.ClusterEditing(pcc.Graph.from_edges([("a", "b"), ("b", "c")]))
    >>> draw_clustering(problem, [0, 0, 0]).get_legend_handles_labels()[1]
    ['edge kept', 'joined, but repel']
    """
    require_drawable(len(nodes_of(problem)))
    clustering = describe(problem, labels)
    ax = axes_or_new(ax)
    draw_description(ax, problem, clustering, title)
    return ax


def draw_description(
    ax: Axes, problem: Problem, clustering: Description, title: str | None = None
) -> None:
    """Do the work of `draw_clustering`, for a clustering in the form that a result holds."""
    nodes = nodes_of(problem)
    form = pair_weights_of(problem)
    network = network_of(problem)
    if form is not None:
        points = _draw_pairs(ax, form, clustering.labels)
    elif network is None:
        points = _draw_groups(ax, nodes, clustering)
    elif has_builtin_cost(problem):
        edge_labels = clustering.edge_labels
        draw_graph(network, clustering.clusters, edge_labels=edge_labels, ax=ax, title=title)
        return
    else:
        membership = layout.membership_matrix(clustering.clusters, nodes)
        points = layout.place_nodes(linked_pairs(network), membership)
        draw_edges(ax, network, points, _neutral_kinds(network, membership, clustering.edge_labels))
        draw_nodes(ax, points, membership)
    label_drawing(ax, nodes, points, title)


def _draw_groups(ax: Axes, nodes: Nodes, clustering: Description) -> np.ndarray:
    """Draw the clusters of a problem that has no edges to show, and return the nodes' points."""
    points = layout.place_in_discs(clustering.labels)
    draw_nodes(ax, points, layout.membership_matrix(clustering.clusters, nodes))
    ax.set_aspect("equal", adjustable="datalim")
    return points


def _neutral_kinds(
    network: Graph | Hypergraph, membership: np.ndarray, edge_labels: np.ndarray | None
) -> list[EdgeKind]:
    """Say how to draw each edge under a user's objective, whose mistakes are not known."""
    is_between = cut_edges(network, membership) if edge_labels is None else edge_labels < 0
    kinds = [_EDGE_BETWEEN if between else PLAIN_EDGE for between in is_between]
    for edge in np.flatnonzero(network.weights < 0):
        kinds[edge] = _NEGATIVE_EDGE
    return kinds


def _draw_pairs(ax: Axes, form: PairwiseForm, labels: np.ndarray) -> np.ndarray:
    """Draw a pairwise problem's nodes, edges and mistakes, and return the nodes' points."""
    weights = np.triu(form.dense())
    attract = weights > 0
    together = labels[:, None] == labels
    if form.side.any() and form.n <= FEW_NODES:
        points = layout.place_in_two_rows(form.side)
    else:
        points = layout.place_by_clusters(attract | attract.T, together, labels)

    _draw_lines(ax, points, attract & together, _KEPT_EDGE)
    _draw_lines(ax, points, attract & ~together, CUT_EDGE)
    joined = (weights < 0) & together
    if joined.sum() <= _MAX_JOINED:
        _draw_lines(ax, points, joined, _JOINED_PAIR)

    colors = cluster_tints(labels)
    area = _node_area(form.n)
    for side, marker in enumerate("os"):
        on_side = form.side == side
        x, y = points[on_side].T
        ax.scatter(x, y, area, colors[on_side], marker=marker, edgecolors=DARK_GREY, zorder=3)
    return points


def _draw_lines(ax: Axes, points: np.ndarray, pairs: np.ndarray, kind: EdgeKind) -> None:
    """Draw a line for each pair that is true in the n × n array `pairs`."""
    if not pairs.any():
        return
    lines = LineCollection(
        list(points[np.argwhere(pairs)]),
        colors=kind.color,
        linestyles=kind.dashes,
        linewidths=1.6 if len(points) <= FEW_NODES else 0.7,
        label=kind.name,
    )
    ax.add_collection(lines)


def _node_area(n: int) -> int:
    """Return the area of each of a pairwise problem's n nodes, in square points."""
    if n <= FEW_NODES:
        return 330
    return 130 if n <= MAX_NAMED else 40
