"""The names of the formats and of the kinds of data, and the extensions that stand for them."""

import os
import re
from pathlib import PurePath
from typing import Literal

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
#: The formats that can be read.
Format = Literal[
    TableFormat, "hmetis", "metis", "pace", "multicut", "mtx", "mat", "hif", "graphml", "gml"
]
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
    "gml": "gml",
    "gr": "pace",
    "graph": "metis",
    "graphml": "graphml",
    "hgr": "hmetis",
    "hif": "hif",
    "hmetis": "hmetis",
    "hyperedges": "hyperedges",
    "json": "hif",
    "mat": "mat",
    "metis": "metis",
    "mtx": "mtx",
    "pace": "pace",
    "tsv": "tsv",
    "xlsm": "xlsx",
    "xlsx": "xlsx",
}
#: The start of the comment in which an edge list names its nodes that have no edge.
ISOLATED_COMMENT = "# isolated nodes: "


def extension(path: FilePath) -> str:
    """Return a file's extension in lower case and without its dot, looking past any packing."""
    name = re.sub(r"\.(gz|bz2|xz)$", "", os.fspath(path).lower())
    return PurePath(name).suffix[1:]
