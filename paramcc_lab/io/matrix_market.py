"""The Matrix Market format. Rows are the nodes 1 to r, and other columns come after them."""

from typing import Any

import numpy as np
from scipy import sparse

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.tables import from_table
from paramcc_lab.io import numbered
from paramcc_lab.io.source import Source, bad_line


def read_matrix_market(source: Source, *, kind: str | None = None) -> Any:
    """Read a real, integer or pattern matrix, general or symmetric."""
    banner = source.utf8[:200].decode(errors="ignore").lower().lstrip().partition("\n")[0].split()
    layout, field, symmetry = [*banner[2:], "", "", ""][:3]
    if not (
        layout in ("coordinate", "array")
        and field in ("real", "double", "integer", "pattern")
        and symmetry in ("general", "symmetric")
    ):
        cause = (
            "expected '%%MatrixMarket matrix coordinate|array real|integer|pattern "
            "general|symmetric'"
        )
        raise bad_line(source.path, 1, cause)
    listed, expected = layout == "coordinate", "ROWS COLUMNS [ENTRIES]"
    header, table = numbered.headed(source, "%", expected)
    r, c, *count = numbered.counts(table, header, (2 + listed,), expected)
    source.require_count(max(r, c), "rows or columns")
    if symmetry == "symmetric" and r != c:
        raise InputError(f"{source.path} is said to be symmetric, and is {r:,} × {c:,}")
    width = 2 * listed + (field != "pattern" or not listed)
    for row in np.flatnonzero(table.widths != width)[:1]:
        raise bad_line(
            source.path, table.lines[row], f"expected {width} fields, found {table.widths[row]}"
        )
    entries = count[0] if listed else r * c if symmetry == "general" else r * (r + 1) // 2
    numbered.require_rows(table, len(table), entries, "entries")
    values = table.reals(table.first + width - 1) if width != 2 else np.ones(entries)
    if listed:
        i, j = (
            numbered.node_positions(table, table.first + k, size) for k, size in enumerate((r, c))
        )
    else:
        j, i = (
            np.divmod(np.arange(entries), max(r, 1))
            if symmetry == "general"
            else np.triu_indices(r)
        )
    if repeats := entries - np.unique(i.astype(np.int64) * c + j).size:
        note(f"repeated entries: {repeats:,}; their values are added")
    matrix = sparse.csr_array((values, (i, j)), shape=(r, c))
    if symmetry == "symmetric":
        mirror = sparse.triu(matrix, 1).T + sparse.tril(matrix, -1).T
        twice = (matrix != 0).multiply(mirror != 0)
        if both := twice.count_nonzero() // 2:
            note(f"pairs listed in both directions: {both:,}; each has the mean of the two values")
        matrix = matrix + mirror - (matrix + mirror).multiply(twice) / 2
    sided = kind in ("bipartite", "hypergraph") or r != c
    return from_table(matrix, range(1, r + 1), range(1 + r * sided, 1 + r * sided + c), kind)
