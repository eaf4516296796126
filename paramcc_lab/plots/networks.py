"""Drawing a small graph or hypergraph, with colours, directions and clusters that may overlap."""

from collections.abc import Hashable, Iterable
from typing import Any

import matplotlib as mpl
import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from scipy.sparse import csgraph

from paramcc_lab.errors import TooLargeError
from paramcc_lab.graphs import Hypergraph, as_graph
from paramcc_lab.plots.style import CUT, PALETTE, STYLE, Figure

MAX_DRAWN, MAX_NAMED = 400, 40
_GREY, _FARTHEST = "#8c8c8c", 7.0


def require_drawable(n: int) -> None:
    """Refuse a graph that would be a blot."""
    if n > MAX_DRAWN:
        raise TooLargeError(f"a drawing takes {MAX_DRAWN} nodes at most; use reordered_matrix")


def tint(clusters: Any) -> np.ndarray:
    """Return the light colour of each cluster."""
    return (
        np.array([to_rgb(color) for color in PALETTE[:7]])[np.asarray(clusters, int) % 7] * 0.6
        + 0.4
    )


def layout(linked: np.ndarray, together: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Place the nodes so that edges are short, and each cluster is pulled together."""
    n = len(linked)
    if n < 2:
        return np.zeros((n, 2))
    if n > 120:
        found = nx.spring_layout(nx.from_numpy_array(linked * (0.2 + together)), seed=0)
    else:
        steps = np.where(together, np.where(linked, 1.0, 1.5), np.where(linked, 2.6, 0))
        np.fill_diagonal(steps, 0)
        lengths = np.where(steps > 0, steps, np.minimum(csgraph.shortest_path(steps), _FARTHEST))
        graph = nx.from_numpy_array(lengths)
        start = dict(
            zip(np.argsort(labels).tolist(), nx.circular_layout(graph).values(), strict=True)
        )
        found = nx.kamada_kawai_layout(graph, pos=start)
    return np.array([found[i] for i in range(n)])


def finish(ax: Any, nodes: Any, points: np.ndarray, title: str | None) -> Any:
    """Name the nodes if they are few, long names above them, and add the title and the legend."""
    names = [str(node)[:20] for node in nodes] if len(nodes) <= MAX_NAMED else []
    size, above = 9 if len(nodes) <= 15 else 7, max(map(len, names), default=0) > 3
    halo = [withStroke(linewidth=2.5, foreground="white")] * above
    style = {"ha": "center", "va": "center", "size": size, "zorder": 5, "path_effects": halo}
    for name, point in zip(names, points, strict=False):
        ax.annotate(name, point, (0, 1.7 * size * above), textcoords="offset points", **style)
    ax.set(title=title or "")
    ax.margins(0.12)
    ax.set_axis_off()
    lines, keys = ax.get_legend_handles_labels()
    if legend := dict(zip(keys, lines, strict=True)):
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.02), "columnspacing": 1}
        ax.legend(legend.values(), legend.keys(), ncols=3, **place)
    return ax


@mpl.rc_context(STYLE)
def draw_graph(
    data: Any,
    clusters: Iterable[Iterable[Hashable]] = (),
    *,
    edge_labels: Any = None,
    marked: Iterable[Hashable] = (),
    positions: Any = None,
    ax: Any = None,
    title: str | None = None,
) -> Any:
    """Draw a graph or a hypergraph of up to 400 nodes, and return the axes.

    A node in several `clusters` is a pie of their colours, and one in none is white. An edge that
    no cluster holds, or whose `edge_labels` is -1, is dashed. A hyperedge is a small dot with
    spokes.
    `marked` nodes get a ring. `positions` is a dict from each id to its (x, y).
    """
    graph: Any = data if isinstance(data, Hypergraph) else as_graph(data, keep_directions=True)
    require_drawable(n := graph.n_nodes)
    ax = ax or Figure(figsize=(6, 5)).add_subplot()
    members = Hypergraph.from_edges(clusters, nodes=graph.nodes).incidence().toarray() > 0
    edges = (
        np.split(graph.members, graph.indptr[1:-1])[: graph.n_edges]
        if isinstance(graph, Hypergraph)
        else graph.edges
    )
    linked = np.zeros((n, n), bool)
    for edge in edges:
        linked[np.ix_(edge, edge)] = True
    if positions is None:
        points = _placed(linked, members)
    else:
        points = np.array([positions[node] for node in graph.nodes], float).reshape(n, 2)
    covered = members.any(axis=0)
    cut = [covered[edge].any() and not members[:, edge].all(axis=1).any() for edge in edges]
    size = 330 if n <= 15 else 150 if n <= MAX_NAMED else 60
    _draw_edges(
        ax,
        graph,
        edges,
        points,
        np.array(cut, bool) if edge_labels is None else edge_labels < 0,
        size,
    )
    counts, plain = members.sum(axis=0), {"edgecolors": "#333333", "linewidths": 0.7, "zorder": 3}
    colors = np.where(covered[:, None], tint(members.argmax(axis=0) if members.size else 0), 1.0)
    ax.scatter(*points[counts < 2].T, s=size, c=colors[counts < 2], **plain)
    for v in np.flatnonzero(counts > 1):
        for turn, cluster in enumerate(np.flatnonzero(members[:, v])):
            wedge = Path.wedge(90 + 360 * turn / counts[v], 90 + 360 * (turn + 1) / counts[v])
            ax.scatter(*points[v], s=1.7 * size, color=tint(cluster), marker=wedge, **plain)
    ringed = np.array([node in set(marked) for node in graph.nodes], bool)
    ax.scatter(
        *points[ringed].T,
        s=2.6 * size,
        facecolors="none",
        edgecolors="black",
        linewidths=2,
        zorder=4,
    )
    return finish(ax, graph.nodes, points, title)


def _placed(linked: np.ndarray, members: np.ndarray) -> np.ndarray:
    """Place the nodes by their clusters, or else by their distances in the graph."""
    if members.size:
        return layout(linked, members.T @ members, members.argmax(axis=0))
    if not 1 < (n := len(linked)) <= 120:
        return layout(linked, linked, np.arange(n))
    steps = csgraph.shortest_path(linked.astype(float), unweighted=True)
    steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
    return np.array(list(nx.kamada_kawai_layout(nx.from_numpy_array(steps)).values()))


def positions_of(graph: Any, clusters: Any = ()) -> dict[Hashable, Any]:
    """Return one layout for several drawings of a graph, which pulls any `clusters` together."""
    graph = as_graph(graph, keep_directions=True)
    linked = graph.undirected().unweighted().adjacency().toarray() > 0
    members = Hypergraph.from_edges(clusters, nodes=graph.nodes).incidence().toarray() > 0
    return dict(zip(graph.nodes, _placed(linked, members), strict=True))


def _draw_edges(
    ax: Any, graph: Any, edges: Any, points: np.ndarray, cut: np.ndarray, size: float
) -> None:
    colors, width = getattr(graph, "colors", None), 1.6 if len(points) <= 15 else 0.8
    groups: dict[tuple[str, Any, str], list[Any]] = {}
    for e, edge in enumerate(edges):
        name, color = ("edge cut", CUT) if cut[e] else ("", _GREY)
        if colors is not None and colors.of(e):
            code = colors.codes[colors.indptr[e]]
            name, color = f"colour {colors.palette[code]}"[:30], PALETTE[code % 8]
        dashes = "dashed" if cut[e] else "solid"
        if isinstance(graph, Hypergraph) and len(edge):
            hub = points[edge].mean(axis=0)
            ax.plot(*hub, "s", color=color, markersize=4 * (len(edge) > 2))
            groups.setdefault((name.replace("edge", "hyperedge"), color, dashes), []).extend(
                [hub, p] for p in points[edge]
            )
        elif getattr(graph, "directed", False):
            gap = size**0.5 / 2
            arrow = {
                "arrowstyle": "-|>",
                "color": color,
                "lw": 0.6 * width,
                "shrinkA": gap,
                "shrinkB": gap,
            }
            ax.annotate(
                "",
                points[edge[1]],
                points[edge[0]],
                arrowprops=arrow | {"alpha": 1 - 0.6 * cut[e]},
                zorder=1,
            )
        elif len(edge):
            groups.setdefault((name, color, dashes), []).append(points[edge])
    # Of two keys with one name the legend shows the later, which is the solid one.
    for (name, color, dashes), lines in sorted(groups.items(), key=lambda group: group[0][::2]):
        faint = 0.55 if dashes == "dashed" and (colors is not None or len(points) > 15) else 1
        bold = 1.6 if colors is not None and dashes == "solid" else 1
        named = name if len(groups) <= 16 else ""
        style = {"colors": color, "linestyles": dashes, "linewidths": bold * width, "alpha": faint}
        ax.add_collection(LineCollection(lines, label=named, **style))
