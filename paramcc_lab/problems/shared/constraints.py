"""What a user may ask of a clustering besides a low cost."""

import base64
import zlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NotRequired, Self, TypedDict, cast

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.arguments import integer
from paramcc_lab._util.words import count
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.ids import Nodes, pair_array
from paramcc_lab.graphs.keyed import aligned
from paramcc_lab.problems.shared.base import Problem, has_builtin_cost
from paramcc_lab.problems.shared.feasibility import find_allowed, name_nodes
from paramcc_lab.problems.shared.labels import Labels, label_codes

#: Pairs of node ids, as in ``[("a", "b")]``.
Pairs = Iterable[Sequence[Hashable]] | np.ndarray

#: The arguments of `solve` that rule clusterings out.
CONSTRAINT_NAMES = ("together", "apart", "max_size", "min_size", "n_clusters", "distinct")

#: The type of the codes of `distinct` when they are stored: little-endian int32.
_STORED_CODE = np.dtype("<i4")


class NoClusteringFoundError(InputError):
    """No clustering that obeys the constraints was found, though there may be one."""


class StoredConstraints(TypedDict):
    """Constraints as a result's details hold them, with nodes by their positions.

    The last three are there only if they rule something out. `distinct` is the array of codes,
    compressed by zlib and written in base 64, so that a million nodes take little room in JSON.
    """

    together: list[list[int]]
    apart: list[list[int]]
    max_size: int
    min_size: NotRequired[int]
    n_clusters: NotRequired[int]
    distinct: NotRequired[str]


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
        The user's `initial`, with the clusters broken up that are not allowed. It may still break
        `min_size` and `n_clusters`.
    min_size : int
        The fewest nodes in a cluster.
    n_clusters : int or None
        The exact number of clusters, if that is fixed.
    distinct : int32 array or None
        A code from 0 for each node's value, or -1 if it has none or shares it with no other node.
        It is None if no two nodes share a value.
    witness : int array or None
        Labels that obey, whatever they cost. It is None if `read_constraints` could neither find
        any nor show that there are none.
    """

    together: np.ndarray
    apart: np.ndarray
    max_size: int
    blocks: np.ndarray
    start: np.ndarray | None
    min_size: int = 1
    n_clusters: int | None = None
    distinct: np.ndarray | None = None
    witness: np.ndarray | None = None

    @cached_property
    def binding(self) -> bool:
        """Whether some clustering is ruled out."""
        return bool(self.in_words())

    @property
    def is_on_pairs_alone(self) -> bool:
        """Whether nothing but `together`, `apart` and `distinct` rules a clustering out."""
        return not self.forces_company and self.max_size >= self.blocks.size

    @property
    def forces_company(self) -> bool:
        """Whether a block may be forbidden to stay alone, or a cluster to split."""
        return self.min_size > 1 or self.n_clusters is not None

    @property
    def largest_possible(self) -> int:
        """The most nodes in a cluster, given that the other clusters must be filled too."""
        n_others = 0 if self.n_clusters is None else self.n_clusters - 1
        return min(self.max_size, self.blocks.size - n_others * self.min_size)

    @cached_property
    def leaders(self) -> np.ndarray:
        """The first node of each block."""
        return np.unique(self.blocks, return_index=True)[1]

    @cached_property
    def block_sizes(self) -> np.ndarray:
        """The number of nodes in each block."""
        return np.bincount(self.blocks)

    @cached_property
    def marks(self) -> sparse.csr_array:
        """A row for each block, with a 1 for each of its *marks*. No cluster holds a mark twice.

        Each value of `distinct` is a mark, and so is each pair in `apart`, which both nodes bear.
        """
        holders = self.apart.ravel()
        marks = np.arange(holders.size) // 2
        if self.distinct is not None:
            valued = np.flatnonzero(self.distinct >= 0)
            holders = np.concatenate([holders, valued])
            marks = np.concatenate([marks, len(self.apart) + self.distinct[valued]])
        shape = self.block_sizes.size, marks.max(initial=-1) + 1
        return sparse.csr_array(
            (np.ones(marks.size, np.int32), (self.blocks[holders], marks)), shape
        )

    def allow(self, labels: np.ndarray) -> bool:
        """Return whether the labels, which are integers from 0, obey."""
        sizes = np.bincount(labels)
        sizes = sizes[sizes > 0]
        return bool(
            self.n_clusters in (None, sizes.size)
            and ((self.min_size <= sizes) & (sizes <= self.max_size)).all()
            and (labels[self.together[:, 0]] == labels[self.together[:, 1]]).all()
            and (labels[self.apart[:, 0]] != labels[self.apart[:, 1]]).all()
            and not _repeats_of_values(labels, self.distinct).size
        )

    def in_words(self) -> list[str]:
        """Return a phrase for each constraint that rules something out."""
        phrases = []
        if self.n_clusters is not None:
            phrases.append(f"exactly {count(self.n_clusters, 'cluster')}")
        if self.min_size > 1:
            phrases.append(f"at least {count(self.min_size, 'node')} in a cluster")
        if self.max_size < self.blocks.size:
            phrases.append(f"at most {count(self.max_size, 'node')} in a cluster")
        if self.together.size:
            phrases.append(f"{count(len(self.together), 'pair')} together")
        if self.apart.size:
            phrases.append(f"{count(len(self.apart), 'pair')} apart")
        if self.distinct is not None:
            phrases.append("no value of distinct twice in a cluster")
        return phrases

    def none_found(self) -> NoClusteringFoundError:
        """Return the error for a search that has no `witness`, and has found no labels itself."""
        return NoClusteringFoundError(
            f"no clustering was found that obeys the constraints ({', '.join(self.in_words())}), "
            "though there may be one: the placements are too many to try them all. Give one as "
            "initial=, or loosen a constraint"
        )

    def stored(self) -> StoredConstraints:
        """Return what a result's details hold, and `from_stored` reads."""
        stored: StoredConstraints = {
            "together": self.together.tolist(),
            "apart": self.apart.tolist(),
            "max_size": self.max_size,
        }
        if self.min_size > 1:
            stored["min_size"] = self.min_size
        if self.n_clusters is not None:
            stored["n_clusters"] = self.n_clusters
        if self.distinct is not None:
            packed = zlib.compress(self.distinct.astype(_STORED_CODE).tobytes(), level=1)
            stored["distinct"] = base64.b64encode(packed).decode("ascii")
        return stored

    @classmethod
    def from_stored(cls, stored: StoredConstraints, n: int) -> Self:
        """Undo `stored`, for n nodes. Damaged values raise a ValueError, such as InputError."""
        together = np.array(stored["together"], np.int64).reshape(-1, 2)
        n_clusters = stored.get("n_clusters")
        return cls(
            together=together,
            apart=np.array(stored["apart"], np.int64).reshape(-1, 2),
            max_size=integer("max_size", stored["max_size"]),
            blocks=_blocks(_ties(together, n)),
            start=None,
            min_size=integer("min_size", stored.get("min_size", 1), 1),
            n_clusters=None if n_clusters is None else integer("n_clusters", n_clusters, 1),
            distinct=_stored_codes(stored["distinct"], n) if "distinct" in stored else None,
        )


def satisfies(labels: np.ndarray, stored: StoredConstraints) -> bool:
    """Return whether the labels obey the stored constraints."""
    return Constraints.from_stored(stored, labels.size).allow(labels)


def constraints_in(details: Mapping[str, object], n: int) -> Constraints | None:
    """Return the constraints that the details of a result with n nodes hold, if any."""
    stored = cast(StoredConstraints | None, details.get("constraints"))
    return None if stored is None else Constraints.from_stored(stored, n)


def _stored_codes(text: str, n: int) -> np.ndarray:
    n_bytes = n * _STORED_CODE.itemsize
    try:
        packed = base64.b64decode(text, validate=True)
        raw = zlib.decompressobj().decompress(packed, n_bytes + 1)
    except (TypeError, ValueError, zlib.error) as error:
        raise InputError(f"the stored values of distinct are damaged ({error})") from None
    if len(raw) != n_bytes:
        raise InputError(f"the stored values of distinct are not those of {count(n, 'node')}")
    codes = np.frombuffer(raw, _STORED_CODE).astype(np.int32)
    if not ((codes >= -1) & (codes < n)).all():
        raise InputError("the stored values of distinct are damaged (a code is out of range)")
    return codes


def _repeats_of_values(labels: np.ndarray, distinct: np.ndarray | None) -> np.ndarray:
    """Return the nodes whose value of `distinct` an earlier node of their cluster has too."""
    if distinct is None:
        return np.zeros(0, np.int64)
    valued = np.flatnonzero(distinct >= 0)
    keys = labels[valued].astype(np.int64) * labels.size + distinct[valued]
    order = np.argsort(keys, kind="stable")
    return valued[order[1:][np.diff(keys[order]) == 0]]


def _ties(together: np.ndarray, n: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(together)), tuple(together.T)), shape=(n, n))


def _blocks(ties: sparse.csr_array) -> np.ndarray:
    return csgraph.connected_components(ties, directed=False)[1].astype(np.int32)


def read_constraints(
    problem: Problem,
    together: Pairs | None = None,
    apart: Pairs | None = None,
    max_size: int | None = None,
    initial: Labels | None = None,
    *,
    min_size: int | None = None,
    n_clusters: int | None = None,
    distinct: Labels | None = None,
) -> Constraints:
    """Check the options of `solve`. Those that contradict each other raise `InputError`."""
    nodes = tuple(problem.nodes)
    n = len(nodes)
    tied = _positions("together", together, nodes)
    ties = _ties(tied, n)
    blocks = _blocks(ties)
    rules = Constraints(
        together=tied,
        apart=_positions("apart", apart, nodes),
        max_size=n if max_size is None else min(integer("max_size", max_size, 1), n),
        blocks=blocks,
        start=None,
        min_size=1 if min_size is None else integer("min_size", min_size, 1),
        n_clusters=None if n_clusters is None else integer("n_clusters", n_clusters, 1),
        distinct=None if distinct is None else _value_codes(distinct, nodes),
    )

    _require_untied(rules.apart, ties, blocks, nodes)
    if tied.size:
        _require_distinct_blocks(rules, ties, nodes)
        sizes = rules.block_sizes
        if sizes.max() > rules.max_size:
            names = name_nodes(nodes, np.flatnonzero(blocks == sizes.argmax()))
            raise InputError(
                f"together ties {sizes.max()} nodes, but max_size is {max_size}: {names}"
            )
        if has_builtin_cost(problem):
            _require_allowed_blocks(problem, blocks, nodes)

    start = None
    if initial is not None:
        try:
            start = _mend(label_codes(initial, nodes), rules)
        except InputError as error:
            raise InputError(f"initial: {error}") from None
    return replace(rules, start=start, witness=_witness(problem, rules, start, nodes))


def _witness(
    problem: Problem, rules: Constraints, start: np.ndarray | None, nodes: Nodes
) -> np.ndarray | None:
    """Return labels that obey the constraints and that a built-in problem allows, if it can."""
    if not rules.forces_company:
        return rules.blocks
    form = getattr(problem, "form", None) if has_builtin_cost(problem) else None
    hard_form = form if form is not None and form.hard else None  # a pairwise problem's
    if start is None:
        return find_allowed(rules, nodes, hard_form)
    if rules.allow(start) and (hard_form is None or np.isfinite(hard_form.excess(start))):
        return start
    witness = find_allowed(rules, nodes, hard_form)
    if not rules.allow(start):
        note("initial breaks n_clusters or min_size, so its clusters are merged or split to fit")
    return witness


def _value_codes(distinct: Labels, nodes: Nodes) -> np.ndarray | None:
    """Return the user's values as `Constraints.distinct` holds them."""
    import pandas as pd

    values = aligned("distinct", distinct, nodes, partial=True)
    is_sequence = hasattr(values, "__len__") and getattr(values, "ndim", 1) == 1
    if isinstance(values, set | frozenset | str | bytes) or not is_sequence:
        raise InputError(
            "distinct must be a value for each node, as a sequence aligned with nodes or a dict "
            f"by id, not {type(values).__name__}"
        )
    if len(values) != len(nodes):
        raise InputError(f"distinct has {len(values):,} entries for {count(len(nodes), 'node')}")
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist()
    if not isinstance(values, np.ndarray):
        values = np.fromiter(values, object, len(nodes))
    try:
        codes = pd.factorize(values)[0]  # None, NaN, NA and NaT all become -1
    except TypeError as error:
        raise InputError(f"distinct must be one hashable value for each node ({error})") from None

    is_shared = np.bincount(codes[codes >= 0]) > 1
    if not is_shared.any():
        return None
    new_codes = np.where(is_shared, np.cumsum(is_shared) - 1, -1)
    return np.where(codes >= 0, new_codes[codes], -1).astype(np.int32)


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
    cause = f"together ties {name_nodes(nodes, _chain(ties, u, v))}"
    if u == v:
        cause = "they are one node"
    raise InputError(f"{nodes[u]!r} and {nodes[v]!r} must be apart, but {cause}")


def _require_allowed_blocks(problem: Problem, blocks: np.ndarray, nodes: Nodes) -> None:
    """Refuse a block that is not allowed as a cluster. No larger cluster is allowed then either."""
    if np.isfinite(problem.cost(blocks)):
        return
    for block in np.flatnonzero(np.bincount(blocks) > 1):
        if np.isinf(problem.cost(np.where(blocks == block, -1, np.arange(blocks.size)))):
            names = name_nodes(nodes, np.flatnonzero(blocks == block))
            raise InputError(f"together ties {names}, which no allowed cluster can hold")


def _require_distinct_blocks(rules: Constraints, ties: sparse.csr_array, nodes: Nodes) -> None:
    """Refuse two nodes of one block that have one value of `distinct`."""
    repeats = _repeats_of_values(rules.blocks, rules.distinct)
    if rules.distinct is None or not repeats.size:
        return
    v = repeats[0]
    u = np.argmax((rules.blocks == rules.blocks[v]) & (rules.distinct == rules.distinct[v]))
    raise InputError(
        f"{nodes[u]!r} and {nodes[v]!r} have one value of distinct, but together ties "
        f"{name_nodes(nodes, _chain(ties, int(u), v))}"
    )


def _chain(ties: sparse.csr_array, first: int, last: int) -> list[int]:
    """Return the nodes on a shortest path of ties between two nodes of one block."""
    previous = csgraph.breadth_first_order(ties, first, directed=False)[1]
    chain = [last]
    while chain[-1] != first:
        chain.append(previous[chain[-1]])
    return chain[::-1]


def _mend(labels: np.ndarray, rules: Constraints) -> np.ndarray:
    """Give each block its first node's label, and break up the clusters that are not allowed."""
    blocks = rules.blocks
    mended = labels[rules.leaders][blocks].astype(np.int64)
    is_broken = np.bincount(mended, minlength=labels.size) > rules.max_size
    ends = mended[rules.apart]
    is_broken[ends[ends[:, 0] == ends[:, 1], 0]] = True
    must_leave = np.zeros(rules.leaders.size, bool)  # by block
    must_leave[blocks[is_broken[mended]]] = True
    must_leave[blocks[_repeats_of_values(mended, rules.distinct)]] = True
    mended = np.where(must_leave[blocks], labels.size + blocks, mended)
    if changed := np.count_nonzero(mended != labels):
        note(f"initial breaks the constraints, so {changed:,} nodes start in other clusters")
    return np.unique(mended, return_inverse=True)[1].astype(np.int32)
