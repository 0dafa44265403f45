"""Sums of exact multiples of scales, with a remainder, and their arithmetic."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy as sp
from flint import arb

from symbolic.algebra.asymptotics.coefficients import BITS, Inconclusive
from symbolic.algebra.asymptotics.scales import ONE, Scale, Scales
from symbolic.algebra.sizes import replaced, size
from symbolic.algebra.taylor import U, coefficient, distributed
from symbolic.algebra.values import Values
from symbolic.functions import Expr
from symbolic.functions.enclosures import NAN, Value

Term = tuple[Scale, Expr]
Remainder = tuple[Scale, Value]

MAX_COEFFICIENT_NODES = 3_000


class Series(NamedTuple):
    """Σ coefficient × scale, largest first, plus a remainder that is smaller than all of them.

    The remainder is its scale times a function that stays bounded as t → ∞, and that lies in its
    ball from the start on. A NaN ball says only that it stays bounded. A coefficient may be zero.
    """

    terms: tuple[Term, ...] = ()
    remainder: Remainder | None = None


ZERO = Series()


def term(value: Expr, scale: Scale = ONE) -> Series:
    return Series(((scale, sp.sympify(value)),)) if value != 0 else ZERO


class Arithmetic:
    """Keeps at most `length` terms of each series."""

    def __init__(self, scales: Scales, length: int) -> None:
        self.scales, self.length = scales, length
        self.sign, self.number = scales.coefficients.sign, scales.coefficients.numbers.value

    def collected(self, terms: Iterable[Term], remainders: Iterable[Remainder | None]) -> Series:
        scales, left = self.scales, [remainder for remainder in remainders if remainder]
        alike: dict[Scale, list[Expr]] = {}
        for scale, value in terms:
            alike.setdefault(scale, []).append(value)
        merged: list[Term] = []
        for scale in sorted(alike, key=scales.descending):
            total = sp.Add(*alike[scale])
            if merged and not scales.compare(merged[-1][0], scale):
                total += merged.pop()[1]
            if total != 0:
                merged.append((scale, total))
        if len(merged) > self.length:
            left.append((merged[self.length][0], arb(0)))
        if not left:
            return Series(tuple(merged))
        top = min((scale for scale, _ in left), key=scales.descending)
        kept = tuple(entry for entry in merged if scales.compare(entry[0], top) > 0)
        if any(size(value) > MAX_COEFFICIENT_NODES for _, value in kept):
            raise Inconclusive
        return Series(kept, (top, self._within(top, merged[len(kept) :], left)))

    def _within(self, top: Scale, terms: Sequence[Term], left: Sequence[Remainder]) -> Value:
        """A ball for the sum of things no larger than a scale, divided by that scale."""
        if self.scales.start is None:
            return NAN
        total = arb(0)
        for scale, ball in (*((scale, self.number(value)) for scale, value in terms), *left):
            total += self.scales.range(self.scales.over(scale, top)) * ball
        return total

    def range(self, small: Series) -> Value:
        """A ball with zero and with all the values, from the start on, of a series that → 0."""
        left = [small.remainder] if small.remainder else []
        return self._within(ONE, small.terms, left).union(arb(0))

    def add(self, *some: Series) -> Series:
        return self.collected((t for s in some for t in s.terms), (s.remainder for s in some))

    def times(self, a: Series, b: Series) -> Series:
        product = self.scales.times
        terms = [(product(m, n), distributed(c, d)) for m, c in a.terms for n, d in b.terms]
        left = []
        for one, other in ((a, b), (b, a)):
            if one.remainder and other.terms:
                (scale, ball), lead = one.remainder, other.terms[0][0]
                left.append((product(scale, lead), ball * self._within(lead, other.terms, ())))
        if a.remainder and b.remainder:
            left.append((product(a.remainder[0], b.remainder[0]), a.remainder[1] * b.remainder[1]))
        return self.collected(terms, left)

    def power(self, base: Series, count: int) -> Series:
        """To a positive whole exponent."""
        if count == 1:
            return base
        half = self.power(base, count // 2)
        square = self.times(half, half)
        return self.times(square, base) if count % 2 else square

    def polynomial(self, values: Sequence[Expr], last: Value, small: Series) -> Series:
        """Σ values[k]·smallᵏ, and then one more term whose coefficient lies in the ball `last`."""
        total = Series((), (ONE, last))
        for value in reversed(values):
            total = self.add(self.times(total, small), term(value))
        return total

    def taylor(self, f: Expr, centre: Expr, small: Series) -> Series:
        """f(centre + small), for a function of `U` that is smooth about the centre.

        By Lagrange's form of the remainder, the last coefficient is taken somewhere in between.
        """
        if small == ZERO:
            return term(replaced(f, {U: centre}))
        between = Values({U: self.range(small) + self.number(centre)}, BITS, wide=True)
        smooth = arb(between.value(f)).is_finite()
        last = arb(between.value(coefficient(f, self.length))) if smooth else NAN
        values = [replaced(coefficient(f, n), {U: centre}) for n in range(self.length)]
        return self.polynomial(values, last, small)

    def leading(self, series: Series) -> Series:
        """The same series from its first term that is not zero. It has none only if it is zero."""
        for n, (_, value) in enumerate(series.terms):
            if self.sign(value):
                return Series(series.terms[n:], series.remainder)
        if series.remainder:
            raise Inconclusive
        return ZERO

    def factored(self, series: Series) -> tuple[Scale, Expr, Series]:
        """m, c and ε → 0 such that a series which is not zero is m·c·(1 + ε)."""
        ((scale, value), *others), remainder = self.leading(series)
        inverse = term(1 / value, self.scales.over(ONE, scale))
        return scale, value, self.times(Series(tuple(others), remainder), inverse)

    def split(self, series: Series) -> tuple[list[Term], Expr, Series]:
        """The terms that grow, none of them zero; the constant; and the part that → 0."""
        large: list[Term] = []
        constant, terms = sp.S.Zero, series.terms
        for n, (scale, value) in enumerate(terms):
            order = self.scales.compare(scale)
            if order <= 0:  # and all that follows is smaller still
                constant, small = (constant, terms[n:]) if order else (value, terms[n + 1 :])
                return large, constant, Series(small, series.remainder)
            if self.sign(value):
                large.append((scale, value))
        if series.remainder and self.scales.compare(series.remainder[0]) >= 0:
            raise Inconclusive
        return large, constant, Series((), series.remainder)

    def limit(self, series: Series) -> Expr:
        for scale, value in series.terms:
            if self.scales.compare(scale) <= 0:
                break
            if sign := self.sign(value):
                return sign * sp.oo
        return self.split(series)[1]
