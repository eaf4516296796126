"""Balanced partitioners from other libraries."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from paramcc_lab._util.arguments import choice, integer, number
from paramcc_lab.baselines.inputs import cluster_count, weights_of
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import as_hypergraph

_LIBRARIES = {"metis": "pymetis", "kahypar": "mtkahypar"}


def available(name: str) -> bool:
    """Return whether the library behind "metis" or "kahypar" is installed."""
    return find_spec(_LIBRARIES[choice("name", name, _LIBRARIES)]) is not None


def _library(name: str) -> Any:
    if not available(name):
        raise ImportError(f"{name} needs {_LIBRARIES[name]}: install the extra 'baselines'")
    return import_module(_LIBRARIES[name])


def _whole(weights: np.ndarray) -> np.ndarray:
    """Both libraries take whole weights, whose sum must fit in 32 bits."""
    if (weights == np.rint(weights)).all() and weights.sum() < 1e9:
        return np.maximum(weights, 1).astype(np.int64)
    return np.ceil(weights * (1e8 / weights.sum()) + 1e-9).astype(np.int64)


def metis(graph: Any, k: int, *, seed: int = 0) -> np.ndarray:
    """Cut a graph into k parts of about equal size, with Karypis and Kumar's Metis."""
    links, library = weights_of(graph, "metis"), _library("metis")
    if cluster_count(k, links.shape[0]) == 1:
        return np.zeros(links.shape[0], np.int64)
    lists = library.CSRAdjacency(links.indptr.astype(np.int64), links.indices.astype(np.int64))
    options = library.Options(seed=integer("seed", seed) % 2**31)
    return np.array(
        library.part_graph(int(k), lists, eweights=_whole(links.data), options=options)[1]
    )


@cache
def _kahypar_runtime() -> Any:
    return _library("kahypar").initialize(1, False)


def kahypar(hypergraph: Any, k: int, *, imbalance: float = 0.1, seed: int = 0) -> np.ndarray:
    """Make k parts of about equal size with Mt-KaHyPar, a stand-in for hMetis."""
    graph, library, runtime = as_hypergraph(hypergraph), _library("kahypar"), _kahypar_runtime()
    if graph.weights.min(initial=0) < 0:
        raise InputError("kahypar needs weights of at least 0")
    used = np.flatnonzero(graph.sizes > 1)
    if cluster_count(k, graph.n_nodes) == 1 or not used.size:
        return np.arange(graph.n_nodes) % k
    context = runtime.context_from_preset(library.PresetType.DEFAULT)
    context.set_partitioning_parameters(
        int(k), number("imbalance", imbalance), library.Objective.CUT
    )
    context.logging = False
    library.set_seed(integer("seed", seed) % 2**31)
    edges = [graph.members[graph.indptr[e] : graph.indptr[e + 1]].tolist() for e in used]
    weights = [1] * graph.n_nodes, _whole(graph.weights[used]).tolist()
    built = runtime.create_hypergraph(context, graph.n_nodes, used.size, edges, *weights)
    return np.array(built.partition(context).get_partition())
