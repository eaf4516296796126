"""The search that the families share. It knows an objective only as a `Landscape`.

From the outside in: `searcher` is what a solver calls, and `iterated` is its main loop. That loop
uses `multilevel`, `annealing` and `crossover`. Each of them comes down to
`Landscape.move`, which a family implements with a kernel built from `choice` and `labels`.
"""
