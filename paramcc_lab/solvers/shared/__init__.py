"""What the families' solvers share."""
