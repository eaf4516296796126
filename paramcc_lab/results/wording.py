"""An input and an objective in words, for a reader who has seen neither."""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.words import count
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.clubs import ClubDeletion, ClubSplitting
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.problems.pairwise.bipartite import PBCC, BiclusterDeletion
from paramcc_lab.problems.pairwise.signed import ClusterEditing, LambdaCC, SignedCC
from paramcc_lab.problems.shared.base import Problem
from paramcc_lab.results.prose import listing, name_of


class Objective(NamedTuple):
    """What a problem looks for, what it charges, and how to get larger or smaller clusters."""

    goal: str
    charges: str
    coarser: str
    finer: str


_LOWER_LAM = "lower lam in the options"
_RAISE_LAM = "raise lam in the options"
_CAP_THE_SIZE = "set max_size in the options"
_NODE_WEIGHTS = "By default a node's own weight is the total weight of its edges."
_CLUB = "any two nodes of a cluster are linked by a path of at most s edges inside it"

#: The built-in problems in words. A result's `objective` gives the values of their parameters.
OBJECTIVES: dict[type[Problem], Objective] = {
    SignedCC: Objective(
        "groups that agree with the signs of the weights",
        "A clustering pays the weight of each positive edge between two clusters, and the size of "
        "each negative weight inside a cluster. A pair without an edge is free, unless "
        "the option absent gives it a weight.",
        coarser="add a constant to every weight",
        finer="subtract a constant from every weight",
    ),
    ClusterEditing: Objective(
        "groups in which nearly every pair has an edge",
        "A clustering pays 1 for each edge between two clusters, and 1 for each pair inside a "
        "cluster that has no edge.",
        coarser="use the problem lambdacc, which charges less for a missing edge",
        finer=_CAP_THE_SIZE,
    ),
    LambdaCC: Objective(
        "communities, which have more edges inside than their size would lead one to expect",
        "Two nodes attract by the weight of their edge, or by 0 if they have none. They also "
        f"repel, by λ (lam) times the product of their own weights. {_NODE_WEIGHTS} If attraction "
        "wins, separating the two costs the difference, and joining them is free. If repulsion "
        "wins, it is the other way round. The cost of a clustering is the sum over all pairs.",
        coarser=_LOWER_LAM,
        finer=_RAISE_LAM,
    ),
    PBCC: Objective(
        "blocks of left and right nodes with many edges between them",
        "A clustering pays 1 − beta for each edge between two clusters. Inside a cluster it pays "
        "beta for each left and right node without an edge, mu1 for each two left nodes, and mu2 "
        "for each two right nodes.",
        coarser="lower beta or mu in the options",
        finer="raise beta or mu in the options",
    ),
    BiclusterDeletion: Objective(
        "blocks in which every left node has an edge to every right node",
        "A clustering pays 1 for each edge between two clusters, and no edge may be missing "
        "between the two sides of a cluster.",
        coarser="use the problem pbcc, which allows missing edges",
        finer=_CAP_THE_SIZE,
    ),
    HyperLam: Objective(
        "communities that keep the hyperedges whole",
        "A clustering pays the weight of each hyperedge that it cuts: once, or under the linear "
        "penalty for each node outside the largest part. It also pays λ (lam) times the product "
        f"of the weights of any two nodes in one cluster. {_NODE_WEIGHTS}",
        coarser=_LOWER_LAM,
        finer=_RAISE_LAM,
    ),
    ChromaticCC: Objective(
        "groups in which nearly every pair has an edge of one colour",
        "Each cluster takes a colour. A clustering pays 1 for each edge between two clusters, and "
        "1 for each pair inside a cluster that has no edge of that colour.",
        coarser="merge colours that mean much the same, or use the problem lambdacc",
        finer=_CAP_THE_SIZE,
    ),
    MotifCC: Objective(
        "groups that keep small patterns of edges, the motifs, whole",
        "Each set of as many nodes as a motif has gets a weight w: the motif's if it forms one, "
        "and otherwise the background. A clustering pays w for each such set that it splits, and "
        "1 − w for each that lies inside a cluster.",
        coarser="raise background toward 0.5 in the options",
        finer="lower background in the options",
    ),
    ClubDeletion: Objective(
        f"clubs, which means that {_CLUB}",
        "A clustering pays the weight of each edge between two clusters.",
        coarser="raise s in the options",
        finer="lower s in the options",
    ),
    ClubSplitting: Objective(
        f"clubs that may overlap, where {_CLUB}",
        "A clustering pays for each edge that it deletes, and for each cluster of a node beyond "
        "its first.",
        coarser="raise s in the options",
        finer="lower s in the options",
    ),
    OverlappingCC: Objective(
        "communities that may overlap",
        "Two nodes attract by the weight of their edge, and repel by λ (lam). They are together "
        "if they share any cluster. A clustering pays the difference for each pair that is apart "
        "though attraction wins, or together though repulsion wins.",
        coarser=_LOWER_LAM,
        finer=_RAISE_LAM,
    ),
}


def pair_in_words(problem: LambdaCC) -> str:
    """Work out what the ends of the first edge cost, as an example of the objective."""
    first, second = problem.graph.edges[0]
    attraction = problem.graph.weights[0]
    weights = problem.node_weights[first], problem.node_weights[second]
    repulsion = problem.lam * weights[0] * weights[1]
    mistake = "Separating" if attraction >= repulsion else "Joining"
    return (
        f"The edge between {name_of(problem.nodes[first])} and {name_of(problem.nodes[second])} "
        f"weighs {attraction:.4g}. Their own weights are {weights[0]:.4g} and {weights[1]:.4g}, so "
        f"they repel by {problem.lam:.4g} × {weights[0]:.4g} × {weights[1]:.4g} = {repulsion:.3g}. "
        f"{mistake} them costs {abs(attraction - repulsion):.3g}."
    )


def size_in_words(data: Graph | Bipartite | Hypergraph) -> str:
    """Say what kind of input this is, and how large: "a graph with 3 nodes and 2 edges"."""
    nodes = count(data.n_nodes, "node")
    if isinstance(data, Hypergraph):
        return f"a hypergraph with {nodes} and {count(data.n_edges, 'hyperedge')}"
    edges = count(data.n_edges, "edge")
    if isinstance(data, Bipartite):
        sides = f"{data.n_left:,} left and {data.n_nodes - data.n_left:,} right"
        return f"a graph with {nodes} of two kinds ({sides}), and {edges} between the kinds"
    return f"a {'directed ' if data.directed else ''}graph with {nodes} and {edges}"


def contents_in_words(data: Graph | Bipartite | Hypergraph) -> str:
    """Give the facts from which a user can tell whether a file was read as it was meant."""
    sentences = []
    if isinstance(data, Bipartite):
        sides = {"left": data.nodes[: data.n_left], "right": data.nodes[data.n_left :]}
        for side, nodes in sides.items():
            if nodes:
                sentences.append(f"The {side} nodes are {listing(nodes)}.")
    elif data.n_nodes:
        sentences.append(f"The nodes are {listing(data.nodes, 8)}.")
    if not data.n_edges:
        return " ".join(sentences)

    lightest, heaviest = data.weights.min(), data.weights.max()
    if lightest == heaviest:
        sentences.append(f"Every weight is {lightest:g}.")
    else:
        sentences.append(f"The weights run from {lightest:g} to {heaviest:g}.")
    if lightest < 0:
        n_negative = np.count_nonzero(data.weights < 0)
        sentences.append(f"The weight is negative on {count(int(n_negative), 'edge')}.")

    if isinstance(data, Hypergraph):
        sentences.append(f"The largest hyperedge has {count(int(data.sizes.max()), 'node')}.")
        ends = data.members
    else:
        ends = data.edges
        if isinstance(data, Graph) and data.colors is not None:
            palette = data.colors.palette
            sentences.append(f"The edges have {count(len(palette), 'colour')}: {listing(palette)}.")
    if n_isolated := data.n_nodes - np.unique(ends).size:
        sentences.append(f"Nothing links {count(n_isolated, 'node')} to the rest.")
    return " ".join(sentences)
