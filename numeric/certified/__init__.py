"""The solvers again, in ball arithmetic."""
