"""`Inspector`: one clustering of one problem, taken apart."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab._util.grouping import first_of_each
from paramcc_lab.errors import InputError
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.inspection.allowed import AllowedMoves
from paramcc_lab.inspection.moves import Moves, best_moves, entries, first_missing
from paramcc_lab.inspection.terms import KINDS, MISTAKES, Kind, Mark, Terms
from paramcc_lab.problems.shared.constraints import Constraints
from paramcc_lab.problems.shared.labels import Description

#: The unlisted mistakes of a cluster are looked for only if it has at most this many nodes.
_MAX_SEARCHED = 2_000
#: A hyperedge that meets more clusters than this says nothing about which of them are close.
_MAX_LINKED = 100


class Tally(NamedTuple):
    """How many mistakes of one kind there are, and what they cost together."""

    number: int
    cost: float


class Unlisted(NamedTuple):
    """For each cluster: the number and the cost of its mistakes of one kind that are not listed."""

    number: np.ndarray
    cost: np.ndarray


class Inspector:
    """The terms of a clustering's cost, and the pulls on its nodes.

    A *listed* term is one that the input names, such as an edge. Most problems also charge for
    *unlisted* ones, such as each pair without an edge inside a cluster. Those can be very many, so
    they are counted at once, and found one by one only on demand.

    This class knows the clusters alone, which is all that a result without its problem has. Each
    family has a subclass, and `inspector_for` picks it.

    Attributes
    ----------
    nodes : tuple
        The ids. Everything else speaks of a node by its position here.
    clustering : Description
    """

    #: Whether the terms are the cost's own. If not, nothing is known to be a mistake.
    knows_mistakes = False
    #: What a term of more than two nodes is called.
    group_name = "hyperedge"
    #: The kind of the unlisted mistakes inside a cluster.
    unlisted_kind: Kind = "joined"
    #: The colours to which the terms refer.
    palette: Sequence[Hashable] = ()
    #: The constraints that the clustering obeys, if any. `moves` offers none that breaks one.
    constraints: Constraints | None = None

    def __init__(self, nodes: Nodes, clustering: Description) -> None:
        self.nodes = nodes
        self.clustering = clustering
        self.labels = np.asarray(clustering.labels, np.int64)
        #: The number of nodes in each cluster.
        self.sizes = np.array([len(cluster) for cluster in clustering.clusters], np.int64)

    @property
    def overlaps(self) -> bool:
        """Whether some node is in several clusters."""
        return bool(self.sizes.sum() > len(self.nodes))

    @cached_property
    def names(self) -> list[str]:
        """The ids as text. Those that are blank, or would read alike, are written as in Python."""
        names = [str(node) for node in self.nodes]
        count = Counter(names)
        return [
            name if count[name] == 1 and name.strip() else repr(node)
            for node, name in zip(self.nodes, names, strict=True)
        ]

    @cached_property
    def membership(self) -> sparse.csr_array:
        """The nodes × clusters matrix, which has a 1 where a node is in a cluster."""
        node, cluster = np.arange(len(self.nodes)), self.labels
        if self.overlaps:
            position = {name: i for i, name in enumerate(self.nodes)}
            node = np.array([position[name] for name in chain(*self.clustering.clusters)])
            cluster = np.repeat(np.arange(self.sizes.size), self.sizes)
        shape = len(self.nodes), self.sizes.size
        return sparse.csr_array((np.ones(node.size), (node, cluster)), shape=shape)

    @property
    def sides(self) -> np.ndarray:
        """Each node's side, which is 1 for the right nodes of a bipartite problem and else 0."""
        return np.zeros(len(self.nodes), np.int8)

    # The mistakes.

    @cached_property
    def terms(self) -> Terms:
        """The listed terms."""
        return Terms.concatenate()

    @cached_property
    def unlisted(self) -> Unlisted:
        """The unlisted mistakes inside each cluster, counted."""
        return Unlisted(np.zeros(self.sizes.size), np.zeros(self.sizes.size))

    def _find_unlisted(self, clusters: np.ndarray) -> Terms:
        """Return the unlisted mistakes inside these clusters, each of which has some."""
        raise NotImplementedError

    def unlisted_by_kind(self) -> dict[Kind, Unlisted]:
        """Count all the unlisted mistakes that each cluster meets."""
        return {self.unlisted_kind: self.unlisted}

    def unlisted_terms(self, each: int, in_all: int) -> Terms:
        """Return the unlisted mistakes inside the clusters that have few.

        A cluster may have up to `each`. Those with fewest come first, until there are `in_all`.
        """
        number = self.unlisted.number
        order = np.argsort(number, kind="stable")
        order = order[(number[order] <= each) & (self.sizes[order] <= _MAX_SEARCHED)]
        clusters = np.sort(order[(number[order] > 0) & (np.cumsum(number[order]) <= in_all)])
        return self._find_unlisted(clusters) if clusters.size else Terms.concatenate()

    def marks(self, max_unlisted: int = 20_000) -> list[Mark]:
        """Return every listed term, and then the unlisted mistakes.

        Their costs add up to the clustering's cost above the floor, unless there are more than
        `max_unlisted` of the second sort. Whole clusters' worth are then left out; `tally` still
        counts them.
        """
        unlisted = self.unlisted_terms(max_unlisted, max_unlisted)
        return Terms.concatenate([self.terms, unlisted]).marks(self.palette)

    def tally(self) -> dict[Kind, Tally]:
        """Count and price the mistakes of each kind that occurs, listed or not."""
        number = np.bincount(self.terms.kind, minlength=len(KINDS))
        cost = np.bincount(self.terms.kind, self.terms.cost, len(KINDS))
        unlisted = self._tally_unlisted()
        found = {}
        for position, kind in enumerate(KINDS):
            more = unlisted.get(kind, Tally(0, 0.0))
            total = Tally(int(number[position]) + more.number, float(cost[position]) + more.cost)
            if kind in MISTAKES and total.number:
                found[kind] = total
        return found

    def _tally_unlisted(self) -> dict[Kind, Tally]:
        number, cost = self.unlisted
        return {self.unlisted_kind: Tally(int(number.sum()), float(cost.sum()))}

    # The clusters.

    @cached_property
    def parts(self) -> sparse.csr_array:
        """The terms × clusters matrix of how many of a listed term's nodes each cluster holds."""
        return self.terms.incidence(len(self.nodes)) @ self.membership

    @cached_property
    def is_on_border(self) -> np.ndarray:
        """Which listed terms lie between clusters, and not inside one."""
        parts = self.parts.tocoo()
        is_inside = np.zeros(len(self.terms), bool)
        is_inside[parts.row[parts.data == self.terms.sizes[parts.row]]] = True
        return ~is_inside | self.terms.are("cut", "split", "shared")

    def sum_by_cluster(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Add up a value of the listed terms: over those inside each cluster, and on its border."""
        parts = self.parts.tocoo()
        on_border = self.is_on_border[parts.row]
        inside = ~on_border & (parts.data == self.terms.sizes[parts.row])

        def total(is_counted: np.ndarray) -> np.ndarray:
            counted = values[parts.row[is_counted]]
            return np.bincount(parts.col[is_counted], counted, self.sizes.size).astype(float)

        return total(inside), total(on_border)

    def cluster_costs(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the cost of the mistakes inside each cluster, and of those on its border."""
        inside, on_border = self.sum_by_cluster(self.terms.cost)
        for kind, unlisted in self.unlisted_by_kind().items():
            if kind == "cut":
                on_border += unlisted.cost
            else:
                inside += unlisted.cost
        return inside, on_border

    @cached_property
    def links(self) -> sparse.csr_array:
        """The clusters × clusters matrix of the attraction between them.

        A term that meets p clusters gives each pair of them 1/(p − 1) of its weight.
        """
        n_met = np.diff(self.parts.indptr)
        is_link = self.is_on_border & (self.terms.weight > 0) & (n_met > 1) & (n_met <= _MAX_LINKED)
        meets = self.parts[np.flatnonzero(is_link)].sign()
        share = self.terms.weight[is_link] / (n_met[is_link] - 1)
        links = (meets.T @ meets.multiply(share[:, None])).tocoo()
        between = links.row != links.col
        found = links.data[between], (links.row[between], links.col[between])
        return sparse.csr_array(found, shape=links.shape)

    def nearest_clusters(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the cluster that attracts each cluster most, or -1 if none does, and how much."""
        links = self.links.tocoo()
        heaviest = first_of_each(links.row, links.col, -links.data)
        nearest = np.full(self.sizes.size, -1)
        weight = np.zeros(self.sizes.size)
        nearest[links.row[heaviest]] = links.col[heaviest]
        weight[links.row[heaviest]] = links.data[heaviest]
        return nearest, weight

    @cached_property
    def strength(self) -> np.ndarray:
        """The attraction at each node, by which the best connected nodes of a cluster are known."""
        weight = np.repeat(np.maximum(self.terms.weight, 0), self.terms.sizes)
        return np.bincount(self.terms.members, weight, len(self.nodes))

    @cached_property
    def members(self) -> list[np.ndarray]:
        """The nodes of each cluster, the best connected first."""
        node, cluster = self.membership.nonzero()
        order = np.lexsort((node, -self.strength[node], cluster))
        return np.split(node[order], np.cumsum(self.sizes))[:-1]

    # The moves.

    def why_no_moves(self, seconds: float) -> str | None:
        """Say why `moves` has no answer, or none within about so many seconds. None if it has."""
        if not self.knows_mistakes:
            return "this result was loaded from a file, so it needs its problem: pass problem="
        if not all(np.isfinite(tally.cost) for tally in self.tally().values()):
            return "this clustering is not allowed, so no move has a price"
        return None

    def moves(self) -> Moves:
        """Return each node's best move: out of all its clusters, and into one other or none."""
        self._require_moves()
        node, cluster = self._candidates()
        has_company = self.membership @ (self.sizes - 1) > 0
        pulls = self._pulls(node, cluster)
        return self._best_moves(self._own_pulls(), has_company, node, cluster, pulls)

    @cached_property
    def _allowed(self) -> AllowedMoves | None:
        return None if self.constraints is None else AllowedMoves(self.constraints, self.labels)

    @property
    def _best_moves(self) -> Callable[..., Moves]:
        """`best_moves`, or its like under the constraints."""
        return best_moves if self._allowed is None else self._allowed.best_moves

    def _require_moves(self) -> None:
        if reason := self.why_no_moves(np.inf):
            raise InputError(f"there are no margins: {reason}")

    def _pulls(self, node: np.ndarray, cluster: np.ndarray) -> np.ndarray:
        """Return the pull of each `node[i]` to `cluster[i]`, which may be its own."""
        raise NotImplementedError

    def _own_pulls(self) -> np.ndarray:
        """Return how much more the clustering would cost with each node alone."""
        return self._pulls(np.arange(len(self.nodes)), self.labels)

    def _rankings(self) -> list[np.ndarray]:
        """Return orders of the clusters, by how they pull a node that shares no term with them.

        For each node, one of these orders must have the strongest pull first.
        """
        return []

    def _near(self) -> sparse.csr_array:
        """Return a nodes × clusters matrix, positive wherever a listed term may change a pull."""
        return self.terms.incidence(len(self.nodes)).T.tocsr() @ self.parts

    def _candidates(self) -> tuple[np.ndarray, np.ndarray]:
        """Return pairs of a node and another cluster, among which is each node's best move.

        They are the clusters that are near it, the best of the rest, and the best of the rest
        that the constraints leave open to it.
        """
        n = len(self.nodes)
        near_node, near_cluster = (self._near() + self.membership).nonzero()
        is_other = entries(self.membership, near_node, near_cluster) == 0
        nodes, clusters = [near_node[is_other]], [near_cluster[is_other]]
        for ranking in self._rankings():
            rank = first_missing(near_node, np.argsort(ranking)[near_cluster], n)
            has_one = rank < ranking.size
            nodes.append(np.flatnonzero(has_one))
            clusters.append(ranking[rank[has_one]])
            if self._allowed is not None:
                open_to, first_open = self._allowed.first_open(ranking, near_node, near_cluster)
                is_new = ranking[rank[open_to]] != first_open
                nodes.append(open_to[is_new])
                clusters.append(first_open[is_new])
        return np.concatenate(nodes), np.concatenate(clusters)
