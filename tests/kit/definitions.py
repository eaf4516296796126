"""What a solution costs, from each problem's definition and with no rounding.

Each double that a problem was given stands for the rational number that it holds: the weight 0.1
is ``Fraction(0.1)``, which is a little more than a tenth. A forbidden solution costs `math.inf`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import NamedTuple

import networkx as nx

import paramcc_lab as pcc

#: The name of a motif, by the sorted degrees of the subgraph that a tuple induces.
MOTIF_NAMES = {
    (1, 1): "edge",
    (2, 2, 2): "triangle",
    (1, 1, 2): "path",
    (3, 3, 3, 3): "4-clique",
    (2, 2, 2, 2): "square",
}


class Objective(NamedTuple):
    """A problem's cost function, and two facts about it.

    `floor` is the sum, over the pairs and tuples, of what each pays whether it is split or not.
    `integral` says whether every price is a whole number.
    """

    cost: Callable
    floor: Fraction = Fraction(0)
    integral: bool = True


class Term(NamedTuple):
    """Some nodes, what they pay if they are split, and what they pay inside one cluster."""

    nodes: tuple
    split: Fraction
    joined: Fraction


def objective(problem):
    """Return the exact objective of any of the eleven problems."""
    return OBJECTIVES[type(problem)](problem)


def plain_cost(problem):
    """Return a function that gives the double nearest to a solution's exact cost."""
    cost = objective(problem).cost
    return lambda solution: float(cost(solution))


def sum_of_terms(terms):
    """Return the objective that adds up terms, no two of which have the same nodes."""
    # Integers over one denominator add up far faster than fractions do.
    scale = math.lcm(*(price.denominator for term in terms for price in (term.split, term.joined)))
    scaled = [(nodes, int(split * scale), int(joined * scale)) for nodes, split, joined in terms]

    def cost(labels):
        total = 0
        for nodes, split, joined in scaled:
            total += joined if len({labels[v] for v in nodes}) == 1 else split
        return Fraction(total, scale)

    floor = sum((min(term.split, term.joined) for term in terms), Fraction(0))
    return Objective(cost, floor, integral=scale == 1)


def all_pairs(problem):
    return combinations(range(len(problem.nodes)), 2)


def edge_weights(graph, nodes):
    """Return each edge's weight by its sorted positions in `nodes`; other pairs weigh 0."""
    weights = defaultdict(Fraction)
    for edge, weight in zip(graph.edges.tolist(), graph.weights.tolist(), strict=True):
        pair = sorted(nodes.index(graph.nodes[v]) for v in edge)
        weights[tuple(pair)] = Fraction(weight)
    return weights


def repulsion(problem, pair):
    """Return ``lam·w_i·w_j`` in a LambdaCC or a HyperLam."""
    return Fraction(problem.lam) * math.prod(Fraction(problem.node_weights[v]) for v in pair)


def signed_term(pair, weight):
    return Term(pair, max(weight, Fraction(0)), max(-weight, Fraction(0)))


def signed(problem):
    weights = edge_weights(problem.graph, problem.nodes)
    if problem.negative is None:
        return sum_of_terms([signed_term(pair, weight) for pair, weight in weights.items()])
    negative = edge_weights(problem.negative, problem.nodes)
    return sum_of_terms([Term(pair, weights[pair], negative[pair]) for pair in all_pairs(problem)])


def editing(problem):
    edges = edge_weights(problem.graph, problem.nodes)
    return sum_of_terms([Term(pair, edges[pair], 1 - edges[pair]) for pair in all_pairs(problem)])


def lambdacc(problem):
    weights = edge_weights(problem.graph, problem.nodes)
    net = {pair: weights[pair] - repulsion(problem, pair) for pair in all_pairs(problem)}
    return sum_of_terms([signed_term(pair, weight) for pair, weight in net.items()])


def pbcc(problem):
    edges = edge_weights(problem.graph.graph, problem.nodes)
    beta = Fraction(problem.beta)

    def weight(u, v):
        if v < problem.graph.n_left:
            return -Fraction(problem.mu1)
        if u >= problem.graph.n_left:
            return -Fraction(problem.mu2)
        return 1 - beta if edges[u, v] else -beta

    return sum_of_terms([signed_term(pair, weight(*pair)) for pair in all_pairs(problem)])


def bicluster(problem):
    edges = [tuple(edge) for edge in problem.graph.edges.tolist()]
    across = [(u, v) for u, v in all_pairs(problem) if u < problem.graph.n_left <= v]
    missing = set(across) - set(edges)

    def cost(labels):
        if any(labels[u] == labels[v] for u, v in missing):
            return math.inf
        return Fraction(sum(labels[u] != labels[v] for u, v in edges))

    return Objective(cost)


def hyperedge_weights(problem):
    """Return the total weight of the hyperedges on each sorted tuple of two or more positions."""
    graph = problem.hypergraph
    weights = defaultdict(Fraction)
    for edge, weight in zip(graph.hyperedges, graph.weights.tolist(), strict=True):
        if len(edge) > 1:
            weights[tuple(sorted(map(problem.nodes.index, edge)))] += Fraction(weight)
    return weights


def hyperlam(problem):
    weights = hyperedge_weights(problem)
    larger = {edge: weight for edge, weight in weights.items() if len(edge) > 2}
    terms = [Term(pair, weights[pair], repulsion(problem, pair)) for pair in all_pairs(problem)]
    terms += [Term(edge, weight, Fraction(0)) for edge, weight in larger.items()]
    all_or_nothing = sum_of_terms(terms)
    if problem.penalty == "all-or-nothing":
        return all_or_nothing

    def linear_cost(labels):
        total = all_or_nothing.cost(labels)
        for edge, weight in larger.items():
            outside = len(edge) - max(Counter(labels[v] for v in edge).values())
            if outside > 1:  # the first node outside the largest part has been paid for
                total += weight * (outside - 1)
        return total

    return all_or_nothing._replace(cost=linear_cost)


def core_size(problem):
    """Count the nodes of a MotifCC up to the last that is in an edge or in a given tuple."""
    given = [node for key in problem.motifs if isinstance(key, tuple) for node in key]
    used = problem.graph.edges.ravel().tolist() + [problem.nodes.index(node) for node in given]
    return max(used, default=-1) + 1


def motif_term(problem, nodes, weight):
    relevance = Fraction(problem.relevance[len(nodes)])
    return Term(nodes, relevance * Fraction(weight), relevance * (1 - Fraction(weight)))


def core_terms(problem):
    """Return a term for each tuple among the first `core_size` nodes."""
    graph = nx.empty_graph(core_size(problem))
    graph.add_edges_from(problem.graph.edges.tolist())
    given = {
        tuple(sorted(map(problem.nodes.index, key))): weight
        for key, weight in problem.motifs.items()
        if isinstance(key, tuple)
    }
    terms = []
    for k, background in problem.background.items():
        for nodes in combinations(graph, k):
            degrees = tuple(sorted(degree for _, degree in graph.subgraph(nodes).degree))
            weight = problem.motifs.get(MOTIF_NAMES.get(degrees), background)
            terms.append(motif_term(problem, nodes, given.get(nodes, weight)))
    return terms


def joined_tuples(labels, k):
    return sum(math.comb(size, k) for size in Counter(labels).values())


def motif(problem):
    """Tuples that reach beyond the core all have the background weight, and are only counted.

    If the labels stop after the core, each of the remaining nodes is alone.
    """
    size = core_size(problem)
    core = sum_of_terms(core_terms(problem))
    floor, integral = core.floor, core.integral
    outer = []
    for k, background in problem.background.items():
        count = math.comb(len(problem.nodes), k) - math.comb(size, k)
        _, split, joined = motif_term(problem, range(k), background)
        if count:
            outer.append((k, count, split, joined))
            floor += count * min(split, joined)
            integral = integral and split.denominator == joined.denominator == 1

    def cost(labels):
        total = core.cost(labels)
        for k, count, split, joined in outer:
            inside = joined_tuples(labels, k) - joined_tuples(labels[:size], k)
            total += inside * joined + (count - inside) * split
        return total

    return Objective(cost, floor, integral)


def chromatic(problem):
    edges = [tuple(edge) for edge in problem.graph.edges.tolist()]
    colors = {edge: problem.colors.of(e) for e, edge in enumerate(edges)}
    palette = problem.colors.palette or [None]

    def cost(labels):
        total = sum(labels[u] != labels[v] for u, v in edges)
        for cluster in set(labels):
            pairs = [(u, v) for u, v in all_pairs(problem) if labels[u] == labels[v] == cluster]
            total += min(sum(color not in colors.get(p, ()) for p in pairs) for color in palette)
        return Fraction(int(total))

    return Objective(cost)


def is_club(graph, s):
    return nx.is_connected(graph) and nx.diameter(graph) <= s


@cache
def form_a_club(nodes, edges, s):
    graph = nx.Graph(edges)
    graph.add_nodes_from(nodes)
    return is_club(graph, s)


def are_integers(weights):
    return all(weight.denominator == 1 for weight in weights)


def club_deletion(problem):
    weights = edge_weights(problem.graph, problem.nodes)

    def cost(labels):
        for cluster in set(labels):
            members = tuple(v for v, label in enumerate(labels) if label == cluster)
            kept = tuple((u, v) for u, v in weights if labels[u] == labels[v] == cluster)
            if not form_a_club(members, kept, problem.s):
                return math.inf
        return sum((w for (u, v), w in weights.items() if labels[u] != labels[v]), Fraction(0))

    return Objective(cost, integral=are_integers(weights.values()))


def club_splitting(problem):
    """A solution has a label for each edge, which is -1 if the edge is deleted."""
    weights = edge_weights(problem.graph, problem.nodes)

    def cost(labels):
        label_of = dict(zip(weights, labels, strict=True))
        copies = Counter()
        for cluster in set(labels) - {-1}:
            kept = tuple(edge for edge in weights if label_of[edge] == cluster)
            if not form_a_club((), kept, problem.s):
                return math.inf
            copies.update({v for edge in kept for v in edge})
        splits = [count - 1 for count in copies.values()]
        if problem.max_splits is not None and max(splits, default=0) > problem.max_splits:
            return math.inf
        deleted = sum((weights[edge] for edge in weights if label_of[edge] == -1), Fraction(0))
        return deleted + sum(splits)

    return Objective(cost, integral=are_integers(weights.values()))


def overlapping(problem):
    """A solution is a list of clusters of node ids."""
    weights = edge_weights(problem.graph, problem.nodes)
    net = {pair: weights[pair] - Fraction(problem.lam) for pair in all_pairs(problem)}

    def cost(clusters):
        members = [sorted(map(problem.nodes.index, cluster)) for cluster in clusters]
        joined = {pair for cluster in members for pair in combinations(cluster, 2)}
        terms = [signed_term(pair, weight) for pair, weight in net.items()]
        return sum((t.joined if t.nodes in joined else t.split for t in terms), Fraction(0))

    return Objective(cost, integral=are_integers(net.values()))


OBJECTIVES = {
    pcc.SignedCC: signed,
    pcc.ClusterEditing: editing,
    pcc.LambdaCC: lambdacc,
    pcc.PBCC: pbcc,
    pcc.BiclusterDeletion: bicluster,
    pcc.HyperLam: hyperlam,
    pcc.MotifCC: motif,
    pcc.ChromaticCC: chromatic,
    pcc.ClubDeletion: club_deletion,
    pcc.ClubSplitting: club_splitting,
    pcc.OverlappingCC: overlapping,
}
