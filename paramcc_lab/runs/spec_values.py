"""The values in a sweep's spec: loading them from YAML, and giving each its parameter's type."""

import os
from collections.abc import Iterator, Mapping
from itertools import count

import yaml

from paramcc_lab._util.arguments import choice
from paramcc_lab._util.literals import guess
from paramcc_lab.errors import InputError, TooLargeError
from paramcc_lab.io.source import Source
from paramcc_lab.runs import parameters
from paramcc_lab.runs.plan import PROFILES

#: A spec may have this many values. With YAML's aliases, a small file can stand for far more.
_MAX_VALUES = 1_000_000


class _Unquoted(str):
    """A scalar that YAML has not been allowed to interpret: to it 007 is 7, and no is False."""


def load_yaml(path: str | os.PathLike[str]) -> object:
    """Read a YAML file as dicts, lists and text, and leave it to `typed_value` what text means."""
    source = Source.open(path)
    with source.parsing_as("YAML"), source.naming_errors():
        return _from_node(yaml.compose(source.utf8, yaml.SafeLoader), count(1))


def _from_node(node: yaml.Node | None, counter: Iterator[int]) -> object:
    """Convert a node of YAML's tree with all below it. The `counter` numbers the values."""
    if next(counter) > _MAX_VALUES:
        raise TooLargeError(f"the spec has over {_MAX_VALUES:,} values")
    if isinstance(node, yaml.SequenceNode):
        return [_from_node(item, counter) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        mapping = {}
        for key_node, value_node in node.value:
            key = _from_node(key_node, counter)
            if key in mapping:
                line = key_node.start_mark.line + 1
                raise InputError(f"line {line} repeats the key {str(key)!r}")
            mapping[key] = _from_node(value_node, counter)
        return mapping
    if not isinstance(node, yaml.ScalarNode) or node.tag.endswith(":null"):
        return None
    return node.value if node.style else _Unquoted(node.value)


def plain_value(value: object) -> object:
    """Interpret unquoted text, and turn NumPy's scalars and paths into Python's own."""
    if isinstance(value, _Unquoted):
        return guess(str(value))
    if isinstance(value, Mapping):
        return {plain_value(key): plain_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_value(item) for item in value]
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    elif hasattr(value, "item") and not getattr(value, "ndim", 0):
        value = value.item()
    if not (value is None or isinstance(value, str | int | float)):
        raise InputError(f"a parameter is a number, text, a list or a dict, not {value!r}")
    return value


def typed_value(
    name: str, value: object, examples: Mapping[str, object], notebook_name: str
) -> object:
    """Return a spec's value for a parameter, as the type that the notebook declares for it."""
    parameter, _, key = name.partition(".")
    if parameter not in examples:
        raise parameters.unknown_parameter(parameter, examples, notebook_name)
    if key or value is None:
        return plain_value(value)

    example = examples[parameter]
    if isinstance(value, _Unquoted):
        value = parameters.parse(parameter, str(value), example)
    else:
        value = plain_value(value)
        if example is not None and type(value) is not type(example):
            text = value if isinstance(value, str) else repr(value)
            value = parameters.parse(parameter, text, example)
    if parameter == "profile" and example in PROFILES:
        return choice("profile", value, PROFILES)
    return value
