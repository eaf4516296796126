"""Bounds on a pairwise form. `choice` picks between the dense LP and the sparse packing."""
