"""Small random instances with ordinary weights."""

from itertools import combinations

import numpy as np
from hypothesis import strategies as st

import paramcc_lab as pcc

#: The pairwise problems, as `random_problem` names them.
KINDS = ["signed", "editing", "lambdacc", "pbcc", "bicluster"]
#: The other problems, as `random_instance` names them. The first two are HyperLam's penalties.
FAMILIES = ["all-or-nothing", "linear", "chromatic", "motif", "deletion", "splitting"]


def random_problem(kind, n, seed):
    """An instance that may have twins, isolated nodes, no edges, or weights from 1e-6 to 1e6."""
    rng = np.random.default_rng(seed)
    density = rng.choice([0, 0.3, 0.5, 0.7], p=[0.04, 0.32, 0.32, 0.32])
    twins = rng.random() < 0.4
    copy_of = rng.integers(max(n - 2, 1), size=n) if twins else np.arange(n)

    def symmetric(values):
        values = np.triu(values) + np.triu(values, 1).T
        values = values[np.ix_(copy_of, copy_of)]
        np.fill_diagonal(values, 0)
        return values

    def weighted():
        scale = 10.0 ** rng.choice([-6, 0, 0, 6])
        sizes = [
            scale * rng.integers(1, 4, (n, n)),
            scale * rng.random((n, n)),
            10.0 ** rng.uniform(-6, 6, (n, n)),
        ]
        return symmetric(sizes[rng.integers(3)] * (rng.random((n, n)) < density * 1.3))

    edges = symmetric(1.0 * (rng.random((n, n)) < density))
    if kind == "editing":
        return pcc.ClusterEditing(edges)
    if kind == "signed":
        if rng.random() < 0.3:
            return pcc.SignedCC(weighted(), weighted())
        return pcc.SignedCC(weighted() * symmetric(rng.choice([-1, 1], (n, n))))
    if kind == "lambdacc":
        weights = ["degree", "unit", rng.integers(0, 4, n)[copy_of] / 3][rng.integers(3)]
        graph = weighted() if rng.random() < 0.4 else edges
        return pcc.LambdaCC(graph, resolution=rng.choice([0.3, 1, 2]), node_weights=weights)
    matrix = edges[: n // 2, n // 2 :]
    if kind == "bicluster":
        return pcc.BiclusterDeletion(matrix)
    beta = rng.choice([0, 0.2, 0.5, 0.5, 0.8, 1, rng.random()])
    mu1, mu2 = rng.choice([0, 0, 0.05, 0.2, 0.7, rng.random()], 2)
    return pcc.PBCC(matrix, beta, mu1=mu1, mu2=mu2)


def problems(kind, largest=8):
    """Return a Hypothesis strategy for one of the `KINDS`."""
    sizes = st.sampled_from([*range(largest, 3, -1), largest, largest, 3, 2, 1, 0])
    return st.builds(random_problem, st.just(kind), sizes, st.integers(0, 2**32))


def random_graph(rng, n, most=99, **options):
    """Return a graph of at most `most` edges. Each option is a function that draws one value."""
    pairs = [p for p in combinations(range(n), 2) if rng.random() < rng.choice([0.5, 0.7])]
    pairs = [pairs[i] for i in rng.permutation(len(pairs))[:most]]
    options = {name: [draw() for _ in pairs] for name, draw in options.items()}
    return pcc.Graph.from_edges(pairs, nodes=range(n), **options)


def random_instance(family, n, seed):
    """Return an instance of one of the `FAMILIES`, with unit, whole or real weights."""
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
    """Return a Hypothesis strategy for one of the `FAMILIES`."""
    sizes = st.sampled_from([7, 7, 6, 6, 5, 4, 3, 2, 1, 0])
    return st.builds(random_instance, st.just(family), sizes, st.integers(0, 2**32))
