"""Estimating the size of an instance's optimum, by which the LP solvers scale their steps.

The heaviest weight is no guide, since a pair of weight 1e9 that nothing opposes is never paid.
"""

import numpy as np

from paramcc_lab._util.compilation import kernel


def heaviest_conflict(weights: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the largest w at which a path of weights ≥ w joins a pair that repels by at least w.

    Also mark the pairs that heavier paths join. Joining just those costs at most w a pair, so the
    optimum, and that of the LP, lies between w and w·n², however heavy the other pairs are.
    """
    widest = _find_widest_paths(weights)
    conflict = float(np.minimum(widest, -weights).max(initial=0))
    return conflict, widest > conflict


@kernel
def _find_widest_paths(weights: np.ndarray) -> np.ndarray:
    """Return for each pair the weakest link of its strongest positive path.

    Those paths lie in a maximum spanning tree, which is grown here by Prim's method. The diagonal
    gets each row's heaviest weight, which is the link between two twins of that class.
    """
    n = len(weights)
    widest = np.zeros((n, n))
    is_in_tree = np.zeros(n, np.bool_)
    link = np.zeros(n)  # by node: its heaviest weight to the tree...
    parent = np.zeros(n, np.int64)  # ...and the node at the other end
    for _ in range(n):
        new = -1
        for v in range(n):
            if not is_in_tree[v] and (new < 0 or link[v] > link[new]):
                new = v
        for v in range(n):
            widest[new, new] = max(widest[new, new], weights[new, v])
            if is_in_tree[v]:
                onward = np.inf if v == parent[new] else widest[parent[new], v]
                widest[new, v] = widest[v, new] = min(link[new], onward)
            elif weights[new, v] > link[v]:
                link[v] = weights[new, v]
                parent[v] = new
        is_in_tree[new] = True
    return widest
