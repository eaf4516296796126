"""Checking the spiders that bound the club problems.

A spider is k walks from one centre, to ends that are pairwise more than s apart in the graph. A
leg with no deleted edge and no split inner node lies in one cluster, and no two such legs lie in
the same one. So, with x = 1 for a deleted edge and σ for a node's number of splits,

    Σ x over the legs + Σ σ over their inner nodes + σ(centre) ≥ k − 1.

Adding the rows times their multipliers, and paying for what overloads an edge or a node, gives the
bound. Without splitting every σ is 0.
"""

import numpy as np
from scipy import sparse

from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import require
from paramcc_lab.bounds.check.ledger import Ledger, Loads
from paramcc_lab.graphs import Graph
from paramcc_lab.problems.clubs import ClubProblem

#: The distances of this many pairs of ends are checked at a time, to bound the memory.
_BLOCK = 20_000


def derive(problem: ClubProblem, certificate: Certificate) -> float:
    """Return the bound that the certificate's spiders prove."""
    graph, n, arrays = problem.graph, len(problem.nodes), certificate.arrays
    y = read.multipliers(arrays)
    centres = read.integers(arrays, "centres", 0, n)
    steps = read.integers(arrays, "nodes", 0, n)  # the nodes of all legs, without the centres
    leg_starts = read.row_starts(arrays, "legs", steps.size)
    spider_starts = read.row_starts(arrays, "indptr", leg_starts.size - 1)
    require(centres.size == y.size, "each spider needs one centre")
    require(spider_starts.size == y.size + 1, "each spider needs one multiplier")
    require(np.diff(leg_starts).all(), "a leg has no node")

    n_legs = np.diff(spider_starts)
    spider_of_leg = np.repeat(np.arange(n_legs.size), n_legs)
    previous = np.roll(steps, 1)
    previous[leg_starts[:-1]] = centres[spider_of_leg]
    edge = read.edge_numbers(graph.edges, n, previous, steps)
    require((edge >= 0).all(), "a leg leaves the graph's edges")
    last_steps = leg_starts[1:] - 1
    _require_far(graph, _pairs_of_ends(spider_starts, steps[last_steps], n), min(problem.s, n))

    ledger = Ledger()
    ledger.add(y * (n_legs - 1))
    y_of_step = np.repeat(y[spider_of_leg], np.diff(leg_starts))
    on_edges = Loads()
    on_edges.add(edge, -y_of_step)
    ledger.pay(-graph.weights, ledger.totals_for_all(on_edges, graph.n_edges))

    # A node's variable is the share of its possible splits that it has.
    most_splits = problem.split_limits.astype(np.float64)
    inner, y_of_inner = np.delete(steps, last_steps), np.delete(y_of_step, last_steps)
    on_nodes = Loads()
    on_nodes.add(inner, -y_of_inner * most_splits[inner])
    on_nodes.add(centres, -y * most_splits[centres])
    ledger.pay(-most_splits, ledger.totals_for_all(on_nodes, n))
    return ledger.bound()


def _pairs_of_ends(spider_starts: np.ndarray, ends: np.ndarray, n: int) -> np.ndarray:
    """Return two rows of nodes, with a column for each pair of ends of one spider."""
    pairs = [np.zeros((2, 0), np.int64)]
    for _, own_ends in read.by_length(spider_starts, ends):
        # Two of any n + 1 ends are the same node, which is enough to have the spider refused.
        i, j = np.triu_indices(min(own_ends.shape[1], n + 1), 1)
        pairs.append(np.stack([own_ends[:, i].ravel(), own_ends[:, j].ravel()]))
    return np.hstack(pairs)


def _require_far(graph: Graph, pairs: np.ndarray, s: int) -> None:
    """Nodes are more than s apart if balls around them, whose radii add up to s, do not meet."""
    n = graph.n_nodes
    edges = sparse.csr_array((np.ones(graph.n_edges, bool), graph.edges.T), shape=(n, n))
    alone = sparse.eye_array(n, dtype=bool, format="csr")
    one_step = edges + edges.T + alone
    for start in range(0, pairs.shape[1], _BLOCK):
        balls = [alone[ends] for ends in pairs[:, start : start + _BLOCK]]
        for turn in range(s):
            balls[turn % 2] = balls[turn % 2] @ one_step
        require(not (balls[0] * balls[1]).nnz, f"two ends of a spider are within {s} of each other")
