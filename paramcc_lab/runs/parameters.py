"""A notebook's parameters: which it has, what typed text means for each, and setting them.

papermill's own reader skips any line with two ``=``, and its writer turns a tuple into text.
"""

import ast
import math
from typing import Any

import nbformat
from IPython.core.inputtransformer2 import TransformerManager

from paramcc_lab._util.literals import constant, guess
from paramcc_lab.errors import InputError

_INJECTED = "injected-parameters"
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_ANNOTATED = {"str": "", "bool": False, "int": 0, "float": 0.0, "list": [], "list[str]": [""]}


def declared(notebook: nbformat.NotebookNode, name: str) -> dict[str, Any]:
    """Return each name that the ``parameters`` cell assigns, with a value of its type or None."""
    found: dict[str, Any] = {}
    for index in _tagged(notebook, "parameters"):
        try:
            tree = ast.parse(TransformerManager().transform_cell(notebook.cells[index].source))
        except SyntaxError as error:
            raise InputError(f"{name}: the parameters cell is not Python: {error}") from None
        for line in tree.body:
            if isinstance(line, ast.Assign):
                for target in line.targets:
                    found |= _assigned(target, constant(line.value))
            elif isinstance(line, ast.AnnAssign):
                kind = ast.unparse(line.annotation).removesuffix(" | None")
                default = constant(line.value)
                found |= _assigned(line.target, default or _ANNOTATED.get(kind, default))
    return found


def parse(name: str, text: str, like: Any) -> Any:
    """Return the value that `text` stands for, given a value `like` those that `name` takes."""
    if isinstance(like, str):
        return text
    if isinstance(like, bool):
        if text.lower() not in _TRUTH:
            raise InputError(f"the parameter {name} must be true or false, not {text!r}")
        return _TRUTH[text.lower()]
    value = guess(text)
    if value is None or like is None:
        return value
    if isinstance(like, list | tuple):
        return type(like)(_items(name, text, value, like))
    if isinstance(like, int | float):
        value = int(text) if text.isdecimal() else value
        if type(value) not in (int, float):
            raise InputError(f"the parameter {name} must be a number, not {text!r}")
    elif not isinstance(value, type(like)):
        raise InputError(f"the parameter {name} must be written like {like!r}, not {text!r}")
    return value


def assign(values: dict[str, Any], name: str, value: Any, defaults: dict[str, Any]) -> None:
    """Set a parameter in `values`, or with the name ``parameter.key`` one key of a dict."""
    whole, _, part = name.partition(".")
    if part and not isinstance(defaults[whole], dict):
        raise InputError(f"{name} sets a key of {whole}, which is not a dict")
    values[whole] = {**(values.get(whole, defaults[whole]) or {}), part: value} if part else value


def inject(notebook: nbformat.NotebookNode, values: dict[str, Any]) -> None:
    """Set `values` in a cell after the ``parameters`` cell, in place of any earlier run's."""
    notebook.cells = [c for c in notebook.cells if _INJECTED not in c.metadata.get("tags", ())]
    if values:
        lines = ["# Parameters", *(f"{name} = {_code(value)}" for name, value in values.items())]
        cell = nbformat.v4.new_code_cell("\n".join(lines), id=_INJECTED)
        cell.metadata.tags = [_INJECTED]
        notebook.cells.insert(_tagged(notebook, "parameters")[-1] + 1, cell)


def _tagged(notebook: nbformat.NotebookNode, tag: str) -> list[int]:
    cells = enumerate(notebook.cells)
    return [i for i, c in cells if c.cell_type == "code" and tag in c.metadata.get("tags", ())]


def _assigned(target: ast.expr, value: Any) -> dict[str, Any]:
    if isinstance(target, ast.Tuple | ast.List):
        paired = isinstance(value, tuple | list) and len(value) == len(target.elts)
        parts = map(_assigned, target.elts, value if paired else [None] * len(target.elts))
        return {name: like for part in parts for name, like in part.items()}
    return {target.id: value} if isinstance(target, ast.Name) else {}


def _items(name: str, text: str, value: Any, like: list[Any] | tuple[Any, ...]) -> list[Any]:
    """Read ``a,b``, ``[a, b]`` or a Python list."""
    item_like = like[0] if len({type(item) for item in like}) == 1 else None
    if isinstance(value, list | tuple):
        if not isinstance(item_like, str):
            return [parse(name, repr(item), item_like) for item in value]
        if all(isinstance(item, str) for item in value):
            return list(value)
    inner = text[1:-1] if text[:1] + text[-1:] in ("[]", "()") else text
    return [parse(name, item.strip(), item_like) for item in inner.split(",") if item.strip()]


def _code(value: Any) -> str:
    """Return Python source for a value that `parse` made."""
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if isinstance(value, dict):
        return f"{{{', '.join(f'{_code(k)}: {_code(v)}' for k, v in value.items())}}}"
    if isinstance(value, list | tuple):
        items = ", ".join(map(_code, value))
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
    return repr(value)
