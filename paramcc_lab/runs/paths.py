"""Keeping this machine's folders out of the warnings and tracebacks in a stored run."""

import os
import re
import sys
import tempfile
from pathlib import Path

#: The folder that holds the package.
_INSTALLED_IN = Path(__file__).parents[2]
#: Where a path may begin: after a terminal's colour code, or anywhere but inside a longer path.
_PATH_START = r"(?:(?<=\dm)|(?<![\w./~-]))"
#: The temporary folder in which a kernel keeps its cells. Its number differs from run to run.
_KERNEL_FOLDER = r"(?:ipykernel_\d+[/\\])?"


def without_machine_paths(text: str) -> str:
    """Shorten each path under a library, working, temporary or home folder to the part below it."""
    home = os.path.expanduser("~")
    roots = [*sys.path, _INSTALLED_IN, sys.prefix, os.getcwd(), home, tempfile.gettempdir()]
    folders = {os.path.abspath(str(root)) for root in roots} - {os.sep}
    folders |= {folder.replace(home, "~", 1) for folder in folders}  # as IPython writes them
    longest_first = sorted(folders, key=len, reverse=True)
    any_folder = "|".join(re.escape(folder + os.sep) for folder in longest_first)
    return re.sub(f"{_PATH_START}(?:{any_folder}){_KERNEL_FOLDER}", "", text)


def remove_machine_paths(part: object) -> None:
    """Shorten the paths in every error and warning in a notebook, or in any `part` of one.

    It goes through everything, since widgets keep outputs of their own in the metadata.
    """
    if isinstance(part, list):
        for item in part:
            remove_machine_paths(item)
    elif not isinstance(part, dict):
        return
    elif part.get("output_type") == "error":
        part["evalue"] = without_machine_paths(part["evalue"])
        part["traceback"] = [without_machine_paths(line) for line in part["traceback"]]
    elif part.get("output_type") == "stream":
        if part["name"] == "stderr":
            part["text"] = without_machine_paths(part["text"])
    else:
        remove_machine_paths(list(part.values()))
