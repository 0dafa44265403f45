"""The signs of the coefficients and exponents of an expansion, where the facts make them plain."""

from collections.abc import Sequence

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import Poly, factors
from symbolic.algebra.statements import Rel
from symbolic.algebra.values import Values
from symbolic.functions import Expr

BITS = 192


class Inconclusive(Exception):
    """The expansion does not settle the question."""


class Unsigned(Inconclusive):
    """The answer depends on the sign of `expr`, which the facts do not give."""

    def __init__(self, expr: Expr) -> None:
        self.expr = expr


class Coefficients:
    def __init__(self, facts: Sequence[Rel]) -> None:
        self.facts, self.numbers = facts, Values({}, BITS)
        self._signs: dict[Expr, int] = {}
        for fact in facts:
            if fact.op in (">", "=="):
                sign = 1 if fact.op == ">" else 0
                self._signs |= {fact.expr: sign, -fact.expr: -sign}

    def sign(self, expr: Expr) -> int:
        """Of an expression that is defined."""
        if expr.is_Rational:
            return int((expr.p > 0) - (expr.p < 0))
        if expr not in self._signs:
            self._signs[expr] = self._find(expr)
        return self._signs[expr]

    def _find(self, expr: Expr) -> int:
        if (sign := self.numbers.sign(expr)) is not None:
            return sign
        facts = [fact for fact in self.facts if fact.expr.free_symbols & expr.free_symbols]
        algebra = Algebra(facts, [expr])
        constant, found = factors(algebra.oriented(expr))
        sign, unsigned = int(constant > 0) - int(constant < 0), None
        for factor, count in found:
            if (own := self._of_factor(algebra, factor, facts)) is None:
                unsigned = algebra.expr(factor)
            else:
                sign *= own**count
        if sign and unsigned is not None:
            if not unsigned.free_symbols:
                raise Inconclusive
            raise Unsigned(unsigned)
        return sign

    def _of_factor(self, algebra: Algebra, factor: Poly, facts: Sequence[Rel]) -> int | None:
        if (sign := algebra.sign(factor)) and sign.strict:
            return sign.value
        written = algebra.expr(factor)
        if (known := self._signs.get(written, self.numbers.sign(written))) is not None:
            return known
        for fact in facts:
            poly = algebra.oriented(fact.expr)
            if fact.op in (">", "==") and not poly.is_zero():
                scale = factor.leading_coefficient() / poly.leading_coefficient()
                if poly * scale == factor:
                    return 0 if fact.op == "==" else 1 if scale > 0 else -1
        return None
