"""Controls to attack a theorem."""

import ipywidgets

from paramcc_lab import theorems
from paramcc_lab._util.literals import guess
from paramcc_lab.widgets.wiring import Panel, as_text, on_change, row


def theorem_explorer(name: str = "pivot", trials: int = 40, steps: int = 40) -> Panel:
    """Return controls to pick a theorem, drop its hypotheses, set its parameters, and attack it.

    Parameters
    ----------
    name : str
        The theorem that is picked at first: one of `theorems.names`.
    trials, steps : int
        Where the sliders start for these arguments of `theorems.attack`.

    Returns
    -------
    ipywidgets.VBox
    """
    return _TheoremExplorer(name, trials, steps).panel


class _TheoremExplorer:
    """The controls of `theorem_explorer`, some of which change with the theorem."""

    def __init__(self, name: str, trials: int, steps: int) -> None:
        self.picker = ipywidgets.Dropdown(
            options=theorems.names(), value=theorems.get(name).name, description="theorem"
        )
        self.trials = _count_slider(trials, low=10, description="trials")
        self.steps = _count_slider(steps, low=0, description="search steps")
        self.statement = ipywidgets.HTML()
        #: The picked theorem's check box for each hypothesis.
        self.hypotheses: dict[str, ipywidgets.Checkbox] = {}
        #: Its text field for each parameter.
        self.parameters: dict[str, ipywidgets.Text] = {}
        #: Where those two kinds of control are shown.
        self.settings = ipywidgets.VBox()

        self.panel = Panel(self.picker, self.trials, self.steps)
        controls, *output = self.panel.children
        self.panel.children = [controls, self.statement, self.settings, *output]
        on_change([self.picker], self.pick)
        on_change([self.trials, self.steps], self.attack)
        self.pick()

    def pick(self) -> None:
        """Show the picked theorem's statement and controls in place of the last one's."""
        theorem = theorems.get(self.picker.value)
        self.statement.value = as_text(theorem.statement, "font-family:inherit;font-weight:bold")
        for control in (*self.hypotheses.values(), *self.parameters.values()):
            control.close()
        self.hypotheses = {name: _hypothesis_box(name) for name in theorem.hypotheses}
        self.parameters = {
            name: _parameter_field(name, parameter.default)
            for name, parameter in theorem.parameters.items()
        }
        on_change([*self.hypotheses.values(), *self.parameters.values()], self.attack)

        rows = [row(*self.parameters.values())]
        if self.hypotheses:
            rows.insert(0, row(ipywidgets.Label("Hypotheses:"), *self.hypotheses.values()))
        self.settings.children = rows
        self.attack()

    def attack(self) -> None:
        """Attack the theorem as the controls have it, and show the report."""
        with self.panel.working():
            theorem = theorems.get(self.picker.value)
            typed = {name: field.value.strip() for name, field in self.parameters.items()}
            overrides = {name: guess(text) for name, text in typed.items() if text}
            for hypothesis, box in self.hypotheses.items():
                if not box.value:
                    overrides |= theorem.hypotheses[hypothesis]
            report = theorems.attack(
                theorem, trials=self.trials.value, steps=self.steps.value, **overrides
            )
            self.panel.show(report.plot())
            self.panel.text.value = as_text(report.code)


def _count_slider(value: int, low: int, description: str) -> ipywidgets.IntSlider:
    """Return a slider for how much work an attack does."""
    return ipywidgets.IntSlider(
        value, min=low, max=500, step=10, description=description, continuous_update=False
    )


def _hypothesis_box(name: str) -> ipywidgets.Checkbox:
    """Return a ticked box, which drops the hypothesis when it is cleared."""
    return ipywidgets.Checkbox(True, description=name, indent=False, layout={"width": "auto"})


def _parameter_field(name: str, default: object) -> ipywidgets.Text:
    """Return an empty field, which shows in grey what the parameter is until it is set."""
    if name == "factor":
        placeholder = "as proved"
    elif default is None:
        placeholder = "as stated"
    else:
        placeholder = str(default)
    return ipywidgets.Text(
        placeholder=placeholder, description=name, continuous_update=False, layout={"width": "13em"}
    )
