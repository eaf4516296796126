"""The edge lists that networkx writes by default: ``a b {'weight': 3}``."""

import re

from paramcc_lab.errors import note
from paramcc_lab.io.source import Source

_DICT = re.compile(rb"(?m)(?<=[ \t,;|])\{('.*)?\}(?=[ \t\r]*$)")
_WEIGHT = re.compile(rb"(?i)'weight': (?:np\.\w+\()?([^,)]+)\)?")


def without_attribute_dicts(source: Source) -> Source:
    """If the first edge ends in a dict, put each edge's weight in its dict's place, or else 1."""
    first = re.search(rb"(?m)^[^#%\s].*", source.utf8[:100_000])
    if not (first and _DICT.search(first[0])):
        return source
    unread: dict[bytes, None] = {}

    def weight(found: re.Match[bytes]) -> bytes:
        unread.update(dict.fromkeys(re.findall(rb"'([^']*)':", _WEIGHT.sub(b"", found[1] or b""))))
        return given[1] if (given := _WEIGHT.search(found[1] or b"")) else b"1"

    text = _DICT.sub(weight, source.utf8)
    if unread:
        names = ", ".join(repr(name.decode()) for name in list(unread)[:8])
        note(f"{source.path}: edge attributes not read: {names}")
    return Source(source.path, text)
