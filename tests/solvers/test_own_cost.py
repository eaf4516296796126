"""A subclass with a cost of its own never gets a bound, a certificate or a model of its parent."""

import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.formulations import motif, pairwise
from paramcc_lab.theorems.exact import optimum
from tests.kit.instances import FAMILIES, KINDS, random_instance, random_problem
from tests.kit.listing import partitions

BOW_TIE = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])


class Lenient(pcc.ClusterEditing):
    """Cluster editing in which a missing edge costs only `price`."""

    def __init__(self, graph, price=0.1):
        super().__init__(graph)
        self.price = price

    def cost(self, labels):
        labels = np.asarray(labels)
        inside = np.equal(*labels[self.graph.edges.T]).sum()
        pairs = np.triu(labels[:, None] == labels, 1).sum()
        return self.graph.n_edges - inside + self.price * (pairs - inside)


def halved(problem):
    """Return the problem as an instance of a subclass, of the same name, that charges half."""
    parent = type(problem)
    kind = type(parent.__name__, (parent,), {"cost": lambda self, x: problem.cost(x) / 2})
    changed = object.__new__(kind)
    vars(changed).update(vars(problem))
    return changed


def one_of_each():
    yield from (random_problem(kind, 6, 1) for kind in KINDS)
    yield from (random_instance(family, 6, 3) for family in FAMILIES)
    yield pcc.OverlappingCC(BOW_TIE, 0.3)


def test_auto_minimizes_the_new_cost_and_proves_nothing():
    problem = Lenient(BOW_TIE)
    result = pcc.solve(problem, seed=0)
    assert (len(result.clusters), result.cost) == (1, pytest.approx(0.8))
    assert (result.optimal, result.lower_bound, result.certificate) == (False, None, None)
    assert "no certificate" in repr(result)
    assert pcc.verify(problem, result) == -np.inf


def test_exact_and_the_theorem_lab_list_the_clusterings_by_the_new_cost():
    problem = Lenient(BOW_TIE)
    result = pcc.solve(problem, "exact")
    best = min(map(problem.cost, partitions(6)))
    assert result.optimal and result.cost == pcc.verify(problem, result) == optimum(problem) == best


@pytest.mark.parametrize("problem", list(one_of_each()), ids=repr)
def test_no_method_of_the_parent_brings_its_bound(problem):
    changed = halved(problem)
    assert pcc.methods(changed) == pcc.methods(problem)
    for method in pcc.methods(changed):
        result = pcc.solve(changed, method, seed=0)
        assert result.certificate is None and "lp_value" not in result.details
        assert result.lower_bound is None or "listed" in result.details
        assert pcc.verify(changed, result) <= result.cost and result.status == "done"


@pytest.mark.parametrize("problem", list(one_of_each()), ids=repr)
def test_the_parents_proofs_and_models_are_refused(problem):
    changed = halved(problem)
    for proof in (pcc.lower_bound(problem), pcc.solve(problem, seed=0)):
        with pytest.raises(pcc.VerificationError, match="its own cost"):
            pcc.verify(changed, proof)

    uses = [pcc.lower_bound, pcc.formulations.binary_program, pcc.formulations.relaxation]
    if isinstance(problem, pcc.LambdaCC | pcc.HyperLam | pcc.PBCC):
        uses.append(pcc.resolution_profile)
    if isinstance(problem, pcc.MotifCC):
        uses += [pcc.formulations.tuple_relaxation, lambda p: motif.build(p, integer=True)]
    if hasattr(problem, "form"):
        uses.append(lambda p: pairwise.build(p, integer=True))
    for use in uses:
        with pytest.raises(pcc.InputError, match="its own cost"):
            use(changed)
    assert pcc.rounding.guarantee(changed) is None


def test_a_cost_from_a_mixin_or_a_new_excess_counts_as_ones_own():
    class Free:
        def cost(self, labels):
            return 0.0

    class Mixed(Free, pcc.ClusterEditing):
        pass

    class NoExcess(pcc.ClusterEditing):
        def excess_cost(self, labels):
            return 0.0

    for kind in (Mixed, NoExcess):
        result = pcc.solve(kind(BOW_TIE), seed=0)
        assert (result.cost, result.lower_bound) == (0, None)


@pytest.mark.parametrize("kind", [pcc.ClusterEditing, pcc.ClubDeletion])
def test_a_cost_that_is_assigned_to_our_class_counts_as_ones_own(kind, monkeypatch):
    problem = kind(BOW_TIE)
    bound = pcc.lower_bound(problem)
    monkeypatch.setattr(kind, "cost", lambda self, labels: 0.0)
    assert pcc.solve(problem, seed=0).lower_bound is None
    with pytest.raises(pcc.VerificationError, match="its own cost"):
        pcc.verify(problem, bound)


def test_a_subclass_that_keeps_the_cost_keeps_the_proof_and_cannot_change_the_weights():
    class Titled(pcc.ClusterEditing):
        def __init__(self, graph, title):
            super().__init__(graph)
            self.title = title

    problem = Titled(BOW_TIE, "bow tie")
    result = pcc.solve(problem, seed=0)
    assert result.optimal and pcc.verify(problem, result) == 1
    for name in ("form", "graph", "cost", "cost_floor", "cost_unit"):
        with pytest.raises(AttributeError, match="immutable"):
            setattr(problem, name, None)
