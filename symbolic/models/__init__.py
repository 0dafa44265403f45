"""Trusted. What a claim means in its model."""
