"""What a user may ask of a clustering besides a low cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab.arguments import integer
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.ids import Nodes, pair_array
from paramcc_lab.problems.base import Problem, label_codes


@dataclass(frozen=True, eq=False)
class Constraints:
    """Pairs of positions that stay `together` or `apart`, and the `most` nodes in a cluster.

    `blocks` numbers the groups that `together` ties, and `start` is a clustering that obeys.
    """

    together: np.ndarray
    apart: np.ndarray
    most: int
    blocks: np.ndarray
    start: np.ndarray | None

    @property
    def binding(self) -> bool:
        """Whether some clustering is ruled out."""
        return bool(self.together.size or self.apart.size or self.most < self.blocks.size)

    def stored(self) -> dict[str, Any]:
        """Return what a result's details hold, and `obeyed` reads."""
        pairs = {"together": self.together.tolist(), "apart": self.apart.tolist()}
        return {**pairs, "max_size": self.most}


def obeyed(stored: Mapping[str, Any], labels: np.ndarray) -> bool:
    """Return whether the labels obey the stored constraints."""
    return (
        all(labels[u] == labels[v] for u, v in stored["together"])
        and all(labels[u] != labels[v] for u, v in stored["apart"])
        and np.bincount(labels).max(initial=0) <= stored["max_size"]
    )


def constraints(
    problem: Problem,
    together: Any = None,
    apart: Any = None,
    max_size: Any = None,
    initial: Any = None,
) -> Constraints:
    """Check the options of `solve`. Those that contradict each other raise `InputError`."""
    nodes, n = problem.nodes, len(problem.nodes)
    tied, parted = _pairs("together", together, nodes), _pairs("apart", apart, nodes)
    most = n if max_size is None else min(integer("max_size", max_size, 1), n)
    ties = sparse.csr_array((np.ones(len(tied)), tuple(tied.T)), shape=(n, n))
    blocks = csgraph.connected_components(ties, directed=False)[1].astype(np.int32)
    for u, v in parted[blocks[parted[:, 0]] == blocks[parted[:, 1]]][:1]:
        before, chain = csgraph.breadth_first_order(ties, u, directed=False)[1], [v]
        while chain[-1] != u:
            chain.append(before[chain[-1]])
        cause = f"together ties {_named(nodes, chain[::-1])}" if u != v else "they are one node"
        raise InputError(f"{nodes[u]!r} and {nodes[v]!r} must be apart, but {cause}")
    if (sizes := np.bincount(blocks)).max(initial=0) > most:
        names = _named(nodes, np.flatnonzero(blocks == sizes.argmax()))
        raise InputError(f"together ties {sizes.max()} nodes, but max_size is {most}: {names}")
    if tied.size and np.isinf(problem.cost(blocks)):
        for block in np.flatnonzero(sizes > 1):
            if np.isinf(problem.cost(np.where(blocks == block, -1, np.arange(n)))):
                names = _named(nodes, np.flatnonzero(blocks == block))
                raise InputError(f"together ties {names}, which no allowed cluster can hold")
    start = None
    if initial is not None:
        try:
            start = _obeying(label_codes(initial, nodes), blocks, parted, most)
        except InputError as error:
            raise InputError(f"initial: {error}") from None
    return Constraints(tied, parted, most, blocks, start)


def _pairs(name: str, given: Any, nodes: Nodes) -> np.ndarray:
    if given is None:
        return np.zeros((0, 2), np.int32)
    try:
        ids = pair_array(given).ravel().tolist()
    except InputError:
        raise InputError(f"{name} must be a list of pairs of node ids, as in [(a, b)]") from None
    index = {node: i for i, node in enumerate(nodes)}
    try:
        return np.array([index[node] for node in ids], np.int32).reshape(-1, 2)
    except (KeyError, TypeError) as error:
        raise InputError(f"{name} names {error}, which is not one of the nodes") from None


def _named(nodes: Nodes, chosen: Any) -> str:
    return ", ".join(repr(nodes[i]) for i in chosen[:12]) + ", …" * (len(chosen) > 12)


def _obeying(labels: np.ndarray, blocks: np.ndarray, apart: np.ndarray, most: int) -> np.ndarray:
    """Give each block its first node's label, and break up the clusters that are not allowed."""
    moved = labels[np.unique(blocks, return_index=True)[1]][blocks].astype(np.int64)
    broken = np.bincount(moved, minlength=labels.size) > most
    ends = moved[apart]
    broken[ends[ends[:, 0] == ends[:, 1], 0]] = True
    moved = np.where(broken[moved], labels.size + blocks, moved)
    if changed := np.count_nonzero(moved != labels):
        note(f"initial breaks the constraints, so {changed:,} nodes start in other clusters")
    return np.unique(moved, return_inverse=True)[1].astype(np.int32)
