"""Facts about the problems of Abu-Khzam, Isenmann and Thoumi, "Correlation Clustering with Overlap:
a Heuristic Graph Editing Approach"."""

from typing import Any

import numpy as np
from scipy.sparse import csgraph

from paramcc_lab.problems.clubs import ClubDeletion, ClubSplitting
from paramcc_lab.solvers.solve import solve
from paramcc_lab.theorems import instances
from paramcc_lab.theorems.comparisons import varies
from paramcc_lab.theorems.exact import MOST_EDGES, all_costs, optimum, pair_costs
from paramcc_lab.theorems.theorem import SIZE, Settings, Theorem, Trial, whole, within


def _draw(rng: np.random.Generator, settings: Settings) -> ClubDeletion:
    return ClubDeletion(instances.sparse_graph(rng, settings["size"], 8), settings["s"])


def _outputs(problem: ClubDeletion, settings: Settings) -> Trial:
    """Measure the edited graphs' components with SciPy, and not with the problem's own test."""
    widest, s = 0.0, problem.s + settings["slack"]
    for kind in (ClubDeletion, ClubSplitting):
        for method in ("square", "walk"):
            result = solve(kind(problem.graph, s), method, certify=False)
            distances = csgraph.shortest_path(result.edited_graph().adjacency(), unweighted=True)
            covered = {node for cluster in result.clusters for node in cluster} == set(
                problem.nodes
            )
            whole = csgraph.connected_components(np.isfinite(distances))[0] == len(result.clusters)
            widest = max(
                widest, distances[np.isfinite(distances)].max() if covered and whole else np.inf
            )
    some_clustering_is_forbidden = bool(np.isinf(all_costs(problem)).any())
    return Trial(
        problem, float(widest), float(problem.s), could_break_claim=some_clustering_is_forbidden
    )


def _no_worse(problem: ClubDeletion, relaxed: Any, strict: Any) -> Trial:
    details = {"relaxed": optimum(relaxed), "strict": optimum(strict)}
    # The rival to the relaxed problem's optimum is to delete every edge.
    rival = float(problem.graph.weights.sum())
    return Trial(
        problem,
        details["relaxed"] - details["strict"],
        0.0,
        details,
        could_break_claim=not within(rival - details["strict"], 0.0),
    )


def _splitting(problem: ClubDeletion, settings: Settings) -> Trial:
    looser = ClubDeletion(problem.graph, problem.s + settings["slack"])
    return _no_worse(problem, ClubSplitting(problem.graph, problem.s), looser)


def _diameter(problem: ClubDeletion, settings: Settings) -> Trial:
    graph, s, other = problem.graph, problem.s, max(problem.s + settings["step"], 1)
    trials = (
        _no_worse(problem, kind(graph, other), kind(graph, s))
        for kind in (ClubDeletion, ClubSplitting)
    )
    return max(trials, key=lambda trial: trial.value)


def _cliques(problem: ClubDeletion, settings: Settings) -> Trial:
    weights = problem.graph.adjacency().toarray()
    deletion = pair_costs(np.where(weights > 0, weights, -np.inf))
    differing = np.count_nonzero(~np.isclose(deletion, all_costs(problem)))
    return Trial(problem, float(differing), 0.0, could_break_claim=varies(deletion))


def _listable(problem: ClubDeletion) -> bool:
    return problem.graph.n_edges < MOST_EDGES


_CLUBS = {"size": SIZE, "s": whole(2, 1, 9)}
_GAP = "the optimum of the relaxed problem − that of the strict one"

THEOREMS = (
    Theorem(
        "abukhzam-clubs",
        "The square and walk heuristics leave a disjoint union of s-clubs that covers every node.",
        "the largest diameter in an edited graph (inf if a node is in no cluster)",
        _draw,
        _outputs,
        _CLUBS | {"slack": whole(0, 0, 9)},
        {"the heuristics are given the same s": {"slack": 1}},
    ),
    Theorem(
        "abukhzam-splitting",
        "The optimum with splitting is at most the optimum without.",
        _GAP,
        _draw,
        _splitting,
        _CLUBS | {"slack": whole(0, 0, 9)},
        {"both have the same s": {"slack": 1}},
        _listable,
    ),
    Theorem(
        "abukhzam-diameter",
        "The optimum with s + 1 is at most the optimum with s, with splitting or without.",
        _GAP,
        _draw,
        _diameter,
        _CLUBS | {"step": whole(1, -9, 9)},
        {"s grows": {"step": -1}},
        _listable,
    ),
    Theorem(
        "abukhzam-cluster-deletion",
        "With s = 1, club deletion is cluster deletion: the clusters are cliques.",
        "the number of clusterings whose two costs differ",
        _draw,
        _cliques,
        _CLUBS | {"s": whole(1, 1, 9)},
        {"s = 1": {"s": 2}},
    ),
)
