"""Figures of the pairwise problems' theory: PBCC's parameter plane, and the rounding of an LP."""

from collections.abc import Mapping

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, LogNorm

from paramcc_lab.graphs import Graph
from paramcc_lab.plots.layout import place_on_circle
from paramcc_lab.plots.networks import draw_graph
from paramcc_lab.plots.style import GREEN, ORANGE, RED, STYLE, Figure, plain_log_labels
from paramcc_lab.problems.shared.labels import group

#: The values of μ that the phase diagram's axis names.
_MU_TICKS = np.array([0, 0.02, 0.1, 0.25, 0.5, 1])
#: The borders between the colours for α. They are closest around the paper's factors of 4 and 5.
_ALPHA_LEVELS = [2, 3, 3.5, 4, 4.25, 4.5, 4.75, 5, 6, 8, 12]
#: The number of colours for δ.
_DELTA_LEVELS = 10
#: This is taken from each value, so that a plateau at a level has one colour in spite of rounding.
_PLATEAU_MARGIN = 1e-5


@mpl.rc_context(STYLE)
def plot_phases(n_clusters: np.ndarray, name: str) -> Figure:
    """Show PBCC's number of clusters over (β, μ), for `phase_diagram`.

    The rows of `n_clusters` are evenly spaced in √μ, and its columns in β, both from 0 to 1.
    """
    n_rows, n_columns = n_clusters.shape
    figure = Figure(figsize=(9.5, 4.8))
    ax = figure.add_subplot(
        xlabel="β", ylabel="μ, on a square-root scale", title=f"{name}: the phases of PBCC"
    )
    row_borders = np.clip(np.linspace(-0.5, n_rows - 0.5, n_rows + 1) / (n_rows - 1), 0, 1)
    column_borders = np.linspace(0, 1, n_columns + 1)
    counts = np.maximum(n_clusters, 1)
    mesh = ax.pcolormesh(
        column_borders, row_borders, counts, cmap="Blues", norm=LogNorm(), alpha=0.7
    )
    ticks = np.unique(np.geomspace(counts.min(), counts.max(), 5).round())
    color_bar = figure.colorbar(mesh, label="clusters", ticks=ticks)
    plain_log_labels(color_bar.ax.yaxis)
    _mark_known_regimes(ax, np.linspace(0, 1, n_columns))
    ax.set_yticks(np.sqrt(_MU_TICKS), [f"{tick:g}" for tick in _MU_TICKS])
    ax.set(xlim=(0, 1), ylim=(0, 1))
    figure.legend(loc="outside right center")
    return figure


def _mark_known_regimes(ax: Axes, betas: np.ndarray) -> None:
    """Draw the regimes of Veldt, Wirth and Gleich's Table 1, with their theorems' numbers."""
    ax.plot(betas, np.sqrt(1 - betas), color="black", label="matching, above this line (4.1)")
    ax.plot(betas, np.sqrt(betas), ":", color="black", label="LambdaCC: β = μ")
    ax.plot([0.5, 0.5], [0, 1], "--", color=RED, label="factor 5, to the right (5.4)")
    ax.plot([0.5, 1], [0, 0], color=ORANGE, lw=5, clip_on=False, label="factor 6 − 1/β (5.3)")
    ax.plot(0.995, 0, "o", color=GREEN, ms=10, clip_on=False, label="bicluster deletion (5.2)")
    ax.plot([], [], " ", label="HyperLam is β = 0 with μ on one\nside only, so off this plane")


@mpl.rc_context(STYLE)
def plot_alphas(
    betas: np.ndarray, mus: np.ndarray, deltas: np.ndarray, alphas: np.ndarray
) -> Figure:
    """Show δ and α, which have a row for each μ and a column for each β, for `alpha_plane`."""
    figure = Figure(figsize=(10.5, 4))
    figure.suptitle("Theorem 5.1 on PBCC: numerical evidence, not a proof")
    left, right = figure.subplots(1, 2)
    delta_map = left.contourf(betas, mus, deltas - _PLATEAU_MARGIN, _DELTA_LEVELS, cmap="cividis")
    alpha_map = right.contourf(
        betas,
        mus,
        alphas - _PLATEAU_MARGIN,
        _ALPHA_LEVELS,
        cmap="cividis",
        norm=BoundaryNorm(_ALPHA_LEVELS, 256, extend="max"),
        extend="max",
    )
    for ax, contours, name in ((left, delta_map, "best δ"), (right, alpha_map, "least α")):
        figure.colorbar(contours, label=name)
        ax.axvline(0.5, color="white", linestyle="--")
        ax.set(xlabel="β; the paper's theorems are right of the line", ylabel="μ", title=name)
    return figure


@mpl.rc_context(STYLE)
def plot_rounding(
    graph: Graph, distances: np.ndarray, lp_value: float, clusterings: Mapping[str, np.ndarray]
) -> Figure:
    """Show an LP's n × n distances beside some labels, each by its title, for `rounding_view`."""
    n = graph.n_nodes
    figure = Figure(figsize=(10.5, 3.4))
    matrix, *drawings = figure.subplots(1, 1 + len(clusterings))
    figure.colorbar(matrix.imshow(distances, cmap="Blues_r", vmin=0, vmax=1), label="distance")
    matrix.set(xlabel="node", ylabel="node", xticks=range(n), yticks=range(n))
    matrix.set_title(f"LP value {lp_value:.3g}")
    positions = dict(zip(graph.nodes, place_on_circle(n), strict=True))
    for ax, (title, labels) in zip(drawings, clusterings.items(), strict=True):
        draw_graph(graph, group(graph.nodes, labels), positions=positions, ax=ax, title=title)
    return figure
