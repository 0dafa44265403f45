"""Formulas and proofs as a careful author would write them."""
