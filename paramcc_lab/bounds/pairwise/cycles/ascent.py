"""Better multipliers for a pool of cycles, by the method of multipliers.

A row of the pool lists a cycle's edges: the repelling one, and then its path. Each edge has

    level = centre + step·(load − capacity),

and its length is the larger of that level and 0. So an overloaded edge is longer than its `centre`,
which is the length that it had before. A *sweep* sets each multiplier in turn so that its cycle is
1 long. Moving the centres to the lengths then brings them nearer to the LP's optimum.

This is the method of `bounds/engine/ascent.py`, for rows whose coefficients are all 1 and whose
variables need no upper limit. That halves the memory that a sweep reads.
"""

import numpy as np

from paramcc_lab._util.compilation import allocation_free, kernel, stopped
from paramcc_lab.bounds.engine.pool import Pool

#: A sweep looks at the stop flag once in so many rows.
_ROWS_PER_POLL = 1024


@kernel
def total_load(pool: Pool, n_edges: int) -> np.ndarray:
    """Return the sum of the multipliers of each edge's cycles."""
    load = np.zeros(n_edges)
    for row in range(pool.multiplier.size):
        for entry in range(pool.indptr[row], pool.indptr[row + 1]):
            load[pool.members[entry]] += pool.multiplier[row]
    return load


@allocation_free
def sweep(
    pool: Pool, first_row: int, last_row: int, level: np.ndarray, step: np.ndarray, flag: np.ndarray
) -> None:
    """Move the multipliers of these rows towards a length of 1, and keep `level` up to date.

    The indices are unsigned, which spares Numba's test for negative ones.
    """
    indptr, members, multiplier = pool
    for row in range(first_row, last_row):
        if row % _ROWS_PER_POLL == 0 and stopped(flag):
            return
        first, last = np.uint64(indptr[row]), np.uint64(indptr[row + 1])
        length = 0.0
        slope = 0.0  # how fast the length grows with the multiplier
        for entry in range(first, last):
            edge = np.uint32(members[entry])
            length += max(level[edge], 0.0)
            slope += step[edge] * (level[edge] > 0)
        missing = 1.0 - length
        if missing == 0 or (missing < 0 and multiplier[row] == 0):
            continue

        if missing < 0:
            change = max(missing / slope, -multiplier[row])
        else:
            # More edges gain a length as the multiplier rises. So try a rise that is large enough,
            # and go back along the secant, which never overshoots.
            closing = np.uint32(members[first])
            change = missing / slope if slope else (missing - level[closing]) / step[closing]
            longer = 0.0
            for entry in range(first, last):
                edge = np.uint32(members[entry])
                longer += max(level[edge] + step[edge] * change, 0.0)
            if longer > 1:
                change *= missing / (longer - length)

        multiplier[row] += change
        for entry in range(first, last):
            edge = np.uint32(members[entry])
            level[edge] += step[edge] * change


@allocation_free
def fit_to_capacity(pool: Pool, spare: np.ndarray) -> None:
    """Change the multipliers so that no edge is overloaded, and no multiplier could be larger.

    `spare` is each edge's capacity less its load, and is kept up to date. The rows give way in two
    passes: first those that relieve several edges at once, and then the others.
    """
    indptr, members, multiplier = pool
    for turn in range(3):
        for row in range(multiplier.size):
            least = second_least = np.inf
            for entry in range(np.uint64(indptr[row]), np.uint64(indptr[row + 1])):
                room = spare[np.uint32(members[entry])]
                second_least = min(second_least, max(least, room))
                least = min(least, room)
            if turn == 2:
                change = max(least, 0.0)
            else:
                change = max(min(least if turn else second_least, 0.0), -multiplier[row])
            if change:
                multiplier[row] += change
                for entry in range(np.uint64(indptr[row]), np.uint64(indptr[row + 1])):
                    spare[np.uint32(members[entry])] -= change
