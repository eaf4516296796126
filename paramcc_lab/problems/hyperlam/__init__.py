"""HyperLam, which clusters a hypergraph at a chosen resolution."""

from paramcc_lab.problems.hyperlam.expansions import Expansion, ExpansionName
from paramcc_lab.problems.hyperlam.penalties import PENALTIES, Penalty, times_paid
from paramcc_lab.problems.hyperlam.problem import HyperLam

__all__ = ["PENALTIES", "Expansion", "ExpansionName", "HyperLam", "Penalty", "times_paid"]
