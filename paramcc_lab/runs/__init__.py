"""Executing notebooks with papermill, one at a time or as a sweep, and what they report."""

from paramcc_lab.runs.claims import ClaimError, Claims
from paramcc_lab.runs.records import record
from paramcc_lab.runs.sweeps import Sweep, sweep

__all__ = ["ClaimError", "Claims", "Sweep", "record", "sweep"]
