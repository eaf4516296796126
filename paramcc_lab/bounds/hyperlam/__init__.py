"""Bounds on HyperLam."""
