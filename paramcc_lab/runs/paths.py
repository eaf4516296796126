"""Keeping this machine's folders out of the warnings and tracebacks in a stored run."""

import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import paramcc_lab


def without_machine_paths(text: str) -> str:
    """Shorten each path under a library, working, temporary or home folder to the part below it."""
    home = os.path.expanduser("~")
    roots = [*sys.path, Path(paramcc_lab.__file__).parents[1], sys.prefix, os.getcwd(), home]
    folders = {os.path.abspath(str(root)) for root in [*roots, tempfile.gettempdir()]} - {os.sep}
    folders |= {folder.replace(home, "~", 1) for folder in folders}  # as IPython writes them
    prefixes = "|".join(re.escape(f + os.sep) for f in sorted(folders, key=len, reverse=True))
    start = r"(?:(?<=\dm)|(?<![\w./~-]))"  # after a colour code, or outside a longer path
    return re.sub(rf"{start}(?:{prefixes})(?:ipykernel_\d+[/\\])?", "", text)


def remove_machine_paths(part: Any) -> None:
    """Shorten the paths in every error and warning of a notebook, its widgets' included."""
    if isinstance(part, dict) and part.get("output_type") == "error":
        part["evalue"] = without_machine_paths(part["evalue"])
        part["traceback"] = [without_machine_paths(line) for line in part["traceback"]]
    elif isinstance(part, dict) and part.get("output_type") == "stream":
        if part["name"] == "stderr":
            part["text"] = without_machine_paths(part["text"])
    elif isinstance(part, dict | list):
        for inner in part.values() if isinstance(part, dict) else part:
            remove_machine_paths(inner)
