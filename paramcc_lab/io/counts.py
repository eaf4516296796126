"""A first line that counts the nodes and edges below it, and is no edge itself."""

import numpy as np

from paramcc_lab._util.decisions import record
from paramcc_lab.errors import note
from paramcc_lab.io.cells import are_plain_integers
from paramcc_lab.io.dialect import Sample, take_sample
from paramcc_lab.io.table import Table

#: With this many edges, a first row that happens to count them all is no accident.
_MANY_ROWS = 8


def drop_count_line(table: Table) -> None:
    """Skip a first row such as "6 7" that counts the rest, or tell of one that may be an edge."""
    if len(table) < 3 or table.widths[0] > 3 or not are_plain_integers(table.row(0)):
        return
    if _drop_two_count_lines(table):
        return
    rows = take_sample(table)
    counts = [int(cell) for cell in rows[0]]
    width = len(rows[1])
    if width < 2 or (table.widths[1:] != table.widths[1]).any():
        return
    n_rows = len(table) - 1
    # Of a file's first part, all that can be asked is that the count is not too small.
    edge_counts = [n for n in counts if n == n_rows or (table.is_partial and n > n_rows)]
    if len(counts) == 1:
        is_count = bool(edge_counts) or _counts_nodes(counts[0], _ids_below(table), exactly=True)
    elif not edge_counts or (len(counts) == 3 and not _fits_a_matrix(counts, edge_counts, width)):
        return
    else:
        others = counts.copy()
        others.remove(max(edge_counts))
        n_nodes = max(others)
        ids = _ids_below(table)
        if not _counts_nodes(n_nodes, ids, exactly=False):
            return
        is_count = len(counts) != width or _is_unlike_an_edge(table, rows, n_nodes, ids)
        if not (is_count or table.is_partial):
            note(
                f"{table.path}: the row {rows[0]} is read as an edge; if it counts the nodes and "
                f"edges, pass skip={table.lines[0]}"
            )
    if is_count:
        note(
            f"{table.path}: the row {rows[0]} is skipped, since it counts the rest, and nodes "
            "without an edge are not added; header=False reads it"
        )
        record("skip", int(table.lines[0]), "that line counts the nodes and edges")
        table.drop_first_row()


def _drop_two_count_lines(table: Table) -> bool:
    """Skip a line with the number of nodes and one with that of edges. Return whether they were."""
    if (table.widths[:2] != 1).any() or (table.widths[2:] < 2).any():
        return False
    if not are_plain_integers(table.row(1)):
        return False
    n_edges, n_rows = int(table.row(1)[0]), len(table) - 2
    if not (n_edges == n_rows or (table.is_partial and n_edges > n_rows)):
        return False
    note(
        f"{table.path}: its first two rows are skipped, since they count the rest, and nodes "
        "without an edge are not added"
    )
    record("skip", int(table.lines[1]), "those lines count the nodes and edges")
    table.keep(slice(2, None))
    return True


def _fits_a_matrix(counts: list[int], edge_counts: list[int], width: int) -> bool:
    """Return whether three counts are rows, columns and entries. Among weights, of a square."""
    return counts[2] in edge_counts and (width != 3 or counts[0] == counts[1])


def _ids_below(table: Table) -> set[str]:
    """Return the distinct ids in the first two columns, below the first row."""
    first_cells = table.first_cells[1:]
    return set(table.distinct_texts(np.concatenate([first_cells, first_cells + 1]))[0])


def _counts_nodes(count: int, ids: set[str], exactly: bool) -> bool:
    """Return whether there can be `count` nodes. Unless `exactly`, some may lack an edge."""
    if count == len(ids):
        return True
    if count < len(ids) or not are_plain_integers(ids):
        return count > len(ids) and not exactly
    largest = max(map(int, ids))
    return count in (largest, largest + 1) if exactly else count >= largest


def _is_unlike_an_edge(table: Table, rows: Sample, n_nodes: int, ids: set[str]) -> bool:
    """Return whether a first row that fits as the counts fits badly as an edge."""
    first, *rest = rows
    if not are_plain_integers(ids):
        return not any(map(str.isdecimal, ids))
    sources = [int(row[0]) for row in rest]
    is_sorted = sources == sorted(sources)
    breaks_the_order = is_sorted and int(first[0]) > sources[0]
    if table.is_partial:
        # Both counts are as large as any id so far, which an edge is only in a falling order.
        is_shuffled = not is_sorted and sources != sorted(sources, reverse=True)
        return is_shuffled or (breaks_the_order and int(first[0]) >= sources[-1])
    if first[0] == first[1] or not _counts_nodes(n_nodes, ids, exactly=True):
        return first[0] == first[1] or (breaks_the_order and len(rest) >= _MANY_ROWS)
    with_first = [int(first[0]), *sources]
    if with_first in (sorted(with_first), sorted(with_first, reverse=True)):
        return False
    has_a_stranger = not set(first[:2]) <= ids
    return (
        (has_a_stranger and len(rest) > 2)
        or (is_sorted and len(rest) > 3)
        or len(rest) >= _MANY_ROWS
    )
