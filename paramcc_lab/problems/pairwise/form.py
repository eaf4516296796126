"""The one form that all pairwise objectives take."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from paramcc_lab._util.floats import LARGEST_WHOLE, common_divisor, split_for_sums
from paramcc_lab.problems.shared.units import Prices
from paramcc_lab.problems.shared.weights import require_moderate

#: Masses that are multiples of this, as whole numbers and halves are, can be added up exactly.
_PLAIN_MASS = 2.0**-10
#: A difference of masses below this share of their sum has lost too many digits to be used.
_CANCELLED = 1e-4


@dataclass(frozen=True, eq=False)
class PairwiseForm:
    """Sparse signed weights, and a repulsion of low rank between all other pairs.

    Each pair has a net weight s. A clustering pays s for cutting a pair with s > 0, and -s for
    joining one with s < 0. A listed pair has ``s = net[e]``. Any other pair has
    ``s = -repulsion[side[i], side[j]]·mass[i]·mass[j]``.

    Attributes
    ----------
    edges : int32 array of shape (m, 2)
        The listed pairs, sorted, the smaller node first.
    net : array of shape (m,)
        The s of each listed pair.
    mass : array of shape (n,)
        Each node's factor in the repulsion, at least 0.
    side : int8 array of shape (n,)
        Each node's side, 0 or 1. Only a bipartite problem uses side 1.
    repulsion : symmetric array of shape (2, 2)
        The rate within and between the sides, at least 0.
    constant : float
        What every clustering pays.
    hard : bool
        Whether joining an unlisted pair that repels is forbidden. The repulsion is then a penalty
        so large that a node in such a pair gains by leaving its cluster.
    roundings : int
        How many roundings can have gone into one weight, where that is more than a few.
    """

    edges: np.ndarray
    net: np.ndarray
    mass: np.ndarray
    side: np.ndarray
    repulsion: np.ndarray
    constant: float = 0.0
    hard: bool = False
    roundings: int = 0

    @classmethod
    def one_sided(
        cls, edges: np.ndarray, net: np.ndarray, mass: np.ndarray, lam: float, constant: float = 0.0
    ) -> PairwiseForm:
        """Return the form whose unlisted pairs have ``s = -lam·mass[i]·mass[j]``."""
        repulsion = np.array([[lam, 0.0], [0.0, 0.0]])
        return cls(edges, net, mass, np.zeros(mass.size, np.int8), repulsion, constant)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self.mass.size

    @property
    def rate(self) -> float:
        """The `lam` of a form that has one side."""
        return float(self.repulsion[0, 0])

    def repulsion_between(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """Return the low-rank term for the pairs (u, v), listed or not."""
        if self.side.any():
            rate = self.repulsion[self.side[u], self.side[v]]
        else:
            rate = self.repulsion[0, 0]
        return self.mass[u] * self.mass[v] * rate

    def dense(self) -> np.ndarray:
        """Return s as an n × n matrix with a zero diagonal; a forbidden pair has -inf."""
        nodes = np.arange(self.n)
        weights = 0.0 - self.repulsion_between(nodes[:, None], nodes)  # never gives -0.0
        if self.hard:
            weights[weights < 0] = -np.inf
        u, v = self.edges.T
        weights[u, v] = weights[v, u] = self.net
        np.fill_diagonal(weights, 0.0)
        return weights

    @cached_property
    def has_plain_masses(self) -> bool:
        """Whether every mass is a whole number or a short binary fraction."""
        scaled = self.mass / _PLAIN_MASS
        return bool((scaled == np.rint(scaled)).all())

    def prices(self, attractions: np.ndarray | None = None) -> Prices | None:
        """Return what the excess is made of.

        If the net weights were worked out as differences, `attractions` has the user's own numbers
        that went into them, beside the repulsion.
        """
        inputs = self.net if attractions is None else attractions
        if self.hard or not self.repulsion.any():
            return Prices(
                self.net, common_divisor(inputs), as_given=attractions is None, inputs=inputs
            )
        if not self.has_plain_masses:
            return None
        # Every repulsion is a whole multiple of one of these.
        mass_divisor = common_divisor(self.mass)
        steps = [Fraction(rate) * mass_divisor**2 for rate in np.unique(self.repulsion)]
        return Prices(
            terms=np.append(self.net, [float(step) for step in steps]),
            divisor=common_divisor(inputs, *steps),
            inputs=np.append(inputs, self.repulsion),
        )

    def cost(self, labels: np.ndarray) -> float:
        """Return the cost of integer labels below n, in time linear in the input."""
        return self.constant + self.excess(labels)

    def excess(self, labels: np.ndarray) -> float:
        """Return the cost without the constant."""
        inside = labels[self.edges[:, 0]] == labels[self.edges[:, 1]]
        mistakes = np.abs(self.net[inside != (self.net > 0)]).sum()
        unlisted = self._unlisted_repulsion(labels, self.edges[inside])
        if self.hard and unlisted > 0:
            return np.inf
        return float(mistakes + unlisted)

    def _unlisted_repulsion(self, labels: np.ndarray, joined: np.ndarray) -> float:
        """Sum the repulsion inside clusters, leaving out the listed pairs `joined`."""
        total = 0.0
        for side in np.flatnonzero(self.repulsion.any(axis=0)):
            mass = np.where(self.side == side, self.mass, 0.0)
            if self.has_plain_masses and mass.sum() < LARGEST_WHOLE * _PLAIN_MASS:
                strangers = _mass_of_strangers(mass, labels, joined)
            elif self.has_plain_masses:
                strangers = _exact_mass_of_strangers(mass, labels, joined)
            else:
                strangers = _careful_mass_of_strangers(mass, labels, joined)
            total += (self.repulsion[self.side, side] * self.mass * strangers).sum() / 2
        return total


def _mass_of_strangers(mass: np.ndarray, labels: np.ndarray, joined: np.ndarray) -> np.ndarray:
    """Return the mass of each node's *strangers*: the others in its cluster, if not listed with it.

    `joined` has the listed pairs that lie inside a cluster.
    """
    n = mass.size
    u, v = joined.T
    in_cluster = np.bincount(labels, mass, n)[labels]
    return in_cluster - (mass + np.bincount(u, mass[v], n) + np.bincount(v, mass[u], n))


def _exact_mass_of_strangers(
    mass: np.ndarray, labels: np.ndarray, joined: np.ndarray
) -> np.ndarray:
    """Do the same for huge whole masses, in slices of their digits whose sums are exact."""
    strangers = np.zeros(mass.size)
    while mass.any():
        high, mass = split_for_sums(mass)
        strangers += _mass_of_strangers(high, labels, joined)
    return strangers


def _careful_mass_of_strangers(
    mass: np.ndarray, labels: np.ndarray, joined: np.ndarray
) -> np.ndarray:
    """Do the same for masses whose sums are rounded: the few differences that cancel are redone."""
    strangers = _mass_of_strangers(mass, labels, joined)
    n_strangers = _mass_of_strangers((mass > 0).astype(np.float64), labels, joined)
    strangers[n_strangers == 0] = 0.0
    in_cluster = np.bincount(labels, mass, mass.size)[labels]
    u, v = joined.T
    for node in np.flatnonzero((n_strangers > 0) & (strangers < _CANCELLED * in_cluster)):
        others = labels == labels[node]
        others[np.concatenate([[node], u[v == node], v[u == node]])] = False
        strangers[node] = mass[others].sum()
    return strangers


def require_moderate_form(form: PairwiseForm) -> None:
    """Refuse a form whose weights are too large to compute with."""
    with np.errstate(over="ignore", invalid="ignore"):
        total = np.abs(form.net).sum() + form.repulsion.max() * form.mass.sum() ** 2
    require_moderate(total + form.constant)
