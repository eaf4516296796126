"""Choosing the fixed pairs that get a penalty, and the size of each.

Any choice gives a true bound. More pairs and larger penalties give a stronger relaxation, but a
slower one, since the solvers fit their steps to the typical weight. So a penalty is only as large
as can be of use, which is the *pull* on a block: the weight of all that draws it to other nodes.
Whoever breaks a constraint can mend that by taking the block out, and pays at most its pull for it.
"""

import numpy as np

from paramcc_lab._util.grouping import place_in_group
from paramcc_lab.bounds.check.arrays import pair_keys
from paramcc_lab.bounds.check.constrained import (
    Penalties,
    ProblemWithPairs,
    are_parted,
    are_tied,
    form_of_pairs,
)
from paramcc_lab.bounds.check.pairwise import pair_weights
from paramcc_lab.bounds.constrained.rivals import find_rivals
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.constraints import Constraints

#: Beside the input's own pairs, there is room for this many tied and as many parted ones...
_LEAST_ROOM = 100_000
#: ...or for this many times the number of pairs that attract, if that is more.
_ROOM_PER_LINK = 2


def choose_penalties(
    problem: ProblemWithPairs, constraints: Constraints, flag: np.ndarray
) -> tuple[Penalties, Penalties]:
    """Return the penalties of some tied pairs, and those of some parted pairs."""
    form = form_of_pairs(problem)
    blocks = constraints.blocks
    is_tied = are_tied(constraints, form.edges)
    is_parted = are_parted(constraints, form.edges)
    is_link = (form.net > 0) & ~is_tied & ~is_parted
    members, hyperedges, weights = _memberships(problem)
    room = max(_LEAST_ROOM, _ROOM_PER_LINK * (np.count_nonzero(is_link) + members.size))

    links = form.edges[is_link]
    pull = np.bincount(blocks[members], weights, form.n).astype(np.float64)
    for ends in links.T:
        pull += np.bincount(blocks[ends], form.net[is_link], form.n)

    tied = _in_order(
        form.n, constraints.together, form.edges[is_tied], _pairs_in_blocks(blocks, room)
    )
    # To split a block of k nodes is to cut at least k − 1 of its pairs, so these share its pull.
    block = blocks[tied[:, 0]]
    tied_sizes = pull[block] / (constraints.block_sizes[block] - 1)

    candidates = [constraints.apart, form.edges[is_parted]]
    if constraints.distinct is not None:
        # For the search, a hyperedge is one more node, which is linked to each of its members.
        spokes = np.column_stack([members, form.n + hyperedges])
        values = np.append(constraints.distinct, np.full(hyperedges.max(initial=-1) + 1, -1))
        paths = np.concatenate([links, constraints.together, spokes], dtype=np.int32)
        candidates.append(find_rivals(paths, values, room, flag))
    parted = _in_order(form.n, *candidates)
    parted_sizes = np.minimum(*pull[blocks[parted.T]])
    return _no_weaker(form, tied, tied_sizes, 1), _no_weaker(form, parted, parted_sizes, -1)


def _memberships(problem: ProblemWithPairs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the node, hyperedge and weight of each place in a hyperedge that is not a pair."""
    if not isinstance(problem, HyperLam):
        return np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
    graph = problem.hypergraph
    hyperedges = np.repeat(np.arange(graph.n_edges), graph.sizes)
    counts = ((graph.sizes > 2) & (graph.weights > 0))[hyperedges]
    return graph.members[counts], hyperedges[counts], graph.weights[hyperedges[counts]]


def _pairs_in_blocks(blocks: np.ndarray, room: int) -> np.ndarray:
    """Return all pairs inside the smallest blocks, taking as many blocks as there is `room` for."""
    sizes = np.bincount(blocks)
    by_size = np.argsort(sizes, kind="stable")
    is_taken = np.zeros(sizes.size, bool)
    is_taken[by_size] = np.cumsum((sizes * (sizes - 1) // 2)[by_size]) <= room
    nodes = np.flatnonzero((is_taken & (sizes > 1))[blocks])
    nodes = nodes[np.argsort(blocks[nodes], kind="stable")]

    # Pair each of these nodes with those of its block that come before it.
    later = np.repeat(np.arange(nodes.size), place_in_group(blocks[nodes]))
    earlier = later - 1 - place_in_group(later)
    return np.column_stack([nodes[earlier], nodes[later]])


def _in_order(n: int, *lists: np.ndarray) -> np.ndarray:
    """Return the lists' pairs of two different nodes, as rows u < v, sorted, each once."""
    u, v = np.concatenate(lists).T
    keys = np.sort(pair_keys(u, v, n)[u != v])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return np.column_stack(np.divmod(keys, max(n, 1))).astype(np.int32)


def _no_weaker(form: PairwiseForm, pairs: np.ndarray, sizes: np.ndarray, sign: int) -> Penalties:
    """Leave out the pairs whose own weight already is a penalty of that sign, and as large."""
    is_stronger = sizes > sign * pair_weights(form, *pairs.T)
    return Penalties(pairs[is_stronger], sizes[is_stronger])
