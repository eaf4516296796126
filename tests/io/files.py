"""Writing a file, and reading it back with its notes."""

import io
import warnings
import zipfile
from typing import NamedTuple

import paramcc_lab as pcc


class Reading(NamedTuple):
    data: object
    notes: str

    @property
    def edges(self):
        """Each edge's weight, by its two ends: in their order for an arc, and else sorted."""
        graph = getattr(self.data, "graph", self.data)
        pairs = [(graph.nodes[u], graph.nodes[v]) for u, v in graph.edges]
        if isinstance(self.data, pcc.Graph) and not graph.directed:
            pairs = [tuple(sorted(pair, key=str)) for pair in pairs]
        return dict(zip(pairs, graph.weights.tolist(), strict=True))


def noting(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        data = call()
    assert {each.category for each in caught} <= {pcc.InputNote}
    return Reading(data, " | ".join(str(each.message) for each in caught))


def read(folder, content, name="data", **options):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return noting(lambda: pcc.read(folder / name, **options))


def saved(write):
    """Return the bytes that `write` puts into an open file."""
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()
