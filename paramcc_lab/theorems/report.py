"""What a check found, as text and as HTML."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from paramcc_lab.theorems.exact import instance_key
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
    >>> lax = pcc.theorems.check("li-vertex-pivot", trials=20, size=7, slope=0.1)
    >>> lax.holds, lax.trials, lax.distinct, lax.could_fail
    (True, 20, 2, 0)
    """

    name: str
    statement: str
    quantity: str
    overrides: dict[str, Any]
    cases: tuple[Trial, ...]
    shrunk: Trial | None = None

    @property
    def trials(self) -> int:
        """The number of instances tried, with repeats."""
        return len(self.cases)

    @property
    def distinct(self) -> int:
        """The number of different instances. Two that differ only in their nodes' order are two."""
        return _count_distinct(self.cases)

    @property
    def could_fail(self) -> int:
        """The number of trials that failed, or are known to fail with some wrong answer.

        The other trials are no evidence for the claim, except perhaps those that are `undecided`.
        """
        return sum(case.could_fail is True for case in self.cases)

    @property
    def undecided(self) -> int:
        """The number of trials that may or may not have been able to fail, as for a predicate."""
        return sum(case.could_fail is None for case in self.cases)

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

    def headline(self) -> str:
        """Return the verdict in one line."""
        name = f"{self.name} with {_listed(self.overrides)}" if self.overrides else self.name
        failures = sum(not case.holds for case in self.cases)
        verdict = f"fails on {failures:,} of" if failures else "holds on all"
        return f"{name}: {verdict} {self.trials:,} trial{'s' * (self.trials > 1)}"

    def could_fail_count(self) -> str:
        """Return `could_fail` in a few characters, which do not pass off a guess as a count."""
        if not self.undecided:
            return f"{self.could_fail:,}"
        return f"{self.could_fail:,}+" if self.could_fail else "unknown"

    def _could_fail_text(self) -> str:
        if self.undecided and not self.could_fail:
            return "unknown, since the wrong answers to this claim cannot be listed"
        if not self.could_fail:
            return "none, so this check is no evidence"
        able = [case for case in self.cases if case.could_fail]
        text = f"{len(able):,} of {self.trials:,} ({_count_distinct(able):,} distinct)"
        if self.undecided:
            text += f"; unknown for {self.undecided:,} more"
        if any(case.proof is not None for case in self.cases):
            by_factor = sum(bool(case.could_break_claim) for case in self.cases)
            text += f"; {by_factor:,} by the factor itself, and the rest by a step of its proof"
        return text

    def _rows(self) -> dict[str, str]:
        case = self.shrunk or self.worst_case
        found = f"{case.problem!r}; {_listed(case.details)}" if case.details else repr(case.problem)
        rows = {
            "statement": self.statement,
            "measured": self.quantity,
            "worst": f"{round(self.worst, 9):.6g}",
            "claimed": f"at most {self.claimed:.6g}",
            "distinct instances": f"{self.distinct:,}",
            "could have failed": self._could_fail_text(),
            "worst case" if case.holds else "counterexample": found,
        }
        if (step := case.broken_step) is not None:
            rows["broken step of the proof"] = str(step)
        return rows

    def __repr__(self) -> str:
        return "\n".join([self.headline(), *(f"  {k}: {v}" for k, v in self._rows().items())])

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{escape(key)}</th><td {left}>{escape(text)}</td></tr>"
            for key, text in self._rows().items()
        )
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="max-width:48em">'
            f"<b>{escape(self.headline())}</b><table>{rows}</table></div>"
        )


def _count_distinct(cases: Iterable[Trial]) -> int:
    return len({instance_key(case.problem) for case in cases})


def _listed(values: dict[str, Any]) -> str:
    return ", ".join(
        f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
        for name, value in values.items()
    )
