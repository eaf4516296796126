"""Finding a registered file on this machine, or downloading it, and checking its checksum."""

import hashlib
import io
import os
import sys
from pathlib import Path
from typing import NamedTuple

from paramcc_lab._util import progress
from paramcc_lab._util.files import atomic_write
from paramcc_lab.errors import InputError

#: A server that sends nothing for this many seconds has failed.
_TIMEOUT = 30
#: A download arrives in pieces of this many bytes.
_CHUNK_BYTES = 2**16
#: The values of PARAMCC_OFFLINE that leave downloads allowed.
_ONLINE = ("", "0", "false", "no", "off")


class DataFile(NamedTuple):
    """A file's path under the data folder, with its checksum (sha256 or git-blob) and address."""

    file: str
    checksum: str
    url: str


def fetch(wanted: DataFile) -> Path:
    """Return the path of a checked copy: from PARAMCC_DATA, the user's cache, or the address."""
    places = _list_places(wanted)
    for path in places:
        if os.path.isfile(path):
            _check_copy(wanted, path)
            return path

    by_hand = (
        f"Download {wanted.url} and save it as {places[0]}, or as {wanted.file} "
        "under the folder that PARAMCC_DATA names"
    )
    if os.environ.get("PARAMCC_OFFLINE", "").strip().lower() not in _ONLINE:
        raise InputError(f"a data file is missing, and PARAMCC_OFFLINE is set. {by_hand}")
    content = _download(wanted.url, by_hand)
    _require_checksum(wanted, content, f"the download from {wanted.url}", "Nothing was saved")
    return _save(content, places)


def _list_places(wanted: DataFile) -> list[Path]:
    """Return where a copy may be, or may be saved, in order of preference."""
    places = []
    if folder := os.environ.get("PARAMCC_DATA"):
        places.append(Path(folder).expanduser() / wanted.file)
    if not any(map(os.path.isfile, places)):
        import pooch  # slow to load, and not needed if the file is there

        places.append(pooch.os_cache("paramcc-lab") / wanted.file)
    return places


def _check_copy(wanted: DataFile, path: Path) -> None:
    """Refuse a copy on this machine that is unreadable or damaged."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    _require_checksum(wanted, content, str(path), f"Delete it, or replace it with {wanted.url}")


def _require_checksum(wanted: DataFile, content: bytes, subject: str, advice: str) -> None:
    """Refuse other content than that registered. The error names `subject`, and gives `advice`."""
    if wanted.checksum.startswith("git-blob:"):
        blob = hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False)
        found = f"git-blob:{blob.hexdigest()}"
    else:
        found = f"sha256:{hashlib.sha256(content).hexdigest()}"
    if found != wanted.checksum:
        raise InputError(f"{subject} has the checksum {found}, not {wanted.checksum}. {advice}")


def _download(url: str, advice: str) -> bytes:
    """Download into memory, so that only a whole and checked file ever reaches the disk."""
    import pooch

    if progress.enabled():
        print(f"paramcc-lab: downloading {url}", file=sys.stderr)
    buffer = io.BytesIO()
    download = pooch.HTTPDownloader(timeout=_TIMEOUT, chunk_size=_CHUNK_BYTES)
    try:
        download(url, buffer, None)
    except OSError as error:  # every error of requests is one
        response = getattr(error, "response", None)
        if response is not None:
            response.close()  # pooch leaves a refused request's connection open
        raise InputError(f"the download failed ({error}). {advice}") from None
    return buffer.getvalue()


def _save(content: bytes, places: list[Path]) -> Path:
    """Write to the first place that allows it."""
    failures = []
    for path in places:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(path) as file:
                file.write(content)
        except (OSError, InputError) as error:
            failures.append(f"{path} ({error})")
        else:
            return path
    raise InputError(
        f"cannot save the download as {' or '.join(failures)}. "
        "Set PARAMCC_DATA to a folder that you can write to"
    )
