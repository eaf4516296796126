"""The one form that all pairwise objectives take."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.problems.base import Problem, label_codes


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
    mass : array of shape (n,), at least 0
    side : int8 array of shape (n,), 0 or 1
    repulsion : symmetric array of shape (2, 2), at least 0
    constant : float
        What every clustering pays.
    hard : bool
        Whether joining an unlisted pair that repels is forbidden. The repulsion is then a penalty
        so large that a node in such a pair gains by leaving its cluster.
    """

    edges: np.ndarray
    net: np.ndarray
    mass: np.ndarray
    side: np.ndarray
    repulsion: np.ndarray
    constant: float = 0.0
    hard: bool = False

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

    def repulsion_between(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """Return the low-rank term for the pairs (u, v), listed or not."""
        rate = (
            self.repulsion[self.side[u], self.side[v]] if self.side.any() else self.repulsion[0, 0]
        )
        return self.mass[u] * self.mass[v] * rate

    def dense(self) -> np.ndarray:
        """Return s as an n × n matrix with a zero diagonal; a forbidden pair has -inf."""
        nodes = np.arange(self.n)
        weights = 0.0 - self.repulsion_between(nodes[:, None], nodes)
        if self.hard:
            weights[weights < 0] = -np.inf
        u, v = self.edges.T
        weights[u, v] = weights[v, u] = self.net
        np.fill_diagonal(weights, 0.0)
        return weights

    def cost(self, labels: np.ndarray) -> float:
        """Return the cost of integer labels below n, in time linear in the input."""
        inside = labels[self.edges[:, 0]] == labels[self.edges[:, 1]]
        mistakes = np.abs(self.net[inside != (self.net > 0)]).sum()
        unlisted = self._unlisted_repulsion(labels, self.edges[inside])
        if self.hard and unlisted > 0:
            return np.inf
        return float(self.constant + mistakes + unlisted)

    def _unlisted_repulsion(self, labels: np.ndarray, joined: np.ndarray) -> float:
        """Sum the repulsion inside clusters, leaving out the listed pairs `joined`.

        Each node meets the mass of its cluster, less that of itself and its listed partners. That
        difference is exact for whole masses; with others, the few that cancel are summed anew.
        """
        total = 0.0
        u, v = joined.T
        for side in np.flatnonzero(self.repulsion.any(axis=0)):
            mass = np.where(self.side == side, self.mass, 0.0)
            in_cluster = np.bincount(labels, mass, self.n)[labels]
            met = in_cluster - _with_partners(mass, u, v)
            if (mass != np.rint(mass)).any() or mass.sum() > 2.0**53:
                has_mass = (mass > 0).astype(np.float64)
                count = np.bincount(labels, has_mass, self.n)[labels] - _with_partners(
                    has_mass, u, v
                )
                met[count == 0] = 0.0
                for i in np.flatnonzero((count > 0) & (met < 1e-4 * in_cluster)):
                    others = labels == labels[i]
                    others[np.concatenate([[i], u[v == i], v[u == i]])] = False
                    met[i] = mass[others].sum()
            total += (self.repulsion[self.side, side] * self.mass * met).sum() / 2
        return total


def _with_partners(values: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Add to each node's value those of its partners in the pairs (u, v)."""
    n = values.size
    return values + np.bincount(u, values[v], n) + np.bincount(v, values[u], n)


class PairwiseProblem(Problem):
    """A problem whose cost is a sum over pairs of nodes."""

    _family = "pairwise"

    form: PairwiseForm

    def _set_form(self, nodes: Any, form: PairwiseForm) -> None:
        with np.errstate(over="ignore", invalid="ignore"):
            scale = np.abs(form.net).sum() + form.repulsion.max() * form.mass.sum() ** 2
        if not scale + form.constant < 1e150:
            raise InputError("the weights are too large: they must add up to less than 1e150")
        for array in (form.edges, form.net, form.mass, form.side, form.repulsion):
            array.flags.writeable = False
        self._set(nodes=nodes, form=form)

    def cost(self, labels: Any) -> float:
        """Return the cost of a clustering, given as labels aligned with `nodes`."""
        return self.form.cost(label_codes(labels, self.nodes))

    def _parameters(self) -> dict[str, Any]:
        return {}

    def _arrays(self) -> Iterable[np.ndarray]:
        return self.form.edges, self.form.net, self.form.mass, self.form.side
