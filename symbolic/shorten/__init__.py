"""Short formulas, for the search and for written proofs alike."""
