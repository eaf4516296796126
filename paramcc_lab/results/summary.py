"""A result in words, and as HTML."""

from __future__ import annotations

import decimal
import math
from collections.abc import Hashable
from html import escape
from typing import TYPE_CHECKING

from paramcc_lab._util.words import count
from paramcc_lab.problems.shared.constraints import constraints_in
from paramcc_lab.results.scale import scale_in_words

if TYPE_CHECKING:
    from paramcc_lab.results.result import Result

#: A summary lists this many clusters...
_SHOWN_CLUSTERS = 8
#: ...and this many nodes of each.
_SHOWN_NODES = 12
#: What a summary says of each status but "done".
_STATUS = {
    "time_limit": "stopped at the time limit",
    "interrupted": "interrupted",
    "stalled": "the weights have too many digits for a proof",
}
#: A bound this near to its seven digits is shown as those, and not rounded down from them.
_SHOWN_PRECISION = 1e-12
#: A gap of this size is mentioned, even where it is too small a share to deny "optimal".
_VISIBLE_GAP = 1e-3
#: A floor of this share of the cost, or more, is shown apart from the rest.
LARGE_FLOOR = 0.25


def gap_in_words(result: Result) -> str:
    """Say how far from optimal the result can be."""
    sentences = [_modularity_in_words(result), _cost_in_words(result), _chance_in_words(result)]
    return " ".join(filter(None, sentences))


def _modularity_in_words(result: Result) -> str:
    """Return a sentence on the modularity and its bound, if the problem is about modularity."""
    details = result.details
    if "modularity" not in details:
        return ""
    words = f"Modularity {details['modularity']:z.4f}"
    if not math.isclose(details["resolution"], 1):
        words += f" at resolution {details['resolution']:.4g}"
    if "modularity_bound" not in details:
        return f"{words}."
    which = " that obeys the constraints" if _rests_on_constraints(result) else ""
    if result.optimal:
        return f"{words}; no clustering{which} has more."
    rounded_up = math.ceil(details["modularity_bound"] * 10_000) / 10_000
    return f"{words}; no clustering{which} has more than {rounded_up:.4f}."


def _chance_in_words(result: Result) -> str:
    if not result.chance_of_error:
        return ""
    return (
        "The bound passed a randomized check, "
        f"whose chance of error is below {result.chance_of_error:g}."
    )


def _cost_in_words(result: Result) -> str:
    bound, gap, cost = result.lower_bound, result.gap, f"Cost {amount(result.cost)}"
    if bound is None or gap is None:
        if result.details.get("own_cost"):
            return f"{cost}; an objective of your own has no certificate, so no bound is proved."
        return f"{cost}; no bound was computed."
    if result.optimal:
        return f"{cost}, {_optimal_in_words(result, gap)}."
    return f"{cost}{_open_gap_in_words(result, bound, gap)}{_ignored_in_words(result)}"


def _ignored_in_words(result: Result) -> str:
    """Return a sentence on the constraints that the bound does not use, if there are any."""
    stored = result.details.get("constraints")
    if stored is None or "solver_bound" in result.details:
        return ""
    ignored = "the constraints"
    if _rests_on_constraints(result):
        names = [name for name in ("n_clusters", "min_size") if name in stored]
        if stored["max_size"] < len(result.nodes):
            names.append("max_size")
        ignored = " and ".join(names)
    return f" The bound ignores {ignored}, which the method 'exact' does not." if ignored else ""


def _rests_on_constraints(result: Result) -> bool:
    """Return whether a clustering that breaks the constraints may cost less than the bound."""
    if "solver_bound" in result.details:
        return "constraints" in result.details
    return result.certificate is not None and result.certificate.rests_on_constraints


def _optimal_in_words(result: Result, gap: float) -> str:
    """Say "proved optimal", and whatever limits that."""
    words = "proved optimal"
    if "constraints" in result.details:
        words += " under the constraints"
    has_unit = result.certificate is not None and result.certificate.unit > 0
    if gap >= _VISIBLE_GAP and not has_unit:
        words += f" to within {_up(gap)}"
    if "listed" in result.details:
        words += f" by listing all {result.details['listed']:,} clusterings, with no certificate"
    if "solver_bound" in result.details:
        words += " by HiGHS's branching"
    return words


def _open_gap_in_words(result: Result, bound: float, gap: float) -> str:
    """Return the rest of the sentence that begins with the cost."""
    if gap <= 0:
        return ", which meets its bound in all the digits that a double holds."
    if shown_floor(result):
        under = " under the constraints" if _rests_on_constraints(result) else ""
        return (
            f", at most {_up(gap)} above the optimum{under}: every clustering pays "
            f"{amount(result.floor)}, and this one {amount(result.excess)} more."
        )
    if bound <= 0:
        return "; nothing is proved about the optimum, since the bound is 0."
    which = " that obeys the constraints" if _rests_on_constraints(result) else ""
    proved = f"no clustering{which} costs less than {amount_down(bound)}"
    if "modularity" in result.details:  # its sentence has the gap, in the terms that people use
        return f"; {proved}."
    if gap >= bound:
        ratio = _up(result.cost / bound)
        cause = "The clustering or the bound is weak."
        return f", at most {ratio} times the optimum: {proved}. {cause}"
    return f", at most {_up(100 * gap / bound)}% above the optimum: {proved}."


def shown_floor(result: Result) -> float:
    """Return the floor if it is so much of the cost that a gap would look small beside it."""
    return result.floor if result.floor >= LARGE_FLOOR * result.cost else 0.0


def amount(value: float) -> str:
    """Write a cost to seven digits, or more if that keeps it whole."""
    return f"{value:,.0f}" if 1e7 <= value < 1e16 else f"{value:,.7g}"


def amount_down(value: float) -> str:
    """Write a bound as `amount` does, but rounded down, since "less than" must stay true."""
    if 1e7 <= value < 1e16:
        return amount(math.floor(value))
    digits = decimal.Context(prec=7, rounding=decimal.ROUND_FLOOR)
    return amount(float(digits.create_decimal(value * (1 + _SHOWN_PRECISION))))


def _up(value: float) -> str:
    """Round up to two significant digits, since "at most" must stay true."""
    digits = 1 - math.floor(math.log10(value))
    return f"{math.ceil(value * 10**digits - 1e-9) / 10**digits:,.{max(digits, 0)}f}"


def _names(cluster: list[Hashable]) -> str:
    names = [str(node) for node in cluster[:_SHOWN_NODES]]
    if len(cluster) > _SHOWN_NODES:
        names.append("…")
    return ", ".join(names)


def counted(result: Result) -> str:
    """Say how many clusters there are."""
    return count(len(result.clusters), "cluster")


def _facts(result: Result) -> str:
    facts = [f"method {result.method}", f"seed {result.seed}", f"{result.seconds:.2f} s"]
    if result.status in _STATUS:
        facts.append(_STATUS[result.status])
    return ", ".join(facts)


def verdict(result: Result) -> str:
    """Say how far from optimal the result can be, and whether λ has made it trivial."""
    return f"{gap_in_words(result)} {scale_in_words(result)}".rstrip()


def _constraints_in_words(result: Result) -> list[str]:
    """Return a sentence that lists the constraints, or none if there are none."""
    if (constraints := constraints_in(result.details, len(result.nodes))) is None:
        return []
    return [f"Constraints: {'; '.join(constraints.in_words())}."]


def as_lines(result: Result) -> list[str]:
    """Return the terminal's view of a result."""
    lines = [f"{result.objective}: {counted(result)} ({_facts(result)})", gap_in_words(result)]
    if scale := scale_in_words(result):
        lines.append(scale)
    lines += _constraints_in_words(result)
    for number, cluster in enumerate(result.clusters[:_SHOWN_CLUSTERS]):
        lines.append(f"  {number}: {count(len(cluster), 'node')}: {_names(cluster)}")
    if (more := len(result.clusters) - _SHOWN_CLUSTERS) > 0:
        lines.append(f"  and {more:,} more; --out writes them all")
    return lines


def as_html(result: Result) -> str:
    """Return the notebook's view of a result. All of the user's text is escaped."""
    notes = [f"{_facts(result)}.", *_constraints_in_words(result)]
    if "solver_bound" in result.details:
        checkable = 0 if result.certificate is None else result.certificate.bound
        notes.append(
            f"The bound rests on HiGHS's branching; verify() proves {amount_down(checkable)} of it."
        )
    rows = []
    for number, cluster in enumerate(result.clusters[:_SHOWN_CLUSTERS]):
        names = _names(cluster)
        if result.colors and len(cluster) > 1:
            names += f" ({result.colors[number]})"
        cells = f"<td>{number}</td><td>{len(cluster):,}</td>"
        rows.append(f'<tr>{cells}<td style="text-align:left">{escape(names)}</td></tr>')
    if (more := len(result.clusters) - _SHOWN_CLUSTERS) > 0:
        rows.append(f'<tr><td colspan="3" style="text-align:left">and {more:,} more</td></tr>')
    # The classes keep MathJax from reading an id such as $x$ as a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(result.objective)}</b>: {counted(result)}</p>"
        f"<p>{escape(verdict(result))}</p>"
        '<table style="margin-left:0"><thead><tr><th>cluster</th><th>size</th>'
        f'<th style="text-align:left">nodes</th></tr></thead><tbody>{"".join(rows)}</tbody></table>'
        f"<p><small>{escape(' '.join(notes))}</small></p></div>"
    )
