"""The overlapping benchmark of Lancichinetti and Fortunato, "Benchmarks for Testing Community
Detection Algorithms on Directed and Weighted Graphs with Overlapping Communities"."""

import numpy as np

from paramcc_lab._util.arguments import integer, number
from paramcc_lab.datasets.dataset import Dataset
from paramcc_lab.datasets.planted import Seed, generator, require_small
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph

#: Stubs that found no partner are shuffled and paired again, this many times.
_ROUNDS = 30


def overlapping_lfr(
    n: int,
    degree: float = 12,
    mixing: float = 0.1,
    overlap: float = 0.3,
    *,
    sizes: tuple[int, int] | None = None,
    memberships: int = 2,
    seed: Seed = None,
) -> Dataset:
    """Draw a graph with overlapping communities, which the dataset's `clusters` lists.

    Degrees follow a power law of exponent 2 over a threefold range, and community sizes one of
    exponent 1. Stubs that find no partner are left out, so small communities lower the degree.

    Parameters
    ----------
    n : int
    degree : float
        The mean degree.
    mixing : float
        The share of a node's edges that leave its communities.
    overlap : float
        The share of the nodes that are in `memberships` communities; the others are in one.
    sizes : (smallest, largest), optional
        By default 1.2 and 2.5 times the mean degree.

    Examples
    --------
    >>> sum(map(len, overlapping_lfr(100, overlap=0.3, seed=0).clusters))
    130
    """
    n, memberships = integer("n", n, 2), integer("memberships", memberships, 1)
    degree, mixing = number("degree", degree, 1, n - 1), number("mixing", mixing, 0, 1)
    overlap, rng = number("overlap", overlap, 0, 1), generator(seed)
    if sizes is None:
        sizes = min(round(1.2 * degree) + 1, n), min(round(2.5 * degree) + 1, n)
    try:
        low, high = sizes
    except (TypeError, ValueError):
        raise InputError(f"sizes must be (smallest, largest), not {sizes!r}") from None
    low = integer("the smallest of sizes", low, 2)
    if integer("the largest of sizes", high, low) > n:
        raise InputError(f"the largest of sizes is {high}, but there are only {n} nodes")
    require_small(n * degree / 2, "edges")
    require_small(n * memberships, "memberships")
    wanted = degree / (1.5 * np.log(3)) / rng.uniform(1 / 3, 1, n)
    counts = np.where(rng.permutation(n) < round(overlap * n), memberships, 1)
    node = np.repeat(np.arange(n), counts)
    inner = wanted[node] * (1 - mixing) / counts[node]
    community = _assign(rng, node, inner, low, high)
    edges = _wire(rng, n, node, community, inner, np.zeros(0, np.int64))

    own = np.full((n, memberships), -1)
    own[node, np.arange(node.size) - np.searchsorted(node, node)] = community
    edges = _wire(rng, n, np.arange(n), np.zeros(n, np.int64), wanted * mixing, edges, own)
    graph = Graph.from_sorted_edges(tuple(range(n)), np.column_stack(np.divmod(edges, n)))
    members = np.split(node[np.argsort(community)], np.cumsum(np.bincount(community))[:-1])
    name = f"overlapping_lfr({n}, {degree:g}, {mixing:g}, {overlap:g})"
    return Dataset(name, graph, clusters=tuple(tuple(np.unique(c).tolist()) for c in members))


def _assign(
    rng: np.random.Generator, node: np.ndarray, inner: np.ndarray, low: int, high: int
) -> np.ndarray:
    """Give each membership a community, the larger ones tending to the larger degrees."""
    drawn = np.rint(low * (high / low) ** rng.random(node.size // low + 1)).astype(np.int64)
    k = max(np.searchsorted(np.cumsum(drawn), node.size), np.bincount(node).max())
    room = np.sort(np.resize(drawn, k))
    seats = np.searchsorted(np.cumsum(room) / room.sum(), (np.arange(node.size) + 0.5) / node.size)
    community = np.empty(node.size, np.int64)
    community[np.argsort(inner * rng.lognormal(0, 0.7, node.size))] = seats
    for _ in range(10 * _ROUNDS):  # a node that has one community twice trades places
        keys = node * k + community
        twice = np.setdiff1d(np.arange(node.size), np.unique(keys, return_index=True)[1])
        if not twice.size:
            break
        for a, b in zip(twice, rng.integers(node.size, size=twice.size), strict=True):
            community[a], community[b] = community[b], community[a]
    return community


def _wire(
    rng: np.random.Generator,
    n: int,
    node: np.ndarray,
    group: np.ndarray,
    degrees: np.ndarray,
    edges: np.ndarray,
    own: np.ndarray | None = None,
) -> np.ndarray:
    """Pair stubs within each group into new edges u·n + v, and not within a community of `own`."""
    stubs = np.repeat(
        np.arange(node.size), np.floor(degrees + rng.random(node.size)).astype(np.int64)
    )
    for _ in range(_ROUNDS):
        stubs = stubs[np.argsort(group[stubs] + rng.random(stubs.size))]
        a, b = stubs[: stubs.size // 2 * 2].reshape(-1, 2).T
        u, v = np.minimum(node[a], node[b]), np.maximum(node[a], node[b])
        keys, fits = u * n + v, np.zeros(u.size, bool)
        fits[np.unique(keys, return_index=True)[1]] = True
        fits &= (u != v) & (group[a] == group[b])
        fits &= np.append(edges, -1)[np.searchsorted(edges, keys)] != keys
        if own is not None:
            fits &= ~((own[u][:, None] == own[v][..., None]) & (own[u][:, None] >= 0)).any(
                axis=(1, 2)
            )
        edges = np.sort(np.append(edges, keys[fits]), kind="stable")
        stubs = np.concatenate([a[~fits], b[~fits], stubs[2 * a.size :]])
    return edges
