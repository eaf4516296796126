"""Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering"."""

from itertools import combinations

import numpy as np

from paramcc_lab.heuristics.alternating import reassign
from paramcc_lab.heuristics.chromatic_balls import balls_in_order
from paramcc_lab.heuristics.local.colored import colored, recolor
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.signed import ClusterEditing
from paramcc_lab.theorems import instances
from paramcc_lab.theorems.exact import all_costs, expected_cost, optimum, ratio
from paramcc_lab.theorems.theorem import (
    FACTOR,
    SIZE,
    Parameter,
    Settings,
    Theorem,
    Trial,
    given,
    one_of,
    whole,
)

_CLUSTERS = 3


def _draw(rng: np.random.Generator, settings: Settings) -> ChromaticCC:
    return ChromaticCC(instances.colored(rng, settings["size"], settings["colors"]))


def _color_matrix(problem: ChromaticCC) -> np.ndarray:
    """Return each pair's first colour, or -1."""
    matrix, (u, v) = np.full((len(problem.nodes),) * 2, -1), problem.graph.edges.T
    matrix[u, v] = matrix[v, u] = problem.colors.codes[problem.colors.indptr[:-1]]
    return matrix


def bad_triplets(problem: ChromaticCC) -> np.ndarray:
    """Return the triples with two or three edges that are not a triangle of one colour."""
    triples = np.array(list(combinations(range(len(problem.nodes)), 3)), np.int64).reshape(-1, 3)
    sides = _color_matrix(problem)[triples, np.roll(triples, 1, axis=1)]
    return triples[((sides < 0).sum(axis=1) < 2) & (np.ptp(sides, axis=1) > 0)]


def _hits(problem: ChromaticCC) -> np.ndarray:
    """Return the pairs × bad triplets matrix."""
    bad, n = bad_triplets(problem), len(problem.nodes)
    hits = np.zeros((n * n, len(bad)))
    hits[bad[:, [0, 0, 1]] * n + bad[:, [1, 2, 2]], np.arange(len(bad))[:, None]] = 1
    return hits


def _balls(problem: ChromaticCC, settings: Settings, proved: float) -> Trial:
    rng = np.random.default_rng(0)  # unused while each edge has one colour
    cost = expected_cost(
        problem,
        lambda order: balls_in_order(problem, order.astype(np.int32), rng),
        problem.graph.edges,
    )
    details = {"expected_cost": cost, "optimum": optimum(problem)}
    return Trial(
        problem, ratio(*details.values()), given(settings, "factor", float(proved)), details
    )


def _lemma_7(problem: ChromaticCC, settings: Settings) -> Trial:
    from scipy.optimize import linprog

    hits, packed = _hits(problem), 0.0
    if hits.size:
        packed = -linprog(
            -np.ones(hits.shape[1]), hits, np.full(len(hits), settings["capacity"])
        ).fun
    details = {"packing": float(packed), "optimum": optimum(problem)}
    return Trial(problem, ratio(*details.values()), 1.0, details)


def _steps(problem: ChromaticCC, settings: Settings) -> Trial:
    """Take three rounds from a fixed start, and hold each step to every alternative."""
    net, matrix, n = colored(problem), _color_matrix(problem), len(problem.nodes)
    labels = (np.arange(n) % _CLUSTERS).astype(np.int32)
    colors, excess = (np.arange(_CLUSTERS) % net.n_colors).astype(np.int32), 0

    def cost(labels: np.ndarray, colors: np.ndarray) -> int:
        wrong = np.where(labels[:, None] == labels, matrix != colors[labels], matrix >= 0)
        return int(wrong.sum() - n) // 2

    def least(changed: np.ndarray, place: int, choices: int) -> int:
        options = [np.where(np.arange(changed.size) == place, c, changed) for c in range(choices)]
        return min(cost(x, colors) if changed is labels else cost(labels, x) for x in options)

    for _ in range(3):
        seen = labels.copy()
        for i in range(n):
            view = labels.copy() if settings.get("nodes") != "at once" else seen.copy()
            best = least(labels, i, _CLUSTERS)
            reassign(net, view, colors, i, i + 1)
            labels[i] = view[i]
            excess = max(excess, ("nodes" in settings) * (cost(labels, colors) - best))
        if settings.get("colour") != "kept":
            recolor(net, labels, colors)
        for k in range(_CLUSTERS if "colour" in settings else 0):
            excess = max(excess, cost(labels, colors) - least(colors, k, net.n_colors))
    return Trial(problem, float(excess), 0.0)


def _as_editing(problem: ChromaticCC, settings: Settings) -> Trial:
    difference = all_costs(problem) - all_costs(ClusterEditing(problem.graph))
    return Trial(problem, float(np.abs(difference).max()), 0.0)


_COLORED = {"size": Parameter(7, SIZE.validate), "colors": whole(3, 1, 10)}
_EXPECTED = "expected cost / optimum"
_EXCESS = "the most by which a step costs more than its best alternative, staying included"

THEOREMS = (
    Theorem(
        "bonchi-theorem-1",
        "Chromatic Balls costs at most 6(1 + t) times the optimum in expectation, where t is the "
        "most bad triplets on one pair.",
        _EXPECTED,
        _draw,
        lambda p, settings: _balls(p, settings, 6 * (1 + _hits(p).sum(axis=1).max(initial=0))),
        _COLORED | {"factor": FACTOR},
    ),
    Theorem(
        "bonchi-corollary-1",
        "Chromatic Balls costs at most 6(2D − 1) times the optimum in expectation, where D is the "
        "largest degree.",
        _EXPECTED,
        _draw,
        lambda p, settings: _balls(p, settings, 6 * (2 * p.graph.degrees.max(initial=1) - 1)),
        _COLORED | {"factor": FACTOR},
    ),
    Theorem(
        "bonchi-lemma-7",
        "Weights on the bad triplets that add up to at most 1 on each pair add up to at most the "
        "optimum.",
        "the largest such packing / optimum",
        _draw,
        _lemma_7,
        _COLORED | {"capacity": Parameter(1.0, FACTOR.validate)},
        {"at most 1 on each pair": {"capacity": 2}},
    ),
    Theorem(
        "bonchi-proposition-1",
        "With the other nodes and the colours fixed, the cluster of least S − 2N⁺ − N⁰ is a node's "
        "best, so moving it there never raises the cost.",
        _EXCESS,
        _draw,
        _steps,
        _COLORED | {"nodes": one_of("in turn", "at once")},
        {"the other nodes are fixed": {"nodes": "at once"}},
    ),
    Theorem(
        "bonchi-proposition-2",
        "The colour of most edges in a cluster is its best, so taking it never raises the cost.",
        _EXCESS,
        _draw,
        _steps,
        _COLORED | {"colour": one_of("commonest", "kept")},
        {"the commonest colour is taken": {"colour": "kept"}},
    ),
    Theorem(
        "bonchi-one-colour",
        "With one colour, chromatic clustering is cluster editing.",
        "the largest difference between the two costs, over all clusterings",
        _draw,
        _as_editing,
        _COLORED | {"colors": whole(1, 1, 10)},
        {"there is one colour": {"colors": 2}},
    ),
)
