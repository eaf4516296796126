"""From what the user typed to runs that are ready, with every mistake found before any starts."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import nbformat

from paramcc_lab._util import files
from paramcc_lab._util.arguments import choice
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError
from paramcc_lab.runs import parameters

PROFILES = ("quick", "paper")


class Run(NamedTuple):
    """A notebook, the values of its parameters, and the ``.ipynb`` file to write."""

    notebook: nbformat.NotebookNode
    values: dict[str, Any]
    output: Path


def our_notebooks() -> dict[str, Path]:
    """Return the notebooks that ship with the package, by name."""
    return {path.stem: path for path in sorted(files.shipped("notebooks").glob("*.ipynb"))}


def plan(names: Sequence[str], settings: Sequence[tuple[str, str]], out: Path | None) -> list[Run]:
    """Return a run for each named notebook, or for all of ours.

    Each of the `settings`, a parameter's name and text, goes to the notebooks that declare it.
    """
    paths = list(dict.fromkeys(map(locate, names))) or list(our_notebooks().values())
    if not paths:
        raise InputError(f"there are no notebooks in {files.shipped('notebooks')}")
    notebooks = {path: read_notebook(path) for path in paths}
    declared = {path: parameters.declared(notebooks[path], path.stem) for path in paths}
    texts = _checked(settings, declared)
    profile = texts.get("profile")
    out = out or Path("papermill_runs", profile if profile in PROFILES else PROFILES[0])
    runs: dict[Path, Run] = {}
    for path, known in declared.items():
        output = out / f"{path.stem}.ipynb"
        if output in runs:
            raise InputError(f"two notebooks are named {path.stem}: run them with different --out")
        if output.exists() and any(map(output.samefile, paths)):
            raise InputError(f"the run would overwrite its own source, {output}: change --out")
        if profile is not None and known.get("profile") in PROFILES:
            choice("profile", profile, PROFILES)
        values: dict[str, Any] = {}
        for name, text in sorted(texts.items(), key=lambda item: "." in item[0]):
            if name.partition(".")[0] in known:
                value = parameters.parse(name, text, known.get(name))
                parameters.assign(values, name, value, known)
        runs[output] = Run(notebooks[path], values, output)
    files.make_folder(out)
    return list(runs.values())


def locate(name: str) -> Path:
    """Find a file of the user's, or else a notebook of ours by its name or number."""
    for path in (Path(name), Path(f"{name}.ipynb")):
        if path.is_file():
            return path.resolve()
    ours = our_notebooks()
    for stem, path in ours.items():
        if name in (stem, path.name, stem.partition("_")[0]):
            return path
    raise InputError(f"there is no notebook or file {name!r}{suggestion(name, ours)}")


def read_notebook(path: Path) -> nbformat.NotebookNode:
    """Read a notebook of any version, in Python."""
    try:
        with warnings.catch_warnings(action="ignore"):  # cells without ids are given some
            notebook = nbformat.reader.reads(path.read_text("utf-8-sig"))
            notebook = nbformat.v4.upgrade(nbformat.convert(notebook, 4))
            nbformat.validate(notebook, relax_add_props=True)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{path} is not a Jupyter notebook: {cause}") from None
    language = notebook.metadata.get("kernelspec", {}).get("language", "python")
    if language.lower() != "python":
        raise InputError(f"{path} is written in {language}; only Python notebooks can be run")
    return notebook


def _checked(
    settings: Sequence[tuple[str, str]], declared: dict[Path, dict[str, Any]]
) -> dict[str, str]:
    known = {name: None for names in declared.values() for name in names}
    where = ", ".join(path.stem for path in declared)
    texts: dict[str, str] = {}
    for name, text in settings:
        if (name, text) == ("profile", PROFILES[0]) and name not in known:
            continue  # the default asks nothing of a notebook that has no profiles
        if name.partition(".")[0] not in known:
            hint = suggestion(name, known) or "; no cell is tagged 'parameters'"
            raise InputError(f"there is no parameter {name!r} in {where}{hint}")
        if texts.setdefault(name, text) != text:
            raise InputError(f"the parameter {name} is set to both {texts[name]!r} and {text!r}")
    return texts
