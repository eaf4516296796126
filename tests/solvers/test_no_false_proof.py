"""No bound is above the optimum and no `optimal` is false, whatever the weights.

Optima are found by listing, in exact arithmetic, and bounds are compared with no tolerance. Set
PARAMCC_TEST_SCALE to a whole number to try that many times more instances. A test's id has the
arguments of `extreme_problem`, which rebuilds its instance.
"""

import os
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab._util.floats import exact_sum
from paramcc_lab.bounds.bound import with_floor
from paramcc_lab.bounds.check.constrained import Penalties, penalize, with_fans
from paramcc_lab.bounds.check.proof import proved_excess
from paramcc_lab.bounds.constrained import penalties
from paramcc_lab.bounds.constrained.bound import bound_under
from paramcc_lab.bounds.constrained.fans import Fans
from paramcc_lab.bounds.engine.goal import Goal
from paramcc_lab.formulations.shared.sparse_signed.constrained import solve_exactly_under
from paramcc_lab.problems.shared.constraints import read_constraints
from paramcc_lab.solvers.table import solver_for
from tests.kit.constraints import CONSTRAINED, obeying, random_constraints
from tests.kit.definitions import edge_weights, hyperedge_weights, objective, repulsion
from tests.kit.extremes import BUILDERS, extreme_constraints, extreme_problem, pairs_by_attraction
from tests.kit.instances import KINDS, random_problem
from tests.kit.listing import MOST_NODES, exact_optimum, partitions, satisfies, solution_in
from tests.kit.pairwise import costs

SCALE = int(os.environ.get("PARAMCC_TEST_SCALE", "1"))
#: The instances of each problem in each regime. Those with constraints are quicker, and so more.
SEEDS = range(3 * SCALE)
CONSTRAINED_SEEDS = range(6 * SCALE)
FEW_SEEDS = range(SCALE)

#: An optimal cost may exceed the optimum by this share of its part above the floor.
OPTIMALITY_TOLERANCE = Fraction(2, 10**9)
#: An edge whose weight is within this share of ``lam·w_i·w_j`` may count as exactly neutral.
NEUTRAL_TOLERANCE = Fraction(45, 10**17)

#: The methods that often miss the optimum, and the seeds with which each is tried.
POOR_METHODS = {"pivot", "louvain", "balls", "vertex_pivot", "edge_pivot", "square"}
POOR_SEEDS = range(3)
#: The methods that take a MotifCC with tens of thousands of nodes.
SPARSE_METHODS = ["auto", "vertex_pivot", "max_agree"]


def cases(names, seeds=SEEDS):
    return [(name, regime, seed) for name in names for regime in BUILDERS[name] for seed in seeds]


def linear_programs(problem):
    """List the problem's relaxations that HiGHS and Clarabel can solve."""
    if isinstance(problem, pcc.OverlappingCC) or len(problem.nodes) > MOST_NODES:
        return []
    if isinstance(problem, pcc.MotifCC) and len(problem.background) == 1:
        return ["metric", "tuple"]
    return ["metric"]


def native_relaxations(problem):
    """List the problem's relaxations that the package solves by itself."""
    only_packed = pcc.ChromaticCC | pcc.ClubDeletion | pcc.ClubSplitting | pcc.OverlappingCC
    if isinstance(problem, only_packed) or len(problem.nodes) > MOST_NODES:
        return ["auto", "packing"]
    if isinstance(problem, pcc.SignedCC) and not problem.form.repulsion.any():
        return ["auto", "packing", "partition", "cycles", "spectral", "metric"]
    if not isinstance(problem, pcc.MotifCC):
        return ["auto", "packing", "partition", "spectral", *linear_programs(problem)]
    return ["auto", "packing", "partition", *linear_programs(problem)]


def has_neutral_edge(problem):
    """Return whether lam or a node weight is rounded, and an edge cancels but for that rounding."""
    if isinstance(problem, pcc.LambdaCC):
        weights = edge_weights(problem.graph, problem.nodes)
    elif isinstance(problem, pcc.HyperLam):
        weights = hyperedge_weights(problem)
    else:
        return False
    if all(Fraction(x) == Fraction(str(x)) for x in [problem.lam, *problem.node_weights]):
        return False
    return any(
        0 < abs(weight - repulsion(problem, edge)) <= NEUTRAL_TOLERANCE * weight
        for edge, weight in weights.items()
        if len(edge) == 2
    )


def bound_faults(problem, found, optimum):
    """List what is wrong with the bound of a Result or a Bound, and with its proof."""
    if isinstance(found, pcc.Result):
        claimed, rests_on_solver = found.lower_bound, "solver_bound" in found.details
    else:
        claimed, rests_on_solver = found.value, found.solver != "native"
    faults = []
    bounds = {"the bound": claimed}
    if found.certificate is not None:
        bounds["certificate.bound"] = found.certificate.bound
    try:
        bounds["verify"] = pcc.verify(problem, found)
    except pcc.VerificationError as error:
        faults.append(f"verify refuses: {error}")
    else:
        if not rests_on_solver and bounds["verify"] != claimed:
            faults.append(f"verify differs from the bound: {bounds['verify']!r}, {claimed!r}")
    for name, value in bounds.items():
        if Fraction(value) > optimum:
            excess = float(Fraction(value) - optimum)
            faults.append(f"{name} is above the optimum: {value!r}, by {excess:.3g}")
    return faults


def optimality_faults(problem, result, optimum):
    """List what is wrong with a result's claim to be optimal, or with its lack of one."""
    exact = objective(problem)
    cost = exact.cost(solution_in(problem, result))
    assert optimum <= cost < float("inf")
    if result.method == "exact" and not result.optimal:
        # A repulsion with more digits than a double holds cannot be counted to the last unit.
        is_uncountable = hasattr(problem, "lam") and exact.integral and result.excess > 2**53
        if is_uncountable and result.status == "stalled":
            return []
        return [f"exact leaves a gap: from {result.lower_bound!r} to {result.cost!r}"]
    if not result.optimal or has_neutral_edge(problem):
        return []
    allowed = 0 if exact.integral else OPTIMALITY_TOLERANCE * (cost - exact.floor)
    if cost - optimum > allowed:
        return [f"optimal is false: {result.cost!r} is {float(cost - optimum):.3g} too much"]
    return []


def solving_faults(problem, methods, **constraints):
    """Run each method, and list what is wrong with its results."""
    optimum = exact_optimum(problem, **constraints)
    faults = []
    for method in methods:
        for seed in POOR_SEEDS if method in POOR_METHODS else [0]:
            result = pcc.solve(problem, method, seed=seed, **constraints)
            assert satisfies(problem, result.labels.tolist(), **constraints)
            found = bound_faults(problem, result, optimum)
            found += optimality_faults(problem, result, optimum)
            faults += [f"{method}, seed {seed}: {fault}" for fault in found]
    return faults


@pytest.mark.parametrize(("name", "regime", "seed"), cases(BUILDERS))
def test_every_method_tells_the_truth(name, regime, seed):
    problem = extreme_problem(name, regime, seed)
    methods = SPARSE_METHODS if len(problem.nodes) > MOST_NODES else pcc.methods(problem)
    faults = solving_faults(problem, methods)
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(("name", "regime", "seed"), cases(CONSTRAINED, CONSTRAINED_SEEDS))
def test_auto_and_exact_tell_the_truth_under_constraints(name, regime, seed):
    problem = extreme_problem(name, regime, seed)
    constraints = extreme_constraints(problem, seed)
    faults = solving_faults(problem, ["auto", "exact"], **constraints)
    assert not faults, "\n".join([f"With {constraints}:", *faults])


@pytest.mark.parametrize(("name", "regime", "seed"), cases(CONSTRAINED, FEW_SEEDS))
def test_exact_tells_the_truth_under_the_constraints_on_sizes_and_values(name, regime, seed):
    problem = extreme_problem(name, regime, seed)
    rng = np.random.default_rng([seed, len(name), len(regime)])
    names = rng.permutation(["distinct", "min_size", "n_clusters"])[: rng.integers(1, 3)]
    constraints = random_constraints(problem, names, rng)
    every = partitions(len(problem.nodes))[obeying(problem, **constraints)]
    if all(objective(problem).cost(labels) == float("inf") for labels in every.tolist()):
        with pytest.raises(pcc.InputError):
            pcc.solve(problem, "exact", **constraints)
        return
    faults = solving_faults(problem, ["exact"], **constraints)
    assert not faults, "\n".join([f"With {constraints}:", *faults])


@pytest.mark.parametrize(("name", "regime", "seed"), cases(CONSTRAINED, FEW_SEEDS))
def test_no_bound_that_rests_on_constraints_is_above_their_optimum(name, regime, seed):
    """Each relaxation is run on the penalized problem, since "auto" picks one on so few nodes."""
    problem = extreme_problem(name, regime, seed)
    pairs = [(problem.nodes[u], problem.nodes[v]) for u, v in pairs_by_attraction(problem)]
    constraints = {"together": pairs[:1], "apart": pairs[-1:]}  # these force the heaviest to pay
    constraints["distinct"] = [
        None if node in pairs[0] else place % 2 for place, node in enumerate(problem.nodes)
    ]
    rules = read_constraints(problem, **constraints)
    optimum = exact_optimum(problem, **constraints)

    def prove(relaxation, penalized, asked_for, budget, goal):
        gap = 1 if relaxation == "spectral" else 1e-4
        return solver_for(penalized).prove(relaxation, budget, goal, gap)

    for relaxation in set(native_relaxations(problem)) - {"metric"}:
        found = bound_under(
            problem, rules, partial(prove, relaxation), Budget(), Goal(problem.cost_unit)
        )
        bound = with_floor(found, problem.cost_floor)
        assert Fraction(bound.value) <= optimum, relaxation
        assert proved_excess(problem, bound.certificate, rules) == found.value, relaxation


@pytest.mark.parametrize(("name", "regime", "seed"), cases(["signed", "lambdacc"], FEW_SEEDS))
def test_no_shares_of_the_fans_prove_more_than_the_optimum(name, regime, seed):
    """Each allowed clustering is priced exactly, with the best shares and with random ones."""
    problem = extreme_problem(name, regime, seed)
    n = len(problem.nodes)
    values = np.arange(n) % 2
    nothing = Penalties(np.zeros((0, 2), np.int32), np.zeros(0))
    fans = Fans(problem.form, values)
    best = fans.shares(Budget()) if fans.are_crowded else np.ones(((problem.form.net > 0).sum(), 2))
    exact = objective(problem)
    for shares in (best, best * np.random.default_rng(seed).uniform(0, 3, best.shape)):
        rest, forced = with_fans(penalize(problem, nothing, nothing), values, shares)
        weights = rest.form.dense()
        for labels in partitions(n)[obeying(problem, distinct=values.tolist())]:
            is_wrong = np.triu((labels[:, None] == labels) != (weights > 0), 1)
            loaded = np.zeros((n, n), bool)
            loaded[tuple(problem.form.edges[problem.form.net > 0][shares.any(axis=1)].T)] = True
            paid = exact_sum(np.abs(weights[is_wrong & loaded]))
            # The other weights are the problem's own, whose errors their checker allows for.
            paid += exact_sum(np.abs(weights[is_wrong & ~loaded])) * (1 - Fraction(12, 2**53))
            assert Fraction(forced) + paid <= exact.cost(labels.tolist()) - exact.floor


@pytest.mark.parametrize(("name", "regime", "seed"), cases(["signed"], SEEDS))
def test_the_sparse_exact_method_tells_the_truth_under_constraints(name, regime, seed, monkeypatch):
    """It gets no pairs of rivals to begin with, and so has to find those that matter."""
    monkeypatch.setattr(penalties, "find_rivals", lambda links, *others: links[:0])
    problem = extreme_problem(name, regime, seed)
    pairs = pairs_by_attraction(problem)
    values = [None if node in pairs[0] else node % 3 for node in problem.nodes]
    constraints = {"together": pairs[:1], "apart": pairs[-1:], "distinct": values}
    rules = read_constraints(problem, **constraints)
    found = solve_exactly_under(problem, rules, rules.blocks, Budget())
    exact, optimum = objective(problem), exact_optimum(problem, **constraints)
    assert satisfies(problem, found.solution.tolist(), **constraints)
    assert exact.floor + Fraction(found.bound) <= optimum
    allowed = 0 if exact.integral else OPTIMALITY_TOLERANCE * (optimum - exact.floor)
    assert exact.cost(found.solution.tolist()) - optimum <= allowed
    excess = problem.excess_cost(found.solution)
    assert found.is_counted or problem.cost_unit.proves_optimal(found.bound, excess)


@pytest.mark.parametrize(("name", "regime", "seed"), cases(BUILDERS))
def test_no_native_bound_is_above_the_optimum(name, regime, seed):
    problem = extreme_problem(name, regime, seed)
    optimum = exact_optimum(problem)
    faults = []
    for relaxation in native_relaxations(problem):
        options = {"gap": 1} if relaxation == "spectral" else {}  # it would go on for long
        found = bound_faults(problem, pcc.lower_bound(problem, relaxation, **options), optimum)
        faults += [f"{relaxation}: {fault}" for fault in found]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
def test_no_bound_through_cvxpy_is_above_the_optimum(solver):
    """A solver may give up on such weights, but it must answer in most cases."""
    faults, answered, refused = [], [], []
    for name, regime, seed in cases(BUILDERS):
        problem = extreme_problem(name, regime, seed)
        for relaxation in linear_programs(problem):
            try:
                bound = pcc.lower_bound(problem, relaxation, solver=solver)
            except pcc.SolverError:
                refused.append(name)
                continue
            answered.append(name)
            found = bound_faults(problem, bound, exact_optimum(problem))
            faults += [f"{name}-{regime}-{seed}, {relaxation}: {fault}" for fault in found]
    assert not faults, "\n".join(faults)
    assert len(answered) > len(refused)
    assert set(answered) == set(BUILDERS) - {"overlapping"}


@pytest.mark.parametrize("kind", KINDS)
def test_the_exact_pairwise_costs_agree_with_those_in_floating_point(kind):
    for seed in range(10):
        problem = random_problem(kind, 5, seed)
        exact = [float(cost) for cost in map(objective(problem).cost, partitions(5).tolist())]
        assert exact == pytest.approx(costs(problem, partitions(5)).tolist())


def test_the_exact_costs_keep_what_doubles_lose():
    path = [(0, 1), (1, 2)]
    positive = pcc.Graph.from_edges(path, weights=[1e17, 0.1])
    negative = pcc.Graph.from_edges([*path, (0, 2)], weights=[1e17, 0.05, 3])
    problem = pcc.SignedCC(positive, negative=negative)
    assert objective(problem).floor == 10**17 + Fraction(0.05)
    assert exact_optimum(problem) == 10**17 + Fraction(0.05)
    assert exact_optimum(problem, apart=[(1, 2)]) == 10**17 + Fraction(0.1)
    assert exact_optimum(problem, together=[(0, 2)], max_size=2) == 10**17 + Fraction(0.1) + 3


def test_the_tuples_of_isolated_nodes_are_counted():
    triangle = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2)], nodes=range(1000))
    problem = pcc.MotifCC(triangle, {"triangle": 1}, background=0.25)
    others = 1000 * 999 * 998 // 6 - 1
    assert exact_optimum(problem) == objective(problem).floor == Fraction(others, 4)
    assert objective(problem).cost([0] * 1000) == Fraction(3 * others, 4)
