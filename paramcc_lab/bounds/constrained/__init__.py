"""Bounds that use `together`, `apart` and `distinct`. `bound.bound_under` is the way in.

`bounds/check/constrained.py` has the argument, and defines the terms *tied*, *parted*, *forced*,
*penalty* and *fan*.

| Module | Job |
| --- | --- |
| `bound` | Run a family's bound on the penalized problem, and add the forced cost |
| `penalties` | Which fixed pairs get a penalty, and how large it is |
| `rivals` | The pairs of one value in `distinct` that are near enough to matter |
| `pairs` | Listing pairs, where there is room for them |
| `fans` | Using `distinct` directly, where a node attracts many nodes of one value |
"""
