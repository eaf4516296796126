"""NumPy's files, HDF5, MATLAB and Parquet, and the packing that any file may have."""

import bz2
import gzip
import lzma
import sys
import tracemalloc
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

import paramcc_lab as pcc
from paramcc_lab.io.source import Source
from tests.io import samples
from tests.io.files import noting, read, saved, zipped
from tests.io.samples import CSV, EDGES, MATRIX, NAMED, NODES, NUMBERED, hdf5, parquet

PACKERS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress}


def npy(array):
    return saved(lambda file: np.save(file, array))


@pytest.mark.parametrize("name", NAMED)
def test_the_content_tells_a_format_with_ids(tmp_path, name):
    content = NAMED[name]()
    for each in (content, gzip.compress(content)):
        reading = read(tmp_path, each)
        assert (reading.edges, reading.notes) == (EDGES, "")
    assert not read(tmp_path, content, weight=False).data.weighted
    assert read(tmp_path, content, kind="graph").edges == EDGES


@pytest.mark.parametrize("name", NUMBERED)
def test_the_content_tells_a_format_of_matrices(tmp_path, name):
    graph, notes = read(tmp_path, NUMBERED[name]())
    assert np.array_equal(graph.adjacency().toarray(), MATRIX) and not notes


@pytest.mark.parametrize(
    ("array", "edges"),
    [
        (np.array([[0, 5], [5, 2], [2, 7]]), {(0, 5): 1, (2, 5): 1, (2, 7): 1}),
        (np.array([[0, 1, 2, 3], [1, 2, 3, 4]], ">i4"), {(i, i + 1): 1 for i in range(4)}),
        (np.array([[1, 2, 0.5], [2, 3, -1]]), {(1, 2): 0.5, (2, 3): -1}),
        (np.array([[1, 2, 4], [2, 3, 5], [1, 3, 6]]), {(1, 2): 4, (2, 3): 5, (1, 3): 6}),
        (np.array([["a", "b", "2"], ["b", "c", "3"]]), {("a", "b"): 2, ("b", "c"): 3}),
    ],
)
def test_an_array_of_edges(tmp_path, array, edges):
    reading = read(tmp_path, npy(array))
    assert repr(sorted(reading.edges)) == repr(sorted(edges)) and reading.edges == edges
    assert "read as an edge; format='matrix'" in reading.notes


def test_an_array_that_is_a_matrix(tmp_path):
    assert read(tmp_path, npy([[0, 5], [5, 2], [2, 7]]), format="matrix").data.n_left == 3
    assert read(tmp_path, npy([[1, 0], [1, 1], [0, 1]])).data.n_left == 3
    hypergraph, notes = read(tmp_path, npy([[1, 0], [1, 1], [0, 1]]), kind="hypergraph")
    assert hypergraph.hyperedges == [(0, 1), (1, 2)] and "3 nodes in rows" in notes
    fields = np.array([(2.0, b"a", b"b")], [("weight", "f4"), ("from", "S1"), ("to", "S1")])
    assert read(tmp_path, npy(fields)).edges == {("a", "b"): 2}


def test_one_of_several_arrays(tmp_path):
    content = saved(lambda file: np.savez(file, A=MATRIX, B=2 * MATRIX))
    with pytest.raises(pcc.InputError, match="2 matrices, A, B: name one with variable="):
        read(tmp_path, content)
    assert read(tmp_path, content, variable="B").data.weights.max() == 6


class Trap:
    """An object whose unpickling makes a folder."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return type(self.path).mkdir, (self.path,)


def test_nothing_is_unpickled(tmp_path):
    array = np.full((2, 2), Trap(tmp_path / "sprung"), object)
    for content in (
        npy(array),
        saved(lambda file: np.savez(file, A=array)),
        saved(lambda file: np.savez(file, format="csr", shape=(2, 2), data=array)),
        array.dumps(),
    ):
        with pytest.raises(pcc.InputError, match="pickle"):
            read(tmp_path, content)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("indices", "indptr"), [([9], [0, 1, 1]), ([-1], [0, 1, 1]), ([0], [0, 99, 0])]
)
def test_a_sparse_matrix_with_wrong_indices(tmp_path, indices, indptr):
    parts = {"format": "csr", "shape": (2, 2), "data": [1.0], "indices": indices, "indptr": indptr}
    with pytest.raises(pcc.InputError):
        read(tmp_path, saved(lambda file: np.savez(file, **parts)))


def test_anndata(tmp_path):
    content = hdf5(lambda store: samples.fill_anndata(store, layout="csc"))
    assert list(read(tmp_path, content).data.nodes) == NODES
    reading = read(tmp_path, content, variable="distances")
    assert reading.edges["ash", "déw"] == 21 and "binds two nodes closer" in reading.notes
    counts = read(tmp_path, content, variable="X")
    assert counts.data.right == ("g1", "g2") and counts.edges["cob", "g2"] == 5
    graph, notes = read(tmp_path, hdf5(lambda store: samples.fill_anndata(store, list("aabcd"))))
    assert graph.nodes == (0, 1, 2, 3, 4) and "missing or repeated" in notes


def test_anndata_as_early_versions_wrote_it(tmp_path):
    def fill(store):
        store["obs"] = np.array([(v.encode(), 1) for v in NODES], [("index", "S9"), ("n", int)])
        store["var"] = np.array([(b"g",)], [("index", "S1")])
        samples.put_sparse(store, "uns/neighbors/connectivities", MATRIX)
        attributes = store["uns/neighbors/connectivities"].attrs
        attributes.clear()
        attributes.update(h5sparse_format="csr", h5sparse_shape=(5, 5))

    assert read(tmp_path, hdf5(fill)).edges == EDGES


def test_anndata_without_a_graph_says_how_to_get_one(tmp_path):
    def fill(store):
        samples.fill_anndata(store)
        del store["obsp/connectivities"]

    with pytest.raises(pcc.InputError, match=r"AnnData.*scanpy.pp.neighbors.*X, obsp/distances"):
        read(tmp_path, hdf5(fill))


def test_plain_hdf5_is_not_transposed(tmp_path):
    content = hdf5(lambda store: store.create_dataset("A", data=[[0, 2], [0, 0]]))
    assert read(tmp_path, content).edges == {(0, 1): 2}


def test_hdf5_reads_no_other_file(tmp_path):
    (tmp_path / "other").write_bytes(hdf5(lambda store: store.create_dataset("A", data=MATRIX)))
    external = [(str(tmp_path / "other"), 0, 4)]

    def link(store):
        samples.fill_anndata(store)
        del store["obsp/connectivities/data"]
        store["obsp/connectivities/data"] = h5py.ExternalLink(str(tmp_path / "other"), "A")

    for fill, message in (
        (lambda store: store.create_dataset("A", (2, 2), "u1", external=external), "another file"),
        (link, "a part of the matrix is missing"),
    ):
        for name in ("data.h5", "data.mat")[: 1 + (fill is not link)]:
            with pytest.raises(pcc.InputError, match=message):
                read(tmp_path, hdf5(fill), name)


@pytest.mark.parametrize("compress", [False, True])
def test_matlabs_sparse_logical_and_suitesparse(tmp_path, compress):
    def mat(variables):
        return saved(lambda file: scipy.io.savemat(file, variables, do_compression=compress))

    path = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(12_000, 12_000)).astype(bool)
    assert read(tmp_path, mat({"title": "a path", "A": path.tocsc()})).data.n_edges == 11_999
    problem = {"name": "trees", "A": sparse.csc_array(MATRIX), "Zeros": sparse.csc_array((5, 5))}
    assert read(tmp_path, mat({"Problem": problem})).data.n_edges == 3
    assert read(tmp_path, mat({"Problem": problem}), variable="Problem.Zeros").data.n_edges == 0
    pairs = mat({"E": [[1.0, 2], [2, 3], [3, 4]]})
    assert "pass format='edgelist'" in read(tmp_path, pairs).notes
    assert read(tmp_path, pairs, format="edgelist").data.nodes == (1, 2, 3, 4)


@pytest.mark.parametrize(("at", "byte"), [(176, 0), (176, 14), (176, 200), (145, 8)])
def test_a_matlab_file_on_which_scipy_would_crash(tmp_path, at, byte):
    content = bytearray(saved(lambda file: scipy.io.savemat(file, {"A": MATRIX, "b": 1})))
    content[at] = byte  # the type of the entries, or the flag for imaginary parts
    with pytest.raises(pcc.InputError, match="damaged"):
        read(tmp_path, content)


def test_suitesparse_in_version_7_3(tmp_path):
    def fill(store):
        matrix = sparse.csc_array(MATRIX)
        group = store.create_group("Problem/A")
        group.update(data=matrix.data, ir=matrix.indices, jc=matrix.indptr)
        group.attrs["MATLAB_sparse"] = 5
        store["Problem"].attrs["MATLAB_class"] = np.bytes_("struct")

    assert read(tmp_path, hdf5(fill)).data.weights.tolist() == [2, 3, 0.5]


def test_parquet_follows_the_rules_for_tables(tmp_path):
    frame = pd.DataFrame({"x": [1.5, 2, None], "gene_a": ["007", "7", "7"], "gene_b": list("7ab")})
    content = parquet(frame.assign(y=[3, 4, 5]), row_group_size=2)
    assert read(tmp_path, content, weight="x", missing="skip").edges == {
        ("007", "7"): 1.5,
        ("7", "a"): 2,
    }
    with pytest.raises(pcc.InputError, match="row 2 has no value in the column 'x'"):
        read(tmp_path, content, weight="x")
    lists = parquet(pd.DataFrame({"basket": [["tea", "jam", "ham"], ["tea"]]}))
    assert read(tmp_path, lists).data.hyperedges == [("tea", "jam", "ham"), ("tea",)]
    assert read(tmp_path, "PAR1,TP53\nTP53,MDM2\n").data.n_edges == 2


def test_parquet_without_pyarrow(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(pcc.InputError, match=r"pip install 'paramcc-lab\[parquet\]'"):
        read(tmp_path, b"PAR1\x15\x04PAR1")


def test_a_sheet_by_its_place(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["a", "b"])
    book.create_sheet("0").append(["c", "d"])
    content = saved(book.save)
    for sheet, nodes in ((0, ("a", "b")), (1, ("c", "d")), ("0", ("c", "d")), ("1", ("c", "d"))):
        assert read(tmp_path, content, sheet=sheet).data.nodes == nodes
    with pytest.raises(pcc.InputError, match="no sheet 2"):
        read(tmp_path, content, sheet=2)


@pytest.mark.parametrize("ending", PACKERS)
def test_packed_files_round_trip_and_show_damage(tmp_path, ending):
    graph = pcc.Graph.from_edges([(1, 2), (2, 3)], nodes=[1, 2, 3, 4])
    pcc.write(graph, path := tmp_path / f"g.graph.{ending}")
    assert path.read_bytes()[:2] == PACKERS[ending](b"")[:2]
    assert noting(lambda: pcc.read(path)).data.nodes == graph.nodes
    with pytest.raises(pcc.InputError, match="truncated or damaged"):
        read(tmp_path, path.read_bytes()[:-5])


def test_the_name_inside_a_zip_archive_counts(tmp_path):
    assert read(tmp_path, zipped({"net.sif": "a pp b c\n"}), "x.zip").data.n_edges == 2
    assert read(tmp_path, zipped({"e.csv.gz": gzip.compress(CSV.encode())})).edges == EDGES
    with pytest.raises(pcc.InputError, match="unusual kind"):
        read(tmp_path, zipped({"e.csv": CSV}, zipfile.ZIP_BZIP2))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: zipped({"e": content})])
def test_the_start_of_a_file_is_whole_lines(tmp_path, encoding, pack):
    text = "".join(f"é{i},b\n" for i in range(500))
    (tmp_path / "e").write_bytes(pack(text.encode(encoding)))
    for limit in range(100, 108):
        start = Source.open(tmp_path / "e", limit=limit)
        assert (
            start.is_partial
            and start.utf8.endswith(b"b\n")
            and text.encode().startswith(start.utf8)
        )
    assert not Source.open(tmp_path / "e", limit=10**6).is_partial


def zeros_in_hdf5(path):
    def fill(store):
        samples.fill_anndata(store)
        del store[path]
        store.create_dataset(path, (10**9,), "i8", chunks=(1000,))

    return hdf5(fill)


BOMBS = {
    "bzip2": lambda: bz2.compress(bytes(2**22)) * 200,
    "xz": lambda: lzma.compress(bytes(2**22), preset=0) * 200,
    "zip": lambda: zipped({"e.csv": bytes(2**25)}),
    "two layers": lambda: gzip.compress(gzip.compress(bytes(2**20)) * 200),
    "npz": lambda: saved(lambda file: np.savez_compressed(file, A=np.zeros((2000, 2000)))),
    "npz shape": lambda: saved(
        lambda file: sparse.save_npz(file, sparse.coo_array((10**12, 10**12)))
    ),
    "npy shape": lambda: npy(np.zeros((10**12, 0))),
    "h5ad values": lambda: zeros_in_hdf5("obsp/connectivities/data"),
    "h5ad names": lambda: zeros_in_hdf5("obs/barcode"),
    "hdf5": lambda: hdf5(lambda store: store.create_dataset("A", (10**5, 10**5), "f8")),
    "parquet": lambda: parquet(pd.DataFrame({"u": np.zeros(1_500_000, "i1"), "v": np.int8(1)})),
    "pajek": lambda: b"*Vertices 1000000000000\n",
    "multicut": lambda: b"MULTICUT\n0 1000000000000 1\n",
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_small_file_cannot_fill_the_memory(tmp_path, name):
    content = BOMBS[name]()
    read(tmp_path, "MULTICUT\n0 1 1\n")  # which loads what reading needs
    tracemalloc.start()
    try:
        with pytest.raises(pcc.TooLargeError):
            read(tmp_path, content)
        assert tracemalloc.get_traced_memory()[1] < 40e6
    finally:
        tracemalloc.stop()
