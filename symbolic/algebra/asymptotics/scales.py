"""The positive functions of t → +∞ by which size is measured, and their order.

A scale is a product of powers of generators, the fastest first. The generator k = 0, 1, 2, ... is
l_k, which is t, log t, log log t, ...; a generator that is itself a growing scale g is exp(g).
Of two generators the faster has the larger logarithm, by an unbounded factor, so a scale grows or
vanishes as its first exponent that is not zero says.
"""

from fractions import Fraction
from functools import cmp_to_key
from typing import Any

import sympy as sp
from flint import arb, fmpq

from symbolic.algebra.asymptotics.coefficients import Coefficients
from symbolic.functions import Expr
from symbolic.functions.enclosures import NAN, Value

Generator = Any  # an int, or a Scale
Scale = tuple[tuple[Generator, Expr], ...]

ONE: Scale = ()
T: Scale = ((0, sp.S.One),)


def logarithm(generator: Generator) -> Scale:
    return ((generator + 1, sp.S.One),) if isinstance(generator, int) else generator


def exponential(scale: Scale) -> Generator:
    """The generator whose logarithm is a growing scale."""
    match scale:
        case ((int(k), sp.S.One),) if k:
            return k - 1
    return scale


def raised(scale: Scale, exponent: Expr) -> Scale:
    """To an exponent that is not zero."""
    return tuple((generator, own * exponent) for generator, own in scale)


class Scales:
    """With a `start`, sizes are bounded for all t ≥ start, and not just for large enough t."""

    def __init__(self, coefficients: Coefficients, start: Fraction | None) -> None:
        self.coefficients, self.start = coefficients, start
        self.descending = cmp_to_key(self._reversed)
        self._products: dict[tuple[Scale, Scale], Scale] = {}
        self._orders: dict[tuple[Scale, Scale], int] = {}
        self._ranges: dict[Scale, Value] = {ONE: arb(1)}

    def compare(self, a: Scale, b: Scale = ONE) -> int:
        """1 if a/b → ∞, −1 if a/b → 0, and 0 if they are the same function."""
        if (found := self._orders.get((a, b))) is None:
            signs = (self.coefficients.sign(exponent) for _, exponent in self.over(a, b))
            found = self._orders[a, b] = next(filter(None, signs), 0)
        return found

    def _reversed(self, a: Scale, b: Scale) -> int:
        return self.compare(b, a)

    def over(self, a: Scale, b: Scale) -> Scale:
        return self.times(a, raised(b, sp.S.NegativeOne))

    def times(self, a: Scale, b: Scale) -> Scale:
        if not (a and b):
            return a or b
        if (found := self._products.get((a, b))) is None:
            found = self._products[a, b] = self._merged(a, b)
        return found

    def _merged(self, a: Scale, b: Scale) -> Scale:
        (g, p), (h, q) = a[0], b[0]
        if isinstance(g, int) and isinstance(h, int):
            faster = h - g
        else:
            faster = 0 if g == h else self.compare(logarithm(g), logarithm(h))
        if faster > 0:
            return (a[0], *self.times(a[1:], b))
        if faster < 0:
            return (b[0], *self.times(a, b[1:]))
        rest = self.times(a[1:], b[1:])
        return rest if self._cancel(p + q) else ((g, p + q), *rest)

    def _cancel(self, exponent: Expr) -> bool:
        """An exponent with symbols is kept: its sign is asked for only if it comes to matter."""
        return not exponent.free_symbols and not self.coefficients.sign(exponent)

    def least(self, k: int) -> Value:
        """l_k at the start, or NaN unless that is positive."""
        if self.start is None:
            return NAN
        value = self.least(k - 1).log() if k else arb(fmpq(*self.start.as_integer_ratio()))
        return value if value > 0 else NAN

    def range(self, scale: Scale) -> Value:
        """A ball with all the values, from the start on, of a scale that does not grow; or NaN."""
        if scale not in self._ranges:
            most = NAN if self.start is None else self._most(scale)
            self._ranges[scale] = most.union(arb(0)) if most.is_finite() else NAN
        return self._ranges[scale]

    def _most(self, scale: Scale) -> Value:
        (fastest, exponent), *others = scale
        number = self.coefficients.numbers.value
        if not all(self.least(g).is_finite() for g, _ in scale if isinstance(g, int)):
            return NAN
        match scale:
            case ((int(k), _),):
                return self.least(k) ** arb(number(exponent))
            case ((int(k), sp.S.NegativeOne), (int(_), sp.S.One)):
                # This is at most log(l)/l, which peaks at l = e.
                at = self.least(k).max(arb(1).exp())
                return at.log() / at
        # The logarithm of the scale is rate × size, where size → ∞ and rate → exponent < 0.
        size, rate = logarithm(fastest), arb(number(exponent))
        for generator, own in others:
            if not number(own) < 0:
                rate += self.range(self.over(logarithm(generator), size)) * number(own)
        if not rate < 0:
            return NAN
        return (rate.upper() / self.range(raised(size, sp.S.NegativeOne)).upper()).exp()
