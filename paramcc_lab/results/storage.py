"""The stored form of a result: a zip of one JSON header and NumPy arrays, with no pickle."""

import datetime
import json
import os
import zipfile
import zlib
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from paramcc_lab._util.files import atomic_write
from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.errors import InputError

if TYPE_CHECKING:
    from paramcc_lab.results.result import Result

#: What the header calls this kind of file.
FORMAT = "paramcc-result"
#: The version that is written. All earlier ones are read.
VERSION = 4

#: The member of the zip that holds everything but the arrays.
_HEADER = "result.json"
#: The folder in the zip that holds the certificate's arrays.
_CERTIFICATE_FOLDER = "certificate/"
#: The fields of a result that every version of the header has, just as they are.
_PLAIN_FIELDS = (
    "cost",
    "lower_bound",
    "status",
    "method",
    "seed",
    "seconds",
    "objective",
    "fingerprint",
    "details",
)
#: The fields of a certificate that the header has. Versions 1 and 2 have the first three.
_CERTIFICATE_FIELDS = ("kind", "value", "unit", "unit_error", "floor", "excess")
#: An id that JSON has no word for is stored as {tag: value}. These are the tags of dates...
_DATES: dict[str, type[datetime.date]] = {"datetime": datetime.datetime, "date": datetime.date}
#: ...and these of ids that are made of other ids.
_COLLECTIONS: dict[str, type[tuple] | type[frozenset]] = {"tuple": tuple, "frozenset": frozenset}


def write(result: "Result", path: str | os.PathLike[str]) -> None:
    """Store a result, without its problem."""
    header = json.dumps(_header(result))
    with atomic_write(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_HEADER, header)
        for name, array in _arrays(result).items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def _header(result: "Result") -> dict[str, object]:
    header: dict[str, object] = {"format": FORMAT, "version": VERSION}
    header |= {name: getattr(result, name) for name in _PLAIN_FIELDS}
    header["tolerance"] = result.tolerance
    header["nodes"] = [_encode(node) for node in result.nodes]
    position = {node: i for i, node in enumerate(result.nodes)}
    header["clusters"] = [[position[node] for node in cluster] for cluster in result.clusters]
    if result.colors is not None:
        header["colors"] = [_encode(color) for color in result.colors]
    header["certificate"] = None
    if (certificate := result.certificate) is not None:
        header["certificate"] = {name: getattr(certificate, name) for name in _CERTIFICATE_FIELDS}
    return header


def _arrays(result: "Result") -> dict[str, np.ndarray]:
    arrays = {"labels": result.labels}
    if result.edge_labels is not None:
        arrays["edge_labels"] = result.edge_labels
    if result.certificate is not None:
        for name, array in result.certificate.arrays.items():
            arrays[_CERTIFICATE_FOLDER + name] = array
    return arrays


def read(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return the fields that `write` stored, by name. They hold whatever the file does."""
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
    fields = {name: header[name] for name in (*_PLAIN_FIELDS, "certificate")}
    fields["tolerance"] = header.get("tolerance")  # versions 1 and 2 have none
    if fields["certificate"] is not None:
        arrays = {
            name.removeprefix(_CERTIFICATE_FOLDER).removesuffix(".npy"): array(name)
            for name in archive.namelist()
            if name.startswith(_CERTIFICATE_FOLDER)
        }
        fields["certificate"] = Certificate(arrays=arrays, **fields["certificate"])
    if "colors" in header:
        fields["colors"] = [_decode(color) for color in header["colors"]]
    if "edge_labels.npy" in archive.namelist():
        fields["edge_labels"] = array("edge_labels.npy")
    clusters = [[nodes[i] for i in cluster] for cluster in header["clusters"]]
    return fields | {"nodes": nodes, "clusters": clusters, "labels": array("labels.npy")}


def _encode(node: Hashable) -> object:
    """Return an id as JSON can hold it."""
    if isinstance(node, np.generic):
        node = node.item()
    if node is None or isinstance(node, str | int | float):
        return node
    if isinstance(node, bytes):
        return {"bytes": node.hex()}
    for tag, kind in _DATES.items():
        if isinstance(node, kind):
            return {tag: node.isoformat()}
    for tag, collection in _COLLECTIONS.items():
        if isinstance(node, collection):
            return {tag: [_encode(part) for part in node]}
    raise InputError(
        f"the id {node!r}, a {type(node).__name__}, cannot be stored without pickle; use text, "
        "numbers, bytes, dates, or tuples or frozensets of those"
    )


def _decode(stored: Hashable | dict) -> Hashable:
    """Undo `_encode`."""
    if not isinstance(stored, dict):
        return stored
    ((tag, value),) = stored.items()
    if tag == "bytes":
        return bytes.fromhex(value)
    if tag in _DATES:
        return _DATES[tag].fromisoformat(value)
    return _COLLECTIONS[tag](_decode(part) for part in value)
