"""The kernels of the spectral bound.

`vectors` is always a float32 array with a row of length 1 for each node. A node's neighbours are
``neighbours[indptr[node]:indptr[node + 1]]``, and `weights` is aligned with `neighbours`.
"""

import numpy as np

from paramcc_lab._util.compilation import below, prefetch, stopped, vectorized

#: A pull whose squared length is below this has no direction that a float32 can tell.
_NO_PULL = 1e-30
#: Vectors of more numbers than this, in all, do not fit in a CPU's cache, and are fetched early.
_CACHED_NUMBERS = 1_500_000
#: The cache is filled in lines of this many numbers.
_LINE = 16
#: This many of a node's neighbours are fetched early.
_FETCHED_NEIGHBOURS = 32


@vectorized
def inner_product(vectors: np.ndarray, first: int, second: int) -> np.float32:
    """Return the inner product of two rows."""
    total = np.float32(0)
    for axis in range(vectors.shape[1]):
        total += vectors[first, axis] * vectors[second, axis]
    return total


@vectorized
def fill_products(
    vectors: np.ndarray, first: np.ndarray, second: np.ndarray, products: np.ndarray
) -> None:
    """Set ``products[p]`` to the inner product of the rows ``first[p]`` and ``second[p]``."""
    for pair in range(first.size):
        products[pair] = inner_product(vectors, first[pair], second[pair])


@vectorized
def fill_group_sums(
    vectors: np.ndarray, mass: np.ndarray, group: np.ndarray, sums: np.ndarray
) -> None:
    """Add each node's vector, times its mass, to its group's row of `sums`."""
    for node in range(group.size):
        own, node_mass = group[node], mass[node]
        for axis in range(vectors.shape[1]):
            sums[own, axis] += node_mass * vectors[node, axis]


@vectorized
def _add_neighbours(
    pull: np.ndarray,
    vectors: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    start: int,
    end: int,
) -> None:
    """Add the weighted vectors of ``neighbours[start:end]`` to `pull`, four at a time."""
    rank = vectors.shape[1]
    in_fours = start + (end - start) // 4 * 4
    for entry in range(start, in_fours, 4):
        a, weight_a = neighbours[entry], weights[entry]
        b, weight_b = neighbours[entry + 1], weights[entry + 1]
        c, weight_c = neighbours[entry + 2], weights[entry + 2]
        d, weight_d = neighbours[entry + 3], weights[entry + 3]
        for axis in range(rank):
            first_two = weight_a * vectors[a, axis] + weight_b * vectors[b, axis]
            last_two = weight_c * vectors[c, axis] + weight_d * vectors[d, axis]
            pull[axis] += first_two + last_two
    for entry in range(in_fours, end):
        other, weight = neighbours[entry], weights[entry]
        for axis in range(rank):
            pull[axis] += weight * vectors[other, axis]


@vectorized
def _fetch_early(
    vectors: np.ndarray,
    indptr: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    order: np.ndarray,
    place: int,
) -> None:
    """Start loading what the three nodes after ``order[place]`` need, the most for the next."""
    if place + 3 >= order.size:
        return
    prefetch(indptr, order[place + 3])
    start = indptr[order[place + 2]]
    for entry in range(start, start + _FETCHED_NEIGHBOURS, _LINE):
        prefetch(neighbours, entry)
        prefetch(weights, entry)

    node, rank = order[place + 1], vectors.shape[1]
    for axis in range(0, rank, _LINE):
        prefetch(vectors, node * rank + axis)
    for entry in range(indptr[node], min(indptr[node + 1], indptr[node] + _FETCHED_NEIGHBOURS)):
        for axis in range(0, rank, _LINE):
            prefetch(vectors, neighbours[entry] * rank + axis)


@vectorized
def sweep_vectors(
    vectors: np.ndarray,
    indptr: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    mass: np.ndarray,
    group_starts: np.ndarray,
    by_group: np.ndarray,
    coupling: np.ndarray,
    sums: np.ndarray,
    strength: np.ndarray,
    overshoot: float,
    flag: np.ndarray,
) -> None:
    """Turn each node's vector, in turn, to the direction of the *pull* on it.

    The pull on a node is the sum of all other vectors, each times its weight to that node. The
    nodes of group a are ``by_group[group_starts[a]:group_starts[a + 1]]``. Between the groups a and
    b, each pair has the further weight ``coupling[a, b]`` times its two masses. So that part of the
    pull needs only `sums`, each group's vectors times their masses, which is kept up to date.

    A vector goes past its pull by the share `overshoot`, which speeds convergence. `strength`
    receives the length of each pull.
    """
    rank = vectors.shape[1]
    from_groups = np.empty(rank, np.float32)
    pull = np.empty(rank, np.float32)
    for group in range(len(sums)):
        for axis in range(rank):
            from_groups[axis] = 0
        for other in range(len(sums)):
            rate = coupling[group, other]
            for axis in range(rank):
                from_groups[axis] += rate * sums[other, axis]
        own_rate = coupling[group, group]

        for place in range(group_starts[group], group_starts[group + 1]):
            if stopped(flag):
                return
            if vectors.size > _CACHED_NUMBERS:
                _fetch_early(vectors, indptr, neighbours, weights, by_group, place)
            node = by_group[place]
            node_mass = mass[node]
            on_itself = own_rate * node_mass
            for axis in range(rank):
                pull[axis] = node_mass * (from_groups[axis] - on_itself * vectors[node, axis])
            _add_neighbours(pull, vectors, neighbours, weights, indptr[node], indptr[node + 1])

            squared, along = np.float32(0), np.float32(0)
            for axis in range(rank):
                squared += pull[axis] * pull[axis]
                along += pull[axis] * vectors[node, axis]
            length = np.sqrt(squared)
            strength[node] = length
            if squared < _NO_PULL:
                continue

            # The new vector is (1 + overshoot)·direction − overshoot·old, brought to length 1.
            forward = 1 + overshoot
            norm = np.sqrt(forward**2 + overshoot**2 - 2 * forward * overshoot * along / length)
            of_pull = np.float32(forward / length / norm)
            of_old = np.float32(overshoot / norm)
            for axis in range(rank):
                new = of_pull * pull[axis] - of_old * vectors[node, axis]
                change = node_mass * (new - vectors[node, axis])
                vectors[node, axis] = new
                sums[group, axis] += change
                from_groups[axis] += own_rate * change


@vectorized
def find_broken_triangles(
    vectors: np.ndarray,
    indptr: np.ndarray,
    neighbours: np.ndarray,
    products: np.ndarray,
    tries: int,
    state: np.ndarray,
    partner: np.ndarray,
    excess: np.ndarray,
) -> None:
    """For each node and neighbour, draw other neighbours, and keep the one that breaks a row most.

    With x the inner products, the row of a centre c and its neighbours j and l is
    ``x_cj + x_cl − x_jl ≤ 1``. `products`, `partner` and `excess` are aligned with `neighbours`.
    Where a left side is above 1 by more than `excess` says, that is raised and `partner` gets l.
    """
    for centre in range(len(vectors)):
        start, end = indptr[centre], indptr[centre + 1]
        for entry in range(start, end):
            for _ in range(min(tries, end - start - 1)):
                other = start + below(state, end - start)
                legs = products[entry] + products[other]
                if other == entry or legs < 1:
                    continue
                broken_by = legs - 1 - inner_product(vectors, neighbours[entry], neighbours[other])
                if broken_by > excess[entry]:
                    excess[entry] = broken_by
                    partner[entry] = neighbours[other]


def inner_products(vectors: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the inner product of the rows ``first[p]`` and ``second[p]``, for each p."""
    products = np.empty(first.size, np.float32)
    fill_products(vectors, first, second, products)
    return products


def group_sums(vectors: np.ndarray, mass: np.ndarray, group: np.ndarray, count: int) -> np.ndarray:
    """Return, for each of `count` groups, the sum of its nodes' vectors times their masses."""
    sums = np.zeros((count, vectors.shape[1]), np.float32)
    fill_group_sums(vectors, mass, group, sums)
    return sums
