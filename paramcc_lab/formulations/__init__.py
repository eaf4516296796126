"""The LPs and ILPs as the papers print them. CVXPY loads when one of them is first asked for."""

from importlib import import_module
from typing import Any

from paramcc_lab.errors import InputError

__all__ = ["Model", "Solution", "binary_program", "relaxation", "tuple_relaxation"]

_HOMES = {"Model": "model", "Solution": "model", "tuple_relaxation": "motif"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def binary_program(problem: Any) -> Any:
    """Return the `Model` whose optimum is the best clustering.

    Examples
    --------
    >>> import paramcc_lab as pcc
    >>> star = pcc.ClusterEditing(pcc.Graph.from_edges([(0, 1), (0, 2), (0, 3)]))
    >>> round(binary_program(star).solve().value, 6), round(relaxation(star).solve().value, 6)
    (2.0, 1.5)
    """
    return _module(problem).build(problem, integer=True)


def relaxation(problem: Any) -> Any:
    """Return the LP relaxation of `binary_program`."""
    return _module(problem).build(problem, integer=False)


def _module(problem: Any) -> Any:
    family = getattr(problem, "_family", None)
    if family in (None, "overlapping"):
        raise InputError(
            "expected a pairwise problem, HyperLam, ChromaticCC, MotifCC or a club problem, "
            f"not {type(problem).__name__}"
        )
    return import_module(f"{__name__}.{family}")
