"""Figures of how the best clustering changes with its parameters."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import LogNorm, to_rgb

from paramcc_lab.plots.results import plot_result
from paramcc_lab.plots.style import PALETTE, STYLE, Figure, plain_log_labels
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.problems.shared.labels import by_size
from paramcc_lab.resolution.profile import Profile, resolution_profile

_SYMBOLS = {"lam": "λ", "beta": "β", "mu": "μ"}
_COLUMNS, _ROWS = 300, 600


@mpl.rc_context(STYLE)
def plot_profile(profile: Profile, title: str | None = None) -> Figure:
    """Show the number of clusters in each regime, above a band for each cluster as it splits."""
    regimes, symbol = profile.regimes, _SYMBOLS[profile.parameter]
    low, high = regimes[0].low, regimes[-1].high
    logged = profile.parameter != "beta" and len(regimes) > 1
    if logged:
        low, high = max(low, regimes[0].high / 2), min(high, 2 * regimes[-1].low)
    edges = (np.geomspace if logged else np.linspace)(
        low, high if high > low else low + 1, _COLUMNS + 1
    )
    shown, column = np.unique(profile.regime_at((edges[1:] + edges[:-1]) / 2), return_inverse=True)
    labels = np.array([by_size(regimes[i].labels) for i in shown])
    best = regimes[profile.ranking[0]]
    # Sorting by the coarse clusterings first keeps each cluster's parts side by side.
    before = labels[shown <= profile.ranking[0]]
    order = np.lexsort(
        [*labels[::-1], by_size(best.labels), *before[:: max(len(before) // 2, 1)][:2][::-1]]
    )
    picked = order[:: 1 + order.size // _ROWS]
    colors, image = np.array([to_rgb(c) for c in (*PALETTE[:7], "#e4e4e4")]), []
    for row in labels:
        first = np.full(row.size, row.size)
        np.minimum.at(first, row[order], np.arange(row.size))
        rank = np.argsort(
            np.argsort(np.where(np.bincount(row, minlength=row.size) > 1, first, row.size))
        )
        image.append(colors[np.where(np.bincount(row)[row] > 1, rank[row] % 7, 7)[picked]])
    figure = Figure(figsize=(9, 5.5))
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=[1, 1.5])
    top.stairs(
        np.maximum(profile.n_clusters, 1),
        [low, *profile.breakpoints, high],
        baseline=None,
        linewidth=1.5,
    )
    count = profile.n_clusters[profile.ranking[0]]
    top.axvspan(
        max(best.low, low),
        min(best.high, high),
        color=PALETTE[1],
        alpha=0.35,
        lw=2,
        label=f"suggested: {count:,} clusters",
    )
    top.set(
        yscale="log", ylabel="clusters", title=f"{title or 'Profile'}: {len(regimes):,} regimes"
    )
    top.legend(loc="upper left")
    if picked.size:
        bottom.pcolormesh(
            edges, np.arange(picked.size + 1), np.swapaxes(np.array(image)[column], 0, 1)
        )
    bottom.set(
        xlabel=symbol, ylabel="nodes, by cluster; grey is alone", yticks=[], xlim=edges[[0, -1]]
    )
    if logged:
        bottom.set_xscale("log")
    for axis in (top.yaxis, bottom.xaxis) if logged else (top.yaxis,):
        plain_log_labels(axis)
    return figure


def profile_view(profile: Profile, name: str, regime: int = 0) -> Figure:
    """Show one regime of a profile, by its position."""
    result, own = profile.at(profile.middle_of(regime), time_limit=0.1), profile.regimes[regime]
    return plot_result(
        result, title=f"{name}, {_SYMBOLS[profile.parameter]} from {own.low:.3g} to {own.high:.3g}"
    )


@mpl.rc_context(STYLE)
def phase_diagram(graph: Any, name: str, *, steps: int = 16, seed: int = 0) -> Figure:
    """Show PBCC's number of clusters over (β, μ), and the regimes of Veldt et al.'s Table 1.

    Each of `steps` rows is a profile in β. They are closer at small μ, where most changes.
    """
    mus, betas = np.linspace(0, 1, steps) ** 2, np.linspace(0, 1, 201)
    profiles = [resolution_profile(PBCC(graph, mu=mu), seed=seed) for mu in mus]
    counts = np.array([profile.n_clusters[profile.regime_at(betas)] for profile in profiles])
    figure = Figure(figsize=(9.5, 4.8))
    ax = figure.add_subplot(
        xlabel="β", ylabel="μ, on a square-root scale", title=f"{name}: the phases of PBCC"
    )
    rows = np.clip(np.linspace(-0.5, steps - 0.5, steps + 1) / (steps - 1), 0, 1)
    mesh = ax.pcolormesh(
        np.linspace(0, 1, 202), rows, np.maximum(counts, 1), cmap="Blues", norm=LogNorm(), alpha=0.7
    )
    bar = figure.colorbar(
        mesh,
        label="clusters",
        ticks=np.unique(np.geomspace(max(counts.min(), 1), counts.max(initial=1), 5).round()),
    )
    plain_log_labels(bar.ax.yaxis)
    ax.plot(betas, np.sqrt(1 - betas), color="black", label="matching, above this line (4.1)")
    ax.plot(betas, np.sqrt(betas), ":", color="black", label="LambdaCC: β = μ")
    ax.plot([0.5, 0.5], [0, 1], "--", color=PALETTE[5], label="factor 5, to the right (5.4)")
    ax.plot([0.5, 1], [0, 0], color=PALETTE[1], lw=5, clip_on=False, label="factor 6 − 1/β (5.3)")
    ax.plot(0.995, 0, "o", color=PALETTE[2], ms=10, clip_on=False, label="bicluster deletion (5.2)")
    ax.plot([], [], " ", label="HyperLam is β = 0 with μ on one\nside only, so off this plane")
    ticks = np.array([0, 0.02, 0.1, 0.25, 0.5, 1])
    ax.set_yticks(np.sqrt(ticks), [f"{tick:g}" for tick in ticks])
    ax.set(xlim=(0, 1), ylim=(0, 1))
    figure.legend(loc="outside right center")
    return figure
