"""Correlation clustering on tuples of nodes, weighted by the motifs that they form."""

import math
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from itertools import chain, combinations
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from paramcc_lab._util.arguments import integer, number
from paramcc_lab._util.floats import common_divisor, exact_sum, round_down
from paramcc_lab._util.frozen import read_only
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Graph, GraphLike, as_graph
from paramcc_lab.graphs.motifs import distinct_rows, instances
from paramcc_lab.graphs.patterns import NAMES, Motif
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import Labels, label_codes
from paramcc_lab.problems.shared.units import Prices

#: A weight for each motif, or tuple of ids. The keys are `Any` because a Mapping is invariant in
#: them: a union would refuse a ``dict[str, float]``.
MotifWeights: TypeAlias = Mapping[Any, float]
#: One weight, or an array of them.
Weight = TypeVar("Weight", float, np.ndarray)

#: The most nodes in a tuple.
_MAX_SIZE = 8
#: The largest factor on a size, which keeps the cost of all its tuples finite.
_MAX_RELEVANCE = 1e100


class _Tuples(NamedTuple):
    """Tuples of one size, as sorted rows of node positions, and the weight of each."""

    rows: np.ndarray
    weights: np.ndarray


class Layer(NamedTuple):
    """The tuples of one size: those in `rows` have `weights`, and all others the `background`."""

    #: The number of nodes in a tuple.
    size: int
    #: The listed tuples, as distinct sorted rows of node positions.
    rows: np.ndarray
    #: What each listed tuple pays if it is split.
    weights: np.ndarray
    #: What any other tuple pays if it is split.
    background: float
    #: The factor on all that these tuples pay.
    relevance: float

    def gain(self, weights: Weight) -> Weight:
        """Return what a tuple of this weight saves by being inside a cluster."""
        return self.relevance * (2 * weights - 1)

    def floor(self, n: int) -> Fraction:
        """Return what the tuples of n nodes pay whether they are split or not, exactly."""
        listed = exact_sum(np.minimum(self.weights, 1 - self.weights))
        n_others = math.comb(n, self.size) - len(self.rows)
        others = n_others * Fraction(min(self.background, 1 - self.background))
        return Fraction(self.relevance) * (listed + others)

    def excess(self, labels: np.ndarray) -> tuple[float, float]:
        """Return what the listed tuples pay above the floor, and what the others do."""
        first = labels[self.rows[:, 0]]
        is_inside = np.logical_and.reduce([labels[column] == first for column in self.rows.T[1:]])
        gain = self.gain(self.weights)
        listed = np.abs(gain[is_inside != (gain > 0)]).sum()

        n_others_inside = _count_inside(labels, self.size) - int(np.count_nonzero(is_inside))
        if self.background < 0.5:  # the other tuples are better split
            n_mistakes = n_others_inside
        else:
            n_mistakes = math.comb(labels.size, self.size) - len(self.rows) - n_others_inside
        return listed, n_mistakes * abs(self.gain(self.background))

    def complete(self, n: int) -> tuple[np.ndarray, np.ndarray]:
        """Return all the tuples of n nodes, in the order of `combinations`, and their weights."""
        flat = np.fromiter(chain.from_iterable(combinations(range(n), self.size)), np.int32)
        weights = np.full(flat.size // self.size, self.background)
        weights[tuple_numbers(self.rows, n)] = self.weights
        return flat.reshape(-1, self.size), weights


def _count_inside(labels: np.ndarray, k: int) -> int:
    """Count the tuples of k nodes that lie inside a cluster, in Python's unbounded integers."""
    n_clusters_by_size = np.bincount(np.bincount(labels))
    sizes = np.flatnonzero(n_clusters_by_size).tolist()
    return sum(math.comb(size, k) * int(n_clusters_by_size[size]) for size in sizes)


def tuple_numbers(rows: np.ndarray, n: int) -> np.ndarray:
    """Return the place of each sorted row among the ``combinations(range(n), k)``."""
    k = rows.shape[-1]
    binomial = np.array([[math.comb(v, j) for j in range(k + 1)] for v in range(n + 1)], np.int64)
    n_later = binomial[n - 1 - rows, np.arange(k, 0, -1)].sum(axis=-1)
    return binomial[n, k] - 1 - n_later


class MotifCC(BuiltinProblem):
    """Motif correlation clustering: tuples of nodes that form a motif should stay in one cluster.

    Each tuple K of k nodes has a weight w_K in [0, 1]. It is split unless one cluster holds it::

        cost = Σ_k relevance_k · ( Σ_{K split} w_K  +  Σ_{K not split} (1 − w_K) )

    So a tuple with a weight above ½ attracts, and one with a weight below ½ repels.

    Parameters
    ----------
    graph : Graph, networkx or igraph graph, DataFrame or matrix
        Directed or not. Only its edges count, not their weights.
    motifs : dict of weights in [0, 1]
        A key is a motif as `motif_hypergraph` takes it, or a tuple of node ids. If several fit the
        same nodes, a tuple comes first, then a graph, then the more specific name.
    background : float in [0, 1], or a dict of them by size
        The weight of every other tuple of that size. One number serves for all the motifs' sizes.
    relevance : dict from a size to a factor, optional
        By default each size has the factor 1.

    Attributes
    ----------
    nodes : tuple
        The node ids, in the order that labels follow.
    graph : Graph
        The input, converted.
    motifs : dict
        The weight of each motif.
    background, relevance : dict
        Their value for each size.
    layers : tuple of Layer
        The tuples of each size, with their weights.

    References
    ----------
    Li, Puleo and Milenkovic, "Motif and Hypergraph Correlation Clustering", objectives (1) and (2).

    Examples
    --------
    >>> paw = Graph.from_edges([(0, 1), (1, 2), (0, 2), (2, 3)])
    >>> problem = MotifCC(paw, {"triangle": 1}, background={3: 0.25})
    >>> problem.cost([0, 0, 0, 1]), problem.cost([0, 0, 0, 0])
    (0.75, 2.25)
    """

    graph: Graph
    motifs: MotifWeights
    layers: tuple[Layer, ...]

    def __init__(
        self,
        graph: GraphLike,
        motifs: MotifWeights,
        *,
        background: float | Mapping[int, float],
        relevance: Mapping[int, float] | None = None,
    ) -> None:
        graph = as_graph(graph, keep_directions=True)
        if not isinstance(motifs, Mapping):
            raise InputError(f"motifs must be a dict, such as {{'triangle': 1}}, not {motifs!r}")
        if graph.weighted:
            note("motifs count only the edges, so their weights are not used")
        weights = {key: number(f"the weight of {key!r}", w, 0, 1) for key, w in motifs.items()}
        layers = _build_layers(_list_tuples(graph, weights), background, relevance)
        self._set(graph=graph, nodes=graph.nodes, motifs=weights, layers=layers)
        floor = sum((layer.floor(graph.n_nodes) for layer in layers), Fraction(0))
        self._set(cost_floor=round_down(floor))

    @property
    def background(self) -> dict[int, float]:
        """The weight of the other tuples of each size."""
        return {layer.size: layer.background for layer in self.layers}

    @property
    def relevance(self) -> dict[int, float]:
        """The factor on the tuples of each size."""
        return {layer.size: layer.relevance for layer in self.layers}

    def cost(self, labels: Labels) -> float:
        """Return the cost of a clustering.

        Parameters
        ----------
        labels : sequence, dict or Series
            Each node's cluster: in the order of `nodes`, or by id.

        Returns
        -------
        float
        """
        return self.cost_floor + self.excess_cost(labels)

    def excess_cost(self, labels: Labels) -> float:
        codes = label_codes(labels, self.nodes)
        excess = 0.0
        for layer in self.layers:
            listed, others = layer.excess(codes)
            excess += listed
            excess += others
        return float(excess)

    def cost_prices(self) -> Prices:
        gains = []
        divisors = []
        inputs = []
        for layer in self.layers:
            weights = np.unique(np.append(layer.weights, layer.background))
            gains.append(layer.gain(weights))
            divisors.append(Fraction(layer.relevance) * common_divisor(2 * weights, 1.0))
            inputs.append(np.append(weights, layer.relevance))
        divisor = common_divisor(*divisors)
        return Prices(np.concatenate(gains), divisor, inputs=np.concatenate(inputs))

    def scalar_parameters(self) -> dict[str, object]:
        count = sum(len(layer.rows) for layer in self.layers)
        return {"tuples": count, "background": self.background, "relevance": self.relevance}

    def _arrays(self) -> Iterable[np.ndarray]:
        return [array for layer in self.layers for array in (layer.rows, layer.weights)]


def _build_layers(
    listed: dict[int, list[_Tuples]],
    background: float | Mapping[int, float],
    relevance: Mapping[int, float] | None,
) -> tuple[Layer, ...]:
    """Check the arguments that go by size, and return a layer for each size with a background."""
    if not isinstance(background, Mapping):
        background = dict.fromkeys(listed, number("background", background, 0, 1))
    backgrounds = _check_by_size("background", background, 1)
    factors = _check_by_size("relevance", {} if relevance is None else relevance, _MAX_RELEVANCE)
    for name, sizes in (("motifs", listed.keys()), ("relevance", factors.keys())):
        if missing := sizes - backgrounds.keys():
            raise InputError(
                f"{name} has the size {min(missing)}, so background needs a weight for it"
            )
    if not backgrounds:
        raise InputError("motifs and background are both empty: give at least one size")
    layers = []
    for size in sorted(backgrounds):
        rows, weights = _merge(size, listed.get(size, []))
        layers.append(Layer(size, rows, weights, backgrounds[size], factors.get(size, 1.0)))
    return tuple(layers)


def _check_by_size(name: str, given: Mapping[int, float], high: float) -> dict[int, float]:
    """Return the argument `name`, if it maps allowed sizes to numbers in [0, high]."""
    if not isinstance(given, Mapping):
        raise InputError(f"{name} must be a dict by size, such as {{3: 0.4}}, not {given!r}")
    for size in given:
        if integer(f"a size in {name}", size, 2) > _MAX_SIZE:
            raise InputError(f"a size in {name} is {size}, and the largest allowed is {_MAX_SIZE}")
    return {int(size): number(f"{name}[{size}]", value, 0, high) for size, value in given.items()}


def _list_tuples(graph: Graph, weights: MotifWeights) -> dict[int, list[_Tuples]]:
    """Return the weighted tuples of each size, those that take precedence first."""
    by_ids = {key: weights[key] for key in weights if isinstance(key, tuple | frozenset)}
    listed = {size: [tuples] for size, tuples in _tuples_by_ids(graph, by_ids).items()}
    motifs = [key for key in weights if key not in by_ids]
    for motif in sorted(motifs, key=_precedence):
        rows = instances(graph, motif)
        tuples = _Tuples(rows, np.full(len(rows), weights[motif]))
        listed.setdefault(rows.shape[1], []).append(tuples)
    return listed


def _precedence(motif: Motif) -> int:
    """Sort motifs that are graphs first, and then the names from the most specific."""
    return NAMES.index(motif) if motif in NAMES else -1


def _tuples_by_ids(
    graph: Graph, weights: Mapping[tuple[Hashable, ...] | frozenset[Hashable], float]
) -> dict[int, _Tuples]:
    """Return the tuples that the user has named by their nodes' ids, for each size."""
    if not weights:
        return {}
    position = {node: i for i, node in enumerate(graph.nodes)}
    by_size: dict[int, dict[tuple[int, ...], float]] = {}
    for ids, weight in weights.items():
        for node in ids:
            if node not in position:
                raise InputError(f"the tuple {ids!r} has {node!r}, which is not one of the nodes")
        row = tuple(sorted({position[node] for node in ids}))
        if len(row) < max(len(ids), 2):
            raise InputError(f"the tuple {ids!r} must have two or more nodes, all different")
        same_size = by_size.setdefault(len(row), {})
        if row in same_size and same_size[row] != weight:
            raise InputError(f"the nodes {ids!r} are given two different weights")
        same_size[row] = weight
    return {
        size: _Tuples(np.array(list(rows), np.int32), np.array(list(rows.values())))
        for size, rows in by_size.items()
    }


def _merge(size: int, parts: list[_Tuples]) -> _Tuples:
    """Return the distinct tuples of the parts, each with the first weight that it is given."""
    rows = np.concatenate([np.zeros((0, size), np.int32), *(part.rows for part in parts)])
    weights = np.concatenate([np.zeros(0), *(part.weights for part in parts)])
    first = distinct_rows(rows)
    return _Tuples(read_only(rows[first]), read_only(weights[first]))
