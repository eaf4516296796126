"""Benson's pair of files: NAME-nverts.txt has each hyperedge's size, NAME-simplices.txt its nodes.

Either file may be named, and the other is looked for beside it. Both may also be in a zip archive.
"""

import re
from pathlib import Path

import numpy as np

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Hypergraph
from paramcc_lab.graphs.ids import positions
from paramcc_lab.graphs.tables import from_incidences
from paramcc_lab.io import packing
from paramcc_lab.io.formats import PAIRED_NAME
from paramcc_lab.io.source import Source
from paramcc_lab.io.table import Table


def read_simplices(source: Source) -> Hypergraph:
    """Read the hyperedges. One that occurs several times stays several hyperedges."""
    size_file, member_file = _open_members(source) if source.is_zip else _open_neighbours(source)
    sizes = _read_column(size_file)
    members = _read_column(member_file)
    if (sizes < 0).any() or (sizes > members.size).any() or sizes.sum() != members.size:
        raise InputError(
            f"the sizes in {size_file.path} must add up to the {members.size:,} nodes in "
            f"{member_file.path}, and add up to {sum(sizes.tolist()):,}; one may be cut short"
        )
    nodes, member_positions = positions(members, None)
    hyperedge_of_member = np.repeat(np.arange(sizes.size), sizes)
    return from_incidences(nodes, member_positions, hyperedge_of_member, sizes.size, None)


def _rename(name: str, part: str) -> str:
    """Return the name of the pair's file of "nverts" or "simplices", given that of either."""
    return re.sub(PAIRED_NAME, part, name)


def _open_members(source: Source) -> tuple[Source, Source]:
    """Return the two files in an archive."""
    with source.open_zip() as archive:
        names = [name for name in packing.list_members(archive) if re.search(PAIRED_NAME, name)]
    pair = [_rename(name, part) for name in names[:1] for part in ("nverts", "simplices")]
    if not names or sorted(names) != pair:
        raise InputError(f"expected one file of nverts and one of simplices, and found {names}")
    return source.open_member(pair[0]), source.open_member(pair[1])


def _open_neighbours(source: Source) -> tuple[Source, Source]:
    """Return the two files, of which `source` is one."""
    path = Path(source.path).expanduser()
    if not re.search(PAIRED_NAME, path.name):
        raise InputError("the two files must be named NAME-nverts.txt and NAME-simplices.txt")
    files = []
    for part in ("nverts", "simplices"):
        wanted = path.with_name(_rename(path.name, part))
        if wanted != path and not wanted.exists():
            raise InputError(
                f"this is one of Benson's two files, and {wanted.name} is not beside it: put it "
                "there, or put both in a zip archive"
            )
        files.append(source if wanted == path else Source.open(wanted, source.encoding))
    return files[0], files[1]


def _read_column(source: Source) -> np.ndarray:
    """Return the whole numbers of a file that has one on each line."""
    table = Table(source)
    table.keep(table.widths > 0)
    wrong = np.flatnonzero(table.widths != 1)
    if wrong.size:
        raise table.row_error(wrong[0], f"expected one number, found {table.row(wrong[0], 5)}")
    return table.read_integers(table.column(0))
