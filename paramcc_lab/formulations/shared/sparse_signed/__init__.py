"""The exact method for sparse signed graphs. `exact.solve_exactly` is the way in.

It has variables for the edges alone, and uses the terms of `bounds/pairwise/cycles`. A clustering
is held as its *mistakes*: the attracting edges that it cuts, and the repelling ones that it joins.
Any set of edges that meets every conflicted cycle will do in their place, since the components of
the other attracting edges make no mistake outside it. So blocks that share no conflicted cycle can
be solved one by one, and their mistakes put together.

Contracting an edge leaves parallel edges, which form a *bundle*. Their weights are never replaced
by their sum, so a light edge is not lost beside a heavy one.

| Module | Job |
| --- | --- |
| `blocks` | Splitting a graph at its cut nodes |
| `reductions` | Which edges some best clustering gets right |
| `program` | One block on HiGHS, with cycles added when a solution breaks them |
| `exact` | Reducing until nothing changes, and adding up what the blocks prove |
| `constrained` | The same under `together`, `apart` and `distinct` |
"""
