"""What a sign table says, as blocks."""

from dataclasses import replace
from typing import Any

from symbolic.explain.legend import glossary, setting, supposing
from symbolic.explain.passages import words_of as sentence
from symbolic.language.tree import Op
from symbolic.models.domain import domain_of
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.result import condition, evidence, formulas, statement
from symbolic.typeset.blocks import Block, Items, Paragraph, Symbol, Table, Word, Words

__all__ = ["condition", "evidence", "formulas", "sentence", "sign_table", "statement"]

_LATEX_MARKS = {"positive": "+", "nonnegative": r"\ge 0", "zero": "0", "nonpositive": r"\le 0"}
_LATEX_MARKS |= {"negative": "-", "mixed": r"\pm", "undecided": "?"}


def sign_table(table: Any) -> list[Block]:
    """The domain and the symbols, the table, and the conditions of its mixed cells."""
    model, first = table.model, table.quantities[0]
    given = [replace(first, tree=tree) for tree in model.assumptions]
    shown = [*table.quantities, *given, *(rises.condition for rises in table.conditions)]
    whole = Question(Op("+", tuple(quantity.tree for quantity in table.quantities)), model)
    opening = [*setting(model, shown, domain_of(whole, problems(whole))), *supposing(given)]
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
    return [*blocks, Items(notes)] if notes else blocks


def _grid(table: Any) -> Table:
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
