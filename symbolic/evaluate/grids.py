"""Where a statement holds on a whole grid of points, for drawing. No verdict rests on this.

Floats carry a running bound on their rounding error, and a sign that the bound leaves open is
looked at again in ball arithmetic.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from flint import arb
from numpy.typing import NDArray

from symbolic.algebra.balls import Point, rational
from symbolic.algebra.statements import (
    Both,
    Formula,
    Rel,
    Shape,
    both,
    conjuncts,
    guarded,
    leaves,
    signed,
    symbols,
)
from symbolic.functions import Expr
from symbolic.language.errors import ClaimError
from symbolic.language.shapes import SLOPES
from symbolic.models.problem import Problem

Array = NDArray[np.float64]

_OPERATIONS: dict[type, Any] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: reduce(np.multiply, factors),
    sp.Pow: np.power,
}
_ROUNDING = 1e-15
_SOLVED = 1e-10  # the relative accuracy of an unknown
_SAMPLE = 60
_STARTS = (1.0, 0.1, 10.0, 0.01, 100.0, 1e4, -1.0, -100.0)


class Cloud:
    """Arrays of values for the symbols, and what has been computed from them.

    `inexact` symbols were solved for, so that more digits would tell nothing new about them.
    """

    def __init__(self, values: Mapping[Expr, Array], inexact: tuple[Expr, ...] = ()) -> None:
        self.values, self.inexact = values, inexact
        self.shape = np.broadcast_shapes(*map(np.shape, values.values()))
        self._known: dict[Expr, tuple[Any, Any]] = {
            x: (v, abs(v) * (_SOLVED if x in inexact else _ROUNDING)) for x, v in values.items()
        }

    def value(self, expr: Expr) -> tuple[Any, Any]:
        """The values, and an estimate of their error."""
        if expr.is_Rational:
            return np.float64(expr), 0.0
        if expr not in self._known:
            operation = _OPERATIONS.get(type(expr)) or expr.floats
            parts = [self.value(arg) for arg in expr.args]
            args = [value for value, _ in parts]
            with np.errstate(all="ignore"):
                found = operation(*args)
                error = _ROUNDING * (sum(map(abs, args)) if expr.is_Add else abs(found))
                for n, (value, off) in enumerate(parts):
                    error = error + abs(operation(*args[:n], value + off, *args[n + 1 :]) - found)
            self._known[expr] = found, error
        return self._known[expr]

    def settled(self, expr: Expr) -> Array:
        """The values, with 0 for what cannot be told from 0, and NaN where there is none."""
        value, error = (np.broadcast_to(part, self.shape) for part in self.value(expr))
        doubtful = ~(abs(value) > 4 * error)
        found: Array = np.where(doubtful & np.isfinite(value), 0.0, value)
        places = np.flatnonzero(doubtful)
        if places.size and not expr.has(*self.inexact):
            # An identity, or a hole in the domain, is doubtful everywhere: a sample tells.
            sample = places[np.linspace(0, places.size - 1, min(_SAMPLE, places.size)).astype(int)]
            again = [self._in_balls(expr, place) for place in sample]
            if not np.array_equal(again, found.flat[sample], equal_nan=True):
                found.flat[places] = [self._in_balls(expr, place) for place in places]
        return found

    def _in_balls(self, expr: Expr, place: Any) -> float:
        at = {x: np.broadcast_to(self.values[x], self.shape).flat[place] for x in expr.free_symbols}
        ball = Point({x: rational(Fraction(str(v))) for x, v in at.items()}, 256).value(expr)
        if not arb(ball).is_finite():
            return np.nan
        return 1e-200 if ball > 0 else -1e-200 if ball < 0 else 0.0

    def margin(self, formula: Formula) -> Array:
        """Positive where the statement holds, negative elsewhere, and small near the boundary."""
        if isinstance(formula, Rel):
            value = self.settled(formula.expr)
            tests = {">": value > 0, ">=": value >= 0, "==": value == 0, "!=": abs(value) > 0}
            size = 1e100 if formula.guard else np.clip(np.nan_to_num(abs(value)), 1e-100, 1e100)
            return np.where(tests[formula.op], size, -size)
        assert not isinstance(formula, Shape)
        join, start = (np.minimum, 1e100) if isinstance(formula, Both) else (np.maximum, -1e100)
        return reduce(join, map(self.margin, formula.parts), np.full(self.shape, start))


def pointwise(problem: Problem, leaf: Rel | Shape) -> Formula:
    """At one point, a shape such as `increasing` is the sign of a derivative."""
    if isinstance(leaf, Rel):
        return leaf
    if leaf.kind not in SLOPES:
        raise ClaimError(f"{leaf.kind} is about a whole range, and has no sign at a point")
    order, sign = SLOPES[leaf.kind]
    slope = problem.derivative(leaf.f, leaf.x, order)
    if leaf.negated:
        return guarded(Rel(-sign * slope, ">") if sign else Rel(slope, "!="))
    return guarded(signed(slope, sign))


def domain(problem: Problem) -> Formula:
    """The assumptions, without the equations that `solved` meets."""
    equations = {leaf for part in problem.equations for leaf in leaves(part) if not _guard(leaf)}
    return both(*(part for part in problem.hyps if part not in equations))


def _guard(leaf: Rel | Shape) -> bool:
    return isinstance(leaf, Rel) and leaf.guard


def solved(problem: Problem, values: Mapping[Expr, Array]) -> Cloud:
    """The points, each with the first solution for the unknowns found inside the domain, or NaN."""
    if not problem.implicit:
        return Cloud(values)
    unknowns, shape = tuple(problem.unknowns.symbols), Cloud(values).shape
    found = np.full((len(unknowns), *shape), np.nan)
    on_unknowns = (p for p in conjuncts([domain(problem)]) if {*symbols(p)} & {*unknowns})
    bounds = both(*on_unknowns)
    # A root is often near a parameter, as a stock level is near the mean demand.
    starts: list[Any] = [_STARTS[0], *values.values(), *_STARTS[1:]]
    for start in starts:
        if not (left := np.isnan(found[0])).any():
            break
        given = {x: np.broadcast_to(v, shape)[left] for x, v in values.items()}
        roots = _newton(
            problem, given, np.tile(np.broadcast_to(start, shape)[left], (len(found), 1))
        )
        here = Cloud(given | dict(zip(unknowns, roots, strict=True)), unknowns)
        found[:, left] = np.where(here.margin(bounds) > 0, roots, np.nan)
    return Cloud({**values, **dict(zip(unknowns, found, strict=True))}, unknowns)


def _newton(problem: Problem, given: dict[Expr, Array], guess: Array) -> Array:
    """Newton's method at all points at once. A step keeps the sign, and moves at most threefold."""
    unknowns, size = problem.unknowns, len(guess)
    exprs = [*(expr for expr, _ in unknowns.conditions), *unknowns.jacobian]
    roots, active = np.full(guess.shape, np.nan), np.arange(guess.shape[1])
    for _ in range(40):
        cloud = Cloud(
            {x: v[active] for x, v in given.items()}
            | dict(zip(unknowns.symbols, guess, strict=True))
        )
        table = np.array([np.broadcast_to(cloud.value(e)[0], cloud.shape) for e in exprs]).T
        jacobian = table[:, size:].reshape(-1, size, size)
        with np.errstate(all="ignore"):
            usable = np.isfinite(table).all(axis=1) & (abs(np.linalg.det(jacobian)) > 0)
        active, guess = active[usable], guess[:, usable]
        step = np.linalg.solve(jacobian[usable], table[usable, :size, None])[..., 0].T
        done = (abs(step) <= _SOLVED * abs(guess)).all(axis=0)
        roots[:, active[done]] = (guess - step)[:, done]
        with np.errstate(all="ignore"):
            active, guess = active[~done], (guess * np.clip(1 - step / guess, 1 / 3, 3))[:, ~done]
        if not active.size:
            break
    return roots
