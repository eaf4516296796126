"""Random constraints for small problems, and the listed clusterings that obey them."""

from itertools import combinations

from tests.kit.instances import KINDS, random_instance, random_problem
from tests.kit.listing import partitions

#: The problems that take constraints, as `random_constrainable` and `BUILDERS` name them.
CONSTRAINED = [*KINDS, "all-or-nothing", "linear", "chromatic"]
#: The constraints that the certified bounds use...
ON_PAIRS = ("together", "apart", "distinct")
#: ...and all six.
NAMES = (*ON_PAIRS, "max_size", "min_size", "n_clusters")


def random_constrainable(kind, n, seed):
    return (random_problem if kind in KINDS else random_instance)(kind, n, seed)


def random_constraints(problem, names, rng):
    """Return these arguments of `solve`, each drawn alone, so that they may contradict."""
    n = len(problem.nodes)
    pairs = list(combinations(problem.nodes, 2))
    order = rng.permutation(len(pairs))
    drawn = {
        "together": [pairs[i] for i in order[: rng.integers(1, 3)]],
        "apart": [pairs[i] for i in order[-rng.integers(1, 4) :]],
        "distinct": [value if value < 4 else None for value in rng.integers(6, size=n).tolist()],
        "max_size": int(rng.integers(3, 6)),
        "min_size": int(rng.integers(2, 4)),
        "n_clusters": int(rng.integers(2, 5)),
    }
    return {name: drawn[name] for name in names}


def obeying(
    problem, together=(), apart=(), max_size=None, min_size=1, n_clusters=None, distinct=()
):
    """Mark the rows of `partitions` that obey. It is `satisfies` for all of them at once."""
    n = len(problem.nodes)
    every = partitions(n)
    is_joined = every[:, :, None] == every[:, None, :]
    sizes = is_joined.sum(axis=2)
    obeys = ((sizes >= min_size) & (sizes <= (max_size or n))).all(axis=1)
    if n_clusters is not None:
        obeys &= every.max(axis=1) + 1 == n_clusters
    for pairs, wanted in ((together, True), (apart, False)):
        for u, v in pairs:
            obeys &= is_joined[:, problem.nodes.index(u), problem.nodes.index(v)] == wanted
    for u, v in combinations(range(len(distinct)), 2):
        if distinct[u] is not None and distinct[u] == distinct[v]:
            obeys &= ~is_joined[:, u, v]
    return obeys
