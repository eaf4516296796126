"""Checking a bound on a pairwise problem.

Each kind of certificate has its argument in a module of its own: `rows`, `cycles`, `spectral` and
`cover`. This one looks up the pairs' weights, and confirms the twins that rows may rest on.
"""

import numpy as np

from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check import arrays as read
from paramcc_lab.bounds.check.arrays import Arrays, require
from paramcc_lab.bounds.check.cover import derive_cover
from paramcc_lab.bounds.check.cycles import cycle_loads
from paramcc_lab.bounds.check.ledger import Ledger
from paramcc_lab.bounds.check.rows import row_loads
from paramcc_lab.bounds.check.spectral import SpectralProof
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: Twins' weights may differ by this share of the heaviest, since they were computed with rounding.
#: The bound is true however much they differ. More than this shows that the classes are a mistake.
_TWIN_NOISE = 1e-12


def derive(problem: PairwiseProblem, certificate: Certificate) -> float:
    """Return the bound on the excess that the certificate proves."""
    if certificate.kind == "cover":
        return derive_cover(problem, certificate)
    if certificate.kind == "cycles":
        return derive_cycles(problem.excess_form, certificate.arrays)
    if certificate.kind == "spectral":
        return SpectralProof(problem.excess_form, certificate.arrays).bound(certificate.arrays)[0]
    return derive_rows(problem.excess_form, certificate.arrays)


def derive_cycles(form: PairwiseForm, arrays: Arrays) -> float:
    """Return the bound on a form's cost that the cycles prove. `cycles` has the argument."""
    ledger = Ledger(form.roundings)
    ledger.add(form.constant)
    pairs, load = ledger.totals(cycle_loads(arrays, form.n, ledger))
    first, second = np.divmod(pairs, max(form.n, 1))
    ledger.pay(pair_weights(form, first, second), load)
    return ledger.bound()


def derive_rows(form: PairwiseForm, arrays: Arrays) -> float:
    """Return the bound on a form's cost that the rows prove."""
    ledger = Ledger(form.roundings)
    ledger.add(form.constant)
    without_rows = ledger.bound()
    classes = np.arange(form.n)
    if "classes" in arrays:
        classes = read.integers(arrays, "classes", 0, form.n)
        require(classes.size == form.n, "the certificate's classes are not one for each node")
    pairs, load = ledger.totals(row_loads(arrays, classes, ledger))
    first, second = np.divmod(pairs, max(form.n, 1))
    ledger.pay(_class_weights(form, classes, first, second), load)
    return max(ledger.bound(), without_rows)


def pair_weights(form: PairwiseForm, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Return the net weight of the pairs (u, v): what cutting costs, less what joining costs."""
    net = -(form.mass[u] * form.mass[v] * form.repulsion[form.side[u], form.side[v]])
    if form.hard:
        net[net < 0] = -np.inf
    edge = read.edge_numbers(form.edges, form.n, u, v)
    net[edge >= 0] = form.net[edge[edge >= 0]]
    return net


def _class_weights(
    form: PairwiseForm, classes: np.ndarray, a: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """Return the total weight of the pairs between the classes a ≤ b.

    A row stays valid when nodes are permuted inside classes, so it holds for the mean t of each
    pair of classes. The cost depends on that mean alone if all those pairs weigh the same, as they
    do between twins. Where rounding has made them differ, each counts as the weakest of them.
    """
    sizes = np.bincount(classes, minlength=form.n)
    by_class = np.argsort(classes, kind="stable")
    starts = np.cumsum(sizes) - sizes
    weights = pair_weights(form, by_class[starts[a]], by_class[starts[b] + (a == b)])

    heaviest_repulsion = form.repulsion.max() * form.mass.max(initial=0) ** 2
    heaviest = max(np.abs(form.net).max(initial=0), heaviest_repulsion, form.constant)
    for own in np.flatnonzero(sizes > 1):
        members = by_class[starts[own] : starts[own] + sizes[own]]
        least, most = _weight_range(form, classes, members)
        require(
            (most <= least + _TWIN_NOISE * heaviest).all(),
            f"nodes {members[0]} and {members[1]} are in a class whose nodes are not twins",
        )
        if (most > least).any():
            touched = np.flatnonzero((a == own) | (b == own))
            other = a[touched] + b[touched] - own
            weights[touched] = np.clip(0, least[other], most[other])
    return weights * np.where(a == b, sizes[a] * (sizes[a] - 1) // 2, sizes[a] * sizes[b])


def _weight_range(
    form: PairwiseForm, classes: np.ndarray, members: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each class, the least and the most weight between it and the `members`."""
    least = np.full(form.n, np.inf)
    most = np.full(form.n, -np.inf)
    for node in members:
        others = np.delete(np.arange(form.n), node)
        weights = pair_weights(form, np.full(others.size, node), others)
        np.minimum.at(least, classes[others], weights)
        np.maximum.at(most, classes[others], weights)
    return least, most
