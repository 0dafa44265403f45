"""Shang and Song's serial system, as one client of the prover."""
