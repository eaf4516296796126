import numpy as np
import pytest

import paramcc_lab as pcc


def test_the_generator_has_the_stated_probabilities():
    dataset = pcc.datasets.planted_chromatic(600, 6, 4, 0.5, 0.02, 0.3, seed=0)
    graph, labels = dataset.data, dataset.labels
    assert (np.diff(graph.edges.astype(int) @ [600, 1]) > 0).all()
    inside, sizes = np.equal(*labels[graph.edges.T]), np.bincount(labels)
    pairs = (sizes * (sizes - 1) // 2).sum()
    assert inside.sum() / pairs == pytest.approx(0.5, abs=0.01)
    assert (~inside).sum() / (600 * 599 / 2 - pairs) == pytest.approx(0.02, abs=0.002)
    first = graph.colors.codes[inside & (labels[graph.edges[:, 0]] == 0)]
    assert np.bincount(first).max() / first.size == pytest.approx(0.7, abs=0.04)
