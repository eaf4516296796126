from itertools import combinations

import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab import theorems
from paramcc_lab.theorems.changes import copy_node, smaller_sketches
from paramcc_lab.theorems.rebuilding import sketch_of


@pytest.mark.parametrize("name", theorems.names())
def test_every_theorem_survives_an_attack_and_can_fail(name):
    theorem = theorems.get(name)
    attacked = theorems.attack(name, trials=25, steps=30)
    assert attacked.holds and attacked.undecided == 0
    assert attacked.could_fail > attacked.trials / 4
    if theorem.approximates:
        assert not theorems.check(name, factor=1.0, trials=40).holds  # more trials only add cases
    dropped = [*theorem.hypotheses.values(), *[{"factor": 1.0}] * theorem.approximates]
    reports = (
        theorems.attack(name, trials=100, steps=20, **overrides) for overrides in dropped[::-1]
    )
    report = next(report for report in reports if not report.holds)

    settings, space = theorem.settings(report.overrides), {}
    exec(report.code, space)
    assert theorem.measure(space["problem"], settings).value == pytest.approx(
        report.counterexample.value
    )
    smaller = (sketch.build() for sketch in smaller_sketches(sketch_of(space["problem"])))
    assert all(theorem.measure(p, settings).holds for p in smaller if theorem.covers(p))


def test_the_search_finds_worse_than_sampling():
    sampled, attacked = theorems.check("pivot", trials=5), theorems.attack("pivot", trials=5)
    assert attacked.worst > sampled.worst + 0.2


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_a_clique_that_lacks_one_edge(seed):
    """Of its 8 pivots, 2 cost 6 and the others 1."""
    assert theorems.attack("pivot", seed=seed).worst == pytest.approx(18 / 8)


@pytest.mark.parametrize("name", ["pivot", "veldt-5.3", "veldt-clique-factor", "bonchi-theorem-1"])
def test_a_copied_node_has_a_twin(name):
    theorem, rng, grown = theorems.get(name), np.random.default_rng(0), 0
    for _ in range(40):
        sketch = sketch_of(theorem.draw(rng, theorem.settings({})))
        other = sketch_of(copy_node(sketch, rng, sketch.n_nodes + 1).build())
        if other.n_nodes > sketch.n_nodes:
            grown += 1
            assert any(
                x.edges and sorted(x.edges) == sorted(sketch.edges) for x in smaller_sketches(other)
            )
            links = [
                {(frozenset(e[0]) - {u}, *e[1:]) for e in other.edges if u in e[0]}
                for u in range(other.n_nodes)
            ]
            assert any(
                all(ends in ({u}, {v}) for ends, *_ in links[u] ^ links[v])
                for u, v in combinations(range(other.n_nodes), 2)
            )
    assert grown > 5


def editing(rng):
    return pcc.ClusterEditing(theorems.instances.adjacency(rng, 7))


def test_a_users_predicate_shrinks_to_the_least_case():
    mine = theorems.claim(
        "Nothing needs editing", editing, predicate=lambda p: pcc.solve(p, seed=0).cost == 0
    )
    graph = theorems.attack(mine, trials=3, steps=0).counterexample.problem.graph
    assert (graph.n_nodes, graph.n_edges) == (3, 2)


def test_a_users_assumption_is_kept():
    mine = theorems.claim(
        "Singletons are optimal",
        editing,
        method=lambda problem: range(len(problem.nodes)),
        factor=1,
        assume=lambda problem: len(problem.nodes) >= 5,
    )
    graph = theorems.attack(mine, trials=5, steps=20).counterexample.problem.graph
    assert (graph.n_nodes, graph.n_edges) == (5, 1)


@pytest.mark.parametrize("options", [{}, {"method": "pivot"}, {"factor": 2}, {"predicate": 3}])
def test_a_claim_must_be_whole(options):
    with pytest.raises(pcc.InputError):
        theorems.claim("", editing, **options)


@pytest.mark.parametrize("beta", np.linspace(0.5, 0.99, 6))
def test_least_alpha_recovers_theorems_5_3_and_5_4(beta):
    delta = 2 * beta / (6 * beta - 1)
    assert theorems.best_delta(beta, 0) == pytest.approx((delta, 6 - 1 / beta), abs=1e-4)
    assert max(
        theorems.least_alpha(beta, mu, 0.4) for mu in np.linspace(0, 1, 21)
    ) == pytest.approx(5)
