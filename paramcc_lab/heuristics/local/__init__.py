"""Local search: Louvain, Leiden, annealing and their combination, on any `Landscape`."""
