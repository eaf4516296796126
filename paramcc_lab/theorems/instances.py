"""Small random graphs, as matrices, of between 4 and `size` nodes."""

import numpy as np


def _node_count(rng: np.random.Generator, size: int) -> int:
    return int(rng.integers(max(size - 3, 4), size + 1))


def adjacency(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw an unweighted graph."""
    n = _node_count(rng, size)
    upper = np.triu(rng.random((n, n)) < rng.uniform(0.25, 0.75), 1)
    return (upper | upper.T).astype(np.float64)


def signed_weights(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw a complete graph whose weights have either sign, and a size from 1 to 5."""
    signs = 2 * adjacency(rng, size) - 1
    upper = np.triu(signs * rng.integers(1, 6, signs.shape), 1)
    return upper + upper.T


def biadjacency(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw a bipartite graph with two or more nodes on each side."""
    n = _node_count(rng, size)
    left = int(rng.integers(2, n - 1))
    return (rng.random((left, n - left)) < rng.uniform(0.45, 0.8)).astype(np.float64)
