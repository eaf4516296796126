"""The search under constraints, for every family that takes them.

From the outside in: `searcher` is what a solver calls, and `loop` is its main loop. That takes
clusterings from the family's own search, makes them obey by `mending`, and improves them on a
`landscape` whose moves all keep the constraints. The kernels are `moves`, `rebuilding` and
`forcing`. They keep their books in `clustering`, and have each move priced by a family's `tally`.
"""
