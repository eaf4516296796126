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


class Source(NamedTuple):
    """A file's path under the data folder, with its checksum (sha256 or git-blob) and address."""

    file: str
    checksum: str
    url: str


def fetch(source: Source) -> Path:
    """Return the path of a checked copy: from PARAMCC_DATA, the user's cache, or the address."""
    folder = os.environ.get("PARAMCC_DATA")
    places = [Path(folder).expanduser() / source.file] if folder else []
    if not any(map(os.path.isfile, places)):
        import pooch

        places.append(pooch.os_cache("paramcc-lab") / source.file)
    for path in filter(os.path.isfile, places):
        try:
            content = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        _check(source, content, str(path), f"Delete it, or replace it with {source.url}")
        return path

    by_hand = (
        f"Download {source.url} and save it as {places[0]}, or as {source.file} "
        "under the folder that PARAMCC_DATA names"
    )
    if os.environ.get("PARAMCC_OFFLINE", "").strip().lower() not in ("", "0", "false", "no", "off"):
        raise InputError(f"a data file is missing, and PARAMCC_OFFLINE is set. {by_hand}")
    content = _download(source.url, by_hand)
    _check(source, content, f"the download from {source.url}", "Nothing was saved")
    return _save(content, places)


def _check(source: Source, content: bytes, subject: str, advice: str) -> None:
    if source.checksum.startswith("git-blob:"):
        blob = hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False)
        found = f"git-blob:{blob.hexdigest()}"
    else:
        found = f"sha256:{hashlib.sha256(content).hexdigest()}"
    if found != source.checksum:
        raise InputError(f"{subject} has the checksum {found}, not {source.checksum}. {advice}")


def _download(url: str, advice: str) -> bytes:
    """Download into memory, so that only a whole and checked file ever reaches the disk."""
    import pooch

    if progress.enabled():
        print(f"paramcc-lab: downloading {url}", file=sys.stderr)
    buffer = io.BytesIO()
    try:
        pooch.HTTPDownloader(timeout=_TIMEOUT, chunk_size=1 << 16)(url, buffer, None)
    except OSError as error:  # every error of requests is one
        if (response := getattr(error, "response", None)) is not None:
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
