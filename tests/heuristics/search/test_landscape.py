import numpy as np
import pytest

from paramcc_lab._util.budget import Budget
from paramcc_lab.heuristics.chromatic.landscape import ColorLandscape
from paramcc_lab.heuristics.hyperlam.landscape import hyperlam_landscape
from paramcc_lab.heuristics.motif import motif_landscape
from paramcc_lab.heuristics.search.choice import GREEDY
from tests.kit.instances import random_instance
from tests.kit.listing import partitions


@pytest.mark.parametrize("family", ["all-or-nothing", "linear", "motif", "chromatic"])
def test_gains_and_greedy_moves_match_the_cost(family):
    make = {"motif": motif_landscape, "chromatic": ColorLandscape}.get(family, hyperlam_landscape)
    for seed in range(15):
        problem = random_instance(family, 7, seed)
        landscape, alone = make(problem), problem.cost(range(7))
        for labels in partitions(7)[seed::97].astype(np.int32):
            before = problem.cost(labels)
            assert alone - landscape.gains(labels).sum() == pytest.approx(
                before, 1e-9, 1e-9 * alone
            )
            landscape.move(labels, GREEDY, np.ones(1, np.uint64), Budget().flag)
            assert problem.cost(labels) <= before + 1e-9 * alone
