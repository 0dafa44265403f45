"""Trusted. Exact and certain computation on SymPy expressions."""
