"""Executing notebooks with papermill, and the table of claims that each one ends with."""

from paramcc_lab.runs.claims import ClaimError, Claims

__all__ = ["ClaimError", "Claims"]
