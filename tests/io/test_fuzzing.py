"""Damaged files of every format give only a graph, an InputError or a TooLargeError."""

import contextlib
import os
import random
import re

import pytest
from scipy.io import savemat
from scipy.sparse import csc_array

import paramcc_lab as pcc
from tests.io.files import saved, zipped
from tests.io.samples import MATRIX, NAMED, NUMBERED

pytestmark = pytest.mark.filterwarnings("ignore::paramcc_lab.InputNote", "error::RuntimeWarning")

TEXTS = {
    "g.sif": b"ash\tpp\tbay\tcob\ncob\tpd\tdew\nelm\n",
    "konect": b"% bip posweighted\n% 3 2 2\n1 1 2.5 100\n1 2 1 200\n2 2 3 300\n",
    "multicut": b"MULTICUT\n0 1 1.5\n1 2 -2\n",
    "cplib": b"4\n1 -2 0\n3 0\n-4\n",
    "pajek matrix": b'*Vertices 3 1\n1 "a"\n*Matrix\n1 2\n*Arcslist :1\n1 2 3\n',
    "g.mtx": b"% 3 3 2\n2 1 1\n3 2 1\n",
    "triangle": b",a,b,c\na,,,\nb,0.5,,\nc,NA,0.1,\n",
    "bare triangle": b"1\n.5 1\n.2 .1 1\n.3 .4 .6 1\n",
    "totals": b"id,X1,X2,X3,Total\n1,0,1,1,2\n2,1,0,0,1\n3,1,0,0,1\nTotal,2,1,1,4\n",
    "incidence": b"1 0 1 0\n0 1 1 0\n1 1 0 1\n",
    "pair": zipped({"x-nverts.txt": "2\n1\n", "x-simplices.txt": "1\n2\n3\n"}, 0),
}
#: HDF5 is left out, since its bytes are parsed by its own library alone.
MAKERS = {name: make for name, make in (NAMED | NUMBERED).items() if name not in ("h5ad", "hdf5")}
MAKERS["mat"] = lambda: saved(
    lambda file: savemat(file, {"Problem": {"A": csc_array(MATRIX), "name": "x", "b": MATRIX}})
)
PIECES = [
    *(bytes([byte]) for byte in b'0-19 \n\r\t,;"#%*.e[]{}<>:\xff\0'),
    *(b"9" * 30, b"NaN", b"1e999", b"null", b"true", b"[]", b"{}", b'""', b"[[1]]", b""),
]
#: A number, a word or a string, which is replaced whole so that the file may still parse.
TOKEN = re.compile(rb'"[^"]*"|[\w.]+')


def damage(content, rng):
    text = bytearray(content)
    for _ in range(rng.randint(1, 3)):
        spans = [token.span() for token in TOKEN.finditer(text)] or [(0, 0)]
        at = rng.randint(0, len(text))
        start, end = rng.choice([rng.choice(spans), (at, at + rng.choice([0, 1, 1, 5, 999]))])
        other = slice(*rng.choice(spans))
        text[start:end] = rng.choice(
            [rng.choice(PIECES), text[other], rng.randbytes(end - start)[:9]]
        )
    return text


@pytest.mark.parametrize("name", [*TEXTS, *MAKERS])
def test_a_damaged_file(tmp_path, name):
    content = TEXTS[name] if name in TEXTS else MAKERS[name]()
    rng = random.Random(name)
    for _ in range(60 * int(os.environ.get("PARAMCC_TEST_SCALE", "1"))):
        (tmp_path / name).write_bytes(damage(content, rng))
        kind = rng.choice([None, None, "graph", "colored", "bipartite", "hypergraph"])
        with contextlib.suppress(pcc.InputError, pcc.TooLargeError):
            data = pcc.read(tmp_path / name, kind=kind)
            assert len(set(data.nodes)) == data.n_nodes and abs(data.weights).sum() < float("inf")
