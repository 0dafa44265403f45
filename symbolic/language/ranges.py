"""The range of a symbol as it is typed: a word such as `positive`, or an interval."""

import re
from functools import lru_cache

from symbolic.language.errors import ClaimError, quoted
from symbolic.language.parse import parse
from symbolic.language.tree import Name, Op

_WORDS = {"positive": "(0, inf)", "nonnegative": "[0, inf)", "real": "(-inf, inf)"}
_WORDS |= {"negative": "(-inf, 0)", "nonpositive": "(-inf, 0]"}
_WHOLE = re.compile(r"\binteger\b", re.IGNORECASE)


def is_whole(typed: str) -> bool:
    """Whether the range is one of whole numbers, as `integer [2, inf)` is."""
    return not re.match(r"\s*[(\[]", typed) and bool(_WHOLE.search(typed))


@lru_cache(maxsize=1024)
def bounds(name: str, typed: str) -> tuple[Op, ...]:
    """The comparisons that keep the symbol in the range. `integer` alone is positive."""
    text = (_WHOLE.sub("", typed, count=1) if is_whole(typed) else typed).strip()
    if is_whole(typed) and not text:
        text = "positive"
    text = _WORDS.get(text.lower(), text).replace("∞", "inf")
    ends = _split(text[1:-1])
    if len(ends) != 2 or text[0] not in "([" or text[-1] not in ")]":
        words = ", ".join((*_WORDS, "integer"))
        raise ClaimError(f"{name} is {quoted(typed)}; write {words} or an interval like (0, 1]")
    low, high = ends[0].replace("−", "-"), ends[1].lstrip("+")
    found = []
    if low != "-inf":
        found.append(Op(">=" if text[0] == "[" else ">", (Name(name), parse(low))))
    if high != "inf":
        found.append(Op("<=" if text[-1] == "]" else "<", (Name(name), parse(high))))
    return tuple(found)


def _split(inside: str) -> list[str]:
    """At the commas that are in no brackets, so that an end may be min(a, b)."""
    pieces, depth = [""], 0
    for character in inside:
        if character in "([":
            depth += 1
        elif character in ")]":
            depth -= 1
        if character == "," and depth == 0:
            pieces.append("")
        else:
            pieces[-1] += character
    return [piece.strip() for piece in pieces]
