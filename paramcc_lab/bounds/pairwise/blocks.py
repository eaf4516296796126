"""The dense LP, block by block: see `shape` for the blocks, and for why that loses nothing.

A thousand records in twenty groups need twenty LPs on fifty nodes, which hold a twentieth of the
pairs. The blocks do not depend on each other, so they share the threads, and the certificate is
the same on any number of those.
"""

import math
from dataclasses import replace

import numpy as np

from paramcc_lab._util.budget import Budget, share_out
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.climbing import IsEnough, climb
from paramcc_lab.bounds.pairwise.dense import MAX_NODES, DenseLP
from paramcc_lab.bounds.pairwise.partition import start_partitions
from paramcc_lab.bounds.pairwise.rows import certify, certify_constant
from paramcc_lab.bounds.pairwise.shape import Shape
from paramcc_lab.problems.pairwise.form import PairwiseForm


def solve_by_blocks(
    shape: Shape, budget: Budget, *, gap: float, enough: IsEnough, effort: float = math.inf
) -> Certificate:
    """Do as `solve_partition_lp` does, with a round on each unfinished block in turn."""
    blocks = _Blocks(shape, budget, gap)
    climb(blocks, blocks, budget, enough, effort)
    return blocks.certificate()


class _Block:
    """One block's LP. `nodes` has the number in the whole form of each of the LP's nodes."""

    def __init__(self, nodes: np.ndarray, lp: DenseLP, gap: float) -> None:
        self.nodes = nodes
        self.lp = lp
        self.rule = start_partitions(lp, gap)

    def advance(self) -> bool:
        """Do a round, and return whether it should be the last."""
        if self.lp.flag[0]:
            return True
        self.lp.round()
        return self.rule.review_round()


class _Blocks:
    """All the blocks as one solver, which is its own stopping rule."""

    def __init__(self, shape: Shape, budget: Budget, gap: float) -> None:
        form = shape.form
        self._form = form
        self._budget = budget
        self._blocks: list[_Block] = []
        self.value = form.constant
        self.work = 0

        n_blocks = int(shape.block.max(initial=-1)) + 1
        first_block, second_block = shape.block[form.edges.T]
        block_of_pair = np.where(first_block == second_block, first_block, -1)
        outlook = _outlooks(form, block_of_pair)
        for nodes, pairs in zip(
            _members(shape.block, n_blocks), _members(block_of_pair, n_blocks), strict=True
        ):
            if budget.stopped:
                break
            lp = DenseLP(_restrict(form, nodes, pairs), budget, outlook=outlook[nodes])
            self._blocks.append(_Block(nodes, lp, gap))
        self._unfinished = self._blocks[::-1]  # the largest first, so that the threads end together

    def round(self) -> None:
        """Do a round on each block that has not converged."""
        unfinished = self._unfinished
        are_done = share_out(self._budget, _Block.advance, unfinished)
        self._unfinished = [
            block for block, is_done in zip(unfinished, are_done, strict=True) if not is_done
        ]
        self.value = self._form.constant + math.fsum(block.lp.value for block in self._blocks)
        self.work = sum(block.lp.work for block in self._blocks)

    def review_round(self) -> bool:
        """Return whether every block has converged."""
        return not self._unfinished

    def certificate(self) -> Certificate:
        """Return the blocks' rows as one certificate, on the nodes of the whole form."""
        form = self._form
        if not self._blocks:
            return certify_constant(form)
        certificates = [block.lp.certificate() for block in self._blocks]
        classes = np.arange(form.n, dtype=np.int32)
        nodes = []
        for block, certificate in zip(self._blocks, certificates, strict=True):
            nodes.append(block.nodes[certificate.arrays["nodes"]])
            # A block's classes are numbered below its size, so its own nodes can name them.
            classes[block.nodes] = block.nodes[block.lp.twins.classes]
        lengths = np.concatenate([np.diff(each.arrays["indptr"]) for each in certificates])
        has_twins = np.unique(classes).size < form.n
        return certify(
            form,
            indptr=np.append(0, np.cumsum(lengths)),
            nodes=np.concatenate(nodes),
            signs=np.concatenate([each.arrays["signs"] for each in certificates]),
            multipliers=np.concatenate([each.arrays["multipliers"] for each in certificates]),
            value=math.fsum([form.constant, *(each.value for each in certificates)]),
            classes=classes if has_twins else None,
        )


def _members(block: np.ndarray, n_blocks: int) -> list[np.ndarray]:
    """Return, for each block, the rising positions at which the array names it."""
    positions = np.flatnonzero(block >= 0)
    by_block = positions[np.argsort(block[positions], kind="stable")]
    ends = np.cumsum(np.bincount(block[positions], minlength=n_blocks))
    return np.split(by_block, ends)[:-1]


def _restrict(form: PairwiseForm, nodes: np.ndarray, pairs: np.ndarray) -> PairwiseForm:
    """Return the form on these rising nodes and the listed pairs among them, with no constant."""
    return replace(
        form,
        edges=np.searchsorted(nodes, form.edges[pairs]).astype(np.int32),
        net=form.net[pairs],
        mass=form.mass[nodes],
        side=form.side[nodes],
        constant=0.0,
    )


def _outlooks(form: PairwiseForm, block_of_pair: np.ndarray) -> np.ndarray:
    """Number the nodes so that equal numbers in a block mean equal weights to all outside it.

    The checker confirms twins on the whole form, in time n for each. So a large form has none.
    """
    own_number = np.arange(form.n)
    if form.n > MAX_NODES:
        return own_number
    outlook = form.n + 2 * np.unique(form.mass, return_inverse=True)[1] + form.side
    listed_outside = form.edges[block_of_pair < 0].ravel()
    outlook[listed_outside] = own_number[listed_outside]
    return outlook
