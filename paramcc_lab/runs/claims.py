"""A notebook's claims: what the paper says, what this run found, and whether they agree."""

import html
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from paramcc_lab._util.arguments import flag
from paramcc_lab.errors import InputError

#: The key and version under which an output's metadata holds the claims.
_KEY, _VERSION = "paramcc_claims", 1
_VERDICT_STYLES = {
    "holds": "color:#009e73",
    "differs": "color:#b87a00",
    "fails": "color:#d55e00;font-weight:bold",
}
_TEXT_WIDTHS = (44, 20, 20, 7)


class ClaimError(AssertionError):
    """A claim that should hold does not."""


class Claim(NamedTuple):
    """One row of the table. The verdict is "holds", "differs" or "fails"."""

    claim: str
    paper: str
    here: str
    verdict: str


class Claims:
    """The claims that a notebook checks, shown as a table by `report`.

    Examples
    --------
    >>> claims = Claims()
    >>> claims.add("Pivot is within its factor", paper="at most 3", here=2.25, holds=True)
    >>> claims.add("Median ratio", paper=1.75, here=1.6, holds=False, required=False)
    >>> claims.report()
    claim                       paper      here  verdict
    --------------------------  ---------  ----  -------
    Pivot is within its factor  at most 3  2.25  holds
    Median ratio                1.75       1.6   differs
    """

    def __init__(self) -> None:
        self._rows: list[Claim] = []

    def add(
        self, claim: str, *, paper: object, here: object, holds: bool, required: bool = True
    ) -> None:
        """Add a row, unless the table has that very row already.

        Parameters
        ----------
        claim : str
            Plain text: neither Markdown nor TeX is rendered.
        paper, here : str or number
            What the paper says, and what this run found.
        holds : bool
        required : bool
            If False, a claim that does not hold "differs", and does not fail the run.
        """
        otherwise = "fails" if flag("required", required) else "differs"
        verdict = "holds" if flag("holds", holds) else otherwise
        row = Claim(str(claim), _figure(paper), _figure(here), verdict)
        if row not in self._rows:
            self._rows.append(row)

    def add_checks(self, reports: Iterable[Any]) -> None:
        """Add a row for each report of `theorems.check`."""
        for report in reports:
            if report.claimed > 0:
                paper, found = f"at most {report.claimed:.3g}", f"at most {report.worst:.3g} on"
            else:
                paper, found = "always", "true on" if report.holds else "not on"
            evidence = f"{report.distinct:,} distinct"
            if not report.undecided:
                evidence += f", {report.could_fail:,} could have failed"
            here = f"{found} all {report.trials:,} trials ({evidence})"
            self.add(report.statement, paper=paper, here=here, holds=report.holds)

    def report(self) -> None:
        """Show the table, and record it for ``paramcc run``.

        Raises
        ------
        ClaimError
            If a required claim does not hold.
        """
        from IPython.core.getipython import get_ipython
        from IPython.display import display

        if not self._rows:
            raise InputError("there are no claims to report: call add() first")
        if get_ipython() is None:
            print(text_table(self._rows))
        else:
            record = {"version": _VERSION, "claims": [row._asdict() for row in self._rows]}
            views = {"text/html": _html_table(self._rows), "text/plain": text_table(self._rows)}
            display(views, raw=True, metadata={_KEY: record})
        if failed := [row.claim for row in self._rows if row.verdict == "fails"]:
            raise ClaimError(f"{len(failed)} of {len(self._rows)} claims fail: {'; '.join(failed)}")


def recorded(outputs: Iterable[dict[str, Any]]) -> list[Claim]:
    """Return the distinct claims that `Claims.report` left in a notebook's outputs."""
    records = (output.get("metadata", {}).get(_KEY) for output in outputs)
    rows = (Claim(**row) for record in records if record for row in record["claims"])
    return list(dict.fromkeys(rows))


def text_table(claims: Sequence[Claim]) -> str:
    """Lay the claims out for a terminal, wrapping long entries."""
    lines: list[Sequence[str]] = [Claim._fields]
    for claim in claims:
        lines += zip_longest(*map(textwrap.wrap, claim, _TEXT_WIDTHS), fillvalue="")
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _html_table(claims: Sequence[Claim]) -> str:
    def cell(tag: str, text: str, style: str = "") -> str:
        return f'<{tag} style="text-align:left;{style}">{html.escape(text)}</{tag}>'

    head = "".join(cell("th", name) for name in Claim._fields)
    body = "".join(
        f"<tr>{''.join(cell('td', text) for text in row[:3])}"
        f"{cell('td', row.verdict, _VERDICT_STYLES[row.verdict])}</tr>"
        for row in claims
    )
    # Without these classes, JupyterLab would typeset whatever stands between two dollar signs.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def _figure(value: object) -> str:
    return f"{value:.7g}" if isinstance(value, float) else str(value)
