"""The named datasets: their published counts, and each loader on a small file of its layout."""

import dataclasses
import re
import subprocess
import sys
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat
from sklearn.metrics.cluster import pair_confusion_matrix

import paramcc_lab as pcc
from paramcc_lab._util.files import shipped
from paramcc_lab.datasets import Dataset, load, loaders, names, published, registry
from paramcc_lab.datasets.reference import TableName

pytestmark = pytest.mark.filterwarnings("error::paramcc_lab.InputNote")

BIPARTITE = {
    "davis": (18, 14, 89),
    "cities": (55, 46, 1342),
    "zoo": (15, 100, 654),
    "fashion": (404, 31, 3040),
    "appliances": (44, 48, 180),
    "newsgroups100": (100, 100, 429),
}
GRAPHS = {
    "karate": (34, 78),
    "florentine": (15, 20),
    "email_eu": (1005, 16064),
    "florida_bay": (125, 1942),
    "string_16": (504, 3937),
    "string_0": (3545, 39952),
    "string_2": (3421, 108735),
    "dawn": (2109, 96047),
    "bio_ce_lc": (1387, 1648),
    "bio_ce_ht": (2617, 2985),
    "bio_dm_ht": (2989, 4660),
    "bio_ce_gt": (924, 3239),
    "layered_flow": (12, 36),
    "anomaly": (22, 105),
    "jazz": (198, 2742),
    "celegans_metabolic": (453, 2025),
    "email": (1133, 5451),
    "polblogs": (1490, 16715),
    "power": (4941, 6594),
    "hep-th": (8361, 15751),
    "PGPgiantcompo": (10680, 24316),
}
SIGNED = {
    "101085": (1866, 5279),
    "175032": (3764, 10898),
    "gm_knott_3d_032": (651, 3939),
    "gm_knott_3d_072": (4228, 26278),
    "gm_knott_3d_096": (15393, 97275),
    "bitcoin": (5881, 21492),
    "wikielections": (7115, 100693),
    "twitterreferendum": (10884, 251406),
    "cplib/rand300-5": (300, 40751),
}


def colors_by_edge(graph):
    return {
        (graph.nodes[u], graph.nodes[v]): set(graph.colors.of(e))
        for e, (u, v) in enumerate(graph.edges)
    }


@pytest.fixture
def load_own(tmp_path, monkeypatch):
    """Load a registered name from files that the test wrote under their registered base names."""
    monkeypatch.setattr(registry, "fetch", lambda source: tmp_path / Path(source.file).name)
    return load


@pytest.mark.parametrize("name", BIPARTITE)
def test_bipartite_counts(real_data, name):
    graph = real_data(name).data
    assert (graph.n_left, graph.n_right, graph.n_edges) == BIPARTITE[name]
    assert not graph.graph.weighted


@pytest.mark.parametrize("name", GRAPHS)
def test_graph_counts(real_data, name):
    graph = real_data(name).data
    assert (graph.n_nodes, graph.n_edges) == GRAPHS[name]
    assert graph.directed == (name in ("florida_bay", "layered_flow", "anomaly"))
    assert not graph.weighted


@pytest.mark.parametrize("name", SIGNED)
def test_signed_counts(real_data, name):
    graph = real_data(name).data
    assert (graph.n_nodes, graph.n_edges) == SIGNED[name]
    assert graph.weights.min() < 0 < graph.weights.max()


def test_cora_has_its_records_and_their_similarities(real_data):
    cora = real_data("cora")
    assert cora.records.shape == (1295, 12)
    assert len(set(cora.labels)) == 112
    for threshold, expected in [(0.5, 0.29), (0.6, 0.81)]:
        attracting = pcc.signed_graph(cora.data, threshold).adjacency() > 0
        _, components = sparse.csgraph.connected_components(attracting)
        (_, extra), (missed, found) = pair_confusion_matrix(cora.labels, components)
        assert 2 * found / (2 * found + extra + missed) == pytest.approx(expected, abs=0.005)


def test_signs_keep_the_nodes_that_have_no_edge(tmp_path, load_own):
    (tmp_path / "bitcoin.txt").write_text("# 4\n0\t2\t-1\n")
    graph = load_own("bitcoin").data
    assert (graph.nodes, graph.edges.tolist(), graph.weights[0]) == ((0, 1, 2, 3), [[0, 2]], -1)


@pytest.mark.parametrize("row", list(published("pace").itertuples()), ids=lambda row: row.dataset)
def test_pace_counts(real_data, row):
    graph = real_data(row.dataset).data
    assert (graph.n_nodes, graph.n_edges) == (row.nodes, row.edges)


@pytest.mark.parametrize("row", list(published("cplib").itertuples()), ids=lambda row: row.dataset)
def test_cplib_positive_weight(real_data, row):
    graph = real_data(row.dataset).data
    assert graph.n_nodes == row.nodes
    assert graph.weights.clip(0).sum() == row.max_inside_weight + row.min_disagreement


@pytest.mark.parametrize(("name", "count"), [("karate", 2), ("email_eu", 42), ("florida_bay", 7)])
def test_classes_are_numbered_from_zero(real_data, name, count):
    assert set(real_data(name).labels) == set(range(count))


def test_les_miserables_keeps_its_weights():
    graph = load("les_miserables").data
    assert (graph.n_nodes, graph.n_edges, graph.weights.sum()) == (77, 254, 820)


def test_zoo_names_fit_the_matrix(real_data):
    zoo = real_data("zoo")
    graph = zoo.data.to_networkx()
    class_of = dict(zip(zoo.data.nodes, zoo.labels, strict=True))
    assert set(graph["bass"]) == {
        "eggs",
        "aquatic",
        "predator",
        "toothed",
        "backbone",
        "fins",
        "tail",
    }
    assert {zoo.label_names[class_of[animal]] for animal in graph["milk"]} == {"mammal"}
    assert {zoo.label_names[class_of[animal]] for animal in graph["feathers"]} == {"bird"}
    assert {class_of[attribute] for attribute in zoo.data.left} == {-1}


def test_walmart(real_data):
    walmart = real_data("walmart")
    assert (walmart.data.n_nodes, walmart.data.n_edges) == (89060, 69906)
    assert len(walmart.label_names) == 10
    assert set(walmart.labels) == set(range(-1, 10))


@pytest.mark.parametrize(
    ("name", "n_nodes", "n_edges", "n_classes"),
    [("contact_high_school", 327, 7818, 9), ("contact_primary_school", 242, 12704, 11)],
)
def test_school_contacts(real_data, name, n_nodes, n_edges, n_classes):
    school = real_data(name)
    assert (school.data.n_nodes, school.data.n_edges) == (n_nodes, n_edges)
    assert {len(group) for group in school.data.hyperedges} == {2, 3, 4, 5}
    assert len(school.label_names) == n_classes
    assert set(school.labels) == set(range(n_classes))


def test_the_primary_school_has_a_teacher_for_each_class(real_data):
    school = real_data("contact_primary_school")
    assert np.sum(school.labels == school.label_names.index("Teachers")) == 10


def test_mag(real_data):
    graph = real_data("mag").data
    assert (graph.n_nodes, graph.n_edges) == (80198, 237261)
    assert len(graph.colors.codes) == graph.n_edges
    assert {"KDD", "SIGMOD"} < set(graph.colors.palette)


def test_first_color_or_all(real_data):
    assert colors_by_edge(real_data("string_0").data)[0, 2] == {2}
    assert colors_by_edge(real_data("string_0", all_colors=True).data)[0, 2] == {0, 1, 2}


def test_amazon9_layout(tmp_path, load_own):
    reviews = sparse.csc_array([[1.0, 2, 0, 0], [0, 1, 1, 0]])
    savemat(tmp_path / "Amazon_9.mat", {"H": reviews, "labels": [[3], [1], [1], [2]]})
    amazon = load_own("amazon9")
    assert amazon.data.hyperedges == [(0, 1), (1, 2)]
    assert amazon.labels.tolist() == [2, 0, 0, 1]


@pytest.mark.parametrize("name", ["string_all", "dblp_all"])
def test_space_separated_colors_layout(tmp_path, load_own, name):
    (tmp_path / f"{name.upper()}.csv").write_text("# comment\n7 2 5\n2 7 1\n9 9 0\n2 3 1\n")
    graph = load_own(name).data
    assert graph.nodes == (2, 3, 7, 9)
    assert colors_by_edge(graph) == {(2, 3): {1}, (2, 7): {5}}
    assert colors_by_edge(load_own(name, all_colors=True).data)[2, 7] == {1, 5}


def test_coauthors_take_their_most_frequent_venue(tmp_path, load_own):
    (tmp_path / "hyperedges.txt").write_text("1\t2\t3\n2\t1\n1\t2\n3\t2\n4\t5\n")
    (tmp_path / "hyperedge-labels.txt").write_text("2\n1\n1\n1\n99\n")
    (tmp_path / "hyperedge-label-identities.txt").write_text("KDD\nWWW")
    first = {(1, 2): {"KDD"}, (1, 3): {"WWW"}, (2, 3): {"WWW"}, (4, 5): {"99"}}
    assert colors_by_edge(load_own("mag").data) == first
    assert colors_by_edge(load_own("mag", all_colors=True).data)[1, 2] == {"KDD", "WWW"}


def test_baskets_layout(tmp_path, load_own):
    (tmp_path / "walmart-hyperedges.tsv").write_text("nodes\tday\n1,2,2\t7\n3,1\t4\n")
    (tmp_path / "walmart-nodes.tsv").write_text("node_id\tcategory\n1\t5\n2\t8\n3\t6\n4\t7\n")
    (tmp_path / "Ten_departments.txt").write_text("Toys, Games: 6, 7\nBaby: 5\nDiscard: 8\n")
    walmart = load_own("walmart")
    assert walmart.data.hyperedges == [(1, 2), (1, 3)]
    assert walmart.labels.tolist() == [1, -1, 0, 0]
    assert walmart.label_names == ("Toys, Games", "Baby")


def test_labelled_hyperedges_layout(tmp_path, load_own):
    (tmp_path / "hyperedges-contact-high-school-classes.txt").write_text("4,2\n1,2,4\n")
    (tmp_path / "node-labels-contact-high-school-classes.txt").write_text("2\n1\n1\n2\n")
    (tmp_path / "label-names-contact-high-school-classes.txt").write_text("MP*1\nPC\n")
    school = load_own("contact_high_school")
    assert school.data.nodes == (1, 2, 3, 4)  # 3 met nobody, and keeps its place
    assert [set(group) for group in school.data.hyperedges] == [{2, 4}, {1, 2, 4}]
    assert [school.label_names[label] for label in school.labels] == ["PC", "MP*1", "MP*1", "PC"]


def test_edge_lists_lose_loops_and_repeats(tmp_path, load_own):
    for file in ("anomaly.txt", "bio-CE-LC.edges"):
        (tmp_path / file).write_text("# \n1 0 2.5\n0 1 3\n1 0 1\n2 2 1\n")
    assert load_own("anomaly").data.edges.tolist() == [[0, 1], [1, 0]]
    graph = load_own("bio_ce_lc").data
    assert (graph.nodes, graph.edges.tolist(), graph.weighted) == ((0, 1, 2), [[0, 1]], False)


def test_registry_is_complete():
    entries = registry._read_entries()
    sources = registry._read_files()
    assert {file for entry in entries.values() for file in entry.files} == set(sources)
    assert {entry.loader for entry in entries.values()} == set(loaders.LOADERS)
    for entry in entries.values():
        assert entry.citation and entry.description
    for source in sources.values():
        assert re.fullmatch("sha256:[0-9a-f]{64}|git-blob:[0-9a-f]{40}", source.checksum)
        assert re.fullmatch("https://.*/[0-9a-f]{40}/.*", source.url)


def test_every_published_table_has_its_name():
    files = (shipped("data") / "published").glob("*.csv")
    assert {file.stem for file in files} == set(get_args(TableName))


def test_the_manual_lists_every_dataset():
    manual = (Path(__file__).parents[2] / "docs" / "datasets.md").read_text("utf-8")
    assert [name for name in names() if f"`{name.split('/')[0]}" not in manual] == []


@pytest.mark.parametrize(
    ("table", "rows"),
    [("pbcc_lp", 225), ("pbcc_best", 16), ("hyperlam_ari", 13), ("pace", 43), ("cplib", 11)],
)
def test_published_tables_name_datasets(table, rows):
    frame = published(table)
    assert len(frame) == rows
    assert set(frame["dataset"]) <= set(names())
    assert "proven_optimal" not in frame or frame["proven_optimal"].dtype == bool


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: load("Karat"), "did you mean 'karate'"),
        (lambda: load(["karate"]), "no dataset has the name"),
        (lambda: load("karate", all_colors=True), "karate has none"),
        (lambda: load("dawn", all_colors="false"), "all_colors must be True or False"),
        (lambda: published("files"), "'pbcc_lp'"),
        (lambda: Dataset("mine", load("karate").data, np.zeros(3, int)), "34 whole numbers"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(pcc.InputError, match=message):
        call()


def test_a_dataset_is_frozen():
    karate = load("karate")
    with pytest.raises(dataclasses.FrozenInstanceError):
        karate.name = "judo"
    with pytest.raises(ValueError, match="read-only"):
        karate.labels[0] = 1


def test_heavy_libraries_load_on_first_use():
    code = "import sys, paramcc_lab.datasets; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"pandas", "networkx", "h5py", "pooch"}.isdisjoint(modules)
