"""From a file's name, a problem's name and some parameters to a result: what the command line and
the report notebook both do."""

import inspect
import os
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from paramcc_lab import datasets
from paramcc_lab._util.arguments import choice
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError, note
from paramcc_lab.io.formats import extension
from paramcc_lab.io.reading import read
from paramcc_lab.io.writing import RESULT_FORMATS
from paramcc_lab.problems.chromatic import ChromaticCC
from paramcc_lab.problems.clubs import ClubDeletion, ClubSplitting
from paramcc_lab.problems.hyperlam import HyperLam
from paramcc_lab.problems.motif import MotifCC
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.problems.pairwise.bipartite import PBCC, BiclusterDeletion
from paramcc_lab.problems.pairwise.signed import ClusterEditing, LambdaCC, SignedCC
from paramcc_lab.resolution.parametric import LIGHTEST
from paramcc_lab.resolution.profile import Profile, resolution_profile
from paramcc_lab.results.result import Result
from paramcc_lab.solvers.shared.base import MethodName
from paramcc_lab.solvers.solve import solve

#: Each problem's class, and the kind of data that a file is read as for it.
PROBLEMS: dict[str, tuple[Any, str]] = {
    "signed": (SignedCC, "graph"),
    "editing": (ClusterEditing, "graph"),
    "lambdacc": (LambdaCC, "graph"),
    "pbcc": (PBCC, "bipartite"),
    "bicluster": (BiclusterDeletion, "bipartite"),
    "hyperlam": (HyperLam, "hypergraph"),
    "chromatic": (ChromaticCC, "colored"),
    "motif": (MotifCC, "graph"),
    "club-deletion": (ClubDeletion, "graph"),
    "club-splitting": (ClubSplitting, "graph"),
    "overlapping": (OverlappingCC, "graph"),
}
#: The options of `read` whose value is text as it was typed, and then all of them.
TEXTS = ("kind", "format", "encoding", "sheet", "sep", "decimal", "comment", "variable")
_COLUMNS = ("source", "target", "weight", "color", "node", "hyperedge")
READING = (*TEXTS, *_COLUMNS, "header", "skip", "directed")
_SOLVING = (
    "together",
    "apart",
    "max_size",
    "initial",
    "delta",
    "deterministic",
    "expansion",
    "n_clusters",
    "alpha",
)
#: Without a time limit, choosing λ may take this many seconds on an input of over this many nodes.
_PROFILE_SECONDS, _PROFILE_NODES = 60, 5_000


class Analysis(NamedTuple):
    """What was read, its known classes, the result, and the profile if that chose λ."""

    data: Any
    labels: Any
    result: Result
    profile: Profile | None


def analyse(
    source: str | os.PathLike[str],
    problem: str,
    parameters: Mapping[str, Any] | None = None,
    *,
    method: MethodName = "auto",
    seed: int | None = None,
    time_limit: float | None = None,
) -> Analysis:
    """Read a file or load a named dataset, and solve the problem of that name on it.

    Each of the `parameters` goes to the problem, to `solve` or to `read`, whichever takes it. Given
    neither `lam` nor `resolution`, "lambdacc" and "hyperlam" take the λ that their profile
    suggests.

    Examples
    --------
    >>> analyse("karate", "editing", seed=0).result.cost
    50.0
    """
    kind, reading = PROBLEMS[choice("problem", problem, PROBLEMS)]
    own = [name for name in list(inspect.signature(kind).parameters)[1:] if name != "negative"]
    parts: list[dict[str, Any]] = [{}, {}, {}]
    for name, value in (parameters or {}).items():
        takers = [
            name in names
            for names in (own, (*_SOLVING, "beta") if kind is MotifCC else _SOLVING, READING)
        ]
        if not any(takers):
            hint = suggestion(str(name), [*own, *_SOLVING[:3], *READING])
            if (flag := str(name).replace("_", "-")) in ("seed", "time-limit", "method", "out"):
                hint = f"; it is a setting of its own, --{flag} on the command line"
            raise InputError(f"{problem} has no parameter {name!r}{hint}")
        parts[takers.index(True)][name] = value
    settings, solving, options = parts
    data, labels = _load(source, reading, options)
    if kind is MotifCC:
        settings = {"motifs": {"triangle": 1}, "background": 0.45} | settings
        for name in ("background", "relevance"):  # JSON's keys are text
            if isinstance(sizes := settings.get(name), dict):
                settings[name] = {int(k) if str(k).isdecimal() else k: v for k, v in sizes.items()}
    built, profile, start = kind(data, **settings), None, time.perf_counter()
    if not data.n_edges:
        note("there are no edges, so there is nothing to cluster")
    elif kind is SignedCC and built.graph.weights.min() >= 0:
        note("no weight is negative, so nothing is kept apart; lambdacc finds communities")
    unset = settings.get("lam") is None and settings.get("resolution") is None
    if kind in (LambdaCC, HyperLam) and unset and 0 < built.node_weights.max(initial=0) < LIGHTEST:
        note("the weights are too small to choose λ from, so the resolution is 1")
    elif kind in (LambdaCC, HyperLam) and unset and data.n_edges:
        limit = _PROFILE_SECONDS if len(built.nodes) > _PROFILE_NODES else None
        profile = resolution_profile(
            built, seed=seed, time_limit=limit if time_limit is None else time_limit / 2
        )
        built, seed = profile.parametric.at(profile.alternatives(1)[0]["lam"]), profile.seed
        if solving.keys() & {"together", "apart", "max_size"}:
            note("λ is chosen, and its alternatives are counted, without the constraints")
        if method in ("auto", "exact") and not solving:
            solving["initial"] = profile.regimes[profile.ranking[0]].labels
        if time_limit is not None:
            time_limit = max(time_limit - (time.perf_counter() - start), time_limit / 4)
    return Analysis(
        data, labels, solve(built, method, seed=seed, time_limit=time_limit, **solving), profile
    )


def check_output(out: str | os.PathLike[str], *inputs: Any) -> None:
    """Refuse, before the work, a place where a result cannot be written or would replace an
    input."""
    choice(f"the extension of {out}", extension(out), RESULT_FORMATS)
    if not (place := Path(out).expanduser()).parent.is_dir() or place.is_dir():
        raise InputError(f"cannot write {out}: its folder does not exist, or it is one")
    for file in map(os.path.expanduser, inputs):
        if place.exists() and os.path.exists(file) and place.samefile(file):
            raise InputError(f"writing {out} would overwrite the input, {file}")


def _load(source: Any, kind: str, options: dict[str, Any]) -> tuple[Any, Any]:
    if os.path.exists(source) or source not in datasets.names():
        return read(source, **({"kind": kind} | options)), None
    dataset = datasets.load(str(source))
    if options in ({"weight": False}, {"weight": None}) and hasattr(dataset.data, "unweighted"):
        return dataset.data.unweighted(), dataset.labels
    for name in options:
        raise InputError(f"{name} is an option for reading a file, and {source} is a dataset")
    return dataset.data, dataset.labels
