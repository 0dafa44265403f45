"""One line of CSV or JSON for each system.

A line is `given(record) + found(outcome)`. The first half needs no solving, so a resumed run can
check each line already written against the system that it should hold.
"""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from echelon_statics.files.cells import as_text
from echelon_statics.files.records import BadRow, Record
from numeric.heuristics import Rounding
from propositions.planning.solution import Solution

_SCALARS = ("b", "service", "lam", "mean", "sd", "k", "beta", "size_pmf", "demand_pmf", "review")
_BY_STAGE = ("h", "h_local", "L", "q")
_POLICY = ("cost", "holding", "in_transit", "backorder", "ordering", "backorder_probability")
_HEURISTICS = ("ssh", "ssh_weighted", "cfh")


@dataclass(frozen=True)
class JsonLines:
    rounding: Rounding

    def header(self) -> str:
        return ""

    def given(self, record: Record) -> str:
        given = {"row": record.row, "input": record.fields, "rounding": self.rounding}
        return json.dumps(given)[:-1] + ", "

    def found(self, outcome: Solution | BadRow) -> str:
        if isinstance(outcome, BadRow):
            found: dict[str, Any] = {"error": outcome.cause, "column": outcome.column}
        else:
            found = outcome.to_dict()
            del found["rounding"]
        return json.dumps(found, allow_nan=False)[1:] + "\n"

    def is_error(self, line: bytes, row: int) -> bool:
        after_given = f'"rounding": "{self.rounding}", "error": '.encode()
        return line.startswith(b'{"row": %d, ' % row) and after_given in line


@dataclass(frozen=True)
class Csv:
    """Columns for the `fields` that any system has, and for the most `stages` that any has."""

    rounding: Rounding
    fields: frozenset[str]
    stages: int

    def header(self) -> str:
        inputs = [name for name in _SCALARS if name in self.fields]
        inputs += self._numbered(name for name in _BY_STAGE if name in self.fields)
        return ",".join(["row", "name", *inputs, "rounding", *self._results(), "error"]) + "\n"

    def given(self, record: Record) -> str:
        fields = record.fields
        cells = [str(record.row), _text(fields.get("name", ""))]
        for name in _SCALARS:
            if name in self.fields:
                value = fields.get(name)
                cells.append(_text(str(value)) if isinstance(value, list | str) else _number(value))
        for name in _BY_STAGE:
            if name in self.fields:
                cells += self._padded(fields.get(name, ()))
        return ",".join([*cells, self.rounding, ""])

    def found(self, outcome: Solution | BadRow) -> str:
        if isinstance(outcome, BadRow):
            column = f"column {outcome.column}: " if outcome.column else ""
            return "," * len(self._results()) + _text(column + outcome.cause) + "\n"
        best, bounds, forms = outcome.optimal, outcome.bounds, outcome.closed_form
        errors = {name: heuristic.error for name, heuristic in outcome.heuristics.items()}
        totals = (best.q[-1], *(getattr(best, name) for name in _POLICY))
        cells = [*self._padded(best.r), *map(_number, (*totals, bounds.cost_l, bounds.cost_u))]
        for values in (bounds.r_l, bounds.r_u, forms["r_minus"], forms["r_plus"]):
            cells += self._padded(values)
        cells += (_number(errors.get(name)) for name in _HEURISTICS)
        if "service" in self.fields:
            cells.append(_number(outcome.implied_b))
        return ",".join([*cells, "\n"])

    def is_error(self, line: bytes, row: int) -> bool:
        return line.startswith(b"%d," % row) and line.rstrip().endswith(b'"')

    def _results(self) -> list[str]:
        return [
            *self._numbered(["r_star"]),
            *("q_star", *_POLICY, "cost_l", "cost_u"),
            *self._numbered(["r_l", "r_u", "r_minus", "r_plus"]),
            *(f"{name}_error" for name in _HEURISTICS),
            *(["implied_b"] if "service" in self.fields else []),
        ]

    def _numbered(self, names: Iterable[str]) -> list[str]:
        return [f"{name}{j}" for name in names for j in range(1, self.stages + 1)]

    def _padded(self, values: Iterable[float]) -> list[str]:
        cells = list(map(_number, values))
        return cells + [""] * (self.stages - len(cells))


Format = Csv | JsonLines


def csv_for(records: Iterable[Record], rounding: Rounding) -> Csv:
    fields: set[str] = set()
    stages = 1
    for record in records:
        fields.update(record.fields)
        stages = max(stages, *(len(record.fields.get(name, ())) for name in _BY_STAGE))
    return Csv(rounding, frozenset(fields), stages)


def _number(value: float | None) -> str:
    """All the digits; what is undefined or infinite is an empty cell."""
    if value is None or not math.isfinite(value):
        return ""
    return str(value).removesuffix(".0")


def _text(text: str) -> str:
    # Always quoted, since a spreadsheet may split on semicolons as well as commas.
    return '"' + as_text(text).replace('"', '""') + '"' if text else ""
