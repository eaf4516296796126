"""Bounds on ChromaticCC. `choice` picks among them."""
