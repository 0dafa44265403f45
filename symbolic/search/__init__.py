"""The search for proofs, counterexamples and repairs. Nothing here is trusted."""
