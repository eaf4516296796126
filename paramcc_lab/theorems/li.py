"""Li, Puleo and Milenkovic, "Motif and Hypergraph Correlation Clustering"."""

import math
from collections.abc import Callable
from itertools import combinations

import numpy as np

from paramcc_lab import formulations
from paramcc_lab.graphs import Graph
from paramcc_lab.heuristics.pairwise.pivot import edge_pivot, pivot_on
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.shared.listing import partitions
from paramcc_lab.problems.unions import upsilon, upsilon_size
from paramcc_lab.rounding.motif import best_parameters, pair_rounding, tuple_rounding
from paramcc_lab.solvers.solve import lower_bound, solve
from paramcc_lab.theorems import instances
from paramcc_lab.theorems.comparisons import approximation
from paramcc_lab.theorems.exact import all_costs, expected_cost, ratio
from paramcc_lab.theorems.proofs.motif_charges import charges, priced_by_pairs, priced_by_tuples
from paramcc_lab.theorems.proofs.pivots import StepBounds, check_steps, rotations
from paramcc_lab.theorems.theorem import (
    FACTOR,
    FRACTION,
    SIZE,
    SMALL_SIZE,
    Parameter,
    Settings,
    Theorem,
    Trial,
    given,
    one_of,
    whole,
    within,
)

_MOTIFS = {2: ("edge",), 3: ("triangle", "path"), 4: ("4-clique", "square")}


def _drawer(*sizes: int) -> Callable[[np.random.Generator, Settings], MotifCC]:
    def draw(rng: np.random.Generator, settings: Settings) -> MotifCC:
        def weight(usual: float) -> float:
            return usual if rng.random() < 0.5 else round(float(abs(usual - rng.random() ** 2)), 2)

        return MotifCC(
            instances.adjacency(rng, settings["size"]),
            {name: weight(1.0) for k in sizes for name in _MOTIFS[k]},
            background={k: weight(0.0) for k in sizes},
            relevance={k: float(f"{10 ** rng.uniform(-3, 0.5):.2g}") for k in sizes[1:]},
        )

    return draw


def _rounded(
    problem: MotifCC,
    settings: Settings,
    run: Callable[[np.ndarray], np.ndarray],
    proved: float,
    bounds: StepBounds | None,
) -> Trial:
    """Hold a rounding to the `proved` factor, and each of its steps to the proof's `bounds`.

    The pivots are arbitrary, so each node is tried as the first. `bounds` is None if α or β is
    outside the hypotheses, where the proof says nothing.
    """
    orders = rotations(len(problem.nodes))
    clusterings = [run(order) for order in orders]
    proof = None if bounds is None else check_steps(bounds, orders, clusterings)
    cost = max(map(problem.cost, clusterings))
    return approximation(problem, cost, given(settings, "factor", proved), proof=proof)


def _algorithm_1(problem: MotifCC, settings: Settings) -> Trial:
    (layer,), n = problem.layers, len(problem.nodes)
    alpha = given(settings, "alpha", 1 / layer.size)
    model = formulations.tuple_relaxation(problem)
    model.solve()
    x = model.x.value
    tuples = priced_by_tuples(layer, n, x)

    def near(pivot: int, left: np.ndarray) -> np.ndarray:
        rows = tuples.rows[x <= alpha]
        return np.isin(np.arange(n), rows[left[rows].all(axis=1) & (rows == pivot).any(axis=1)])

    def run(order: np.ndarray) -> np.ndarray:
        return tuple_rounding(tuples.rows, x, alpha, order)

    bounds = charges([tuples], near, alpha, 0.5) if alpha <= 1 / layer.size else None
    return _rounded(problem, settings, run, 2 / alpha, bounds)


def _algorithm_2(problem: MotifCC, settings: Settings, by_relevance: bool = False) -> Trial:
    most_alpha, most_beta = best_parameters(problem)
    if not by_relevance:
        most_beta = most_alpha
    alpha = given(settings, "alpha", most_alpha)
    beta = given(settings, "beta", most_beta)
    z = lower_bound(problem, "metric", gap=1e-6).distances
    assert z is not None

    def run(order: np.ndarray) -> np.ndarray:
        return pair_rounding(problem, z, alpha, beta, order)

    bounds = None
    if alpha <= most_alpha and beta <= most_beta:
        layers = [priced_by_pairs(layer, z) for layer in problem.layers if layer.relevance]
        bounds = charges(layers, lambda pivot, left: z[pivot] <= alpha, alpha, beta)
    return _rounded(problem, settings, run, 1 / (alpha * beta), bounds)


def _draw_size(rng: np.random.Generator, settings: Settings) -> MotifCC:
    n, k = int(rng.integers(4, min(settings["size"], 7) + 1)), int(rng.integers(2, 5))
    return MotifCC(np.zeros((n, n)), {}, background={k: 0.5})


def _count(problem: MotifCC, settings: Settings) -> Trial:
    n, k, repeats = len(problem.nodes), problem.layers[0].size, settings["tuples"] != "distinct"
    sets = map(set, combinations(range(n), k))
    found = sum(
        math.comb(len(a | b), k) - 2 + 2 * repeats for a, b in combinations(sets, 2) if a & b
    )
    details = {"by_definition": found, "formula": upsilon_size(n, k), "listed": len(upsilon(n, k))}
    counts = list(details.values())
    return Trial(problem, float(np.ptp(counts)), 0.0, details, could_break_claim=any(counts))


def bridged_cliques(first: int, second: int) -> MotifCC:
    """Return Figure 1: two cliques and an edge between them, where only triangles attract.

    The figure's optimum is 0. Two triangles that share an edge are added to make it 1, so that the
    ratio is finite.
    """
    n = first + second
    edges = [*combinations(range(first), 2), *combinations(range(first, n), 2), (first - 1, first)]
    edges += [(n + u, n + v) for u, v in combinations(range(4), 2)][:-1]
    return MotifCC(Graph.from_edges(edges, nodes=range(n + 4)), {"triangle": 1}, background={3: 0})


def pivot_ratio(problem: MotifCC, pivots: str) -> float:
    """Return the ratio of "vertex" or "edge" pivots on `bridged_cliques`: their expected cost."""
    graph = problem.graph
    if pivots == "vertex":
        return expected_cost(problem, lambda order: pivot_on(graph.edges, order))
    return expected_cost(problem, lambda order: edge_pivot(graph, order), graph.edges)


def _grows(name: str, pivots: str, halves: Callable[[int], tuple[int, int]]) -> Theorem:
    known: dict[int, float] = {}  # there is one instance of each size

    def measure(problem: MotifCC, settings: Settings) -> Trial:
        if (n := len(problem.nodes) - 4) not in known:
            known[n] = pivot_ratio(problem, pivots)
        least_ratio = settings["slope"] * n
        return Trial(
            problem,
            least_ratio / known[n],
            1.0,
            {"n": n, "ratio": known[n]},
            # This claim is a lower bound, so the rival is the optimum, whose ratio is 1.
            could_break_claim=not within(least_ratio, 1.0),
        )

    return Theorem(
        name,
        f"Pivoting on a random {pivots} has no constant factor for triangles: on two cliques of n "
        "nodes in all, joined by an edge, it costs at least n/4 times the optimum in expectation.",
        "slope × n / the ratio",
        lambda rng, settings: bridged_cliques(*halves(int(rng.integers(6, settings["size"] + 1)))),
        measure,
        {"size": whole(14, 6, 30), "slope": Parameter(0.25, FACTOR.validate)},
        {"the slope is 1/4": {"slope": 5}},
        lambda problem: False,
    )


def _max_agree(problem: MotifCC, settings: Settings) -> Trial:
    total = sum(x.relevance * math.comb(len(problem.nodes), x.size) for x in problem.layers)
    found = total - solve(problem, "max_agree", certify=False).cost
    agreements = total - all_costs(problem)
    best, worst = float(agreements.max()), float(agreements.min())
    factor = given(settings, "factor", 2.0)
    return Trial(
        problem,
        ratio(best, found),
        factor,
        {"best": best, "agreement": found},
        could_break_claim=not within(ratio(best, worst), factor),
    )


def _draw_triangles(rng: np.random.Generator, settings: Settings) -> MotifCC:
    upper = np.triu(rng.random((settings["size"] // 3 * 3,) * 2) < rng.uniform(0.5, 0.95), 1)
    return MotifCC(upper | upper.T, {"triangle": 1}, background={3: 0})


def _reduction(problem: MotifCC, settings: Settings) -> Trial:
    n, triangles = len(problem.nodes), problem.layers[0].rows.tolist()
    exists = any(len({v for t in some for v in t}) == n for some in combinations(triangles, n // 3))
    largest = (partitions(n)[:, None] == np.arange(n)[:, None]).sum(axis=2).max(axis=1)
    best = all_costs(problem)[largest <= settings["max_size"]].min()
    details = {"partition_exists": exists, "triangles_kept": float(len(triangles) - best)}
    differ = exists != (len(triangles) - best >= n / 3)
    # With fewer than n/3 triangles, both answers are no whatever the clustering.
    return Trial(problem, float(differ), 0.0, details, could_break_claim=len(triangles) >= n / 3)


_ABOVE_ZERO = Parameter(
    None, lambda name, value: FRACTION.validate(name, FACTOR.validate(name, value))
)
_LP1 = {"size": whole(6, 4, 8), "factor": FACTOR, "alpha": _ABOVE_ZERO}
_LP2 = _LP1 | {"size": Parameter(7, SIZE.validate), "beta": _ABOVE_ZERO}
_SMALL = {"α and β are small enough": {"alpha": 1, "beta": 1}}
_RATIO = "the cost from the worst first pivot / optimum"

THEOREMS = (
    Theorem(
        "li-2.1",
        "A graph on 3q nodes has a partition into triangles exactly if, with clusters of at most "
        "three nodes, MCC on its triangles can save q: the first step of the hardness proof.",
        "1 if the two answers differ",
        _draw_triangles,
        _reduction,
        {"size": SMALL_SIZE, "max_size": whole(3, 1, 10)},
        {"clusters have at most three nodes": {"max_size": 6}},
        lambda problem: (
            len(problem.nodes) % 3 == 0
            and (problem.motifs, problem.background) == ({"triangle": 1}, {3: 0})
        ),
    ),
    Theorem(
        "li-3.1",
        "For α ≤ 1/k, LP1 and Algorithm 1 are a 2/α-approximation for motifs of size k.",
        _RATIO,
        _drawer(3),
        _algorithm_1,
        _LP1,
        {"α ≤ 1/k": {"alpha": 1}},
    ),
    Theorem(
        "li-3.2",
        "For α, β ≤ 1/k, LP2 and Algorithm 2 are a 1/(αβ)-approximation for motifs of size k.",
        _RATIO,
        _drawer(3),
        _algorithm_2,
        _LP2,
        _SMALL,
    ),
    Theorem(
        "li-3.3",
        "For several sizes, of which k is the largest, and α, β ≤ 1/k, LP3 and Algorithm 2 are a "
        "1/(αβ)-approximation.",
        _RATIO,
        _drawer(2, 3, 4),
        _algorithm_2,
        _LP2,
        _SMALL,
    ),
    Theorem(
        "li-3.4",
        "For pairs and k-tuples of relevance λ, β may rise to 1/(k − r), where "
        "r = (k − 2)/(1 + λn^(k − 1)), and the factor is still 1/(αβ).",
        _RATIO,
        _drawer(2, 3),
        lambda problem, settings: _algorithm_2(problem, settings, by_relevance=True),
        _LP2,
        _SMALL,
    ),
    Theorem(
        "li-upsilon",
        "LP1 has Σ C(n, i)·C(i, k)·C(k, 2k − i)/2·(C(i, k) − 2) rows, for i from k + 1 to 2k − 1.",
        "the difference between the formula, the definition and the rows listed",
        _draw_size,
        _count,
        {"size": SIZE, "tuples": one_of("distinct", "any")},
        {"the three tuples are distinct": {"tuples": "any"}},
    ),
    _grows("li-vertex-pivot", "vertex", lambda n: (3, n - 3)),
    _grows("li-edge-pivot", "edge", lambda n: (n // 2, n - n // 2)),
    Theorem(
        "li-max-agree",
        "The better of one cluster and of singletons has at least half of the best agreement.",
        "the best agreement / that one",
        _drawer(2, 3),
        _max_agree,
        {"size": SMALL_SIZE, "factor": FACTOR},
    ),
)
