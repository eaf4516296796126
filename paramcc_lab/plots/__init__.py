"""Figures. Call `use_style` once to give your own the same look.

Examples
--------
>>> import paramcc_lab as pcc
>>> problem = pcc.ClusterEditing(pcc.Graph.from_edges([("a", "b"), ("b", "c")]))
>>> draw_clustering(problem, [0, 0, 1]).get_legend_handles_labels()[1]
['edge kept', 'edge cut']
>>> reordered_matrix(problem, [0, 0, 1]).get_xlabel()
'3 nodes, by cluster'
>>> gap_bar(pcc.solve(problem, seed=0)).get_title(loc="left")
'Cost 1, proved optimal.'
"""

from paramcc_lab.plots.clusterings import draw_clustering, reordered_matrix
from paramcc_lab.plots.networks import draw_graph, positions_of
from paramcc_lab.plots.profiles import phase_diagram, plot_profile, profile_view
from paramcc_lab.plots.results import gap_bar, pbcc_view, plot_result
from paramcc_lab.plots.style import PALETTE, plain_log_labels, use_style
from paramcc_lab.plots.theorems import alpha_plane, plot_report, rounding_view
from paramcc_lab.plots.views import hyperlam_view, motif_view, pivot_view, walk_view

__all__ = [
    "PALETTE",
    "alpha_plane",
    "draw_clustering",
    "draw_graph",
    "gap_bar",
    "hyperlam_view",
    "motif_view",
    "pbcc_view",
    "phase_diagram",
    "pivot_view",
    "plain_log_labels",
    "plot_profile",
    "plot_report",
    "plot_result",
    "positions_of",
    "profile_view",
    "reordered_matrix",
    "rounding_view",
    "use_style",
    "walk_view",
]
