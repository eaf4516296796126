"""A bound on the club problems. `spiders` has the LP, and `separation` finds its rows."""
