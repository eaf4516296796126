import dataclasses

import pytest
from matplotlib.colors import to_hex
from oracles import KINDS, random_problem

import paramcc_lab as pcc
from paramcc_lab.plots.style import CUT, INSIDE

PNG = b"\x89PNG"


@pytest.mark.parametrize(
    ("kind", "n"), [*((kind, 9) for kind in KINDS), ("editing", 0), ("pbcc", 1), ("editing", 450)]
)
def test_any_result_can_be_plotted(kind, n):
    result = pcc.solve(random_problem(kind, n, 1), "louvain", seed=0, certify=n < 100)
    assert result.plot().png().startswith(PNG)
    assert dataclasses.replace(result, problem=None).plot().png().startswith(PNG)


def test_ids_stay_text_and_cut_edges_are_marked():
    problem = pcc.ClusterEditing(pcc.Graph.from_edges([("$x^$", "b"), ("b", "c")]))
    ax = pcc.plots.reordered_matrix(problem, [0, 0, 1], title="$y_$")
    image = ax.images[0].get_array().clip(0, 1)
    assert [to_hex(image[1, 0]), to_hex(image[1, 2])] == [INSIDE, CUT]
    assert ax.get_yticklabels()[0].get_text() == "$x^$"
    assert ax.figure.png().startswith(PNG)
    assert pcc.solve(problem).plot().png().startswith(PNG)


def test_the_sliders_redraw_and_an_error_shows(monkeypatch):
    controls, message, image, _ = pcc.widgets.pbcc_explorer(
        pcc.datasets.load("davis").data, "davis"
    ).children
    before = bytes(image.value)
    controls.children[1].value = 0.3
    assert before.startswith(PNG)
    assert bytes(image.value) != before
    monkeypatch.setattr("paramcc_lab.plots.results.solve", lambda *a, **k: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        controls.children[0].value = 0.7
    assert "ZeroDivisionError" in message.value
