"""Motifs as small patterns: for each pair of places, the ways in which it may be linked."""

from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.convert import as_graph

#: A bit for each relation of a pair (a, b): no arc, a → b only, b → a only, and both.
_NONE, _FORWARD, _BACK, _BOTH = 1, 2, 4, 8
_LINK, _ARC, _ANY = _FORWARD | _BACK | _BOTH, _FORWARD | _BOTH, 15
_MOST_NODES = 6

#: Pairs that are not listed have no arc. The more specific of two motifs comes first.
_NAMED: dict[str, dict[tuple[int, int], int]] = {
    "strict_cycle": dict.fromkeys([(0, 1), (1, 2), (2, 0)], _FORWARD),
    "feedforward": dict.fromkeys([(0, 1), (1, 2), (0, 2)], _FORWARD),
    "cycle": dict.fromkeys([(0, 1), (1, 2), (2, 0)], _ARC),
    "bifan": dict.fromkeys([(0, 2), (0, 3), (1, 2), (1, 3)], _FORWARD)
    | dict.fromkeys([(0, 1), (2, 3)], _ANY),
    "edge": {(0, 1): _LINK},
    "path": dict.fromkeys([(0, 1), (0, 2)], _LINK),
    "triangle": dict.fromkeys([(0, 1), (1, 2), (0, 2)], _LINK),
    "square": dict.fromkeys([(0, 1), (1, 2), (2, 3), (0, 3)], _LINK),
    "4-clique": dict.fromkeys([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)], _LINK),
}
NAMES = tuple(_NAMED)


class Pattern(NamedTuple):
    """A motif, with its places in an order in which each is linked to an earlier one.

    Attributes
    ----------
    allowed : array of shape (k, k)
        Bit r is set if the pair may have the relation r.
    after : boolean array of shape (k, k)
        Place i takes a later node than place j if ``after[i, j]``, so that no symmetry repeats.
    directed : bool
    """

    allowed: np.ndarray
    after: np.ndarray
    directed: bool


def pattern(motif: Any) -> Pattern:
    """Return the pattern of a name, or of a small connected graph taken as an induced subgraph."""
    if isinstance(motif, str):
        if motif not in _NAMED:
            raise InputError(f"there is no motif {motif!r}{suggestion(motif, NAMES)}")
        pairs = _NAMED[motif]
        return _ordered(pairs, 1 + max(map(max, pairs)))
    try:
        graph = as_graph(motif, keep_directions=True)
    except InputError:
        raise InputError(
            f"a motif is one of {', '.join(NAMES)}, or a small networkx graph; not {motif!r}"
        ) from None
    if not 2 <= graph.n_nodes <= _MOST_NODES:
        raise InputError(f"a motif has 2 to {_MOST_NODES} nodes, not {graph.n_nodes}")
    arcs = set(map(tuple, graph.edges.tolist()))
    kinds = {(a, b): _BOTH if (b, a) in arcs else _FORWARD for a, b in arcs}
    found = _ordered(kinds if graph.directed else dict.fromkeys(arcs, _LINK), graph.n_nodes)
    return found._replace(directed=graph.directed)


def _ordered(pairs: dict[tuple[int, int], int], k: int) -> Pattern:
    allowed = np.full((k, k), _NONE)
    for (a, b), kinds in pairs.items():
        allowed[a, b] = kinds
        allowed[b, a] = kinds & (_NONE | _BOTH) | (kinds & _FORWARD) << 1 | (kinds & _BACK) >> 1
    linked = allowed & _NONE == 0
    order = [int(linked.sum(axis=1).argmax())]
    while len(order) < k:
        links = linked[order].sum(axis=0)
        links[order] = 0
        if not links.any():
            raise InputError("a motif must be connected; the background weighs all other tuples")
        order.append(int(links.argmax()))
    allowed = allowed[np.ix_(order, order)]
    # Grochow and Kellis's conditions: each place in turn takes the first node of its orbit.
    group = [p for p in permutations(range(k)) if (allowed[np.ix_(p, p)] == allowed).all()]
    after = np.zeros((k, k), bool)
    for place in range(k):
        after[[p[place] for p in group if p[place] != place], place] = True
        group = [p for p in group if p[place] == place]
    return Pattern(allowed, after, bool((allowed != allowed.T).any()))
