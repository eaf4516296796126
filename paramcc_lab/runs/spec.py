"""A sweep's spec, checked against its notebook and laid out as points."""

import hashlib
import math
import os
from collections.abc import Mapping
from itertools import product
from pathlib import Path, PurePath
from typing import Any, NamedTuple

import yaml

from paramcc_lab import __version__
from paramcc_lab._util.arguments import choice, number
from paramcc_lab._util.literals import guess
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.io.source import Source
from paramcc_lab.runs import parameters
from paramcc_lab.runs.plan import PROFILES, locate, read_notebook

_KEYS = ("notebook", "parameters", "grid", "inputs", "timeout")
_MOST_POINTS, _MOST_NODES, _TIMEOUT = 100_000, 1_000_000, 3600


class Point(NamedTuple):
    """One run. `key` is a digest of all that decides its outcome.

    `settings` are as the spec names them, and `values` as the notebook gets them. `files` has the
    digest of each file that goes with it, by its place beside the running notebook.
    """

    key: str
    settings: dict[str, Any]
    values: dict[str, Any]
    files: dict[str, str]
    seed: Any


class Spec(NamedTuple):
    """A notebook, the names that vary, the points, each input's content by its digest, and the
    limit."""

    name: str
    notebook: Any
    grid: list[str]
    points: list[Point]
    contents: dict[str, bytes]
    timeout: float | None


class _Typed(str):
    """A scalar that YAML has not been allowed to interpret: to it 007 is 7, and no is False."""


def read_spec(spec: Any) -> Spec:
    """Check a YAML file or a dict. Paths are relative to the file, or else to the working
    folder."""
    folder = Path()
    if not isinstance(spec, Mapping):
        source, folder = Source.open(spec), Path(spec).expanduser().parent
        with source.parsing_as("YAML"), source.naming_errors():
            spec = _plain(yaml.compose(source.utf8, yaml.SafeLoader), [0])
    if not isinstance(spec, Mapping) or not isinstance(spec.get("notebook"), str | os.PathLike):
        raise InputError("a spec needs the key 'notebook', with a name of ours or a path")
    for key in (key for key in spec if key not in _KEYS):
        raise InputError(f"a spec has no key {key!r}{suggestion(str(key), _KEYS)}")
    fixed, grid, inputs = (
        spec.get("parameters") or {},
        spec.get("grid") or {},
        spec.get("inputs") or [],
    )
    if not (isinstance(fixed, Mapping) and isinstance(grid, Mapping) and isinstance(inputs, list)):
        raise InputError("in a spec, 'parameters' and 'grid' are mappings, and 'inputs' is a list")
    named = spec["notebook"]
    path = locate(str(_find(named, folder) or _find(f"{named}.ipynb", folder) or named))
    notebook = read_notebook(path)
    declared = parameters.declared(notebook, path.stem)
    for name, axis in grid.items():
        if name in fixed:
            raise InputError(f"the grid's {name!r} must not also be fixed in 'parameters'")
        if not isinstance(axis, list | tuple | range) or not axis:
            raise InputError(f"the grid's {name!r} must be a list of values")
    if (count := math.prod(map(len, grid.values()))) > _MOST_POINTS:
        raise TooLargeError(f"the grid has {count:,} points, and the limit is {_MOST_POINTS:,}")
    axes = {name: [value] for name, value in fixed.items()} | dict(grid)
    axes = {
        str(name): [_checked(name, v, declared, path.stem) for v in own]
        for name, own in axes.items()
    }
    contents: dict[str, bytes] = {}
    digests: dict[Path, str] = {}

    def digest(file: Path) -> str:
        if file not in digests:
            digests[file] = hashlib.sha256(content := file.read_bytes()).hexdigest()
            contents[digests[file]] = content
        return digests[file]

    shared = {}
    for name in map(str, inputs):
        if not (_is_below(name) and (file := _find(name, folder))):
            raise InputError(f"the input {name!r} must be a file at or below the spec's folder")
        shared[name] = digest(file)
    cells = [(cell.cell_type, cell.source, cell.metadata.get("tags")) for cell in notebook.cells]
    points: dict[str, Point] = {}
    for chosen in product(*axes.values()):
        settings, files = dict(zip(axes, chosen, strict=True)), dict(shared)
        values: dict[str, Any] = {}
        for name, value in sorted((declared | settings).items()):
            folders = [folder] if name in settings else [path.parent, folder]
            if isinstance(value, str) and value not in files and (file := _find(value, *folders)):
                value = value if _is_below(value) else f"inputs/{digest(file)[:12]}/{file.name}"
                files[value] = digest(file)
            elif name not in settings:
                continue
            parameters.assign(values, name, value, declared)
        described = repr([__version__, cells, sorted(settings.items()), sorted(files.items())])
        key = hashlib.sha256(described.encode(errors="backslashreplace")).hexdigest()[:16]
        if key in points:
            raise InputError(f"the grid has the point {settings} twice")
        points[key] = Point(key, settings, values, files, values.get("seed", declared.get("seed")))
    timeout = number("timeout", _value(spec.get("timeout", _TIMEOUT))) or None
    return Spec(path.stem, notebook, list(map(str, grid)), list(points.values()), contents, timeout)


def _is_below(name: str) -> bool:
    """Return whether a file of this name can lie beside the running notebook, or below it."""
    return not (PurePath(name).anchor or name.startswith("~") or ".." in PurePath(name).parts)


def _find(name: Any, *folders: Path) -> Path | None:
    places = (os.path.join(base, os.path.expanduser(name)) for base in (*folders, Path()))
    return next((Path(place) for place in places if os.path.isfile(place)), None)


def _plain(node: Any, count: list[int]) -> Any:
    count[0] += 1
    if count[0] > _MOST_NODES:
        raise TooLargeError(f"the spec has over {_MOST_NODES:,} values")
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, count) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        found = {}
        for key, value in node.value:
            if (name := _plain(key, count)) in found:
                raise InputError(f"line {key.start_mark.line + 1} repeats the key {str(name)!r}")
            found[name] = _plain(value, count)
        return found
    if node is None or node.tag.endswith(":null"):
        return None
    return node.value if node.style else _Typed(node.value)


def _value(value: Any) -> Any:
    """Interpret what was typed, and turn NumPy's scalars and paths into Python's own."""
    if isinstance(value, _Typed):
        return guess(str(value))
    if isinstance(value, Mapping):
        return {_value(k): _value(v) for k, v in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_value, value))
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    value = value.item() if hasattr(value, "item") and not getattr(value, "ndim", 0) else value
    if not (value is None or isinstance(value, str | int | float)):
        raise InputError(f"a parameter is a number, text, a list or a dict, not {value!r}")
    return value


def _checked(name: Any, value: Any, declared: dict[str, Any], notebook: str) -> Any:
    """Return the value, read as the type of the parameter's default."""
    whole, _, part = str(name).partition(".")
    if whole not in declared:
        hint = suggestion(whole, declared) or "; no cell is tagged 'parameters'"
        raise InputError(f"there is no parameter {whole!r} in {notebook}{hint}")
    like = declared[whole]
    if part or value is None:
        return _value(value)
    if isinstance(value, _Typed):
        value = parameters.parse(whole, str(value), like)
    else:
        value = _value(value)
        if like is not None and type(value) is not type(like):
            value = parameters.parse(whole, value if isinstance(value, str) else repr(value), like)
    return choice("profile", value, PROFILES) if whole == "profile" and like in PROFILES else value
