"""The exact method for sparse signed graphs, and each of its reductions, against brute force."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.pairwise.cycles.conflicts import Conflicts
from paramcc_lab.bounds.pairwise.cycles.lp import CycleLP
from paramcc_lab.formulations.shared.branch_and_cut import branch_and_cut
from paramcc_lab.formulations.shared.sparse_signed import exact, program
from paramcc_lab.formulations.shared.sparse_signed.blocks import split_at_cut_nodes
from paramcc_lab.formulations.shared.sparse_signed.exact import solve_exactly
from paramcc_lab.formulations.shared.sparse_signed.reductions import dominant_leaders, measure_gaps
from paramcc_lab.problems.shared.units import Unit
from tests.kit.definitions import objective
from tests.kit.extremes import extreme_problem
from tests.kit.listing import exact_optimum, partitions
from tests.kit.signed import DRAWS, noisy_grid, small_signed, wheels


def solved(problem, start=None, budget=None):
    start = np.arange(problem.form.n) if start is None else start
    return solve_exactly(problem.excess_form, problem.cost_unit, start, budget or Budget())


def assert_is_solved(problem, branched):
    """The bound is true, the clustering is a best one, and the two are said to meet."""
    exact_cost = objective(problem)
    best = exact_optimum(problem) - exact_cost.floor
    cost = exact_cost.cost(branched.solution.tolist()) - exact_cost.floor
    assert Fraction(branched.bound) <= best
    assert cost - best <= (0 if exact_cost.integral else Fraction(2, 10**9) * cost)
    excess = problem.excess_cost(branched.solution)
    assert branched.is_counted or problem.cost_unit.proves_optimal(branched.bound, excess)


def random_part(draw, seed):
    """Return a part of at most six nodes with parallel edges, and each clustering's mistakes."""
    rng = np.random.default_rng(seed)
    ends = rng.integers(6, size=(16, 2))
    ends = ends[ends[:, 0] != ends[:, 1]]
    weights = rng.choice([-1, 1], len(ends), p=[0.3, 0.7]) * DRAWS[draw](rng, len(ends))
    (part,) = Conflicts(ends, weights, 6).parts()
    return part, np.asarray(partitions(part.nodes.size))


def cost_of(part, labels):
    return sum(map(Fraction, part.capacity[part.is_mistake(labels)]))


@pytest.mark.parametrize("draw", DRAWS)
def test_the_optimum_is_found_from_any_start(draw):
    for seed in range(8):
        problem = small_signed(draw, seed, n=7)
        start = np.random.default_rng(seed).integers(3, size=7)
        assert_is_solved(problem, solved(problem, start))


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_found_above_a_huge_floor(seed):
    problem = extreme_problem("signed", "constant", seed)
    assert_is_solved(problem, solved(problem))


@pytest.mark.parametrize("draw", DRAWS)
def test_following_a_dominant_edge_never_costs_more(draw):
    n_followers = 0
    for seed in range(8):
        part, clusterings = random_part(draw, seed)
        leader = dominant_leaders(part, Unit(1.0) if draw in ("unit", "whole") else Unit())
        n_followers += (leader != np.arange(leader.size)).sum()
        for labels in clusterings:
            assert cost_of(part, labels[leader]) <= cost_of(part, labels)
    assert n_followers > 0


def test_an_edge_that_is_dominant_only_by_rounding_is_not_contracted():
    """At node 0 the two others add up to 2⁵³ + 1, which a double holds as 2⁵³."""
    big = 2.0**53
    ends = np.array([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])
    weights = np.array([big, big, 1, -8 * big, -8 * big, 8 * big])
    (part,) = Conflicts(ends, weights, 4).parts()
    assert dominant_leaders(part, Unit(1.0))[0] == 0


@pytest.mark.parametrize("draw", DRAWS)
def test_no_clustering_as_good_as_the_known_one_errs_on_a_fixed_edge(draw):
    n_fixed = 0
    for seed in range(8):
        part, clusterings = random_part(draw, seed)
        costs = [cost_of(part, labels) for labels in clusterings]
        known = sorted(range(len(costs)), key=costs.__getitem__)[seed % 3]
        lp = CycleLP(part, 0, np.zeros(1, np.uint8))
        for _ in range(seed):
            lp.round()
        block = np.zeros(part.edges.size, np.int64)
        gaps = measure_gaps(part, block, lp.packing, part.is_mistake(clusterings[known]))
        assert Fraction(gaps.bound[0]) <= min(costs)
        n_fixed += gaps.is_right.sum()
        for labels, cost in zip(clusterings, costs, strict=True):
            assert cost > costs[known] or not (part.is_mistake(labels) & gaps.is_right).any()
    assert n_fixed > 0


@pytest.mark.parametrize("seed", range(10))
def test_the_blocks_are_those_of_networkx(seed):
    graph = nx.gnm_random_graph(30, 36, seed=seed)
    edges = list(graph.edges)
    split = split_at_cut_nodes(np.array(edges, np.int32), 30).tolist()
    ours = {
        frozenset(
            frozenset(edge) for edge, ends in zip(edges, split, strict=True) if ends[0] in own
        )
        for own in nx.connected_components(nx.Graph(split))
    }
    assert ours == {frozenset(map(frozenset, own)) for own in nx.biconnected_component_edges(graph)}


@pytest.mark.parametrize("seed", range(3))
def test_cycles_are_added_until_the_solution_is_a_clustering(monkeypatch, seed):
    """With no first rows at all, the answer is still that of the program over all pairs."""
    problem = small_signed("ordinary", 2 * seed, n=13)
    singletons = np.arange(13)
    certificate = pcc.lower_bound(problem, "partition").certificate
    theirs = branch_and_cut(problem, singletons, certificate, Budget()).solution

    monkeypatch.setattr(program, "_MAX_BUNDLES_PER_NODE", 0)
    monkeypatch.setattr(program.CycleLP, "is_finished", property(bool, lambda *_: None), False)
    (part,) = Conflicts(problem.form.edges, problem.form.net, 13).parts()
    none_fixed = np.zeros(part.edges.size, bool)
    ours = program.branch_on_block(part, part.nodes, none_fixed, Unit(), Budget())
    assert float(cost_of(part, ours.solution)) == pytest.approx(problem.cost(theirs))
    assert ours.bound == pytest.approx(problem.cost(theirs))


@pytest.mark.parametrize("step", ["measure_gaps", "dominant_leaders", "branch_on_block"])
def test_a_run_that_is_stopped_claims_nothing_false(monkeypatch, step):
    problem = wheels(4, step=5)
    budget = Budget()
    original = getattr(exact, step)

    def stop_first(*arguments):
        budget.stop()
        return original(*arguments)

    monkeypatch.setattr(exact, step, stop_first)
    branched = solved(problem, budget=budget)
    assert budget.stopped
    assert not branched.is_counted
    assert branched.bound <= 12 <= problem.cost(branched.solution) <= 20


def test_exact_takes_more_nodes_than_a_dense_lp_could():
    """An odd wheel hangs on a long path, so that the cycles leave a gap."""
    form = wheels(3, step=5).form
    tail = np.column_stack([np.arange(15, 6_000), np.arange(16, 6_001)])
    weights = np.concatenate([form.net, np.ones(len(tail))])
    graph = pcc.Graph.from_edges(np.concatenate([form.edges, tail]), weights=weights)
    problem = pcc.SignedCC(graph)
    result = pcc.solve(problem, "exact", seed=0)
    assert (result.cost, result.optimal) == (9, True)
    assert pcc.verify(problem, result) <= 9


def test_exact_does_not_depend_on_its_start_in_an_image():
    problem = noisy_grid(14, 6)  # one of the few in which the cycles leave a gap
    first, second = solved(problem), solved(problem, np.zeros(196, int))
    assert problem.cost(first.solution) == pytest.approx(problem.cost(second.solution))
    assert first.bound == pytest.approx(problem.cost(first.solution))
    assert first.bound > pcc.lower_bound(problem, "cycles").value * (1 + 1e-4)
