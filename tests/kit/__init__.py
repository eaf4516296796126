"""The oracles that the tests hold the package to. They use only its public names.

- `definitions`: what a solution costs, for all eleven problems, in exact arithmetic.
- `listing`: every solution of a small instance, and so its optimum.
- `pairwise`: the pairwise costs in floating point, for many clusterings at once.
- `instances`: small random instances with ordinary weights.
- `extremes`: small random instances whose weights strain floating point.
- `own`: an objective as a user would write it.
"""
