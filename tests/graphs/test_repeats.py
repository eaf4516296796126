import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.graphs import repeats


@pytest.mark.filterwarnings("ignore::paramcc_lab.InputNote")
def test_sorting_in_halves_gives_the_same_graph(monkeypatch):
    rng = np.random.default_rng(0)
    pairs, weights = rng.integers(40, size=(999, 2)), rng.random(999)
    whole = pcc.Graph.from_edges(pairs, weights=weights)
    monkeypatch.setattr(repeats, "_MANY_KEYS", 2)
    in_halves = pcc.Graph.from_edges(pairs, weights=weights)
    assert np.array_equal(whole.edges, in_halves.edges)
    assert np.array_equal(whole.weights, in_halves.weights)
