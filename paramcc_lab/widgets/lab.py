"""The theorem lab's controls."""

from itertools import combinations
from typing import Any

import ipywidgets

from paramcc_lab import plots, theorems
from paramcc_lab._util.literals import guess
from paramcc_lab.graphs import Graph
from paramcc_lab.widgets.wiring import Panel, as_text, row, wire


def theorem_explorer(name: str = "pivot", trials: int = 40, steps: int = 40) -> Panel:
    """Return controls to pick a theorem, drop its hypotheses, set its parameters, and attack it."""
    picker = ipywidgets.Dropdown(
        options=theorems.names(), value=theorems.get(name).name, description="theorem"
    )
    counts = {
        key: ipywidgets.IntSlider(
            value, min=low, max=500, step=10, description=label, continuous_update=False
        )
        for key, value, low, label in (
            ("trials", trials, 10, "trials"),
            ("steps", steps, 0, "search steps"),
        )
    }
    panel, statement, own = Panel(picker, *counts.values()), ipywidgets.HTML(), ipywidgets.VBox()
    panel.children = [panel.controls, statement, own, *panel.children[1:]]
    boxes: dict[str, Any] = {}
    fields: dict[str, Any] = {}

    def run(change: Any = None) -> None:
        with panel.working():
            theorem = theorems.get(picker.value)
            values = {
                key: guess(field.value.strip())
                for key, field in fields.items()
                if field.value.strip()
            }
            for hypothesis, box in boxes.items():
                values |= {} if box.value else theorem.hypotheses[hypothesis]
            report = theorems.attack(theorem, **{k: c.value for k, c in counts.items()}, **values)
            panel.show(report.plot())
            panel.text.value = as_text(report.code)

    def pick(change: Any = None) -> None:
        theorem = theorems.get(picker.value)
        statement.value = as_text(theorem.statement, "font-family:inherit;font-weight:bold")
        for old in (*boxes.values(), *fields.values()):
            old.close()
        boxes.clear()
        fields.clear()
        for hypothesis in theorem.hypotheses:
            boxes[hypothesis] = ipywidgets.Checkbox(
                True, description=hypothesis, indent=False, layout={"width": "auto"}
            )
        for key, parameter in theorem.parameters.items():
            usual = (
                "as proved"
                if key == "factor"
                else "as stated"
                if parameter.default is None
                else parameter.default
            )
            fields[key] = ipywidgets.Text(
                placeholder=str(usual),
                description=key,
                continuous_update=False,
                layout={"width": "13em"},
            )
        for control in (*boxes.values(), *fields.values()):
            control.observe(run, "value")
        hypotheses = [row(ipywidgets.Label("Hypotheses:"), *boxes.values())] if boxes else []
        own.children = [*hypotheses, row(*fields.values())]
        run()

    picker.observe(pick, "value")
    for control in counts.values():
        control.observe(run, "value")
    pick()
    return panel


def graph_editor(
    edges: Any = ((0, 1), (0, 2), (0, 3), (3, 4), (3, 5), (4, 5)), n: int = 7
) -> Panel:
    """Return a button for each pair of n nodes, over `plots.rounding_view` of the pressed ones."""
    present = set(map(tuple, Graph.from_edges(edges, nodes=range(n)).edges.tolist()))
    buttons = {
        f"{u}–{v}": ipywidgets.ToggleButton(
            (u, v) in present, description=f"{u}–{v}", layout={"width": "4em"}
        )
        for u, v in combinations(range(n), 2)
    }

    def view(delta: float, **pressed: bool) -> Any:
        for name, button in buttons.items():
            button.button_style = "info" if pressed[name] else ""
        chosen = [
            pair for pair, on in zip(combinations(range(n), 2), pressed.values(), strict=True) if on
        ]
        return plots.rounding_view(Graph.from_edges(chosen, nodes=range(n)), delta)

    delta = ipywidgets.FloatSlider(
        0.5, min=0.05, max=1, step=0.05, description="δ", continuous_update=False
    )
    panel = wire(view, **buttons, delta=delta)
    panel.controls.layout.grid_gap = "0"
    return panel
