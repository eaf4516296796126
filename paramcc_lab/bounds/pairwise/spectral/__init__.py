"""The spectral bound, which collects a repulsion that is too slight for any sparse set of rows.

`check/spectral.py` says what a certificate is, and why it holds. This package finds a good one.

Each node gets a *vector* of length 1, and the inner product of two of them stands for "together".
A clustering is the case in which each cluster has one vector, at right angles to all others. So the
best vectors cost no more than the best clustering. Finding them is a semidefinite program, solved
here with vectors of a few dozen numbers, as in Burer and Monteiro, "A Nonlinear Programming
Algorithm for Solving Semidefinite Programs via Low-Rank Factorization".

| Module | Job |
| --- | --- |
| `vectors` | The kernels, which turn each vector towards the pull on it |
| `multipliers` | How every kind of multiplier follows the inequality that it prices |
| `groups` | Inequalities between groups of nodes: no mean inner product is below 0 |
| `rows` | Inequalities on triangles, and on the pairs that repel |
| `ascent` | One sweep after another, over all of these |
| `repair` | From any vectors and multipliers to a certificate that has passed its check |
| `stages` | When to sweep, and when to stop and repair |
"""
