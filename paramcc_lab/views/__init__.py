"""Figures that need something computed first. Each view computes it, and has `plots` draw it.

The widgets put controls over them, and users reach them as ``pcc.plots.NAME``.
"""

from paramcc_lab.views.chromatic import pivot_view
from paramcc_lab.views.clubs import walk_view
from paramcc_lab.views.hyperlam import hyperlam_view
from paramcc_lab.views.motif import motif_view
from paramcc_lab.views.pairwise import alpha_plane, pbcc_view, phase_diagram, rounding_view
from paramcc_lab.views.profiles import profile_view
from paramcc_lab.views.theorems import plot_report

__all__ = [
    "alpha_plane",
    "hyperlam_view",
    "motif_view",
    "pbcc_view",
    "phase_diagram",
    "pivot_view",
    "plot_report",
    "profile_view",
    "rounding_view",
    "walk_view",
]
