"""The problems whose results release a5a4b97 saved, and how it was asked to solve each."""

from itertools import combinations
from typing import NamedTuple

import networkx as nx

import paramcc_lab as pcc


class Case(NamedTuple):
    """A problem, and the arguments of `solve` other than the seed."""

    problem: pcc.Problem
    arguments: dict


def case(problem, **arguments):
    return Case(problem, arguments)


def pairs_by_rule(n):
    """Return about half of the pairs of n nodes, by a rule that needs no random generator."""
    return [(u, v) for u, v in combinations(range(n), 2) if (u * u + 3 * v * v + u * v) % 7 < 4]


def weighted_graph(n, weight):
    """Return the graph of `pairs_by_rule` in which the pair u, v weighs ``weight(u, v)``."""
    pairs = pairs_by_rule(n)
    return pcc.Graph.from_edges(pairs, weights=[weight(u, v) for u, v in pairs], nodes=range(n))


def colored_graph(n, colors):
    """Return the graph of `pairs_by_rule` in which the pair u, v has ``colors(u, v)``."""
    pairs = pairs_by_rule(n)
    return pcc.Graph.from_edges(pairs, colors=[colors(u, v) for u, v in pairs], nodes=range(n))


def plain_graph(graph, isolated=0):
    """Return the edges of a networkx graph, on sorted nodes and some more that have no edge."""
    nodes = sorted(graph) + [f"alone {i}" for i in range(isolated)]
    return pcc.Graph.from_edges(sorted(map(sorted, graph.edges)), nodes=nodes)


KARATE = plain_graph(nx.karate_club_graph())
FAMILIES = plain_graph(nx.florentine_families_graph())
CHVATAL = plain_graph(nx.chvatal_graph())
#: The nodes on each side of a complete bipartite graph are twins.
TWINS = plain_graph(nx.complete_bipartite_graph(3, 6))
TWO_SIDES = pcc.Bipartite.from_edges([(f"left {u}", f"right {v}") for u, v in pairs_by_rule(9)])

REAL = weighted_graph(11, lambda u, v: (1 + u + 2 * v) / 7)
DECIMAL = weighted_graph(11, lambda u, v: (1 + (u + v) % 9) / 10)
SIGNED_REAL = weighted_graph(11, lambda u, v: ((3 * u + 5 * v) % 11 - 4.5) / 7)
SIGNED_WHOLE = weighted_graph(11, lambda u, v: (3 * u + 5 * v) % 11 - 4)
THREE_COLORS = colored_graph(11, lambda u, v: ["red", "green", "blue"][(u + v) % 3])
SETS_OF_COLORS = colored_graph(11, lambda u, v: [u % 3, v % 4])
ONE_COLOR = colored_graph(11, lambda u, v: "red")

BASKETS = [[0, 1, 2], [1, 2, 3], [2, 3, 4, 5], [4, 5, 6], [5, 6, 7, 8], [0, 4, 8], [0, 1, 3, 7]]
HYPERGRAPH = pcc.Hypergraph.from_edges(BASKETS, nodes=range(9))
WITH_PAIRS = pcc.Hypergraph.from_edges(
    [*BASKETS, [0, 8], [3, 4], [6, 7]],
    weights=[1, 0.3, 2, 1 / 3, 1.5, 0.7, 1, 0.1, 2.5, 0.05],
    nodes=range(9),
)
#: With lam = 0.1, the last hyperedge repels more than it attracts.
LIGHT_PAIR = pcc.Hypergraph.from_edges([[0, 1], [1, 2, 3], [3, 4]], weights=[2, 3, 0.05])


def pairwise_cases():
    editing = pcc.ClusterEditing(FAMILIES)
    return {
        "signed-real": case(pcc.SignedCC(SIGNED_REAL)),
        "signed-whole": case(pcc.SignedCC(SIGNED_WHOLE)),
        "signed-negative": case(pcc.SignedCC(REAL, negative=weighted_graph(11, lambda u, v: 1.9))),
        "signed-constrained": case(pcc.SignedCC(SIGNED_WHOLE), method="exact", max_size=2),
        "editing": case(pcc.ClusterEditing(KARATE)),
        "editing-twins": case(pcc.ClusterEditing(TWINS)),
        "editing-pivot": case(editing, method="pivot"),
        "editing-uncertified": case(editing, method="pivot", certify=False),
        "editing-genround": case(editing, method="genround"),
        "editing-branched": case(pcc.ClusterEditing(CHVATAL), method="exact"),
        "editing-constrained": case(
            editing, together=[("Medici", "Strozzi")], apart=[("Peruzzi", "Bischeri")], max_size=4
        ),
        "lambdacc-modularity": case(pcc.LambdaCC(KARATE)),
        "lambdacc-decimal": case(pcc.LambdaCC(FAMILIES, 0.1, node_weights="unit")),
        "lambdacc-neutral-edges": case(pcc.LambdaCC(DECIMAL, 0.1, node_weights=[1, 3] * 5 + [2])),
        "lambdacc-real": case(pcc.LambdaCC(REAL, resolution=1.3)),
        "pbcc-decimal": case(pcc.PBCC(TWO_SIDES, 0.5, mu=0.05)),
        "pbcc-two-mus": case(pcc.PBCC(TWO_SIDES, 0.7, mu1=0.1, mu2=1 / 3)),
        "pbcc-matching": case(pcc.PBCC(TWO_SIDES, 0.7, mu=0.4), method="matching"),
        "bicluster": case(pcc.BiclusterDeletion(TWO_SIDES)),
    }


def hyperlam_cases():
    unit = {"lam": 0.1, "node_weights": "unit"}
    return {
        "hyperlam": case(pcc.HyperLam(HYPERGRAPH)),
        "hyperlam-decimal": case(pcc.HyperLam(HYPERGRAPH, **unit)),
        "hyperlam-pairs": case(pcc.HyperLam(WITH_PAIRS, 0.3, node_weights="unit")),
        "hyperlam-rows": case(pcc.HyperLam(BASKETS[:2], 0.01, node_weights="unit")),
        "hyperlam-rows-pairs": case(pcc.HyperLam(LIGHT_PAIR, **unit)),
        "hyperlam-branched": case(pcc.HyperLam(HYPERGRAPH), method="exact"),
        "hyperlam-linear": case(pcc.HyperLam(HYPERGRAPH, penalty="linear")),
        "hyperlam-linear-pairs": case(pcc.HyperLam(WITH_PAIRS, penalty="linear", **unit)),
        "hyperlam-constrained": case(pcc.HyperLam(HYPERGRAPH, **unit), method="exact", max_size=3),
    }


def motif_cases():
    sparse = plain_graph(nx.karate_club_graph(), isolated=700)
    mixed = pcc.MotifCC(
        FAMILIES,
        {"edge": 0.9, "triangle": 1, "path": 2 / 3},
        background={2: 0.3, 3: 0.45},
        relevance={2: 1, 3: 0.2},
    )
    return {
        "motif": case(pcc.MotifCC(FAMILIES, {"triangle": 1, "path": 0.7}, background=0.4)),
        "motif-mixed": case(mixed),
        "motif-large-floor": case(pcc.MotifCC(sparse, {"triangle": 1}, background=0.25)),
        "motif-large-decimal-floor": case(pcc.MotifCC(sparse, {"triangle": 0.9}, background=0.3)),
    }


def other_cases():
    return {
        "chromatic": case(pcc.ChromaticCC(THREE_COLORS)),
        "chromatic-sets": case(pcc.ChromaticCC(SETS_OF_COLORS)),
        "chromatic-one-color": case(pcc.ChromaticCC(ONE_COLOR)),
        "chromatic-constrained": case(pcc.ChromaticCC(THREE_COLORS), together=[(0, 1)]),
        "deletion": case(pcc.ClubDeletion(FAMILIES)),
        "deletion-real": case(pcc.ClubDeletion(REAL, 1)),
        "splitting": case(pcc.ClubSplitting(FAMILIES)),
        "splitting-decimal": case(pcc.ClubSplitting(DECIMAL, 1, max_splits=1)),
        "overlapping": case(pcc.OverlappingCC(KARATE, 0.3)),
        "overlapping-exact": case(pcc.OverlappingCC(FAMILIES), method="exact"),
    }


CASES = pairwise_cases() | hyperlam_cases() | motif_cases() | other_cases()
