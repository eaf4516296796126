"""The figures that compute something first, under the names that `pcc.plots` gives them."""

import subprocess
import sys

import pytest

import paramcc_lab as pcc
from paramcc_lab import views

BOW_TIE = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]


def test_plots_offers_every_view_and_nothing_else():
    assert all(getattr(pcc.plots, name) is getattr(views, name) for name in views.__all__)
    assert set(views.__all__) <= set(dir(pcc.plots))
    with pytest.raises(AttributeError, match="no attribute 'pbcc_veiw'"):
        pcc.plots.pbcc_veiw  # noqa: B018


def test_the_views_can_be_imported_before_the_plots():
    program = "import paramcc_lab.views; from paramcc_lab.plots import pbcc_view"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_rounding_view_has_the_optimum_and_the_rounded_cost():
    figure = pcc.plots.rounding_view(pcc.Graph.from_edges(BOW_TIE))
    titles = [ax.get_title() for ax in figure.axes[:3]]
    assert titles == ["LP value 1", "optimum: cost 1", "GenRound at δ = 0.5: cost 1"]


@pytest.mark.parametrize(
    ("step", "ending", "rings"), [(0, "0 of 2 pivots", 0), (2, "done, at the cost 0", 2)]
)
def test_the_pivot_view_counts_its_steps(step, ending, rings):
    graph = pcc.Graph.from_edges([(0, 1), (2, 3)], colors=["red", "blue"])
    (ax,) = pcc.plots.pivot_view(graph, "two edges", step).axes
    assert ax.get_title().endswith(ending)
    assert len(ax.collections[-1].get_offsets()) == rings
