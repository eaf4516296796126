"""The method "exact" under all six constraints, against a list of every clustering."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound
from paramcc_lab.bounds.pairwise.rows import certify_constant
from paramcc_lab.formulations.shared.placement import place_blocks
from paramcc_lab.problems.shared import constraints as reading
from paramcc_lab.solvers.shared.base import Job
from paramcc_lab.solvers.table import solver_for
from paramcc_lab.theorems.exact import all_costs
from tests.kit.constraints import (
    CONSTRAINED,
    NAMES,
    obeying,
    random_constrainable,
    random_constraints,
)
from tests.kit.listing import partitions, satisfies
from tests.kit.own import MinMax

#: Every way to choose some of the six constraints.
CHOICES = [names for size in range(1, 7) for names in combinations(NAMES, size)]
#: Each problem gets the three newer constraints alone, and its share of all the choices.
ALONE = [("distinct",), ("min_size",), ("n_clusters",)]


def drawn_cases(kind, n):
    """Yield a problem, constraints, and each clustering's cost, which is inf if it breaks one."""
    share = CHOICES[CONSTRAINED.index(kind) :: len(CONSTRAINED)]
    for seed, names in enumerate([*ALONE, *share]):
        problem = random_constrainable(kind, n, seed)
        asked = random_constraints(problem, names, np.random.default_rng([seed, len(kind)]))
        yield problem, asked, np.where(obeying(problem, **asked), all_costs(problem), np.inf)


@pytest.mark.parametrize("kind", CONSTRAINED)
def test_exact_proves_the_listed_optimum_or_says_that_there_is_none(kind):
    n_solved = 0
    for problem, asked, costs in drawn_cases(kind, 8):
        if np.isinf(costs.min()):
            with pytest.raises(pcc.InputError) as caught:
                pcc.solve(problem, "exact", seed=0, **asked)
            assert "may be one" not in str(caught.value)
            continue
        result = pcc.solve(problem, "exact", seed=0, **asked)
        assert satisfies(problem, result.labels.tolist(), **asked), asked
        assert result.cost == pytest.approx(costs.min(), rel=1e-9, abs=1e-300), asked
        assert result.optimal, asked
        assert pcc.verify(problem, result) <= result.lower_bound
        n_solved += 1
    assert n_solved >= 4


@pytest.mark.parametrize("kind", CONSTRAINED)
def test_branching_finds_the_optimum_from_the_worst_allowed_clustering(kind):
    """The search would leave the integer program nothing to find, so it is left out here."""
    nothing = certify_constant(pcc.ClusterEditing(nx.empty_graph(7)).form)
    for problem, asked, costs in drawn_cases(kind, 7):
        if np.isinf(costs.min()):
            continue
        worst = partitions(7)[np.where(np.isinf(costs), -1, costs).argmax()]
        rules = reading.read_constraints(problem, **asked)
        job = Job(np.random.default_rng(0), Budget(), True, rules)
        found = solver_for(problem).branch(worst, Bound(0.0, "auto", certificate=nothing), job)
        assert satisfies(problem, found.solution.tolist(), **asked), asked
        assert problem.cost(found.solution) == pytest.approx(costs.min(), rel=1e-9, abs=1e-300)
        assert problem.cost_floor + found.bound <= costs.min() * (1 + 1e-12), asked


def test_exact_takes_constraints_on_pairs_in_a_sparse_graph_of_any_size():
    """The graph is 700 copies of a small one, which is more nodes than a dense program takes."""
    rng = np.random.default_rng(3)
    ends = np.array(list(combinations(range(7), 2)))[rng.permutation(21)[:15]]
    weights = rng.integers(1, 4, 15) * rng.choice([-1, 1, 1], 15)
    small = pcc.SignedCC(pcc.Graph.from_edges(ends, weights=weights, nodes=range(7)))
    values = [0, 0, 1, 1, 2, 2, None]
    optimum = all_costs(small)[obeying(small, together=[(0, 6)], distinct=values)].min()

    offsets = 7 * np.arange(700)
    all_ends = (offsets[:, None, None] + ends).reshape(-1, 2)
    graph = pcc.Graph.from_edges(all_ends, weights=np.tile(weights, 700), nodes=range(4900))
    together = np.column_stack([offsets, offsets + 6])
    result = pcc.solve(pcc.SignedCC(graph), "exact", together=together, distinct=700 * values)
    assert result.optimal and result.cost == 700 * optimum > 700 * all_costs(small).min()


def test_exact_lists_the_allowed_clusterings_of_a_users_objective():
    problem = MinMax(pcc.Graph.from_networkx(nx.wheel_graph(7)))
    costs = np.array([problem.cost(labels) for labels in partitions(7)], float)
    asked = {"n_clusters": 3, "min_size": 2, "distinct": [0, 0, 1, 1, 2, 2, None]}
    result = pcc.solve(problem, "exact", **asked)
    assert result.cost == costs[obeying(problem, **asked)].min() > costs.min()
    assert result.optimal and pcc.verify(problem, result) == result.cost


def test_a_users_objective_that_forbids_every_allowed_clustering_names_the_constraints():
    class OneCluster(pcc.Problem):
        nodes = range(4)

        def cost(self, labels):
            return np.inf if labels.any() else 0.0

    with pytest.raises(pcc.InputError, match=r"obey the constraints \(exactly 2 clusters\)"):
        pcc.solve(OneCluster(), "exact", n_clusters=2)


@pytest.fixture
def undecided(monkeypatch):
    """Let `read_constraints` leave open whether constraints can hold, as on a large input."""
    monkeypatch.setattr(reading, "find_allowed", lambda *arguments: None)


@pytest.mark.parametrize("kind", ["editing", "bicluster"])
def test_highs_places_the_blocks_just_if_some_clustering_obeys(kind, undecided):
    outcomes = set()
    for seed in range(25):
        rng = np.random.default_rng(seed)
        problem = random_constrainable(kind, 7, seed)
        names = [name for name in NAMES[:-2] if rng.random() < 0.6] + [NAMES[-1 - seed % 2]]
        asked = random_constraints(problem, names, rng)
        try:
            rules = reading.read_constraints(problem, **asked)
        except pcc.InputError:
            continue
        can_hold = np.isfinite(all_costs(problem)[obeying(problem, **asked)]).any()
        outcomes.add(bool(can_hold))
        if can_hold:
            labels = place_blocks(problem, replace(rules, witness=None), Budget())
            assert satisfies(problem, labels.tolist(), **asked)
            assert np.isfinite(problem.cost(labels))
        else:
            with pytest.raises(pcc.InputError, match="cannot all hold"):
                place_blocks(problem, rules, Budget())
    assert outcomes == {True, False}


def test_exact_settles_what_was_left_open(undecided):
    """The Grötzsch graph has no triangle, and yet needs four colours."""
    apart = list(nx.mycielski_graph(4).edges)
    problem = pcc.ClusterEditing(nx.path_graph(11))
    with pytest.raises(pcc.InputError, match=r"cannot all hold \(exactly 3 clusters, 20 pairs"):
        pcc.solve(problem, "exact", seed=0, apart=apart, n_clusters=3)
    result = pcc.solve(problem, "exact", seed=0, apart=apart, n_clusters=4)
    assert result.optimal and len(result.clusters) == 4
