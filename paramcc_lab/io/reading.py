"""`read`: handing a file to the reader of its format."""

import inspect
from collections.abc import Callable
from typing import Any, Literal, TypedDict, Unpack, get_args, overload

from paramcc_lab._util.arguments import choice
from paramcc_lab._util.files import FilePath
from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Bipartite, Graph, Hypergraph, as_bipartite, as_hypergraph
from paramcc_lab.graphs.columns import ColumnChoice, Missing
from paramcc_lab.graphs.expansions import star_expansion
from paramcc_lab.io.detection import detect_format
from paramcc_lab.io.formats import AnyGraph, DecimalMark, Format, Kind, Shape, TableFormat
from paramcc_lab.io.source import Source
from paramcc_lab.io.workbook import sheet_as_text

#: A reader takes a `Source`, and the options of its format as keyword arguments.
Reader = Callable[..., AnyGraph]

#: The keyword arguments of a reader that `read` fills in itself, and a user does not give.
_NOT_OPTIONS = ("kind", "shape")


class ReadOptions(TypedDict, total=False):
    """The options that some formats have. `read` describes them."""

    sep: str | None
    header: bool | None
    comment: str | None
    skip: int
    decimal: DecimalMark | None
    missing: Missing
    directed: bool
    source: ColumnChoice
    target: ColumnChoice
    weight: ColumnChoice
    sign: ColumnChoice
    color: ColumnChoice
    node: ColumnChoice
    hyperedge: ColumnChoice
    variable: str | None


@overload
def read(
    path: FilePath,
    *,
    kind: Literal["graph", "colored"],
    format: Format | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Graph: ...
@overload
def read(
    path: FilePath,
    *,
    kind: Literal["bipartite"],
    format: Format | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Bipartite: ...
@overload
def read(
    path: FilePath,
    *,
    kind: Literal["hypergraph"],
    format: Format | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Hypergraph: ...
# Without a kind, only the file tells which of the three it holds. A union would be refused by
# every problem that takes just one of them.
@overload
def read(
    path: FilePath,
    *,
    kind: Kind | None = None,
    format: Format | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Any: ...
def read(
    path: FilePath,
    *,
    kind: Kind | None = None,
    format: Format | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> AnyGraph:
    r"""Read a file, plain or gzipped, as a `Graph`, a `Bipartite` or a `Hypergraph`.

    Whatever is changed or left out on the way gives an `InputNote`. docs/formats.md has the rules.

    Parameters
    ----------
    path : str or Path
        The file.
    kind : {"graph", "colored", "bipartite", "hypergraph"}, optional
        By default, what the file holds. "colored" is a graph whose third column is a colour.
    format : str, optional
        "edgelist", "matrix" or "hyperedges" for a table of that shape, and "csv", "tsv" or "xlsx"
        for a table of any; or "hmetis", "metis", "pace", "mtx", "mat", "hif", "graphml" or "gml".
        By default it is told from the content and the extension.
    encoding : str, optional
        By default UTF-8, UTF-16 or UTF-32, and Windows-1252 for text that is none of them.
    sheet : str or int, optional
        The name of a workbook's sheet, or its place from 0, if several have content.
    **options
        For a table: `header`, `sep`, `decimal`, `comment`, `skip`, `directed`, and the columns
        `source`, `target`, `weight` and `color`, each a name or a position from 0, or False to
        leave it out. `node` and `hyperedge` are the columns of a table with a row for each
        membership. For GraphML and GML, `weight` and `color`. For MATLAB, `variable`. Every format
        takes ``weight=False``.

    Returns
    -------
    Graph, Bipartite or Hypergraph
        The one that `kind` names, or else the one that the file holds.

    Raises
    ------
    InputError
        Naming the file and the line, and for an ambiguous file the option that settles it.
    TooLargeError
        If the file unpacks to, or announces, far more than its own size can account for.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("from,to,weight\nAnn,Bo,2\nBo,Cy,0.5\n")
    ...     graph = read(path)
    >>> graph.nodes, graph.weights.tolist()
    (('Ann', 'Bo', 'Cy'), [2.0, 0.5])
    """
    return read_source(
        Source.open(path, encoding), kind=kind, format=format, sheet=sheet, **options
    )


def read_source(
    source: Source,
    /,
    *,
    kind: Kind | None = None,
    format: Format | None = None,
    sheet: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> AnyGraph:
    """Read a file that is open already. The arguments are those of `read`."""
    if kind is not None:
        kind = choice("kind", kind, get_args(Kind))
    if format is None:
        format = detect_format(source, kind, has_options=bool(options))
    else:
        format = choice("format", format, get_args(Format))
    reader = _import_reader(format)
    keywords = list(inspect.signature(reader).parameters)[1:]

    arguments: dict[str, object] = dict(options)
    # Where the reader has no option to leave out weights, they are dropped afterwards.
    drop_weights = "weight" not in keywords and options.get("weight", True) in (None, False)
    if drop_weights:
        del arguments["weight"]
    _check_options(arguments, keywords, source.path, format)
    if "kind" in keywords:
        arguments["kind"] = kind
    if format in get_args(Shape):
        arguments["shape"] = format
    if format == "xlsx" or (format in get_args(TableFormat) and source.is_zip):
        source = sheet_as_text(source, sheet)
        arguments["sep"] = "\t"

    with source.naming_errors():
        data = _convert(reader(source, **arguments), kind)
    return _drop_weights(data) if drop_weights else data


def _import_reader(format: Format) -> Reader:
    """Return the reader of a format. It is imported only now, since most of them load Numba."""
    match format:
        case "csv" | "tsv" | "xlsx" | "edgelist" | "matrix" | "hyperedges":
            from paramcc_lab.io.delimited import read_table

            return read_table
        case "hmetis":
            from paramcc_lab.io.metis import read_hmetis

            return read_hmetis
        case "metis":
            from paramcc_lab.io.metis import read_metis

            return read_metis
        case "pace":
            from paramcc_lab.io.pace import read_pace

            return read_pace
        case "multicut":
            from paramcc_lab.io.multicut import read_multicut

            return read_multicut
        case "mtx":
            from paramcc_lab.io.matrix_market import read_matrix_market

            return read_matrix_market
        case "mat":
            from paramcc_lab.io.matlab import read_matlab

            return read_matlab
        case "hif":
            from paramcc_lab.io.hif import read_hif

            return read_hif
        case "graphml":
            from paramcc_lab.io.graphml import read_graphml

            return read_graphml
        case "gml":
            from paramcc_lab.io.gml import read_gml

            return read_gml


def _check_options(
    given: dict[str, object], keywords: list[str], path: FilePath, format: Format
) -> None:
    """Refuse an option that is not among the `keywords` of the format's reader."""
    known = [keyword for keyword in keywords if keyword not in _NOT_OPTIONS]
    for option in given:
        if option not in known:
            raise InputError(
                f"{path} is read as {format}, which has no option {option!r}; "
                f"it has {', '.join(known) or 'none'}"
            )


def _convert(data: AnyGraph, kind: Kind | None) -> AnyGraph:
    """Turn what a file holds into the kind that the user asked for."""
    if kind is None:
        return data
    if kind == "hypergraph":
        return as_hypergraph(data)
    if kind == "bipartite":
        return star_expansion(data) if isinstance(data, Hypergraph) else as_bipartite(data)
    if isinstance(data, Hypergraph):
        raise InputError("it holds a hypergraph, which HyperLam takes, and not a graph")
    return data.graph if isinstance(data, Bipartite) else data


def _drop_weights(data: AnyGraph) -> AnyGraph:
    """Return the same nodes and edges, with every weight 1."""
    if isinstance(data, Hypergraph):
        return Hypergraph.from_sorted_members(data.nodes, data.indptr, data.members)
    return data.unweighted()
