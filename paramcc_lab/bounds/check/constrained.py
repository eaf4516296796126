"""Checking a bound that holds only for the clusterings that obey a result's constraints.

The constraints *fix* some pairs. A pair is *tied* if a chain of `together` joins its nodes. It is
*parted* if its nodes have one value in `distinct`, or are tied to the two ends of a pair in
`apart`. All allowed clusterings treat a fixed pair alike, which has two consequences.

1. They all pay for a tied pair that repels, and for a parted pair that attracts. The sum of these
   payments is the *forced* cost.
2. None pays a *penalty* for cutting a tied pair or for joining a parted one, however large it is.

So give any of the fixed pairs a penalty in the place of its own weight. An allowed clustering then
costs the forced cost of those pairs, plus what it costs in this *penalized problem*. A bound on the
penalized problem, which has no constraints and is checked as usual, thus gives one on the allowed
clusterings. The certificate lists the pairs that it uses and their penalties. Each is checked here
against the constraints, so the certificate proves nothing without constraints that fix them all.

The penalized problem keeps every other weight as it is, so only the forced cost adds any rounding.
That is summed in a `Ledger`, and each of its terms is a gain in the sense of that error bound.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import Arrays, require
from paramcc_lab.bounds.check.ledger import Ledger
from paramcc_lab.bounds.check.pairwise import pair_weights
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.pairwise.signed import ClusterEditing
from paramcc_lab.problems.shared.base import Problem
from paramcc_lab.problems.shared.constraints import Constraints

#: The problems whose bounds can use constraints.
ProblemWithPairs = PairwiseProblem | HyperLam | ChromaticCC


class Penalties(NamedTuple):
    """Some fixed pairs, as rows u < v in rising order, and the size of each one's penalty."""

    pairs: np.ndarray
    sizes: np.ndarray


class Penalized(NamedTuple):
    """An allowed clustering's excess is at least `forced` plus its excess in `problem`."""

    problem: PairwiseProblem | HyperLam
    forced: float


def are_tied(constraints: Constraints, pairs: np.ndarray) -> np.ndarray:
    """Mark the pairs that every allowed clustering joins."""
    return constraints.blocks[pairs[:, 0]] == constraints.blocks[pairs[:, 1]]


def are_parted(constraints: Constraints, pairs: np.ndarray) -> np.ndarray:
    """Mark the pairs, each of two different nodes, that `apart` or `distinct` keeps apart."""
    blocks, values = constraints.blocks, constraints.distinct
    is_parted = np.zeros(len(pairs), bool)
    if values is not None:
        first, second = values[pairs.T]
        is_parted |= (first == second) & (first >= 0)
    if constraints.apart.size:
        parted_blocks = np.unique(read.pair_keys(*blocks[constraints.apart.T], blocks.size))
        own_blocks = read.pair_keys(*blocks[pairs.T], blocks.size)
        is_parted |= read.places_in(parted_blocks, own_blocks) >= 0
    return is_parted


def read_penalized(problem: Problem, arrays: Arrays, constraints: Constraints | None) -> Penalized:
    """Check a certificate's fixed pairs, and return the problem that its other arrays are about.

    The caller has checked that some clustering obeys the constraints.
    """
    require(
        constraints is not None,
        "the certificate rests on constraints, so it holds only in a result that states them",
    )
    require(
        isinstance(problem, ProblemWithPairs),
        f"a certificate that rests on constraints does not apply to {type(problem).__name__}",
    )
    assert constraints is not None and isinstance(problem, ProblemWithPairs)
    n = len(problem.nodes)
    tied = _read_penalties(arrays, "tied", n)
    parted = _read_penalties(arrays, "parted", n)
    require(
        are_tied(constraints, tied.pairs).all(),
        "the certificate ties a pair that the result's constraints do not",
    )
    require(
        are_parted(constraints, parted.pairs).all(),
        "the certificate parts a pair that the result's constraints do not",
    )
    return penalize(problem, tied, parted)


def _read_penalties(arrays: Arrays, name: str, n: int) -> Penalties:
    sizes = read.multipliers(arrays, f"{name}_penalties")
    ends = read.integers(arrays, name, 0, n)
    require(ends.size == 2 * sizes.size, f"each {name} pair needs two nodes and one penalty")
    pairs = ends.reshape(-1, 2)
    u, v = pairs.T
    require((u < v).all(), f"a {name} pair is not two different nodes, the smaller first")
    require((np.diff(u * n + v) > 0).all(), f"the {name} pairs repeat, or are not in order")
    return Penalties(pairs, sizes)


def form_of_pairs(problem: ProblemWithPairs) -> PairwiseForm:
    """Return the weights of the problem's pairs. For colours, those of cluster editing."""
    if isinstance(problem, HyperLam):
        return problem.pair_form
    if isinstance(problem, ChromaticCC):  # colours only add to the cost
        return ClusterEditing(problem.graph).form
    return problem.excess_form


def penalize(problem: ProblemWithPairs, tied: Penalties, parted: Penalties) -> Penalized:
    """Give the fixed pairs their penalties as weights, and add up what they force."""
    form = form_of_pairs(problem)
    ledger = Ledger(form.roundings)
    ledger.add(np.maximum(-pair_weights(form, *tied.pairs.T), 0))
    ledger.add(np.maximum(pair_weights(form, *parted.pairs.T), 0))
    form = _with_weights(form, tied.pairs, tied.sizes)
    form = _with_weights(form, parted.pairs, -parted.sizes)
    if isinstance(problem, HyperLam):
        return Penalized(_PenalizedHyperLam(problem, form), ledger.bound())
    return Penalized(_PenalizedPairs(problem, form), ledger.bound())


def _with_weights(form: PairwiseForm, pairs: np.ndarray, weights: np.ndarray) -> PairwiseForm:
    """Return the form in which these pairs, which are in order, are listed with these weights."""
    if not weights.size:
        return form
    listed = read.pair_keys(*form.edges.T, form.n)
    wanted = read.pair_keys(*pairs.T, form.n)
    edge = read.places_in(listed, wanted)
    is_new = edge < 0
    net = form.net.copy()
    net[edge[~is_new]] = weights[~is_new]
    places = np.searchsorted(listed, wanted[is_new])
    edges = np.insert(form.edges, places, pairs[is_new], axis=0)
    return replace(form, edges=edges, net=np.insert(net, places, weights[is_new]))


class _PenalizedPairs(PairwiseProblem):
    """The nodes of a problem, with other weights on their pairs."""

    def __init__(self, problem: ProblemWithPairs, form: PairwiseForm) -> None:
        self._set(nodes=problem.nodes, form=form)


class _PenalizedHyperLam(HyperLam):
    """A HyperLam's hyperedges of three or more nodes, with other weights on its pairs.

    It has no `lam` and no `node_weights`, so that no bound can read the old weights by mistake.
    """

    def __init__(self, problem: HyperLam, form: PairwiseForm) -> None:
        self._set(
            nodes=problem.nodes,
            hypergraph=problem.hypergraph,
            penalty=problem.penalty,
            pair_form=form,
        )

    def scalar_parameters(self) -> dict[str, object]:
        return {"penalty": self.penalty}
