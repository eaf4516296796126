"""What pandas, NumPy and igraph write gives the right graph, and `preview` agrees with `read`."""

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import paramcc_lab as pcc
from paramcc_lab.io import previewing

from .test_layout import has_edges, with_notes

PAIRS = pd.DataFrame({"p": list("aabc"), "q": list("bccd"), "r": [2, 0.5, 3, 1.5]})
WEIGHTED = "a-b:2 a-c:0.5 b-c:3 c-d:1.5"


@pytest.fixture
def short_preview(monkeypatch):
    """Make a file of a few kilobytes too large to be previewed whole."""
    monkeypatch.setattr(previewing, "_FIRST_PART", 4096)


def read_both_ways(path):
    """Return what `read` gives, after checking that the preview's call gives the same."""
    data, _ = with_notes(pcc.read, path)
    seen = pcc.preview(path)
    again, _ = with_notes(pcc.read, path, **seen.options)
    assert seen.error is None
    assert again.nodes == data.nodes and np.array_equal(again.edges, data.edges)
    return data, seen


@pytest.mark.parametrize("n", [4, 60])
@pytest.mark.parametrize("prefix", [None, "v"])
def test_a_matrix_that_pandas_saved_without_its_index(tmp_path, short_preview, n, prefix):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(n, 9))).round(3)
    frame = pd.DataFrame(matrix) if prefix is None else pd.DataFrame(matrix).add_prefix(prefix)
    frame.to_csv(tmp_path / "alike.csv", index=False)
    graph, seen = read_both_ways(tmp_path / "alike.csv")
    assert graph.nodes == tuple(frame.columns) and seen.found.startswith("Graph")
    assert np.array_equal(graph.adjacency().toarray(), matrix - np.eye(n))


@pytest.mark.parametrize("degree", [2, 4])
def test_the_start_of_a_regular_metis_file_is_no_edge_list(tmp_path, short_preview, degree):
    ring = nx.circulant_graph(1000, range(1, degree // 2 + 1))
    pcc.write(pcc.Graph.from_networkx(ring), tmp_path / "ring.txt", format="metis")
    graph, seen = read_both_ways(tmp_path / "ring.txt")
    assert graph.n_edges == 500 * degree
    assert seen.options["format"] == "metis" and not seen.is_whole


def test_a_line_of_counts_above_many_shuffled_edges(tmp_path, short_preview):
    edges = np.random.default_rng(0).permutation(list(nx.circulant_graph(1000, [1, 2]).edges))
    np.savetxt(tmp_path / "edges.txt", edges, fmt="%d", header="1000 2000", comments="")
    graph, seen = read_both_ways(tmp_path / "edges.txt")
    assert (graph.n_nodes, graph.n_edges, seen.options["skip"]) == (1000, 2000, 1)


def test_arrays_of_weighted_edges(tmp_path):
    edges = np.array([[1, 2, 0.5], [1, 3, 2], [2, 3, 3], [3, 4, 4]])
    np.save(tmp_path / "rows.npy", edges)
    assert has_edges(read_both_ways(tmp_path / "rows.npy")[0], "1-2:0.5 1-3:2 2-3:3 3-4:4")
    np.savez(tmp_path / "apart.npz", edge_index=edges[:, :2].T, edge_weight=edges[:, 2])
    assert "arrays not read: 'edge_weight'" in with_notes(pcc.read, tmp_path / "apart.npz")[1]


def test_one_end_in_the_index_of_a_dataframe():
    problem, _ = with_notes(pcc.LambdaCC, PAIRS.set_index("p"))
    assert has_edges(problem.graph, WEIGHTED)


def test_the_advice_for_a_series_works():
    series = PAIRS.set_index(["p", "q"])["r"]
    with pytest.raises(pcc.InputError, match=r"to_frame\('weight'\)"):
        pcc.LambdaCC(series)
    assert has_edges(with_notes(pcc.LambdaCC, series.to_frame("weight"))[0].graph, WEIGHTED)


def test_merged_cells_are_named_as_the_cause(tmp_path):
    frame = PAIRS.set_index(["p", "q"])
    frame.to_excel(tmp_path / "merged.xlsx")
    assert "merge_cells=False" in " ".join(pcc.preview(tmp_path / "merged.xlsx").notes)
    frame.to_excel(tmp_path / "filled.xlsx", merge_cells=False)
    graph, notes = with_notes(pcc.read, tmp_path / "filled.xlsx")
    assert has_edges(graph, WEIGHTED) and "merged" not in notes.replace(str(tmp_path), "")


def test_row_names_that_cannot_be_told_get_advice_that_works(tmp_path):
    path = tmp_path / "edges.txt"
    path.write_text("from to\n2 1 2\n3 2 3\n5 3 4\n")
    with pytest.raises(pcc.InputError, match="header=False, skip=1, source=1 and target=2"):
        pcc.read(path)
    graph, _ = with_notes(pcc.read, path, header=False, skip=1, source=1, target=2)
    assert has_edges(graph, "1-2 2-3 3-4")


def test_serial_numbers_that_start_anywhere_are_not_taken_for_nodes(tmp_path):
    pairs = pd.DataFrame(nx.complete_graph(5).edges, columns=["payer", "payee"])
    pairs.set_axis(range(1001, 1011)).to_csv(tmp_path / "paid.csv", index_label="txn")
    with pytest.raises(pcc.InputError, match=r"or \('payer', 'payee'\): source= and target="):
        pcc.read(tmp_path / "paid.csv")


def test_the_sides_that_igraph_marks_are_not_dropped_in_silence(tmp_path):
    igraph = pytest.importorskip("igraph")
    path = tmp_path / "sides.graphml"
    igraph.Graph.Bipartite([0, 0, 1], [(0, 2), (1, 2)]).write_graphml(str(path))
    assert "kind='bipartite'" in with_notes(pcc.read, path)[1]
    assert pcc.read(path, kind="bipartite").n_left == 2


def test_a_number_on_the_left_and_its_text_on_the_right(tmp_path):
    (tmp_path / "likes.csv").write_text("1,1\n1,x\n2,y\n")
    graph, _ = with_notes(pcc.read, tmp_path / "likes.csv", kind="bipartite", header=False)
    assert graph.nodes == (1, 2, "1", "x", "y")
    pcc.write(pcc.evaluate(pcc.PBCC(graph), [0, 1, 1, 0, 0]), tmp_path / "clusters.csv")
    assert (tmp_path / "clusters.csv").read_text().split() == [
        "node,cluster,side", "1,0,left", "2,1,left", "1,1,right", "x,0,right", "y,0,right"
    ]  # fmt: skip
    classes = pcc.read_labels(tmp_path / "clusters.csv", graph.nodes)
    assert classes == dict(zip(graph.nodes, "01100", strict=True))


def test_the_advice_for_a_doubled_separator_works(tmp_path):
    (tmp_path / "ratings.dat").write_text("1::1193::5::978300760\n2::661::3::978302109\n")
    with pytest.raises(pcc.InputError, match="pass sep=':'"):
        pcc.read(tmp_path / "ratings.dat", sep="::")
    assert has_edges(with_notes(pcc.read, tmp_path / "ratings.dat", sep=":")[0], "1-1193:5 2-661:3")


def test_anndata_is_known_by_its_own_mark(tmp_path):
    with h5py.File(tmp_path / "cells.h5ad", "w") as store:
        store.attrs["encoding-type"] = "anndata"
        store["X"] = np.ones((3, 5))
    with pytest.raises(pcc.InputError, match="no neighbour graph"):
        pcc.read(tmp_path / "cells.h5ad")
