"""Numbers as people type them, and names as spreadsheets must be given them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from reprlib import repr as brief

from numeric.fields import finite, invalid, percentage

_BLANKS = frozenset(("", "-", "–", "—", "na", "n/a", "null", "none"))
_PROBABILITIES = ("beta", "size_pmf", "demand_pmf", "service")
_FORMULA_STARTS = ("=", "+", "-", "@")
_JOINERS = "\u200c\u200d"  # part of the spelling in Persian, in Indic scripts and in emoji

_CURRENCY = re.compile(r"^([+-]?)[$€£¥] ?| ?[$€£¥]$")
# 1.234 and 1,234 are each a little over one in some countries, and over a thousand in others.
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_SIMPLE = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")  # nearly every cell
_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _BLANKS)


def is_words(cell: object) -> bool:
    return (
        isinstance(cell, str) and any(map(str.isalpha, cell)) and not _PLAIN.fullmatch(_bare(cell))
    )


def decimal_mark(cells: Iterable[object], default: str | None) -> str | None:
    """The decimal mark that the unambiguous numbers of a table use; None if they use both."""
    marks = {
        mark
        for cell in {cell for cell in cells if isinstance(cell, str)}
        if _PLAIN.fullmatch(text := _bare(cell))
        for mark in ".,"
        if mark in text and not _EITHER.fullmatch(text)
    }
    if len(marks) == 1:
        return marks.pop()
    return None if marks else default


def number(cell: object, field: str, stage: int | None, decimal: str | None) -> float:
    """The finite number in a cell. `decimal` settles only what could be read both ways."""
    if isinstance(cell, str):
        if _SIMPLE.fullmatch(cell) and (decimal == "." or "." not in cell):
            return float(cell)
        cell = _parse(cell, field, stage, decimal)
    elif isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise invalid(field, f"is a date or time, {cell}: format it as a number", stage)
    return finite(cell, field, stage)


def _bare(cell: str) -> str:
    text = cell.strip()
    if text.isascii() and "$" not in text:
        return text
    # Only spaces and full-width forms are folded: 10² must not become 102.
    text = "".join(
        unicodedata.normalize("NFKC", c) if c.isspace() or "！" <= c <= "～" else c
        for c in text[:100]
        if unicodedata.category(c) != "Cf"
    )
    return _CURRENCY.sub(r"\1", text.replace("−", "-")).strip() if len(cell) <= 100 else cell


def _parse(cell: str, field: str, stage: int | None, decimal: str | None) -> float:
    text = _bare(cell)
    if text.endswith("%") and field in _PROBABILITIES:
        return percentage(finite(_parse(text.rstrip("%"), field, stage, decimal), field, stage))
    if either := _EITHER.fullmatch(text):
        mark = either[1]
        if decimal is None:
            problem = f"is {text}, where {mark!r} may mark decimals or thousands"
            raise invalid(field, f"{problem}: write {text}0 or {text.replace(mark, '')}", stage)
        return float(text.replace(mark, "." if mark == decimal else ""))
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if text.startswith("="):
        problem = f"is the formula {brief(text)} with no saved value, and formulas are not run"
        raise invalid(field, problem, stage)
    raise invalid(field, f"must be a finite number, not {brief(cell)}", stage)


def one_line(text: str) -> str:
    """Text without line breaks or control characters, fit for a terminal or one line of a file."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS else " " for c in text)


def as_text(text: str) -> str:
    """A CSV cell that a spreadsheet shows as text: `=1+1` gets a leading apostrophe."""
    text = one_line(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
