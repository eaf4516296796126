"""Finding some clustering that obeys `n_clusters` and `min_size`, whatever it costs.

The other constraints all hold when each block is left alone. These two do not, and together with
`apart` or `together` they pose graph colouring or bin packing. So there are three steps:

1. Counting rules out what it can, and says why.
2. The blocks are spread evenly over the clusters. Without pairs, that never fails.
3. Backtracking tries every placement, up to a fixed number of steps.

Only steps 1 and 3 can show that the constraints cannot hold, and 3 only if it reaches its end.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from paramcc_lab._util.words import count
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.ids import Nodes

if TYPE_CHECKING:
    from paramcc_lab.problems.pairwise.form import PairwiseForm
    from paramcc_lab.problems.shared.constraints import Constraints

#: An error message names at most this many nodes.
_MOST_NAMED = 12
#: Where the number of clusters is free, the blocks are spread over at most this many numbers.
_COUNTS_TRIED = 6
#: Backtracking gives up after this many steps, and one more for each block...
_MOST_STEPS = 50_000
#: ...but never if there are at most this many blocks.
_ALWAYS_DECIDED = 12
#: Finding a block's rivals among bicliques reads every edge. So many count as one more step.
_EDGES_PER_STEP = 5_000
#: It places nodes that only `distinct` constrains if there are at most this many blocks.
_FEW_BLOCKS = 300
#: It is not begun on more blocks than this...
_MOST_BLOCKS = 50_000
#: ...or if its table of blocks and clusters would have more cells than this.
_MOST_CELLS = 5e7


def name_nodes(nodes: Nodes, chosen: Sequence[int] | np.ndarray) -> str:
    """Name the nodes at these positions, or the first few of them."""
    names = [repr(nodes[i]) for i in chosen[:_MOST_NAMED]]
    if len(chosen) > _MOST_NAMED:
        names.append("…")
    return ", ".join(names)


def find_allowed(
    rules: Constraints, nodes: Nodes, hard_form: PairwiseForm | None
) -> np.ndarray | None:
    """Return labels that obey, or None if that is left open. If none can, raise `InputError`.

    `hard_form` is the problem's form if that forbids some pairs itself, and otherwise None.
    """
    counts = _possible_counts(rules, nodes)
    if counts[-1] <= 2:
        _require_colourable(rules, counts[-1], nodes)

    tried = np.unique(np.geomspace(counts[0], counts[-1], _COUNTS_TRIED).round().astype(int))
    for n_clusters in tried[::-1].tolist():
        labels = _spread_evenly(rules, n_clusters, hard_form)
        if labels is not None:
            return labels

    search = _Backtracking(rules, hard_form)
    for n_clusters in reversed(counts):
        labels = search.run(n_clusters)
        if labels is not None:
            return labels
        if search.steps_left <= 0:
            break
    if not search.is_exhaustive:
        return None
    asked = ", ".join(rules.in_words())
    if hard_form is not None:
        asked += ", and every cluster a biclique"
    names = name_nodes(nodes, np.flatnonzero(np.isin(rules.blocks, search.blocks)))
    raise InputError(
        f"the constraints cannot all hold ({asked}): every way to place {names} breaks one"
    )


def _possible_counts(rules: Constraints, nodes: Nodes) -> range:
    """Return the numbers of clusters that counting does not rule out. There is at least one."""
    n, min_size, max_size = len(nodes), rules.min_size, rules.max_size
    if not n:
        raise InputError("the problem has no nodes, so n_clusters and min_size cannot be met")
    if min_size > n:
        raise InputError(f"min_size is {min_size:,}, but the problem has only {count(n, 'node')}")
    if min_size > max_size:
        raise InputError(f"min_size is {min_size:,}, which is above max_size, {max_size:,}")

    # Each limit on the number of clusters comes with its reason.
    fewest = [(math.ceil(n / max_size), f"{count(n, 'node')} with max_size={max_size} need")]
    if rules.distinct is not None:
        commonest = np.bincount(rules.distinct[rules.distinct >= 0]).argmax()
        holders = np.flatnonzero(rules.distinct == commonest)
        names = name_nodes(nodes, holders)
        fewest.append((holders.size, f"the nodes {names} have one value of distinct, and so need"))

    most = [(n, f"{count(n, 'node')} can fill")]
    most.append((n // min_size, f"{count(n, 'node')} with min_size={min_size} can fill"))
    sizes = rules.block_sizes
    most.append((sizes.size, f"together leaves {count(sizes.size, 'group')}, which can fill"))
    n_filled = int(np.minimum(sizes, min_size).sum()) // min_size
    most.append((n_filled, f"with min_size={min_size}, the groups that together ties can fill"))

    low, why_low = max(fewest, key=lambda limit: limit[0])
    high, why_high = min(most, key=lambda limit: limit[0])
    needs = f"{why_low} at least {count(low, 'cluster')}"
    fills = f"{why_high} at most {count(high, 'cluster')}"
    wanted = rules.n_clusters
    if wanted is not None and not low <= wanted <= high:
        raise InputError(f"n_clusters is {wanted:,}, but {needs if wanted < low else fills}")
    if low > high:
        raise InputError(f"the constraints cannot all hold: {needs}, but {fills}")
    return range(low, high + 1) if wanted is None else range(wanted, wanted + 1)


def _require_colourable(rules: Constraints, n_clusters: int, nodes: Nodes) -> None:
    """Refuse pairs that must be apart if one cluster, or two, cannot keep them all apart."""
    marks = rules.marks.tocsc()
    if not marks.nnz:
        return
    reason = f"n_clusters is {n_clusters}"
    if rules.n_clusters is None:
        reason = f"min_size={rules.min_size} allows at most {count(n_clusters, 'cluster')}"
    if n_clusters == 1:
        u, v = rules.apart[0]  # counting has dealt with `distinct`
        raise InputError(f"{reason}, but {nodes[u]!r} and {nodes[v]!r} must be apart")

    # Each mark has two holders, or counting would have refused it. Block b has a copy on each
    # side, b and n + b, and the two are linked by a path just if b is near a cycle of odd length.
    n = marks.shape[0]
    first, second = marks.indices.reshape(-1, 2).T
    ends = np.concatenate([first, second]), np.concatenate([second, first]) + n
    crossings = sparse.csr_array((np.ones(marks.nnz), ends), shape=(2 * n, 2 * n))
    component = csgraph.connected_components(crossings, directed=False)[1]
    clashes = np.flatnonzero(component[:n] == component[n:])
    if not clashes.size:
        return
    previous = csgraph.breadth_first_order(crossings, clashes[0], directed=False)[1]
    ring = [previous[clashes[0] + n]]
    while ring[-1] != clashes[0]:
        ring.append(previous[ring[-1]])
    names = name_nodes(nodes, rules.leaders[np.array(ring[::-1]) % n])
    raise InputError(
        f"{reason}, but each of {names} must be apart from the next, and the last from the first. "
        "A ring of odd length needs 3 clusters"
    )


def _spread_evenly(
    rules: Constraints, n_clusters: int, hard_form: PairwiseForm | None
) -> np.ndarray | None:
    """Return allowed labels with this many clusters of nearly equal size, or None on failure."""
    n = rules.blocks.size
    if hard_form is None and not rules.together.size and not rules.apart.size:
        # Dealing the nodes out like cards, value by value, keeps equal values apart.
        order = np.arange(n) if rules.distinct is None else np.argsort(rules.distinct)
        labels = np.empty(n, np.int32)
        labels[order] = np.arange(n) % n_clusters
        return labels

    cluster_of = np.full(rules.leaders.size, -1, np.int32)
    if hard_form is None:
        _fill(rules, cluster_of, np.arange(cluster_of.size), range(n_clusters))
    else:
        _fill_by_side(rules, cluster_of, n_clusters, hard_form.side)
    return _if_allowed(rules, cluster_of)


def _if_allowed(rules: Constraints, cluster_of: np.ndarray) -> np.ndarray | None:
    """Return the nodes' labels, if every block has a cluster and the constraints hold."""
    labels = cluster_of[rules.blocks]
    return labels if labels.min() >= 0 and rules.allow(labels) else None


def _fill_by_side(
    rules: Constraints, cluster_of: np.ndarray, n_clusters: int, side: np.ndarray
) -> None:
    """Give each side its share of the clusters. A cluster within one side is always a biclique."""
    n_right = np.bincount(rules.blocks, side)
    left, right = np.flatnonzero(n_right == 0), np.flatnonzero(n_right == rules.block_sizes)
    mixed = np.flatnonzero((n_right > 0) & (n_right < rules.block_sizes))
    cluster_of[mixed] = np.arange(mixed.size)
    n_shared = n_clusters - mixed.size
    n_left = min(max(round(n_shared * left.size / max(left.size + right.size, 1)), 1), n_shared - 1)
    if n_left > 0:
        _fill(rules, cluster_of, left, range(mixed.size, mixed.size + n_left))
        _fill(rules, cluster_of, right, range(mixed.size + n_left, n_clusters))


def _fill(rules: Constraints, cluster_of: np.ndarray, blocks: np.ndarray, clusters: range) -> None:
    """Put each of the `blocks` into the smallest of the `clusters` that holds none of its marks.

    The large blocks go first, and then those with most marks. This writes to `cluster_of`, which
    has -1 for a block without a cluster, and stops at the first block that fits nowhere.
    """
    marks, sizes = rules.marks, rules.block_sizes
    placed = np.flatnonzero(cluster_of >= 0)
    held = marks[placed].tocoo()
    taken = set(zip(cluster_of[placed[held.row]].tolist(), held.col.tolist(), strict=True))
    cluster_sizes = np.bincount(cluster_of[placed], sizes[placed], clusters.stop)
    smallest_first = sorted((int(cluster_sizes[cluster]), cluster) for cluster in clusters)

    n_rivals = marks @ marks.sum(axis=0)
    mark_sums = marks @ np.arange(marks.shape[1])  # so that equal values follow one another
    order = blocks[np.lexsort((mark_sums[blocks], -n_rivals[blocks], -sizes[blocks]))]
    indptr, indices = marks.indptr.tolist(), marks.indices.tolist()
    passed_over: list[tuple[int, int]] = []  # clusters that hold one of the `last_marks`
    last_marks: list[int] = []
    for block, block_size in zip(order.tolist(), sizes[order].tolist(), strict=True):
        own_marks = indices[indptr[block] : indptr[block + 1]]
        if own_marks != last_marks:
            while passed_over:
                heapq.heappush(smallest_first, passed_over.pop())
            last_marks = own_marks
        while smallest_first and any((smallest_first[0][1], mark) in taken for mark in own_marks):
            passed_over.append(heapq.heappop(smallest_first))
        if not smallest_first or smallest_first[0][0] + block_size > rules.max_size:
            return
        size, cluster = smallest_first[0]
        heapq.heapreplace(smallest_first, (size + block_size, cluster))
        taken.update((cluster, mark) for mark in own_marks)
        cluster_of[block] = cluster


class _Backtracking:
    """Tries the placements of the blocks that are hard to place. The others fill the gaps.

    The next block is the one that most clusters are closed to, as in Brélaz's colouring.

    Attributes
    ----------
    blocks : int array
        The blocks that it places.
    steps_left : float
    is_exhaustive : bool
        Whether each run so far has ruled out every clustering that it did not return.
    """

    def __init__(self, rules: Constraints, hard_form: PairwiseForm | None) -> None:
        self._rules = rules
        self._hard_form = hard_form
        n_blocks = rules.leaders.size
        is_hard = (rules.block_sizes > 1) | (hard_form is not None)
        is_hard[rules.blocks[rules.apart]] = True
        if n_blocks <= _FEW_BLOCKS:
            is_hard |= np.diff(rules.marks.indptr) > 0
        blocks = np.flatnonzero(is_hard)
        n_rivals = (rules.marks @ rules.marks.sum(axis=0))[blocks]
        self.blocks = blocks[np.lexsort((-n_rivals, -rules.block_sizes[blocks]))]
        self._others = np.flatnonzero(~is_hard)
        self._marks = rules.marks[self.blocks]
        self._holders = self._marks.T.tocsr()
        self.steps_left = math.inf if n_blocks <= _ALWAYS_DECIDED else _MOST_STEPS + blocks.size
        self.is_exhaustive = True

    def run(self, n_clusters: int) -> np.ndarray | None:
        """Return allowed labels with this many clusters, or None."""
        n_blocks = self.blocks.size
        n_used = min(n_clusters, n_blocks)  # no placement uses more clusters than blocks
        if n_blocks > _MOST_BLOCKS or n_blocks * n_used > _MOST_CELLS:
            self._give_up()
            return None
        # From here on, a block goes by its place in `self.blocks`.
        sizes = self._rules.block_sizes[self.blocks]
        cluster_of = np.full(n_blocks, -1)
        cluster_sizes = np.zeros(n_used, np.int64)
        rivals_in = np.zeros((n_used, n_blocks), np.int32)  # by cluster and block
        n_closed = np.zeros(n_blocks, np.int64)  # by block: the clusters that hold a rival

        def shift(block: int, cluster: int, step: int) -> None:
            """Put the block into the cluster if `step` is 1, and take it out if that is -1."""
            rivals = self._rivals(block)
            was_closed = rivals_in[cluster, rivals] > 0
            rivals_in[cluster, rivals] += step
            n_closed[rivals] += step * (was_closed != (rivals_in[cluster, rivals] > 0))
            cluster_sizes[cluster] += step * sizes[block]
            cluster_of[block] = cluster if step > 0 else -1

        step_size = 1.0
        if self._hard_form is not None:
            step_size += len(self._hard_form.edges) / _EDGES_PER_STEP
        path: list[tuple[int, list[int]]] = []  # each block in turn, with its untried clusters
        while self.steps_left > 0:
            self.steps_left -= step_size
            if len(path) < n_blocks:
                block = int(np.where(cluster_of < 0, n_closed, -1).argmax())
                is_open = rivals_in[:, block] == 0
                path.append(
                    (block, self._choices(sizes[block], cluster_sizes, is_open, n_clusters))
                )
            elif (labels := self._complete(cluster_of, n_clusters)) is not None:
                return labels

            while path:
                block, untried = path[-1]
                if cluster_of[block] >= 0:
                    shift(block, cluster_of[block], -1)
                if untried:
                    shift(block, untried.pop(), 1)
                    break
                path.pop()
            if not path:
                return None
        self._give_up()
        return None

    def _give_up(self) -> None:
        self.steps_left = 0
        self.is_exhaustive = False

    def _rivals(self, block: int) -> np.ndarray:
        """Return the blocks that cannot share a cluster with this one. Some may be repeated."""
        marks, holders = self._marks, self._holders
        rivals = [np.zeros(0, np.int64)]
        for mark in marks.indices[marks.indptr[block] : marks.indptr[block + 1]]:
            rivals.append(holders.indices[holders.indptr[mark] : holders.indptr[mark + 1]])
        if (form := self._hard_form) is not None:
            block_of = self._rules.blocks
            is_member = block_of == self.blocks[block]
            n_opposite = np.bincount(form.side[is_member], minlength=2)[1 - form.side]
            n_linked = np.bincount(form.edges[is_member[form.edges[:, ::-1]]], minlength=form.n)
            n_missing = np.bincount(block_of, n_opposite - n_linked)
            rivals.append(np.flatnonzero(n_missing[self.blocks]))
        return np.concatenate(rivals)

    def _choices(
        self, size: int, cluster_sizes: np.ndarray, is_open: np.ndarray, n_clusters: int
    ) -> list[int]:
        """Return the clusters in which a block of this size leaves hope. The likeliest is last."""
        rules = self._rules
        n = rules.blocks.size
        grown = cluster_sizes + size
        # Only so many nodes can be spared from bringing every cluster up to `min_size`.
        surplus = np.maximum(cluster_sizes - rules.min_size, 0)
        spare = n - n_clusters * rules.min_size - surplus.sum()
        fits = is_open & (grown <= rules.max_size) & (grown - rules.min_size - surplus <= spare)
        fits[np.flatnonzero(cluster_sizes == 0)[1:]] = False  # the empty ones are all alike
        choices = np.flatnonzero(fits)
        # The smallest cluster is best, since it keeps the sizes even. But large blocks and
        # bicliques are hard to fit, so they take the fullest one that stays within an even share.
        packs_tightly = size > 1 or self._hard_form is not None
        is_packed = packs_tightly & (grown <= math.ceil(n / n_clusters))
        merit = np.where(is_packed, grown, -grown)[choices]
        return choices[np.argsort(merit, kind="stable")].tolist()

    def _complete(self, placed: np.ndarray, n_clusters: int) -> np.ndarray | None:
        """Add the other blocks, which are single nodes. Only `distinct` can make that fail."""
        rules = self._rules
        cluster_of = np.full(rules.leaders.size, -1, np.int32)
        cluster_of[self.blocks] = placed
        _fill(rules, cluster_of, self._others, range(n_clusters))
        labels = _if_allowed(rules, cluster_of)
        if labels is None:
            self.is_exhaustive = False
            self.steps_left -= _FEW_BLOCKS + self._others.size
        return labels
