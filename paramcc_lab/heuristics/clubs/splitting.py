"""Annealing the edges' labels, so that nodes split and clusters overlap."""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.graphs.adjacency import adjacency
from paramcc_lab.heuristics.clubs.edge_moves import Cover, move_edges
from paramcc_lab.heuristics.search.iterated import Offer
from paramcc_lab.problems.clubs import ClubSplitting

#: A run's first temperature, as a share of the cost of a typical edit.
_HOT = 0.6
#: Its last temperature.
_COLD = 0.12
#: A run with fewer proposals for each edge stays cold, as it could not mend what the heat breaks.
_HOT_RUN_PER_EDGE = 30
#: Without a time limit, the search makes this many proposals for each edge...
_PROPOSALS_PER_EDGE = 3_000
#: ...but at most this many in all.
_MAX_PROPOSALS = 8e6
#: The first run makes this many proposals for each edge...
_FIRST_RUN_PER_EDGE = 40.0
#: ...but at most this many.
_MAX_FIRST_RUN = 1e5
#: Each run is this many times as long as the one before...
_GROWTH = 4
#: ...unless less than this many times is left. Then it takes all that is left...
_LAST_GROWTH = 12
#: ...up to this many proposals.
_MAX_RUN = 1e10
#: Under a time limit, runs are planned to fill this share of the time left, as their pace varies.
_PLANNED_SHARE = 0.85
#: This many seconds are added to a run's time, which a coarse clock may give as 0.
_CLOCK_TICK = 1e-6


def anneal_edges(
    problem: ClubSplitting,
    start: np.ndarray,
    rng: np.random.Generator,
    budget: Budget,
    offer: Offer,
) -> np.ndarray:
    """Cool from the best labels so far, in runs of growing length, and return the best."""
    graph = adjacency(problem.graph)
    state = random_state(rng)
    best = start
    best_cost = problem.cost(start)
    offer(best, best_cost)
    if best_cost == 0:
        return best

    n_edges = start.size
    s = min(problem.s, len(problem.nodes))
    typical_edit = min(float(np.median(graph.weight[graph.weight > 0])), 1.0)  # a split costs 1
    cold = typical_edit * _COLD
    proposals_left = np.inf
    if budget.time_limit is None:
        proposals_left = min(_PROPOSALS_PER_EDGE * n_edges, _MAX_PROPOSALS)
    proposals = min(_FIRST_RUN_PER_EDGE * n_edges, proposals_left, _MAX_FIRST_RUN)

    while best_cost > 0 and proposals >= 1 and not budget.stopped:
        began = budget.elapsed
        cover = _cover_of(problem, best)
        hot = typical_edit * _HOT if proposals >= _HOT_RUN_PER_EDGE * n_edges else cold
        move_edges(graph, cover, s, int(proposals), hot, cold, state, budget.flag)
        if budget.stopped:
            break
        cost = problem.cost(cover.labels)
        if cost <= best_cost:
            best, best_cost = cover.labels, cost
            offer(best, best_cost)

        if budget.time_limit is None:
            proposals_left -= proposals
        else:
            per_second = proposals / (budget.elapsed - began + _CLOCK_TICK)
            proposals_left = _PLANNED_SHARE * budget.remaining * per_second
        is_last = proposals_left < _LAST_GROWTH * proposals
        proposals = min(proposals_left if is_last else _GROWTH * proposals, _MAX_RUN)
    return best


def _cover_of(problem: ClubSplitting, edge_labels: np.ndarray) -> Cover:
    """Return a copy of the labels, with the counts that `move_edges` keeps up to date."""
    labels = problem.edge_codes(edge_labels).astype(np.int32)
    cluster, node, _ = problem.copies(labels)
    return Cover(
        labels=labels,
        cluster_size=np.bincount(cluster, minlength=2 * labels.size),
        copies=np.bincount(node, minlength=len(problem.nodes)),
        max_copies=problem.split_limits + 1,
    )
