"""One block's integer program on HiGHS, with cycles added when a solution breaks them.

Each edge has a variable x, which is 1 if it is cut. The edges of a bundle have the same x. A
cycle's row says that its closing edge is cut only if its path is: ``x(closing edge) ≤ x(path)``.
"""

import math

import numpy as np
from scipy import sparse

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.check.arrays import edge_numbers
from paramcc_lab.bounds.engine.pool import Pool, prune_rows
from paramcc_lab.bounds.pairwise.cycles.conflicts import Conflicts, Part
from paramcc_lab.bounds.pairwise.cycles.finder import CycleFinder
from paramcc_lab.bounds.pairwise.cycles.lp import CycleLP
from paramcc_lab.bounds.pairwise.cycles.separation import ANY_WORK
from paramcc_lab.formulations.shared.branching import Branched
from paramcc_lab.formulations.shared.highs import Program
from paramcc_lab.formulations.shared.sparse_signed.reductions import Bundles
from paramcc_lab.formulations.shared.tiers import minimize
from paramcc_lab.graphs import Graph
from paramcc_lab.graphs.motifs import instances
from paramcc_lab.problems.shared.units import Unit

#: The LP that gives the first rows is solved to within this share.
_LP_GAP = 1e-3
#: A solution that is no clustering gets up to this many new cycles for each bundle that shows it.
_CYCLES_PER_BUNDLE = 3
#: A bundle counts as this much longer once a new cycle has it, so that the next ones differ.
_DETOUR = 1e-3
#: The triangles are listed if there are at most this many bundles for each node...
_MAX_BUNDLES_PER_NODE = 10
#: ...and used if there are at most this many of them for each bundle.
_MAX_TRIANGLES_PER_BUNDLE = 4


def branch_on_block(
    part: Part, labels: np.ndarray, is_right: np.ndarray, unit: Unit, budget: Budget
) -> Branched:
    """Return labels no worse than those given, and a bound, for clusterings of the part.

    `is_right` marks edges that the labels and some best clustering get right. Each program has only
    some of the rows, so its own bound holds for the whole part.
    """
    rows = _Rows(part, is_right, budget)
    cost = _cost(part, labels)
    bound = 0.0
    while cost > 0 and not budget.stopped:
        start = part.is_cut(labels).astype(np.float64)
        answer = minimize(rows.program(), cost, unit, budget, start)
        bound = max(bound, answer.bound)
        is_cut = (start if answer.point is None else answer.point) > 0
        found = part.join(~is_cut)
        is_clustering = not (is_cut & ~part.is_cut(found))[part.n_attracting :].any()

        previous_cost = cost
        if _cost(part, found) < cost or (is_clustering and answer.is_best):
            labels, cost = found, _cost(part, found)
        if is_clustering and answer.is_counted:
            return Branched(labels, bound, is_counted=True)
        if unit.proves_optimal(bound, cost):
            return Branched(labels, bound, is_counted=unit.size > 0)
        # A much cheaper clustering changes the scale, so it is proved in a run of its own.
        if is_clustering and cost >= previous_cost / 2:
            break
        rows.add_broken_by(is_cut)
    return Branched(labels, bound, is_counted=cost == 0)


def _cost(part: Part, labels: np.ndarray) -> float:
    """Return what a clustering of the part costs."""
    return math.fsum(part.capacity[part.is_mistake(labels)])


class _Rows:
    """The rows of a block's program.

    At first its cycles are those that the LP uses, and the triangles. They are written over a graph
    that has each of the k bundles twice: as the edge b, which paths use, and as the edge k + b,
    which closes them. So a cycle may be closed by a bundle of either sign.
    """

    def __init__(self, part: Part, is_right: np.ndarray, budget: Budget) -> None:
        self._part = part
        self._is_right = is_right
        bundles = Bundles.of(part)
        k = len(bundles.ends)
        self._bundle = bundles.of_edge
        self._first_edge = np.unique(bundles.of_edge, return_index=True)[1]  # by bundle
        twice = Part(part.nodes, np.arange(2 * k), np.tile(bundles.ends, (2, 1)), np.ones(2 * k), k)
        self._finder = CycleFinder(twice, budget.flag)
        self._state = np.ones(1, np.uint64)  # a random generator, always with the same seed
        self._pool = Pool.from_triples(_triangles(bundles.ends, part.nodes.size))

        net = np.bincount(bundles.of_edge, part.weights)
        for merged in Conflicts(bundles.ends, net, part.nodes.size).parts():
            lp = CycleLP(merged, _LP_GAP, budget.flag)
            while not (lp.is_finished or budget.stopped):
                lp.round()
                members = merged.edges[lp.pool.members].astype(np.int32)
                members[lp.pool.indptr[:-1]] += k
                self._add(Pool.from_rows(lp.pool.indptr, members))

    def add_broken_by(self, is_cut: np.ndarray) -> None:
        """Add cycles in which this point cuts just one bundle."""
        x = is_cut[self._first_edge].astype(np.float64)
        length = np.concatenate([x, 1 - x])
        for _ in range(_CYCLES_PER_BUNDLE):
            found = self._finder.short_cycles(length.copy(), np.ones(length.size), ANY_WORK).pool
            self._add(found)
            length[found.members] += _DETOUR

    def _add(self, cycles: Pool) -> None:
        """Add those of the cycles that are new."""
        self._pool = prune_rows(self._pool | cycles, 0, self._state)

    def program(self) -> Program:
        """Return the program, in which a repelling edge costs its weight unless it is cut."""
        weights = self._part.weights
        n_edges = weights.size
        indptr, members, _ = self._pool
        coefficients = np.full(members.size, -1.0)
        coefficients[indptr[:-1]] = 1.0
        columns = self._first_edge[members % self._first_edge.size]
        cycles = sparse.csr_array((coefficients, columns, indptr), shape=(indptr.size - 1, n_edges))

        each_edge = sparse.eye_array(n_edges, format="csr")
        first_edge = self._first_edge[self._bundle]
        followers = np.flatnonzero(first_edge != np.arange(n_edges))
        ties = each_edge[followers] - each_edge[first_edge[followers]]
        fixed = np.flatnonzero(self._is_right)
        values = np.concatenate([np.zeros(followers.size), weights[fixed] < 0])
        return Program(
            cost=weights,
            upper=np.ones(n_edges),
            integer=np.ones(n_edges, bool),
            matrix=sparse.vstack([cycles, ties, each_edge[fixed]], "csr"),
            row_lower=np.concatenate([np.full(cycles.shape[0], -np.inf), values]),
            row_upper=np.concatenate([np.zeros(cycles.shape[0]), values]),
        )


def _triangles(ends: np.ndarray, n: int) -> np.ndarray:
    """Return the members of each triangle's three rows, or none if there would be too many.

    `ends` are the bundles' nodes, in sorted order. In an image most faces are triangles, and with
    their rows HiGHS needs two runs where it would otherwise need dozens.
    """
    k = len(ends)
    if k > _MAX_BUNDLES_PER_NODE * n:
        return np.zeros(0, np.int32)
    corners = instances(Graph.from_positions(tuple(range(n)), ends.copy()), "triangle")
    if len(corners) > _MAX_TRIANGLES_PER_BUNDLE * k:
        return np.zeros(0, np.int32)
    sides = edge_numbers(ends, n, corners, np.roll(corners, 1, axis=1))
    rows = np.concatenate([np.roll(sides, turn, axis=1) for turn in range(3)])
    rows[:, 0] += k
    return rows.astype(np.int32).ravel()
