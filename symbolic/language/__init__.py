"""Trusted. Claim text to a tree and back, without SymPy."""
