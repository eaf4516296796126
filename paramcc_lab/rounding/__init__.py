"""From the distances of an LP solution to a clustering."""

from paramcc_lab.rounding.genround import Rounding, genround
from paramcc_lab.rounding.guarantees import Guarantee, guarantee

__all__ = ["Guarantee", "Rounding", "genround", "guarantee"]
