"""The sign of each quantity in each parameter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce
from operator import or_
from typing import Any

from symbolic.deadline import OutOfTime, within
from symbolic.explain.legend import cautions, glossary, remarks, setting, supposing
from symbolic.explain.warnings import warnings_for
from symbolic.kernel.certificate import ON_Z3
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Node, Op, number
from symbolic.language.unparse import as_text
from symbolic.models.domain import Domain
from symbolic.models.model import Model
from symbolic.models.problem import problem_in
from symbolic.models.question import Question
from symbolic.prove import prove
from symbolic.result import Repair, condition
from symbolic.search.decide import Attempt, Contradiction
from symbolic.search.sign import SignSearch
from symbolic.search.solving import solved_model
from symbolic.typeset.blocks import Block, Items, Paragraph, Symbol, Table, Word, Words
from symbolic.typeset.formulas import Math
from symbolic.typeset.markdown import markdown
from symbolic.typeset.style import style_of

MARKS = {"positive": "+", "nonnegative": "≥0", "zero": "0", "nonpositive": "≤0", "negative": "−"}
MARKS |= {"mixed": "±", "undecided": "?"}
_LATEX_MARKS = {"positive": "+", "nonnegative": r"\ge 0", "zero": "0", "nonpositive": r"\le 0"}
_LATEX_MARKS |= {"negative": "-", "mixed": r"\pm", "undecided": "?"}


@dataclass(frozen=True)
class Column:
    parameter: Math
    case: Math | None = None


@dataclass(frozen=True)
class Cell:
    """Where the sign is mixed, `rises` is the condition for a nonnegative derivative, if found.

    `notes` holds only what the domain does not say.
    """

    sign: str
    rises: Repair | None = None
    domain: Domain = field(default_factory=Domain, compare=False, repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)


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

    @cached_property
    def domain(self) -> Domain:
        return reduce(or_, (cell.domain for *_, cell in self.entries()), Domain())

    @property
    def notes(self) -> tuple[str, ...]:
        own = dict.fromkeys(note for *_, cell in self.entries() for note in cell.notes)
        return (*self.model.remarks, *self.domain.sentences(), *own)

    @property
    def warnings(self) -> tuple[str, ...]:
        """A zero is an entry like any other, unless a parameter moves nothing in the table."""
        moving = {column.parameter for _, column, cell in self.entries() if cell.sign != "zero"}
        told = (c for _, at, c in self.entries() if c.sign != "zero" or at.parameter not in moving)
        return tuple(dict.fromkeys(warning for cell in told for warning in cell.warnings))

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
        said = {"notes": list(self.notes), "warnings": list(self.warnings)}
        return {"model": self.model.to_dict(), "entries": entries, **said}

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
        lines += [f"Warning: {warning}" for warning in self.warnings]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    __repr__ = __str__

    def _repr_markdown_(self) -> str:
        return markdown(written(self))


def written(table: SignTable) -> list[Block]:
    """The domain and the symbols, the table, and the conditions of its mixed cells."""
    model, first = table.model, table.quantities[0]
    given = [replace(first, tree=tree) for tree in model.assumptions]
    shown = [*table.quantities, *given, *(rises.condition for rises in table.conditions)]
    opening = [*setting(model, shown, table.domain), *supposing(given)]
    notation = [part for p in glossary(model, shown, "Write") for part in p.parts]
    key: list[Word] = [
        " Each entry is the proved sign of the derivative of its row in its column; "
    ]
    key += [Symbol(r"\pm"), " takes both signs, and ? is undecided."]
    blocks: list[Block] = [Paragraph([*opening, *notation, *key]), _grid(table)]
    notes = [
        [f"({n}) Nonnegative", *condition(rises), "."]
        for n, rises in enumerate(table.conditions, 1)
    ]
    if notes:
        blocks.append(Items(notes))
    return [*blocks, *cautions(table.warnings), *remarks(table.notes, table.domain)]


def _grid(table: SignTable) -> Table:
    header: list[list[Words]] = [[[], *([column.parameter] for column in table.columns)]]
    if any(column.case for column in table.columns):
        header.append([[], *([column.case] if column.case else [] for column in table.columns)])
    rows: list[list[Words]] = []
    for quantity, cells in zip(table.quantities, table.cells, strict=True):
        rows.append([[quantity]])
        for cell in cells:
            note = f"^{{{table.note(cell)}}}" if cell and cell.rises else ""
            rows[-1].append([Symbol(f"{{{_LATEX_MARKS[cell.sign]}}}{note}")] if cell else [])
    return Table("l" + "c" * len(table.columns), header, rows)


def sign_table(
    model: Model,
    quantities: Sequence[Node],
    variables: Sequence[Node],
    timeout: float,
    run: Callable[[Sequence[Callable[[], Any]]], list[Any]],
) -> SignTable:
    """Without quantities or variables, those of the model. The time limit is for each cell."""
    model = _solved(model, timeout)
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


def _solved(model: Model, timeout: float) -> Model:
    try:
        return within(timeout, lambda: solved_model(model)) if model.has_equilibria else model
    except OutOfTime:
        raise ClaimError(f"the model was not solved within {timeout:g} s") from None


def _cell_in(case: Node | None, slope: Node, model: Model, timeout: float) -> Cell | None:
    try:
        return _cell(Question(slope, model.assuming(as_text(case)) if case else model), timeout)
    except Contradiction as error:
        if not case:
            raise ClaimError(str(error)) from None  # which can pass between processes
        return None


def _cell(question: Question, timeout: float) -> Cell:
    attempt = Attempt(question)
    search, notes = SignSearch(attempt), []
    try:
        within(timeout, search.run)
    except OutOfTime:
        notes.append(f"The time limit of {timeout:g} s ran out in a cell.")
        if search.overall.word == "undecided":
            return Cell("undecided", notes=tuple(notes))
    sign, domain, rises = search.overall.word, search.domain, None
    warnings = warnings_for(question, attempt.cases, domain)
    if sign == "mixed":
        rising = prove(replace(question, tree=Op(">=", (question.tree, number(0)))), timeout)
        if rises := rising.repair:
            domain |= rises.proof.domain
        notes += [note for note in rising.notes if note == ON_Z3 or "time limit" in note]
    if search.uses_z3:
        notes.append(ON_Z3)
    return Cell(sign, rises, domain, tuple(notes), warnings)


def _variables(model: Model, quantities: Sequence[Node]) -> list[Node]:
    if own := style_of(Question(Op("+", tuple(quantities)), model)).parameters():
        return own
    used = [x.name for f in quantities for x in problem_in(Question(f, model), {}).symbols]
    names = dict.fromkeys((*(name for name in model.parameters if name in used), *used))
    return [
        parse(name)
        for name in names
        if "." not in name and name not in (*model.unknowns, *model.decided)
    ]
