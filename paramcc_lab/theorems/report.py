"""What a check found, as text and as HTML."""

from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from paramcc_lab.theorems.sketch import Sketch
from paramcc_lab.theorems.theorem import Trial, worst_of


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """The outcome of `check`.

    Attributes
    ----------
    name, statement : str
    quantity : str
        What was measured on each instance, such as cost / optimum.
    overrides : dict
    cases : tuple of Trial
        Each has the `problem`, its `value`, what is `claimed` for it, and `details`.
    shrunk : Trial or None
        From `attack`: a counterexample from which nothing can be removed.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> report = pcc.theorems.check("pivot", trials=20, factor=1.0)
    >>> report.holds, report.counterexample.value == report.worst > 1
    (False, True)
    """

    name: str
    statement: str
    quantity: str
    overrides: dict[str, Any]
    cases: tuple[Trial, ...]
    shrunk: Trial | None = None

    @property
    def trials(self) -> int:
        """The number of instances tried."""
        return len(self.cases)

    @property
    def values(self) -> np.ndarray:
        """The quantity on each instance."""
        return np.array([case.value for case in self.cases])

    @property
    def worst_case(self) -> Trial:
        """The trial of the largest value, among the counterexamples if there are any."""
        return worst_of(self.cases)

    @property
    def holds(self) -> bool:
        """Whether no instance contradicts the claim."""
        return self.worst_case.holds

    @property
    def worst(self) -> float:
        """The quantity in `worst_case`."""
        return float(self.worst_case.value)

    @property
    def claimed(self) -> float:
        """The most that the claim allows in `worst_case`."""
        return float(self.worst_case.claimed)

    @property
    def counterexample(self) -> Trial | None:
        """None if the claim holds, and otherwise the `shrunk` case or else the `worst_case`."""
        return None if self.holds else self.shrunk or self.worst_case

    @property
    def code(self) -> str:
        """Python that rebuilds the counterexample, or else the worst case, as `problem`."""
        return Sketch.of((self.shrunk or self.worst_case).problem).code()

    def plot(self) -> Any:
        """Return a figure of the values against the claim, beside that instance."""
        from paramcc_lab.plots.theorems import plot_report

        return plot_report(self)

    def _headline(self) -> str:
        name = f"{self.name} with {_listed(self.overrides)}" if self.overrides else self.name
        failures = sum(not case.holds for case in self.cases)
        verdict = f"fails on {failures:,} of" if failures else "holds on all"
        return f"{name}: {verdict} {self.trials:,} instance{'s' * (self.trials > 1)}"

    def _rows(self) -> dict[str, str]:
        case = self.shrunk or self.worst_case
        found = f"{case.problem!r}; {_listed(case.details)}" if case.details else repr(case.problem)
        return {
            "statement": self.statement,
            "measured": self.quantity,
            "worst": f"{round(self.worst, 9):.6g}",
            "claimed": f"at most {self.claimed:.6g}",
            "worst case" if case.holds else "counterexample": found,
        }

    def __repr__(self) -> str:
        return "\n".join([self._headline(), *(f"  {k}: {v}" for k, v in self._rows().items())])

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{escape(key)}</th><td {left}>{escape(text)}</td></tr>"
            for key, text in self._rows().items()
        )
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="max-width:48em">'
            f"<b>{escape(self._headline())}</b><table>{rows}</table></div>"
        )


def _listed(values: dict[str, Any]) -> str:
    return ", ".join(
        f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
        for name, value in values.items()
    )
