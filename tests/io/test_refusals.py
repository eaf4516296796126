"""Formats that are known and not read are refused by name, and their lookalikes are still read."""

import gzip
import json
import pickle
import tarfile

import networkx as nx
import pytest

import paramcc_lab as pcc
from tests.io.files import read, saved, zipped
from tests.io.samples import hdf5

GRAPH = nx.path_graph(["ash", "bay", "cob"])


def tar():
    def write(file):
        with tarfile.open(fileobj=file, mode="w") as archive:
            archive.addfile(tarfile.TarInfo("edges.csv"))

    return saved(write)


FOREIGN = [
    ("GDF", "nodedef>name VARCHAR\nash\nbay\nedgedef>node1 VARCHAR,node2 VARCHAR\nash,bay\n"),
    ("Trivial Graph", "1 ash\n2 bay\n3 cob\n#\n1 2\n2 3 likes\n"),
    ("DIMACS", "c colouring\np edge 3 2\ne 1 2\ne 2 3\n"),
    ("DIMACS", "p sp 3 2\na 1 2 5\na 2 3 1\n"),
    ("LGL", "# ash\nbay\ncob\n# bay\ncob\n"),
    ("LGL", "# ash\nbay 2\ncob 1\n# bay\ncob 0.5\n"),
    ("read_adjlist", saved(lambda file: nx.write_adjlist(GRAPH, file))),
    ("adjacency list", "1: 2 3\n2: 1\n3: 1\n"),
    ("DOT", '// trees\ndigraph "G" {\n a -> b;\n}\n'),
    ("UCINET", "DL n=3\nformat = edgelist1\ndata:\n1 2\n"),
    ("VNA", "*Node data\nID\nash\n*Tie data\nfrom to\n"),
    ("LEDA", "# a graph\nLEDA.GRAPH\nstring\nint\n-2\n"),
    ("graph6", nx.to_graph6_bytes(GRAPH)),
    ("XGMML", '<?xml version="1.0"?>\n<graph xmlns="http://www.cs.rpi.edu/XGMML"></graph>'),
    ("<sbml>", '<?xml version="1.0"?>\n<!-- a model -->\n<sbml></sbml>'),
    ("web page", "\n<!DOCTYPE html>\n<html><body>Not found</body></html>"),
    ("Git LFS", "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n"),
    ("adjacency_graph", json.dumps(nx.adjacency_data(GRAPH))),
    ("JSON list", '[{"source": 1, "target": 2}]'),
    ("lines=True", '{"source": 1, "target": 2}\n{"source": 2, "target": 3}\n'),
    ("JSON Graph Format", '{"graph": {"directed": true, "nodes": {"a": {}}, "edges": []}}'),
    ("CX", '[{"CXVersion": "2.0"}]'),
    ("pickle", pickle.dumps(GRAPH)),
    ("tar archive", gzip.compress(tar())),
    ("zstd", b"\x28\xb5\x2f\xfd\x00\x58"),
    ("RDS", gzip.compress(b"X\n\0\0\0\x03\0\x04")),
    ("read_feather", b"ARROW1\0\0\xff\xff"),
    ("SQLite", b"SQLite format 3\0\x10\0"),
    ("old Excel", b"\xd0\xcf\x11\xe0\xa1\xb1"),
    ("OpenDocument", zipped({"mimetype": "", "content.xml": ""})),
    (r"2 files \(edges.csv, nodes.csv\)", zipped({"edges.csv": "a,b", "nodes.csv": "a"})),
    ("0 files", zipped({})),
    ("loom", hdf5(lambda store: store.update({"matrix": [[1]], "row_attrs/Gene": [1]}))),
    ("read_hdf", hdf5(lambda store: store.create_group("df").attrs.create("pandas_type", "frame"))),
]


@pytest.mark.parametrize(("name", "content"), FOREIGN, ids=[name for name, _ in FOREIGN])
@pytest.mark.parametrize("kind", [None, "hypergraph"])
def test_a_foreign_format_is_named(tmp_path, name, content, kind):
    with pytest.raises(pcc.InputError, match=f"data is .*{name}"):
        read(tmp_path, content, kind=kind)


@pytest.mark.filterwarnings("error")
def test_unknown_binary_data_gets_no_note_on_a_code_page(tmp_path):
    (tmp_path / "data").write_bytes(b"\x93\x07\xe9\0\0\x01")
    with pytest.raises(pcc.InputError, match="this is not text"):
        pcc.read(tmp_path / "data")


@pytest.mark.parametrize(
    "text",
    [
        "graph theory\ntheory proof\nproof graph\n",
        "p edge\nedge q\nq p\n",
        "# first\n1 2\n# second\n2 3\n3 4\n",
        "1 2\n2 3\n#\n2 4\n",
        "a b\nb c\n#\nb d\n",
        "GO:1 GO:2\nGO:2 GO:3\nGO:3 GO:4\n",
        "<b>,<i>\n<i>,<u>\n<u>,<b>\n",
        "<http://x/a> <http://x/b>\n<http://x/b> <http://x/c>\n<http://x/c> <http://x/a>\n",
        "% symmetric edges\n1 2\n2 3\n3 4\n",
    ],
)
def test_an_edge_list_that_looks_like_one_is_read(tmp_path, text):
    assert read(tmp_path, text).data.n_edges == 3


def test_a_named_format_overrules_the_refusal(tmp_path):
    assert read(tmp_path, "a b\nb c\n", "g.adjlist", format="edgelist").data.n_edges == 2


def test_an_adjacency_list_without_any_mark(tmp_path):
    text = "a b c\nb a c d\nc a b\nd b\n"
    with pytest.raises(pcc.InputError, match="adjacency list"):
        read(tmp_path, text, kind="graph")
    for kind in (None, "hypergraph"):
        assert "adjacency list" in read(tmp_path, text, kind=kind).notes
