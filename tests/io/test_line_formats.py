"""SIF, KONECT, MULTICUT, CP-Lib, Benson's pair of files, and damaged Matrix Market."""

import gzip

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import paramcc_lab as pcc
from tests.io.files import read, saved, zipped


@pytest.mark.parametrize("mark", ["\t", " ", ",", ";"])
@pytest.mark.parametrize("kind", [None, "colored"])
def test_sif(tmp_path, mark, kind):
    text = "ash pp bay cob\r\n\r\nbay pd cob\r\ndew\r\ncob pp bay\r\n".replace(" ", mark)
    graph = read(tmp_path, text, "n.sif", kind=kind).data
    assert graph.nodes == ("ash", "bay", "cob", "dew")
    assert [set(graph.colors.of(e)) for e in range(3)] == [{"pp"}, {"pp"}, {"pd", "pp"}]


def test_sif_with_blanks_in_names_a_header_or_options(tmp_path):
    assert read(tmp_path, "a b\tbinds to\tc d\n", "n.sif").data.nodes == ("a b", "c d")
    reading = read(tmp_path, "from\tinteraction\tto\n1\tpp\t2\n", "n.sif", color=False)
    assert (
        reading.edges == {(1, 2): 1} and reading.data.colors is None and "header" in reading.notes
    )
    assert read(tmp_path, '"a b" "pp" "c"\n', "n.sif").data.nodes == ("a b", "c")
    assert "'Genes' is read as one lone node" in read(tmp_path, "Genes\na pp b", "n.sif").notes
    as_table = read(tmp_path, "a\tpp\tb\nb\tpd\tc\n", "n.sif", source=0, target=2, color=1)
    assert as_table.data.nodes == ("a", "b", "c")
    with pytest.raises(pcc.InputError, match="line 2: expected a node, a relation"):
        read(tmp_path, "a pp b\nb pp\n", "n.sif")


def test_konect_with_two_sides(tmp_path):
    text = "% bip unweighted\n% 5 3 4\n1 2\n1 3\n2 3\n2 4\n3 4\n"
    sided = read(tmp_path, text).data
    assert sided.left == tuple(("left", i) for i in (1, 2, 3))
    assert sided.right == tuple(("right", i) for i in (2, 3, 4))
    assert read(tmp_path, text, kind="graph").data.n_nodes == 6
    assert read(tmp_path, text, kind="hypergraph").data.hyperedges == [(1,), (1, 2), (2, 3)]
    assert "announces 5 rows and holds 4" in read(tmp_path, text[:-4]).notes
    assert "announces" not in read(tmp_path, text).notes


def test_konect_with_weights_and_times(tmp_path):
    rows = " signed\n1\t2\t-1 5\n2\t1\t1 6\n2 3 -1 7\n"
    assert read(tmp_path, "% asym" + rows).edges == {(1, 2): -1, (2, 1): 1, (2, 3): -1}
    assert read(tmp_path, "%sym" + rows).edges == {(1, 2): 0, (2, 3): -1}
    assert read(tmp_path, "% asym" + rows, directed=False, weight=3).edges == {
        (1, 2): 5.5,
        (2, 3): 7,
    }
    with pytest.raises(pcc.InputError, match="added and removed"):
        read(tmp_path, "% sym dynamic\n1 2 +1 5\n")


def test_multicut_adds_up_a_pair_and_keeps_unnamed_nodes(tmp_path):
    reading = read(tmp_path, "MULTICUT\r\n0 3 1.5\r\n3 0 -4\r\n1 0 2\r\n")
    assert reading.edges == {(0, 1): 2, (0, 3): -2.5} and reading.data.nodes == (0, 1, 2, 3)
    for row, message in (("0 1", "two nodes and a weight"), ("-1 2 1", "negative")):
        with pytest.raises(pcc.InputError, match=f"line 2: .*{message}"):
            read(tmp_path, f"MULTICUT\n{row}\n")


def test_cplib_is_told_by_its_rows(tmp_path):
    reading = read(tmp_path, "4\n1 -2 0\n3 0\n-4\n")
    assert reading.edges == {(1, 2): 1, (1, 3): -2, (2, 3): 3, (3, 4): -4}


def test_bensons_pair(tmp_path):
    files = {"mail-nverts.txt": "3\n2\n3\n", "mail-simplices.txt": "1\n2\n3\n2\n4\n3\n4\n5\n"}
    wanted = [(1, 2, 3), (2, 4), (3, 4, 5)]
    with pytest.raises(pcc.InputError, match=r"mail-simplices.txt is not beside it"):
        read(tmp_path, files["mail-nverts.txt"], "mail-nverts.txt")
    for name in reversed(files):
        assert read(tmp_path, files[name], name).data.hyperedges == wanted
    archive = zipped({f"mail/{name}": text for name, text in files.items()} | {"mail/times": ""})
    assert read(tmp_path, archive, kind="hypergraph").data.hyperedges == wanted
    (tmp_path / "x-nverts.txt.gz").write_bytes(gzip.compress(b"2\n2\n"))
    with pytest.raises(pcc.InputError, match=r"add up to the 3 nodes.*add up to 4"):
        read(tmp_path, gzip.compress(b"1\n2\n3\n"), "x-simplices.txt.gz")
    one_to_a_line = read(tmp_path, "1 2 3\n2 4\n", "y-simplices.txt", kind="hypergraph")
    assert one_to_a_line.data.hyperedges == wanted[:2]


@pytest.mark.parametrize(
    ("top", "told"),
    [
        ("%%MatrixMarket matrix coordinate integer symmetric\n% 5 5 3\n", "comment on line 2"),
        ("%MatrixMarket matrix coordinate integer symmetric\n%5 5 3\n", "comment on line 2"),
        ("% a graph\n5 5 3\n", "no line %%MatrixMarket"),
        ("% 5 5 3\n", "no line %%MatrixMarket"),
    ],
)
def test_matrix_market_with_a_damaged_top(tmp_path, top, told):
    reading = read(tmp_path, top + "2 1 1\n3 2 1\n4 3 2\n", "g.mtx")
    assert reading.edges == {(1, 2): 1, (2, 3): 1, (3, 4): 2} and not reading.data.directed
    assert reading.data.n_nodes == 5 and told in reading.notes


@pytest.mark.parametrize("rows", ["2 1\n3 2\n", "2 1 1\n3 2 1\n4 3 2\n"])
def test_matrix_market_without_any_size(tmp_path, rows):
    with pytest.raises(pcc.InputError, match="pass format='edgelist'"):
        read(tmp_path, rows, "g.mtx")


def test_matrix_market_of_unsigned_integers(tmp_path):
    matrix = sparse.coo_array(np.array([[0, 3], [3, 0]], np.uint64))
    content = saved(lambda file: scipy.io.mmwrite(file, matrix))
    assert b"unsigned-integer" in content and read(tmp_path, content).edges == {(1, 2): 3}
