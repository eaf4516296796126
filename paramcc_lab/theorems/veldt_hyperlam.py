"""The hypergraph results of Veldt, Wirth and Gleich, "Parameterized Correlation Clustering in
Hypergraphs and Bipartite Graphs"."""

from typing import Any

import numpy as np

from paramcc_lab.graphs.expansions import clique_expansion
from paramcc_lab.metrics import modularity
from paramcc_lab.problems.hyperlam import PENALTIES, HyperLam
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.bipartite import PBCC
from paramcc_lab.problems.pairwise.signed import LambdaCC, SignedCC
from paramcc_lab.problems.shared.listing import partitions
from paramcc_lab.rounding.pairwise.regions import region_factor, region_growing
from paramcc_lab.solvers.solve import lower_bound
from paramcc_lab.theorems import instances
from paramcc_lab.theorems.comparisons import approximation, identity, varies
from paramcc_lab.theorems.exact import all_costs, cuts, pair_costs
from paramcc_lab.theorems.proofs.pivots import check_steps, rotations
from paramcc_lab.theorems.proofs.regions import ball_bounds
from paramcc_lab.theorems.theorem import (
    FACTOR,
    FRACTION,
    SIZE,
    SMALL_SIZE,
    Settings,
    Theorem,
    Trial,
    given,
    one_of,
    whole,
    within,
)


def _draw(rng: np.random.Generator, settings: Settings) -> HyperLam:
    sizes = [settings["edge_size"]] if "edge_size" in settings else [2, 3, 3, 4]
    return HyperLam(
        instances.hypergraph(rng, settings["size"], sizes),
        resolution=rng.uniform(0.2, 1.5),
        penalty=given(settings, "penalty", PENALTIES[0]),
        node_weights=given(settings, "node_weights", "degree"),
    )


def normalized_cut_gap(problem: HyperLam, most_clusters: int) -> Trial:
    """Measure how far a least normalized cut is from being optimal for HyperLam at some λ.

    Each clustering's cost is a line in λ. The cut's line is lowest from the last crossing with a
    steeper line to the first with a flatter one, if those come in that order.
    """
    graph, labels = problem.hypergraph, partitions(len(problem.nodes))
    cut, volume = cuts(graph, problem.penalty), (labels == 0) @ graph.degrees
    slope = pair_costs(-np.outer(problem.node_weights, problem.node_weights))
    halves = np.flatnonzero(
        (labels.max(axis=1) == 1) & (volume > 0) & (volume < graph.degrees.sum())
    )
    if not halves.size:
        return Trial(problem, 0.0, 0.0, could_break_claim=False)
    scores = cut[halves] * (1 / volume[halves] + 1 / (graph.degrees.sum() - volume[halves]))
    rivals = labels.max(axis=1) < most_clusters

    def gap(split: int) -> float:
        lead, steeper = cut[rivals] - cut[split], slope[rivals] - slope[split]
        low = (-lead[steeper > 0] / steeper[steeper > 0]).max(initial=0)
        high = (-lead[steeper < 0] / steeper[steeper < 0]).min(initial=np.inf)
        if (lead[steeper == 0] < -1e-9).any() or high < 0:
            return 1.0
        return float(1 - high / low) if high < low else 0.0

    best = min(halves[scores <= scores.min() * (1 + 1e-9)].tolist(), key=gap)
    details = {"normalized_cut": float(scores.min()), "labels": labels[best].tolist()}
    some_split_is_never_optimal = any(not within(gap(split), 0.0) for split in halves.tolist())
    return Trial(problem, gap(best), 0.0, details, could_break_claim=some_split_is_never_optimal)


def _clique_cuts(problem: HyperLam) -> tuple[np.ndarray, np.ndarray]:
    """Return each clustering's cut in the clique expansion, and its all-or-nothing penalty."""
    expansion = clique_expansion(problem.hypergraph).adjacency().toarray()
    return pair_costs(expansion), cuts(problem.hypergraph, PENALTIES[0])


def _clique_exact(problem: HyperLam, settings: Settings) -> Trial:
    few = partitions(len(problem.nodes)).max(axis=1) < settings["clusters"]
    expanded, true = _clique_cuts(problem)
    return identity(problem, true[few], expanded[few])


def _clique_within(problem: HyperLam, settings: Settings) -> Trial:
    expanded, true = _clique_cuts(problem)
    ratios = expanded[true > 0] / true[true > 0]
    value = np.inf if ratios.min(initial=1) < 1 - 1e-9 else ratios.max(initial=1)
    k = problem.hypergraph.sizes.max(initial=2)
    factor = given(settings, "factor", float(k / 2))
    return Trial(problem, float(value), factor, could_break_claim=varies(true))


def _against_hubs(problem: HyperLam, expansion: PairwiseProblem) -> Trial:
    """Compare with the expansion's costs when each hub takes its best cluster, or stays alone."""
    n, net = len(problem.nodes), expansion.form.dense()
    spokes = net[:n, n:]
    kept = (partitions(n)[:, None] == np.arange(n + 1)[:, None]) @ spokes
    costs = pair_costs(net[:n, :n], expansion.form.constant) + np.maximum(spokes, 0).sum()
    return identity(problem, all_costs(problem), costs - kept.max(axis=1).sum(axis=1))


def _as_pbcc(problem: HyperLam, settings: Settings) -> Trial:
    matrix = problem.hypergraph.incidence().T
    return _against_hubs(problem, PBCC(matrix, given(settings, "beta", 0), mu1=problem.lam, mu2=0))


def _draw_unit(rng: np.random.Generator, settings: Settings) -> HyperLam:
    graph = instances.hypergraph(rng, settings["size"])
    return HyperLam(graph, rng.random(), penalty="linear", node_weights="unit")


def _as_modularity(problem: Any, settings: Settings) -> Trial:
    pairwise = problem.expanded("clique") if isinstance(problem, HyperLam) else problem
    graph = clique_expansion(problem.hypergraph) if isinstance(problem, HyperLam) else problem.graph
    if not graph.n_edges:
        return Trial(problem, 0.0, 0.0, could_break_claim=False)
    volume, labels = graph.degrees.sum(), partitions(graph.n_nodes)
    tried = np.arange(len(labels))[:: 1 + len(labels) // 20]
    scores = np.array([modularity(graph, row, problem.lam * volume) for row in labels[tried]])
    costs = all_costs(pairwise)[tried]
    spread = float(np.ptp(costs + scores * volume / 2))
    return Trial(problem, spread, 0.0, could_break_claim=varies(costs))


def _region_growing(problem: SignedCC, settings: Settings) -> Trial:
    n, lp = len(problem.nodes), lower_bound(problem, "metric", gap=1e-7)
    assert lp.distances is not None
    orders = rotations(n)
    clusterings = [region_growing(problem.form, lp.distances, order) for order in orders]
    proof = check_steps(ball_bounds(problem.form.dense(), lp.distances), orders, clusterings)
    cost = max(map(problem.cost, clusterings))
    return approximation(problem, cost, given(settings, "factor", region_factor(n)), proof=proof)


_WEIGHTS = {"size": SMALL_SIZE, "node_weights": one_of("degree", "unit")}
_BY_DEGREE = {"node weights are degrees": {"node_weights": "unit"}}
_GAP = "the share by which the least normalized cut misses being optimal at any λ"
_DIFFERENCE = "the largest difference between the two costs"
_SPREAD = "the spread of cost + modularity × volume / 2, over about 20 clusterings"

THEOREMS = (
    Theorem(
        "veldt-3.1-bipartition",
        "With degree weights and either penalty, there is a λ at which the best split in two for "
        "HyperLam is a least normalized cut.",
        _GAP,
        _draw,
        lambda problem, settings: normalized_cut_gap(problem, 2),
        _WEIGHTS | {"penalty": one_of(*PENALTIES)},
        _BY_DEGREE,
    ),
    Theorem(
        "veldt-3.1-linear",
        "With degree weights and the linear penalty, there is a λ at which a least normalized cut "
        "is optimal for HyperLam among clusterings of any number of clusters.",
        _GAP,
        _draw,
        lambda problem, settings: normalized_cut_gap(problem, len(problem.nodes)),
        _WEIGHTS | {"penalty": one_of(*PENALTIES[::-1])},
        {"the penalty is linear": {"penalty": PENALTIES[0]}, **_BY_DEGREE},
    ),
    Theorem(
        "veldt-clique-exact",
        "On hyperedges of three nodes, the clique expansion cuts exactly the all-or-nothing "
        "penalty in every split in two.",
        _DIFFERENCE,
        _draw,
        _clique_exact,
        {"size": SMALL_SIZE, "edge_size": whole(3, 2, 6), "clusters": whole(2, 1, 10)},
        {"hyperedges have three nodes": {"edge_size": 4}, "two clusters": {"clusters": 3}},
    ),
    Theorem(
        "veldt-clique-factor",
        "On hyperedges of up to k nodes, the clique expansion cuts between 1 and k/2 times the "
        "all-or-nothing penalty.",
        "the expansion's cut / the penalty, at its largest (inf if ever below 1)",
        _draw,
        _clique_within,
        {"size": SMALL_SIZE, "edge_size": whole(4, 2, 6), "factor": FACTOR},
    ),
    Theorem(
        "veldt-star-exact",
        "With each hub in its best cluster, the star expansion costs exactly what HyperLam does "
        "with the linear penalty.",
        _DIFFERENCE,
        _draw,
        lambda problem, settings: _against_hubs(problem, problem.expanded("star")),
        _WEIGHTS | {"penalty": one_of(*PENALTIES[::-1])},
        {"the penalty is linear": {"penalty": PENALTIES[0]}},
    ),
    Theorem(
        "veldt-table-1-hyperlam",
        "If β = 0, μ1 = λ and μ2 = 0, PBCC is HyperLam with the linear penalty and unit weights, "
        "on the hypergraph whose hyperedges are the right nodes.",
        _DIFFERENCE,
        _draw_unit,
        _as_pbcc,
        {"size": SMALL_SIZE, "beta": FRACTION},
        {"β = 0": {"beta": 0.3}},
    ),
    Theorem(
        "veldt-modularity-lambdacc",
        "With degree weights, LambdaCC is modularity at the resolution λ × volume.",
        _SPREAD,
        lambda rng, settings: LambdaCC(
            instances.adjacency(rng, settings["size"]),
            resolution=rng.uniform(0.2, 2),
            node_weights=settings["node_weights"],
        ),
        _as_modularity,
        _WEIGHTS,
        _BY_DEGREE,
    ),
    Theorem(
        "veldt-modularity-hyperlam",
        "With degree weights, HyperLam on the clique expansion is that graph's modularity at the "
        "resolution λ × volume.",
        _SPREAD,
        _draw,
        _as_modularity,
        _WEIGHTS,
        _BY_DEGREE,
    ),
    Theorem(
        "veldt-region-growing",
        "With any weights, growing regions in the LP's distances is an O(log n)-approximation: "
        "within max(4.2 ln(n + 1), 21) with the constant used here.",
        "the cost from the worst first centre / optimum",
        lambda rng, settings: SignedCC(instances.signed_weights(rng, settings["size"])),
        _region_growing,
        {"size": SIZE, "factor": FACTOR},
    ),
)
