"""Choosing the pairs that need a variable in one round, and linking each star to its variables.

A star of k leaves has about k²/2 pairs, far too many for a variable each. But a pair whose load
stays within its repulsion keeps t = 0 and adds nothing to the bound, so the ascent can ignore it.
For one round each multiplier therefore gets a *ceiling*. An unlisted pair becomes an *extra*
variable only if the ceilings of the stars that have both its nodes as leaves add up to more than
its repulsion. Listed pairs always have a variable.

No table of all those pairs is ever built. The nodes u take turns, and each pair (u, v) with u < v
is dealt with in u's turn, when arrays over v are enough.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import allocation_free, inlined, kernel, stopped
from paramcc_lab.bounds.pairwise.packing.stars import (
    Pairs,
    Repulsion,
    Stars,
    count_pairs,
    repulsion_of,
)

#: A *role* is one node's part in one star, and a row of four numbers. This column has the star's
#: number r if the node is a leaf, and ~r, which is negative, if it is the centre.
_STAR = 0
#: The star's leaves that are larger than the node are the entries of `Stars.nodes` from this...
_FIRST = 1
#: ...to just before this.
_LAST = 2
#: The star's centre.
_CENTRE = 3

#: Stands in for a ceiling of 0, so that a load of 0 can mean that a node has not been met.
_TINY = 1e-300


class Links(NamedTuple):
    """The variables of each star, in two *parts*: ``variable[indptr[part]:indptr[part + 1]]``.

    Part 2r has the spokes of star r, and part 2r + 1 has its pairs of leaves.
    """

    indptr: np.ndarray
    variable: np.ndarray


@kernel
def link_stars(
    stars: Stars,
    ceiling: np.ndarray,
    listed: Pairs,
    carried: Pairs,
    repulsion: Repulsion,
    flag: np.ndarray,
) -> tuple[Pairs, Links]:
    """Return the extra pairs, whose variables are numbered after `listed`, and the stars' links.

    `carried` has the last round's extra pairs that stay, with their t. If stopped, the result is of
    no use.
    """
    n = repulsion.mass.size
    n_listed = listed.net.size
    role_starts, roles = _list_roles(stars, n, flag)

    # There is room for every pair of every star, most of which is never touched.
    part_starts = _reserve_parts(stars.indptr)
    part_ends = part_starts[:-1].copy()  # by part: where its next variable goes
    variable = np.empty(part_starts[-1], np.int32)
    capacity = variable.size + carried.net.size
    extra = Pairs(np.empty((capacity, 2), np.int32), np.empty(capacity), np.empty(capacity))

    # These three describe the pairs (u, v) of the node u whose turn it is.
    variable_of = np.full(n, -1, np.int32)  # by v: the pair's variable, or -1
    max_load = np.zeros(n)  # by v: the sum of the ceilings on the pair
    partners = np.empty(n + 1, np.int32)  # the v whose `max_load` is above 0

    n_extra = 0
    next_listed = 0
    next_carried = 0
    for u in range(n):
        if stopped(flag):
            break
        first_role = role_starts[u]
        last_role = role_starts[u + 1]
        first_listed = next_listed
        first_extra = n_extra

        # 1. Look up the variables of u's listed pairs, and give its carried pairs new ones.
        while next_listed < n_listed and listed.ends[next_listed, 0] == u:
            variable_of[listed.ends[next_listed, 1]] = next_listed
            next_listed += 1
        while next_carried < carried.net.size and carried.ends[next_carried, 0] == u:
            v = carried.ends[next_carried, 1]
            _set_pair(extra, n_extra, u, v, carried.net[next_carried], carried.t[next_carried])
            variable_of[v] = n_listed + n_extra
            n_extra += 1
            next_carried += 1

        # 2. Give a variable to each other pair that could be overloaded.
        n_partners = _add_up_ceilings(
            roles, first_role, last_role, stars.nodes, ceiling, max_load, partners
        )
        for v in partners[:n_partners]:
            rate = repulsion.rate[repulsion.side[u], repulsion.side[v]]
            cost = repulsion_of(repulsion.mass[u], repulsion.mass[v], rate, repulsion.hard)
            if max_load[v] > cost and variable_of[v] < 0:
                _set_pair(extra, n_extra, u, v, -cost, 0.0)
                variable_of[v] = n_listed + n_extra
                n_extra += 1
            max_load[v] = 0

        # 3. Tell u's stars of these variables.
        _append_links(
            u, roles, first_role, last_role, stars.nodes, variable_of, part_ends, variable
        )

        # 4. Clear `variable_of` for the next turn.
        for e in range(first_listed, next_listed):
            variable_of[listed.ends[e, 1]] = -1
        for e in range(first_extra, n_extra):
            variable_of[extra.ends[e, 1]] = -1

    links = _close_gaps(part_starts, part_ends, variable, flag)
    return Pairs(extra.ends[:n_extra], extra.net[:n_extra], extra.t[:n_extra]), links


@inlined
def _list_roles(stars: Stars, n: int, flag: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return (starts, roles), where node u has ``roles[starts[u]:starts[u + 1]]``."""
    indptr, nodes, _ = stars
    # cursor[u + 1] is where u's next role goes. When all are placed, that is where u + 1 starts.
    cursor = np.zeros(n + 2, np.int64)
    for u in nodes:
        cursor[u + 2] += 1
    for u in range(n):
        cursor[u + 2] += cursor[u + 1]

    roles = np.empty((nodes.size, 4), np.int32)
    for r in range(indptr.size - 1):
        if stopped(flag):
            break
        first = indptr[r]
        last = indptr[r + 1]
        centre = nodes[first]
        above_centre = last  # the first leaf that is larger than the centre
        for e in range(last - 1, first - 1, -1):  # backwards, so that the centre comes last
            if nodes[e] > centre:
                above_centre = e
            role = cursor[nodes[e] + 1]
            cursor[nodes[e] + 1] = role + 1
            is_leaf = e > first
            roles[role, _STAR] = r if is_leaf else ~r
            roles[role, _FIRST] = e + 1 if is_leaf else above_centre
            roles[role, _LAST] = last
            roles[role, _CENTRE] = centre
    return cursor, roles


@inlined
def _reserve_parts(star_indptr: np.ndarray) -> np.ndarray:
    """Return where each part of the links would start, if every pair had a variable."""
    n_stars = star_indptr.size - 1
    starts = np.empty(2 * n_stars + 1, np.int64)
    at = 0
    for r in range(n_stars):
        n_leaves = star_indptr[r + 1] - star_indptr[r] - 1
        starts[2 * r] = at
        starts[2 * r + 1] = at + n_leaves
        at += count_pairs(n_leaves)
    starts[-1] = at
    return starts


@allocation_free
def _set_pair(pairs: Pairs, number: int, u: int, v: int, net: float, t: float) -> None:
    """Write one pair."""
    pairs.ends[number, 0] = u
    pairs.ends[number, 1] = v
    pairs.net[number] = net
    pairs.t[number] = t


@allocation_free
def _add_up_ceilings(
    roles: np.ndarray,
    first_role: int,
    last_role: int,
    nodes: np.ndarray,
    ceiling: np.ndarray,
    max_load: np.ndarray,
    partners: np.ndarray,
) -> int:
    """For each star in which the node is a leaf, add its ceiling to the larger leaves' `max_load`.

    List those leaves in `partners`, each once, and return their number.
    """
    n_partners = 0
    for role in range(first_role, last_role):
        if roles[role, _STAR] >= 0:
            star_ceiling = max(ceiling[roles[role, _STAR]], _TINY)
            for e in range(np.uint64(roles[role, _FIRST]), np.uint64(roles[role, _LAST])):
                v = np.uint32(nodes[e])
                partners[n_partners] = v  # it is overwritten unless it is new, which saves a branch
                n_partners += max_load[v] == 0
                max_load[v] += star_ceiling
    return n_partners


@allocation_free
def _append_links(
    u: int,
    roles: np.ndarray,
    first_role: int,
    last_role: int,
    nodes: np.ndarray,
    variable_of: np.ndarray,
    part_ends: np.ndarray,
    variable: np.ndarray,
) -> None:
    """Append to each of u's stars the variables of u's pairs with its larger nodes."""
    for role in range(first_role, last_role):
        # The pairs with larger leaves are spokes if u is the centre, and else pairs of leaves.
        r = roles[role, _STAR]
        part = 2 * r + 1 if r >= 0 else 2 * ~r
        at = part_ends[part]
        for e in range(np.uint64(roles[role, _FIRST]), np.uint64(roles[role, _LAST])):
            j = variable_of[np.uint32(nodes[e])]
            variable[np.uint64(at)] = j  # a -1 is overwritten, which saves a branch
            at += j >= 0
        part_ends[part] = at

        # A leaf also has a spoke, which belongs to this turn if the centre is the larger node.
        # If u is the centre itself, the test fails, so the negative r is never used.
        centre = roles[role, _CENTRE]
        if centre > u and variable_of[centre] >= 0:
            variable[part_ends[2 * r]] = variable_of[centre]
            part_ends[2 * r] += 1


@inlined
def _close_gaps(
    starts: np.ndarray, ends: np.ndarray, variable: np.ndarray, flag: np.ndarray
) -> Links:
    """Move the parts ``variable[starts[part]:ends[part]]`` together, in place."""
    at = 0
    for part in range(ends.size):
        if stopped(flag):
            break
        first = starts[part]
        starts[part] = at
        for e in range(first, ends[part]):
            variable[at] = variable[e]
            at += 1
    starts[-1] = at
    return Links(starts, variable[:at])
