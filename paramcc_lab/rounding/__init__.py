"""From the distances of an LP solution to a clustering."""

from paramcc_lab.rounding.pairwise.genround import Rounding, genround
from paramcc_lab.rounding.pairwise.guarantees import Guarantee, guarantee

__all__ = ["Guarantee", "Rounding", "genround", "guarantee"]
