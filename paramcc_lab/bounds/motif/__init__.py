"""Bounds on MotifCC. `choice` picks among them."""
