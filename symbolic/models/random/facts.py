"""Moved to `symbolic.models.variable_laws`."""

from symbolic.models.variable_laws import laws_of

__all__ = ["laws_of"]
