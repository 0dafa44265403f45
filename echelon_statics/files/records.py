"""One system as a file gives it: its fields, and the place to name if they are wrong."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from reprlib import repr as brief
from typing import Any

from echelon_statics.files.cells import is_blank, number, one_line
from echelon_statics.files.keys import LISTS, TABLES, WHICH_HOLDING_COST, Key
from numeric.fields import InvalidSystem, entries, invalid, whole
from numeric.system import MAX_SIZE, MAX_STAGES, REVIEWS, System

FORMAT_VERSION = 1
_LOOSE = {"h": "holding_cost", "lam": "demand_mean", "mean": "demand_mean"}


class BadRow(ValueError):
    """A system of a file that cannot be read or solved.

    `row` is its row in a table, or its place in a list; `column` is spelled as in the file, and
    is None when no one column is at fault. `cause` is the message without the place.
    """

    def __init__(
        self, message: str, cause: str = "", row: int = 1, column: str | None = None, name: str = ""
    ) -> None:
        super().__init__(message)
        self.cause, self.row, self.column, self.name = cause, row, column, name

    def to_dict(self) -> dict[str, Any]:
        return {"row": self.row, "name": self.name, "column": self.column, "error": self.cause}


@dataclass(frozen=True)
class Record:
    """A system not yet checked. `place` reads "table.csv, row 5"; `columns` is a table's header."""

    place: str
    row: int
    fields: dict[str, Any]
    columns: Mapping[Key, str] = field(default_factory=dict)
    fault: ValueError | None = None

    def system(self) -> System:
        """The system, or a `BadRow` that says where the file is wrong."""
        try:
            if self.fault is not None:
                raise self.fault
            return _system(self.fields)
        except ValueError as error:
            raise self.blame(error) from None

    def blame(self, error: Exception) -> BadRow:
        """An error about this system, tied to its row and column."""
        column = self._column(error) if isinstance(error, InvalidSystem) else None
        place = f"{self.place}, column {column}" if column and self.columns else self.place
        cause = str(error) or type(error).__name__
        name = self.fields.get("name", "")
        return BadRow(one_line(f"{place}: {cause}"), cause, self.row, column, name)

    def _column(self, error: InvalidSystem) -> str | None:
        name = "h_local" if error.field == "h" and "h_local" in self.fields else error.field
        key = Key(name, error.stage)
        loose = Key(_LOOSE.get(name, name))
        spellings = (self.columns.get(k) for k in (key, Key(name), Key(name, 1), loose))
        return next(filter(None, spellings), str(key) or None)


def parse_fields(
    cells: Iterable[tuple[Key, object]], decimal: str | None
) -> tuple[dict[str, Any], ValueError | None]:
    """The fields that can be read from one system's cells, and the first fault among them."""
    fields: dict[str, Any] = {}
    staged: dict[str, dict[int, float]] = {}
    faults: list[ValueError] = []
    for (name, stage), cell in cells:
        try:
            if name == "name":
                fields[name] = _name(cell)
            elif name == "note" or is_blank(cell):
                continue
            elif name == "version":
                check_version(cell)
            elif name == "review":
                fields[name] = _review(cell)
            elif name in TABLES and isinstance(cell, dict) and stage is None:
                fields[name] = _table(cell, name, decimal)
            elif stage is not None:
                staged.setdefault(name, {})[stage] = number(cell, name, stage, decimal)
            elif name == "holding_cost" and isinstance(cell, list):
                raise invalid(name, f"is for one stage: {WHICH_HOLDING_COST}")
            elif name in LISTS:
                fields[name] = _numbers(cell, name, decimal)
            else:
                fields[name] = number(cell, name, None, decimal)
        except ValueError as error:
            faults.append(error)
    try:
        fields.update(_lists(staged))
        _repeat_for_stages(fields)
        _settle_loose_keys(fields)
    except ValueError as error:
        faults.append(error)
    return fields, faults[0] if faults else None


def check_version(cell: object) -> None:
    version = whole(number(cell, "version", None, "."), "version", None, 1, 10**9)
    if version > FORMAT_VERSION:
        problem = f"is {version}, but this release reads only format {FORMAT_VERSION}"
        raise invalid("version", f"{problem}: upgrade echelon-statics")


def _name(cell: object) -> str:
    if isinstance(cell, list | dict) or (isinstance(cell, int) and abs(cell) > 1e100):
        raise invalid("name", "must be text")
    return "" if cell is None else str(cell).replace("\xa0", " ").strip()


def _review(cell: object) -> str:
    text = unicodedata.normalize("NFKC", cell[:100]) if isinstance(cell, str) else ""
    text = text.strip().lower().removesuffix(" review")
    if text not in REVIEWS:
        raise invalid("review", f"must be 'continuous' or 'periodic', not {brief(cell)}")
    return text


def _first_entry(name: str) -> int:
    return 0 if name == "demand_pmf" else 1


def _table(cell: dict[Any, object], name: str, decimal: str | None) -> list[float]:
    """Probabilities given by size, as in {0 = 0.2, 5 = 0.8}; the other sizes have none."""
    first, given = _first_entry(name), {}
    for label, value in cell.items():
        size = whole(number(label, name, None, "."), f"a size in {name}", None, first, MAX_SIZE)
        if size in given:
            raise invalid(name, f"gives size {size} twice")
        given[size] = number(value, name, size, decimal)
    return [given.get(size, 0.0) for size in range(first, max(given, default=0) + 1)]


def _numbers(cell: object, name: str, decimal: str | None) -> list[float]:
    if isinstance(cell, str):
        # A list in one cell, as pandas writes it: [1, 2]. Its commas can only separate.
        text = cell.strip()
        if text[0] + text[-1] not in ("[]", "()") or (text[0] == "(" and "," not in text):
            return [number(cell, name, None, decimal)]
        cell, decimal = re.findall(r"[^\s,]+", text[1:-1]), "."
    values = entries(cell, name, MAX_SIZE if name in TABLES else MAX_STAGES)
    return [number(value, name, j, decimal) for j, value in enumerate(values, 1)]


def _lists(staged: dict[str, dict[int, float]]) -> dict[str, list[float]]:
    """Lists from the cells h1, h2, ...; every list runs to the last stage that any fills."""
    stages = max((max(cells) for name, cells in staged.items() if name not in TABLES), default=0)
    lists = {}
    for name, cells in staged.items():
        first, last = _first_entry(name), max(cells) if name in TABLES else stages
        try:
            lists[name] = [cells[j] for j in range(first, last + 1)]
        except KeyError as gap:
            problem = f"is missing: entries {first} to {last} are needed"
            raise invalid(name, problem, *gap.args) from None
    return lists


def _repeat_for_stages(fields: dict[str, Any]) -> None:
    """With `N`, a single number stands for the same number at every stage."""
    if "N" not in fields:
        return
    N = whole(fields.pop("N"), "N", None, 1, MAX_STAGES)
    for name in ("h", "h_local", "L", "q"):
        if len(fields.get(name, ())) == 1:
            fields[name] *= N
        elif name in fields and len(fields[name]) != N:
            raise invalid(name, f"has {len(fields[name])} entries but N is {N}")


def _settle_loose_keys(fields: dict[str, Any]) -> None:
    """Read `holding_cost` and `demand_mean` as stockpyl does: Poisson, unless there is an sd."""
    meant = {"holding_cost": "h", "demand_mean": "mean" if "sd" in fields else "lam"}
    for loose, name in meant.items():
        if loose in fields:
            if name in fields:
                raise invalid(loose, f"and {name} are both given")
            if name == "h" and len(fields.get("L", ())) > 1:
                raise invalid(loose, f"is for one stage: {WHICH_HOLDING_COST}")
            value = fields.pop(loose)
            fields[name] = [value] if name == "h" else value


def _system(fields: dict[str, Any]) -> System:
    if "h" in fields and "h_local" in fields:
        raise invalid("h_local", "and h are both given: give echelon or local holding costs")
    local = "h_local" in fields
    for name in ("h_local" if local else "h", "L"):
        if name not in fields:
            raise invalid(name, "is missing")
    return System.from_local(**fields) if local else System(**fields)
