"""The methods and bounds of the two club problems."""

from collections.abc import Callable
from typing import Any

import numpy as np

from paramcc_lab.bounds.bound import Bound
from paramcc_lab.bounds.spiders import SpiderLP
from paramcc_lab.budget import Budget
from paramcc_lab.graphs.adjacency import adjacency
from paramcc_lab.heuristics.clubs.deletion import ClubLandscape
from paramcc_lab.heuristics.clubs.splitting import anneal_edges
from paramcc_lab.heuristics.clubs.square import square
from paramcc_lab.heuristics.clubs.walk import walk
from paramcc_lab.heuristics.local.search import search
from paramcc_lab.problems.clubs import (
    ClubDeletion,
    ClubProblem,
    ClubSplitting,
    edge_labels_of,
    node_labels_of,
)
from paramcc_lab.strategies import Job, Outcome, Strategy, proofs, race

#: The bound's work without a time limit: in all, and for each edge.
_EFFORT, _EFFORT_PER_EDGE = 4e8, 1e5


def _prove(
    problem: ClubProblem,
    budget: Budget,
    goal: proofs.Goal,
    name: str = "auto",
    *,
    gap: float = 1e-4,
) -> Bound:
    lp = SpiderLP(problem, budget)
    effort = min(_EFFORT, _EFFORT_PER_EDGE * problem.graph.n_edges)
    lp.climb(budget, goal.watcher(lp.unit, budget), gap, effort)
    return proofs.certified(lp.certificate(), "packing", budget)


def _square(problem: ClubProblem, job: Job) -> Outcome:
    labels = square(adjacency(problem.graph), min(problem.s, len(problem.nodes)), job.budget.flag)
    return Outcome(
        labels if isinstance(problem, ClubDeletion) else edge_labels_of(problem.graph, labels)
    )


def _walk(problem: ClubProblem, job: Job) -> Outcome:
    found = walk(problem, job.budget.flag)
    return Outcome(
        found if isinstance(problem, ClubSplitting) else node_labels_of(problem.graph, found)
    )


def _contest(problem: ClubProblem) -> race.Contest:
    graph = problem.graph
    if isinstance(problem, ClubDeletion):
        return race.local_contest(problem, lambda: ClubLandscape(problem), _prove, graph.n_edges)

    def run(rng: Any, budget: Budget, start: Any, offer: Callable[..., None]) -> np.ndarray:
        assert isinstance(problem, ClubSplitting)
        if start is None:
            start = walk(problem, budget.flag)
            offer(start, problem.cost(start))
            # Where few splits are allowed, the search without any is the better one.
            few, plain = problem.max_splits in (0, 1), ClubDeletion(graph, problem.s)
            part = budget.part(1 if problem.max_splits == 0 else 0.4 if few else 0.1)
            labels = search(ClubLandscape(plain), plain.cost, rng, part, effort=1 if few else 0.25)
            start = min(start, edge_labels_of(graph, labels), key=problem.cost)
        return anneal_edges(problem, start, rng, budget, offer)

    return race.Contest(
        problem.cost,
        run,
        lambda budget, goal, gap: _prove(problem, budget, goal, gap=gap),
        lambda *found: min(found, key=problem.cost),
        graph.n_edges,
    )


def strategy(problem: ClubProblem) -> Strategy:
    """Return what applies to `problem`."""
    return Strategy(
        methods=race.plain(_contest) | {"square": _square, "walk": _walk},
        relaxations=proofs.relaxations(_prove, "auto", "packing") | {"metric": proofs.by_model},
        certify=proofs.certifier(_prove),
        solvers={"metric": proofs.SOLVERS},
    )
