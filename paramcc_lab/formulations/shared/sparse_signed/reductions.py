"""Two tests that show, before any branching, which edges some best clustering gets right.

Both leave room for every rounding in their sums, so that neither passes where it should not.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.floats import ROUNDOFF
from paramcc_lab._util.grouping import first_of_each
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.bounds.pairwise.cycles.certificate import largest_loads
from paramcc_lab.bounds.pairwise.cycles.conflicts import Part
from paramcc_lab.problems.shared.units import WEIGHT_ERROR, Unit

#: The roundings of a test that do not grow with its sums, with some to spare.
_FIXED_ROUNDINGS = 32


class Bundles(NamedTuple):
    """The sets of parallel edges."""

    ends: np.ndarray  # by bundle: its two nodes
    of_edge: np.ndarray  # by edge: its bundle

    @classmethod
    def of(cls, part: Part) -> "Bundles":
        """Return the bundles of a part."""
        n = part.nodes.size
        first, second = part.ends.T.astype(np.int64)
        keys = np.minimum(first, second) * n + np.maximum(first, second)
        keys, of_edge = np.unique(keys, return_inverse=True)
        return cls(np.column_stack(np.divmod(keys, n)).astype(np.int32), of_edge)


def dominant_leaders(part: Part, unit: Unit) -> np.ndarray:
    """Return, for each node, the node whose cluster it can join at no loss. That may be itself.

    A bundle is *dominant* at a node if it attracts as much as all the node's other bundles weigh
    together. Whatever the clustering, the node then loses nothing by following the other end.
    """
    n = part.nodes.size
    bundles = Bundles.of(part)
    net = np.repeat(np.bincount(bundles.of_edge, part.weights), 2)  # once for each end
    ends = bundles.ends.ravel()
    strongest = first_of_each(ends, -net)  # of two equal bundles, both ends take the earlier one
    others = np.bincount(ends, np.abs(net), n) - np.abs(net[strongest])

    gross = np.bincount(part.ends.ravel(), np.repeat(part.capacity, 2), n)
    degree = np.bincount(part.ends.ravel(), minlength=n)
    error = 4 * (degree + _FIXED_ROUNDINGS) * ROUNDOFF * gross
    if unit.size:
        error[gross < unit.exact_up_to] = 0.0

    nodes = np.arange(n)
    leader = np.where(net[strongest] >= others + error, ends[strongest ^ 1], nodes)
    # The bundles get stronger along a chain of leaders, so only two nodes can follow each other.
    leader = np.where(leader[leader] == nodes, np.minimum(nodes, leader), leader)
    while (leader[leader] != leader).any():
        leader = leader[leader]
    return leader


class Gaps(NamedTuple):
    """What a packing of cycles says about each block of a part, and about each edge.

    A clustering costs at least the packing's value, plus the *reduced cost* of each mistake: the
    capacity of that edge which the packing has left unused. So no best clustering makes a mistake
    whose reduced cost is above the gap between that value and a known clustering's cost.

    Attributes
    ----------
    bound, cost : ndarray
        By block: the packing's value at the least, and the known clustering's cost at the most.
    is_right : ndarray
        By edge: whether every best clustering gets it right.
    """

    bound: np.ndarray
    cost: np.ndarray
    is_right: np.ndarray


def measure_gaps(part: Part, block: np.ndarray, packing: Pool, is_mistake: np.ndarray) -> Gaps:
    """Compare a packing with a clustering's mistakes. `block` has the number of each edge's."""
    n_blocks = int(block.max()) + 1
    block_of_row = block[packing.members[packing.indptr[:-1]]]
    n_terms = np.bincount(block) + np.bincount(block_of_row, minlength=n_blocks)
    error = (n_terms + _FIXED_ROUNDINGS) * ROUNDOFF

    spare = part.capacity * (1 - 2 * WEIGHT_ERROR) - largest_loads(packing, block.size)
    packed = np.bincount(block_of_row, packing.multiplier, n_blocks)
    overload = np.bincount(block, np.maximum(-spare, 0))
    bound = np.maximum(packed * (1 - error) - overload * (1 + error), 0)
    cost = np.bincount(block, part.capacity * is_mistake) * (1 + error)

    # The edges of one sign in a bundle are all mistakes, or none is.
    side = 2 * Bundles.of(part).of_edge + (part.weights > 0)
    reduced_cost = np.bincount(side, np.maximum(spare, 0))[side] * (1 - error[block])
    return Gaps(bound, cost, reduced_cost > (cost * (1 + error) - bound)[block])
