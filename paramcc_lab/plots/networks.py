"""Drawing a small graph or hypergraph, with colours, directions and clusters that may overlap."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from paramcc_lab.errors import TooLargeError
from paramcc_lab.graphs import Graph, GraphLike, Hypergraph, as_graph
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.plots.layout import Clusters, membership_matrix, place_nodes
from paramcc_lab.plots.style import CUT, DARK_GREY, GREY, PALETTE, STYLE, axes_or_new, cluster_tints

#: A drawing of more nodes would be a blot.
MAX_DRAWN = 400
#: Nodes are named if there are at most this many.
MAX_NAMED = 40
#: Up to this many nodes are drawn large, with thick lines.
FEW_NODES = 15
#: A node's name is cut to this many characters.
NAME_LENGTH = 20

#: A name of more characters does not fit in its node, and goes above it.
_FITTING_NAME_LENGTH = 3
#: An entry of the legend is cut to this many characters.
_KEY_LENGTH = 30
#: With more kinds of edges than this there is no legend.
_MAX_KEYS = 16


class EdgeKind(NamedTuple):
    """How an edge is drawn, and its `name` in the legend, which is empty for a plain edge."""

    name: str
    color: str
    dashes: str


#: An edge about which there is nothing to say.
PLAIN_EDGE = EdgeKind("", GREY, "solid")
#: An edge between clusters, where the objective pays for that.
CUT_EDGE = EdgeKind("edge cut", CUT, "dashed")


@mpl.rc_context(STYLE)
def draw_graph(
    data: GraphLike | Hypergraph,
    clusters: Clusters = (),
    *,
    edge_labels: np.ndarray | None = None,
    marked: Iterable[Hashable] = (),
    positions: Mapping[Hashable, ArrayLike] | None = None,
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """Draw a graph or a hypergraph of up to 400 nodes.

    Parameters
    ----------
    data : Graph, Hypergraph, or anything that converts to a graph
        Colours and directions are shown. A hyperedge is a small dot with spokes.
    clusters : list of lists of ids, optional
        A node in several is a pie of their colours, and one in none is white. An edge that leaves
        a cluster, and lies in no other, is dashed.
    edge_labels : ndarray, optional
        A cluster for each edge. If it is given, just the edges with -1 are dashed.
    marked : list of ids, optional
        These nodes get a ring.
    positions : dict, optional
        Each node's (x, y) by its id, as from `positions_of`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    title : str, optional

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> path = pcc.Graph.from_edges([("a", "b"), ("b", "c")])
    >>> draw_graph(path, [["a", "b"], ["c"]]).get_legend_handles_labels()[1]
    ['edge cut']
    """
    graph = data if isinstance(data, Hypergraph) else as_graph(data, keep_directions=True)
    require_drawable(graph.n_nodes)
    membership = membership_matrix(clusters, graph.nodes)
    if positions is None:
        points = place_nodes(linked_pairs(graph), membership)
    else:
        points = np.array([positions[node] for node in graph.nodes], float).reshape(-1, 2)
    is_cut = cut_edges(graph, membership) if edge_labels is None else edge_labels < 0

    ax = axes_or_new(ax)
    draw_edges(ax, graph, points, [CUT_EDGE if cut else PLAIN_EDGE for cut in is_cut])
    draw_nodes(ax, points, membership)
    _draw_rings(ax, graph.nodes, points, set(marked))
    label_drawing(ax, graph.nodes, points, title)
    return ax


def require_drawable(n: int) -> None:
    """Refuse a graph that would be a blot."""
    if n > MAX_DRAWN:
        raise TooLargeError(f"a drawing takes {MAX_DRAWN} nodes at most; use reordered_matrix")


def linked_pairs(graph: Graph | Hypergraph) -> np.ndarray:
    """Return n × n truth values that say which nodes share an edge or a hyperedge."""
    linked = np.zeros((graph.n_nodes, graph.n_nodes), bool)
    for edge in _edge_members(graph):
        linked[np.ix_(edge, edge)] = True
    return linked


def _edge_members(graph: Graph | Hypergraph) -> list[np.ndarray]:
    """Return the positions of the nodes in each edge or hyperedge."""
    if isinstance(graph, Hypergraph):
        return np.split(graph.members, graph.indptr[1:-1])[: graph.n_edges]
    return list(graph.edges)


def cut_edges(graph: Graph | Hypergraph, membership: np.ndarray) -> np.ndarray:
    """Return which edges touch a cluster, and yet lie in none."""
    is_cut = [
        membership[:, edge].any() and not membership[:, edge].all(axis=1).any()
        for edge in _edge_members(graph)
    ]
    return np.array(is_cut, bool)


def _node_area(n: int) -> int:
    """Return the area of each of n nodes, in square points."""
    if n <= FEW_NODES:
        return 330
    return 150 if n <= MAX_NAMED else 60


def _edge_width(n: int) -> float:
    """Return the width of an edge among n nodes, in points."""
    return 1.6 if n <= FEW_NODES else 0.8


def draw_nodes(ax: Axes, points: np.ndarray, membership: np.ndarray) -> None:
    """Draw each node in its cluster's colour, as a pie if it has several, or white if none."""
    area = _node_area(len(points))
    counts = membership.sum(axis=0)
    first_cluster = membership.argmax(axis=0) if membership.size else 0
    colors = np.where(counts[:, None] > 0, cluster_tints(first_cluster), 1.0)
    x, y = points[counts < 2].T
    ax.scatter(x, y, area, colors[counts < 2], edgecolors=DARK_GREY, linewidths=0.7, zorder=3)
    for node in np.flatnonzero(counts > 1):
        _draw_pie(ax, points[node], np.flatnonzero(membership[:, node]), 1.7 * area)


def _draw_pie(ax: Axes, point: np.ndarray, clusters: np.ndarray, area: float) -> None:
    """Draw one node with a slice for each of its clusters."""
    for turn, cluster in enumerate(clusters):
        wedge = Path.wedge(90 + 360 * turn / clusters.size, 90 + 360 * (turn + 1) / clusters.size)
        ax.scatter(
            point[0],
            point[1],
            area,
            color=cluster_tints(cluster),
            marker=MarkerStyle(wedge),
            edgecolors=DARK_GREY,
            linewidths=0.7,
            zorder=3,
        )


def _draw_rings(ax: Axes, nodes: Nodes, points: np.ndarray, marked: set[Hashable]) -> None:
    """Put a ring around each marked node."""
    x, y = points[np.array([node in marked for node in nodes], bool)].T
    area = 2.6 * _node_area(len(nodes))
    ax.scatter(x, y, area, facecolors="none", edgecolors="black", linewidths=2, zorder=4)


def draw_edges(
    ax: Axes, graph: Graph | Hypergraph, points: np.ndarray, kinds: list[EdgeKind]
) -> None:
    """Draw each edge as its entry in `kinds` says, but in its own colour if it has one."""
    segments: dict[EdgeKind, list[np.ndarray]] = defaultdict(list)
    for number, (edge, kind) in enumerate(zip(_edge_members(graph), kinds, strict=True)):
        if not edge.size:
            continue
        if isinstance(graph, Hypergraph):
            hub = points[edge].mean(axis=0)
            ax.plot(*hub, "s", color=kind.color, markersize=4 if edge.size > 2 else 0)
            kind = kind._replace(name=kind.name.replace("edge", "hyperedge"))
            segments[kind] += [np.array([hub, point]) for point in points[edge]]
        elif graph.directed:
            _draw_arrow(ax, points, edge, _in_own_color(kind, graph, number))
        else:
            segments[_in_own_color(kind, graph, number)].append(points[edge])
    is_colored = isinstance(graph, Graph) and graph.colors is not None
    _draw_segments(ax, segments, len(points), is_colored)


def _in_own_color(kind: EdgeKind, graph: Graph, edge: int) -> EdgeKind:
    """Give an edge the first of its colours, if it has any."""
    colors = graph.colors
    if colors is None or not colors.of(edge):
        return kind
    code = colors.codes[colors.indptr[edge]]
    name = f"colour {colors.palette[code]}"[:_KEY_LENGTH]
    return EdgeKind(name, PALETTE[code % len(PALETTE)], kind.dashes)


def _draw_arrow(ax: Axes, points: np.ndarray, arc: np.ndarray, kind: EdgeKind) -> None:
    """Draw an arc from the rim of one node to the rim of the other."""
    radius = _node_area(len(points)) ** 0.5 / 2
    arrow = {
        "arrowstyle": "-|>",
        "color": kind.color,
        "lw": 0.6 * _edge_width(len(points)),
        "shrinkA": radius,
        "shrinkB": radius,
        "alpha": 1 if kind.dashes == "solid" else 0.4,
    }
    tail, head = points[arc]
    ax.annotate("", head, tail, arrowprops=arrow, zorder=1)


def _draw_segments(
    ax: Axes, segments: dict[EdgeKind, list[np.ndarray]], n: int, is_colored: bool
) -> None:
    """Draw the lines of each kind as one collection, which has one entry in the legend."""
    # Of two keys with one name the legend shows the later, which is the solid one.
    for kind in sorted(segments, key=lambda kind: (kind.name, kind.dashes)):
        is_faint = kind.dashes == "dashed" and (is_colored or n > FEW_NODES)
        is_bold = kind.dashes == "solid" and is_colored
        lines = LineCollection(
            segments[kind],
            label=kind.name if len(segments) <= _MAX_KEYS else "",
            colors=kind.color,
            linestyles=kind.dashes,
            linewidths=1.6 * _edge_width(n) if is_bold else _edge_width(n),
            alpha=0.55 if is_faint else 1,
        )
        ax.add_collection(lines)


def label_drawing(ax: Axes, nodes: Nodes, points: np.ndarray, title: str | None) -> None:
    """Finish a drawing: name the nodes if they are few, and add the title and the legend."""
    if len(nodes) <= MAX_NAMED:
        _name_nodes(ax, nodes, points)
    ax.set(title=title or "")
    ax.margins(0.12)
    ax.set_axis_off()
    handles, names = ax.get_legend_handles_labels()
    keys = dict(zip(names, handles, strict=True))
    if keys:
        ax.legend(
            keys.values(),
            keys.keys(),
            ncols=3,
            loc="upper center",
            bbox_to_anchor=(0.5, 0.02),
            columnspacing=1,
        )


def _name_nodes(ax: Axes, nodes: Nodes, points: np.ndarray) -> None:
    """Write each name in its node, or above it if any name is long."""
    names = [str(node)[:NAME_LENGTH] for node in nodes]
    font_size = 9 if len(nodes) <= FEW_NODES else 7
    above = any(len(name) > _FITTING_NAME_LENGTH for name in names)
    for name, point in zip(names, points, strict=True):
        ax.annotate(
            name,
            point,
            (0, 1.7 * font_size if above else 0),
            textcoords="offset points",
            ha="center",
            va="center",
            size=font_size,
            zorder=5,
            path_effects=[withStroke(linewidth=2.5, foreground="white")] if above else [],
        )
