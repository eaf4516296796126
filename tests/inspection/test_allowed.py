"""The margins of a result under constraints, against trying every move."""

from dataclasses import replace

import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.problems.shared.constraints import read_constraints
from paramcc_lab.theorems.exact import all_costs
from tests.kit.listing import partitions
from tests.kit.steering import NAMES, problem_of, random_constraints, row_of, which_obey

N = 7


@pytest.mark.parametrize("kind", ["signed", "editing", "lambdacc", "pbcc", "linear", "chromatic"])
def test_the_next_best_move_is_the_best_that_is_allowed(kind):
    n_blocked = 0
    for seed in range(25):
        problem, rng = problem_of(kind, N, seed), np.random.default_rng(seed)
        nodes = problem.nodes
        options = random_constraints(nodes, rng.permutation(NAMES)[: 1 + seed % 2].tolist(), rng)
        obeys, costs = which_obey(nodes, options), all_costs(problem)
        if obeys.all() or not obeys.any():
            continue
        given = partitions(N)[rng.choice(np.flatnonzero(obeys))]
        result = pcc.solve(problem, lambda *_, given=given: given, certify=False)
        stored = read_constraints(problem, **options).stored()
        result = replace(result, details=result.details | {"constraints": stored})
        noise = 1e-9 * costs.max()

        for row in result.margins().itertuples():
            rises, allowed = {}, {}
            for cluster in {-1, *result.labels} - {row.cluster}:
                labels = np.where(np.arange(N) == nodes.index(row.node), cluster, result.labels)
                if (moved := row_of(labels)) != row_of(given):
                    rises[cluster] = costs[moved] - costs[row_of(given)]
                    if obeys[moved]:
                        allowed[cluster] = rises[cluster]
            least = min(allowed.values(), default=np.inf)
            assert row.move_cost == pytest.approx(least, abs=noise)
            if allowed:
                assert allowed[row.next_best] == pytest.approx(least, abs=noise)
            if min(rises.values()) < least - noise:
                assert row.blocked_by in options
                n_blocked += 1
            elif all(rises[cluster] > least + noise for cluster in rises.keys() - allowed.keys()):
                assert row.blocked_by not in options
    assert n_blocked


def test_a_rival_from_the_same_source_is_named_and_not_offered():
    graph = pcc.Graph.from_edges([("a", "x"), ("b", "x"), ("b", "y")], weights=[5, 4, 1])
    sources = {"a": 1, "b": 1, "x": 2, "y": 2}
    result = pcc.solve(pcc.SignedCC(graph), distinct=sources, seed=0, certify=False)
    margins = result.margins().set_index("node")
    assert margins.loc["b", ["next_best", "move_cost", "blocked_by"]].tolist() == [
        -1,
        1,
        "distinct",
    ]
    assert margins["blocked_by"].isna()["a"]
    assert "Constraints: no value of distinct twice in a cluster." in result._repr_html_()
