"""A form or a derivative: its short formula in each case, its sign, and its value at a point."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from time import monotonic
from typing import Any

from symbolic.deadline import OutOfTime, within
from symbolic.evaluate.point import value_at
from symbolic.explain.glossary import where
from symbolic.explain.warnings import warnings_for
from symbolic.functions import Expr, Pick, standard
from symbolic.language.builders import all_of, any_of
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Call, Node, is_statement, walk
from symbolic.models.domain import Domain
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.models.theory import theory_of
from symbolic.search.decide import Attempt
from symbolic.search.pieces import pieces
from symbolic.search.sign import Region, SignSearch
from symbolic.search.solving import solved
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
    """A sign is positive, nonnegative, zero, nonpositive, negative, mixed or undecided.

    `sign` is that over all the cases, and the corners between them. `domain`, `notes` and
    `warnings` are those of a `Result`.
    """

    quantity: Math
    cases: tuple[Case, ...]
    _question: Question = field(repr=False)
    sign: str = "undecided"
    domain: Domain = field(default_factory=Domain)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _piecewise: Expr | None = field(default=None, compare=False, repr=False)

    @property
    def expression(self) -> str:
        """The formula as claim text; with several cases, each with its condition."""
        return "; ".join(
            case.formula.text + (f" if {case.condition.text}" if case.condition else "")
            for case in self.cases
        )

    @property
    def expr(self) -> Expr:
        """The SymPy expression, a `Piecewise` across corners. Cases of the stages have none."""
        if len(self.cases) == 1:
            return self.cases[0].expr
        if self._piecewise is None:
            raise ValueError(f"{self.quantity.text} has {len(self.cases)} cases: see its .cases")
        return self._piecewise

    def with_expressions(self, change: Callable[[Expr], Expr]) -> "Derivation":
        cases = tuple(replace(case, expr=change(case.expr)) for case in self.cases)
        piecewise = None if self._piecewise is None else change(self._piecewise)
        return replace(self, cases=cases, _piecewise=piecewise)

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
        found: dict[str, Any] = {"quantity": self.quantity.text, "expression": self.expression}
        found["latex"] = self.latex
        found |= {"sign": self.sign, "cases": cases, "where": [w.text for w in self.where]}
        return found | {"notes": list(self.notes), "warnings": list(self.warnings)}

    def __str__(self) -> str:
        lines = []
        for case in self.cases:
            left = "" if case.formula == self.quantity else f"{self.quantity} = "
            told = [f"{left}{case.formula}", f"sign: {case.sign}"]
            if case.condition:
                told = [f"if {case.condition}:", *(f"  {line}" for line in told)]
            lines += told
        lines += [f"Warning: {warning}" for warning in self.warnings]
        lines += [f"{'     ' if n else 'where'} {entry}" for n, entry in enumerate(self.where)]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"


def derivation(question: Question, timeout: float) -> Derivation:
    """A sign that is not found within the time limit is undecided."""
    if is_statement(question.tree):
        raise ClaimError("this is a statement, not a quantity: give it to prove")
    if not theory_of(question).has_formula:
        raise ClaimError("the discrete bounds have no closed form: ask prove how they move")
    end = monotonic() + timeout
    if question.model.has_equilibria:
        try:
            question = within(timeout, partial(solved, question, unique=True))
        except OutOfTime:
            raise ClaimError(f"the model was not solved within {timeout:g} s") from None
    attempt = Attempt(question)
    search, found = SignSearch(attempt), dict[Region, Case]()

    def work() -> None:
        found.update([pair for case in attempt.cases for pair in _formulas(case)])
        search.run(list(found))

    cut_short = []
    try:
        within(end - monotonic(), work)
    except OutOfTime:
        if not found:
            raise ClaimError(f"the formula was not found within {timeout:g} s") from None
        cut_short.append(f"The time limit of {timeout:g} s ran out in the search for a sign.")
    signed = [replace(case, sign=search.on(region).word) for region, case in found.items()]
    in_pieces = len(attempt.cases) == 1 and len(signed) > 1
    return Derivation(
        math(question, question.tree),
        _joined(question, signed),
        question,
        search.overall.word,
        search.domain,
        (*search.notes, *cut_short),
        warnings_for(question, attempt.cases, search.domain),
        standard(attempt.cases[0].value) if in_pieces else None,
    )


def _formulas(case: Problem) -> Iterator[tuple[Region, Case]]:
    question, tree = case.question, case.question.tree
    label = [case.layout.condition] if case.layout.condition else []

    def shown(conditions: Sequence[Node], formula: Node, expr: Expr) -> Case:
        condition = all_of([*label, *conditions])
        written = math(question, condition) if condition else None
        return Case(written, math(question, formula), "undecided", standard(expr))

    if not any(isinstance(node, Call) and node.fn in ("d", "elasticity") for node in walk(tree)):
        yield Region(case), shown((), plain(case, style_of(question).written_out(tree)), case.value)
        return
    shortener = Shortener(case)
    for sides, told, expr in pieces(case, Pick):
        conditions = tuple(map(shortener.comparison, told))
        formula = shortener.tree(shortener.given(expr, shortener.facts))
        yield Region(case, sides, conditions), shown(conditions, formula, expr)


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
