import pytest

import paramcc_lab as pcc


@pytest.mark.parametrize(("n", "degree", "sizes"), [(250, 16, None), (1000, 24, (30, 70))])
def test_planted_overlap_is_found(n, degree, sizes):
    dataset = pcc.datasets.overlapping_lfr(n, degree, 0.1, 0.3, sizes=sizes, seed=7)
    assert dataset.data.degrees.mean() == pytest.approx(degree, rel=0.1)
    problem = pcc.OverlappingCC(dataset.data)
    result = pcc.solve(problem, seed=0)
    assert result.overlaps and pcc.verify(problem, result) == 0
    for score in (pcc.metrics.pair_f, pcc.metrics.match_f):
        assert score(dataset.clusters, result.clusters) > 0.93
