"""The overlapping benchmark of Lancichinetti and Fortunato.

A *membership* is one node's place in one community. A *stub* is half of an edge: a node gets as
many as its degree, and edges are made by pairing them at random. While the graph is built, the
edge between u < v is kept as the one number u·n + v, its *key*.
"""

import numpy as np

from paramcc_lab._util.arguments import integer, number
from paramcc_lab.datasets.dataset import Dataset
from paramcc_lab.datasets.sampling import Seed, make_rng, require_small
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph

#: Stubs that found no partner are shuffled and paired again, this many times.
_PAIRING_ROUNDS = 30
#: Memberships that put a node in one community twice are traded away, at most this many times.
_TRADING_ROUNDS = 300
#: The default size of the smallest community, as a multiple of the mean degree.
_SMALLEST_PER_DEGREE = 1.2
#: The default size of the largest community, as a multiple of the mean degree.
_LARGEST_PER_DEGREE = 2.5
#: The spread of the log-normal noise that loosens the tie between degree and community size.
_DEGREE_NOISE = 0.7


def overlapping_lfr(
    n: int,
    degree: float = 12,
    mixing: float = 0.1,
    overlap: float = 0.3,
    *,
    sizes: tuple[int, int] | None = None,
    memberships: int = 2,
    seed: Seed = None,
) -> Dataset[Graph]:
    """Draw a graph with overlapping communities.

    Degrees follow a power law of exponent 2 over a threefold range, and community sizes one of
    exponent 1. Half-edges that find no partner are left out, so small communities lower the degree.

    Parameters
    ----------
    n : int
        The number of nodes.
    degree : float
        The mean degree.
    mixing : float
        The share of a node's edges that leave its communities.
    overlap : float
        The share of the nodes that are in several communities; the others are in one.
    sizes : (int, int), optional
        Of the smallest and the largest community. By default 1.2 and 2.5 times the mean degree.
    memberships : int
        The number of communities of a node that is in several.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same graph.

    Returns
    -------
    Dataset
        A `Graph` on the nodes 0 to n − 1, with the communities as its `clusters` and no `labels`.

    References
    ----------
    Lancichinetti and Fortunato, "Benchmarks for Testing Community Detection Algorithms on Directed
    and Weighted Graphs with Overlapping Communities".

    Examples
    --------
    >>> sum(map(len, overlapping_lfr(100, overlap=0.3, seed=0).clusters))
    130
    """
    n = integer("n", n, 2)
    memberships = integer("memberships", memberships, 1)
    degree = number("degree", degree, 1, n - 1)
    mixing = number("mixing", mixing, 0, 1)
    overlap = number("overlap", overlap, 0, 1)
    rng = make_rng(seed)
    smallest, largest = _check_sizes(sizes, n, degree)
    require_small(n * degree / 2, "edges")
    require_small(n * memberships, "memberships")

    # For U uniform on [1/3, 1], 1/U has a power law of exponent 2 on [1, 3], with mean 1.5 ln 3.
    degrees = degree / (1.5 * np.log(3)) / rng.uniform(1 / 3, 1, n)
    n_communities = np.where(rng.permutation(n) < round(overlap * n), memberships, 1)

    # These three have an entry for each membership.
    node = np.repeat(np.arange(n), n_communities)
    inner_degree = degrees[node] * (1 - mixing) / n_communities[node]
    community = _assign_communities(rng, node, inner_degree, smallest, largest)

    no_edges = np.zeros(0, np.int64)
    keys = _pair_stubs(rng, n, node, community, inner_degree, no_edges)

    # A row for each node, filled up with -1.
    communities_of = np.full((n, memberships), -1)
    communities_of[node, np.arange(node.size) - np.searchsorted(node, node)] = community
    one_group = np.zeros(n, np.int64)
    keys = _pair_stubs(rng, n, np.arange(n), one_group, degrees * mixing, keys, communities_of)

    graph = Graph.from_sorted_edges(tuple(range(n)), np.column_stack(np.divmod(keys, n)))
    name = f"overlapping_lfr({n}, {degree:g}, {mixing:g}, {overlap:g})"
    return Dataset(name, graph, clusters=_list_members(node, community))


def _check_sizes(sizes: tuple[int, int] | None, n: int, degree: float) -> tuple[int, int]:
    """Return the sizes of the smallest and the largest community."""
    if sizes is None:
        sizes = (
            min(round(_SMALLEST_PER_DEGREE * degree) + 1, n),
            min(round(_LARGEST_PER_DEGREE * degree) + 1, n),
        )
    try:
        smallest, largest = sizes
    except (TypeError, ValueError):
        raise InputError(f"sizes must be (smallest, largest), not {sizes!r}") from None
    smallest = integer("the smallest of sizes", smallest, 2)
    largest = integer("the largest of sizes", largest, smallest)
    if largest > n:
        raise InputError(f"the largest of sizes is {largest}, but there are only {n} nodes")
    return smallest, largest


def _assign_communities(
    rng: np.random.Generator,
    node: np.ndarray,
    inner_degree: np.ndarray,
    smallest: int,
    largest: int,
) -> np.ndarray:
    """Give each membership a community, the larger ones tending to the larger degrees."""
    n_memberships = node.size
    exponents = rng.random(n_memberships // smallest + 1)
    drawn_sizes = np.rint(smallest * (largest / smallest) ** exponents).astype(np.int64)
    # As many communities as the memberships fill, and no fewer than any one node needs.
    k = max(np.searchsorted(np.cumsum(drawn_sizes), n_memberships), np.bincount(node).max())
    sizes = np.sort(np.resize(drawn_sizes, k))

    # The memberships line up by degree, and each community takes its share of the line.
    line = np.argsort(inner_degree * rng.lognormal(0, _DEGREE_NOISE, n_memberships))
    place_in_line = (np.arange(n_memberships) + 0.5) / n_memberships
    community = np.empty(n_memberships, np.int64)
    community[line] = np.searchsorted(np.cumsum(sizes) / sizes.sum(), place_in_line)
    _trade_repeats(rng, node, community, k)
    return community


def _trade_repeats(
    rng: np.random.Generator, node: np.ndarray, community: np.ndarray, k: int
) -> None:
    """Where a node has one of the k communities twice, swap with a random membership, in place."""
    for _ in range(_TRADING_ROUNDS):
        _, firsts = np.unique(node * k + community, return_index=True)
        repeats = np.setdiff1d(np.arange(node.size), firsts)
        if not repeats.size:
            return
        others = rng.integers(node.size, size=repeats.size)
        for repeat, other in zip(repeats, others, strict=True):
            community[repeat], community[other] = community[other], community[repeat]


def _pair_stubs(
    rng: np.random.Generator,
    n: int,
    node: np.ndarray,
    group: np.ndarray,
    degrees: np.ndarray,
    keys: np.ndarray,
    communities_of: np.ndarray | None = None,
) -> np.ndarray:
    """Add random edges to the sorted `keys`, and return them all, sorted.

    Entry i gives ``node[i]`` a mean of ``degrees[i]`` stubs, which pair only with those of the same
    ``group[i]``. Given `communities_of`, no new edge joins two nodes that share a community.
    """
    n_stubs = np.floor(degrees + rng.random(node.size)).astype(np.int64)
    stubs = np.repeat(np.arange(node.size), n_stubs)
    for _ in range(_PAIRING_ROUNDS):
        # Shuffle the stubs within each group, and pair each with its neighbour in the array.
        stubs = stubs[np.argsort(group[stubs] + rng.random(stubs.size))]
        n_paired = stubs.size // 2 * 2
        first, second = stubs[:n_paired].reshape(-1, 2).T
        u = np.minimum(node[first], node[second])
        v = np.maximum(node[first], node[second])
        proposed = u * n + v

        accepted = _mark_new(proposed, keys) & (u != v) & (group[first] == group[second])
        if communities_of is not None:
            accepted &= ~_mark_shared(communities_of[u], communities_of[v])
        keys = np.sort(np.append(keys, proposed[accepted]), kind="stable")
        stubs = np.concatenate([first[~accepted], second[~accepted], stubs[n_paired:]])
    return keys


def _mark_new(proposed: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Mark the first mention of each proposed edge that is not among the sorted `keys`."""
    _, firsts = np.unique(proposed, return_index=True)
    is_first = np.zeros(proposed.size, bool)
    is_first[firsts] = True
    next_key = np.append(keys, -1)[np.searchsorted(keys, proposed)]
    return is_first & (next_key != proposed)


def _mark_shared(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Mark the rows in which two tables of communities have one in common. -1 is no community."""
    same = first[:, None, :] == second[:, :, None]
    return (same & (first[:, None, :] >= 0)).any(axis=(1, 2))


def _list_members(node: np.ndarray, community: np.ndarray) -> tuple[tuple[int, ...], ...]:
    """Return the sorted nodes of each community."""
    ends = np.cumsum(np.bincount(community))
    members = np.split(node[np.argsort(community)], ends[:-1])
    return tuple(tuple(np.unique(nodes).tolist()) for nodes in members)
