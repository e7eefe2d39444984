"""Local search: simulated annealing, and element weighting for set cover. Its hot loops are compiled by numba."""
