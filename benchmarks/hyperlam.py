"""Louvain on both expansions of walmart and of ten times it, beside igraph's Louvain."""

import igraph
import numpy as np
from scipy import sparse
from timing import timed

import paramcc_lab as pcc


def tenfold(graph):
    """Make ten copies, and give a tenth of the members to another copy of the same node."""
    rng, incidence = np.random.default_rng(0), sparse.block_diag([graph.incidence()] * 10, "csr")
    shift = rng.integers(10, size=incidence.nnz) * (rng.random(incidence.nnz) < 0.1)
    incidence.indices = (incidence.indices + shift * graph.n_nodes) % (10 * graph.n_nodes)
    return pcc.Hypergraph.from_incidence(incidence)


def louvain(graph, expansion):
    return pcc.solve(pcc.HyperLam(graph), "louvain", expansion=expansion, seed=0, certify=False)


if __name__ == "__main__":
    walmart = pcc.datasets.load("walmart").data
    larger = tenfold(walmart)
    for expansion in ("clique", "star"):
        seconds = timed(lambda e=expansion: louvain(walmart, e), 3)[0]
        graph = (
            pcc.clique_expansion(walmart) if expansion == "clique" else pcc.star_expansion(walmart)
        )
        peer = igraph.Graph(graph.n_nodes, graph.edges)
        theirs = timed(lambda p=peer, g=graph: p.community_multilevel(weights=g.weights.tolist()))[
            0
        ]
        grown = timed(lambda e=expansion: louvain(larger, e))[0]
        print(
            f"{expansion}: {seconds:.2f} s with the expansion; igraph {theirs:.2f} s without it, "
            f"{theirs / seconds:.1f} times ours; at ten times the size {grown / seconds:.1f} times"
        )
