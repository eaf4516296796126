"""The scale of an instance, which its heaviest weights need not show."""

import numpy as np

from paramcc_lab._util.compilation import kernel


def heaviest_conflict(weights: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the largest w at which a path of weights ≥ w joins a pair that repels by at least w.

    Also mark the pairs that heavier paths join. Joining just those costs at most w a pair, so the
    optimum, and that of the LP, lies between w and w·n², however heavy the other pairs are.
    """
    widest = _widest_paths(weights)
    conflict = float(np.minimum(widest, -weights).max(initial=0))
    return conflict, widest > conflict


@kernel
def _widest_paths(weights: np.ndarray) -> np.ndarray:
    """Return for each pair the weakest link of its strongest positive path, by Prim's method."""
    k = len(weights)
    widest, link, parent = np.zeros((k, k)), np.zeros(k), np.zeros(k, np.int64)
    reached = np.zeros(k, np.bool_)
    for _ in range(k):
        new = -1
        for c in range(k):
            if not reached[c] and (new < 0 or link[c] > link[new]):
                new = c
        for c in range(k):
            widest[new, new] = max(widest[new, new], weights[new, c])
            if reached[c]:
                onward = np.inf if c == parent[new] else widest[parent[new], c]
                widest[new, c] = widest[c, new] = min(link[new], onward)
            elif weights[new, c] > link[c]:
                link[c], parent[c] = weights[new, c], new
        reached[new] = True
    return widest
