"""The rows of a table that add up the others, and are not systems."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from echelon_statics.files.records import Record
from echelon_statics.files.text import log

_WORD = (
    r"(?:(?:grand|sub|column)[ -]?)?totals?|sum|sums|totale|totaal|totalt|summe|gesamt(?:summe)?"
    r"|zwischensumme|sous-total|somme|suma|soma|summa|итого|всего|合計|合计|総計|总计|小計|小计|합계|σ|∑"
)
# "Total", "Total (EUR)", and a pivot table's "North Total".
_LABEL = re.compile(rf"^\W*(?:{_WORD})(?!\w)|(?<!\w)(?:{_WORD})\W*$", re.IGNORECASE)
_SUMMED = ("b", "lam", "mean", "h", "h_local", "L")
_ROUNDING = 0.01  # a total may be shown to fewer digits than the rows

Sums = dict[str, float]


def without_totals(rows: Iterable[tuple[object, Record]]) -> Iterator[Record]:
    """The records of a table, given with their cells, less its totals and subtotals.

    A row is left out when its label says that it is a total, and its numbers agree. Where only
    the label or only the numbers say so, it is kept. Either way the reader is told.
    """
    everything: Sums = {}
    section: Sums = {}
    count = 0
    for cells, record in rows:
        numbers = _numbers(record)
        labelled = count > 0 and _is_labelled(cells, record)
        if labelled:
            agrees = [x for sums in (everything, section) for x in _agreeing(numbers, sums)]
            if record.fault or len(numbers) < 4 or any(agrees):
                log.warning("%s: a row of totals is left out", record.place)
                section = {}
                continue
            log.warning("%s: named like a total but not a sum, so read as a system", record.place)
        elif count > 1 and len(numbers) >= 4 and all(_agreeing(numbers, everything)):
            log.warning("%s: read as a system, but it is the sum of the rows above", record.place)
        for name, value in numbers.items():
            everything[name] = everything.get(name, 0.0) + value
            section[name] = section.get(name, 0.0) + value
        count += 1
        yield record


def _is_labelled(cells: object, record: Record) -> bool:
    """The label is the name or, in a table without names, in one of the first cells."""
    first = cells[:2] if isinstance(cells, Sequence) else ()
    texts = [name] if (name := record.fields.get("name")) else first
    return any(isinstance(text, str) and _LABEL.search(text[:100]) for text in texts)


def _numbers(record: Record) -> Sums:
    found = ((name, record.fields[name]) for name in _SUMMED if name in record.fields)
    return {name: sum(x) if isinstance(x, list) else x for name, x in found}


def _agreeing(numbers: Sums, sums: Sums) -> Iterator[bool]:
    return (
        math.isclose(x, sums.get(name, -1), rel_tol=_ROUNDING) for name, x in numbers.items() if x
    )
