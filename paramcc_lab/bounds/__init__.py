"""Lower bounds, and in `check` the independent proof of each."""
