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

Fans
----
A certificate may use `distinct` in a second way. A *fan* is a node with the nodes of one value that
it attracts. An allowed clustering joins at most one of a fan's pairs. So if each of them has a
*share* of at least 0, the shares of the joined pairs add up to at most the fan's largest. That is a
row as in `ledger`. A pair lies in a fan at each of its ends, and its load is the sum of its two
shares. It pays the lesser of its weight and its load in any case, which is added to the forced
cost. It stays in the penalized problem, with its weight less its load.

Rounding
--------
The forced cost is summed in a `Ledger`, which allows for the errors in its terms. So for a loaded
pair, those of its weight and its load are allowed for up to the lesser of the two. Their difference
is brought nearer to 0 by more than the errors that are left, which can only lower a cost. All other
weights are the problem's own, or are penalties, which have no error.
"""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.floats import ROUNDOFF, exact_sum, round_down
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
#: What a load leaves of a weight has the 12 roundings of any gain and 2 more, with room to spare.
_RESIDUAL_ROUNDINGS = 32


class Penalties(NamedTuple):
    """Some fixed pairs, as rows u < v in rising order, and the size of each one's penalty."""

    pairs: np.ndarray
    sizes: np.ndarray


class Penalized(NamedTuple):
    """An allowed clustering's excess is at least `forced` plus its excess in `problem`."""

    problem: PairwiseProblem | HyperLam
    forced: float


def _keys(pairs: np.ndarray, n: int) -> np.ndarray:
    return read.pair_keys(pairs[:, 0], pairs[:, 1], n)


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
        parted_blocks = np.unique(_keys(blocks[constraints.apart], blocks.size))
        is_parted |= read.places_in(parted_blocks, _keys(blocks[pairs], blocks.size)) >= 0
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
    penalized = penalize(problem, tied, parted)
    if "fan_shares" not in arrays:
        return penalized
    shares = read.multipliers(arrays, "fan_shares")
    n_attracting = np.count_nonzero(form_of_pairs(penalized.problem).net > 0)
    require(shares.size == 2 * n_attracting, "each pair that attracts needs two shares")
    values = np.full(n, -1) if constraints.distinct is None else constraints.distinct
    return with_fans(penalized, values, shares.reshape(-1, 2))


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


def forced_payments(form: PairwiseForm, tied: np.ndarray, parted: np.ndarray) -> np.ndarray:
    """Return what every allowed clustering pays for each of these pairs."""
    payments = np.append(-pair_weights(form, *tied.T), pair_weights(form, *parted.T))
    return np.maximum(payments, 0)


def penalize(problem: ProblemWithPairs, tied: Penalties, parted: Penalties) -> Penalized:
    """Give the fixed pairs their penalties as weights, and add up what they force."""
    form = form_of_pairs(problem)
    ledger = Ledger(form.roundings)
    ledger.add(forced_payments(form, tied.pairs, parted.pairs))
    form = _with_weights(form, tied.pairs, tied.sizes)
    form = _with_weights(form, parted.pairs, -parted.sizes)
    return Penalized(_with_form(problem, form), ledger.bound())


def number_fans(form: PairwiseForm, values: np.ndarray) -> np.ndarray:
    """Return for each attracting pair the numbers of the fans at its two ends."""
    centres = form.edges[form.net > 0]
    # A node without a value is as one whose value no other node has.
    own_values = np.where(values >= 0, values, form.n + np.arange(form.n))
    keys = centres.astype(np.int64) * 2 * form.n + own_values[centres[:, ::-1]]
    return np.unique(keys, return_inverse=True)[1].reshape(-1, 2)


def with_fans(penalized: Penalized, values: np.ndarray, shares: np.ndarray) -> Penalized:
    """Move what the fans prove to the forced cost. `shares` has a row for each attracting pair."""
    form = form_of_pairs(penalized.problem)
    attracting = np.flatnonzero(form.net > 0)
    largest = np.zeros(shares.size)
    np.maximum.at(largest, number_fans(form, values).ravel(), shares.ravel())
    load = shares.sum(axis=1)

    ledger = Ledger(form.roundings)
    ledger.add(penalized.forced)
    ledger.add(np.minimum(form.net[attracting], load))
    net = form.net.copy()
    net[attracting] -= load
    net[attracting[load > 0]] *= 1 - (_RESIDUAL_ROUNDINGS + 2 * form.roundings) * ROUNDOFF
    forced = round_down(Fraction(ledger.bound()) - exact_sum(largest))  # this may be below 0
    return Penalized(_with_form(penalized.problem, replace(form, net=net)), forced)


def _with_form(problem: ProblemWithPairs, form: PairwiseForm) -> PairwiseProblem | HyperLam:
    if isinstance(problem, HyperLam):
        return _PenalizedHyperLam(problem, form)
    return _PenalizedPairs(problem, form)


def _with_weights(form: PairwiseForm, pairs: np.ndarray, weights: np.ndarray) -> PairwiseForm:
    """Return the form in which these pairs, which are in order, are listed with these weights."""
    if not weights.size:
        return form
    listed = _keys(form.edges, form.n)
    wanted = _keys(pairs, form.n)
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
