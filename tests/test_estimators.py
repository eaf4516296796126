"""The scikit-learn clusterer: its conventions, its three kinds of input, and its defaults."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn import datasets
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import paramcc_lab as pcc
from paramcc_lab.estimators import CorrelationClustering
from tests.kit.listing import at_most, partitions

pytestmark = pytest.mark.filterwarnings("error::paramcc_lab.InputNote")


def precomputed(**parameters):
    return CorrelationClustering(affinity="precomputed", random_state=0, **parameters)


def symmetric(values):
    return np.triu(values) + np.triu(values, 1).T


def costs(signed, labelings):
    """Price each row of labels on a matrix of signed weights."""
    together = labelings[:, :, None] == labelings[:, None, :]
    return np.triu(np.abs(signed) * (together != (signed > 0)), 1).sum(axis=(1, 2))


def test_it_passes_every_check_of_scikit_learn():
    outcomes = check_estimator(CorrelationClustering(), on_skip=None)
    not_passed = {each["check_name"] for each in outcomes if each["status"] != "passed"}
    assert not_passed <= {"check_array_api_input"}  # which runs only with SCIPY_ARRAY_API set


def test_the_package_does_not_import_scikit_learn():
    code = "import sys, paramcc_lab as pcc; assert 'sklearn' not in sys.modules; pcc.estimators"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("data", "least_ari"),
    [
        (datasets.make_blobs(60, random_state=1), 0.9),
        (datasets.make_blobs(1500, random_state=170), 0.9),  # modularity breaks these blobs up
        (datasets.load_iris(return_X_y=True), 0.65),
        (datasets.load_digits(return_X_y=True), 0.7),
    ],
    ids=["small blobs", "large blobs", "iris", "digits"],
)
def test_the_defaults_find_the_classes(data, least_ari):
    features, classes = data
    labels = CorrelationClustering(certify=False, random_state=0).fit_predict(features)
    assert pcc.metrics.ari(classes, labels) > least_ari


@pytest.mark.parametrize("threshold", [None, 0.4, -0.2])
@pytest.mark.parametrize("container", [np.array, sparse.csr_matrix, sparse.coo_array, pd.DataFrame])
def test_a_signed_matrix_gets_its_optimum_and_a_true_bound(threshold, container):
    rng = np.random.default_rng(0)
    matrix = symmetric(rng.normal(0.2, 1, (7, 7)) * (rng.random((7, 7)) < 0.7))
    model = precomputed(threshold=threshold).fit(container(matrix))
    signed = matrix - (threshold or 0)
    optimum = costs(signed, partitions(7)).min()
    assert model.cost_ == pytest.approx(optimum)
    assert model.cost_ == pytest.approx(costs(signed, model.labels_[None])[0])
    assert 0 < model.lower_bound_ == pcc.verify(model.result_.problem, model.result_)
    assert at_most(model.lower_bound_, optimum)


def test_similarities_without_a_threshold_are_clustered_by_modularity():
    matrix = pcc.datasets.load("karate").data.adjacency() + sparse.eye_array(34)
    model = precomputed().fit(matrix)
    graph = pcc.datasets.load("karate").data
    assert pcc.metrics.modularity(graph, model.labels_) == pytest.approx(0.4198, abs=1e-4)
    assert precomputed(resolution=3).fit(matrix).n_clusters_ > model.n_clusters_


def test_each_constraint_reaches_the_solver():
    features, _ = datasets.make_blobs(24, centers=2, cluster_std=0.3, random_state=1)

    def labels(**constraints):
        return CorrelationClustering(random_state=0, **constraints).fit_predict(features)

    free = labels()
    first, second = np.flatnonzero(free == 0)[:2]
    other = np.flatnonzero(free == 1)[0]
    assert len(set(labels(n_clusters=5))) == 5 != len(set(free))
    assert np.bincount(labels(max_size=3)).max() == 3
    assert np.bincount(labels(min_size=13)).tolist() == [24]
    assert len(set(labels(together=[(first, other)])[[first, other]])) == 1
    assert len(set(labels(apart=[(first, second)])[[first, second]])) == 2
    sources = pd.Series(np.arange(24) % 4, index=np.arange(24) + 100)  # it is read by position
    assert len(set(zip(labels(distinct=sources), sources, strict=True))) == 24


def test_a_fitted_pipeline_pickles_and_its_clone_repeats_it():
    features, _ = datasets.make_blobs(40, cluster_std=4, random_state=0)
    pipeline = make_pipeline(StandardScaler(), CorrelationClustering(random_state=3))
    labels = pipeline.fit_predict(features)
    assert clone(pipeline).fit_predict(features).tolist() == labels.tolist()

    restored = pickle.loads(pickle.dumps(pipeline))[-1]
    assert restored.labels_.tolist() == labels.tolist()
    assert restored.result_.seed == 3
    assert pcc.verify(restored.result_.problem, restored.result_) == restored.lower_bound_


@pytest.mark.parametrize(
    ("parameters", "matrix", "message"),
    [
        ({"affinity": "rbf"}, np.eye(3), "affinity must be one of"),
        ({"threshold": 0.5}, np.eye(3), "threshold is for affinity='precomputed'"),
        ({"n_neighbors": 3}, np.eye(3), "n_neighbors is 3"),
        ({"time_limit": -1}, np.eye(3), "time_limit"),
        ({"affinity": "precomputed"}, np.ones((2, 3)), "must be square"),
        ({"affinity": "precomputed"}, np.tri(3), "must be symmetric"),
        ({"affinity": "precomputed", "resolution": 2}, -np.ones((3, 3)), "resolution is for"),
    ],
)
def test_bad_parameters_are_refused(parameters, matrix, message):
    with pytest.raises(pcc.InputError, match=message):
        CorrelationClustering(**parameters).fit(matrix)
