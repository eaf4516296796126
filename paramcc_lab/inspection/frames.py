"""An inspector's findings as tables, with the nodes' ids."""

import numpy as np
import pandas as pd

from paramcc_lab.graphs.ids import id_frame
from paramcc_lab.inspection.base import Inspector
from paramcc_lab.inspection.moves import NOWHERE
from paramcc_lab.problems.shared.constraints import CONSTRAINT_NAMES

#: The table of clusters names this many members of each.
_NAMED_MEMBERS = 5
#: It cuts each of those names to this many letters.
_NAME_LENGTH = 60


def margins(inspector: Inspector) -> pd.DataFrame:
    """Return the table of `Result.margins`."""
    moves = inspector.moves()
    table = id_frame(inspector.nodes, {"node": np.arange(len(inspector.nodes))})
    table["cluster"] = inspector.labels
    table["pull"] = moves.pull
    table["next_best"] = _numbers(moves.next_best, missing=NOWHERE)
    table["next_pull"] = moves.next_pull
    table["move_cost"] = moves.cost
    table["doubtful"] = moves.is_doubtful
    if moves.blocked_by is not None:
        table["blocked_by"] = pd.Categorical.from_codes(
            moves.blocked_by, pd.Index(CONSTRAINT_NAMES)
        )
    # Among equal costs, the node that is pulled harder both ways is the more interesting.
    order = np.lexsort((-moves.pull, moves.cost, ~moves.is_doubtful))
    return table.iloc[order].reset_index(drop=True)


def cluster_table(inspector: Inspector) -> pd.DataFrame:
    """Return the table of `Result.cluster_table`."""
    table = pd.DataFrame({"size": inspector.sizes}).rename_axis("cluster")
    if inspector.clustering.colors is not None:
        table["color"] = pd.Series(inspector.clustering.colors, dtype=object)
    if inspector.overlaps:
        is_shared = np.diff(inspector.membership.indptr) > 1
        table["shared"] = (inspector.membership.T @ is_shared).astype(np.int64)
    if inspector.knows_mistakes:
        table["cost_inside"], table["cost_cut"] = inspector.cluster_costs()
    if inspector.knows_mistakes or len(inspector.terms):
        nearest, weight = inspector.nearest_clusters()
        table["nearest"] = _numbers(nearest, missing=-1)
        table["weight_to_nearest"] = weight
    table["members"] = [_some_names(inspector, members) for members in inspector.members]
    return table


def _numbers(clusters: np.ndarray, missing: int) -> pd.arrays.IntegerArray:
    """Return clusters' numbers as a column in which some can be missing."""
    return pd.arrays.IntegerArray(clusters.astype(np.int64), clusters == missing)


def _some_names(inspector: Inspector, members: np.ndarray) -> str:
    names = ", ".join(_shortened(inspector.names[node]) for node in members[:_NAMED_MEMBERS])
    return f"{names}, …" if members.size > _NAMED_MEMBERS else names


def _shortened(name: str) -> str:
    return name if len(name) <= _NAME_LENGTH else f"{name[: _NAME_LENGTH - 1]}…"
