"""The certain truth of a statement at a point."""

from fractions import Fraction

from flint import fmpq

from symbolic.algebra.statements import Both, Formula, Rel, Shape
from symbolic.algebra.values import Values
from symbolic.functions.enclosures import NAN, Value, at_precision, sign_of

__all__ = ["NAN", "Point", "Value", "at_precision", "rational", "sign_of"]

_ALLOWED_SIGNS = {">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}


def rational(value: Fraction | int) -> Value:
    return fmpq(*value.as_integer_ratio())


class Point(Values):
    def truth(self, formula: Formula) -> bool | None:
        """True or False only when certain."""
        if isinstance(formula, Rel):
            sign = self.sign(formula.expr)
            if sign is None:
                return True if formula.op == ">=" and self.value(formula.expr) >= 0 else None
            return sign in _ALLOWED_SIGNS[formula.op]
        if isinstance(formula, Shape):
            return None
        decisive = not isinstance(formula, Both)
        result: bool | None = not decisive
        for part in formula.parts:
            truth = self.truth(part)
            if truth is decisive:
                return decisive
            if truth is None:
                result = None
        return result
