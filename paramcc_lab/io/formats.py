"""The names of the formats and of the kinds of data, and the extensions that stand for them."""

import os
import re
from pathlib import PurePath
from typing import Literal, get_args

from paramcc_lab._util.files import FilePath
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph

#: What a file can hold.
AnyGraph = Graph | Bipartite | Hypergraph
#: What a user can ask to have it read as. "colored" is a graph whose third column is a colour.
Kind = Literal["graph", "colored", "bipartite", "hypergraph"]

#: What the rows of a table can be.
Shape = Literal["edgelist", "matrix", "hyperedges"]
#: The formats that are tables. The first three leave the shape to be guessed.
TableFormat = Literal["csv", "tsv", "xlsx", Shape]
#: The formats that are lines of numbers or names.
_LineFormat = Literal[
    "hmetis", "metis", "pace", "multicut", "cplib", "mtx", "sif", "konect", "simplices"
]
#: The formats whose nodes and edges can have attributes.
_MarkupFormat = Literal["hif", "graphml", "gml", "gexf", "pajek", "nodelink"]
#: The formats that are not text, but for workbooks.
_BinaryFormat = Literal["mat", "npy", "npz", "parquet", "h5ad", "hdf5"]
#: The formats that can be read.
Format = Literal[TableFormat, _LineFormat, _MarkupFormat, _BinaryFormat]
#: The formats whose readers make sense of just the start of a file.
READS_IN_PART = (
    *get_args(TableFormat),
    *("hmetis", "metis", "pace", "multicut", "mtx", "sif", "konect", "parquet"),
)
#: The formats in which a graph can be written.
GraphFormat = Literal["csv", "tsv", "edgelist", "hmetis", "metis", "pace", "hif"]
#: The formats in which a result can be written.
ResultFormat = Literal["csv", "tsv", "json", "zip", "html"]

#: The character between a number's whole part and its fraction.
DecimalMark = Literal[".", ","]

#: The format that each extension stands for.
EXTENSIONS: dict[str, Format] = {
    "csv": "csv",
    "edgelist": "edgelist",
    "edges": "edgelist",
    "gexf": "gexf",
    "gml": "gml",
    "gr": "pace",
    "graph": "metis",
    "graphml": "graphml",
    "h5ad": "h5ad",
    "hgr": "hmetis",
    "hif": "hif",
    "hmetis": "hmetis",
    "hyperedges": "hyperedges",
    "json": "hif",
    "mat": "mat",
    "metis": "metis",
    "mtx": "mtx",
    "npy": "npy",
    "npz": "npz",
    "pace": "pace",
    "parquet": "parquet",
    "sif": "sif",
    "tsv": "tsv",
    "xlsm": "xlsx",
    "xlsx": "xlsx",
}
#: The word by which the names of Benson's two files differ.
PAIRED_NAME = r"(?<![^-_/])(nverts|simplices)(?=\.txt(\.gz|\.bz2|\.xz)?$)"
#: The start of the comment in which an edge list names its nodes that have no edge.
ISOLATED_COMMENT = "# isolated nodes: "


def extension(path: FilePath) -> str:
    """Return a file's extension in lower case and without its dot, looking past any packing."""
    name = re.sub(r"\.(gz|bz2|xz)$", "", os.fspath(path).lower())
    return PurePath(name).suffix[1:]
