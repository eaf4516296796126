"""Deciding which column of a table has the nodes, and which their known classes."""

from collections.abc import Container, Hashable, Sequence

from paramcc_lab.errors import InputError, note
from paramcc_lab.graphs.columns import (
    ColumnChoice,
    plain,
)
from paramcc_lab.graphs.evidence import Column
from paramcc_lab.graphs.layout import Chooser, Layout

#: The usual names of a column of nodes, beside their classes.
_NODE_NAMES = ("node", "nodes", "nodeid", "vertex", "id", "name")
#: The usual names of a column of classes, or how those names end, the likeliest first.
_LABEL_NAMES = ("class", "label", "community", "cluster", "group", "category", "type", "truth")


def choose_label_columns(
    columns: Sequence[Column],
    ids: Container[str],
    node: ColumnChoice = None,
    label: ColumnChoice = None,
) -> Layout:
    """Decide which column has the nodes, which are among the `ids`, and which their classes."""
    chooser = _LabelChooser(columns, {"node": node, "label": label})
    if "node" not in chooser.layout.places:
        chooser.take_nodes(ids)
    if "label" not in chooser.layout.places:
        chooser.take_labels()
    chooser.note_guess()
    return chooser.layout


def names_label_columns(names: Sequence[Hashable]) -> bool:
    """Return whether one of the names is a usual one for a column of nodes or of classes."""
    return any(plain(name) in _NODE_NAMES + _LABEL_NAMES for name in names)


class _LabelChooser(Chooser):
    """The steps of `choose_label_columns`."""

    #: Whether a column was chosen by neither its name nor its usual place.
    has_guessed = False

    def take_nodes(self, ids: Container[str]) -> None:
        """Take the column that names nodes, each once. Names and then places break a tie."""
        free = self.free()

        def merit(place: int) -> tuple[bool, ...]:
            column = self.columns[place]
            names_nodes = any(cell in ids for cell in column.cells)
            has_usual_name = plain(column.name) in _NODE_NAMES
            is_row_number = len(self.columns) > 2 and column.names_rows and not has_usual_name
            return (
                names_nodes and (column.is_unique or has_usual_name or place == free[0]),
                plain(column.name) in _NODE_NAMES[:4],
                has_usual_name,
                not plain(column.name).endswith(_LABEL_NAMES),
                column.is_unique,
                not is_row_number,
            )

        place = max(free, key=merit)
        self.take("node", place, "it names the nodes")
        self.has_guessed = place != free[0] and plain(self.layout.names[place]) not in _NODE_NAMES

    def take_labels(self) -> None:
        """Take the column of classes: by its name, or as the one whose values repeat."""
        free = self.free()
        named = [i for i in free if not self.columns[i].is_unnamed] or free
        named = [i for i in named if not self.columns[i].names_rows] or named
        filled = [i for i in named if self.columns[i].content != "nothing"] or named
        discrete = [i for i in filled if self.columns[i].content != "fractions"] or filled
        repeating = [i for i in discrete if not self.columns[i].is_unique] or discrete
        for name in _LABEL_NAMES:
            # Gephi's column Label has the names of the nodes, so that one must repeat.
            for place in repeating if name == "label" else discrete:
                if plain(self.layout.names[place]).endswith(name):
                    self.take("label", place, "it has a usual name")
                    self.has_guessed |= len(repeating) > 1
                    return
        follows_nodes = repeating[0] == self.layout.places["node"] + 1
        if len(repeating) > 1 and not follows_nodes:
            raise InputError(
                f"the classes could be in the columns {self.names_at(repeating)}: name one with "
                "label="
            )
        self.take("label", repeating[0], "it is the first that can hold classes")
        self.has_guessed |= len(named) > 1

    def note_guess(self) -> None:
        """Name the two columns if others might have been meant."""
        if self.has_guessed:
            nodes, classes = (self.layout.name_of(role) for role in ("node", "label"))
            note(
                f"the nodes are in the column {nodes!r} and their classes in {classes!r}; node= "
                "and label= name others"
            )
