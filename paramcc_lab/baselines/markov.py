"""Markov clustering, from van Dongen, "Graph Clustering by Flow Simulation"."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.arguments import number
from paramcc_lab.baselines.inputs import weights_of

#: The inflations that Abu-Khzam, Isenmann and Thoumi sweep.
INFLATIONS = tuple(tenths / 10 for tenths in range(12, 51))
#: Flow below this is dropped, and a graph of up to this many nodes is held as a dense matrix.
_PRUNED, _DENSE = 1e-4, 500


def mcl(graph: Any, inflation: float = 2.0) -> np.ndarray:
    """Square the flow matrix and raise its entries to `inflation`, until it settles.

    Each node has a loop as heavy as its heaviest edge, and joins the attractors that draw most.
    """
    inflation, links = number("inflation", inflation, 1, 30, strict=True), weights_of(graph, "mcl")
    if not links.nnz:
        return np.arange(links.shape[0])
    loops = links.max(axis=1).toarray()
    flow = _stochastic(links + sparse.diags_array(np.where(loops > 0, loops, 1)))
    flow = flow.toarray() if links.shape[0] <= _DENSE else flow
    for _ in range(200):
        before, flow = flow, flow @ flow
        values = flow.data if sparse.issparse(flow) else flow
        values[values < min(_PRUNED, 0.5 / links.shape[0])] = 0
        values **= inflation
        flow = _stochastic(flow)
        if abs(flow - before).max() < 1e-7:
            break
    flow = sparse.csr_array(flow > 1e-3).astype(np.float64) * flow
    attracts = sparse.diags_array(1.0 * (flow.diagonal() > 0))
    system = csgraph.connected_components(sparse.csr_array(attracts @ flow @ attracts > 0), False)[
        1
    ]
    systems = sparse.csr_array((np.ones(system.size), system, np.arange(system.size + 1)))
    return np.unique(sparse.csr_array(flow @ systems).argmax(axis=1), return_inverse=True)[1]


def _stochastic(flow: Any) -> Any:
    return sparse.diags_array(1 / flow.sum(axis=1)) @ flow
