"""The edge lists that networkx writes by default: ``a b {'weight': 3}``."""

import re

from paramcc_lab.errors import note
from paramcc_lab.io.source import Source
from paramcc_lab.io.tidying import HEAD_BYTES, with_text

#: A line that is neither blank nor a comment.
_DATA_LINE = re.compile(rb"(?m)^[^#%\s].*")
#: A dict that ends a line, and the items in it.
_DICT = re.compile(rb"(?m)(?<=[ \t,;|])\{(?P<items>'.*)?\}(?=[ \t\r]*$)")
#: The item of a weight. Its value may be wrapped, as in ``np.float64(2.5)``.
_WEIGHT = re.compile(rb"(?i)'weight': (?:np\.\w+\()?(?P<value>[^,)]+)\)?")
#: The key of any item.
_KEY = re.compile(rb"'([^']*)':")


def replace_attribute_dicts(source: Source) -> Source:
    """If the first edge ends in a dict, put each edge's weight in its dict's place, or else 1."""
    first_edge = _DATA_LINE.search(source.utf8[:HEAD_BYTES])
    if not (first_edge and _DICT.search(first_edge[0])):
        return source
    unread: dict[bytes, None] = {}  # a set that keeps its order

    def take_weight(attributes: re.Match[bytes]) -> bytes:
        items = attributes["items"] or b""
        other_keys = _KEY.findall(_WEIGHT.sub(b"", items))
        unread.update(dict.fromkeys(other_keys))
        weight = _WEIGHT.search(items)
        return weight["value"] if weight else b"1"

    text = _DICT.sub(take_weight, source.utf8)
    if unread:
        names = ", ".join(repr(name.decode()) for name in list(unread)[:8])
        note(f"{source.path}: edge attributes not read: {names}")
    return with_text(source, text)
