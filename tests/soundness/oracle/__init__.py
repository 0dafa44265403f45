"""A second reading of the manual, in fractions and mpmath. It imports nothing of the product."""
