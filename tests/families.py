"""Small instances of the problems that are not pairwise, and their costs from the definitions."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from oracles import partitions

import paramcc_lab as pcc

FAMILIES = ["all-or-nothing", "linear", "chromatic", "motif", "deletion", "splitting"]


def random_graph(rng, n, most=99, **options):
    pairs = [p for p in combinations(range(n), 2) if rng.random() < rng.choice([0.5, 0.7])]
    pairs = [pairs[i] for i in rng.permutation(len(pairs))[:most]]
    options = {name: [draw() for _ in pairs] for name, draw in options.items()}
    return pcc.Graph.from_edges(pairs, nodes=range(n), **options)


def random_instance(family, n, seed):
    rng = np.random.default_rng(seed)
    scale = 10.0 ** rng.choice([-4, 0, 0, 0, 4])
    weight = [lambda: 1, lambda: scale * rng.integers(4), lambda: scale * rng.random()][seed % 3]
    if family in ("all-or-nothing", "linear"):
        edges = [rng.permutation(n)[: rng.integers(6)] for _ in range(rng.integers(9))]
        graph = pcc.Hypergraph.from_edges(edges, weights=[weight() for _ in edges], nodes=range(n))
        mass = ["degree", "unit", rng.integers(4, size=n) / 3][rng.integers(3)]
        resolution = rng.choice([0, 0.3, 0.6, 1, 2])
        return pcc.HyperLam(graph, resolution=resolution, penalty=family, node_weights=mass)
    if family == "chromatic":
        palette, most = ["red", 7, ("a", 1)][: rng.integers(1, 4)], rng.integers(1, 3)

        def colors():
            return [palette[i] for i in rng.integers(len(palette), size=most)]

        return pcc.ChromaticCC(random_graph(rng, n, colors=colors))
    if family == "motif":
        sizes = [[3], [3], [4], [2], [2, 3], [2, 3, 4]][rng.integers(6)]
        names = {2: ["edge"], 3: ["triangle", "path"], 4: ["4-clique", "square"]}
        motifs = {name: rng.choice([1, 1, 2 / 3, rng.random()]) for k in sizes for name in names[k]}
        if n >= sizes[-1]:
            motifs[tuple(rng.permutation(n)[: sizes[-1]].tolist())] = rng.choice([0, 0.9])
        background = {k: rng.choice([0, 0.2, 0.4, 0.5, 0.6, rng.random() / 2]) for k in sizes}
        relevance = {k: rng.choice([1, 0.2, scale]) for k in sizes}
        return pcc.MotifCC(random_graph(rng, n), motifs, background=background, relevance=relevance)
    s = int(rng.integers(1, 4))
    if family == "deletion":
        return pcc.ClubDeletion(random_graph(rng, n, n + 2, weights=weight), s)
    graph = random_graph(rng, n, 6, weights=weight)
    return pcc.ClubSplitting(graph, s, max_splits=[None, None, 0, 1][rng.integers(4)])


def instances(family):
    sizes = st.sampled_from([7, 7, 6, 6, 5, 4, 3, 2, 1, 0])
    return st.builds(random_instance, st.just(family), sizes, st.integers(0, 2**32))


def is_club(graph, s):
    return nx.is_connected(graph) and nx.diameter(graph) <= s


def tuple_weights(problem):
    graph, weights = problem.graph.to_networkx(), {}
    shapes = {(2, (1, 1)): "edge", (3, (2, 2, 2)): "triangle", (3, (1, 1, 2)): "path"}
    shapes |= {(4, (3,) * 4): "4-clique", (4, (2,) * 4): "square"}
    given = {tuple(sorted(key)): w for key, w in problem.motifs.items() if isinstance(key, tuple)}
    for k, background in problem.background.items():
        for nodes in combinations(problem.nodes, k):
            name = shapes.get((k, tuple(sorted(d for _, d in graph.subgraph(nodes).degree))))
            weights[nodes] = given.get(nodes, problem.motifs.get(name, background))
    return weights


def plain_cost(problem):
    """Return a function that prices a solution from the definition."""
    nodes = range(len(problem.nodes))
    if isinstance(problem, pcc.HyperLam):
        edges = list(zip(problem.hypergraph.hyperedges, problem.hypergraph.weights, strict=True))
        w = problem.node_weights

        def hyperlam(labels):
            total = sum(
                problem.lam * w[i] * w[j]
                for i, j in combinations(nodes, 2)
                if labels[i] == labels[j]
            )
            for edge, weight in edges:
                outside = len(edge) - max(Counter(labels[v] for v in edge).values(), default=0)
                total += weight * (outside if problem.penalty == "linear" else outside > 0)
            return total

        return hyperlam
    if isinstance(problem, pcc.MotifCC):
        weights = [(K, w, problem.relevance[len(K)]) for K, w in tuple_weights(problem).items()]
        return lambda labels: sum(
            factor * (1 - w if len({labels[v] for v in K}) == 1 else w) for K, w, factor in weights
        )
    edges = list(map(tuple, problem.graph.edges.tolist()))
    if isinstance(problem, pcc.ChromaticCC):
        colors = {edge: problem.colors.of(e) for e, edge in enumerate(edges)}

        def chromatic(labels):
            total = sum(labels[u] != labels[v] for u, v in edges)
            for c in set(labels):
                pairs = list(combinations([v for v in nodes if labels[v] == c], 2))
                options = problem.colors.palette or [None]
                total += min(
                    sum(color not in colors.get(p, ()) for p in pairs) for color in options
                )
            return total

        return chromatic
    known, weights = {}, problem.graph.weights

    def club(members, own):
        if (members, own) not in known:
            graph = nx.Graph(own)
            graph.add_nodes_from(members)
            known[members, own] = is_club(graph, problem.s)
        return known[members, own]

    def deletion(labels):
        for c in set(labels):
            own = tuple((u, v) for u, v in edges if labels[u] == labels[v] == c)
            if not club(tuple(v for v in nodes if labels[v] == c), own):
                return np.inf
        return sum(w for (u, v), w in zip(edges, weights, strict=True) if labels[u] != labels[v])

    def splitting(labels):
        groups = [
            tuple(e for e, own in zip(edges, labels, strict=True) if own == c)
            for c in set(labels) - {-1}
        ]
        splits = [k - 1 for k in Counter(v for own in groups for v in set(sum(own, ()))).values()]
        capped = problem.max_splits is not None and max(splits, default=0) > problem.max_splits
        if capped or not all(club((), own) for own in groups):
            return np.inf
        return sum(splits) + sum(w for w, c in zip(weights, labels, strict=True) if c < 0)

    return deletion if isinstance(problem, pcc.ClubDeletion) else splitting


def solutions(problem):
    if isinstance(problem, pcc.ClubSplitting):  # the cluster of one more item is "deleted"
        return (partitions(problem.graph.n_edges + 1)[:, 1:] - 1).tolist()
    return partitions(len(problem.nodes)).tolist()


def best_cost(problem):
    return min(map(plain_cost(problem), solutions(problem)))


def at_most(value, limit):
    return value <= limit + 1e-9 * abs(limit)
