import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paramcc_lab as pcc
from paramcc_lab.bounds.check.cover import derive_cover
from tests.kit.instances import problems
from tests.kit.pairwise import optimum

seeds = st.integers(0, 2**32)
PATH = np.array([[1, 1], [0, 1]])


@given(problems("pbcc"), seeds)
def test_any_cover_proves_a_true_bound_at_any_parameters(problem, seed):
    edges = problem.graph.edges
    ends = edges[np.arange(len(edges)), np.random.default_rng(seed).integers(2, size=len(edges))]
    proved = derive_cover(problem, pcc.Certificate("cover", 0, {"nodes": ends}))
    assert proved <= optimum(problem) + 1e-12


def test_a_cover_that_misses_an_edge_is_refused():
    certificate = pcc.Certificate("cover", 1, {"nodes": np.array([0])})
    with pytest.raises(pcc.VerificationError, match="misses an edge"):
        derive_cover(pcc.PBCC(PATH, mu=0.5), certificate)
    with pytest.raises(pcc.VerificationError, match="only to PBCC"):
        derive_cover(pcc.BiclusterDeletion(PATH), certificate)
