"""What the five pairwise problems share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.problems.pairwise.form import PairwiseForm, require_moderate_form
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import Labels, label_codes
from paramcc_lab.problems.shared.units import Prices


class PairwiseProblem(BuiltinProblem):
    """A problem whose cost is a sum over pairs of nodes.

    Attributes
    ----------
    form : PairwiseForm
        The weight of every pair.
    """

    takes_constraints = True

    form: PairwiseForm

    def _set_form(self, nodes: Nodes, form: PairwiseForm) -> None:
        """Check and lock the form, as the last step of a subclass's constructor."""
        require_moderate_form(form)
        for array in (form.edges, form.net, form.mass, form.side, form.repulsion):
            array.flags.writeable = False
        self._set(nodes=nodes, form=form, cost_floor=form.constant)

    @cached_property
    def excess_form(self) -> PairwiseForm:
        """The form without its constant, which is what the bounds work on."""
        return replace(self.form, constant=0.0)

    def cost(self, labels: Labels) -> float:
        """Return the cost of a clustering.

        Parameters
        ----------
        labels : sequence, dict or Series
            Each node's cluster: in the order of `nodes`, or by id.

        Returns
        -------
        float
            `math.inf` for a clustering that is not allowed.
        """
        return self.cost_floor + self.excess_cost(labels)

    def excess_cost(self, labels: Labels) -> float:
        return self.form.excess(label_codes(labels, self.nodes))

    def cost_prices(self) -> Prices | None:
        return self.form.prices()

    def scalar_parameters(self) -> dict[str, object]:
        return {}

    def _arrays(self) -> Iterable[np.ndarray]:
        return self.form.edges, self.form.net, self.form.mass, self.form.side
