"""KONECT's edge lists, whose first line says what kind of network follows.

A row has two nodes, and then perhaps a weight and a time. In a bipartite network, each side is
numbered from 1.
"""

import re
from functools import partial

from paramcc_lab._util.decisions import record
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import ColumnChoice
from paramcc_lab.io.delimited import read_table
from paramcc_lab.io.formats import AnyGraph, Kind
from paramcc_lab.io.source import Source, line_error

#: The first line, and the second if it counts the rows and the nodes of each column.
_BANNER = re.compile(
    rb"\s*%[ \t]*(?P<structure>sym|asym|bip)[ \t]+(?P<weights>\w+)\s*"
    rb"(%[ \t]*(?P<n_rows>\d{1,18})[ \t]+\d+[ \t]+\d+\s)?"
)
#: A line that is no comment.
_ROW = re.compile(rb"(?m)(?:^|(?<=\r))[ \t]*[^%\s][^\r\n]*")


def read_konect(
    source: Source,
    *,
    kind: Kind | None = None,
    directed: bool | None = None,
    weight: ColumnChoice = True,
) -> AnyGraph:
    """Read an undirected, directed or bipartite network, as the first line says."""
    banner = _BANNER.match(source.utf8)
    if banner is None:
        raise line_error(source.path, 1, "expected KONECT's banner, such as '% sym unweighted'")
    if banner["weights"] == b"dynamic":
        raise InputError(
            "this KONECT network is a log of edges that are added and removed; format='edgelist' "
            "adds up each pair's +1 and -1"
        )
    first_row = _ROW.search(source.utf8)
    has_third_column = first_row is not None and len(first_row[0].split()) > 2
    color: ColumnChoice = False
    if kind == "colored" and has_third_column:
        weight, color = False, 2
    elif weight is True:
        weight = 2 if has_third_column else False
    if directed is None:
        directed = banner["structure"] == b"asym"
        record("directed", directed, "KONECT's banner says so")
    _check_rows(source, banner["n_rows"])

    read = partial(
        read_table, source, shape="edgelist", sep=" ", header=False, weight=weight, color=color
    )
    if banner["structure"] != b"bip":
        wanted = None if kind == "hypergraph" else kind  # whose hyperedges are then the edges
        return read(kind=wanted, directed=directed, source=0, target=1)
    record("kind", kind or "bipartite", "KONECT's banner says that there are two sides")
    if kind == "hypergraph":
        note(f"{source.path}: the left side is read as the nodes, and the right as the hyperedges")
        return read(kind=kind, node=0, hyperedge=1)
    return read(kind="bipartite", source=0, target=1)


def _check_rows(source: Source, announced: bytes | None) -> None:
    """Tell of fewer lines than the banner counts rows."""
    if announced is None or source.is_partial:
        return
    n_lines = max(source.utf8.strip().count(end) for end in (b"\n", b"\r")) + 1
    n_rows = n_lines - source.utf8.count(b"%")
    if n_rows < int(announced):
        note(f"{source.path} announces {int(announced):,} rows and holds {n_rows:,}; is it whole?")
