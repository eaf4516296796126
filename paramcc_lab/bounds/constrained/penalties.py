"""Choosing the fixed pairs that get a penalty, and the size of each.

Any choice gives a true bound. More pairs and larger penalties give a stronger relaxation, but a
slower one, since the solvers fit their steps to the typical weight. So a penalty is only as large
as can be of use, which is the *pull* on a block: the weight of all that draws it to other nodes.
Whoever breaks a constraint can mend that by taking the block out, and pays at most its pull for it.
"""

import numpy as np

from paramcc_lab.bounds.check.constrained import (
    Penalties,
    ProblemWithPairs,
    are_parted,
    are_tied,
    form_of_pairs,
)
from paramcc_lab.bounds.check.pairwise import pair_weights
from paramcc_lab.bounds.constrained.pairs import in_order, pairs_within, smallest_groups
from paramcc_lab.bounds.constrained.rivals import find_rivals
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.constraints import Constraints

#: Beside the input's own pairs, there is room for this many fixed ones for each that attracts...
_ROOM_PER_LINK = 2
#: ...but for a number in this range.
_ROOM_RANGE = (200_000, 3_000_000)


class FixedPairs:
    """The tied and the parted pairs that can matter to a problem's bound.

    Attributes
    ----------
    tied, parted : int32 array of shape (k, 2)
        Rows u < v in rising order. They include each fixed pair that the problem's form lists.
    pull : array
        By block: the weight of all that draws it to other nodes which it may join.
    """

    def __init__(self, problem: ProblemWithPairs, rules: Constraints, flag: np.ndarray) -> None:
        self._form = form = form_of_pairs(problem)
        self._rules = rules
        is_tied = are_tied(rules, form.edges)
        is_parted = are_parted(rules, form.edges)
        is_link = (form.net > 0) & ~is_tied & ~is_parted
        links = form.edges[is_link]
        members, hyperedges, weights = _memberships(problem)
        room = int(np.clip(_ROOM_PER_LINK * (len(links) + members.size), *_ROOM_RANGE))

        self.pull = np.bincount(rules.blocks[members], weights, form.n).astype(np.float64)
        for ends in links.T:
            self.pull += np.bincount(rules.blocks[ends], form.net[is_link], form.n)

        tied = [rules.together, form.edges[is_tied]]
        if rules.together.size and form.repulsion.any():  # so that this repulsion is forced too
            tied.append(pairs_within(smallest_groups(rules.blocks, room)))
        self.tied = in_order(form.n, *tied)

        parted = [rules.apart, form.edges[is_parted]]
        if rules.distinct is not None:
            # For the search, a hyperedge is one more node, which is linked to each of its members.
            spokes = np.column_stack([members, form.n + hyperedges])
            values = np.append(rules.distinct, np.full(hyperedges.max(initial=-1) + 1, -1))
            paths = np.concatenate([links, rules.together, spokes], dtype=np.int32)
            parted.append(find_rivals(paths, values, room, flag))
        self.parted = in_order(form.n, *parted)

    def penalties(self) -> tuple[Penalties, Penalties]:
        """Return the penalties of the tied pairs, and those of the parted pairs."""
        blocks = self._rules.blocks
        block = blocks[self.tied[:, 0]]
        size = self._rules.block_sizes[block]
        # To split a block of k nodes is to cut at least k − 1 of its pairs. So where all of these
        # have a penalty, they can share its pull.
        is_complete = np.bincount(block)[block] == size * (size - 1) // 2
        tied_sizes = self.pull[block] / np.where(is_complete, size - 1, 1)
        parted_sizes = np.minimum(*self.pull[blocks[self.parted.T]])
        return (
            _no_weaker(self._form, self.tied, tied_sizes, 1),
            _no_weaker(self._form, self.parted, parted_sizes, -1),
        )


def _memberships(problem: ProblemWithPairs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the node, hyperedge and weight of each place in a hyperedge that is not a pair."""
    if not isinstance(problem, HyperLam):
        return np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
    graph = problem.hypergraph
    hyperedges = np.repeat(np.arange(graph.n_edges), graph.sizes)
    counts = ((graph.sizes > 2) & (graph.weights > 0))[hyperedges]
    return graph.members[counts], hyperedges[counts], graph.weights[hyperedges[counts]]


def _no_weaker(form: PairwiseForm, pairs: np.ndarray, sizes: np.ndarray, sign: int) -> Penalties:
    """Leave out the pairs whose own weight already is a penalty of that sign, and as large."""
    is_stronger = sizes > sign * pair_weights(form, *pairs.T)
    return Penalties(pairs[is_stronger], sizes[is_stronger])
