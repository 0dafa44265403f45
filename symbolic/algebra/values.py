"""The certain value of an expression: an exact rational or an Arb ball. No float decides."""

from collections.abc import Mapping
from functools import lru_cache, partial
from operator import add, mul

import sympy as sp
from flint import fmpq

from symbolic.functions import Expr, Function
from symbolic.functions.enclosures import NAN, Value, at_precision, power, product, sign_of

_wide_product = partial(product, wide=True)


class _Term:
    """An expression made ready: SymPy is slower to look one up than FLINT is to compute it."""

    __slots__ = ("args", "expr", "kind", "number")

    def __init__(self, expr: Expr) -> None:
        self.expr, self.kind = expr, type(expr)
        self.args = tuple(map(_term, expr.args))
        self.number = fmpq(expr.p, expr.q) if expr.is_Rational else None


_term = lru_cache(maxsize=32768, typed=True)(_Term)


class Values:
    """Values for the symbols, and all that has been computed from them.

    With `wide` the values are whole intervals, and not just numbers with rounding errors.
    """

    def __init__(self, values: Mapping[Expr, Value], bits: int = 96, wide: bool = False) -> None:
        self.values, self.bits, self.wide = dict(values), bits, wide
        self._known: dict[_Term, Value] = {}

    def value(self, expr: Expr) -> Value:
        """NaN where the expression is undefined, or not known to be defined."""
        if expr.is_Symbol:
            return self.values.get(expr, NAN)
        if (found := self._known.get(term := _term(expr))) is None:
            return at_precision(self.bits, self._value, term)
        return found

    def sign(self, expr: Expr) -> int | None:
        return sign_of(self.value(expr))

    def _value(self, term: _Term) -> Value:
        known, kind = self._known, term.kind
        if (found := known.get(term, term.number)) is not None:
            return found
        if kind is sp.Add or kind is sp.Mul:
            join = add if kind is sp.Add else _wide_product if self.wide else mul
            for arg in term.args:
                if (value := known.get(arg, arg.number)) is None:  # Most are known: spare the call.
                    value = self._value(arg)
                found = value if found is None else join(found, value)
        elif kind is sp.Pow:
            found = power(self._value(term.args[0]), self._value(term.args[1]), self.wide)
        elif (found := self.values.get(term.expr)) is None:
            found = self._applied(term.expr, [*map(self._value, term.args)])
        known[term] = found
        return found

    def _applied(self, expr: Expr, args: list[Value]) -> Value:
        """A function at the values of its arguments."""
        return expr.enclose(args, self.wide) if isinstance(expr, Function) else NAN
