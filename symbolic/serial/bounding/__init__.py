"""Searches for proofs about the optimum under normal demand. The kernel checks every step."""
