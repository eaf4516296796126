"""Controls over a figure.

The figure goes into an Image and not an Output, which would swallow an exception.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets

from paramcc_lab.plots.style import Figure


class Panel(ipywidgets.VBox):
    """A row of `controls`, a line for a `message`, the `image`, and `text` below it."""

    def __init__(self, *controls: Any) -> None:
        self.controls, self.message, self.text = (
            row(*controls),
            ipywidgets.HTML(),
            ipywidgets.HTML(),
        )
        self.image = ipywidgets.Image(
            layout={"max_width": "100%", "align_self": "flex-start", "display": "none"}
        )
        super().__init__([self.controls, self.message, self.image, self.text])
        self.add_class("paramcc-panel")

    @contextmanager
    def working(self) -> Iterator[None]:
        """Show any exception, and raise it too, so that a run without a screen fails."""
        try:
            yield
        except Exception as error:
            self.message.value = as_text(f"{type(error).__name__}: {error}", "color:#d55e00")
            raise
        self.message.value = ""

    def show(self, figure: Figure) -> None:
        """Replace the image in one step, so that it does not flicker."""
        self.image.value, self.image.layout.display = figure.png(), None


def row(*controls: Any) -> ipywidgets.HBox:
    """Put controls side by side, on as many lines as they need, with their whole labels."""
    for control in controls:
        if hasattr(getattr(control, "style", None), "description_width"):
            control.style.description_width = "initial"
    return ipywidgets.HBox(controls, layout={"flex_flow": "row wrap", "grid_gap": "0 1.5em"})


def as_text(text: str, style: str = "") -> str:
    """Return HTML that shows `text` as it is."""
    style = f"white-space:pre-wrap;line-height:1.4;{style}"
    return f'<pre class="tex2jax_ignore mathjax_ignore" style="{style}">{escape(text)}</pre>'


def wire(view: Callable[..., Figure], **controls: Any) -> Panel:
    """Draw `view` with the controls' values, now and at each change."""
    panel = Panel(*controls.values())

    def draw(change: Any = None) -> None:
        with panel.working():
            panel.show(view(**{name: control.value for name, control in controls.items()}))

    for control in controls.values():
        control.observe(draw, "value")
    draw()
    return panel
