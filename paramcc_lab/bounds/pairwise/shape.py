"""What a pairwise form looks like, as far as that decides which bounds suit it.

A *component* is a connected component of the pairs that attract. Cutting a cluster along the
components never costs anything, so some optimum has no cluster in two of them, and no bound needs a
pair between two of them. A component is *conflicted* if some pair inside it repels. The others cost
nothing as they are. So all that is measured here lies inside the conflicted components.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from paramcc_lab.bounds.pairwise.cycles.conflicts import components
from paramcc_lab.bounds.pairwise.cycles.rounds import has_free_unlisted_pairs
from paramcc_lab.problems.pairwise.form import PairwiseForm

#: Small components are gathered into blocks of about this many nodes, to save on calls of NumPy.
_BLOCK_NODES = 50
#: A matrix is thinned if its components hold more than this many listed pairs...
_MANY_PAIRS = 1_000_000
#: ...which are at least this share of all pairs, so that a table of all pairs takes little room...
_THINNED_DENSITY = 0.1
#: ...and if there are at most this many paths of two attracting pairs to follow.
_MAX_WEDGES = 200_000_000


class Shape:
    """The measures of one form. Each is worked out when it is first asked for."""

    def __init__(self, form: PairwiseForm) -> None:
        self.form = form

    @cached_property
    def component(self) -> np.ndarray:
        """Each node's component, named by its first node."""
        form = self.form
        return components(np.array(form.edges, np.int32, order="C"), form.net > 0, form.n)

    @cached_property
    def is_inside(self) -> np.ndarray:
        """Whether each listed pair lies in one component."""
        return self.component[self.form.edges[:, 0]] == self.component[self.form.edges[:, 1]]

    def _count_by_component(self, is_counted: np.ndarray) -> np.ndarray:
        """Return how many of the marked listed pairs lie in each component."""
        first_ends = self.form.edges[is_counted & self.is_inside, 0]
        return np.bincount(self.component[first_ends], minlength=self.form.n)

    @cached_property
    def sizes(self) -> np.ndarray:
        """The nodes of each component, by its name, or 0 if it cannot be conflicted."""
        sizes = np.bincount(self.component, minlength=self.form.n)
        if self.has_free_unlisted_pairs:
            may_be_conflicted = self._count_by_component(self.form.net < 0) > 0
        else:
            n_pairs = sizes * (sizes - 1) // 2
            may_be_conflicted = self._count_by_component(self.form.net >= 0) < n_pairs
        return sizes * may_be_conflicted

    @property
    def has_free_unlisted_pairs(self) -> bool:
        """Whether all of the repulsion is on listed pairs, as in a signed graph."""
        return has_free_unlisted_pairs(self.form)

    @cached_property
    def n_listed(self) -> int:
        """The number of listed pairs."""
        return int(self._count_by_component(self.is_inside)[self.sizes > 0].sum())

    @property
    def degree(self) -> float:
        """The mean number of listed pairs at a node."""
        return 2 * self.n_listed / max(int(self.sizes.sum()), 1)

    @property
    def density(self) -> float:
        """The share of the pairs that are listed."""
        return 2 * self.n_listed / max(int(self.sizes @ (self.sizes - 1)), 1)

    @cached_property
    def relative_repulsion(self) -> float:
        """The repulsion between two nodes of mean mass, as a share of the median attraction.

        It is 1 in cluster editing. In modularity it is about the graph's density.
        """
        form = self.form
        mass = form.mass[self.sizes[self.component] > 0]
        if form.hard or not mass.size:
            return np.inf
        attraction = np.median(form.net[form.net > 0])
        with np.errstate(over="ignore"):
            return float(form.repulsion.max() * mass.mean() ** 2 / attraction)

    @cached_property
    def block(self) -> np.ndarray:
        """Each node's *block*, or -1. A block is a conflicted component, or a few small ones."""
        names = np.flatnonzero(self.sizes)
        names = names[np.argsort(self.sizes[names], kind="stable")]
        sizes = self.sizes[names]
        # A large component counts as two blocks' worth, so that it shares its block with no other.
        widths = np.where(sizes < _BLOCK_NODES, sizes, 2 * _BLOCK_NODES)
        block_of_component = np.full(self.form.n, -1)
        stretch = (np.cumsum(widths) - 1) // _BLOCK_NODES
        block_of_component[names] = np.unique(stretch, return_inverse=True)[1]
        return block_of_component[self.component]

    @cached_property
    def dense_entries(self) -> int:
        """The entries in the blocks' square matrices, all of which a dense LP must hold."""
        sizes = np.bincount(self.block[self.block >= 0])
        return int(sizes @ sizes)

    def thinned_form(self) -> PairwiseForm:
        """Return the form without the repelling pairs that stars have no use for.

        A pair that is left out becomes free, so no clustering costs more than before, and a bound
        on the thinned form holds for the whole. Where unlisted pairs repel, nothing is left out.
        """
        form = self.form
        if not self.has_free_unlisted_pairs:
            return form
        is_kept = self.is_inside
        if self.n_listed > max(_MANY_PAIRS, _THINNED_DENSITY * form.n**2 / 2):
            is_kept = is_kept & _is_near(form)
        if is_kept.all():
            return form
        return replace(form, edges=form.edges[is_kept], net=form.net[is_kept])


def _is_near(form: PairwiseForm) -> np.ndarray:
    """Mark the listed pairs that attract, or whose nodes attract a common one, as two leaves do.

    If there are too many paths to follow, mark all.
    """
    attracts = form.net > 0
    first, second = form.edges[attracts].T
    degrees = np.bincount(form.edges[attracts].ravel())
    if degrees @ degrees > _MAX_WEDGES:
        return np.ones(form.net.size, bool)
    upper = sparse.csr_array((np.ones(first.size, bool), (first, second)), shape=(form.n, form.n))
    neighbours = upper + upper.T
    has_common_neighbour = (neighbours @ neighbours).toarray()
    return attracts | has_common_neighbour[form.edges[:, 0], form.edges[:, 1]]
