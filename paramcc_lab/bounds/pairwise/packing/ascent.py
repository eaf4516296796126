"""Fractional multipliers for stars, by the proximal method of `ascent`, on few variables.

A star of k leaves has k²/2 pairs, but few of them are loaded near their weight. So for one round
each multiplier gets a ceiling, and an unlisted pair becomes a variable only if the ceilings of its
stars add up to more than its weight. Every other pair keeps t = 0 and adds nothing to the bound.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import kernel, stopped
from paramcc_lab.bounds.pairwise.packing.stars import Repulsion, Stars, repulsion_of

#: The sweeps of one round, each followed by a move of the proximal centre, and the step's length.
_SWEEPS, _STEP = 4, 1.3
#: A weight below this share of the typical one gets no longer step.
_LIGHTEST = 0.003


class Pairs(NamedTuple):
    """Pairs u < v in order of u, with their net weight and their t."""

    ends: np.ndarray
    net: np.ndarray
    t: np.ndarray


class Links(NamedTuple):
    """Star r has the variables ``variable[indptr[2r]:indptr[2r + 2]]``, its centre's first."""

    indptr: np.ndarray
    variable: np.ndarray


@kernel
def renewed(old: Stars, new: Stars, flag: np.ndarray) -> Stars:
    """Return the old stars in use and the new ones, with repeats merged."""
    count, slots = old.multiplier.size + new.multiplier.size, 4
    while slots < 2 * count:
        slots *= 2
    seen, nodes = np.zeros(slots, np.uint64), np.empty(old.nodes.size + new.nodes.size, np.int32)
    indptr, multiplier, rows = np.zeros(count + 1, np.int64), np.empty(count), 0
    row_in = np.empty(slots, np.int32)
    for part in range(2):
        stars = new if part else old
        for r in range(stars.multiplier.size):
            if stopped(flag):
                break
            if not part and stars.multiplier[r] == 0:
                continue
            digest, at = np.uint64(1), indptr[rows]
            for e in range(stars.indptr[r], stars.indptr[r + 1]):
                nodes[at] = stars.nodes[e]
                digest = (digest + np.uint64(nodes[at])) * np.uint64(0x9E3779B97F4A7C15)
                digest ^= digest >> np.uint64(32)
                at += 1
            slot = np.int64(digest >> np.uint64(8)) & (slots - 1)
            while seen[slot] and seen[slot] != digest:
                slot = (slot + 1) & (slots - 1)
            if seen[slot]:
                multiplier[row_in[slot]] += stars.multiplier[r]
            else:
                row_in[slot] = rows
                seen[slot], multiplier[rows], indptr[rows + 1] = digest, stars.multiplier[r], at
                rows += 1
    return Stars(indptr[: rows + 1], nodes[: indptr[rows]], multiplier[:rows])


@kernel
def linked(
    stars: Stars,
    ceiling: np.ndarray,
    listed: Pairs,
    carried: Pairs,
    repulsion: Repulsion,
    flag: np.ndarray,
) -> tuple[Pairs, Links]:
    """Return the unlisted pairs that need a variable, numbered after `listed`, and the links.

    The pairs `carried` keep their variable and their t. If stopped, the result is of no use.
    """
    (indptr, nodes, _), (mass, side, rate, hard) = stars, repulsion
    n, rows, m = mass.size, ceiling.size, listed.net.size
    cursor, filled, room = np.zeros(n + 2, np.int64), np.empty(2 * rows + 1, np.int64), 0
    for r in range(rows):
        k = indptr[r + 1] - indptr[r] - 1
        filled[2 * r], filled[2 * r + 1] = room, room + k
        room += k * (k + 1) // 2
    begun, variable = filled.copy(), np.empty(room, np.int32)
    ends = np.empty((room + carried.net.size, 2), np.int32)  # mostly never touched
    net, t, count = np.empty(len(ends)), np.empty(len(ends)), 0
    useless = Pairs(ends[:0], net[:0], t[:0]), Links(filled, variable)

    # For each node, its stars, and in each the leaves after it. A centre has the star ~r.
    for u in nodes:
        cursor[u + 2] += 1
    for u in range(n):
        cursor[u + 2] += cursor[u + 1]
    member = np.empty((nodes.size, 4), np.int32)
    for r in range(rows):
        if stopped(flag):
            return useless
        first, last = indptr[r], indptr[r + 1]
        centre, after = nodes[first], last
        for e in range(last - 1, first - 1, -1):
            at = cursor[nodes[e] + 1]
            cursor[nodes[e] + 1] = at + 1
            if nodes[e] > centre:
                after = e
            member[at, 0], member[at, 1] = (r, e + 1) if e > first else (~r, after)
            member[at, 2], member[at, 3] = last, centre

    slot, reach = np.full(n, -1, np.int32), np.zeros(n)
    met, next_listed, next_carried = np.empty(n + 1, np.int32), 0, 0
    for u in range(n):
        if stopped(flag):
            return useless
        first_listed, first_new, n_met = next_listed, count, 0
        while next_listed < m and listed.ends[next_listed, 0] == u:
            slot[listed.ends[next_listed, 1]] = next_listed
            next_listed += 1
        while next_carried < carried.net.size and carried.ends[next_carried, 0] == u:
            v = carried.ends[next_carried, 1]
            ends[count, 0], ends[count, 1], slot[v] = u, v, m + count
            net[count], t[count] = carried.net[next_carried], carried.t[next_carried]
            count, next_carried = count + 1, next_carried + 1
        for i in range(cursor[u], cursor[u + 1]):
            if member[i, 0] >= 0:
                most = max(ceiling[member[i, 0]], 1e-300)  # a reach of 0 means not met
                for e in range(np.uint64(member[i, 1]), np.uint64(member[i, 2])):
                    w = np.uint32(nodes[e])
                    met[n_met] = w
                    n_met += reach[w] == 0
                    reach[w] += most
        for v in met[:n_met]:
            cost = repulsion_of(mass[u], mass[v], rate[side[u], side[v]], hard)
            if reach[v] > cost and slot[v] < 0:
                ends[count, 0], ends[count, 1], slot[v] = u, v, m + count
                net[count], t[count] = -cost, 0
                count += 1
            reach[v] = 0
        for i in range(cursor[u], cursor[u + 1]):
            r, centre = member[i, 0], member[i, 3]
            part = 2 * r + 1 if r >= 0 else 2 * ~r
            at = filled[part]
            for e in range(np.uint64(member[i, 1]), np.uint64(member[i, 2])):
                j = slot[np.uint32(nodes[e])]
                variable[np.uint64(at)] = j
                at += j >= 0
            filled[part] = at
            if centre > u and slot[centre] >= 0:
                variable[filled[2 * r]] = slot[centre]
                filled[2 * r] += 1
        for e in range(first_listed, next_listed):
            slot[listed.ends[e, 1]] = -1
        for e in range(first_new, count):
            slot[ends[e, 1]] = -1

    at = 0
    for part in range(2 * rows):
        if stopped(flag):
            return useless
        first, begun[part] = begun[part], at
        for e in range(first, filled[part]):
            variable[at] = variable[e]
            at += 1
    begun[-1] = at
    return Pairs(ends[:count], net[:count], t[:count]), Links(begun, variable[:at])


@kernel
def ascend(
    links: Links,
    y: np.ndarray,
    ceiling: np.ndarray,
    net: np.ndarray,
    t: np.ndarray,
    typical: float,
    flag: np.ndarray,
) -> float:
    """Improve y and t in place, and return the bound that y proves, or -inf if stopped.

    A variable's step is inverse to its weight, for which `typical` stands in where that is 0.
    """
    indptr, variable = links
    load, point = np.zeros(net.size), np.empty((net.size, 2), np.float32)
    if not _add_loads(links, y, load, flag):
        return -np.inf
    for j in range(net.size):
        step = _STEP / (max(abs(net[j]) / typical, _LIGHTEST) if net[j] else 1.0)
        point[j, 0], point[j, 1] = t[j] + step * (net[j] - load[j]) / typical, step
    zero, one = np.float32(0), np.float32(1)
    for _ in range(_SWEEPS):
        for r in range(y.size):
            if stopped(flag):
                return -np.inf
            first, middle = np.uint64(indptr[2 * r]), np.uint64(indptr[2 * r + 1])
            last = np.uint64(indptr[2 * r + 2])
            excess, slope = -one, zero
            for e in range(first, last):
                z, length = point[np.uint32(variable[e]), 0], point[np.uint32(variable[e]), 1]
                inside = min(max(z, zero), one)
                excess += inside if e < middle else -inside
                slope += length * np.float32(inside == z)
            if first == last or (excess <= 0 and y[r] == 0):
                y[r] = 0
                continue
            # A clipped variable resists only if the move brings it into [0, 1].
            least = max(slope, point[np.uint32(variable[first]), 1])
            trial, slope = np.float32(max(excess / least, -y[r] / typical)), zero
            for e in range(first, last):
                z, length = point[np.uint32(variable[e]), 0], point[np.uint32(variable[e]), 1]
                moved = z - length * (trial if e < middle else -trial)
                slope += length * np.float32((max(z, moved) > 0) & (min(z, moved) < 1))
            better = min(max(y[r] + typical * excess / max(slope, least), 0.0), ceiling[r])
            change, y[r] = np.float32((better - y[r]) / typical), better
            for e in range(first, last):
                at = np.uint32(variable[e])
                point[at, 0] -= point[at, 1] * (change if e < middle else -change)
        for j in range(net.size):
            inside = min(max(point[j, 0], zero), one)
            point[j, 0] += inside - t[j]
            t[j] = inside
    if not _add_loads(links, y, load, flag):
        return -np.inf
    total = error = 0.0  # Kahan's summation
    for j in range(-y.size, net.size):
        term = -y[j] if j < 0 else min(load[j] - min(net[j], 0.0), max(net[j], 0.0))
        term, before = term - error, total
        total += term
        error = (total - before) - term
    return total


@kernel
def _add_loads(links: Links, y: np.ndarray, load: np.ndarray, flag: np.ndarray) -> bool:
    load[:] = 0
    for part in range(2 * y.size):
        if stopped(flag):
            return False
        amount = -y[part >> 1] if part & 1 else y[part >> 1]
        if amount:
            for e in range(links.indptr[part], links.indptr[part + 1]):
                load[links.variable[e]] += amount
    return True
