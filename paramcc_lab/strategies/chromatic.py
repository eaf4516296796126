"""The methods and bounds of chromatic correlation clustering."""

import numpy as np

from paramcc_lab.arguments import integer
from paramcc_lab.bounds.bound import Bound, proves_optimal
from paramcc_lab.bounds.color_stars import StarLP
from paramcc_lab.budget import Budget
from paramcc_lab.errors import InputError
from paramcc_lab.heuristics.alternating import alternating
from paramcc_lab.heuristics.chromatic_balls import chromatic_balls, lazy_chromatic_balls
from paramcc_lab.heuristics.local.colored import ColorLandscape
from paramcc_lab.heuristics.pivot import pivot_on
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.constraints import Constraints
from paramcc_lab.problems.signed import ClusterEditing
from paramcc_lab.strategies import Job, Outcome, Strategy, pairwise_bounds, proofs, race

#: The stars take this many coloured edges; beyond it the bound ignores colours.
_MOST_ENTRIES = 5_000_000
#: Without a time limit the ascent runs up to this many, with this much work for each.
_ASCENT_ENTRIES, _EFFORT_PER_ENTRY = 10_000, 20_000
#: Up to this many nodes the bound of cluster editing is cheap, and may be the better one.
_SMALL_NODES = 40


def _prove(
    problem: ChromaticCC,
    budget: Budget,
    goal: proofs.Goal,
    name: str = "auto",
    *,
    gap: float = 1e-4,
) -> Bound:
    entries, small = (
        problem.colors.codes.size,
        name == "auto" and len(problem.nodes) <= _SMALL_NODES,
    )
    best = None
    if len(problem.colors.palette) > 1 and 0 < entries <= _MOST_ENTRIES and not budget.stopped:
        part = budget.part(0.5 if small else 1.0)
        lp, effort = StarLP(problem, part), _EFFORT_PER_ENTRY * entries
        lp.climb(part, goal.watcher(1.0, budget), gap, effort if entries <= _ASCENT_ENTRIES else -1)
        best = proofs.certified(lp.certificate(), "packing", part)
        if not small or proves_optimal(best.value, goal.best_cost()):
            return best
    plain = pairwise_bounds.prove(ClusterEditing(problem.graph).form, budget, goal, name, gap=gap)
    return pairwise_bounds.higher(best or plain, plain)


def _alternating(problem: ChromaticCC, job: Job, *, n_clusters: int | None = None) -> Outcome:
    n = len(problem.nodes)
    if n_clusters is None:  # the paper takes the number that Chromatic Balls finds
        n_clusters = max(np.unique(chromatic_balls(problem, job.rng)).size, 1)
    if integer("n_clusters", n_clusters, 1) > max(n, 1):
        raise InputError(f"n_clusters is {n_clusters:,}, but there are only {n:,} nodes")
    labels = alternating(problem, int(n_clusters), job.rng, job.budget)
    return Outcome(labels, None, {"n_clusters": int(n_clusters)})


def _contest(problem: ChromaticCC, rules: Constraints) -> race.Contest:
    entries = 10 * problem.colors.codes.size
    return race.local_contest(problem, lambda: ColorLandscape(problem), _prove, entries, rules)


def strategy(problem: ChromaticCC) -> Strategy:
    """Return what applies to `problem`."""
    edges, n = problem.graph.edges, len(problem.nodes)
    return Strategy(
        methods=race.steered(_contest)
        | {
            "balls": lambda p, job: Outcome(pivot_on(edges, job.rng.permutation(n))),
            "chromatic_balls": lambda p, job: Outcome(chromatic_balls(p, job.rng)),
            "lazy_chromatic_balls": lambda p, job: Outcome(lazy_chromatic_balls(p, job.rng)),
            "alternating": _alternating,
        },
        relaxations=proofs.relaxations(_prove, "auto", "packing") | {"metric": proofs.by_model},
        certify=proofs.certifier(_prove),
        solvers={"metric": proofs.SOLVERS},
    )
