"""Figures. Call `use_style` once to give your own the same look."""

from paramcc_lab.plots.clusterings import draw_clustering, reordered_matrix
from paramcc_lab.plots.results import gap_bar, pbcc_view, plot_result
from paramcc_lab.plots.style import PALETTE, use_style

__all__ = [
    "PALETTE",
    "draw_clustering",
    "gap_bar",
    "pbcc_view",
    "plot_result",
    "reordered_matrix",
    "use_style",
]
