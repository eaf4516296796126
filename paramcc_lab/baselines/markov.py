"""Markov clustering, which simulates flow on a graph."""

from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.arguments import number
from paramcc_lab.baselines.indicators import indicator
from paramcc_lab.baselines.inputs import weights_of
from paramcc_lab.graphs import GraphLike

#: Entry (i, j) is the share of node i's flow that reaches node j.
Flow: TypeAlias = np.ndarray | sparse.csr_array

#: The inflations that Abu-Khzam, Isenmann and Thoumi sweep.
INFLATIONS = tuple(tenths / 10 for tenths in range(12, 51))
#: The largest inflation that is allowed.
_MAX_INFLATION = 30
#: The flow on up to this many nodes is held as a dense matrix.
_MAX_DENSE = 500
#: The most rounds of squaring and inflating.
_MAX_ROUNDS = 200
#: Flow below this is dropped in each round.
_PRUNED = 1e-4
#: The flow has settled when no entry changes by this much.
_TOLERANCE = 1e-7
#: Settled flow up to this is ignored when the clusters are read off.
_NEGLIGIBLE = 1e-3


def mcl(graph: GraphLike, inflation: float = 2.0) -> np.ndarray:
    """Cluster a graph by where a simulated flow collects.

    The flow starts as a random walk, with a loop on each node as heavy as its heaviest edge. Each
    round squares the matrix, raises its entries to the power `inflation`, and rescales the rows.
    In the end the flow collects at a few *attractors*, and each node joins those that draw most.

    Parameters
    ----------
    graph : Graph, networkx graph or symmetric matrix
        With weights of at least 0.
    inflation : float
        Above 1 and at most 30. Larger values give smaller clusters.

    Returns
    -------
    ndarray
        Each node's cluster.

    References
    ----------
    van Dongen, "Graph Clustering by Flow Simulation".

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> bow_tie = pcc.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> mcl(bow_tie).tolist()
    [0, 0, 0, 1, 1, 1]
    """
    inflation = number("inflation", inflation, 1, _MAX_INFLATION, strict=True)
    links = weights_of(graph, "mcl")
    if not links.nnz:
        return np.arange(links.shape[0])
    return _read_clusters(_settle_flow(links, inflation))


def _settle_flow(links: sparse.csr_array, inflation: float) -> Flow:
    """Square and inflate the flow, until it no longer changes."""
    n = links.shape[0]
    heaviest = links.max(axis=1).toarray()
    loops = sparse.diags_array(np.where(heaviest > 0, heaviest, 1))
    walk: sparse.csr_array = _rescale_rows(links + loops)
    flow = walk.toarray() if n <= _MAX_DENSE else walk
    threshold = min(_PRUNED, 0.5 / n)  # a row's largest entry is at least 1/n, and must stay
    for _ in range(_MAX_ROUNDS):
        before = flow
        flow = flow @ flow
        values = flow if isinstance(flow, np.ndarray) else flow.data
        values[values < threshold] = 0
        values **= inflation
        flow = _rescale_rows(flow)
        if abs(flow - before).max() < _TOLERANCE:
            break
    return flow


def _rescale_rows(flow: Flow) -> Flow:
    """Make each row add up to 1."""
    return sparse.diags_array(1 / flow.sum(axis=1)) @ flow


def _read_clusters(flow: Flow) -> np.ndarray:
    """Label each node by the system of attractors that gets most of its flow.

    An attractor keeps some of its own flow. Attractors that exchange flow form one *system*.
    """
    strong = sparse.csr_array(flow > _NEGLIGIBLE).astype(np.float64) * flow
    attractors = sparse.diags_array((strong.diagonal() > 0).astype(np.float64))
    exchanges = sparse.csr_array(attractors @ strong @ attractors > 0)
    _, system = csgraph.connected_components(exchanges, directed=False)
    best_system = sparse.csr_array(strong @ indicator(system)).argmax(axis=1)
    return np.unique(best_system, return_inverse=True)[1]
