"""Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering"."""

from itertools import combinations

import numpy as np

from paramcc_lab.heuristics.chromatic.alternating import reassign
from paramcc_lab.heuristics.chromatic.balls import balls_in_order
from paramcc_lab.heuristics.chromatic.landscape import colored, recolor
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.pairwise.signed import ClusterEditing
from paramcc_lab.theorems import instances
from paramcc_lab.theorems.comparisons import approximation, identity
from paramcc_lab.theorems.exact import all_costs, expected_cost, optimum, ratio
from paramcc_lab.theorems.proofs import chromatic_events
from paramcc_lab.theorems.theorem import (
    FACTOR,
    SIZE,
    Inequality,
    Parameter,
    ProofCheck,
    Settings,
    Theorem,
    Trial,
    given,
    one_of,
    whole,
    within,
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


def _most_hits(problem: ChromaticCC) -> float:
    """Return the theorem's t: the most bad triplets on one pair."""
    return float(_hits(problem).sum(axis=1).max(initial=0))


def _balls(
    problem: ChromaticCC, settings: Settings, proved: float, *further_steps: Inequality
) -> Trial:
    """Hold Chromatic Balls to the `proved` factor, and to the lemmas from which it follows."""
    rng = np.random.default_rng(0)  # unused while each edge has one colour
    colors, edges = _color_matrix(problem), problem.graph.edges

    def run(order: np.ndarray) -> np.ndarray:
        return balls_in_order(problem, order.astype(np.int32), rng)

    events = chromatic_events.event_chances(colors, edges, bad_triplets(problem))
    mistakes = chromatic_events.mistake_chances(colors, edges, run)
    proof = ProofCheck.of(
        [*chromatic_events.pair_bounds(mistakes, events), *further_steps],
        could_break=chromatic_events.some_clustering_breaks(edges, events),
    )
    cost = expected_cost(problem, run, edges)
    factor = given(settings, "factor", proved)
    return approximation(problem, cost, factor, cost_name="expected_cost", proof=proof)


def _theorem_1(problem: ChromaticCC, settings: Settings) -> Trial:
    return _balls(problem, settings, 6 * (1 + _most_hits(problem)))


def _corollary_1(problem: ChromaticCC, settings: Settings) -> Trial:
    degree = float(problem.graph.degrees.max(initial=1))
    few_hits = Inequality(
        "a pair lies in at most 2D − 2 bad triplets", _most_hits(problem), 2 * degree - 2
    )
    return _balls(problem, settings, 6 * (2 * degree - 1), few_hits)


def _lemma_7(problem: ChromaticCC, settings: Settings) -> Trial:
    from scipy.optimize import linprog

    hits, packed = _hits(problem), 0.0
    if hits.size:
        packed = -linprog(
            -np.ones(hits.shape[1]), hits, np.full(len(hits), settings["capacity"])
        ).fun
    best = optimum(problem)
    # The rival gives every triplet the full weight, as if no two shared a pair.
    unpacked = hits.shape[1] * settings["capacity"]
    return Trial(
        problem,
        ratio(float(packed), best),
        1.0,
        {"packing": float(packed), "optimum": best},
        could_break_claim=not within(ratio(unpacked, best), 1.0),
    )


def _steps(problem: ChromaticCC, settings: Settings) -> Trial:
    """Take three rounds from a fixed start, and hold each step to every alternative."""
    net, matrix, n = colored(problem), _color_matrix(problem), len(problem.nodes)
    labels = (np.arange(n) % _CLUSTERS).astype(np.int32)
    colors = (np.arange(_CLUSTERS) % net.n_colors).astype(np.int32)
    # For each step that is checked: the cost after it, and the costs of all its alternatives.
    steps: list[tuple[int, list[int]]] = []

    def cost(labels: np.ndarray, colors: np.ndarray) -> int:
        wrong = np.where(labels[:, None] == labels, matrix != colors[labels], matrix >= 0)
        return int(wrong.sum() - n) // 2

    def variants(values: np.ndarray, place: int, choices: int) -> list[np.ndarray]:
        return [np.where(np.arange(values.size) == place, c, values) for c in range(choices)]

    for _ in range(3):
        seen = labels.copy()
        for i in range(n):
            view = labels.copy() if settings.get("nodes") != "at once" else seen.copy()
            reassign(net, view, colors, i, i + 1)
            labels[i] = view[i]
            if "nodes" in settings:
                alternatives = [cost(other, colors) for other in variants(labels, i, _CLUSTERS)]
                steps.append((cost(labels, colors), alternatives))
        if settings.get("colour") != "kept":
            recolor(net, labels, colors)
        if "colour" in settings:
            for k in range(_CLUSTERS):
                alternatives = [cost(labels, other) for other in variants(colors, k, net.n_colors)]
                steps.append((cost(labels, colors), alternatives))
    excess = max(taken - min(alternatives) for taken, alternatives in steps)
    had_a_worse_choice = any(max(alternatives) > min(alternatives) for _, alternatives in steps)
    return Trial(problem, float(excess), 0.0, could_break_claim=had_a_worse_choice)


def _as_editing(problem: ChromaticCC, settings: Settings) -> Trial:
    return identity(problem, all_costs(problem), all_costs(ClusterEditing(problem.graph)))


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
        _theorem_1,
        _COLORED | {"factor": FACTOR},
    ),
    Theorem(
        "bonchi-corollary-1",
        "Chromatic Balls costs at most 6(2D − 1) times the optimum in expectation, where D is the "
        "largest degree.",
        _EXPECTED,
        _draw,
        _corollary_1,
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
