"""Pajek's .net format: a list of vertices, and then sections of edges, arcs or a matrix.

It is parsed here, since networkx's reader takes every section after the first for more of the
first, merges vertices that share a label, and reads a weight that it cannot parse as none.
"""

import html
import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from paramcc_lab._util.numerals import NUMBER
from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs import Bipartite, Graph
from paramcc_lab.io.formats import Kind
from paramcc_lab.io.markup import Attribute, Attributes, Edge, Markup, choose_ids, convert_markup
from paramcc_lab.io.source import Source, line_error

#: A field of a line: text in quotes, or anything up to a blank.
_FIELD = re.compile(r'"((?:[^"\\]|\\"(?=[^"]*")|\\)*+)"|(\S+)')
#: How Pajek writes a character that is not ASCII, and igraph a quote.
_CHARACTER_CODE = re.compile(r"&#[0-9]{1,7};")
#: A count, or a vertex's number.
_WHOLE = re.compile(r"[0-9]{1,18}")
#: The sections that hold the graph, and whether those in each are arcs.
_IS_ARC = {"*edges": False, "*arcs": True, "*edgeslist": False, "*arcslist": True, "*matrix": True}


class Line(NamedTuple):
    """A line that is neither blank nor a comment."""

    number: int
    fields: list[str]


def read_pajek(
    source: Source,
    *,
    kind: Kind | None = None,
    weight: Attribute = True,
    color: Attribute = True,
    names: Attribute = True,
) -> Graph | Bipartite:
    """Read one network, whose ids are the vertices' labels if all have a different one."""
    network = None
    for heading, lines in _split_sections(source):
        word = heading.fields[0].lower()
        if word == "*vertices" and network is None:
            network = _Network(source, heading, lines)
        elif word in _IS_ARC and network is not None:
            network.add_section(heading, lines)
        elif word in ("*partition", "*vector", "*permutation", "*cluster") and network is not None:
            note(
                f"{source.path}: what follows the network, from line {heading.number}, is not read"
            )
            break
        elif word != "*network" or network is not None or lines:
            cause = f"expected one network, with *Vertices first, and found {heading.fields[0]:.40}"
            raise line_error(source.path, heading.number, cause)
    if network is None:
        raise InputError(f"{source.path} has no line *Vertices")
    if not network.has_sections:
        note(f"{source.path} has no section *Edges or *Arcs; it may be cut short")

    markup = Markup(network.nodes, network.edges, is_directed=False)
    id_of = choose_ids(markup, names, numbers_are_made_up=True)
    if network.n_left is not None and kind in (None, "bipartite"):
        kind = "bipartite"
        for number, attributes in enumerate(network.nodes.values()):
            attributes["bipartite"] = number >= network.n_left
    return convert_markup(markup, id_of, kind, weight, color)


def _split_sections(source: Source) -> Iterator[tuple[Line, list[Line]]]:
    """Yield each line that starts with a star, and the lines below it."""
    heading = None
    lines: list[Line] = []
    for number, raw in enumerate(source.utf8.splitlines(), 1):
        text = raw.decode().strip()
        if not text or text[0] in "%#":
            continue
        fields = [bare or quoted.replace('\\"', '"') for quoted, bare in _FIELD.findall(text)]
        if text[0] == "*":
            if heading is not None:
                yield heading, lines
            heading, lines = Line(number, fields), []
        elif heading is None:
            raise line_error(source.path, number, "expected *Vertices and their number")
        else:
            lines.append(Line(number, fields))
    if heading is not None:
        yield heading, lines


def _decode_character(code: re.Match[str]) -> str:
    """Return the character that a code such as &#233; stands for."""
    return html.unescape(code[0])


class _Network:
    """The vertices, which are numbered from 1, and the edges of the sections read so far."""

    def __init__(self, source: Source, heading: Line, lines: list[Line]) -> None:
        self._path = source.path
        counts = heading.fields[1:]
        if len(counts) not in (1, 2) or not all(map(_WHOLE.fullmatch, counts)):
            raise self._error(heading, "expected *Vertices and their number")
        n = int(counts[0])
        source.check_count(n, "nodes")
        #: In a network of two modes, so many vertices come first and are the left side.
        self.n_left = int(counts[1]) if len(counts) == 2 else None
        if (self.n_left or 0) > n:
            raise self._error(heading, "the first mode has more vertices than there are")
        self.nodes: dict[Hashable, Attributes] = {number: {} for number in range(1, n + 1)}
        self.edges: list[Edge] = []
        for line in lines:
            attributes = self.nodes[self._read_vertex(line, line.fields[0])]
            if attributes:
                raise self._error(line, "this vertex is listed twice; is *Edges missing above?")
            attributes["label"] = _CHARACTER_CODE.sub(_decode_character, "".join(line.fields[1:2]))
        #: Whether a section of edges has been seen, even an empty one.
        self.has_sections = False

    def add_section(self, heading: Line, lines: list[Line]) -> None:
        """Read a section. Its heading may name a relation, as in ``*Arcs :2 "likes"``."""
        self.has_sections = True
        word, *rest = heading.fields
        is_arc = _IS_ARC[word.lower()]
        shared: Attributes = {}
        if rest and rest[0].startswith(":"):
            shared["color"] = rest[1] if len(rest) > 1 else rest[0][1:]
        if word.lower() == "*matrix":
            self._add_matrix(heading, lines, shared)
            return
        for line in lines:
            if word.lower().endswith("list"):
                first, *others = (self._read_vertex(line, field) for field in line.fields)
                self.edges += [Edge(first, other, shared, is_arc) for other in others]
            else:
                self._add_edge(line, shared, is_arc)

    def _add_edge(self, line: Line, shared: Attributes, is_arc: bool) -> None:
        """Read two vertices, any weight, and pairs such as ``c Red`` that say how it is drawn."""
        fields = line.fields
        attributes = dict(shared)
        if fields[0].endswith(":"):  # the number of the edge's relation
            attributes["color"], fields = fields[0][:-1], fields[1:]
        if len(fields) < 2:
            raise self._error(line, "expected two vertices")
        if len(fields) > 2 and not (fields[2].isalpha() and len(fields) > 3):
            attributes["weight"] = self._read_number(line, fields[2])
        ends = (self._read_vertex(line, field) for field in fields[:2])
        self.edges.append(Edge(next(ends), next(ends), attributes, is_arc))

    def _add_matrix(self, heading: Line, lines: list[Line], shared: Attributes) -> None:
        """Read a square matrix, or with two modes one of left × right."""
        n_rows = len(self.nodes) if self.n_left is None else self.n_left
        n_before = self.n_left or 0  # the vertices before that of the first column
        n_columns = len(self.nodes) - n_before
        values = [self._read_number(line, field) for line in lines for field in line.fields]
        if len(values) != n_rows * n_columns:
            cause = f"expected {n_rows:,} × {n_columns:,} entries, found {len(values):,}"
            raise self._error(heading, cause)
        weight_of = {
            (place // n_columns + 1, place % n_columns + n_before + 1): value
            for place, value in enumerate(values)
            if value
        }
        is_symmetric = all(weight_of.get((v, u)) == value for (u, v), value in weight_of.items())
        is_arc = self.n_left is None and not is_symmetric
        for (u, v), value in weight_of.items():
            if is_arc or u <= v:
                self.edges.append(Edge(u, v, shared | {"weight": value}, is_arc))

    def _read_vertex(self, line: Line, field: str) -> int:
        """Return a vertex's number."""
        if not _WHOLE.fullmatch(field) or int(field) not in self.nodes:
            cause = f"expected a vertex from 1 to {len(self.nodes)}, found {field!r:.40}"
            raise self._error(line, cause)
        return int(field)

    def _read_number(self, line: Line, field: str) -> float:
        """Return a weight."""
        if not NUMBER.fullmatch(field):
            raise self._error(line, f"{field!r:.40} is not a finite number")
        return float(field)

    def _error(self, line: Line, cause: str) -> InputError:
        """Return the error for a fault at this line."""
        return line_error(self._path, line.number, cause)
