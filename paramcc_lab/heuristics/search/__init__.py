"""The search that the families share: multilevel moves, annealing and crossover."""
