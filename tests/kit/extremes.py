"""Small random instances whose weights strain floating point, and constraints for them.

A regime is a way to choose weights. `BUILDERS` has, for each problem and each regime that applies
to it, a function that makes an instance from a random generator.
"""

import math
import zlib
from functools import partial
from itertools import combinations

import numpy as np

import paramcc_lab as pcc
from tests.kit.definitions import objective

#: A light weight is from 1 to this. A heavy one is a power of ten, perhaps plus a light one.
LIGHT = 5
#: A weight that means "never" is from this to 1e17.
NEVER = 1e9
#: The clusterings of a ClubSplitting are those of its edges, so it gets no more than these.
SPLITTING_EDGES = 6


def pick(rng, options):
    return options[rng.integers(len(options))]


def light(rng, count):
    return rng.integers(1, LIGHT + 1, count).astype(float)


def mixed(rng, heavy, others, share):
    """Replace about a `share` of the `others` by `heavy` weights."""
    return np.where(rng.random(others.size) < share, heavy, others)


def real_weights(rng, count):
    return 10.0 ** rng.uniform(-12, 15, count)


def whole_weights(rng, count):
    heavy = 10.0 ** rng.integers(6, 16, count) + rng.integers(3, size=count)
    return mixed(rng, heavy, light(rng, count), 0.35)


def decimal_weights(rng, count):
    return mixed(rng, 1e9, np.zeros(count), 0.35) + rng.integers(1, 10, count) / 10


def never_weights(rng, count):
    """A few weights are so large that they are meant never to be paid."""
    others = pick(rng, [0, 0, 1e6]) + light(rng, count) / pick(rng, [1, 1, 10, 7])
    return mixed(rng, NEVER * 10.0 ** rng.integers(9), others, 0.25)


def conflicting_weights(rng, count):
    """So many weights are heavy that some must be paid. Their last digits decide which."""
    heavy = 10.0 ** rng.integers(9, 16) + rng.integers(LIGHT, size=count)
    return mixed(rng, heavy, light(rng, count), 0.65)


#: The regimes that apply to every problem with weights.
WEIGHTS = {
    "real": real_weights,
    "whole": whole_weights,
    "decimal": decimal_weights,
    "never": never_weights,
    "conflicting": conflicting_weights,
}


def node_count(rng):
    return int(rng.integers(5, 8))


def some_pairs(rng, n, share=0.65):
    pairs = list(combinations(range(n), 2))
    return [pairs[i] for i in rng.permutation(len(pairs))[: round(share * len(pairs))]]


def graph_of(n, pairs, weights=None):
    return pcc.Graph.from_edges(pairs, weights=weights, nodes=range(n))


def plain_graph(rng):
    n = node_count(rng)
    return graph_of(n, some_pairs(rng, n))


def weighted_graph(rng, draw, most_edges=None):
    n = node_count(rng)
    pairs = some_pairs(rng, n)[:most_edges]
    return graph_of(n, pairs, draw(rng, len(pairs)))


def nudged(rng, values):
    """Move each value by nothing, by a few of its last bits, or by a small share of itself."""
    shares = rng.choice([0, 2e-16, 1e-15, 1e-14, 1e-12, 1e-9], values.size)
    return values * (1 + shares * rng.integers(-3, 4, values.size))


def signed(rng, draw):
    n = node_count(rng)
    pairs = some_pairs(rng, n, 0.85)
    weights = draw(rng, len(pairs))
    signs = rng.choice([-1, 1], len(pairs), p=[0.4, 0.6])
    if draw is never_weights:
        signs[weights >= NEVER] = -1
    return pcc.SignedCC(graph_of(n, pairs, signs * weights))


def signed_with_constant(rng):
    """Some pairs have a huge weight of both signs."""
    n = node_count(rng)
    pairs = some_pairs(rng, n, 0.85)
    both = mixed(rng, 10.0 ** rng.integers(9, 16), np.zeros(len(pairs)), 0.3)
    divisor = pick(rng, [1, 10, 7])
    positive = graph_of(n, pairs, both + light(rng, len(pairs)) / divisor)
    negative = graph_of(n, pairs, both + light(rng, len(pairs)) / divisor)
    return pcc.SignedCC(positive, negative=negative)


def repulsion_options(rng, draw, n):
    """Return the arguments that set ``lam·w_i·w_j`` in a LambdaCC or a HyperLam."""
    return pick(
        rng,
        [
            {"resolution": pick(rng, [0.5, 1, 2])},
            {"lam": draw(rng, 1)[0], "node_weights": "unit"},
            {"lam": draw(rng, 1)[0], "node_weights": light(rng, n)},
            {"lam": pick(rng, [0.1, 1, 2]), "node_weights": "unit"},
            {"lam": pick(rng, [0.1, 1]), "node_weights": draw(rng, n)},
        ],
    )


def lambdacc(rng, draw):
    graph = weighted_graph(rng, draw)
    return pcc.LambdaCC(graph, **repulsion_options(rng, draw, graph.n_nodes))


def cancelling_pairs(rng, n):
    """Return pairs, weights that are nearly their ``lam·w_i·w_j``, and the arguments for that."""
    pairs = some_pairs(rng, n, pick(rng, [0.7, 0.9, 1]))
    lam = pick(rng, [0.1, 0.3, 1 / 3, 0.5, 1, 3])
    node_weights = 10.0 ** rng.integers(2, 8) * light(rng, n) + rng.integers(3, size=n)
    node_weights /= pick(rng, [1, 1, 7])
    products = np.array([lam * node_weights[u] * node_weights[v] for u, v in pairs])
    if rng.random() < 0.5:
        weights = nudged(rng, products)
    else:
        weights = products + rng.choice([-1, 1], len(pairs)) * light(rng, len(pairs))
    return pairs, weights, {"lam": lam, "node_weights": node_weights}


def lambdacc_cancelling(rng):
    n = node_count(rng)
    pairs, weights, options = cancelling_pairs(rng, n)
    return pcc.LambdaCC(graph_of(n, pairs, weights), **options)


def some_hyperedges(rng, n, count):
    return [rng.permutation(n)[: rng.integers(2, 5)].tolist() for _ in range(count)]


def hyperlam(rng, draw, penalty):
    n = node_count(rng)
    edges = some_hyperedges(rng, n, rng.integers(4, 9))
    graph = pcc.Hypergraph.from_edges(edges, weights=draw(rng, len(edges)), nodes=range(n))
    return pcc.HyperLam(graph, penalty=penalty, **repulsion_options(rng, draw, n))


def hyperlam_with_constant(rng, penalty):
    """A hyperedge of two nodes costs about as much cut as its nodes do joined."""
    n = node_count(rng)
    pairs, weights, options = cancelling_pairs(rng, n)
    edges = pairs + some_hyperedges(rng, n, 3)
    graph = pcc.Hypergraph.from_edges(edges, weights=[*weights, *light(rng, 3)], nodes=range(n))
    return pcc.HyperLam(graph, penalty=penalty, **options)


def biadjacency(rng):
    return 1.0 * (rng.random((3, node_count(rng) - 3)) < 0.65)


def pbcc_real(rng):
    beta, mu1, mu2 = 10.0 ** rng.uniform(-12, 0, 3)
    return pcc.PBCC(biadjacency(rng), pick(rng, [beta, 1 - beta, 0.5]), mu1=mu1, mu2=mu2)


def pbcc_decimal(rng):
    beta, mu1, mu2 = rng.integers([1, 0, 0], [20, 8, 8]) / 20
    return pcc.PBCC(biadjacency(rng), beta, mu1=mu1, mu2=mu2)


def pbcc_near_matching(rng):
    """A matching is optimal from mu = 1 − beta upwards, and mu is about there."""
    beta = pick(rng, [0.7, 0.9, 0.55, 1 - 1e-12, 1 - 2.0**-52])
    mu = pick(rng, [round(1 - beta, 12), nudged(rng, np.array([1 - beta]))[0]])
    return pcc.PBCC(biadjacency(rng), beta, mu=mu)


def motif(rng, draw):
    """The regime sets the relevance of each size of tuple."""
    sizes = pick(rng, [[3], [2, 3], [2, 3], [2, 3, 4]])
    names = {2: ["edge"], 3: ["triangle", "path"], 4: ["4-clique", "square"]}
    attracting, repelling = pick(rng, [([1], [0]), ([1, 0.9, 2 / 3], [0, 0.1, 0.25, 0.45])])
    return pcc.MotifCC(
        plain_graph(rng),
        {name: pick(rng, attracting) for k in sizes for name in names[k]},
        background={k: pick(rng, repelling) for k in sizes},
        relevance=dict(zip(sizes, draw(rng, len(sizes)), strict=True)),
    )


def motif_with_constant(rng):
    """Weights near a half and a huge relevance make nearly all of each cost a constant."""
    step = pick(rng, [1e-6, 1e-9, 1e-12, 1e-15, 2.0**-30, 2.0**-48])
    triangle, path, background = 0.5 + step * light(rng, 3) * [1, pick(rng, [-1, 1]), -1]
    return pcc.MotifCC(
        plain_graph(rng),
        {"triangle": triangle, "path": path},
        background=background,
        relevance={3: pick(rng, [1 / step, 1e15])},
    )


def motif_with_isolated_nodes(rng):
    """The tuples of tens of thousands of isolated nodes make the constant."""
    n = int(rng.integers(20_000, 60_000))
    graph = graph_of(n, some_pairs(rng, node_count(rng)))
    names = pick(rng, [["triangle", "path"], ["triangle", "4-clique"], ["triangle", "square"]])
    motifs = {name: pick(rng, [1, 0.9, 2 / 3]) for name in names}
    return pcc.MotifCC(graph, motifs, background=pick(rng, [0.25, 0.4, 0.49]))


def chromatic(rng):
    n = node_count(rng)
    pairs = some_pairs(rng, n)
    colors = rng.integers(rng.integers(1, 4), size=len(pairs)).tolist()
    return pcc.ChromaticCC(pcc.Graph.from_edges(pairs, colors=colors, nodes=range(n)))


def club_deletion(rng, draw):
    return pcc.ClubDeletion(weighted_graph(rng, draw, most_edges=9), pick(rng, [1, 2]))


def club_splitting(rng, draw):
    graph = weighted_graph(rng, draw, SPLITTING_EDGES)
    return pcc.ClubSplitting(graph, pick(rng, [1, 2]), max_splits=pick(rng, [None, 0, 1]))


def overlapping(rng, draw):
    return pcc.OverlappingCC(weighted_graph(rng, draw), draw(rng, 1)[0])


def in_each_regime(build, **options):
    return {regime: partial(build, draw=draw, **options) for regime, draw in WEIGHTS.items()}


def hyperlam_regimes(penalty):
    constant = partial(hyperlam_with_constant, penalty=penalty)
    return in_each_regime(hyperlam, penalty=penalty) | {"constant": constant}


BUILDERS = {
    "signed": in_each_regime(signed) | {"constant": signed_with_constant},
    "editing": {"unweighted": lambda rng: pcc.ClusterEditing(plain_graph(rng))},
    "lambdacc": in_each_regime(lambdacc) | {"cancelling": lambdacc_cancelling},
    "pbcc": {"real": pbcc_real, "decimal": pbcc_decimal, "matching": pbcc_near_matching},
    "bicluster": {"unweighted": lambda rng: pcc.BiclusterDeletion(biadjacency(rng))},
    "all-or-nothing": hyperlam_regimes("all-or-nothing"),
    "linear": hyperlam_regimes("linear"),
    "chromatic": {"unweighted": chromatic},
    "motif": in_each_regime(motif)
    | {"constant": motif_with_constant, "isolated": motif_with_isolated_nodes},
    "deletion": in_each_regime(club_deletion),
    "splitting": in_each_regime(club_splitting),
    "overlapping": in_each_regime(overlapping),
}


def extreme_problem(name, regime, seed):
    """Return an instance from `BUILDERS`. The names enter the seed, so that graphs differ."""
    rng = np.random.default_rng([seed, zlib.crc32(f"{name} {regime}".encode())])
    return BUILDERS[name][regime](rng)


def pairs_by_attraction(problem):
    """List the pairs that may share a cluster, from the most repelling to the most attracting."""
    n = len(problem.nodes)
    cost = objective(problem).cost
    alone_together = {
        (u, v): cost([u if node == v else node for node in range(n)])
        for u, v in combinations(range(n), 2)
    }
    allowed = [pair for pair, value in alone_together.items() if value < math.inf]
    return sorted(allowed, key=alone_together.get, reverse=True)


def extreme_constraints(problem, seed):
    """Return constraints for `solve`. For an even seed they force the heaviest pairs to pay."""
    rng = np.random.default_rng(seed)
    pairs = [(problem.nodes[u], problem.nodes[v]) for u, v in pairs_by_attraction(problem)]
    if seed % 2:
        pairs = [pairs[i] for i in rng.permutation(len(pairs))]
    choices = {"together": [pairs[0]], "apart": [pairs[-1]], "max_size": int(rng.integers(2, 4))}
    names = rng.permutation(list(choices))[: rng.integers(1, 4)].tolist()
    return {name: choices[name] for name in names}
