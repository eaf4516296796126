"""Sliders over a figure.

The figure goes into an Image and not an Output, which would swallow an exception.
"""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import ipywidgets

from paramcc_lab.plots import pbcc_view
from paramcc_lab.plots.style import Figure


def pbcc_explorer(graph: Any, name: str) -> ipywidgets.VBox:
    """Return β and μ sliders over `plots.pbcc_view` of the bipartite `graph`."""
    slider = partial(ipywidgets.FloatSlider, continuous_update=False)
    return _wire(
        partial(pbcc_view, graph, name),
        beta=slider(0.5, min=0.05, max=0.95, step=0.05, description="β"),
        mu=slider(0.0, min=0, max=0.5, step=0.01, description="μ"),
    )


def _wire(view: Callable[..., Figure], **controls: Any) -> ipywidgets.VBox:
    """Draw `view` with the controls' values, now and at each change."""
    image, message = ipywidgets.Image(layout={"max_width": "750px"}), ipywidgets.HTML()

    def draw(change: Any = None) -> None:
        try:
            image.value = view(**{name: control.value for name, control in controls.items()}).png()
        except Exception as error:
            message.value = f"<pre>{escape(repr(error))}</pre>"
            raise
        message.value = ""

    for control in controls.values():
        control.observe(draw, "value")
    draw()
    return ipywidgets.VBox([ipywidgets.HBox(list(controls.values())), message, image])
