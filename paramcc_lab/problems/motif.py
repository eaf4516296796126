"""Objectives (1) and (2) of Li, Puleo and Milenkovic, "Motif and Hypergraph Correlation
Clustering"."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain, combinations
from typing import Any, NamedTuple

import numpy as np

from paramcc_lab._util.arguments import integer, number
from paramcc_lab._util.floats import common_divisor, exact_sum, round_down
from paramcc_lab._util.frozen import read_only
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Graph, GraphLike, as_graph
from paramcc_lab.graphs.motifs import distinct_rows, instances
from paramcc_lab.graphs.patterns import NAMES
from paramcc_lab.problems.shared.base import BuiltinProblem
from paramcc_lab.problems.shared.labels import Labels, label_codes
from paramcc_lab.problems.shared.units import Prices

_LARGEST = 8


class Layer(NamedTuple):
    """The tuples of one size: those in `rows` have `weights`, and all others the `background`."""

    size: int
    rows: np.ndarray
    weights: np.ndarray
    background: float
    relevance: float

    def gain(self, weights: Any) -> Any:
        """Return what a tuple of this weight saves by being inside a cluster."""
        return self.relevance * (2 * weights - 1)

    def floor(self, n: int) -> Fraction:
        """Return what the tuples of n nodes pay whether they are split or not, exactly."""
        listed = exact_sum(np.minimum(self.weights, 1 - self.weights))
        n_others = math.comb(n, self.size) - len(self.rows)
        others = n_others * Fraction(min(self.background, 1 - self.background))
        return Fraction(self.relevance) * (listed + others)

    def complete(self, n: int) -> tuple[np.ndarray, np.ndarray]:
        """Return all the tuples of n nodes, in the order of `combinations`, and their weights."""
        flat = np.fromiter(chain.from_iterable(combinations(range(n), self.size)), np.int32)
        weights = np.full(flat.size // self.size, self.background)
        weights[tuple_numbers(self.rows, n)] = self.weights
        return flat.reshape(-1, self.size), weights


def tuple_numbers(rows: np.ndarray, n: int) -> np.ndarray:
    """Return the place of each sorted row among the ``combinations(range(n), k)``."""
    k = rows.shape[-1]
    table = np.array([[math.comb(v, j) for j in range(k + 1)] for v in range(n + 1)], np.int64)
    return table[n, k] - 1 - table[n - 1 - rows, np.arange(k, 0, -1)].sum(axis=-1)


class MotifCC(BuiltinProblem):
    """Each tuple of nodes pays its weight w if it is split, and 1 − w if it is inside a cluster.

    Parameters
    ----------
    graph : Graph, networkx graph or matrix, directed or not
        Only its edges count, not their weights.
    motifs : dict of weights in [0, 1]
        A key is a motif as `motif_hypergraph` takes it, or a tuple of node ids. If several fit the
        same nodes, a tuple comes first, then a graph, then the more specific name.
    background : dict from a size to a weight in [0, 1], or one weight for the motifs' sizes
        The weight of every other tuple of that size.
    relevance : dict from a size to a factor, by default 1

    Examples
    --------
    >>> paw = Graph.from_edges([(0, 1), (1, 2), (0, 2), (2, 3)])
    >>> problem = MotifCC(paw, {"triangle": 1}, background={3: 0.25})
    >>> problem.cost([0, 0, 0, 1]), problem.cost([0, 0, 0, 0])
    (0.75, 2.25)
    """

    graph: Graph
    motifs: Mapping[Any, float]
    layers: tuple[Layer, ...]

    def __init__(
        self,
        graph: GraphLike,
        motifs: Mapping[Any, float],
        *,
        background: Any,
        relevance: Any = None,
    ) -> None:
        graph = as_graph(graph, keep_directions=True)
        if not isinstance(motifs, Mapping):
            raise InputError(f"motifs must be a dict, such as {{'triangle': 1}}, not {motifs!r}")
        if graph.weighted:
            note("motifs count only the edges, so their weights are not used")
        weights = {key: number(f"the weight of {key!r}", w, 0, 1) for key, w in motifs.items()}
        found = _listed(graph, weights)
        if not isinstance(background, Mapping):
            background = dict.fromkeys(found, number("background", background, 0, 1))
        others = _by_size("background", background, 1)
        factors = _by_size("relevance", {} if relevance is None else relevance, 1e100)
        for name, sizes in (("motifs", found), ("relevance", factors)):
            for size in sizes.keys() - others.keys():
                raise InputError(f"{name} has the size {size}, so background needs a weight for it")
        if not others:
            raise InputError("motifs and background are both empty: give at least one size")
        layers = tuple(
            Layer(k, *_merged(k, found.get(k, [])), others[k], factors.get(k, 1.0))
            for k in sorted(others)
        )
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
        n = len(self.nodes)
        codes = label_codes(labels, self.nodes)
        excess = 0.0
        sizes, counts = np.unique(np.bincount(codes), return_counts=True)
        for layer in self.layers:
            k, rows, gain = layer.size, layer.rows, layer.gain(layer.weights)
            first = codes[rows[:, 0]]
            inside = np.logical_and.reduce([codes[column] == first for column in rows.T[1:]])
            others = sum(math.comb(s, k) * int(c) for s, c in zip(sizes, counts, strict=True))
            others -= int(np.count_nonzero(inside))
            wrong = others if layer.background < 0.5 else math.comb(n, k) - len(rows) - others
            excess += np.abs(gain[inside != (gain > 0)]).sum()
            excess += wrong * abs(layer.gain(layer.background))
        return float(excess)

    def cost_prices(self) -> Prices:
        gains, divisors, inputs = [], [], []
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


def _by_size(name: str, given: Any, high: float) -> dict[int, float]:
    if not isinstance(given, Mapping):
        raise InputError(f"{name} must be a dict by size, such as {{3: 0.4}}, not {given!r}")
    for size in given:
        if integer(f"a size in {name}", size, 2) > _LARGEST:
            raise InputError(f"a size in {name} is {size}, and the largest allowed is {_LARGEST}")
    return {int(k): number(f"{name}[{k}]", value, 0, high) for k, value in given.items()}


def _listed(graph: Graph, weights: dict[Any, float]) -> dict[int, list[tuple[np.ndarray, Any]]]:
    """Return the rows and weights of each size, those that take precedence first."""
    found: dict[int, list[tuple[np.ndarray, Any]]] = {}
    explicit: dict[int, dict[tuple[int, ...], float]] = {}
    given = [key for key in weights if isinstance(key, tuple | frozenset)]
    index = {node: i for i, node in enumerate(graph.nodes)} if given else {}
    for key in given:
        for node in set(key) - index.keys():
            raise InputError(f"the tuple {key!r} has {node!r}, which is not one of the nodes")
        row = tuple(sorted({index[node] for node in key}))
        if len(row) < max(len(key), 2):
            raise InputError(f"the tuple {key!r} must have two or more nodes, all different")
        if explicit.setdefault(len(row), {}).setdefault(row, weights[key]) != weights[key]:
            raise InputError(f"the nodes {key!r} are given two different weights")
    for k, rows in explicit.items():
        found[k] = [(np.array(list(rows), np.int32), np.array(list(rows.values())))]
    motifs = [key for key in weights if not isinstance(key, tuple | frozenset)]
    for motif in sorted(motifs, key=lambda key: NAMES.index(key) if key in NAMES else -1):
        listed = instances(graph, motif)
        found.setdefault(listed.shape[1], []).append((listed, np.full(len(listed), weights[motif])))
    return found


def _merged(k: int, parts: list[tuple[np.ndarray, Any]]) -> tuple[np.ndarray, np.ndarray]:
    rows = np.concatenate([np.zeros((0, k), np.int32), *(rows for rows, _ in parts)])
    weights, first = np.concatenate([[], *(w for _, w in parts)]), distinct_rows(rows)
    return read_only(rows[first]), read_only(weights[first])
