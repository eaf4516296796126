"""Parquet, through pyarrow. Its table is then read by the rules for a DataFrame."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from paramcc_lab._util.decisions import record
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Hypergraph
from paramcc_lab.graphs.columns import ColumnChoice, Missing, is_chosen
from paramcc_lab.graphs.frames import from_frame
from paramcc_lab.graphs.matrix_frames import from_matrix_frame
from paramcc_lab.io.formats import AnyGraph, Kind, Shape
from paramcc_lab.io.source import Source

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

#: The rows are loaded so many at a time, and their size is checked after each batch.
_BATCH_ROWS = 2**16
#: Of a file that is only previewed, so many rows are loaded.
_PREVIEW_ROWS = 2_000
#: Once it is loaded, a value takes at least about this many bytes.
_VALUE_BYTES = 8


def read_parquet(
    file: Source,
    *,
    kind: Kind | None = None,
    shape: Shape | None = None,
    missing: Missing = "error",
    directed: bool = False,
    source: ColumnChoice = True,
    target: ColumnChoice = True,
    weight: ColumnChoice = True,
    sign: ColumnChoice = True,
    color: ColumnChoice = True,
    node: ColumnChoice = None,
    hyperedge: ColumnChoice = None,
) -> AnyGraph:
    """Read a table of edges, of memberships or of hyperedges, or a matrix."""
    table = load_table(file)
    roles = {"source": source, "target": target, "weight": weight, "sign": sign, "color": color}
    if table.num_columns == 1 and table.schema[0].type.num_fields == 1:
        record("kind", "hypergraph", "its one column holds lists")
        return _read_lists(file, table)
    with file.parsing_as("Parquet"):
        frame = as_frame(table)
    if shape == "hyperedges":
        kind = "hypergraph"
    elif shape != "edgelist" and not any(map(is_chosen, [*roles.values(), node, hyperedge])):
        matrix = from_matrix_frame(frame, kind, is_known=shape == "matrix")
        if matrix is not None:
            return matrix if weight or isinstance(matrix, Hypergraph) else matrix.unweighted()
    return from_frame(
        frame, kind, missing=missing, directed=directed, node=node, hyperedge=hyperedge, **roles
    )


def load_table(source: Source, choose: Callable[[list[str]], list[str]] | None = None) -> pa.Table:
    """Load the rows, or only the first of a partial source, unless they far outgrow the file.

    `choose` is given the names of all the columns, and returns those that are to be loaded.
    """
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise InputError(
            f"{source.path} is a Parquet file, and reading one needs pyarrow: "
            "pip install 'paramcc-lab[parquet]'"
        ) from None

    with source.parsing_as("Parquet"), source.open_binary() as file:
        metadata = pq.read_metadata(file)
        columns = [metadata.schema.column(place) for place in range(metadata.num_columns)]
        groups = [metadata.row_group(place) for place in range(metadata.num_row_groups)]
        chunks = [group.column(place) for group in groups for place in range(len(columns))]
        source.check_growth(sum(chunk.total_uncompressed_size for chunk in chunks))
        widths = [max(column.length or 0, _VALUE_BYTES) for column in columns] * len(groups)
        sizes = [chunk.num_values * width for chunk, width in zip(chunks, widths, strict=True)]
        source.check_growth(sum(sizes))

        # As dictionaries, texts are not copied into every row that has them.
        texts = [column.path for column in columns if column.physical_type == "BYTE_ARRAY"]
        reader = pq.ParquetFile(file, metadata=metadata, read_dictionary=texts, pre_buffer=False)
        schema = reader.schema_arrow
        names = None if choose is None else choose(schema.names)
        if names is not None:
            schema = pa.schema([schema.field(name) for name in names])
        batches = []
        n_bytes = 0
        batch_rows = _PREVIEW_ROWS if source.is_partial else _BATCH_ROWS
        for batch in reader.iter_batches(batch_rows, columns=names, use_threads=False):
            n_bytes += batch.num_rows * len(schema) * _VALUE_BYTES
            source.check_growth(n_bytes)
            batches.append(batch)
            if source.is_partial:
                break
        table = pa.Table.from_batches(batches, schema)
        table.validate(full=True)
        return table


def as_frame(table: pa.Table) -> pd.DataFrame:
    """Return the table with any index that pandas saved, and its texts as plain objects."""
    import pandas as pd

    frame = table.to_pandas(use_threads=False)
    for place, dtype in enumerate(frame.dtypes):
        if isinstance(dtype, pd.CategoricalDtype):
            frame.isetitem(place, frame.iloc[:, place].astype(object))
    return frame


def _read_lists(source: Source, table: pa.Table) -> Hypergraph:
    """Read a hyperedge from each list in the table's one column."""
    with source.parsing_as("Parquet"):
        hyperedges = [members.tolist() for members in table.to_pandas().iloc[:, 0].dropna()]
    if len(hyperedges) < table.num_rows or any(None in members for members in hyperedges):
        raise InputError("a hyperedge, or a node in one, is missing")
    return Hypergraph.from_edges(hyperedges)
