"""The sign of each quantity in each parameter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from symbolic.deadline import OutOfTime, within
from symbolic.forms import parameters
from symbolic.model import Model
from symbolic.printing import Math, as_text
from symbolic.problem import Problem
from symbolic.proving import prove
from symbolic.question import Question
from symbolic.results import Repair
from symbolic.search.decide import Attempt, Contradiction
from symbolic.search.sign import combined, sign_in
from symbolic.stages import concrete
from symbolic.syntax import Call, ClaimError, Name, Node, Op, number, parse

MARKS = {"positive": "+", "nonnegative": "≥0", "zero": "0", "nonpositive": "≤0", "negative": "−"}
MARKS |= {"mixed": "±", "undecided": "?"}
_PAPER = "omega_l omega_u s_l s_u q_d_l q_d_u r_minus r_minus_improved r_plus r_closed"
_PAPER += " cost_lower cost_upper"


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

    def conditions(self) -> list[tuple[Math, Column, Repair]]:
        """The conditions of the mixed cells, in the order in which the table numbers them."""
        return [(f, column, cell.rises) for f, column, cell in self.entries() if cell.rises]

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
        numbers = iter(range(1, len(self.conditions()) + 1))
        rows = [["", *(str(column.parameter) for column in self.columns)]]
        if any(column.case for column in self.columns):
            rows.append(["", *(str(c.case or "").replace(" ", "") for c in self.columns)])
        for quantity, row in zip(self.quantities, self.cells, strict=True):
            marks = (c and MARKS[c.sign] + (f"({next(numbers)})" if c.rises else "") for c in row)
            rows.append([quantity.text, *(mark or "" for mark in marks)])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        lines += ["", "The sign of each derivative, proved; ± takes both signs, ? is undecided."]
        for n, (quantity, column, rises) in enumerate(self.conditions(), 1):
            case = f", for {column.case}," if column.case else ""
            lines.append(f"({n}) {quantity.text} rises in {column.parameter}{case} {rises}")
        return "\n".join(lines)

    __repr__ = __str__

    def _repr_markdown_(self) -> str:
        from symbolic.typeset import content, markdown

        return markdown.markdown(content.sign_table(self))


def sign_table(
    model: Model,
    quantities: Sequence[Node],
    variables: Sequence[Node],
    timeout: float,
    progress: Callable[[int, int], None] | None = None,
) -> SignTable:
    """Without quantities or variables, those of the model. The time limit is for each cell."""
    quantities = quantities or _quantities(model)
    if not quantities:
        raise ClaimError("name the quantities, or give a model file that defines some")
    columns = [c for x in variables or _variables(model, quantities) for c in _columns(model, x)]
    if not Attempt(Question(quantities[0], model)).cases:
        raise Contradiction
    cells: list[Cell | None] = []
    for quantity in quantities:
        for x, case in columns:
            narrowed = model.assuming(as_text(case)) if case else model
            try:
                cells.append(_cell(Question(Call("d", (quantity, x)), narrowed), timeout))
            except Contradiction:
                if not case:
                    raise
                cells.append(None)
            if progress:
                progress(len(cells), len(quantities) * len(columns))
    math = Question(Op("+", tuple(quantities)), model).math
    shown = tuple(Column(math(x), math(case) if case else None) for x, case in columns)
    rows = (tuple(cells[n : n + len(columns)]) for n in range(0, len(cells), len(columns)))
    return SignTable(
        model, tuple(Question(f, model).math(f) for f in quantities), shown, tuple(rows)
    )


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


def _quantities(model: Model) -> list[Node]:
    own = [*model.unknowns, *(name for name, entry in model.defined.items() if not entry.formals)]
    table = Question(number(0), model).table
    return [Name(name) for name in (*(n for n in _PAPER.split() if n in table), *own)]


def _variables(model: Model, quantities: Sequence[Node]) -> list[Node]:
    if model.serial:
        stages = (
            ("h", "L")
            if Question(Op("+", tuple(quantities)), model).stages == 1
            else ("h[i]", "L[i]")
        )
        return [
            parse(name)
            for name in (*parameters(model.kind, model.demand), *stages, *model.parameters)
        ]
    used = [x.name for f in quantities for x in Problem(Question(f, model), concrete({})).symbols]
    names = dict.fromkeys((*(name for name in model.parameters if name in used), *used))
    return [parse(name) for name in names if name not in model.unknowns]


def _columns(model: Model, x: Node) -> list[tuple[Node, Node | None]]:
    if not (model.serial and isinstance(x, Name) and x.index == (Name("i"),)):
        return [(x, None)]
    cases = ("i < N", "i == N") if model.kind == "RQ" else ("i < j", "i == j", "i > j")
    return [(x, parse(case)) for case in cases]
