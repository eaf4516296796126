"""Named datasets, seeded generators with planted clusters, and published figures."""

from paramcc_lab.datasets.chromatic import planted_chromatic
from paramcc_lab.datasets.dataset import Dataset
from paramcc_lab.datasets.lfr import overlapping_lfr
from paramcc_lab.datasets.planted import (
    planted_bipartite,
    planted_hypergraph,
    planted_partition,
    planted_signed,
)
from paramcc_lab.datasets.reference import published
from paramcc_lab.datasets.registry import load, names, require

__all__ = [
    "Dataset",
    "load",
    "names",
    "overlapping_lfr",
    "planted_bipartite",
    "planted_chromatic",
    "planted_hypergraph",
    "planted_partition",
    "planted_signed",
    "published",
    "require",
]
