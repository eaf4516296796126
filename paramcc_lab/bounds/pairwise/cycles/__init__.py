"""The bound for sparse signed graphs, which packs cycles. `rounds.bound_by_cycles` is the way in.

A *conflicted cycle* is a path of attracting edges, closed by one repelling edge. Every clustering
gets one of its edges wrong: it cuts the path somewhere, or else it joins the two ends. Give each
such cycle a *multiplier* y, and let it put the *load* y on each of its edges. If no edge is loaded
beyond its *capacity*, which is the size of its weight, every clustering costs at least Σ y.

Finding the best multipliers is an LP. Its dual gives each edge a *length* of at least 0, so that
every conflicted cycle is at least 1 long, at the least total of length times capacity. A clustering
is such a choice, with the length 1 for each of its mistakes. The solver keeps both sides: cycles
that are too short get a multiplier, and edges that are overloaded grow longer.

Only listed pairs take part, so nothing here grows with the square of the number of nodes.

| Module | Job |
| --- | --- |
| `conflicts` | The edges that can lie on a conflicted cycle, in parts that share no node |
| `paths` | A short path between two nodes |
| `separation` | A first greedy packing, and then the cycles that are too short |
| `finder` | Which edges those two try, and with what effort |
| `ascent` | Better multipliers and lengths, and a packing that overloads nothing |
| `lp` | One part's rounds of `ascent` and `finder` |
| `rounds` | All the parts in turn |
| `certificate` | The cycles as the checker reads them |
"""
