"""Random constraints on small instances, and the clusterings that obey them."""

from itertools import combinations

import numpy as np

import paramcc_lab as pcc
from tests.kit.instances import KINDS, random_instance, random_problem
from tests.kit.listing import partitions

#: The constraints, by their names in `solve`.
NAMES = ("together", "apart", "max_size", "min_size", "n_clusters", "distinct")
#: Every kind of problem that takes constraints, as `problem_of` names them.
STEERABLE = [*KINDS, "all-or-nothing", "linear", "chromatic", "wide"]


def problem_of(kind, n, seed):
    """Return a random problem. "wide" is a signed graph with weights from 1 to a million."""
    if kind != "wide":
        return (random_problem if kind in KINDS else random_instance)(kind, n, seed)
    rng = np.random.default_rng(seed)
    pairs = rng.permutation(list(combinations(range(n), 2)))[: rng.integers(n, 3 * n)]
    weights = 10 ** rng.uniform(0, 6, len(pairs)) * rng.choice([1, 1, 1, -1], len(pairs))
    return pcc.SignedCC(pcc.Graph.from_edges(pairs, weights=weights, nodes=range(n)))


def random_constraints(nodes, names, rng):
    """Return options for `solve` with these names. They may well contradict each other."""
    n = len(nodes)

    def pairs(most):
        ends = [rng.permutation(n)[:2] for _ in range(rng.integers(1, most + 1))]
        return [(nodes[u], nodes[v]) for u, v in ends]

    draws = {
        "together": lambda: pairs(3),
        "apart": lambda: pairs(n),
        "max_size": lambda: int(rng.integers(2, 6)),
        "min_size": lambda: int(rng.choice([2, 2, 3, 4])),
        "n_clusters": lambda: int(rng.choice([2, 2, 3, 3, 4, rng.integers(1, n + 1)])),
        "distinct": lambda: [value or None for value in rng.integers(rng.integers(3, 8), size=n)],
    }
    return {name: draws[name]() for name in names}


def which_obey(nodes, options):
    """Return whether each row of `partitions` obeys the options."""
    n, every = len(nodes), partitions(len(nodes))

    def are_joined(u, v):
        return every[:, nodes.index(u)] == every[:, nodes.index(v)]

    sizes = (every[:, :, None] == np.arange(n)).sum(axis=1)
    obeys = sizes.max(axis=1) <= options.get("max_size", n)
    obeys &= np.where(sizes > 0, sizes, n).min(axis=1) >= options.get("min_size", 1)
    if "n_clusters" in options:
        obeys &= (sizes > 0).sum(axis=1) == options["n_clusters"]
    for u, v in options.get("together", ()):
        obeys &= are_joined(u, v)
    for u, v in options.get("apart", ()):
        obeys &= ~are_joined(u, v)
    for (u, first), (v, second) in combinations(
        zip(nodes, options.get("distinct", ()), strict=False), 2
    ):
        if first is not None and first == second:
            obeys &= ~are_joined(u, v)
    return obeys


def row_of(labels):
    """Return the row of `partitions` that has the same clusters as the labels."""
    numbers = {}
    canonical = [numbers.setdefault(label, len(numbers)) for label in labels]
    return int((partitions(len(labels)) == canonical).all(axis=1).argmax())
