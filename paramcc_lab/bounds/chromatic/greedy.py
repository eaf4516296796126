"""A first packing for the chromatic LP: stars that share no pair, and whose leaves are no edges.

A node's cluster has only one colour, so the node takes a star in each of its fans at once. If they
have k leaves in all, they prove k − 1.
"""

import numpy as np

from paramcc_lab._util.compilation import allocation_free, kernel, stopped
from paramcc_lab._util.hash_table import KEY, find_slot
from paramcc_lab.bounds.chromatic.fans import MAX_LEAVES, Fans, pair_key, write_star
from paramcc_lab.bounds.engine.pool import Pool

#: A star looks for its leaves among this many unused spokes.
_WINDOW = 200
#: Large stars prove most for each spoke, so each pass takes those with at least so many leaves.
_LEAST_LEAVES = (12, 8, 5, 3, 2)


@kernel
def pack_greedily(fans: Fans, fan_starts: np.ndarray, order: np.ndarray, flag: np.ndarray) -> Pool:
    """Return the stars, each with the multiplier 1.

    The centres are the nodes that have fans. Centre v has ``fan_starts[v]:fan_starts[v + 1]``, and
    they take turns in this `order`.
    """
    n_entries = fans.leaves.size
    members = np.empty(3 * fans.spoke_color.size + fans.max_variables, np.int32)
    indptr = np.zeros(n_entries + 1, np.int64)
    n_rows = 0

    is_used = np.zeros(fans.spoke_color.size, np.bool_)  # by spoke
    first_unused = fans.indptr[:-1].copy()  # by fan: all its entries before this one are used
    last_total = np.full(order.size, n_entries)  # by centre: the leaves that its last try found
    # The centre's i-th star has the entries picked[star_starts[i]:star_starts[i + 1]].
    picked = np.empty(n_entries, np.int64)
    star_starts = np.zeros(fans.color.size + 1, np.int64)
    for least in _LEAST_LEAVES:
        for centre in order:
            first_fan = fan_starts[centre]
            n_fans = fan_starts[centre + 1] - first_fan
            while last_total[centre] >= least and not stopped(flag):
                _pick_leaves(fans, first_fan, n_fans, is_used, first_unused, picked, star_starts)
                last_total[centre] = star_starts[n_fans]
                if last_total[centre] < least:
                    break
                for i in range(n_fans):
                    star = picked[star_starts[i] : star_starts[i + 1]]
                    if star.size:
                        end = write_star(fans, first_fan + i, star, members, indptr[n_rows])
                        n_rows += 1
                        indptr[n_rows] = end
                        for entry in star:
                            is_used[fans.spokes[entry]] = True
    return Pool(indptr[: n_rows + 1], members[: indptr[n_rows]], np.ones(n_rows))


@allocation_free
def _pick_leaves(
    fans: Fans,
    first_fan: int,
    n_fans: int,
    is_used: np.ndarray,
    first_unused: np.ndarray,
    picked: np.ndarray,
    star_starts: np.ndarray,
) -> None:
    """Pick a star in each of a centre's fans, into `picked` and `star_starts`.

    A leaf fits if its spoke is unused, and the table has none of its pairs with the star's other
    leaves: such a pair is an edge, or belongs to an earlier star.
    """
    free_variables = fans.max_variables - fans.n_variables[0]
    count = 0
    for fan in range(first_fan, first_fan + n_fans):
        end = fans.indptr[fan + 1]
        while first_unused[fan] < end and is_used[fans.spokes[first_unused[fan]]]:
            first_unused[fan] += 1
        first = count
        tries = _WINDOW
        for entry in range(first_unused[fan], end):
            n_leaves = count - first
            if not tries or n_leaves == MAX_LEAVES or n_leaves > free_variables:
                break
            if is_used[fans.spokes[entry]]:
                continue
            tries -= 1
            for place in range(first, count):
                key = pair_key(fans.leaves[entry], fans.leaves[picked[place]], fans.n_nodes)
                if fans.table[find_slot(fans.table, key), KEY]:
                    break
            else:
                picked[count] = entry
                count += 1
                free_variables -= n_leaves
        star_starts[fan - first_fan + 1] = count
