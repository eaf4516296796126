"""The file readers, on small files of our own."""

import h5py
import numpy as np
import pytest
from scipy.io import savemat

import paramcc_lab as pcc
from paramcc_lab.io import edge_list, hyperedge_list
from paramcc_lab.io.matlab import read_variable
from paramcc_lab.io.pace import read_pace as read_source
from paramcc_lab.io.source import Source


def read_cplib(path):
    return pcc.read(path, format="cplib")


def read_pace(path):
    return read_source(Source.open(path))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_pace_as_any_editor_saves_it(tmp_path, encoding, newline):
    path = tmp_path / "tiny.gr"
    path.write_text("c café\np cep 4 2\n\n3 1 \nc more\n2\t3", encoding, newline=newline)
    graph = read_pace(path)
    assert (graph.nodes, graph.edges.tolist()) == ((1, 2, 3, 4), [[0, 2], [1, 2]])


def test_cplib_rows_may_wrap(tmp_path):
    (path := tmp_path / "tiny.txt").write_text("4\n1 -2\n0 3 0 -4.5\n")
    upper = [[0, 1, -2, 0], [0, 0, 3, 0], [0, 0, 0, -4.5], [0, 0, 0, 0]]
    assert np.triu(read_cplib(path).adjacency().toarray()).tolist() == upper


def test_colored_edges_from_a_spreadsheet(tmp_path):
    (path := tmp_path / "tiny.csv").write_text("U, V,color,\n0,1,2,\n,,,\n1, 2,0,3\n")
    assert list(edge_list.read_colored(path, ",")) == [[0, 1, 2], [1, 2, 0, 3]]


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_pace, b"", "line 1: expected the header"),
        (read_pace, b"p cep -1 0", "must not be negative"),
        (read_pace, b"p cep 3 1\n0 1", "line 2: expected two nodes from 1 to 3"),
        (read_pace, b"p cep 3 2\n1 2", "announces 2 edges and holds 1"),
        (read_pace, b"p cep 3 1\n1 x", "line 2: 'x' is not a whole number"),
        (read_cplib, b"2.5\n1", "must begin with the number of nodes"),
        (read_cplib, b"3\n1 2", "holds 2 weights, and 3 nodes need 3"),
        (read_cplib, b"2\nnan", "line 2: 'nan' is not a finite number"),
        (edge_list.read_pairs, b"1 2\n3", "line 2: expected two nodes"),
        (lambda path: edge_list.read_colored(path, None), b"1 2", "and a colour"),
        (lambda path: edge_list.read_colored(path, ","), b"#N/A,1,2", "line 1: '#N/A' is not"),
        (lambda path: hyperedge_list.read_column(path, "nodes"), b"a\tb", "no column 'nodes'"),
        (lambda path: hyperedge_list.read_column(path, "a"), b"a\tb\n1", "line 2: expected 2"),
        (lambda path: read_variable(path, "H"), b"some text", "as a MATLAB file"),
    ],
)
def test_a_fault_names_the_file(tmp_path, read, content, message):
    (path := tmp_path / "bad").write_bytes(content)
    with pytest.raises(pcc.InputError, match=message) as error:
        list(read(path))
    assert str(path) in str(error.value)


def test_both_matlab_versions_keep_rows_and_columns(tmp_path):
    matrix = [[1.0, 0, 2], [0, 0, 3]]
    savemat(old := tmp_path / "old.mat", {"X": matrix})
    with h5py.File(new := tmp_path / "new.mat", "w", userblock_size=512) as file:
        file["X"] = np.transpose(matrix)
        file["H/data"], file["H/ir"], file["H/jc"] = [1.0, 2, 3], [0, 0, 1], [0, 1, 1, 3]
        file["H"].attrs["MATLAB_sparse"] = 2
        file["#refs#/a"] = np.array([[ord(letter)] for letter in "émeu"], np.uint16)
        file.create_dataset("names", data=[file["#refs#/a"].ref], dtype=h5py.ref_dtype)
        file["names"].attrs["MATLAB_class"] = np.bytes_("cell")
    assert read_variable(new, "H").toarray().tolist() == matrix
    assert read_variable(new, "names").tolist() == ["émeu"]
    for path in (old, new):
        assert read_variable(path, "X").tolist() == matrix
        with pytest.raises(pcc.InputError, match="no variable 'Y'"):
            read_variable(path, "Y")
