"""Sweeping the vectors, while the multipliers follow them."""

from typing import Protocol

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.check.arrays import Arrays
from paramcc_lab.bounds.check.spectral import SpectralProof
from paramcc_lab.bounds.pairwise.rows import certify_constant
from paramcc_lab.bounds.pairwise.spectral.groups import Groups
from paramcc_lab.bounds.pairwise.spectral.rows import Rows
from paramcc_lab.bounds.pairwise.spectral.vectors import sweep_vectors
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: A vector goes past its pull by this share while the multipliers move, and once they rest.
_OVERSHOOT = 0.3
_SETTLING_OVERSHOOT = 0.75
#: The means of the multipliers cover about the last one in this many sweeps.
_AVERAGED_PART = 8
#: The weights of the pairs change once in this many sweeps, and the triangles once in this many.
_SWEEPS_PER_STEP = 2
_SWEEPS_PER_RENEWAL = 12
#: Triangles come in at this sweep, when the vectors have found their rough places.
FIRST_TRIANGLES = 48
#: At each of these sweeps the nodes are grouped anew, into about so many groups.
_REGROUPING = {8: 100, 24: 250, 72: 250, 216: 300, 648: 500, 1944: 700, 5832: 1000}
#: At each of these the vectors get twice as many numbers, if the memory allows it.
_WIDENING = (648, 5832)
#: A vector has from so few to so many numbers at first, and all of them together about this many.
_LEAST_RANK = 32
_FIRST_RANK = 128
_NUMBERS_AT_FIRST = 4_000_000
#: The vectors are never widened past this many numbers in all.
_MOST_NUMBERS = 100_000_000
#: A node counts as pulled at least this strongly, so that no step is without end.
_LEAST_STRENGTH = 1e-3
#: New numbers start at about this length in all, so that they hardly disturb the old ones.
_NEW_LENGTH = 0.1


class Attractions(Protocol):
    """The weights of the listed pairs, before the repulsion. They may shift as the vectors do.

    Attributes
    ----------
    form : PairwiseForm
        It gives the repulsion.
    pairs : array of shape (m, 2)
        The listed pairs, sorted, the smaller node first.
    shifts : bool
        Whether `shift` does anything.
    """

    form: PairwiseForm
    pairs: np.ndarray
    shifts: bool

    def weights(self, *, averaged: bool) -> np.ndarray:
        """Return each pair's weight: the newest, or the running mean that `proof` goes by."""

    def shift(self, products: np.ndarray, newest_share: float) -> None:
        """Move weight to the pairs whose inner products are low."""

    def proof(self, arrays: Arrays) -> tuple[dict[str, np.ndarray], SpectralProof]:
        """Add what the checker must know to a certificate's arrays, and begin its check."""

    def empty_certificate(self) -> Certificate:
        """Return a certificate that proves nothing, and needs no time to check."""


class FixedAttractions:
    """The `Attractions` of a pairwise form."""

    shifts = False

    def __init__(self, form: PairwiseForm) -> None:
        self.form, self.pairs = form, form.edges
        self._weights = form.net + form.repulsion_between(*form.edges.T)

    def weights(self, *, averaged: bool) -> np.ndarray:
        return self._weights

    def shift(self, products: np.ndarray, newest_share: float) -> None:
        pass

    def proof(self, arrays: Arrays) -> tuple[dict[str, np.ndarray], SpectralProof]:
        return dict(arrays), SpectralProof(self.form, arrays)

    def empty_certificate(self) -> Certificate:
        return certify_constant(self.form)


class SpectralAscent:
    """The vectors and the multipliers.

    They are float32 for speed, in units that make the mean attraction and the total mass 1. None of
    this needs to be accurate, since `repair` turns whatever it gives into a true bound.

    Attributes
    ----------
    sweeps : int
        How many have been done.
    """

    def __init__(self, attractions: Attractions) -> None:
        self.attractions = attractions
        self.sweeps = 0
        form = attractions.form
        self._rng = np.random.default_rng(0)

        weights = attractions.weights(averaged=False)
        total_attraction = float(np.maximum(weights, 0).sum())
        self._unit = total_attraction / max(weights.size, 1) or 1.0
        self._total_mass = float(form.mass.sum()) or 1.0
        self._mass = (form.mass / self._total_mass).astype(np.float32)
        repulsion = form.repulsion * self._total_mass * self._total_mass / self._unit
        self._has_repulsion = bool(repulsion.any() and form.mass.any())

        # A repulsion that outweighs the attraction starts undone to that level, and then grows.
        side_mass = np.bincount(form.side, self._mass, 2)
        total_repulsion = float(side_mass @ repulsion @ side_mass) / 2
        relief = 1 - weights.size / total_repulsion if total_repulsion > weights.size else 0.0
        self._groups = Groups(self._mass, form.side, repulsion, relief)
        self._rows = Rows(form.n, attractions.pairs, weights / self._unit)
        self._weights = self._weights_of(averaged=False)

        self._vectors = np.zeros((form.n, 0), np.float32)
        self._widen(_first_rank(form.n))
        self._sums = self._groups.sums(self._vectors)
        self._strength = np.zeros(form.n, np.float32)

    def sweep(self, budget: Budget) -> None:
        """Turn every vector once, and then move whichever multipliers are due."""
        groups = self._groups
        coupling = groups.coupling(groups.multipliers.ahead)
        self._turn(self._vectors, self._weights, coupling, self._sums, _OVERSHOOT, budget)
        if budget.stopped:
            return
        self.sweeps += 1

        rank = self._vectors.shape[1]
        has_room = rank < self._mass.size and 2 * self._vectors.size <= _MOST_NUMBERS
        if self.sweeps in _WIDENING and has_room:
            self._widen(rank)
        if self._has_repulsion and self.sweeps in _REGROUPING:
            groups.regroup(self._vectors, _REGROUPING[self.sweeps], self._rng, budget)
        self._sums = groups.sums(self._vectors)  # also sheds the rounding that has piled up
        if self._has_repulsion and self.sweeps >= min(_REGROUPING):
            groups.step(self._sums, float(self._strength.sum()), self._newest_share(1))
        if self.sweeps % _SWEEPS_PER_STEP == 0:
            self._step_pairs()

    def _step_pairs(self) -> None:
        rows, attractions = self._rows, self.attractions
        is_renewed = self.sweeps >= FIRST_TRIANGLES and self.sweeps % _SWEEPS_PER_RENEWAL == 0
        if rows.is_empty and not attractions.shifts and not is_renewed:
            return
        products = rows.products(self._vectors)
        softness = 1 / (self._strength + _LEAST_STRENGTH)
        newest_share = self._newest_share(_SWEEPS_PER_STEP)
        attractions.shift(products[: len(attractions.pairs)], newest_share)
        rows.step(products, softness, newest_share)
        if is_renewed:
            rows.renew(self._vectors, products, softness, self._rng)
        self._weights = self._weights_of(averaged=False)

    def settled(self, sweeps: int, budget: Budget) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """Hold the multipliers at their means, and let a copy of the vectors come to rest.

        Return the multipliers as a certificate's arrays, and the strength of the pull on each node.
        """
        groups = self._groups
        vectors, sums = self._vectors.copy(), self._sums.copy()
        weights = self._weights_of(averaged=True)
        coupling = groups.coupling(groups.multipliers.average)
        for _ in range(sweeps):
            self._turn(vectors, weights, coupling, sums, _SETTLING_OVERSHOOT, budget)
            if budget.stopped:
                break

        rate_unit = self._unit / self._total_mass / self._total_mass
        arrays = self._rows.certificate_arrays(self._unit)
        arrays["groups"] = groups.of_node
        arrays["group_multipliers"] = rate_unit * groups.multipliers.average
        return arrays, self._unit * self._strength.astype(np.float64)

    def _turn(
        self,
        vectors: np.ndarray,
        weights: np.ndarray,
        coupling: np.ndarray,
        sums: np.ndarray,
        overshoot: float,
        budget: Budget,
    ) -> None:
        pairs, groups = self._rows.pairs, self._groups
        sweep_vectors(
            vectors,
            pairs.indptr,
            pairs.neighbours,
            weights,
            self._mass,
            groups.starts,
            groups.by_group,
            coupling,
            sums,
            self._strength,
            overshoot,
            budget.flag,
        )

    def _weights_of(self, *, averaged: bool) -> np.ndarray:
        attraction = self.attractions.weights(averaged=averaged) / self._unit
        return self._rows.weights(attraction, averaged=averaged)

    def _newest_share(self, sweeps: int) -> float:
        """Return the share of a running mean that goes to the values of the last `sweeps`."""
        return min(_AVERAGED_PART * sweeps / self.sweeps, 1.0)

    def _widen(self, more: int) -> None:
        """Give each vector so many more numbers, at random."""
        noise = self._rng.standard_normal((self._mass.size, more), np.float32)
        noise *= _NEW_LENGTH / more**0.5
        vectors = np.hstack([self._vectors, noise])
        vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
        self._vectors = vectors


def _first_rank(n: int) -> int:
    """Return how many numbers a vector has at first: a multiple of 32, which CPUs add at once."""
    wanted = min(n + _LEAST_RANK - 1, _FIRST_RANK, _NUMBERS_AT_FIRST // max(n, 1))
    return max(wanted // _LEAST_RANK, 1) * _LEAST_RANK
