import pytest

import paramcc_lab as pcc
from tests.kit.instances import random_instance
from tests.kit.listing import at_most, best_cost


def test_lp1_agrees_with_highs():
    problems = [random_instance("motif", 6, seed) for seed in range(16)]
    for problem in (p for p in problems if len(p.layers) == 1):
        native, highs = (pcc.lower_bound(problem, "tuple", solver=s) for s in ("native", "highs"))
        assert at_most(pcc.verify(problem, native), best_cost(problem))
        assert native.value == pytest.approx(highs.value, rel=1e-3, abs=1e-6)
