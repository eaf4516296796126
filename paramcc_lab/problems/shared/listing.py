"""Every clustering of a few nodes."""

from functools import cache

import numpy as np

#: Clusterings are listed for at most this many nodes. Ten nodes have 115,975.
MOST_NODES = 10


@cache
def partitions(n: int) -> np.ndarray:
    """Return every clustering of n nodes, as a row of labels from 0 without gaps."""
    rows: list[list[int]] = [[]]
    for _ in range(n):
        rows = [[*row, label] for row in rows for label in range(max(row, default=-1) + 2)]
    labels = np.array(rows, np.int32).reshape(len(rows), n)
    labels.flags.writeable = False
    return labels
