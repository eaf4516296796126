"""The files that go with a sweep's points, to workers that may not see the user's folders."""

import hashlib
import os
from pathlib import Path, PurePath

#: A file from elsewhere goes into a folder that is named by this many characters of its digest.
_FOLDER_NAME_LENGTH = 12


class Inputs:
    """Reads each file once, however many points use it."""

    def __init__(self) -> None:
        #: Each file's content by its digest.
        self.contents: dict[str, bytes] = {}
        self._digests: dict[Path, str] = {}

    def add(self, file: Path) -> str:
        """Keep a file's content, and return its digest."""
        if file not in self._digests:
            content = file.read_bytes()
            digest = hashlib.sha256(content).hexdigest()
            self._digests[file] = digest
            self.contents[digest] = content
        return self._digests[file]


def find_file(name: str | os.PathLike[str], *folders: Path) -> Path | None:
    """Look for a file from each of the folders, and last from the working folder."""
    for folder in (*folders, Path()):
        path = os.path.join(folder, os.path.expanduser(name))
        if os.path.isfile(path):
            return Path(path)
    return None


def stays_below(name: str) -> bool:
    """Return whether a file of this name can lie beside the running notebook, or below it."""
    path = PurePath(name)
    return not (path.anchor or name.startswith("~") or ".." in path.parts)


def path_on_worker(name: str, file: Path, digest: str) -> str:
    """Return where a running notebook finds the `file` that the user called `name`."""
    if stays_below(name):
        return name
    return f"inputs/{digest[:_FOLDER_NAME_LENGTH]}/{file.name}"
