"""A form or a derivative: its short formula in each case, its sign, and its value at a point."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from symbolic.deadline import OutOfTime, within
from symbolic.evaluate.point import value_at
from symbolic.explain.glossary import where
from symbolic.functions import Expr, standard
from symbolic.language.builders import any_of
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Call, Node, Op, is_statement, walk
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.models.theory import theory_of
from symbolic.search.decide import Attempt
from symbolic.search.sign import combined, sign_in
from symbolic.shorten.corners import smooth_pieces
from symbolic.shorten.names import plain
from symbolic.shorten.shortener import Shortener
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math, style_of


@dataclass(frozen=True)
class Case:
    """The formula where `condition` holds. `expr` is the same in SymPy, with no names."""

    condition: Math | None
    formula: Math
    sign: str
    expr: Expr = field(compare=False, repr=False)


@dataclass(frozen=True)
class Derivation:
    """A sign is positive, nonnegative, zero, nonpositive, negative, mixed or undecided."""

    quantity: Math
    cases: tuple[Case, ...]
    _question: Question = field(repr=False)

    @property
    def sign(self) -> str:
        return combined([case.sign for case in self.cases])

    @property
    def expression(self) -> str:
        """The formula as claim text; with several cases, each with its condition."""
        return "; ".join(
            case.formula.text + (f" if {case.condition.text}" if case.condition else "")
            for case in self.cases
        )

    @property
    def expr(self) -> Expr:
        """The SymPy expression, when there is one case."""
        if len(self.cases) > 1:
            raise ValueError(f"{self.quantity.text} has {len(self.cases)} cases: see its .cases")
        return self.cases[0].expr

    @cached_property
    def where(self) -> tuple[Math, ...]:
        """The definitions of the names in the formulas."""
        shown = [part for case in self.cases for part in (case.formula, case.condition) if part]
        return where(shown, self._question.model)

    @property
    def latex(self) -> str:
        """One math-mode fragment, which needs only amsmath."""
        left = "" if self.cases[0].formula == self.quantity else f"{self.quantity.latex} = "
        if len(self.cases) == 1:
            return left + self.cases[0].formula.latex
        rows = (
            rf"\displaystyle {case.formula.latex} & \text{{if }} {case.condition.latex}"
            for case in self.cases
            if case.condition
        )
        return left + r"\begin{cases} " + r" \\[1ex] ".join(rows) + r" \end{cases}"

    def at(self, point: Any, stage: int | None = None) -> float:
        """The value at a system, at its last stage unless one is named; or at name → number."""
        return value_at(self._question, point, stage)

    def to_dict(self) -> dict[str, Any]:
        cases = [
            {
                "condition": c.condition and c.condition.text,
                "expression": c.formula.text,
                "sign": c.sign,
            }
            for c in self.cases
        ]
        found = {"quantity": self.quantity.text, "expression": self.expression, "latex": self.latex}
        return found | {"sign": self.sign, "cases": cases, "where": [w.text for w in self.where]}

    def __str__(self) -> str:
        lines = []
        for case in self.cases:
            shown = f"{self.quantity} = " * (case.formula != self.quantity) + str(case.formula)
            lines += [f"if {case.condition}:"] if case.condition else []
            lines += [
                f"{'  ' * bool(case.condition)}{line}" for line in (shown, f"sign: {case.sign}")
            ]
        lines += [f"{'     ' if n else 'where'} {entry}" for n, entry in enumerate(self.where)]
        return "\n".join(lines)

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"


def derivation(question: Question, timeout: float) -> Derivation:
    """A sign that is not found within the time limit is undecided."""
    if is_statement(question.tree):
        raise ClaimError("this is a statement, not a quantity: give it to prove")
    if not theory_of(question).has_formula:
        raise ClaimError("the discrete bounds have no closed form: ask prove how they move")
    attempt = Attempt(question)
    found: dict[Problem, list[Case]] = {}

    def work() -> None:
        found.update({case: list(_formulas(case)) for case in attempt.cases})
        for case, pieces in found.items():
            sign = sign_in(attempt, case)
            pieces[:] = [_signed(piece, sign) for piece in pieces]

    try:
        within(timeout, work)
    except OutOfTime:
        if not found:
            raise ClaimError(f"the formula was not found within {timeout:g} s") from None
    cases = _joined(question, [piece for pieces in found.values() for piece in pieces])
    return Derivation(math(question, question.tree), cases, question)


def _signed(piece: Case, sign: str) -> Case:
    return replace(piece, sign="zero" if piece.expr == 0 else sign)


def _formulas(case: Problem) -> Iterator[Case]:
    question, tree = case.question, case.question.tree
    label = [case.layout.condition] if case.layout.condition else []
    if any(isinstance(node, Call) and node.fn in ("d", "elasticity") for node in walk(tree)):
        shortener = Shortener(case)
        pieces = [
            ([*label, *map(shortener.comparison, sides)], shortener.tree(expr), expr)
            for sides, expr in smooth_pieces(case.value)
        ]
    else:
        pieces = [(label, plain(case, style_of(question).written_out(tree)), case.value)]
    for conditions, formula, expr in pieces:
        condition = (
            Op("and", tuple(conditions)) if len(conditions) > 1 else next(iter(conditions), None)
        )
        yield Case(
            math(question, condition) if condition else None,
            math(question, formula),
            "undecided",
            standard(expr),
        )


def _joined(question: Question, cases: list[Case]) -> tuple[Case, ...]:
    """Cases with the same formula and sign, as one."""
    alike: dict[tuple[Math, str], list[Case]] = {}
    for case in cases:
        alike.setdefault((case.formula, case.sign), []).append(case)
    if len(alike) == 1:
        return (replace(cases[0], condition=None),)
    found = []
    for group in alike.values():
        conditions: list[Node] = [case.condition.tree for case in group if case.condition]
        found.append(replace(group[0], condition=math(question, any_of(conditions))))
    return tuple(found)
