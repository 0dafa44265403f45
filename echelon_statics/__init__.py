"""Derive, prove and refute comparative statics."""
