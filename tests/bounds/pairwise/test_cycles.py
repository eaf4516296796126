"""The bound from conflicted cycles."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.check.pairwise import derive_cycles
from paramcc_lab.bounds.pairwise.cycles.conflicts import Conflicts
from paramcc_lab.bounds.pairwise.cycles.lp import CycleLP
from paramcc_lab.bounds.pairwise.cycles.paths import Wanted, find_path, new_workspace
from paramcc_lab.bounds.pairwise.cycles.rounds import bound_by_cycles
from paramcc_lab.bounds.pairwise.cycles.separation import ANY_WORK
from paramcc_lab.bounds.pairwise.packing.stars import index_neighbours
from tests.kit.instances import random_problem
from tests.kit.listing import exact_optimum
from tests.kit.pairwise import optimum
from tests.kit.signed import DRAWS, noisy_grid, signed_graph, small_signed, wheels


def never(value):
    return False


@pytest.mark.parametrize("draw", DRAWS)
def test_the_bound_is_proved_and_never_above_the_optimum(draw):
    for seed in range(6):
        problem = small_signed(draw, seed, n=7)
        bound = pcc.lower_bound(problem, "cycles")
        assert bound.certificate.kind == "cycles"
        assert pcc.verify(problem, bound) == bound.value
        assert Fraction(bound.value) <= exact_optimum(problem)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_reaches_the_triangle_lp_over_all_pairs(seed):
    problem = small_signed("ordinary", seed, n=14)
    theirs = pcc.lower_bound(problem, "metric", solver="highs").value
    assert pcc.lower_bound(problem, "cycles", gap=1e-7).value == pytest.approx(theirs, rel=1e-6)


def test_a_cycle_longer_than_any_greedy_search_is_found():
    n = 5_000
    ring = np.column_stack([np.arange(n), (np.arange(n) + 1) % n])
    problem = signed_graph(n, ring, [-2.5, *np.linspace(3, 4, n - 1)])
    assert pcc.lower_bound(problem, "cycles").value == pytest.approx(2.5)


@pytest.mark.parametrize("scale", [1e-200, 1e-9, 1e90])
def test_the_scale_of_the_weights_does_not_matter(scale):
    form = noisy_grid(10, 0).form
    values = [
        pcc.lower_bound(signed_graph(form.n, form.edges, s * form.net), "cycles", gap=1e-7).value
        / s
        for s in (1, scale)
    ]
    assert values[1] == pytest.approx(values[0], rel=1e-6)


def test_many_components_are_solved_in_several_parts():
    problem = wheels(3_500, step=6)
    form = problem.form
    assert len(list(Conflicts(form.edges, form.net, form.n).parts())) == 2
    bound = pcc.lower_bound(problem, "cycles", gap=1e-7)
    assert pcc.verify(problem, bound) == bound.value == 2.5 * 3_500


def test_more_effort_buys_a_better_bound():
    form = noisy_grid(30, 0).form
    values = [
        bound_by_cycles(form, Budget(), gap=1e-6, enough=never, effort=effort).value
        for effort in (0, 2e5, np.inf)
    ]
    assert 0 < values[0] < values[1] < values[2]


@pytest.mark.parametrize("method", ["_ascend", "_keep_if_best", "_review_progress"])
@pytest.mark.parametrize("calls", [1, 3])
def test_a_bound_that_is_stopped_inside_a_round_is_proved(monkeypatch, method, calls):
    form = noisy_grid(20, 1).form
    budget = Budget()
    original = getattr(CycleLP, method)
    seen = []

    def stop_first(self, *arguments):
        seen.append(method)
        if len(seen) == calls:
            budget.stop()
        return original(self, *arguments)

    monkeypatch.setattr(CycleLP, method, stop_first)
    certificate = bound_by_cycles(form, budget, gap=0, enough=never)
    assert len(seen) == calls
    assert 0 < certificate.value <= derive_cycles(form, certificate.arrays)


def test_no_time_proves_nothing():
    problem = noisy_grid(10, 0)
    bound = pcc.lower_bound(problem, "cycles", time_limit=0)
    assert (bound.status, bound.value, pcc.verify(problem, bound)) == ("time_limit", 0, 0)


@pytest.mark.parametrize("weights", [[1, 1, 1], [-1, -1, -1], [1, -1, -1], [1, 0, -1]])
def test_a_graph_without_a_conflicted_cycle_has_the_bound_0(weights):
    problem = signed_graph(4, [(0, 1), (1, 2), (0, 2)], weights)
    assert pcc.verify(problem, pcc.lower_bound(problem, "cycles")) == 0


def test_the_relaxation_is_refused_where_unlisted_pairs_repel():
    path = pcc.Graph.from_edges([(0, 1), (1, 2)])
    for problem in (pcc.ClusterEditing(path), pcc.SignedCC(path, absent=-1)):
        with pytest.raises(pcc.InputError, match="such pairs repel"):
            pcc.lower_bound(problem, "cycles")


@pytest.mark.parametrize("kind", ["signed", "editing", "lambdacc", "pbcc"])
def test_the_checker_proves_nothing_false_from_any_paths(kind):
    """The paths use unlisted pairs too, and may come back to a node."""
    rng = np.random.default_rng(0)
    highest = 0.0
    for seed in range(20):
        problem = random_problem(kind, 6, seed)
        form, best = problem.form, optimum(problem)
        for _ in range(30):
            path = np.cumsum(rng.integers(1, form.n, rng.integers(3, 6))) % form.n
            if path[0] != path[-1]:
                arrays = {
                    "indptr": [0, path.size],
                    "nodes": path,
                    "multipliers": [rng.random() / 4],
                }
                proved = derive_cycles(form, arrays)
                assert proved <= best + 1e-12
                highest = max(highest, proved - form.constant)
    assert highest > 0


def test_the_checker_takes_a_cycle_that_a_forbidden_pair_closes():
    problem = pcc.BiclusterDeletion(np.array([[1, 1], [0, 1]]))
    arrays = {"indptr": [0, 4], "nodes": [1, 3, 0, 2], "multipliers": [1.0]}
    assert derive_cycles(problem.form, arrays) == pytest.approx(1)
    assert optimum(problem) == 1


def test_the_suggested_pieces_are_a_best_clustering_where_the_lp_has_one():
    pairs = list(combinations(range(6), 2))
    weights = [2.0 if u // 3 == v // 3 else -2.0 for u, v in pairs]
    weights[pairs.index((2, 3))] = 0.5
    problem = signed_graph(7, pairs, weights)
    suggested = []
    bound_by_cycles(problem.form, Budget(), gap=0, enough=never, suggest=suggested.append)
    assert problem.cost(suggested[-1]) == 0.5


@pytest.mark.parametrize("seed", range(5))
def test_the_search_from_both_ends_finds_a_shortest_path(seed):
    rng = np.random.default_rng(seed)
    n = 40
    ends = np.array([pair for pair in combinations(range(n), 2) if rng.random() < 0.07], np.int32)
    length = rng.uniform(-0.2, 0.5, len(ends))
    charged = np.maximum(length, 0) + 0.01
    distances = csgraph.dijkstra(sparse.csr_array((charged, ends.T), (n, n)), directed=False)
    graph = index_neighbours(ends, n, np.zeros(1, np.uint8))
    space = new_workspace(n, len(ends), rng)
    for source, target in combinations(range(n), 2):
        count, found = find_path(
            graph, length, source, target, Wanted(1.0, 0.0, 0.01, ANY_WORK), space
        )
        assert found == pytest.approx(min(distances[source, target], 1))
        assert (count > 0) == (distances[source, target] < 1)
        node = source
        for edge in space.path[:count]:
            assert node in ends[edge]
            node = ends[edge].sum() - node
        assert node == (target if count else source)
