"""Local search on the pairwise form: Louvain, Leiden, annealing and their combination."""
