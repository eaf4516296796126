"""Telling instances apart. A user's objective is known only by its costs."""

from collections.abc import Hashable, Iterable

import numpy as np

from paramcc_lab.problems.shared.base import BuiltinProblem, Problem, has_builtin_cost
from paramcc_lab.problems.shared.listing import partitions
from paramcc_lab.problems.shared.own import own_cost, own_nodes
from paramcc_lab.solvers.shared.clusterings import solution_of_labels

#: Instances are told apart by the costs of this many fixed clusterings, the *probes*.
_PROBES = 64
#: Up to this many nodes, two problems are compared on every clustering. Eight nodes have 4,140.
_MAX_COMPARED_NODES = 8
#: Costs are the same if they differ by less than this share, as sums in another order may.
_ROUNDING = 1e-12


def instance_key(problem: Problem) -> Hashable:
    """Return something that is equal for equal instances, so that distinct ones can be counted.

    Two instances of a user's objective that agree on all the probes count as one.
    """
    fingerprint = problem.fingerprint if isinstance(problem, BuiltinProblem) else None
    if has_builtin_cost(problem):
        return fingerprint
    return fingerprint, len(problem.nodes), *probe_costs(problem)


def probe_costs(problem: Problem) -> list[float]:
    """Return the costs of the probes."""
    return _costs(problem, _probes(len(problem.nodes)))


def have_same_costs(first: Problem, second: Problem) -> bool:
    """Return whether two problems agree on every clustering, or if they are large, on probes."""
    n = len(first.nodes)
    if len(second.nodes) != n:
        return False
    clusterings = list(partitions(n)) if n <= _MAX_COMPARED_NODES else _probes(n)
    first_costs = np.array(_costs(first, clusterings))
    second_costs = np.array(_costs(second, clusterings))
    scale = np.abs(first_costs[np.isfinite(first_costs)]).max(initial=0)
    return bool(np.allclose(first_costs, second_costs, rtol=0, atol=_ROUNDING * scale))


def _probes(n: int) -> list[np.ndarray]:
    """Return fixed clusterings of n nodes, from coarse to fine, with labels that have no gaps."""
    rng = np.random.default_rng(0)
    drawn = (rng.integers(2 + probe % max(n, 1), size=n) for probe in range(_PROBES))
    return [np.unique(labels, return_inverse=True)[1] for labels in drawn]


def _costs(problem: Problem, clusterings: Iterable[np.ndarray]) -> list[float]:
    nodes = own_nodes(problem)
    return [
        own_cost(problem, solution_of_labels(problem, nodes, labels.astype(np.int64)))
        for labels in clusterings
    ]
