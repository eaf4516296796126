import pytest

import paramcc_lab as pcc


def widely_weighted(heavy):
    """Return two problems with heavy weights, each with its small optimum."""
    ring = [(3, 0), (3, 4), (0, 5), (0, 6), (2, 6), (4, 5), (4, 6)]
    graph = pcc.Graph.from_edges(ring, weights=[heavy, 2, 1.5, heavy, 3, heavy, 2])
    return {
        "hyperlam": (pcc.HyperLam([list(range(5))], 1, node_weights=[heavy] * 5), 1),
        "splitting": (pcc.ClubSplitting(graph, 3), 0),
    }


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
@pytest.mark.parametrize("name", ["hyperlam", "splitting"])
@pytest.mark.parametrize("heavy", [1e3, 1e4])
def test_a_solvers_bound_holds_when_the_weights_differ_widely(solver, name, heavy):
    problem, best = widely_weighted(heavy)[name]
    assert 0 <= pcc.lower_bound(problem, "metric", solver=solver).value <= best


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
@pytest.mark.parametrize("name", ["hyperlam", "splitting"])
@pytest.mark.parametrize("heavy", [1e6, 1e18])
def test_a_solver_that_gives_up_on_the_weights_says_so_and_exact_takes_them(solver, name, heavy):
    problem, best = widely_weighted(heavy)[name]
    try:
        assert 0 <= pcc.lower_bound(problem, "metric", solver=solver).value <= best
    except pcc.SolverError as error:
        assert "the weights may differ too widely" in str(error)
    result = pcc.solve(problem, "exact", seed=0)
    assert result.optimal and result.lower_bound == result.cost == best


def test_exact_takes_weights_that_differ_widely():
    pairs, weights = (
        [(4, 2), (4, 0), (4, 3), (4, 1), (2, 0), (0, 1)],
        [1e12, 1e12, 1e12, 3, 1e12, 2],
    )
    problem = pcc.ClubSplitting(pcc.Graph.from_edges(pairs, weights=weights), 1, max_splits=1)
    result = pcc.solve(problem, "exact", seed=0)
    assert result.optimal and result.cost == 5
