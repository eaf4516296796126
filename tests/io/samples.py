"""One weighted graph with an isolated node, in each format that other libraries can write."""

import bz2
import json
import lzma

import h5py
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from tests.io.files import saved, zipped

NODES = ["ash", "bay tree", "cob", "déw", "elm"]
EDGES = {("ash", "bay tree"): 2.0, ("bay tree", "cob"): 0.5, ("ash", "déw"): 3.0}
GRAPH = nx.Graph()
GRAPH.add_nodes_from(NODES)
GRAPH.add_weighted_edges_from((u, v, weight) for (u, v), weight in EDGES.items())
MATRIX = nx.to_numpy_array(GRAPH)
CSV = "source,target,weight\n" + "".join(f"{u},{v},{w}\n" for (u, v), w in EDGES.items())


def hdf5(fill):
    def write(file):
        with h5py.File(file, "w") as store:
            fill(store)

    return saved(write)


def put_sparse(store, path, matrix, layout="csr"):
    matrix = sparse.coo_array(matrix).asformat(layout)
    group = store.create_group(path)
    group.attrs.update({"encoding-type": f"{layout}_matrix", "shape": matrix.shape})
    group.update(data=matrix.data, indices=matrix.indices, indptr=matrix.indptr)


def fill_anndata(store, names=NODES, layout="csr"):
    store["X"] = np.arange(10.0).reshape(5, 2)
    for axis, index in (("obs", names), ("var", ["g1", "g2"])):
        store.create_group(axis).attrs["_index"] = "barcode"
        store[axis].create_dataset("barcode", data=index, dtype=h5py.string_dtype())
    put_sparse(store, "obsp/connectivities", MATRIX.astype(np.float32), layout)
    put_sparse(store, "obsp/distances", 7 * np.triu(MATRIX), layout)


def parquet(frame, **options):
    pytest.importorskip("pyarrow")
    return saved(lambda file: frame.to_parquet(file, **options))


#: How to make each file. Those in the second table have no ids.
NAMED = {
    "graphml": lambda: saved(lambda file: nx.write_graphml(GRAPH, file)),
    "gml": lambda: saved(lambda file: nx.write_gml(GRAPH, file)),
    "gexf": lambda: saved(lambda file: nx.write_gexf(GRAPH, file)),
    "pajek": lambda: saved(lambda file: nx.write_pajek(GRAPH, file)),
    "links": lambda: json.dumps(nx.node_link_data(GRAPH, edges="links")).encode(),
    "edges": lambda: json.dumps(nx.node_link_data(GRAPH, edges="edges")).encode(),
    "cytoscape": lambda: json.dumps(nx.cytoscape_data(GRAPH)).encode(),
    "h5ad": lambda: hdf5(fill_anndata),
    "parquet": lambda: parquet(nx.to_pandas_edgelist(GRAPH)),
    "parquet matrix": lambda: parquet(nx.to_pandas_adjacency(GRAPH)),
    "bzip2": lambda: bz2.compress(CSV.encode()),
    "xz": lambda: lzma.compress(CSV.encode()),
    "zip": lambda: zipped({"in/edges.csv": CSV, "__MACOSX/in/._edges.csv": "x", "in/": ""}),
}
NUMBERED = {
    "npy": lambda: saved(lambda file: np.save(file, MATRIX)),
    "npz": lambda: saved(lambda file: np.savez_compressed(file, A=MATRIX, labels=np.arange(5))),
    "csr": lambda: saved(lambda file: sparse.save_npz(file, sparse.csr_array(MATRIX), False)),
    "coo": lambda: saved(lambda file: sparse.save_npz(file, sparse.coo_matrix(MATRIX))),
    "dia": lambda: saved(lambda file: sparse.save_npz(file, sparse.dia_array(MATRIX))),
    "hdf5": lambda: hdf5(lambda store: store.create_dataset("graphs/first", data=MATRIX)),
}
