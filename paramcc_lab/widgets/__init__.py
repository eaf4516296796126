"""Controls that only wire inputs to a figure."""

from paramcc_lab.widgets.explorers import pbcc_explorer

__all__ = ["pbcc_explorer"]
