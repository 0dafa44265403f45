"""The certain value of an expression: an exact rational or an Arb ball. No float decides."""

from collections.abc import Mapping
from functools import partial, reduce
from operator import mul

import sympy as sp
from flint import fmpq

from symbolic.functions import Expr, Function
from symbolic.functions.enclosures import NAN, Value, at_precision, power, product, sign_of


class Values:
    """Values for the symbols, and all that has been computed from them.

    With `wide` the values are whole intervals, and not just numbers with rounding errors.
    """

    def __init__(self, values: Mapping[Expr, Value], bits: int = 96, wide: bool = False) -> None:
        self.values, self.bits, self.wide = values, bits, wide
        self._known = dict(values)

    def value(self, expr: Expr) -> Value:
        """NaN where the expression is undefined, or not known to be defined."""
        if (found := self._known.get(expr)) is None:
            return at_precision(self.bits, self._value, expr)
        return found

    def sign(self, expr: Expr) -> int | None:
        return sign_of(self.value(expr))

    def _value(self, expr: Expr) -> Value:
        if expr.is_Rational:  # SymPy takes longer to look one up than FLINT to make it
            return fmpq(expr.p, expr.q)
        if (found := self._known.get(expr)) is None:
            found = self._known[expr] = self._compute(expr)
        return found

    def _compute(self, expr: Expr) -> Value:
        kind, args = type(expr), list(map(self._value, expr.args))
        if kind is sp.Add:
            return sum(args[1:], args[0])
        if kind is sp.Mul:
            return reduce(partial(product, wide=True) if self.wide else mul, args)
        if kind is sp.Pow:
            return power(args[0], args[1], self.wide)
        return expr.enclose(args, self.wide) if isinstance(expr, Function) else NAN
