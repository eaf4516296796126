"""Taking a problem apart into a `Sketch`, from which the same problem can be built again.

The package's own problems tell their parameters. For a user's class, the constructor's arguments
are looked for among the attributes. That is a guess, so it is accepted only if the problem that it
builds has the same costs.
"""

import inspect
from collections.abc import Hashable, Iterator, Sized
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from paramcc_lab._util.frozen import is_ours
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.graphs.libraries import is_from
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.pairwise.signed import LambdaCC
from paramcc_lab.problems.shared.base import BuiltinProblem, Problem
from paramcc_lab.theorems.identity import have_same_costs
from paramcc_lab.theorems.sketch import Edge, GraphForm, Sketch

if TYPE_CHECKING:
    import networkx as nx

#: A constructor may convert its graph, so one that is held in one of these forms is tried in each.
_INTERCHANGEABLE_FORMS: tuple[GraphForm, ...] = ("graph", "networkx", "matrix")


class RebuildError(InputError):
    """A problem cannot be built anew from a graph. The message says what its class lacks."""


class _Call(NamedTuple):
    """A guess at how a user's constructor was called.

    Attributes
    ----------
    graph_keyword : str or None
        The name of the graph's argument, unless that is the first.
    options : dict
        The other arguments whose values were found.
    defaulted : list of str
        The arguments whose values were not found, and which are left to their defaults.
    """

    graph_keyword: str | None
    options: dict[str, object]
    defaulted: list[str]


def sketch_of(problem: Problem) -> Sketch:
    """Take a problem apart, or raise `RebuildError`."""
    try:
        graphs = list(_held_graphs(problem))
        if not graphs:
            raise RebuildError(
                "it must keep its graph in an attribute, as a Graph, Bipartite, Hypergraph, "
                "networkx graph or adjacency matrix"
            )
        if isinstance(problem, BuiltinProblem) and is_ours(type(problem)):
            return replace(graphs[0][1], options=_builtin_options(problem))
        return _sketch_of_own(problem, graphs)
    except RebuildError as error:
        raise RebuildError(f"{type(problem).__name__} cannot be rebuilt: {error}") from None


def held_network(problem: Problem) -> Graph | Hypergraph | None:
    """Return, for a figure, the edges of the graph that a problem holds under any name.

    The nodes are numbered as in the report's `code`.
    """
    try:
        _, sketch = next(_held_graphs(problem))
    except (StopIteration, RebuildError):
        return None
    members = [edge.nodes for edge in sketch.edges]
    weights = [edge.weight for edge in sketch.edges]
    nodes = range(sketch.n_nodes)
    if sketch.form == "hypergraph":
        return Hypergraph.from_edges(members, weights=weights, nodes=nodes)
    return Graph.from_edges(members, weights=weights, nodes=nodes, directed=sketch.directed)


def _held_graphs(problem: Problem) -> Iterator[tuple[str, Sketch]]:
    """Yield each attribute that is a graph, by name, as a sketch without options.

    Matrices come last, since one beside a graph is usually derived from it.
    """
    attributes = vars(problem)
    for name, value in attributes.items():
        if isinstance(value, Graph | Bipartite | Hypergraph):
            yield name, _sketch_of_graph(type(problem), value)
        elif is_from(value, "networkx", "Graph"):
            yield name, _sketch_of_networkx(problem, value)
    if isinstance(problem, BuiltinProblem):
        return
    for name, value in attributes.items():
        if isinstance(value, np.ndarray) and _is_adjacency(value, len(problem.nodes)):
            graph = Graph.from_matrix(value, directed=bool((value != value.T).any()))
            yield name, replace(_sketch_of_graph(type(problem), graph), form="matrix")


def _is_adjacency(matrix: np.ndarray, n_nodes: int) -> bool:
    if matrix.shape != (n_nodes, n_nodes) or matrix.dtype.kind not in "biuf":
        return False
    return bool(np.isfinite(matrix).all() and not matrix.diagonal().any())


def _sketch_of_graph(problem_class: type[Problem], graph: Graph | Bipartite | Hypergraph) -> Sketch:
    if isinstance(graph, Hypergraph):
        members = np.split(graph.members, graph.indptr[1:-1])
    else:
        members = list(graph.edges)
    colors = graph.colors if isinstance(graph, Graph) else None
    edges = []
    for position, weight in enumerate(graph.weights.tolist()):
        edge = Edge(tuple(members[position].tolist()), weight)
        if colors:
            own = list(colors.of(position))
            edge = edge._replace(color=own[0] if len(own) == 1 else own)
        edges.append(edge)

    sketch = Sketch(problem_class, "graph", len(graph.nodes), tuple(edges), {})
    if isinstance(graph, Hypergraph):
        return replace(sketch, form="hypergraph")
    if isinstance(graph, Bipartite):
        return replace(sketch, form="bipartite", n_left=graph.n_left)
    return replace(sketch, directed=graph.directed)


def _sketch_of_networkx(problem: Problem, graph: "nx.Graph") -> Sketch:
    nodes = problem.nodes if set(problem.nodes) == set(graph) else graph.nodes
    position = {node: i for i, node in enumerate(nodes)}
    edges = []
    for u, v, given in graph.edges(data=True):
        ends = [position[u], position[v]]
        if not graph.is_directed():
            ends.sort()
        attributes = {name: _plain(value) for name, value in given.items()}
        weight = attributes.get("weight", 1)
        if not isinstance(weight, int | float):
            raise RebuildError(f"the weight of an edge must be a number, not {weight!r}")
        edges.append(Edge(tuple(ends), weight, attributes or None))
    return Sketch(
        type(problem), "networkx", len(position), tuple(edges), {}, directed=graph.is_directed()
    )


def _plain(value: object) -> object:
    """Return a NumPy number as Python's own, which prints as a literal."""
    return value.item() if isinstance(value, np.generic) else value


def _builtin_options(problem: BuiltinProblem) -> dict[str, object]:
    """Return the arguments, besides the graph, that the package's class needs."""
    if getattr(problem, "negative", None) is not None:
        raise RebuildError("the search changes one graph, so give SignedCC its net weights")
    options = dict(problem.scalar_parameters())
    # These two are counts that the description shows, and not arguments.
    options.pop("colors", None)
    options.pop("tuples", None)
    if isinstance(problem, MotifCC):
        options = {"motifs": _motif_weights(problem), **options}
    if isinstance(problem, LambdaCC | HyperLam):
        options["node_weights"] = _node_weights(problem)
    return options


def _motif_weights(problem: MotifCC) -> dict[Hashable, float]:
    """Return the named motifs, or else every weighted tuple by its positions."""
    if all(isinstance(motif, str) for motif in problem.motifs):
        return dict(problem.motifs.items())
    return {
        tuple(row): weight
        for layer in problem.layers
        for row, weight in zip(layer.rows.tolist(), layer.weights.tolist(), strict=True)
    }


def _node_weights(problem: LambdaCC | HyperLam) -> str | list[float]:
    """Name the node weights if they have a name, so that they follow changes to the graph."""
    graph = problem.hypergraph if isinstance(problem, HyperLam) else problem.graph
    if (problem.node_weights == 1).all():
        return "unit"
    if (problem.node_weights == graph.degrees).all():
        return "degree"
    return list(problem.node_weights.tolist())


def _sketch_of_own(problem: Problem, graphs: list[tuple[str, Sketch]]) -> Sketch:
    """Return the first guess that rebuilds the problem, or raise what was wrong with the first."""
    # A graph that has the name of an argument comes first, since any other may be derived from it.
    arguments = inspect.signature(type(problem)).parameters
    errors = []
    for attribute, held in sorted(graphs, key=lambda graph: graph[0].lstrip("_") not in arguments):
        forms = [held.form]
        if held.form in _INTERCHANGEABLE_FORMS:
            forms += [form for form in _INTERCHANGEABLE_FORMS if form != held.form]
        for form in forms:
            try:
                call = _guess_call(problem, attribute)
                _require_one_graph(problem, call)
                sketch = replace(
                    held,
                    form=form,
                    options=call.options,
                    graph_keyword=call.graph_keyword,
                    keeps_nodes=_has_option_by_node(problem, call),
                )
                _confirm(problem, sketch, call)
            except RebuildError as error:
                errors.append(error)
            else:
                return sketch
    raise errors[0]


def _guess_call(problem: Problem, graph_attribute: str) -> _Call:
    """Find each argument of the constructor in the attribute of its name."""
    parameters = inspect.signature(type(problem)).parameters
    named = [
        name
        for name, parameter in parameters.items()
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    ]
    inherited, superseded = _inherited_arguments(problem)
    attributes = {name.lstrip("_"): value for name, value in vars(problem).items()}
    attributes |= vars(problem)

    graph_name: str | None = graph_attribute.lstrip("_")
    if graph_name not in named:
        graph_name = next((name for name in named if name not in attributes), None)
    options: dict[str, object] = {}
    defaulted = []
    for name in named:
        is_required = parameters[name].default is inspect.Parameter.empty
        if name == graph_name or (name in superseded and not is_required):
            continue
        if name in inherited:
            options[name] = inherited[name]
        elif name in attributes:
            options[name] = attributes[name]
        elif is_required:
            raise RebuildError(f"it must keep its argument {name} as self.{name}")
        else:
            defaulted.append(name)
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        options = inherited | options
    if len(named) < len(parameters):
        defaulted += [f"*{name}" for name in parameters if name not in named]

    is_first = graph_name == next(iter(parameters), None)
    return _Call(None if is_first else graph_name, options, defaulted)


def _inherited_arguments(problem: Problem) -> tuple[dict[str, object], set[str]]:
    """Return the options of the package's class that this one extends, and those they supersede.

    For example `lam` supersedes `resolution`, and the two may not be given together.
    """
    if not isinstance(problem, BuiltinProblem):
        return {}, set()
    options = _builtin_options(problem)
    parent = next(base for base in type(problem).__mro__ if is_ours(base))
    return options, set(inspect.signature(parent).parameters) - set(options)


def _require_one_graph(problem: Problem, call: _Call) -> None:
    """Refuse a second argument that may describe the edges, since it would not change with them."""
    n = len(problem.nodes)
    for name, value in call.options.items():
        is_graph = isinstance(value, Graph | Bipartite | Hypergraph)
        is_matrix = getattr(value, "shape", None) == (n, n)
        if is_graph or is_matrix or is_from(value, "networkx", "Graph"):
            raise RebuildError(
                f"its argument {name} may describe the same edges as its graph, and would not "
                "change with them. Let the constructor work it out from the graph"
            )


def _has_option_by_node(problem: Problem, call: _Call) -> bool:
    """Return whether one of the user's own options may have an entry for each node."""
    inherited, _ = _inherited_arguments(problem)
    for name, value in call.options.items():
        if name in inherited or isinstance(value, str):
            continue
        if isinstance(value, np.ndarray):
            if len(problem.nodes) in value.shape:
                return True
        elif isinstance(value, Sized) and len(value) == len(problem.nodes):
            return True
    return False


def _confirm(problem: Problem, sketch: Sketch, call: _Call) -> None:
    """Raise `RebuildError` unless the sketch builds this very problem."""
    arguments = ", ".join(["graph", *(f"{name}=self.{name}" for name in call.options)])
    attempt = f"{type(problem).__name__}({arguments}), on the nodes 0 to {sketch.n_nodes - 1},"
    try:
        rebuilt = sketch.build()
        is_same = have_same_costs(problem, rebuilt)
    except Exception as error:  # a user's class may raise anything on a wrong guess
        raise RebuildError(f"{attempt} raises {type(error).__name__}: {error}") from None

    # A wrong default can leave the costs of one instance as they are, and change those of the next.
    if call.defaulted and _scalars(problem) != _scalars(rebuilt):
        is_same = False
    if not is_same:
        lost = f" (not found: {', '.join(call.defaulted)})" if call.defaulted else ""
        raise RebuildError(
            f"{attempt} is another problem. The class must keep each argument unchanged, in an "
            f"attribute of the same name{lost}, and its costs must follow from those and the edges"
        )


def _scalars(problem: Problem) -> dict[str, object]:
    """Return the attributes that the user's class has set to a number, a text or None."""
    cached = {name for base in type(problem).__mro__ if is_ours(base) for name in vars(base)}
    return {
        name: value
        for name, value in vars(problem).items()
        if name not in cached and isinstance(_plain(value), int | float | str | None)
    }
