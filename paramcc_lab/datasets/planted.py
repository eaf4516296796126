"""Seeded random graphs with planted clusters.

Clusters are runs of consecutive nodes whose sizes differ by at most one. Time and memory follow
the number of nodes and of edges made, never the number of pairs.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from paramcc_lab._util.arguments import integer, number
from paramcc_lab.datasets.dataset import Dataset
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph

#: The most nodes, expected edges or hyperedge members that a generator will make.
_LIMIT = 200_000_000

Seed = int | np.random.Generator | None


def planted_partition(n: int, k: int, p_in: float, p_out: float, *, seed: Seed = None) -> Dataset:
    """Draw a graph in which each pair is an edge independently.

    Parameters
    ----------
    n, k : int
        The numbers of nodes and of clusters.
    p_in, p_out : float
        The probability of an edge inside a cluster, and between two.
    seed : int or numpy.random.Generator, optional

    Examples
    --------
    >>> triangles = planted_partition(6, 2, 1.0, 0.0, seed=0)
    >>> triangles.data, triangles.labels.tolist()
    (Graph(6 nodes, 6 edges), [0, 0, 0, 1, 1, 1])
    """
    labels, starts = _clusters("n", n, k)
    p_in, p_out = number("p_in", p_in, high=1), number("p_out", p_out, high=1)
    nodes, stop = np.arange(n), starts[labels + 1]
    pairs = draw_pairs(generator(seed), (nodes + 1, stop, p_in), (stop, n, p_out))
    graph = Graph.from_edges(pairs, nodes=range(n))
    return _dataset("planted_partition", graph, labels, seed, n=n, k=k, p_in=p_in, p_out=p_out)


def planted_bipartite(
    n_left: int, n_right: int, k: int, p_in: float, p_out: float, *, seed: Seed = None
) -> Dataset:
    """Draw a bipartite graph in which each left-right pair is an edge independently.

    Parameters
    ----------
    n_left, n_right, k : int
        The number of nodes on each side, and of clusters. Each cluster has nodes of both sides.
    p_in, p_out : float
        The probability of an edge inside a cluster, and between two.
    seed : int or numpy.random.Generator, optional

    Examples
    --------
    >>> planted_bipartite(4, 6, 2, 1.0, 0.0, seed=0).data
    Bipartite(4 × 6 nodes, 12 edges)
    """
    left, _ = _clusters("n_left", n_left, k)
    right, starts = _clusters("n_right", n_right, k)
    p_in, p_out = number("p_in", p_in, high=1), number("p_out", p_out, high=1)
    n = left.size + right.size
    start, stop = n_left + starts[left], n_left + starts[left + 1]
    spans = (n_left, start, p_out), (start, stop, p_in), (stop, n, p_out)
    pairs = draw_pairs(generator(seed), *spans)
    graph = Bipartite.from_edges(pairs, left=range(n_left), right=range(n_left, n))
    settings = {"n_left": n_left, "n_right": n_right, "k": k, "p_in": p_in, "p_out": p_out}
    return _dataset("planted_bipartite", graph, np.r_[left, right], seed, **settings)


def planted_signed(n: int, k: int, density: float, noise: float, *, seed: Seed = None) -> Dataset:
    """Draw a signed graph: edges weigh 1 inside a cluster and -1 between two, but for noise.

    Parameters
    ----------
    n, k : int
        The numbers of nodes and of clusters.
    density : float
        The probability that a pair is an edge.
    noise : float
        The probability that an edge has the wrong sign.
    seed : int or numpy.random.Generator, optional

    Examples
    --------
    >>> planted_signed(4, 2, 1.0, 0.0, seed=0).data.weights.tolist()
    [1.0, -1.0, -1.0, -1.0, -1.0, 1.0]
    """
    labels, _ = _clusters("n", n, k)
    density, noise = number("density", density, high=1), number("noise", noise, high=1)
    rng = generator(seed)
    pairs = draw_pairs(rng, (np.arange(n) + 1, n, density))
    positive = (labels[pairs[:, 0]] == labels[pairs[:, 1]]) ^ (rng.random(len(pairs)) < noise)
    graph = Graph.from_edges(pairs, weights=np.where(positive, 1.0, -1.0), nodes=range(n))
    return _dataset("planted_signed", graph, labels, seed, n=n, k=k, density=density, noise=noise)


def planted_hypergraph(
    n: int, k: int, n_edges: int, noise: float, *, size: int | Sequence[int] = 3, seed: Seed = None
) -> Dataset:
    """Draw hyperedges independently, each from one random cluster or from all the nodes.

    Parameters
    ----------
    n, k, n_edges : int
        The numbers of nodes, of clusters and of hyperedges.
    noise : float
        The probability that a hyperedge is drawn from all the nodes.
    size : int or sequence of int
        The number of nodes in a hyperedge, or the numbers to choose among with equal chances.
    seed : int or numpy.random.Generator, optional

    Examples
    --------
    >>> planted_hypergraph(30, 3, 50, 0.1, size=range(2, 6), seed=0).data
    Hypergraph(30 nodes, 50 hyperedges)
    """
    labels, starts = _clusters("n", n, k)
    n_edges, noise = integer("n_edges", n_edges), number("noise", noise, high=1)
    given = list(size) if isinstance(size, Sequence | np.ndarray) else [size]
    choices = [integer("size", s, 2) for s in given]
    if not choices:
        raise InputError("size must hold at least one number")
    if max(choices) > n // k:
        raise InputError(f"size must be at most {n // k}, the smallest cluster's, not {size!r}")
    require_small(n_edges * sum(choices) / len(choices), "hyperedge members")
    rng = generator(seed)
    sizes, home = rng.choice(choices, n_edges), rng.integers(k, size=n_edges)
    anywhere = rng.random(n_edges) < noise
    start, stop = np.where(anywhere, 0, starts[home]), np.where(anywhere, n, starts[home + 1])
    indptr = np.r_[0, np.cumsum(sizes)]
    members = np.empty(indptr[-1], np.int32)
    for s in np.unique(sizes):
        rows = np.flatnonzero(sizes == s)
        members[indptr[rows, None] + np.arange(s)] = _subsets(rng, start[rows], stop[rows], s)
    hypergraph = Hypergraph.from_sorted_members(tuple(range(n)), indptr, members)
    settings = {"n": n, "k": k, "n_edges": n_edges, "noise": noise, "size": size}
    return _dataset("planted_hypergraph", hypergraph, labels, seed, **settings)


def generator(seed: Seed) -> np.random.Generator:
    plain = seed is None or isinstance(seed, np.random.Generator)
    return np.random.default_rng(seed if plain else integer("seed", seed))


def require_small(count: float, things: str) -> None:
    if count > _LIMIT:
        raise TooLargeError(f"that is about {int(count):,} {things}, and the limit is {_LIMIT:,}")


def _clusters(name: str, n: int, k: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each node's cluster, and the k + 1 positions at which clusters start and end."""
    n, k = integer(name, n, 1), integer("k", k, 1)
    if k > n:
        raise InputError(f"k must be at most {name}, which is {n}, not {k}")
    require_small(n, "nodes")
    starts = np.arange(k + 1) * n // k
    return np.repeat(np.arange(k), np.diff(starts)), starts


def draw_pairs(rng: np.random.Generator, *spans: tuple[Any, Any, float]) -> np.ndarray:
    """For each (start, stop, p), join each node i to each of start[i]:stop[i] with chance p."""
    require_small(sum(p * np.sum(stop - start) for start, stop, p in spans), "edges")
    parts = []
    for start, stop, p in spans:
        ends = np.cumsum(stop - start)
        chosen = _successes(rng, int(ends[-1]), p)
        rows = np.searchsorted(ends, chosen, "right")
        parts.append(np.column_stack([rows, chosen + (stop - ends)[rows]]).astype(np.int32))
    return np.concatenate(parts)


def _successes(rng: np.random.Generator, trials: int, p: float) -> np.ndarray:
    """Return which of `trials` coins come up, by drawing the geometric gaps between them."""
    parts, last = [np.zeros(0, np.int64)], -1
    while p > 0 and last < trials:
        # With a tiny p, uncapped gaps would add up to more than 64 bits hold.
        gaps = np.minimum(rng.geometric(p, int((trials - last) * p) + 16), trials + 1)
        parts.append(last + np.cumsum(gaps))
        last = int(parts[-1][-1])
    found = np.concatenate(parts)
    return found[found < trials]


def _subsets(
    rng: np.random.Generator, start: np.ndarray, stop: np.ndarray, size: int
) -> np.ndarray:
    """Return a row for each i: `size` distinct nodes of start[i]:stop[i], uniform and sorted."""
    result = np.empty((start.size, size), np.int64)
    # Redrawing repeats would be slow where a subset takes most of its range: shuffle those.
    crowded = stop - start < 2 * size
    keys = rng.random((np.count_nonzero(crowded), 2 * size))
    keys[np.arange(2 * size) >= (stop - start)[crowded, None]] = np.inf
    result[crowded] = start[crowded, None] + np.sort(np.argsort(keys)[:, :size])
    rows = np.flatnonzero(~crowded)
    redraw = np.ones((rows.size, size), bool)
    while rows.size:
        block, owner = result[rows], rows[redraw.nonzero()[0]]
        block[redraw] = rng.integers(start[owner], stop[owner])
        block.sort()
        result[rows] = block
        redraw = np.diff(block, prepend=-1) == 0
        unfinished = redraw.any(axis=1)
        rows, redraw = rows[unfinished], redraw[unfinished]
    return result


def _dataset(name: str, data: Any, labels: np.ndarray, seed: Seed, **settings: Any) -> Dataset:
    if not isinstance(seed, np.random.Generator):
        settings["seed"] = seed
    call = ", ".join(f"{key}={value}" for key, value in settings.items())
    return Dataset(name, data, labels, description=f"Generated by {name}({call}).")
