"""From the parts' packings to a certificate of the kind "cycles"."""

import math
from collections.abc import Sequence

import numpy as np

from paramcc_lab._util.compilation import kernel
from paramcc_lab._util.floats import ROUNDOFF
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance
from paramcc_lab.bounds.engine.pool import Pool
from paramcc_lab.bounds.pairwise.cycles.ascent import total_load
from paramcc_lab.bounds.pairwise.cycles.lp import CycleLP
from paramcc_lab.problems.pairwise.form import PairwiseForm


def certify_cycles(form: PairwiseForm, lps: Sequence[CycleLP]) -> Certificate:
    """Return the proof of the form's constant plus what the parts' packings are worth."""
    sizes = [np.zeros(1, np.int64)]  # the 0 with which `indptr` begins
    nodes = [np.zeros(0, np.int32)]
    multipliers = [np.zeros(0)]
    terms = [form.constant]
    magnitude = form.constant
    for lp in lps:
        part, packing = lp.part, lp.packing
        is_used = packing.multiplier > 0
        sizes.append(np.diff(packing.indptr)[is_used])
        nodes.append(part.nodes[_nodes_along(packing, part.ends)].astype(np.int32))
        multipliers.append(packing.multiplier[is_used])
        terms += [lp.value, -float(overloads(packing, part.capacity).sum())]
        magnitude += 2 * float(multipliers[-1] @ sizes[-1])
    # An error in the form's weights counts three times here, and six times in the checker.
    value = math.fsum(terms) - allowance(magnitude, 9 * form.roundings)
    arrays: dict[str, np.ndarray] = {
        "indptr": np.cumsum(np.concatenate(sizes)),
        "nodes": np.concatenate(nodes),
        "multipliers": np.concatenate(multipliers),
    }
    return Certificate("cycles", max(value, 0.0), arrays)


def largest_loads(packing: Pool, n_edges: int) -> np.ndarray:
    """Return the most that each edge's load can be, given the rounding in its running sum."""
    n_terms = np.bincount(packing.members, minlength=n_edges)
    return total_load(packing, n_edges) * (1 + (n_terms + 2) * ROUNDOFF)


def overloads(packing: Pool, capacity: np.ndarray) -> np.ndarray:
    """Return the most by which each edge's load can exceed its capacity. A bound pays for that."""
    return np.maximum(largest_loads(packing, capacity.size) - capacity, 0)


@kernel
def _nodes_along(packing: Pool, ends: np.ndarray) -> np.ndarray:
    """Return the nodes along the path of each cycle whose multiplier is above 0."""
    indptr, members, multiplier = packing
    nodes = np.empty(members.size, np.int32)
    count = 0
    for row in range(multiplier.size):
        if multiplier[row] > 0:
            node = ends[members[indptr[row]], 0]  # a path begins at its closing edge's first end
            nodes[count] = node
            count += 1
            for entry in range(indptr[row] + 1, indptr[row + 1]):
                edge = members[entry]
                node = ends[edge, 1] if ends[edge, 0] == node else ends[edge, 0]
                nodes[count] = node
                count += 1
    return nodes[:count]
