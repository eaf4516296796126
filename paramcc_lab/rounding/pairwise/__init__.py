"""Rounding the triangle LP."""
