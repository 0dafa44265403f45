"""Integrals in closed form, where the integrand has corners and the parameters have any signs."""
