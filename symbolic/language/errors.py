"""The error for bad input, and the pieces of its messages."""

from collections.abc import Iterable
from difflib import get_close_matches


class ClaimError(ValueError):
    """A claim, an assumption or a model that cannot be read. The message names the cause."""


def quoted(text: str) -> str:
    return repr(text if len(text) <= 70 else text[:67] + "...")


def nearest(word: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing."""
    close = get_close_matches(word, sorted(known), n=1)
    return f"; did you mean {close[0]}?" if close else ""
