import pytest

import paramcc_lab as pcc


@pytest.mark.parametrize(
    ("weights", "unit"), [([2, -4], 2), ([0.35, 1 - 0.95], 0.05), ([3, 2], 1), ([1, 2**0.5], 0)]
)
def test_unit(weights, unit):
    problem = pcc.SignedCC(pcc.Graph.from_edges([(0, 1), (1, 2)], weights=weights))
    assert problem.cost_unit.size == pytest.approx(unit)
