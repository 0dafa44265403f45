"""Checks at one point: that it satisfies the assumptions, or that the claim fails there."""

from collections.abc import Collection, Mapping
from dataclasses import replace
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
    guards,
    leaves,
    mapped,
    rebuilt,
    symbols,
)
from symbolic.functions import Expr, Kink, Pick, Undefined, parts
from symbolic.kernel import roots, shapes
from symbolic.kernel.errors import entry, require
from symbolic.kernel.intervals import positive_on
from symbolic.models.problem import Problem
from symbolic.models.random.examples import read_example, with_examples

Functions = Mapping[str, Expr]  # name → a SymPy Lambda, or a random variable's `Example`


class Place(dict[Expr, Expr]):
    """Exact values, but for the symbols of `root`: those are only near a solution of equations."""

    root: tuple[Expr, ...] = ()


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
            above, below = kinks[0].branches
            expr = expr.xreplace({kinks[0]: below if side < 0 else above})
        try:
            constant = replaced(expr, self.exact)
            return bool(Algebra([], [constant]).ratio(constant).num.is_zero())
        except (TooLarge, ZeroDivisionError):
            return False


class _RootPoint(Point):
    """A box that holds a solution of the equations. What is certain on it is true at that."""

    def __init__(self, box: Mapping[Expr, Value], values: Place, equations: list[Expr]) -> None:
        super().__init__(box, roots.BITS)
        self.root, self.zeros = values.root, {*equations, *(-e for e in equations)}
        self.apart = ExactPoint(values)

    def sign(self, expr: Expr) -> int | None:
        if not expr.has(*self.root):
            return self.apart.sign(expr)
        return 0 if expr in self.zeros else super().sign(expr)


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
        if len(shapes.moving_in(problem, leaf)) > 1 or leaf.x in problem.pinned:
            return shapes.fails_nearby(problem, leaf)
        others = [sp.Symbol(f"{leaf.x}#{next(numbers)}") for _ in range(shapes.other_points(leaf))]
        return shapes.fails_between(leaf, others)

    return both(*problem.hyps, rebuilt(problem.fails, pointwise))


def instantiated(expr: Expr, functions: Functions) -> Expr:
    """The expression with each undefined function made a given one."""
    if not (expr := with_examples(expr, functions)).has(Undefined):
        return expr
    args = [instantiated(arg, functions) for arg in expr.args]
    if not isinstance(expr, Undefined) or expr.spelling not in functions:
        return expr.func(*args)
    formals, body = functions[expr.spelling].variables, functions[expr.spelling].expr
    derived = body.diff(*zip(formals, expr.orders, strict=True))
    return replaced(derived, dict(zip(formals, args, strict=True)))


def read_point(problem: Problem, evidence: Any) -> tuple[Place, Functions]:
    stored, declared = problem.plain.stored, problem.question.model.undefined
    values = Place(
        {sp.Symbol(x): stored(text) for x, text in entry(evidence, "point", dict).items()}
    )
    require(not any(value.free_symbols for value in values.values()), "a value is not a number")
    if "root" in evidence:
        values.root = tuple(x for x in values if x.name in entry(evidence, "root", list))
    functions = {}
    for name, text in entry(evidence, "functions", dict).items():
        if law := problem.question.model.variables.get(name):
            functions[name] = read_example(law, text)
            continue
        require(name in declared, "the point gives a function that the model lacks")
        formals, body = tuple(map(sp.Symbol, declared[name].formals)), stored(text)
        plain = body.free_symbols <= set(formals) and not body.has(Undefined, Kink)
        require(plain, "a function must be a smooth formula in its arguments")
        functions[name] = sp.Lambda(formals, body)
    return values, functions


def satisfying_point(
    problem: Problem, formula: Formula, values: Mapping[Expr, Expr], functions: Functions
) -> Point | None:
    """The point, if the statement is certainly true there. The functions' laws are not checked."""
    root = values.root if isinstance(values, Place) else ()
    if not set(symbols(formula)) <= set(values):
        return None
    if any(problem.is_whole(x) and (x in root or not at.is_Integer) for x, at in values.items()):
        return None
    point: Point = ExactPoint(values)
    if not all(arb(value).is_finite() for value in point.values.values()):
        return None
    explicit = mapped(formula, lambda expr: instantiated(expr, functions))
    if root and isinstance(values, Place):
        equations = roots.defining(explicit, root)
        if problem.pinned & set(root) or not (box := roots.enclosure(equations, root, values)):
            return None
        point = _RootPoint(box, values, equations)
    return point if point.truth(explicit) else None


def holds_at(
    problem: Problem, formula: Formula, values: Mapping[Expr, Expr], functions: Functions
) -> bool:
    """Whether the statement is certainly true at the point, with functions that obey their laws
    between the places where it reads them.
    """
    if (point := satisfying_point(problem, formula, values, functions)) is None:
        return False
    applied = parts(sp.Tuple(*expressions(formula)), Undefined)
    for name, function in functions.items():
        if not (reads := [part.args for part in applied if part.spelling == name]):
            continue
        spans = []
        for args in zip(*reads, strict=True):
            at = [arb(point.value(instantiated(arg, functions))) for arg in args]
            if not all(value.is_finite() for value in at):
                return False
            ends = [_fraction(end) for value in at for end in (value.lower(), value.upper())]
            spans.append((min(ends), max(ends)))
        rules = [
            (function.variables, replace(g, op=g.op.replace(">=", ">")))
            for g in guards(function.expr)
        ]
        stated = (law for law in problem.declared if law.stated and law.function == name)
        for variables, rule in (*rules, *((law.variables, law.conclusion) for law in stated)):
            box = dict(zip(variables, spans, strict=True))
            fixed = {x: value for x, value in values.items() if x not in box}
            if not _obeyed(replaced(instantiated(rule.expr, functions), fixed), rule.op, box):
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
