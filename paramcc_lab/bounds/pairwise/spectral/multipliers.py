"""Multipliers that rise while their inequality is broken, and fall while it has room."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass
class Multipliers:
    """Three values for each inequality, as in the augmented Lagrangian method.

    Attributes
    ----------
    current : ndarray
        What the steps so far add up to.
    ahead : ndarray
        Where further steps of the same size would lead. The vectors are swept against these, which
        keeps vectors and multipliers from chasing each other in circles.
    average : ndarray
        A running mean of `ahead`. It is steadier, so the certificate is made of it.
    """

    current: np.ndarray
    ahead: np.ndarray
    average: np.ndarray

    @classmethod
    def starting_at(cls, values: np.ndarray) -> Multipliers:
        """Return multipliers that have these values."""
        return cls(values.copy(), values.copy(), values.copy())

    def step(self, change: np.ndarray, steps_ahead: float, newest_share: float) -> None:
        """Add `change`, but stay at 0 or above. The new values get `newest_share` of the mean."""
        self.current = np.maximum(self.current + change, 0)
        self.ahead = np.maximum(self.current + steps_ahead * change, 0)
        self.average += newest_share * (self.ahead - self.average)

    def each(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the three arrays, in the order that the constructor takes."""
        return self.current, self.ahead, self.average
