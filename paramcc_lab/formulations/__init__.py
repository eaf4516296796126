"""The LPs and ILPs as the papers print them. CVXPY loads when one of them is first asked for."""

from importlib import import_module
from typing import Any

__all__ = ["Model", "Solution", "binary_program", "relaxation"]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module(f"{__name__}.pairwise"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
