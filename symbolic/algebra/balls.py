"""Certain evaluation: exact rationals while they last, then Arb balls. No float decides."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import flint
import sympy as sp
from flint import arb, fmpq

from symbolic import functions as fn
from symbolic.algebra.statements import Both, Formula, Rel, Shape
from symbolic.functions import Expr

Value = Any  # an fmpq, or an arb that contains the true value
NAN = arb("nan")
MAX_EXACT_BITS = 20_000


@contextmanager
def precision(bits: int) -> Iterator[None]:
    outer, flint.ctx.prec = flint.ctx.prec, bits
    try:
        yield
    finally:
        flint.ctx.prec = outer


def rational(value: Fraction | int) -> Value:
    return fmpq(value.numerator, value.denominator)


def sign_of(value: Value) -> int | None:
    """−1, 0 or 1 when that is certain."""
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None


def _cdf(u: Value) -> Value:
    return (-u / arb(2).sqrt()).erfc() / 2


def _quantile(p: Value) -> Value:
    if not (0 < p < 1):
        return NAN
    small, side = (1 - p, 1) if 2 * p > 1 else (p, -1)
    return side * arb(2).sqrt() * arb(2 * small).erfcinv()


# Each rising function, with the one rational point at which its value is rational.
_RISING: dict[type, tuple[Callable[[Value], Value], Value, Value]] = {
    fn.Exp: (lambda u: arb(u).exp(), fmpq(0), fmpq(1)),
    fn.Log: (lambda u: arb(u).log(), fmpq(1), fmpq(0)),
    fn.Phi: (lambda u: _cdf(arb(u)), fmpq(0), fmpq(1, 2)),
    fn.Phi_inv: (_quantile, fmpq(1, 2), fmpq(0)),
}


class Point:
    """Values for the symbols, and all that has been computed from them.

    With `wide` the values are intervals. Arb is loose on those, and gives no power or root of one
    that touches zero, so monotone functions are then taken at the two ends.
    """

    def __init__(self, values: Mapping[Expr, Value], bits: int = 96, wide: bool = False) -> None:
        self.values, self.bits, self.wide = values, bits, wide
        self._known = dict(values)

    def value(self, expr: Expr) -> Value:
        """NaN where the expression is undefined, or not known to be defined."""
        if (found := self._known.get(expr)) is None:
            with precision(self.bits):
                return self._value(expr)
        return found

    def sign(self, expr: Expr) -> int | None:
        return sign_of(self.value(expr))

    def truth(self, formula: Formula) -> bool | None:
        """True or False only when certain."""
        if isinstance(formula, Shape):
            return None
        if isinstance(formula, Rel):
            sign = self.sign(formula.expr)
            if sign is None:
                return True if formula.op == ">=" and self.value(formula.expr) >= 0 else None
            return sign in {">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}[formula.op]
        decisive, result = not isinstance(formula, Both), isinstance(formula, Both)
        for part in formula.parts:
            truth = self.truth(part)
            if truth is decisive:
                return decisive
            if truth is None:
                result = None  # type: ignore[assignment]
        return result

    def _value(self, expr: Expr) -> Value:
        if (found := self._known.get(expr)) is None:
            found = self._known[expr] = self._compute(expr)
        return found

    def _compute(self, expr: Expr) -> Value:
        kind = type(expr)
        if expr.is_Rational:
            return fmpq(expr.p, expr.q)
        if kind is fn.Pick:
            side = sign_of(self._value(expr.switch))
            return self._value(expr.branches[side < 0]) if side else NAN
        args = [self._value(arg) for arg in expr.args]
        if kind is sp.Add or kind is sp.Mul:
            result = args[0]
            for arg in args[1:]:
                result = result + arg if kind is sp.Add else self._product(result, arg)
            return result
        if kind is sp.Pow or kind is fn.Power:
            return self._power(*args)
        if kind in _RISING:
            function, at, exact = _RISING[kind]
            return exact if args[0] == at else self._monotone(function, args[0])
        if kind is fn.phi:
            exponent = -self._power(args[0], fmpq(2)) / 2
            return self._monotone(lambda u: arb(u).exp(), exponent) / (2 * arb.pi()).sqrt()
        if isinstance(expr, fn.Kink):
            first, second = args if len(args) == 2 else (args[0], -args[0])
            if (side := sign_of(first - second)) is not None:
                return first if side * expr.bend >= 0 else second
            return arb(first).max(second) if expr.bend > 0 else arb(first).min(second)
        return NAN

    def _product(self, a: Value, b: Value) -> Value:
        if self.wide and isinstance(a, arb) and isinstance(b, arb):
            corners = [x * y for x in (a.lower(), a.upper()) for y in (b.lower(), b.upper())]
            return corners[0].union(corners[1]).union(corners[2].union(corners[3]))
        return a * b

    def _monotone(self, function: Callable[[Value], Value], u: Value) -> Value:
        if self.wide and isinstance(u, arb):
            return function(u.lower()).union(function(u.upper())) if u.is_finite() else NAN
        return function(u)

    def _power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, arb) or max(abs(exponent.p), exponent.q) > 10**6:
            log = self._monotone(lambda u: arb(u).log(), base)
            return self._monotone(lambda u: u.exp(), self._product(log, arb(exponent)))
        p, q = int(exponent.p), int(exponent.q)
        if p < 0 and not sign_of(base):
            return NAN
        if q > 1 and not base >= 0:
            return NAN
        if isinstance(base, fmpq) and base.height_bits() * abs(p) <= MAX_EXACT_BITS:
            root = base if q == 1 else fmpq(base.p.root(q), base.q.root(q))
            if root**q == base:
                return root**p
        base = arb(base)
        if not base.is_finite():
            return NAN

        def function(u: Value) -> Value:
            return (u.root(q) if q > 1 and not u.is_zero() else u) ** p

        if sign_of(base) is not None:
            return self._monotone(function, base)
        ends = function(base.lower()).union(function(base.upper()))
        return ends.union(arb(0))
