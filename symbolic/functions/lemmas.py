"""The lemmas are listed with their functions."""

from symbolic.functions import LEMMAS

__all__ = ["LEMMAS"]
