"""Inspecting a clustering under a user's objective, of which only `cost` is known."""

import time
from functools import cached_property

import numpy as np

from paramcc_lab.graphs import Graph
from paramcc_lab.inspection.base import Inspector
from paramcc_lab.inspection.moves import Moves
from paramcc_lab.inspection.terms import Terms, code
from paramcc_lab.problems.shared.base import Problem
from paramcc_lab.problems.shared.labels import Description
from paramcc_lab.problems.shared.own import network_of, nodes_of, own_cost_of_labels

#: The margins are refused if they would call `cost` more often than this.
_MAX_CALLS = 5_000_000


class GenericInspector(Inspector):
    """The terms are the edges of the problem's graph, if it has one. None is called a mistake."""

    def __init__(self, problem: Problem, clustering: Description) -> None:
        super().__init__(nodes_of(problem), clustering)
        self.problem = problem

    @cached_property
    def terms(self) -> Terms:
        network = network_of(self.problem)
        if network is None:
            return Terms.concatenate()
        kind = np.where(network.weights < 0, code("negative"), code("plain"))
        if isinstance(network, Graph):
            return Terms.of_rows(network.edges, kind, 0, network.weights)
        terms = Terms.of_groups(network.sizes, network.members, kind, 0, network.weights)
        return terms.where(network.sizes > 1)

    def why_no_moves(self, seconds: float) -> str | None:
        if not getattr(self.problem, "labels_nodes", True):
            return "this objective's cost does not take a label for each node"
        started = time.perf_counter()
        if own_cost_of_labels(self.problem, self.labels) == np.inf:
            return "this clustering is not allowed, so no move has a price"
        n_calls = len(self.nodes) * (self.sizes.size + 2)
        work = f"pricing every move takes about {n_calls:,} calls of this objective's cost"
        if n_calls > _MAX_CALLS:
            return f"{work}, and the limit is {_MAX_CALLS:,}"
        if n_calls * (time.perf_counter() - started) > seconds:
            return f"{work}; result.margins() makes them"
        return None

    def _cost_with(self, node: int, cluster: int) -> float:
        labels = self.labels.copy()
        labels[node] = cluster
        return own_cost_of_labels(self.problem, labels)

    @cached_property
    def _cost_alone(self) -> np.ndarray:
        """The cost with each node alone, which is infinite where that is not allowed."""
        return np.array([self._cost_with(node, -1) for node in range(len(self.nodes))], float)

    def moves(self) -> Moves:
        """Price every move of every node.

        Where a node may not be alone, its pulls are measured from where it is, and not from there.
        """
        self._require_moves()
        now = own_cost_of_labels(self.problem, self.labels)
        may_be_alone = np.isfinite(self._cost_alone)
        zero = np.where(may_be_alone, self._cost_alone, now)
        node, cluster = np.nonzero(self.membership.toarray() == 0)
        costs = np.array(list(map(self._cost_with, node.tolist(), cluster.tolist())), float)
        may_leave = may_be_alone & (self.sizes[self.labels] > 1)
        return self._best_moves(zero - now, may_leave, node, cluster, zero[node] - costs)
