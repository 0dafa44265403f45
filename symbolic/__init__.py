"""Expressions, closed forms, derivatives and the prover. Never imports `numeric`."""
