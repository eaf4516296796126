"""What the formats with a header of counts, and nodes numbered from 1, have in common."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from paramcc_lab._util.files import FilePath
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.io.cells import are_plain_integers
from paramcc_lab.io.formats import AnyGraph
from paramcc_lab.io.source import Source, line_error
from paramcc_lab.io.table import Table

#: No more of a header's fields are looked at. Every format has fewer.
_MAX_HEADER_FIELDS = 8
#: Up to here, a float holds every whole number.
_MAX_WHOLE_WEIGHT = 2**53


class Header(NamedTuple):
    """The first line of a file that is not a comment."""

    path: FilePath
    line: int
    fields: list[str]
    pattern: str  # what the format expects there, as errors show it

    def mismatch(self) -> InputError:
        """Return the error for a header that is not of its format's pattern."""
        return line_error(self.path, self.line, f"expected the header {self.pattern!r}")

    def read_counts(self, lengths: Collection[int], skip: int = 0) -> list[int]:
        """Return the whole numbers after the first `skip` fields. There may be any of `lengths`."""
        texts = [field.lstrip("0") or "0" for field in self.fields[skip:]]
        if len(texts) not in lengths or not are_plain_integers(texts):
            raise self.mismatch()
        counts = list(map(int, texts))
        if min(counts) < 0:
            raise line_error(self.path, self.line, "the header's counts must not be negative")
        return counts


def split_header(
    source: Source, comment_marks: str, pattern: str, *, keep_blank_rows: bool = False
) -> tuple[Header, Table]:
    """Return the header, which should be of this `pattern`, and the rows after it."""
    table = Table(source)
    table.keep(~table.starts_with(comment_marks))
    is_filled = table.widths > 0
    if not is_filled.any():
        raise Header(source.path, 1, [], pattern).mismatch()
    row = int(np.argmax(is_filled))
    header = Header(source.path, int(table.lines[row]), table.row(row, _MAX_HEADER_FIELDS), pattern)
    is_kept = np.arange(len(table)) > row
    if not keep_blank_rows:
        is_kept &= is_filled
    table.keep(is_kept)
    return header, table


def check_announced(table: Table, found: int, announced: int, things: str) -> None:
    """Refuse a count of `things` that contradicts the header. A file's start has fewer."""
    if found > announced or (found < announced and not table.is_partial):
        raise InputError(f"{table.path} announces {announced:,} {things} and holds {found:,}")


def read_positions(table: Table, cells: np.ndarray, n: int, things: str = "nodes") -> np.ndarray:
    """Read numbers from 1 to n, and return them as positions from 0."""
    numbers = table.read_integers(cells)
    outside = np.flatnonzero((numbers < 1) | (numbers > n))
    if outside.size:
        cause = f"expected {things} from 1 to {n}, found {numbers[outside[0]]}"
        raise table.cell_error(cells[outside[0]], cause)
    return (numbers - 1).astype(np.int32)


def number_nodes(n: int) -> tuple[int, ...]:
    """Return the ids 1 to n."""
    return tuple(range(1, n + 1))


def note_numbering(data: AnyGraph, format_name: str) -> None:
    """Tell a user whose ids the format cannot hold."""
    if data.nodes != number_nodes(data.n_nodes):
        note(f"{format_name} has no ids: the nodes are numbered from 1, in the order of .nodes")


def require_whole_weights(weights: np.ndarray, format_name: str) -> None:
    """Refuse weights other than the positive whole numbers that the format takes."""
    wrong = weights[(weights != np.rint(weights)) | (weights < 1) | (weights > _MAX_WHOLE_WEIGHT)]
    if wrong.size:
        raise InputError(
            f"{format_name} takes positive whole weights, not {wrong[0]:g}; an edge list takes any"
        )


def as_plain_graph(data: AnyGraph, format_name: str) -> Graph:
    """Return the undirected graph without colours that the format takes."""
    graph = data.graph if isinstance(data, Bipartite) else data
    if not isinstance(graph, Graph) or graph.directed or graph.colors is not None:
        raise InputError(
            f"{format_name} takes an undirected graph without colours, not {data!r}; "
            "an edge list takes it"
        )
    note_numbering(graph, format_name)
    return graph
