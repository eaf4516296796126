"""Choosing one of the matrices in a file that can hold several."""

from collections.abc import Mapping

from paramcc_lab._util.decisions import AS_ASKED, record
from paramcc_lab._util.spelling import suggestion
from paramcc_lab.errors import InputError
from paramcc_lab.io.source import Source


def choose_variable(
    source: Source,
    shapes: Mapping[str, tuple[int, ...]],
    wanted: str | None,
    usual: tuple[str, ...] = (),
) -> str:
    """Return the name of the matrix that is `wanted`, or else a `usual` one, or the only one.

    `shapes` has the shape of each by its name. Vectors count only if there is nothing else.
    """
    if wanted is not None:
        if not isinstance(wanted, str) or wanted not in shapes:
            hint = suggestion(str(wanted), shapes)
            raise InputError(f"{source.path} has no matrix {wanted!r}{hint}")
        record("variable", wanted, AS_ASKED)
        return wanted
    for name in usual:
        if name in shapes:
            record("variable", name, "that is where such a file keeps its graph")
            return name
    names = [name for name, shape in shapes.items() if min(shape, default=0) > 1] or list(shapes)
    if not names:
        raise InputError(f"{source.path} holds no matrix")
    if len(names) > 1:
        raise InputError(
            f"{source.path} holds {len(names)} matrices, {', '.join(names)}: name one with "
            "variable="
        )
    record("variable", names[0], "it is the only matrix")
    return names[0]
