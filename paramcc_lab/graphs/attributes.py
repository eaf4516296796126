"""The weights and colours of edges that each come with a dictionary of attributes."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import SupportsFloat, cast

from paramcc_lab._util.numerals import sign_of
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import ColumnChoice
from paramcc_lab.graphs.layout import choose_attributes

#: The ids of an edge's two ends.
Pair = tuple[Hashable, Hashable]
#: The attributes of each edge. A value of None counts as no value.
Rows = Sequence[Mapping[str, object]]

#: An attribute is judged by this many of its values.
_SAMPLE_SIZE = 200
#: An error shows this many characters of a value.
_SHOWN_CHARACTERS = 40


def read_edge_values(
    pairs: Sequence[Pair], rows: Rows, weight: ColumnChoice, color: ColumnChoice
) -> tuple[list[float] | None, list[object] | None]:
    """Return the edges' weights and their colours, either of which may be None.

    `weight` and `color` are an attribute's name, True to look for it, or False to leave it out.
    """
    if not rows:
        return None, None
    samples: defaultdict[str, list[object]] = defaultdict(list)
    for attributes in rows:
        for name, value in attributes.items():
            if value is not None and len(samples[name]) < _SAMPLE_SIZE:
                samples[name].append(value)
    layout = choose_attributes(samples, weight=weight, color=color)

    weights = colors = None
    if (chosen := layout.name_of("weight")) is not None:
        weights = collect_weights(pairs, rows, str(chosen))
    if weights is not None and (chosen := layout.name_of("sign")) is not None:
        signs = collect_weights(pairs, rows, str(chosen))
        weights = _with_signs(weights, signs)
    if (chosen := layout.name_of("color")) is not None:
        colors = _collect_colors(pairs, rows, str(chosen), is_needed=color is not True)
    return weights, colors


def collect_weights(pairs: Sequence[Pair], rows: Rows, name: str) -> list[float]:
    """Return each edge's attribute of this name as a finite number, and 1 where it has none."""
    values = [attributes.get(name) for attributes in rows]
    weights = [1.0 if value is None else _as_number(value) for value in values]
    for pair, value, weight in zip(pairs, values, weights, strict=True):
        if not math.isfinite(weight):
            raise InputError(
                f"the edge {pair!r} has no finite {name!r}, but {value!r:.{_SHOWN_CHARACTERS}}"
            )
    if n_lacking := sum(value is None for value in values):
        note(f"edges without {name!r}: {n_lacking:,}; each gets the weight 1")
    return weights


def take_signs(weights: list[float], rows: Rows) -> list[float]:
    """Give the weights their signs from an attribute named sign, if every edge has one there."""
    signs = [sign_of(attributes.get("sign")) for attributes in rows]
    known = [sign for sign in signs if sign is not None]
    if not known:
        return weights
    if len(known) < len(signs):
        note("the edge attribute 'sign' is not read, since some edges have no sign in it")
        return weights
    signed = _with_signs(weights, known)
    if signed != weights:
        note("the weights get their signs from 'sign'; remove that attribute to leave them out")
    return signed


def _with_signs(weights: list[float], signs: list[float]) -> list[float]:
    """Return the size of each weight, with its sign."""
    return [abs(size) * sign for size, sign in zip(weights, signs, strict=True)]


def _as_number(value: object) -> float:
    """Return a number, or one that is spelt out or written as a sign. Anything else gives NaN."""
    try:
        return float(cast(SupportsFloat, value))
    except (TypeError, ValueError, OverflowError):
        sign = sign_of(value) if isinstance(value, str) else None
        return math.nan if sign is None else sign


def _collect_colors(
    pairs: Sequence[Pair], rows: Rows, name: str, *, is_needed: bool
) -> list[object] | None:
    """Return each edge's attribute of this name. If some lack it, the others' are not read."""
    colors = [attributes.get(name) for attributes in rows]
    lacking = [pair for pair, color in zip(pairs, colors, strict=True) if color is None]
    if not lacking:
        return colors
    if is_needed:
        raise InputError(f"the edge {lacking[0]!r} has no {name!r}: give it one, or drop color=")
    note(
        f"colours are not read, since {len(lacking):,} edge(s) lack {name!r}, as {lacking[0]} does"
    )
    return None
