"""Checks at one point: that it satisfies the assumptions, or that the claim fails there."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import count
from typing import Any

import sympy as sp
from flint import arb

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.balls import Point, Value
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import (
    FALSE,
    TRUE,
    Formula,
    Rel,
    Shape,
    both,
    expressions,
    leaves,
    mapped,
    rebuilt,
    symbols,
)
from symbolic.functions import Expr, Kink, Pick, Undefined, parts
from symbolic.kernel import shapes
from symbolic.kernel.errors import entry, require
from symbolic.kernel.intervals import positive_on
from symbolic.language.shapes import SLOPES
from symbolic.models.problem import Problem

Functions = Mapping[str, Expr]  # name → a SymPy Lambda


class ExactPoint(Point):
    """Raises the precision until a sign is certain, and finds exact zeros by algebra."""

    def __init__(self, exact: Mapping[Expr, Expr], bits: int = 128) -> None:
        constants = Point({}, bits)
        super().__init__({x: constants.value(value) for x, value in exact.items()}, bits)
        self.exact = exact

    def sign(self, expr: Expr) -> int | None:
        if (sign := super().sign(expr)) is not None:
            return sign
        if self.bits == 128 and arb(self.value(expr)).is_finite() and self._is_zero(expr):
            return 0
        return ExactPoint(self.exact, self.bits * 8).sign(expr) if self.bits < 8192 else None

    def _is_zero(self, expr: Expr) -> bool:
        while kinks := parts(expr, Kink):
            side = self.sign(kinks[0].switch)
            if side is None or (side == 0 and isinstance(kinks[0], Pick)):
                return False
            expr = expr.xreplace({kinks[0]: kinks[0].branches[side < 0]})
        try:
            constant = replaced(expr, self.exact)
            return bool(Algebra([], [constant]).ratio(constant).num.is_zero())
        except (TooLarge, ZeroDivisionError):
            return False


def wanted_shapes(problem: Problem) -> list[Shape]:
    """The shapes that must hold for the claim to fail, as in `not increasing(f, x)`."""
    return [leaf for leaf in leaves(problem.fails) if isinstance(leaf, Shape) and not leaf.negated]


def violation(problem: Problem, holding: Collection[Shape] = ()) -> Formula:
    """A statement about one point that refutes the claim. x#1 and x#2 are other values of x."""
    numbers = count(1)

    def pointwise(leaf: Rel | Shape) -> Formula:
        if isinstance(leaf, Rel):
            return leaf
        if not leaf.negated:
            return TRUE if leaf in holding else FALSE
        if len(problem.moving(leaf.x)) > 1 or leaf.x in problem.pinned:
            return shapes.fails_nearby(problem, leaf)
        others = [sp.Symbol(f"{leaf.x}#{next(numbers)}") for _ in range(SLOPES[leaf.kind][0])]
        return shapes.fails_between(leaf, others)

    return both(*problem.hyps, rebuilt(problem.fails, pointwise))


def instantiated(expr: Expr, functions: Functions) -> Expr:
    """The expression with each undefined function made a given one."""
    if not expr.has(Undefined):
        return expr
    args = [instantiated(arg, functions) for arg in expr.args]
    if not isinstance(expr, Undefined) or expr.spelling not in functions:
        return expr.func(*args)
    formals, body = functions[expr.spelling].variables, functions[expr.spelling].expr
    derived = body.diff(*zip(formals, expr.orders, strict=True))
    return replaced(derived, dict(zip(formals, args, strict=True)))


def read_point(problem: Problem, evidence: Any) -> tuple[dict[Expr, Expr], Functions]:
    stored, declared = problem.plain.stored, problem.question.model.undefined
    values = {sp.Symbol(x): stored(text) for x, text in entry(evidence, "point", dict).items()}
    require(not any(value.free_symbols for value in values.values()), "a value is not a number")
    functions = {}
    for name, text in entry(evidence, "functions", dict).items():
        require(name in declared, "the point gives a function that the model lacks")
        formals, body = sp.symbols(declared[name].formals), stored(text)
        plain = body.free_symbols <= set(formals) and body.is_polynomial(*formals)
        require(plain and not body.has(Undefined, Kink), "a function must be a polynomial")
        functions[name] = sp.Lambda(formals, body)
    return values, functions


def holds_at(
    problem: Problem, formula: Formula, values: Mapping[Expr, Expr], functions: Functions
) -> bool:
    """Whether the statement is certainly true at the point, with functions that obey their laws."""
    point = ExactPoint(values)
    if not set(symbols(formula)) <= set(values):
        return False
    if not all(arb(value).is_finite() for value in point.values.values()):
        return False
    if not point.truth(mapped(formula, lambda expr: instantiated(expr, functions))):
        return False
    applied = parts(sp.Tuple(*expressions(formula)), Undefined)
    for law in problem.declared:
        reads = [part.args for part in applied if part.spelling == law.function]
        if law.stated and reads and law.function in functions:
            box = {}
            for formal, args in zip(law.variables, zip(*reads, strict=True), strict=True):
                at = [arb(point.value(instantiated(arg, functions))) for arg in args]
                if not all(value.is_finite() for value in at):
                    return False
                ends = [_fraction(end) for value in at for end in (value.lower(), value.upper())]
                box[formal] = min(ends), max(ends)
            fixed = {x: value for x, value in values.items() if x not in box}
            rule = replaced(instantiated(law.conclusion.expr, functions), fixed)
            if not _obeyed(rule, law.conclusion.op, box):
                return False
    return True


def _obeyed(rule: Expr, op: str, box: Mapping[Expr, tuple[Fraction, Fraction]]) -> bool:
    if sp.expand_mul(rule) == 0:
        return op in (">=", "==")
    sides = {">": (1,), ">=": (1,), "!=": (1, -1), "==": ()}[op]
    return any(positive_on(side * rule, box, budget=200) for side in sides)


def _fraction(exact: Value) -> Fraction:
    mantissa, exponent = exact.man_exp()
    require(abs(exponent) < 10_000, "an argument is too large")
    return int(mantissa) * Fraction(2) ** int(exponent)
