"""Motifs as small patterns: for each pair of places, the ways in which it may be linked."""

from itertools import permutations
from typing import NamedTuple, TypeAlias

import numpy as np

from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.convert import GraphLike, as_graph

#: A motif is one of the `NAMES`, or a small connected graph.
Motif: TypeAlias = str | GraphLike

# A pair of places (a, b) has one of four relations. Each has a bit, so that they form sets.
#: No arc.
_NONE = 1
#: Only the arc a → b.
_FORWARD = 2
#: Only the arc b → a.
_BACK = 4
#: Both arcs.
_BOTH = 8
#: The arc a → b, with or without the other.
_ARC = _FORWARD | _BOTH
#: An arc in either direction.
_LINK = _FORWARD | _BACK | _BOTH
#: Any relation at all.
_ANY = _NONE | _LINK

#: The most nodes in a motif. Its symmetries are found by trying every permutation.
_MAX_NODES = 6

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
#: The names of the motifs, in that order.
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
        Whether the motif needs a graph with directions.
    """

    allowed: np.ndarray
    after: np.ndarray
    directed: bool


def pattern(motif: Motif) -> Pattern:
    """Return the pattern of a name, or of a small connected graph taken as an induced subgraph."""
    if isinstance(motif, str):
        if motif not in _NAMED:
            raise InputError(f"there is no motif {motif!r}{suggestion(motif, NAMES)}")
        pairs = _NAMED[motif]
        return _build_pattern(pairs, n_places=1 + max(map(max, pairs)))
    try:
        graph = as_graph(motif, keep_directions=True)
    except InputError:
        raise InputError(
            f"a motif is one of {', '.join(NAMES)}, or a small networkx graph; not {motif!r}"
        ) from None
    if not 2 <= graph.n_nodes <= _MAX_NODES:
        raise InputError(f"a motif has 2 to {_MAX_NODES} nodes, not {graph.n_nodes}")
    arcs = set(map(tuple, graph.edges.tolist()))
    if graph.directed:
        pairs = {(a, b): _BOTH if (b, a) in arcs else _FORWARD for a, b in arcs}
    else:
        pairs = dict.fromkeys(arcs, _LINK)
    return _build_pattern(pairs, graph.n_nodes)._replace(directed=graph.directed)


def _build_pattern(pairs: dict[tuple[int, int], int], n_places: int) -> Pattern:
    """Return the pattern in which these pairs may have these relations, and others no arc."""
    allowed = np.full((n_places, n_places), _NONE)
    for (a, b), relations in pairs.items():
        allowed[a, b] = relations
        allowed[b, a] = _reverse(relations)
    order = _search_order(must_link=(allowed & _NONE) == 0)
    allowed = allowed[np.ix_(order, order)]
    return Pattern(allowed, _break_symmetries(allowed), bool((allowed != allowed.T).any()))


def _reverse(relations: int) -> int:
    """Return the relations of (b, a), given those of (a, b)."""
    mirrored = relations & (_NONE | _BOTH)
    if relations & _FORWARD:
        mirrored |= _BACK
    if relations & _BACK:
        mirrored |= _FORWARD
    return mirrored


def _search_order(must_link: np.ndarray) -> list[int]:
    """Order the places so that each has as many links as possible to the earlier ones."""
    order = [int(must_link.sum(axis=1).argmax())]
    while len(order) < len(must_link):
        n_links = must_link[order].sum(axis=0)
        n_links[order] = 0
        if not n_links.any():
            raise InputError("a motif must be connected; the background weighs all other tuples")
        order.append(int(n_links.argmax()))
    return order


def _break_symmetries(allowed: np.ndarray) -> np.ndarray:
    """Return a pattern's `after`, by which each instance is found in only one arrangement.

    These are Grochow and Kellis's conditions: each place in turn takes the first node of its orbit.
    """
    n_places = len(allowed)
    symmetries = [
        image
        for image in permutations(range(n_places))
        if (allowed[np.ix_(image, image)] == allowed).all()
    ]
    after = np.zeros((n_places, n_places), bool)
    for place in range(n_places):
        rest_of_orbit = [image[place] for image in symmetries if image[place] != place]
        after[rest_of_orbit, place] = True
        symmetries = [image for image in symmetries if image[place] == place]
    return after
