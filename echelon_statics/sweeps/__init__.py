"""Solving many systems: grids, output rows, workers, and the run that joins them."""
