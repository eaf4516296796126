"""Refusing edge weights that a problem cannot use."""

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph

#: Weights must add up to less than this, so that their products cannot overflow.
_LARGEST_TOTAL = 1e150


def require_moderate(total: float) -> None:
    """Refuse weights whose sum, or a bound on it, is too large or not a number."""
    if not total < _LARGEST_TOTAL:
        raise InputError("the weights are too large: they must add up to less than 1e150")


def require_unweighted(graph: Graph, problem: str) -> None:
    """Refuse weights that the problem would have to ignore."""
    if graph.weighted:
        raise InputError(
            f"{problem} counts edges, but {_weight_of(graph, graph.weights != 1)}. LambdaCC and "
            "SignedCC use weights. To ignore them, read a file with weight=False, or pass "
            "graph.unweighted() or Graph.from_networkx(graph, weight=None)"
        )


def require_nonnegative(graph: Graph, problem: str) -> None:
    """Refuse negative weights."""
    if graph.weighted and graph.weights.min() < 0:
        raise InputError(
            f"{problem} needs weights of at least 0, but {_weight_of(graph, graph.weights < 0)}; "
            "SignedCC(graph) takes negative weights"
        )


def _weight_of(graph: Graph, is_bad: np.ndarray) -> str:
    edge = np.argmax(is_bad)
    u, v = (graph.nodes[i] for i in graph.edges[edge])
    return f"the edge ({u!r}, {v!r}) has weight {graph.weights[edge]:g}"
