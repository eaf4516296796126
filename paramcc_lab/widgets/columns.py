"""A row of menus that shows which column of a table became what, and lets the user change it."""

from collections.abc import Callable

import ipywidgets

from paramcc_lab.graphs.layout import Role
from paramcc_lab.io.findings import Findings

#: The label of each role's menu.
_LABELS: dict[Role, str] = {
    "source": "one end",
    "target": "other end",
    "weight": "weight",
    "color": "colour",
}
#: The value of a menu whose role has no column. The others' values are the columns' positions.
_NO_COLUMN = -1


class ColumnPickers(ipywidgets.HBox):
    """A menu for each role, in `menus`. The row is hidden unless there are columns to pick from.

    `picked` has what the user has chosen, as options of `read`. Each choice calls `action`.
    """

    def __init__(self, action: Callable[[], None]) -> None:
        self.action = action
        self.picked: dict[str, object] = {}
        self.findings = Findings.of([])
        self._is_filling = False
        style = {"description_width": "initial"}
        self.menus = {
            role: ipywidgets.Dropdown(description=label, style=style, layout={"width": "14em"})
            for role, label in _LABELS.items()
        }
        for role, menu in self.menus.items():
            menu.observe(lambda change, role=role: self._pick(role, change["old"]), "value")
        layout = {"flex_flow": "row wrap", "grid_gap": "0 1.5em", "display": "none"}
        super().__init__(list(self.menus.values()), layout=layout)

    def forget(self) -> None:
        """Drop the user's choices."""
        self.picked = {}

    def show(self, findings: Findings) -> None:
        """Set the menus to the columns that a reader saw, and to the roles that it gave them."""
        self.findings = findings
        layout = findings.layout
        titles = [(findings.title_of(place), place) for place in range(len(findings.evidence))]
        is_table = "header" in findings.choices or layout is None or "source" in layout.places
        self._is_filling = True
        try:
            for role, menu in self.menus.items():
                is_end = role in ("source", "target")
                place = self._picked_place(role) if layout is None else layout.places.get(role)
                none = [] if is_end and place is not None else [("(none)", _NO_COLUMN)]
                menu.options = [*none, *titles]
                menu.value = _NO_COLUMN if place is None else place
                menu.layout.display = "none" if is_end and not is_table else None
        finally:
            self._is_filling = False
        self.layout.display = None if titles else "none"

    def _picked_place(self, role: Role) -> int | None:
        """Return the position of the column that the user has picked for a role, if any."""
        for place in range(len(self.findings.evidence)):
            if self.picked.get(role) is not False and self.picked.get(role) == self._option(place):
                return place
        return None

    def _option(self, place: int) -> str | int | bool:
        return False if place == _NO_COLUMN else self.findings.choice_of(place)

    def _pick(self, role: Role, old_place: int) -> None:
        """Give a role its new column. A role that had that column gets the old one, or none."""
        if self._is_filling:
            return
        place = self.menus[role].value
        is_end = role in ("source", "target")
        for other, menu in self.menus.items():
            if other == role or menu.value == _NO_COLUMN:
                continue
            is_other_end = other in ("source", "target")
            if menu.value != place:
                if is_other_end:  # it stays where it is, though it was only guessed
                    self.picked[other] = self._option(menu.value)
            elif is_end and is_other_end and old_place != _NO_COLUMN:
                self.picked[other] = self._option(old_place)
            elif is_other_end:
                self.picked.pop(other, None)
            else:
                self.picked[other] = False
        if is_end and place == _NO_COLUMN:
            self.picked.pop(role, None)
        else:
            self.picked[role] = self._option(place)
        self.action()
