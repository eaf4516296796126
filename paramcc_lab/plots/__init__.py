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
