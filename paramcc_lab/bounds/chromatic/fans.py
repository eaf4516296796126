"""The variables of the chromatic LP as kernels see them, and the writing of its rows.

A *spoke* is the variable g(e, c) of an edge and one of its colours. A *fan* is one node's edges of
one colour, and has the variable x(v, c). A star is a fan's node with some of its leaves.

The spokes are numbered first, then the fans, and then the pairs that are no edge, as rows come to
need them. A row's members are ``2·variable + 1`` for the coefficient 1 and ``2·variable`` for -1.
Its fan comes first.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import allocation_free, inlined, kernel
from paramcc_lab._util.hash_table import KEY, VALUE, find_slot
from paramcc_lab.bounds.engine.ascent import Rows
from paramcc_lab.bounds.engine.pool import Pool

#: The most leaves of a star.
MAX_LEAVES = 14


class Fans(NamedTuple):
    """The fans, sorted by node, and the variables.

    Attributes
    ----------
    indptr : array by fan
        Fan f has the *entries* ``indptr[f]:indptr[f + 1]``, one for each of its edges.
    leaves, spokes : arrays by entry
        The node at the other end of the edge, and the edge's variable for the fan's colour.
    color : array by fan
    spoke_starts : array by edge
        Edge e has the spokes ``spoke_starts[e]:spoke_starts[e + 1]``.
    spoke_color : array by spoke
    table : hash table
        For a `pair_key`: ~e, which is negative, if the pair is edge e, and else its variable.
    n_variables : array of one element
        How many there are so far. It is an array so that kernels can raise it.
    max_variables, n_nodes : int
    """

    indptr: np.ndarray
    leaves: np.ndarray
    spokes: np.ndarray
    color: np.ndarray
    spoke_starts: np.ndarray
    spoke_color: np.ndarray
    table: np.ndarray
    n_variables: np.ndarray
    max_variables: int
    n_nodes: int


@inlined
def pair_key(u: int, v: int, n_nodes: int) -> int:
    """Return the key of two different nodes in `Fans.table`. It is never 0."""
    return min(u, v) * n_nodes + max(u, v)


@inlined
def find_spoke(fans: Fans, edge: int, color: int) -> int:
    """Return the edge's variable for this colour, or -1."""
    found = -1
    for spoke in range(fans.spoke_starts[edge], fans.spoke_starts[edge + 1]):
        if fans.spoke_color[spoke] == color:
            found = spoke
    return found


@kernel
def enter_edges(fans: Fans, edges: np.ndarray) -> None:
    """Put the edges in the table."""
    for e in range(len(edges)):
        key = pair_key(edges[e, 0], edges[e, 1], fans.n_nodes)
        slot = find_slot(fans.table, key)
        fans.table[slot, KEY] = key
        fans.table[slot, VALUE] = ~e


@allocation_free
def write_star(fans: Fans, fan: int, star: np.ndarray, members: np.ndarray, start: int) -> int:
    """Write the row of a star, given as entries of its fan, into `members` from `start`.

    Return where the row ends, or -1 if there is no room for it or for a new variable.
    """
    table = fans.table
    end = start + 1 + star.size
    if end > members.size:
        return -1
    members[start] = 2 * (fans.spoke_color.size + fan)
    for a in range(star.size):
        members[start + 1 + a] = 2 * fans.spokes[star[a]] + 1
        for b in range(a):
            key = pair_key(fans.leaves[star[a]], fans.leaves[star[b]], fans.n_nodes)
            slot = find_slot(table, key)
            if not table[slot, KEY]:
                if fans.n_variables[0] >= fans.max_variables:
                    return -1
                table[slot, KEY] = key
                table[slot, VALUE] = fans.n_variables[0]
                fans.n_variables[0] += 1

            code = table[slot, VALUE]
            variable = find_spoke(fans, ~code, fans.color[fan]) if code < 0 else code
            if variable >= 0:  # the two leaves are no edge, or one with the fan's colour
                if end == members.size:
                    return -1
                members[end] = 2 * variable
                end += 1
            else:  # an edge of other colours counts as 1 − Σ g(e, ·)
                for spoke in range(fans.spoke_starts[~code], fans.spoke_starts[~code + 1]):
                    if end == members.size:
                        return -1
                    members[end] = 2 * spoke + 1
                    end += 1
    return end


@kernel
def expand_stars(pool: Pool, fans: Fans) -> Rows:
    """Write the pool's rows over the variables. Each edge of other colours adds 1 to the limit."""
    indptr, members, multiplier = pool
    n_spokes = fans.spoke_color.size
    variable = np.empty(members.size, np.int32)
    coefficient = np.empty(members.size, np.float32)
    limit = np.zeros(multiplier.size)
    is_first_of_edge = np.zeros(n_spokes + 1, np.bool_)
    is_first_of_edge[fans.spoke_starts] = True
    for r in range(limit.size):
        color = fans.color[(members[indptr[r]] >> 1) - n_spokes]
        for e in range(indptr[r], indptr[r + 1]):
            j = members[e] >> 1
            is_positive = members[e] & 1
            variable[e] = j
            coefficient[e] = 2 * is_positive - 1
            if is_positive and fans.spoke_color[j] != color:
                limit[r] += is_first_of_edge[j]
    return Rows(indptr, variable, coefficient, limit, multiplier)
