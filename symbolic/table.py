"""The sign of each quantity in each parameter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from symbolic.deadline import OutOfTime, within
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Node, Op, number
from symbolic.language.unparse import as_text
from symbolic.models.model import Model
from symbolic.models.problem import problem_in
from symbolic.models.question import Question
from symbolic.prove import prove
from symbolic.result import Repair
from symbolic.search.decide import Attempt, Contradiction
from symbolic.search.sign import combined, sign_in
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import style_of

MARKS = {"positive": "+", "nonnegative": "≥0", "zero": "0", "nonpositive": "≤0", "negative": "−"}
MARKS |= {"mixed": "±", "undecided": "?"}


@dataclass(frozen=True)
class Column:
    parameter: Math
    case: Math | None = None


@dataclass(frozen=True)
class Cell:
    """Where the sign is mixed, `rises` is the condition for a nonnegative derivative, if found."""

    sign: str
    rises: Repair | None = None


@dataclass(frozen=True)
class SignTable:
    """`cells[row][column]` is None where the case cannot occur, as i > j when j = N."""

    model: Model
    quantities: tuple[Math, ...]
    columns: tuple[Column, ...]
    cells: tuple[tuple[Cell | None, ...], ...]

    def entries(self) -> Iterator[tuple[Math, Column, Cell]]:
        for quantity, row in zip(self.quantities, self.cells, strict=True):
            yield from (
                (quantity, c, cell) for c, cell in zip(self.columns, row, strict=True) if cell
            )

    @cached_property
    def conditions(self) -> list[Repair]:
        """The conditions of the mixed cells. Cells with the same one share it."""
        found = {str(cell.rises): cell.rises for *_, cell in self.entries() if cell.rises}
        return list(found.values())

    def note(self, cell: Cell) -> str:
        """The number of the cell's condition in brackets, or nothing."""
        texts = [str(rises) for rises in self.conditions]
        return f"({texts.index(str(cell.rises)) + 1})" if cell.rises else ""

    def to_dict(self) -> dict[str, Any]:
        entries = [
            {
                "quantity": quantity.text,
                "parameter": column.parameter.text,
                "case": column.case and column.case.text,
                "sign": cell.sign,
                "holds_if": cell.rises and cell.rises.condition.text,
                "holds_iff": cell.rises and cell.rises.exact,
            }
            for quantity, column, cell in self.entries()
        ]
        return {"model": self.model.to_dict(), "entries": entries}

    def __str__(self) -> str:
        rows = [["", *(str(column.parameter) for column in self.columns)]]
        if any(column.case for column in self.columns):
            rows.append(["", *(str(c.case or "").replace(" ", "") for c in self.columns)])
        for quantity, row in zip(self.quantities, self.cells, strict=True):
            marks = (MARKS[cell.sign] + self.note(cell) if cell else "" for cell in row)
            rows.append([quantity.text, *marks])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        lines += ["", "The sign of each derivative, proved; ± takes both signs, ? is undecided."]
        lines += [f"({n}) ≥0 {rises}" for n, rises in enumerate(self.conditions, 1)]
        return "\n".join(lines)

    __repr__ = __str__

    def _repr_markdown_(self) -> str:
        from symbolic import writeup
        from symbolic.typeset import markdown

        return markdown.markdown(writeup.sign_table(self))


def sign_table(
    model: Model,
    quantities: Sequence[Node],
    variables: Sequence[Node],
    timeout: float,
    run: Callable[[Sequence[Callable[[], Any]]], list[Any]],
) -> SignTable:
    """Without quantities or variables, those of the model. The time limit is for each cell."""
    quantities = quantities or style_of(model).rows()
    if not quantities:
        raise ClaimError("name the quantities, or give a model file that defines some")
    variables = variables or _variables(model, quantities)
    columns = [(x, case) for x in variables for case in style_of(model).cases_of(x)]
    if not Attempt(Question(quantities[0], model)).cases:
        raise Contradiction
    slopes = ((case, Call("d", (f, x))) for f in quantities for x, case in columns)
    cells = run([partial(_cell_in, case, slope, model, timeout) for case, slope in slopes])
    math = style_of(Question(Op("+", tuple(quantities)), model)).math
    shown = tuple(Column(math(x), math(case) if case else None) for x, case in columns)
    rows = (tuple(cells[n : n + len(columns)]) for n in range(0, len(cells), len(columns)))
    return SignTable(
        model, tuple(style_of(Question(f, model)).math(f) for f in quantities), shown, tuple(rows)
    )


def _cell_in(case: Node | None, slope: Node, model: Model, timeout: float) -> Cell | None:
    try:
        return _cell(Question(slope, model.assuming(as_text(case)) if case else model), timeout)
    except Contradiction as error:
        if not case:
            raise ClaimError(str(error)) from None  # which can pass between processes
        return None


def _cell(question: Question, timeout: float) -> Cell:
    attempt = Attempt(question)
    try:
        sign = within(timeout, lambda: combined([sign_in(attempt, c) for c in attempt.cases]))
    except OutOfTime:
        return Cell("undecided")
    if sign != "mixed":
        return Cell(sign)
    rising = Question(Op(">=", (question.tree, number(0))), question.model)
    return Cell(sign, prove(rising, timeout).repair)


def _variables(model: Model, quantities: Sequence[Node]) -> list[Node]:
    if own := style_of(Question(Op("+", tuple(quantities)), model)).parameters():
        return own
    used = [x.name for f in quantities for x in problem_in(Question(f, model), {}).symbols]
    names = dict.fromkeys((*(name for name in model.parameters if name in used), *used))
    return [parse(name) for name in names if name not in model.unknowns]
