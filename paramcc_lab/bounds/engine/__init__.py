"""The LP solver that the families share: dual ascent on a pool of cutting planes."""
