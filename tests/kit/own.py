"""An objective that is written as a user would write it, outside the package."""

import numpy as np

import paramcc_lab as pcc


class MinMax(pcc.Problem):
    """Min-max correlation clustering: the mistakes at the node that has most of them."""

    def __init__(self, graph):
        self.graph, self.nodes = graph, graph.nodes
        self.friends = graph.adjacency().toarray() + np.eye(graph.n_nodes) > 0

    def cost(self, labels):
        together = labels[:, None] == labels
        return (together != self.friends).sum(axis=1).max()
