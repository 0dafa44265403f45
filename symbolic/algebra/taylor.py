"""Taylor coefficients: of one function exactly, and of an expression in balls."""

from collections.abc import Sequence
from functools import lru_cache, reduce

import sympy as sp
from flint import arb, arb_poly

from symbolic.algebra.values import Values
from symbolic.functions import Expr, Function, Kink
from symbolic.functions.enclosures import NAN, Value

U = sp.Dummy("u")


def distributed(a: Expr, b: Expr) -> Expr:
    """The product of two sums, as one sum."""
    if a.is_Rational or b.is_Rational:
        return a * b
    return sp.Add(*(x * y for x in sp.Add.make_args(a) for y in sp.Add.make_args(b)))


@lru_cache(maxsize=2048)
def coefficient(f: Expr, order: int) -> Expr:
    """f⁽ⁿ⁾/n!, for a function of `U`."""
    if not order:
        return f
    terms = sp.Add.make_args(coefficient(f, order - 1).diff(U) / order)
    return sp.Add(*(reduce(distributed, sp.Mul.make_args(term)) for term in terms))


class Jet:
    """The Taylor coefficients in x, up to an order, of expressions at a point.

    If the point is a whole box, each ball holds that coefficient at every point of the box. It is
    NaN unless the expression is smooth there. Use it inside `at_precision`.
    """

    def __init__(self, point: Values, x: Expr, order: int) -> None:
        self.point, self.x, self.order = point, x, order
        self._known: dict[Expr, arb_poly] = {x: arb_poly([point.value(x), 1])}

    def coefficients(self, expr: Expr) -> list[Value]:
        found = self._series(expr)
        return [found[n] for n in range(self.order + 1)]

    def _series(self, expr: Expr) -> arb_poly:
        if expr not in self._known:
            self._known[expr] = self._compute(expr)
        return self._known[expr]

    def _compute(self, expr: Expr) -> arb_poly:
        if not expr.has(self.x):
            return arb_poly([self.point.value(expr)])
        if expr.is_Add:
            return sum(map(self._series, expr.args), arb_poly([]))
        if expr.is_Mul:
            return reduce(self._times, map(self._series, expr.args))
        if isinstance(expr, Kink):
            side = self.point.sign(expr.switch)
            return self._series(expr.branches[0 if side > 0 else 1]) if side else self._unknown()
        if expr.is_Pow:
            return self._composed(U**expr.exp, expr.base)
        if isinstance(expr, Function) and len(expr.args) == 1:
            return self._composed(expr.func(U), expr.args[0])
        same = expr.restated() if isinstance(expr, Function) else None
        return self._unknown() if same is None else self._series(same)

    def _composed(self, f: Expr, inner: Expr) -> arb_poly:
        at = Values({U: self.point.value(inner)}, self.point.bits, self.point.wide)
        outer = [arb(at.value(coefficient(f, n))) for n in range(self.order + 1)]
        if not all(c.is_finite() for c in outer):
            return self._unknown()
        return self._horner(outer, arb_poly([0, *self._series(inner).coeffs()[1:]]))

    def _horner(self, outer: Sequence[Value], step: arb_poly) -> arb_poly:
        total = arb_poly([])
        for c in reversed(outer):
            total = self._times(total, step) + c
        return total

    def _times(self, a: arb_poly, b: arb_poly) -> arb_poly:
        return arb_poly((a * b).coeffs()[: self.order + 1])

    def _unknown(self) -> arb_poly:
        return arb_poly([NAN] * (self.order + 1))
