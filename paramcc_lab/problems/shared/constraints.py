"""What a user may ask of a clustering besides a low cost."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.arguments import integer
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.ids import Nodes, pair_array
from paramcc_lab.problems.shared.base import Problem, has_builtin_cost
from paramcc_lab.problems.shared.labels import Labels, label_codes

#: Pairs of node ids, as in ``[("a", "b")]``.
Pairs = Iterable[Sequence[Hashable]] | np.ndarray

#: An error message names at most this many nodes.
_MOST_NAMED = 12


class StoredConstraints(TypedDict):
    """Constraints as a result's details hold them, with nodes by their positions."""

    together: list[list[int]]
    apart: list[list[int]]
    max_size: int


@dataclass(frozen=True, eq=False)
class Constraints:
    """The constraints of one call of `solve`, with nodes by their positions.

    Attributes
    ----------
    together, apart : int array of shape (k, 2)
    max_size : int
        The most nodes in a cluster.
    blocks : int array
        The number of each node's *block*: a group that `together` ties, or a node alone.
    start : int array or None
        The user's `initial`, mended so that it obeys.
    """

    together: np.ndarray
    apart: np.ndarray
    max_size: int
    blocks: np.ndarray
    start: np.ndarray | None

    @cached_property
    def binding(self) -> bool:
        """Whether some clustering is ruled out."""
        return bool(self.together.size or self.apart.size or self.max_size < self.blocks.size)

    @cached_property
    def leaders(self) -> np.ndarray:
        """The first node of each block."""
        return np.unique(self.blocks, return_index=True)[1]

    def allow(self, labels: np.ndarray) -> bool:
        """Return whether the labels obey."""
        return _obey(labels, self.together, self.apart, self.max_size)

    def stored(self) -> StoredConstraints:
        """Return what a result's details hold, and `satisfies` reads."""
        return {
            "together": self.together.tolist(),
            "apart": self.apart.tolist(),
            "max_size": self.max_size,
        }


def satisfies(labels: np.ndarray, stored: StoredConstraints) -> bool:
    """Return whether the labels obey the stored constraints."""
    together = np.array(stored["together"], np.int64).reshape(-1, 2)
    apart = np.array(stored["apart"], np.int64).reshape(-1, 2)
    return _obey(labels, together, apart, stored["max_size"])


def _obey(labels: np.ndarray, together: np.ndarray, apart: np.ndarray, max_size: int) -> bool:
    return bool(
        (labels[together[:, 0]] == labels[together[:, 1]]).all()
        and (labels[apart[:, 0]] != labels[apart[:, 1]]).all()
        and np.bincount(labels).max(initial=0) <= max_size
    )


def read_constraints(
    problem: Problem,
    together: Pairs | None = None,
    apart: Pairs | None = None,
    max_size: int | None = None,
    initial: Labels | None = None,
) -> Constraints:
    """Check the options of `solve`. Those that contradict each other raise `InputError`."""
    nodes = tuple(problem.nodes)
    n = len(nodes)
    tied = _positions("together", together, nodes)
    parted = _positions("apart", apart, nodes)
    max_size = n if max_size is None else min(integer("max_size", max_size, 1), n)
    ties = sparse.csr_array((np.ones(len(tied)), tuple(tied.T)), shape=(n, n))
    blocks = csgraph.connected_components(ties, directed=False)[1].astype(np.int32)

    _require_untied(parted, ties, blocks, nodes)
    sizes = np.bincount(blocks)
    if sizes.max(initial=0) > max_size:
        names = _names(nodes, np.flatnonzero(blocks == sizes.argmax()))
        raise InputError(f"together ties {sizes.max()} nodes, but max_size is {max_size}: {names}")
    if tied.size and has_builtin_cost(problem):
        _require_allowed_blocks(problem, blocks, nodes)

    start = None
    if initial is not None:
        try:
            start = _mend(label_codes(initial, nodes), blocks, parted, max_size)
        except InputError as error:
            raise InputError(f"initial: {error}") from None
    return Constraints(tied, parted, max_size, blocks, start)


def _positions(name: str, given: Pairs | None, nodes: Nodes) -> np.ndarray:
    if given is None:
        return np.zeros((0, 2), np.int32)
    try:
        ids = pair_array(given).ravel().tolist()
    except InputError:
        raise InputError(f"{name} must be a list of pairs of node ids, as in [(a, b)]") from None
    position: Mapping[Hashable, int] = {node: i for i, node in enumerate(nodes)}
    try:
        return np.array([position[node] for node in ids], np.int32).reshape(-1, 2)
    except (KeyError, TypeError) as error:
        raise InputError(f"{name} names {error}, which is not one of the nodes") from None


def _require_untied(
    apart: np.ndarray, ties: sparse.csr_array, blocks: np.ndarray, nodes: Nodes
) -> None:
    """Refuse a pair that must be apart and is in one block, and name the chain that ties it."""
    clashes = apart[blocks[apart[:, 0]] == blocks[apart[:, 1]]]
    if not clashes.size:
        return
    u, v = clashes[0]
    previous = csgraph.breadth_first_order(ties, u, directed=False)[1]
    chain = [v]
    while chain[-1] != u:
        chain.append(previous[chain[-1]])
    cause = "they are one node" if u == v else f"together ties {_names(nodes, chain[::-1])}"
    raise InputError(f"{nodes[u]!r} and {nodes[v]!r} must be apart, but {cause}")


def _require_allowed_blocks(problem: Problem, blocks: np.ndarray, nodes: Nodes) -> None:
    """Refuse a block that is not allowed as a cluster. No larger cluster is allowed then either."""
    if np.isfinite(problem.cost(blocks)):
        return
    for block in np.flatnonzero(np.bincount(blocks) > 1):
        if np.isinf(problem.cost(np.where(blocks == block, -1, np.arange(blocks.size)))):
            names = _names(nodes, np.flatnonzero(blocks == block))
            raise InputError(f"together ties {names}, which no allowed cluster can hold")


def _names(nodes: Nodes, chosen: Sequence[int] | np.ndarray) -> str:
    names = [repr(nodes[i]) for i in chosen[:_MOST_NAMED]]
    if len(chosen) > _MOST_NAMED:
        names.append("…")
    return ", ".join(names)


def _mend(labels: np.ndarray, blocks: np.ndarray, apart: np.ndarray, max_size: int) -> np.ndarray:
    """Give each block its first node's label, and break up the clusters that are not allowed."""
    leaders = np.unique(blocks, return_index=True)[1]
    mended = labels[leaders][blocks].astype(np.int64)
    is_broken = np.bincount(mended, minlength=labels.size) > max_size
    ends = mended[apart]
    is_broken[ends[ends[:, 0] == ends[:, 1], 0]] = True
    mended = np.where(is_broken[mended], labels.size + blocks, mended)
    if changed := np.count_nonzero(mended != labels):
        note(f"initial breaks the constraints, so {changed:,} nodes start in other clusters")
    return np.unique(mended, return_inverse=True)[1].astype(np.int32)
