"""Exact solvers, bounds, heuristics and simulation. Never imports SymPy or `symbolic`."""
