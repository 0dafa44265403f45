"""What a derivation says, as blocks."""

from dataclasses import replace

from symbolic.derive import Case, Derivation
from symbolic.explain.legend import cautions, glossary, phrase, remarks, setting, supposing
from symbolic.language.tree import Name, Op, number
from symbolic.typeset.blocks import Block, Display, Paragraph, Word
from symbolic.typeset.formulas import Math

_RELATIONS = {"positive": ">", "nonnegative": ">=", "zero": "==", "nonpositive": "<="}
_RELATIONS["negative"] = "<"
_REMARKS = {"mixed": "which takes both signs.", "undecided": "whose sign is undecided."}


def derivation(found: Derivation) -> list[Block]:
    """The domain and the symbols, and then the formula with its sign in each case."""
    model, domain = found._question.model, found.domain
    shown = [m for case in found.cases for m in (case.formula, case.condition) if m]
    given = [replace(found.quantity, tree=tree) for tree in model.assumptions]
    opening: list[Word] = setting(model, [found.quantity, *shown, *given], domain)
    opening += supposing(given)
    # A form that is only written out is about to be defined; a derivative of one is not.
    if not isinstance(found.quantity.tree, Name):
        shown.append(found.quantity)
    notation = [part for p in glossary(model, [*shown, *given], "Write") for part in p.parts]
    said = [*cautions(found.warnings), *remarks(found.notes, domain)]
    first, *rest = (_case(found.quantity, case) for case in found.cases)
    return [Paragraph([*opening, *notation, " ", *first.parts]), *rest, *said]


def _case(quantity: Math, case: Case) -> Paragraph:
    sides = tuple(dict.fromkeys((quantity.tree, case.formula.tree)))
    tree = Op("==", sides) if len(sides) > 1 else sides[0]
    if case.sign in _RELATIONS and case.formula.tree != number(0):
        tree = Op(_RELATIONS[case.sign], (tree, number(0)))
    lead = ["If ", *phrase(case.condition), ", then"] if case.condition else ["Then"]
    remark = _REMARKS.get(case.sign, "")
    display = Display(replace(case.formula, tree=tree), "," if remark else ".")
    return Paragraph([*lead, display, remark])
