"""Certificates, bounds and results that are written by hand, and an oracle for what they say."""

from dataclasses import replace
from functools import cache

import numpy as np

import paramcc_lab as pcc
from paramcc_lab.solvers.table import solver_for
from tests.kit.definitions import OBJECTIVES, objective
from tests.kit.listing import exact_optimum, partitions, solution_in, solutions


def graph(n, edges, **options):
    return pcc.Graph.from_edges(edges, nodes=range(n), **options)


def whole(values):
    return np.array(values, np.int64)


def runs(lists):
    """Return where each list starts, and the entries of all of them."""
    return np.cumsum([0, *map(len, lists)]), whole([entry for each in lists for entry in each])


def rows(*given):
    """Return the arrays of 2-partition inequalities, each given as (multiplier, S, T)."""
    indptr, nodes = runs([[*s, *t] for _, s, t in given])
    return {
        "multipliers": np.array([y for y, _, _ in given], float),
        "indptr": indptr,
        "nodes": nodes,
        "signs": runs([[-1] * len(s) + [1] * len(t) for _, s, t in given])[1],
    }


def cycles(*given):
    """Return the arrays of cycle inequalities, each given as (multiplier, path)."""
    y, paths = zip(*given, strict=True)
    indptr, nodes = runs(paths)
    return {"multipliers": np.array(y, float), "indptr": indptr, "nodes": nodes}


def spectral(n, diagonal, **changes):
    """Return the arrays of a spectral bound with no rows, one group, and an even diagonal."""
    plain = {"groups": [0] * n, "group_multipliers": [0.0], "diagonal": [diagonal] * n}
    return rows() | {name: np.array(values) for name, values in (plain | changes).items()}


def stars(*given):
    """Return the arrays of stars, each given as (multiplier, centre, colour, leaves)."""
    y, centres, colors, leaves = zip(*given, strict=True)
    indptr, nodes = runs(leaves)
    return {
        "multipliers": np.array(y, float),
        "centres": whole(centres),
        "colors": whole(colors),
        "indptr": indptr,
        "nodes": nodes,
    }


def spiders(*given):
    """Return the arrays of spiders, each given as (multiplier, centre, legs)."""
    y, centres, legs = zip(*given, strict=True)
    leg_starts, nodes = runs([leg for own in legs for leg in own])
    return {
        "multipliers": np.array(y, float),
        "centres": whole(centres),
        "indptr": np.cumsum([0, *map(len, legs)]),
        "legs": leg_starts,
        "nodes": nodes,
    }


def unions(*given):
    """Return the arrays of rows on tuples, each given as (multiplier, K1, K2, K3)."""
    return {
        "multipliers": np.array([row[0] for row in given], float),
        "tuples": whole([row[1:] for row in given]).ravel(),
    }


def bound(kind, value, arrays, **fields):
    """Return a bound of `value` whose certificate states the same."""
    return pcc.Bound(value, "packing", certificate=pcc.Certificate(kind, value, arrays, **fields))


def with_certificate(claim, **changes):
    return replace(claim, certificate=replace(claim.certificate, **changes))


def with_arrays(claim, **changes):
    arrays = {name: np.array(values) for name, values in changes.items()}
    return with_certificate(claim, arrays=claim.certificate.arrays | arrays)


def result(problem, solution, lower_bound=None, certificate=None, **changes):
    """Return a result that is truthful about its clustering, except for the `changes`."""
    solver = solver_for(problem)
    fields = vars(solver.describe(solution)) | {
        "cost": solver.floor + solver.excess(solution),
        "lower_bound": lower_bound,
        "certificate": certificate,
        "tolerance": 0.0,
        "status": "done",
        "method": "by hand",
        "seed": 0,
        "seconds": 0.0,
        "nodes": solver.nodes,
        "objective": repr(problem),
        "fingerprint": solver.fingerprint(),
    }
    return pcc.Result(**fields | changes)


def true_cost(problem, solution):
    if type(problem) in OBJECTIVES:
        return objective(problem).cost(solution)
    return problem.cost(np.array(solution))


@cache
def optimum(problem):
    """Return the least cost, of one of the package's problems or of a user's."""
    if type(problem) in OBJECTIVES:
        return exact_optimum(problem)
    listed = solutions(problem) if hasattr(problem, "graph") else partitions(len(problem.nodes))
    return min(true_cost(problem, solution) for solution in listed)


def falsehoods(problem, claim):
    """Return which of its "bound", "certificate", "cost" and "optimal" a claim has wrong."""
    best, is_false = optimum(problem), {}
    if claim.certificate is not None:
        stated = max(float(claim.certificate.value), claim.certificate.bound)
        is_false["certificate"] = stated > best
    if isinstance(claim, pcc.Bound):
        is_false["bound"] = float(claim.value) > best
    else:
        cost = true_cost(problem, solution_in(problem, claim))
        is_false["cost"] = float(claim.cost) != cost
        is_false["bound"] = claim.lower_bound is not None and float(claim.lower_bound) > best
        is_false["optimal"] = claim.optimal and cost > best
    return {name for name in is_false if is_false[name]}
