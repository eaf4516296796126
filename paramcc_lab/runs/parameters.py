"""A notebook's parameters: which it has, what typed text means for each, and setting them.

papermill's own reader skips any line with two ``=``, and its writer turns a tuple into text.

A parameter's type is known by an *example*: its default, or failing that some value of its
annotated type. The example is None if the notebook does not tell.
"""

import ast
import math
from collections.abc import Collection, Mapping, Sequence

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from paramcc_lab._util.literals import constant, guess
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError
from paramcc_lab.runs.notebooks import has_tag, remove_tagged

#: papermill's tag for the cell in which a run sets the parameters.
_INJECTED_TAG = "injected-parameters"
#: The words that may be typed for a truth value.
_TRUTH_WORDS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
#: An example for each annotation that is understood.
_ANNOTATION_EXAMPLES = {
    "str": "",
    "bool": False,
    "int": 0,
    "float": 0.0,
    "list": [],
    "list[str]": [""],
}


def find_declared(notebook: NotebookNode, notebook_name: str) -> dict[str, object]:
    """Return each name that the ``parameters`` cell assigns, with its example."""
    examples: dict[str, object] = {}
    for index in _parameter_cells(notebook):
        try:
            tree = ast.parse(TransformerManager().transform_cell(notebook.cells[index].source))
        except SyntaxError as error:
            raise InputError(
                f"{notebook_name}: the parameters cell is not Python: {error}"
            ) from None
        for statement in tree.body:
            if isinstance(statement, ast.Assign):
                for target in statement.targets:
                    examples |= _unpack(target, constant(statement.value))
            elif isinstance(statement, ast.AnnAssign):
                annotation = ast.unparse(statement.annotation).removesuffix(" | None")
                default = None if statement.value is None else constant(statement.value)
                example = default or _ANNOTATION_EXAMPLES.get(annotation, default)
                examples |= _unpack(statement.target, example)
    return examples


def _parameter_cells(notebook: NotebookNode) -> list[int]:
    """Return the indices of the code cells that are tagged ``parameters``."""
    return [
        index
        for index, cell in enumerate(notebook.cells)
        if cell.cell_type == "code" and has_tag(cell, "parameters")
    ]


def _unpack(target: ast.expr, value: object) -> dict[str, object]:
    """Return what each name gets when `value` is assigned to a target such as ``a, b``."""
    if isinstance(target, ast.Name):
        return {target.id: value}
    if not isinstance(target, ast.Tuple | ast.List):
        return {}
    if not isinstance(value, tuple | list) or len(value) != len(target.elts):
        value = [None] * len(target.elts)
    assigned: dict[str, object] = {}
    for element, item in zip(target.elts, value, strict=True):
        assigned |= _unpack(element, item)
    return assigned


def unknown_parameter(name: str, declared: Collection[str], where: str) -> InputError:
    """Return the error for a name that the notebooks called `where` do not declare."""
    hint = suggestion(name, declared) or "; no cell is tagged 'parameters'"
    return InputError(f"there is no parameter {name!r} in {where}{hint}")


def parse(name: str, text: str, example: object) -> object:
    """Return the value that `text` stands for, of the type of the parameter's `example`."""
    if isinstance(example, str):
        return text
    if isinstance(example, bool):
        if text.lower() not in _TRUTH_WORDS:
            raise InputError(f"the parameter {name} must be true or false, not {text!r}")
        return _TRUTH_WORDS[text.lower()]
    value = guess(text)
    if value is None or example is None:
        return value
    if isinstance(example, list | tuple):
        return type(example)(_parse_items(name, text, example))
    if isinstance(example, int | float):
        if text.isdecimal():  # 007 is no Python literal, and yet a number
            return int(text)
        if type(value) not in (int, float):
            raise InputError(f"the parameter {name} must be a number, not {text!r}")
    elif not isinstance(value, type(example)):
        raise InputError(f"the parameter {name} must be written like {example!r}, not {text!r}")
    return value


def _parse_items(name: str, text: str, example: Sequence[object]) -> list[object]:
    """Read ``a,b``, ``[a, b]`` or a Python list."""
    item_example = example[0] if len({type(item) for item in example}) == 1 else None
    literal = guess(text)
    if isinstance(literal, list | tuple):
        if not isinstance(item_example, str):
            return [parse(name, repr(item), item_example) for item in literal]
        if all(isinstance(item, str) for item in literal):
            return list(literal)
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1]
    return [parse(name, item.strip(), item_example) for item in text.split(",") if item.strip()]


def assign(
    values: dict[str, object], name: str, value: object, examples: Mapping[str, object]
) -> None:
    """Set a parameter in `values`, or with the name ``parameter.key`` one key of a dict."""
    parameter, _, key = name.partition(".")
    if not key:
        values[parameter] = value
        return
    so_far = values.get(parameter, examples[parameter]) or {}
    if not isinstance(examples[parameter], dict) or not isinstance(so_far, dict):
        raise InputError(f"{name} sets a key of {parameter}, which is not a dict")
    values[parameter] = {**so_far, key: value}


def inject(notebook: NotebookNode, values: Mapping[str, object]) -> None:
    """Set `values` in a cell after the ``parameters`` cell, in place of any earlier run's."""
    remove_tagged(notebook, _INJECTED_TAG)
    if not values:
        return
    assignments = [f"{name} = {_as_source(value)}" for name, value in values.items()]
    cell = nbformat.v4.new_code_cell("\n".join(["# Parameters", *assignments]), id=_INJECTED_TAG)
    cell.metadata.tags = [_INJECTED_TAG]
    notebook.cells.insert(_parameter_cells(notebook)[-1] + 1, cell)


def _as_source(value: object) -> str:
    """Return Python source for a value that `parse` made."""
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if isinstance(value, dict):
        entries = [f"{_as_source(key)}: {_as_source(item)}" for key, item in value.items()]
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_source, value))}]"
    if isinstance(value, tuple):
        items = ", ".join(map(_as_source, value))
        return f"({items},)" if len(value) == 1 else f"({items})"
    return repr(value)
