"""Correlation clustering as a scikit-learn clusterer."""

from __future__ import annotations

import math
import numbers
from typing import Literal, Self, get_args

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.neighbors import kneighbors_graph
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import validate_data

from paramcc_lab._util.arguments import choice, integer, number
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, matrices
from paramcc_lab.graphs.libraries import is_series
from paramcc_lab.problems.pairwise.signed import LambdaCC, SignedCC
from paramcc_lab.problems.shared.constraints import Pairs
from paramcc_lab.problems.shared.labels import Labels
from paramcc_lab.solvers.solve import solve

__all__ = ["CorrelationClustering"]

#: What the rows of X are: features, or each sample's similarities to all the samples.
Affinity = Literal["nearest_neighbors", "precomputed"]

#: By default a sample has this many neighbours...
_NEIGHBORS = 15
#: ...unless that is more than this share of the samples.
_NEIGHBOR_SHARE = 0.25
#: The default resolution is this many times √(neighbours / samples). Halving a round cloud in the
#: plane cuts a share of its edges that falls like that root, so at any fixed resolution a cloud
#: would break up once it had enough samples.
_RESOLUTION_FACTOR = 2.0
#: Mirrored entries may differ by this share of the largest entry.
_ASYMMETRY = 1e-5


class CorrelationClustering(ClusterMixin, BaseEstimator):
    """Cluster samples without choosing the number of clusters, and bound the best cost.

    The input decides the problem:

    - Features become a graph in which each sample is joined to its nearest neighbours. An edge
      weighs 1 if each end is among the other's neighbours, and otherwise 1/2. `LambdaCC` finds the
      communities of that graph.
    - A precomputed matrix with a `threshold`, or with a negative entry, is signed. `SignedCC` keeps
      the pairs above the threshold together, and those below it apart, as far as it can.
    - Any other precomputed matrix is a weighted graph, and `LambdaCC` finds its communities.

    Parameters
    ----------
    n_clusters : int, optional
        Exactly so many clusters. By default the cost decides.
    affinity : {"nearest_neighbors", "precomputed"}
        Whether X holds features, or is a symmetric matrix in which a larger entry means more alike.
        That matrix's diagonal is not read, and an entry that is not stored counts as 0.
    n_neighbors : int, optional
        For features. By default 15, or a quarter of the samples if that is less.
    metric : str
        For features: the distance, by a name that scikit-learn's `NearestNeighbors` knows.
    resolution : float, optional
        For `LambdaCC`: a larger one gives smaller clusters. By default it is 1, which maximizes
        modularity. For features without `n_clusters` it is 2·√(n_neighbors / n_samples).
    threshold : float, optional
        For a precomputed matrix: the similarity above which a pair attracts.
    min_size, max_size : int, optional
        The fewest and the most samples in a cluster.
    together, apart : list of pairs of row numbers, optional
        Each pair must be in one cluster, or in two.
    distinct : sequence, optional
        A value for each row of X. Two samples with one value are never in one cluster.
    time_limit : float, optional
        Seconds for the search and the bound. Without one, `random_state` fixes the answer.
    certify : bool
        Whether to compute the bound.
    random_state : int or numpy.random.RandomState, optional
        The seed of the search.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each sample's cluster. Cluster 0 is the largest.
    n_clusters_ : int
        The number of clusters.
    cost_ : float
        What the problem charges for `labels_`.
    lower_bound_ : float or None
        No clustering that obeys the constraints costs less. None without `certify`.
    result_ : Result
        All that `solve` returned. Its nodes are the row numbers, and it has the `problem`.
    n_features_in_ : int
        The number of columns of X.
    feature_names_in_ : ndarray
        Their names, if X was a DataFrame whose columns are named by text.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> X, _ = make_blobs(90, centers=3, random_state=1)
    >>> model = CorrelationClustering(random_state=0).fit(X)
    >>> np.bincount(model.labels_).tolist(), model.result_.optimal
    ([30, 30, 30], True)
    """

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        affinity: Affinity = "nearest_neighbors",
        n_neighbors: int | None = None,
        metric: str = "euclidean",
        resolution: float | None = None,
        threshold: float | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        together: Pairs | None = None,
        apart: Pairs | None = None,
        distinct: Labels | None = None,
        time_limit: float | None = None,
        certify: bool = True,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.resolution = resolution
        self.threshold = threshold
        self.min_size = min_size
        self.max_size = max_size
        self.together = together
        self.apart = apart
        self.distinct = distinct
        self.time_limit = time_limit
        self.certify = certify
        self.random_state = random_state

    def fit(self, X: matrices.Matrix, y: object = None) -> Self:
        """Cluster the samples.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame
            A row for each sample: its features, or its similarities if they are precomputed.
        y : ignored
            It is there because a Pipeline passes it.

        Returns
        -------
        CorrelationClustering
            This estimator, fitted.
        """
        affinity = choice("affinity", self.affinity, get_args(Affinity))
        checked = validate_data(self, X, accept_sparse="csr", dtype=np.float64)
        if affinity == "precomputed":
            problem = self._problem_of_similarities(checked)
        else:
            problem = self._problem_of_features(checked)

        self.result_ = solve(
            problem,
            seed=self._seed(),
            time_limit=self.time_limit,
            certify=self.certify,
            n_clusters=self.n_clusters,
            min_size=self.min_size,
            max_size=self.max_size,
            together=self.together,
            apart=self.apart,
            distinct=_by_row(self.distinct),
        )
        self.labels_ = self.result_.labels.astype(np.intp)
        self.n_clusters_ = len(self.result_.clusters)
        self.cost_ = self.result_.cost
        self.lower_bound_ = self.result_.lower_bound
        return self

    def _problem_of_features(self, features: np.ndarray | sparse.csr_array) -> LambdaCC:
        """Return the problem of finding communities among nearest neighbours."""
        if self.threshold is not None:
            raise InputError("threshold is for affinity='precomputed'; features take a resolution")
        n = features.shape[0]
        if self.n_neighbors is None:
            n_neighbors = min(_NEIGHBORS, math.ceil(_NEIGHBOR_SHARE * n), n - 1)
        else:
            n_neighbors = integer("n_neighbors", self.n_neighbors, 1)
            if n_neighbors >= n:
                raise InputError(f"n_neighbors is {n_neighbors}, but n_samples = {n} is no more")

        arcs = sparse.csr_array((n, n))
        if n_neighbors:  # a single sample has none
            arcs = kneighbors_graph(features, n_neighbors, metric=self.metric)
        resolution = self.resolution
        if resolution is None and self.n_clusters is None:
            resolution = _RESOLUTION_FACTOR * math.sqrt(n_neighbors / n)
        return LambdaCC(Graph.from_matrix((arcs + arcs.T) / 2), resolution=resolution)

    def _problem_of_similarities(
        self, similarities: np.ndarray | sparse.csr_array
    ) -> LambdaCC | SignedCC:
        """Return the signed problem if some pairs are to repel, and else that of communities."""
        graph = _graph_of(similarities)
        if self.threshold is None and graph.weights.min(initial=0) >= 0:
            return LambdaCC(graph, resolution=self.resolution)
        if self.resolution is not None:
            raise InputError(
                "resolution is for similarities of at least 0, without a threshold; in a signed "
                "matrix, a higher threshold gives smaller clusters"
            )

        threshold = 0.0 if self.threshold is None else number("threshold", self.threshold, -np.inf)
        if threshold < 0:  # then the zeros attract, so each of them needs an edge
            upper = np.triu(graph.adjacency().toarray() - threshold, 1)
            return SignedCC(upper + upper.T)
        signed = Graph.from_sorted_edges(graph.nodes, graph.edges, graph.weights - threshold)
        has_zeros = graph.n_edges < math.comb(graph.n_nodes, 2)
        return SignedCC(signed, absent=-threshold if has_zeros else 0.0)

    def _seed(self) -> int:
        """Return a whole `random_state` as it is, so that `solve` can repeat the fit with it."""
        if isinstance(self.random_state, numbers.Integral):
            return integer("random_state", self.random_state)
        return int(check_random_state(self.random_state).randint(np.iinfo(np.int32).max))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = self.affinity == "precomputed"
        return tags


def _graph_of(similarities: np.ndarray | sparse.csr_array) -> Graph:
    """Return the graph of a symmetric matrix's entries, but for zeros and the diagonal."""
    matrix = matrices.sparse_matrix(similarities)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a precomputed matrix must be square, not {matrix.shape}")
    # A matrix that was computed in single precision is symmetric only to a few digits.
    if abs(matrix - matrix.T).max() > _ASYMMETRY * abs(matrix).max():
        raise InputError("a precomputed matrix must be symmetric, as (X + X.T) / 2 is")
    upper = sparse.triu(matrix + matrix.T, 1) / 2
    return Graph.from_matrix(upper + upper.T)


def _by_row(values: Labels | None) -> Labels | None:
    """Take a Series by position, as scikit-learn does, whatever its index is."""
    return values.tolist() if is_series(values) else values
