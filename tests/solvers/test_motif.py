import pytest

import paramcc_lab as pcc

TRIPLES = {"triangle": 1, "path": 2 / 3}
FIRST = {0, 1, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13, 16, 17, 19, 21}


@pytest.mark.parametrize(
    ("name", "motifs", "background", "relevance", "lp", "best", "cluster"),
    [
        ("karate", {"edge": 1}, {2: 0.47}, None, 249.25, 249.25, FIRST | {9}),
        ("karate", TRIPLES, {3: 0.49}, None, 2917.04, 2917.04, FIRST),
        ("karate", {"edge": 1} | TRIPLES, {2: 0.45, 3: 0.5}, {3: 0.2}, 838.05, 838.05, FIRST),
        ("layered_flow", {"cycle": 1}, {3: 0.45}, None, 97.45, 97.45, {0, 1, 2, 3}),
        ("anomaly", {"strict_cycle": 1}, {3: 0.41}, None, 633.425, 635.8, set(range(6))),
    ],
)
def test_the_papers_experiments(real_data, name, motifs, background, relevance, lp, best, cluster):
    problem = pcc.MotifCC(real_data(name).data, motifs, background=background, relevance=relevance)
    assert pcc.lower_bound(problem, "metric").value == pytest.approx(lp, rel=1e-5)
    result = pcc.solve(problem, seed=0)
    assert result.cost == pytest.approx(best) and cluster in map(set, result.clusters)
