"""Plots. Each takes `ax=None` and returns the Axes; line styles and hatching carry the meaning."""
