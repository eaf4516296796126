"""Figures of the theorem lab."""

import textwrap
from typing import Any

import matplotlib as mpl
import numpy as np

from paramcc_lab.graphs import Bipartite
from paramcc_lab.plots.clusterings import draw_clustering
from paramcc_lab.plots.networks import draw_graph
from paramcc_lab.plots.style import CUT, PALETTE, STYLE, Figure
from paramcc_lab.problems.pairwise.signed import ClusterEditing, SignedCC
from paramcc_lab.problems.shared.labels import group
from paramcc_lab.problems.shared.listing import MOST_NODES, partitions
from paramcc_lab.rounding import genround
from paramcc_lab.solvers.solve import lower_bound
from paramcc_lab.theorems import Report, best_delta
from paramcc_lab.theorems.exact import all_costs


@mpl.rc_context(STYLE)
def plot_report(report: Report) -> Figure:
    """Show each trial's value against its claim, beside the counterexample or the worst
    instance."""
    figure, case = Figure(figsize=(10, 3.8)), report.shrunk or report.worst_case
    evidence = (
        f"distinct instances: {report.distinct:,}; could have failed: {report.could_fail_count()}"
    )
    figure.suptitle(f"{report.headline()[:110]}\n{evidence}")
    ax, drawing = figure.subplots(1, 2, width_ratios=[1.4, 1])
    claimed, holds = (
        np.array([getattr(c, name) for c in report.cases]) for name in ("claimed", "holds")
    )
    finite = np.r_[report.values, claimed]
    values, trials = (
        np.minimum(report.values, 1.2 * finite[np.isfinite(finite)].max(initial=1)),
        np.arange(len(holds)),
    )
    ax.plot(
        trials,
        claimed,
        "-" if (claimed == claimed[0]).all() else "_",
        color="black",
        label="claimed at most",
    )
    for on, color, name in ((holds, PALETTE[0], "holds"), (~holds, CUT, "fails")):
        if on.any():
            ax.plot(trials[on], values[on].round(9), ".", color=color, label=name)
    ax.set(xlabel="trial", ylabel=textwrap.fill(report.quantity, 42))
    ax.yaxis.label.set_size(8)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    kind = "the worst instance" if case.holds else "a counterexample"
    value, limit = case.value, case.claimed
    if (step := case.broken_step) is not None:
        kind, value, limit = "a step of the proof fails", step.value, step.claimed
    _draw_instance(case.problem, drawing, f"{kind}: {round(value, 9):.4g}, against {limit:.4g}")
    return figure


def _draw_instance(problem: Any, ax: Any, title: str) -> None:
    data = problem.hypergraph if hasattr(problem, "hypergraph") else problem.graph
    if isinstance(problem, SignedCC) and len(problem.nodes) <= MOST_NODES:
        best = partitions(len(problem.nodes))[all_costs(problem).argmin()]
        draw_clustering(problem, best, ax=ax, title=f"{title}\n(at its optimum)")
    elif isinstance(data, Bipartite):
        rows = enumerate((data.left, data.right))
        places = {v: (i - len(side) / 2, -row) for row, side in rows for i, v in enumerate(side)}
        draw_graph(data, positions=places, ax=ax, title=title)
    else:
        draw_graph(data, ax=ax, title=title)


@mpl.rc_context(STYLE)
def alpha_plane(steps: int = 40) -> Figure:
    """Show the best δ for Theorem 5.1 over the (β, μ) plane, and the least α that it gives."""
    betas, mus = np.linspace(0.05, 0.99, steps), np.linspace(0, 1, steps) ** 2
    deltas, alphas = np.transpose(
        [[best_delta(beta, mu) for beta in betas] for mu in mus], (2, 0, 1)
    )
    figure = Figure(figsize=(10.5, 4))
    figure.suptitle("Theorem 5.1 on PBCC: numerical evidence, not a proof")
    levels = [2, 3, 3.5, 4, 4.25, 4.5, 4.75, 5, 6, 8, 12]
    for ax, values, name, marks in zip(
        figure.subplots(1, 2), (deltas, alphas), ("best δ", "least α"), (10, levels), strict=True
    ):
        norm = mpl.colors.BoundaryNorm(levels, 256, extend="max") if marks is levels else None
        filled = ax.contourf(
            betas,
            mus,
            values - 1e-5,
            marks,
            cmap="cividis",
            norm=norm,
            extend="max" if norm else "neither",
        )
        figure.colorbar(filled, label=name)
        ax.axvline(0.5, color="white", linestyle="--")
        ax.set(xlabel="β; the paper's theorems are right of the line", ylabel="μ", title=name)
    return figure


@mpl.rc_context(STYLE)
def rounding_view(graph: Any, delta: float = 0.5) -> Figure:
    """For cluster editing on a small graph, show the LP's distances, the optimum, and GenRound."""
    problem = ClusterEditing(graph)
    n, lp, costs = len(problem.nodes), lower_bound(problem, "metric", gap=1e-6), all_costs(problem)
    rounded = genround(problem, lp.distances, delta=delta, deterministic=True)
    figure = Figure(figsize=(10.5, 3.4))
    matrix, *axes = figure.subplots(1, 3)
    figure.colorbar(matrix.imshow(lp.distances, cmap="Blues_r", vmin=0, vmax=1), label="distance")
    matrix.set(
        title=f"LP value {lp.value:.3g}",
        xlabel="node",
        ylabel="node",
        xticks=range(n),
        yticks=range(n),
    )
    angles = 2 * np.pi * np.arange(n) / max(n, 1)
    places = dict(
        zip(problem.nodes, np.column_stack([np.sin(angles), np.cos(angles)]), strict=True)
    )
    panels = (
        (partitions(n)[costs.argmin()], "optimum"),
        (rounded.labels, f"GenRound at δ = {delta:g}"),
    )
    for ax, (labels, name) in zip(axes, panels, strict=True):
        title = f"{name}: cost {problem.cost(labels):g}"
        draw_graph(
            problem.graph, group(problem.nodes, labels), positions=places, ax=ax, title=title
        )
    return figure
