"""The bipartite results of Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in
Hypergraphs and Bipartite Graphs"."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from paramcc_lab.heuristics.pairwise import matching
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.bipartite import PBCC, BiclusterDeletion
from paramcc_lab.problems.pairwise.signed import LambdaCC, SignedCC
from paramcc_lab.rounding.pairwise.genround import genround, near_pairs
from paramcc_lab.rounding.pairwise.guarantees import (
    THEOREM_5_2,
    THEOREM_5_4,
    Guarantee,
    theorem_5_3,
)
from paramcc_lab.rounding.pairwise.pivoting import in_order
from paramcc_lab.solvers.solve import lower_bound
from paramcc_lab.theorems.comparisons import identity, some_cost_breaks, varies
from paramcc_lab.theorems.exact import all_costs, expected_cost, ratio
from paramcc_lab.theorems.instances import biadjacency, signed_weights
from paramcc_lab.theorems.theorem import (
    FACTOR,
    FRACTION,
    SIZE,
    Settings,
    Theorem,
    Trial,
    given,
    one_of,
    worst_of,
)


def _pbcc(matrix: np.ndarray, settings: Settings, beta: float, mu1: float, mu2: float) -> PBCC:
    """Return the PBCC with these parameters, but for those that are overridden."""
    mu1 = given(settings, "mu1", given(settings, "mu", mu1))
    mu2 = given(settings, "mu2", given(settings, "mu", mu2))
    return PBCC(matrix, given(settings, "beta", beta), mu1=mu1, mu2=mu2)


def _from(rng: np.random.Generator, low: float) -> float:
    """Draw from [low, 1), and one time in three take `low`, where a hypothesis is tight."""
    return low if rng.random() < 1 / 3 else rng.uniform(low, 1)


def _draw_4_1(rng: np.random.Generator, settings: Settings) -> PBCC:
    least_mu = min(given(settings, name, given(settings, "mu", 1)) for name in ("mu1", "mu2"))
    beta = given(settings, "beta", rng.uniform(1 - least_mu, 1))
    matrix = biadjacency(rng, settings["size"])
    return _pbcc(matrix, settings, beta, _from(rng, 1 - beta), _from(rng, 1 - beta))


def _draw_without_mu(rng: np.random.Generator, settings: Settings) -> PBCC:
    return _pbcc(biadjacency(rng, settings["size"]), settings, _from(rng, 0.5), 0, 0)


def _draw_5_4(rng: np.random.Generator, settings: Settings) -> PBCC:
    mu = rng.random() ** 2  # mostly small, since a large one makes the problem a matching
    return _pbcc(biadjacency(rng, settings["size"]), settings, _from(rng, 0.5), mu, mu)


def _draw_lambdacc(rng: np.random.Generator, settings: Settings) -> PBCC:
    lam = given(settings, "lam", rng.random())
    return _pbcc(biadjacency(rng, settings["size"]), settings, lam, lam, lam)


def _draw_bicluster(rng: np.random.Generator, settings: Settings) -> PBCC:
    matrix = biadjacency(rng, settings["size"])
    return _pbcc(matrix, settings, 1 - rng.uniform(0.01, 0.99) / (matrix.size + 1), 0, 0)


def _theorem_4_1(problem: PBCC, settings: Settings) -> Trial:
    costs = all_costs(problem)
    optimum = float(costs.min())
    details = {"cost": problem.cost(matching.matched_pairs(problem.graph)), "optimum": optimum}
    value = ratio(details["cost"], optimum)
    if matching.applies(problem):
        details["bound"] = bound = matching.matching(problem)[1].value
        value = max(value, ratio(bound, optimum), ratio(optimum, bound))
    factor = given(settings, "factor", 1.0)
    could_break = some_cost_breaks(costs, optimum, factor)
    return Trial(problem, value, factor, details, could_break_claim=could_break)


def _rounding(
    problem: PairwiseProblem, settings: Settings, proved: Guarantee | None = None
) -> Trial:
    """Hold GenRound to what is `proved`, or else to the α of Theorem 5.1 at several δ."""
    lp = lower_bound(problem, "metric", gap=1e-7)
    assert lp.distances is not None and lp.upper is not None
    x, weights = lp.distances, problem.form.dense()
    every_cost = all_costs(problem)
    base = {"optimum": float(every_cost.min()), "lp": float(lp.upper)}

    def trial(delta: float) -> Trial:
        near, costs = near_pairs(x, delta), {}
        if settings["pivots"] != "deterministic":
            costs["expected_cost"] = expected_cost(problem, lambda o: in_order(near, weights, o)[0])
        if settings["pivots"] != "random":
            costs["deterministic_cost"] = genround(problem, x, delta=delta, deterministic=True).cost
        factor = given(
            settings, "factor", proved.factor if proved else least_alpha(weights, x, near)
        )
        value = ratio(max(costs.values()), base[settings["against"]])
        details = {"delta": delta, **costs, **base}
        could_break = some_cost_breaks(every_cost, base[settings["against"]], factor)
        return Trial(problem, value, factor, details, could_break_claim=could_break)

    if settings["delta"] is not None:
        return trial(settings["delta"])
    trials = [trial(delta) for delta in ([proved.delta] if proved else [0.25, 0.5, 0.75])]
    at_any_delta = any(each.could_break_claim for each in trials)
    return replace(worst_of(trials), could_break_claim=at_any_delta)


def least_alpha(weights: np.ndarray, x: np.ndarray, near: np.ndarray) -> float:
    """Return the least α that meets both conditions of Theorem 5.1, for finite net weights."""
    plus, minus = np.maximum(weights, 0), np.maximum(-weights, 0)
    paid = plus * x + minus * (1 - x)
    i, j, k = np.array(list(permutations(range(len(x)), 3)), np.int64).reshape(-1, 3).T
    bad = near[i, j] & near[j, k] & ~near[i, k]
    mistakes = [*np.where(near, minus, plus).flat, *(plus[i, j] + plus[j, k] + minus[i, k])[bad]]
    budgets = [*paid.flat, *(paid[i, j] + paid[j, k] + paid[i, k])[bad]]
    return float(max(map(ratio, mistakes, budgets)))


def _difference(problem: PBCC, other: PairwiseProblem) -> Trial:
    return identity(problem, all_costs(problem), all_costs(other))


def _as_lambdacc(problem: PBCC, settings: Settings) -> Trial:
    return _difference(problem, LambdaCC(problem.graph.graph, problem.beta, node_weights="unit"))


def _as_bcc(problem: PBCC, settings: Settings) -> Trial:
    across = problem.graph.biadjacency().toarray() - problem.beta
    signed = np.pad(across, ((0, problem.graph.n_right), (problem.graph.n_left, 0)))
    return _difference(problem, SignedCC(signed + signed.T))


def _as_bicluster(problem: PBCC, settings: Settings) -> Trial:
    costs, deleted = all_costs(problem), all_costs(BiclusterDeletion(problem.graph))
    most, fewest = float(deleted[costs <= costs.min() * (1 + 1e-9)].max()), float(deleted.min())
    details = {"deleted": most, "fewest": fewest}
    return Trial(problem, most - fewest, 0.0, details, could_break_claim=varies(deleted))


_PBCC = {"size": SIZE, "beta": FRACTION, "mu": FRACTION}
_SIDES = {**_PBCC, "mu1": FRACTION, "mu2": FRACTION}
_ROUNDING = {
    "size": SIZE,
    "factor": FACTOR,
    "delta": FRACTION,
    "pivots": one_of("both", "random", "deterministic"),
    "against": one_of("optimum", "lp"),
}
_RATIO = "GenRound's cost (expected or deterministic) / optimum, or / LP if against='lp'"
_DIFFERENCE = "the largest difference between the two costs, over all clusterings"

THEOREMS = (
    Theorem(
        "veldt-4.1",
        "If min(μ1, μ2) ≥ 1 − β, the pairs of a maximum matching are an optimal PBCC clustering.",
        "the matching's cost / optimum",
        _draw_4_1,
        _theorem_4_1,
        {**_SIDES, "factor": FACTOR},
        {"min(μ1, μ2) ≥ 1 − β": {"beta": 0.5, "mu": 0.1}},
        exact=True,
    ),
    Theorem(
        "veldt-5.1",
        "GenRound is an α-approximation if, after thresholding at δ, the mistake at each pair and "
        "the mistakes in each bad triangle weigh at most α times what the LP pays there.",
        _RATIO,
        lambda rng, settings: SignedCC(signed_weights(rng, settings["size"])),
        _rounding,
        _ROUNDING,
    ),
    Theorem(
        "veldt-5.2",
        "GenRound with δ = 1/2 is a 4-approximation for bicluster deletion.",
        _RATIO,
        lambda rng, settings: BiclusterDeletion(biadjacency(rng, settings["size"])),
        lambda problem, settings: _rounding(problem, settings, THEOREM_5_2),
        _ROUNDING,
        {"δ = 1/2": {"delta": 0.0}},
    ),
    Theorem(
        "veldt-5.3",
        "If μ1 = μ2 = 0 and β ≥ 1/2, GenRound with δ = 2β/(6β − 1) is a (6 − 1/β)-approximation "
        "for PBCC.",
        _RATIO,
        _draw_without_mu,
        # Below 1/2 the formulas lose their meaning, so the claim at 1/2 is the one to break.
        lambda problem, settings: _rounding(problem, settings, theorem_5_3(max(problem.beta, 0.5))),
        _ROUNDING | _SIDES,
        {"β ≥ 1/2": {"beta": 0.05}, "δ = 2β/(6β − 1)": {"delta": 0.0}},
    ),
    Theorem(
        "veldt-5.4",
        "If μ1 = μ2 and β ≥ 1/2, GenRound with δ = 2/5 is a 5-approximation for PBCC.",
        _RATIO,
        _draw_5_4,
        lambda problem, settings: _rounding(problem, settings, THEOREM_5_4),
        _ROUNDING | _SIDES,
        {"β ≥ 1/2": {"beta": 0.02, "mu": 0.0}, "δ = 2/5": {"delta": 0.0}},
    ),
    Theorem(
        "veldt-table-1-lambdacc",
        "If β = μ1 = μ2 = λ, PBCC is LambdaCC with unit node weights.",
        _DIFFERENCE,
        _draw_lambdacc,
        _as_lambdacc,
        {"size": SIZE, "lam": FRACTION, "mu": FRACTION},
        {"μ = λ": {"mu": 0.0}},
    ),
    Theorem(
        "veldt-table-1-bicluster",
        "If μ1 = μ2 = 0 and |V1||V2|/(|V1||V2| + 1) < β < 1, every optimal PBCC clustering is an "
        "optimal bicluster deletion.",
        "the edges that a PBCC optimum deletes beyond the fewest (inf if not into bicliques)",
        _draw_bicluster,
        _as_bicluster,
        _PBCC,
        {"β is just below 1": {"beta": 0.5}},
    ),
    Theorem(
        "veldt-table-1-bcc",
        "If μ1 = μ2 = 0, PBCC is bipartite correlation clustering with the weights 1 − β on edges "
        "and −β on non-edges; at β = 1/2 it counts half of the disagreements.",
        _DIFFERENCE,
        _draw_without_mu,
        _as_bcc,
        _PBCC,
        {"μ = 0": {"mu": 0.2}},
    ),
)
