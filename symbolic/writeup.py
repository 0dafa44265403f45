"""What a derivation, a result and a sign table say, as blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from symbolic.explain.legend import glossary, phrase, setting
from symbolic.explain.steps import Step
from symbolic.language.tree import Name, Op, number
from symbolic.result import Repair, Result
from symbolic.typeset.blocks import (
    Block,
    Display,
    Items,
    Paragraph,
    Proof,
    Statement,
    Symbol,
    Table,
    Word,
    Words,
    listed,
    prose,
)
from symbolic.typeset.formulas import Math
from symbolic.typeset.widths import width

if TYPE_CHECKING:
    from symbolic.derive import Derivation
    from symbolic.table import SignTable

DISPLAYED = 22.0  # ems: a wider claim is set on a line of its own

_MARKS = {"positive": "+", "nonnegative": r"\ge 0", "zero": "0", "nonpositive": r"\le 0"}
_MARKS |= {"negative": "-", "mixed": r"\pm", "undecided": "?"}
_RELATIONS = {
    "positive": ">",
    "nonnegative": ">=",
    "zero": "==",
    "nonpositive": "<=",
    "negative": "<",
}
_REMARKS = {"mixed": "which takes both signs.", "undecided": "whose sign is undecided."}


def derivation(found: "Derivation") -> list[Block]:
    model, blocks = found._question.model, list[Block]()
    shown = [found.quantity, *(m for c in found.cases for m in (c.formula, c.condition) if m)]
    given = [replace(found.quantity, tree=tree) for tree in model.assumptions]
    opening = [*setting(model, [*shown, *given]), *_supposing(given)]
    for case in found.cases:
        sides = tuple(dict.fromkeys((found.quantity.tree, case.formula.tree)))
        tree = Op("==", sides) if len(sides) > 1 else sides[0]
        if case.sign in _RELATIONS and case.formula.tree != number(0):
            tree = Op(_RELATIONS[case.sign], (tree, number(0)))
        lead = ["If ", *phrase(case.condition), ", then"] if case.condition else ["Then"]
        remark = _REMARKS.get(case.sign, "")
        display = Display(replace(case.formula, tree=tree), "," if remark else ".")
        blocks.append(Paragraph([*opening, *lead, display, remark]))
        opening = []
    # A form that is only written out has just been defined; a derivative of one has not.
    used = shown[isinstance(found.quantity.tree, Name) :]
    return [*blocks, *glossary(model, [*used, *given])]


def result(found: Result) -> list[Block]:
    """A proposition with its proof, or a claim with what became of it; then its symbols."""
    label = "" if found.verdict == "proved" else "Claim"
    head = Statement(statement(found), label, found.verdict * bool(label))
    return [head, *evidence(found, ""), *glossary(found.model, formulas(found))]


def statement(found: Result, *, domain: bool = True) -> Paragraph:
    opening = setting(found.model, [found.claim, *found.assumptions]) if domain else []
    opening += _supposing(found.assumptions)
    words = phrase(found.claim)
    if len(words) == 1 and width(found.claim.latex) > DISPLAYED:
        return Paragraph([*opening, "Then" if opening else "We have", Display(found.claim)])
    return Paragraph([*opening, "Then " * bool(opening), *words, "."])


def evidence(found: Result, repaired: str) -> Iterator[Block]:
    """The steps and the notes, then the repair with its own proof, under the label `repaired`."""
    paragraphs = _paragraphs(found.steps)
    if paragraphs and found.verdict in ("proved", "refuted"):
        yield Proof("Proof" if found.verdict == "proved" else "Counterexample", paragraphs)
    else:
        yield from paragraphs
    if found.notes:
        yield Paragraph(prose(" ".join(found.notes)))
    if repair := found.repair:
        words = ["Under the same assumptions, ", *phrase(found.claim), *condition(repair), "."]
        yield Statement(Paragraph(words), repaired)
        if steps := _paragraphs(repair.proof.steps):
            yield Proof("Proof of sufficiency" if repair.exact else "Proof", steps)
        if repair.exact:
            yield Paragraph(["The converse is proved too, point by point, and is not written out."])


def condition(repair: Repair) -> list[Word]:
    return [" if and only if " if repair.exact else " if ", *phrase(repair.condition)]


def formulas(found: Result) -> list[Math]:
    """All that a result shows."""
    shown = [found.claim, *found.assumptions]
    shown += [replace(found.claim, tree=tree) for tree in found.model.equations]
    for step in found.steps:
        shown += [part for part in (*step.words, step.display) if isinstance(part, Math)]
    return shown + (formulas(found.repair.proof) if found.repair else [])


def sentence(step: Step) -> list[Word]:
    return [
        word for part in step.words for word in (prose(part) if isinstance(part, str) else [part])
    ]


def _paragraphs(steps: Sequence[Step]) -> list[Paragraph]:
    """Steps run on until the case changes, and a case's first step follows its heading."""
    found: list[Paragraph] = []
    for n, step in enumerate(steps):
        parts: list[Word | Display] = [*sentence(step)]
        if step.display:
            runs_on = n + 1 < len(steps) and str(steps[n + 1].words[0])[:1].islower()
            parts.append(Display(step.display, "," if runs_on else "."))
        heads = n + 1 < len(steps) and steps[n + 1].depth > step.depth and not step.display
        if found and found[-1].depth == step.depth and not heads:
            found[-1] = Paragraph([*found[-1].parts, " ", *parts], step.depth)
        else:
            found.append(Paragraph(parts, step.depth))
    return found


def _supposing(assumptions: Sequence[Math]) -> list[Word]:
    return ["Suppose that ", *listed(map(phrase, assumptions)), ". "] if assumptions else []


def sign_table(table: "SignTable") -> list[Block]:
    header: list[list[Words]] = [[[], *([column.parameter] for column in table.columns)]]
    if any(column.case for column in table.columns):
        header.append([[], *([column.case] if column.case else [] for column in table.columns)])
    rows: list[list[Words]] = []
    for quantity, cells in zip(table.quantities, table.cells, strict=True):
        rows.append([[quantity]])
        for cell in cells:
            note = f"^{{{table.note(cell)}}}" if cell and cell.rises else ""
            rows[-1].append([Symbol(f"{{{_MARKS[cell.sign]}}}{note}")] if cell else [])
    notes = [
        [f"({n}) Nonnegative", *condition(rises), "."]
        for n, rises in enumerate(table.conditions, 1)
    ]
    given = [replace(table.quantities[0], tree=tree) for tree in table.model.assumptions]
    shown = [*table.quantities, *given, *(rises.condition for rises in table.conditions)]
    opening = [*setting(table.model, shown), *_supposing(given)]
    opening += ["Each entry is the proved sign of the derivative of its row in its column; "]
    opening += [Symbol(r"\pm"), " takes both signs, and ? is undecided."]
    blocks: list[Block] = [Paragraph(opening), Table("l" + "c" * len(table.columns), header, rows)]
    return [*blocks, *[Items(notes)] * bool(notes), *glossary(table.model, shown)]
