"""The stored form of a result: a zip of one JSON header and NumPy arrays, with no pickle."""

import datetime
import json
import os
import zipfile
import zlib
from typing import Any

import numpy as np

from paramcc_lab._util.files import atomic_write
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.errors import InputError

FORMAT, VERSION = "paramcc-result", 3

_HEADER = "result.json"
_PLAIN = ("cost", "lower_bound", "status", "method", "seed", "seconds", "objective", "fingerprint")
_CERTIFICATE = ("kind", "value", "unit", "unit_error", "floor", "excess")
#: Ids that JSON has no word for are stored as {tag: value}.
_DATES: dict[str, Any] = {"datetime": datetime.datetime, "date": datetime.date}
_COLLECTIONS: dict[str, Any] = {"tuple": tuple, "frozenset": frozenset}


def write(fields: dict[str, Any], path: str | os.PathLike[str]) -> None:
    """Store the fields of a `Result`."""
    header = {"format": FORMAT, "version": VERSION} | {name: fields[name] for name in _PLAIN}
    position = {node: i for i, node in enumerate(fields["nodes"])}
    header["nodes"] = [_encode(node) for node in fields["nodes"]]
    header["clusters"] = [[position[node] for node in cluster] for cluster in fields["clusters"]]
    header["details"], header["certificate"] = fields["details"], None
    header["tolerance"] = fields["tolerance"]
    arrays = {"labels": fields["labels"]}
    if fields["colors"] is not None:
        header["colors"] = [_encode(color) for color in fields["colors"]]
    if fields["edge_labels"] is not None:
        arrays["edge_labels"] = fields["edge_labels"]
    if (proof := fields["certificate"]) is not None:
        header["certificate"] = {name: getattr(proof, name) for name in _CERTIFICATE}
        arrays |= {f"certificate/{name}": array for name, array in proof.arrays.items()}
    with atomic_write(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_HEADER, json.dumps(header))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def read(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return the fields that `write` stored."""
    try:
        with zipfile.ZipFile(path) as archive:
            return _fields(archive)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{path} {error}") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not a saved result, or is damaged ({error})") from None


def _fields(archive: zipfile.ZipFile) -> dict[str, Any]:
    header = json.loads(archive.read(_HEADER))
    if header["format"] != FORMAT:
        raise InputError(f"is not a saved result: its format is {header['format']!r}")
    if header["version"] not in range(1, VERSION + 1):
        raise InputError(
            f"has format version {header['version']}, and this release reads up to {VERSION}: "
            "upgrade paramcc-lab"
        )

    def array(name: str) -> np.ndarray:
        with archive.open(name) as member:
            return np.lib.format.read_array(member, allow_pickle=False)

    nodes = tuple(_decode(node) for node in header["nodes"])
    fields = {name: header[name] for name in (*_PLAIN, "details", "certificate")}
    fields["tolerance"] = header.get("tolerance")  # versions 1 and 2 have none
    if fields["certificate"] is not None:
        stored = [name for name in archive.namelist() if name.startswith("certificate/")]
        arrays = {name.removeprefix("certificate/")[:-4]: array(name) for name in stored}
        fields["certificate"] = Certificate(arrays=arrays, **fields["certificate"])
    if "colors" in header:
        fields["colors"] = [_decode(color) for color in header["colors"]]
    if "edge_labels.npy" in archive.namelist():
        fields["edge_labels"] = array("edge_labels.npy")
    clusters = [[nodes[i] for i in cluster] for cluster in header["clusters"]]
    return fields | {"nodes": nodes, "clusters": clusters, "labels": array("labels.npy")}


def _encode(node: Any) -> Any:
    if isinstance(node, np.generic):
        node = node.item()
    if node is None or isinstance(node, str | int | float):
        return node
    if isinstance(node, bytes):
        return {"bytes": node.hex()}
    for tag, kind in _DATES.items():
        if isinstance(node, kind):
            return {tag: node.isoformat()}
    for tag, kind in _COLLECTIONS.items():
        if isinstance(node, kind):
            return {tag: [_encode(part) for part in node]}
    raise InputError(
        f"the id {node!r}, a {type(node).__name__}, cannot be stored without pickle; use text, "
        "numbers, bytes, dates, or tuples or frozensets of those"
    )


def _decode(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    ((tag, value),) = stored.items()
    if tag == "bytes":
        return bytes.fromhex(value)
    if tag in _DATES:
        return _DATES[tag].fromisoformat(value)
    return _COLLECTIONS[tag](_decode(part) for part in value)
