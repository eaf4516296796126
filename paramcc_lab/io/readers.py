"""Which function reads each format."""

from collections.abc import Callable

from paramcc_lab.io.formats import AnyGraph, Format

#: A reader takes a `Source`, and the options of its format as keyword arguments.
Reader = Callable[..., AnyGraph]


def import_reader(format: Format) -> Reader:
    """Return the reader of a format. It is imported only now, since most load a heavy library."""
    match format:
        case "csv" | "tsv" | "xlsx" | "edgelist" | "matrix" | "hyperedges":
            from paramcc_lab.io.delimited import read_table

            return read_table
        case "hmetis":
            from paramcc_lab.io.metis import read_hmetis

            return read_hmetis
        case "metis":
            from paramcc_lab.io.metis import read_metis

            return read_metis
        case "pace":
            from paramcc_lab.io.pace import read_pace

            return read_pace
        case "multicut":
            from paramcc_lab.io.multicut import read_multicut

            return read_multicut
        case "mtx":
            from paramcc_lab.io.matrix_market import read_matrix_market

            return read_matrix_market
        case "mat":
            from paramcc_lab.io.matlab import read_matlab

            return read_matlab
        case "hif":
            from paramcc_lab.io.hif import read_hif

            return read_hif
        case "graphml":
            from paramcc_lab.io.graphml import read_graphml

            return read_graphml
        case "gml":
            from paramcc_lab.io.gml import read_gml

            return read_gml
        case "gexf":
            from paramcc_lab.io.gexf import read_gexf

            return read_gexf
        case "pajek":
            from paramcc_lab.io.pajek import read_pajek

            return read_pajek
        case "nodelink":
            from paramcc_lab.io.node_link import read_node_link

            return read_node_link
        case "cplib":
            from paramcc_lab.io.cplib import read_cplib

            return read_cplib
        case "sif":
            from paramcc_lab.io.sif import read_sif

            return read_sif
        case "konect":
            from paramcc_lab.io.konect import read_konect

            return read_konect
        case "simplices":
            from paramcc_lab.io.simplices import read_simplices

            return read_simplices
        case "npy":
            from paramcc_lab.io.numpy_files import read_npy

            return read_npy
        case "npz":
            from paramcc_lab.io.numpy_files import read_npz

            return read_npz
        case "parquet":
            from paramcc_lab.io.parquet import read_parquet

            return read_parquet
        case "h5ad":
            from paramcc_lab.io.hdf5 import read_h5ad

            return read_h5ad
        case "hdf5":
            from paramcc_lab.io.hdf5 import read_hdf5

            return read_hdf5
