import dataclasses

import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.bounds.check.proof import derived_excess
from tests.kit.instances import FAMILIES, random_instance
from tests.kit.listing import at_most, best_cost

pytestmark = pytest.mark.parametrize("family", FAMILIES)


def test_no_forged_certificate_proves_too_much(family):
    """Scramble each array, and state whatever value the checker then derives."""
    rng, accepted = np.random.default_rng(0), 0
    for seed in range(8):
        problem = random_instance(family, 7, 3 * seed)
        best = best_cost(problem)
        for relaxation in ("auto", "packing"):
            honest = pcc.lower_bound(problem, relaxation).certificate
            for name in [name for name, array in honest.arrays.items() if array.size] * 6:
                array = honest.arrays[name].copy()
                at = rng.integers(array.size, size=2)
                array[at] = 3 * array[at] + 1 if array.dtype.kind == "f" else rng.integers(-1, 8, 2)
                forged = dataclasses.replace(honest, arrays=honest.arrays | {name: array})
                try:
                    value = problem.cost_floor + derived_excess(problem, forged)
                except pcc.VerificationError:
                    continue
                accepted += 1
                assert at_most(value, best), name
    assert accepted
