"""A small instance as plain data that can be changed, and written out as code."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, permutations, product
from typing import Any

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.pairwise.signed import SignedCC

#: An edge or hyperedge: its nodes, its weight, and its colour or None.
Edge = tuple[tuple[int, ...], float, Any]


@dataclass(frozen=True)
class Sketch:
    """A problem on the nodes 0 to n − 1, of which the first `left` are one side if it has sides."""

    kind: Any
    n: int
    edges: tuple[Edge, ...]
    options: dict[str, Any]
    left: int | None = None
    directed: bool = False

    @classmethod
    def of(cls, problem: Any) -> Sketch:
        """Take a problem apart."""
        options, n = dict(problem.scalar_parameters()), len(problem.nodes)
        graph: Any = problem.hypergraph if isinstance(problem, HyperLam) else problem.graph
        options.pop("colors", None)
        if isinstance(problem, MotifCC):
            del options["tuples"]
            options = {"motifs": _motifs(problem), **options}
        if (mass := getattr(problem, "node_weights", None)) is not None:
            named = (
                "unit" if (mass == 1).all() else "degree" if (mass == graph.degrees).all() else None
            )
            options["node_weights"] = named or mass.tolist()
        if getattr(problem, "negative", None) is not None:
            raise InputError("the search changes one graph: give SignedCC its net weights")
        colors = getattr(graph, "colors", None)
        ends = (
            np.split(graph.members, graph.indptr[1:-1])
            if isinstance(graph, Hypergraph)
            else graph.edges
        )
        edges = []
        for e, (nodes, weight) in enumerate(zip(ends, graph.weights.tolist(), strict=False)):
            own = list(colors.of(e)) if colors else [None]
            edges.append((tuple(nodes.tolist()), weight, own[0] if len(own) == 1 else own))
        left, directed = getattr(graph, "n_left", None), getattr(graph, "directed", False)
        return cls(type(problem), n, tuple(edges), options, left, directed)

    def _data(self) -> tuple[Any, list[tuple[int, ...]], dict[str, Any]]:
        """Return the class of the graph, and the arguments of its `from_edges`."""
        weights, colors = ([edge[part] for edge in self.edges] for part in (1, 2))
        named: dict[str, Any] = {"weights": weights} if set(weights) - {1} else {}
        named |= {"colors": colors} if any(color is not None for color in colors) else {}
        named |= {"directed": True} if self.directed else {}
        if self.left is None:
            kind: Any = Hypergraph if self.kind is HyperLam else Graph
            named["nodes"] = range(self.n)
        else:
            kind, named["left"], named["right"] = (
                Bipartite,
                range(self.left),
                range(self.left, self.n),
            )
        return kind, [nodes for nodes, _, _ in self.edges], named

    def problem(self) -> Any:
        """Put the problem together."""
        kind, edges, named = self._data()
        return self.kind(kind.from_edges(edges, **named), **self.options)

    def code(self) -> str:
        """Return Python that does what `problem` does."""
        kind, edges, named = self._data()
        data, options = (
            "".join(f", {k}={v!r}" for k, v in x.items()) for x in (named, self.options)
        )
        return (
            "import paramcc_lab as pcc\n\n"
            f"graph = pcc.{kind.__name__}.from_edges({edges}{data})\n"
            f"problem = pcc.{self.kind.__name__}(graph{options})\n"
        )

    def pairs(self) -> list[tuple[int, ...]]:
        """Return the pairs that may be an edge."""
        if self.left is not None:
            return list(product(range(self.left), range(self.left, self.n)))
        return list((permutations if self.directed else combinations)(range(self.n), 2))

    def changed(self, rng: np.random.Generator) -> Sketch:
        """Add, remove or move an edge, or change a colour or a weight."""
        edges, draw = list(self.edges), rng.random()
        if self.options.get("motifs") and draw < 0.3:
            name = ("motifs", "background")[rng.integers(2)]
            values = dict(self.options[name])
            key = list(values)[rng.integers(len(values))]
            values[key] = round(float(np.clip(values[key] + rng.normal(0, 0.25), 0, 1)), 2)
            return replace(self, options=self.options | {name: values})
        model, at = (
            (edges[rng.integers(len(edges))], rng.integers(len(edges))) if edges else (None, 0)
        )
        if model is None:
            return self
        weighted = self.kind is SignedCC or any(weight != 1 for _, weight, _ in edges)
        if draw < 0.35 and weighted:
            factor = rng.choice([0.5, 0.8, 1.25, 2, -1 if self.kind is SignedCC else 1.5])
            edges[at] = edges[at][0], float(f"{edges[at][1] * factor:.3g}"), edges[at][2]
        elif draw < 0.35 and model[2] is not None:
            edges[at] = *edges[at][:2], model[2]
        elif self.kind is HyperLam:
            nodes = tuple(sorted(rng.choice(self.n, len(model[0]), replace=False).tolist()))
            edges[at : at + (draw > 0.25)] = [(nodes, *model[1:])] * (draw < 0.8)
        else:
            pairs = self.pairs()
            nodes = pairs[rng.integers(len(pairs))]
            kept = [edge for edge in edges if edge[0] != nodes]
            edges = kept if len(kept) < len(edges) else [*edges, (nodes, *model[1:])]
        return replace(self, edges=tuple(edges))

    def twinned(self, rng: np.random.Generator, most: int) -> Sketch:
        """Make a node the copy of another: a new one, if there are fewer than `most` nodes.

        Worst cases tend to be full of twins, which changes of single edges seldom reach.
        """
        v, left = int(rng.integers(self.n)), self.left
        side = range(self.n) if left is None else range(left) if v < left else range(left, self.n)
        options, grows = dict(self.options), self.n < most and rng.random() < 0.5
        u = side.stop if grows else int(rng.choice(side))
        if u == v or not self.edges:
            return self
        if grows and isinstance(mass := options.get("node_weights"), list):
            options["node_weights"] = [*mass[:u], mass[v], *mass[u:]]
        edges = [(tuple(x + (grows and x >= u) for x in e[0]), *e[1:]) for e in self.edges]
        edges = [edge for edge in edges if u not in edge[0]]
        copied = [(tuple(u if x == v else x for x in e[0]), *e[1:]) for e in edges if v in e[0]]
        if copied and left is None and self.kind is not HyperLam and rng.random() < 0.5:
            copied.append(((u, v), *copied[rng.integers(len(copied))][1:]))
        if not self.directed:
            copied = [(tuple(sorted(edge[0])), *edge[1:]) for edge in copied]
        left = None if left is None else left + (grows and v < left)
        return replace(self, n=self.n + grows, edges=(*edges, *copied), options=options, left=left)

    def smaller(self) -> Iterator[Sketch]:
        """Yield the sketch without each node, and then without each edge."""
        for v in range(self.n if self.n > 2 else 0):

            def without(nodes: Any, v: int = v) -> tuple[int, ...]:
                return tuple(u - (u > v) for u in nodes)

            options = dict(self.options)
            if isinstance(mass := options.get("node_weights"), list):
                options["node_weights"] = mass[:v] + mass[v + 1 :]
            if "motifs" in options:
                options["motifs"] = {
                    without(key) if isinstance(key, tuple) else key: weight
                    for key, weight in options["motifs"].items()
                    if not (isinstance(key, tuple) and v in key)
                }
            edges = tuple((without(e[0]), *e[1:]) for e in self.edges if v not in e[0])
            left = None if self.left is None else self.left - (v < self.left)
            yield replace(self, n=self.n - 1, edges=edges, options=options, left=left)
        for e in range(len(self.edges)):
            yield replace(self, edges=self.edges[:e] + self.edges[e + 1 :])


def _motifs(problem: MotifCC) -> dict[Any, float]:
    """Return the named motifs, or else every weighted tuple by its positions."""
    if all(isinstance(key, str) for key in problem.motifs):
        return dict(problem.motifs)
    listed = (zip(x.rows.tolist(), x.weights.tolist(), strict=True) for x in problem.layers)
    return {tuple(row): weight for layer in listed for row, weight in layer}
