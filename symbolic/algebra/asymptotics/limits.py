"""The expansion of each operation and function, and what follows from that of an expression."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp
from flint import arb

from symbolic.algebra import sizes
from symbolic.algebra.asymptotics.coefficients import BITS, Coefficients, Inconclusive, Unsigned
from symbolic.algebra.asymptotics.scales import (
    Scale,
    Scales,
    T,
    exponential,
    logarithm,
    raised,
)
from symbolic.algebra.asymptotics.series import ZERO, Arithmetic, Series, term
from symbolic.algebra.statements import Rel
from symbolic.algebra.taylor import U
from symbolic.functions import (
    Exp,
    Expr,
    Function,
    Kink,
    LambertW,
    Log,
    Phi,
    Phi_inv,
    Pi,
    Pick,
    Undefined,
    Where,
    phi,
)
from symbolic.functions.enclosures import NAN, at_precision
from symbolic.functions.general import OfLaw, Partial

LENGTHS = (2, 4, 7, 11)  # of the series, tried in turn as terms cancel


class Outside(Inconclusive):
    """The expression is undefined near the point."""


class Approach(NamedTuple):
    """x nears `point`, which may be ±∞, from above (`side` 1) or from below (−1)."""

    x: Expr
    point: Expr
    side: int

    @property
    def infinite(self) -> bool:
        return self.point in (sp.oo, -sp.oo)

    def zone(self, start: Fraction) -> list[Rel]:
        """Where t ≥ start. At a finite point t is 1/distance, and at infinity it is |x|."""
        if self.infinite:
            return [Rel(-self.side * self.x - sp.Rational(start), ">=")]
        distance = self.side * (self.x - self.point)
        return [Rel(distance, ">"), Rel(1 / sp.Rational(start) - distance, ">=")]


@lru_cache(maxsize=1024)
def limit(expr: Expr, approach: Approach, facts: tuple[Rel, ...] = ()) -> Expr:
    """The limit, perhaps ±∞, wherever the facts hold and the expression is defined near the point.

    The facts are about the other symbols, which stay put.
    """
    return _settled(lambda e: e.limit(e.of(expr)), approach, facts, None, LENGTHS)


def sign_near(
    expr: Expr,
    approach: Approach,
    facts: Sequence[Rel] = (),
    start: Fraction | None = None,
    lengths: Sequence[int] = LENGTHS,
) -> int:
    """The sign near enough to the point; or, given a start, wherever it is defined in that zone."""
    return int(_settled(lambda e: e.sign_of(e.of(expr)), approach, facts, start, lengths))


def _settled(
    ask: Callable[["Expansion"], Expr],
    approach: Approach,
    facts: Sequence[Rel],
    start: Fraction | None,
    lengths: Sequence[int],
) -> Expr:
    scales = Scales(Coefficients(facts), start)
    for length in lengths:
        try:
            return at_precision(BITS, ask, Expansion(scales, length, approach))
        except (Unsigned, Outside):
            raise
        except Inconclusive:
            continue
    raise Inconclusive


class Expansion(Arithmetic):
    def __init__(self, scales: Scales, length: int, approach: Approach) -> None:
        super().__init__(scales, length)
        self.x, point, side = approach
        if approach.infinite:
            moving = term(-side, T)
        else:
            moving = self.add(term(point), term(side, raised(T, sp.S.NegativeOne)))
        self._known = {self.x: moving}

    def of(self, expr: Expr) -> Series:
        if expr not in self._known:
            self._known[expr] = self._expand(expr) if expr.has(self.x) else term(expr)
        return self._known[expr]

    def sign_of(self, series: Series) -> int:
        """For large t; with a start, for all t from there on."""
        if (series := self.leading(series)) == ZERO:
            return 0
        if self.scales.start is not None and not self.range(self.factored(series)[2]) > -1:
            raise Inconclusive
        return self.sign(series.terms[0][1])

    def _expand(self, expr: Expr) -> Series:
        if expr.is_Add:
            return self.add(*map(self.of, expr.args))
        if expr.is_Mul:
            return reduce(self.times, map(self.of, expr.args))
        if expr.is_Pow:
            return self._power(self.of(expr.base), expr.exp)
        if isinstance(expr, Kink):
            side = self.sign_of(self.of(expr.switch))
            if not side and isinstance(expr, Pick) and not isinstance(expr, Where):
                raise Inconclusive
            return self.of(expr.branches[0 if side >= 0 else 1])
        if isinstance(expr, Function) and (same := expr.restated()) is not None:
            return self.of(same)
        if not isinstance(expr, Function) or len(expr.args) != 1:
            raise Inconclusive
        return self._applied(expr.func, self.of(expr.args[0]))

    def _applied(self, function: type[Function], u: Series) -> Series:
        if function is Exp:
            return self._exp(u)
        if function is Log:
            return self._log(u)
        centre = self.limit(u)
        if centre in (sp.oo, -sp.oo):
            return self._at_infinity(function, u, 1 if centre == sp.oo else -1)
        # The laws of an undefined function may hold on (0, ∞) alone.
        undefined = issubclass(function, Undefined)
        ends = [*function.must_be_positive(centre), *function.must_not_be_negative(centre)]
        bounds = [centre] if undefined else ends
        if issubclass(function, OfLaw):  # it has no series at an end of the law's support
            undefined, bounds = True, function.has_series_where(centre)
        inside = min(map(self.sign, bounds), default=1)
        if inside > 0:
            return self.taylor(function(U), centre, self.split(u)[2])
        if inside == 0 and function is Phi_inv:
            if self.sign(centre):
                return self._upper_quantile(self.add(term(1), self._scaled(u, -1)))
            return self._scaled(self._upper_quantile(u), -1)
        raise Outside if inside < 0 and not undefined else Inconclusive

    def _scaled(self, series: Series, by: Expr) -> Series:
        return self.times(series, term(by))

    def _power(self, base: Series, exponent: Expr) -> Series:
        if exponent.is_Integer and exponent > 0:
            return self.power(base, int(exponent))
        if self.leading(base) == ZERO:
            if exponent < 0:
                raise Outside
            return ZERO
        scale, value, small = self.factored(base)
        if not exponent.is_Integer and self.sign(value) < 0:
            raise Outside
        lead = term(self._raised(value, exponent), raised(scale, exponent))
        return self.times(lead, self.taylor(U**exponent, sp.S.One, small))

    def _raised(self, value: Expr, exponent: Expr) -> Expr:
        """A root of a number goes factor by factor, so that √((π − 2)²) is π − 2."""
        if exponent.is_Integer or value.free_symbols:
            return sizes.raised(value, exponent)
        pairs = (f.args if f.is_Pow else (f, 1) for f in sp.Mul.make_args(value))
        return sp.Mul(*(sizes.raised(self.sign(b) * b, n * exponent) for b, n in pairs))

    def _exp(self, u: Series) -> Series:
        large, constant, small = self.split(u)
        scale = tuple((exponential(m), c) for m, c in large)
        return self.times(term(Exp(constant), scale), self.taylor(Exp(U), sp.S.Zero, small))

    def _log(self, u: Series) -> Series:
        if self.leading(u) == ZERO:
            raise Outside
        scale, value, small = self.factored(u)
        if self.sign(value) < 0:
            raise Outside
        large = [term(own, self._logarithm(generator)) for generator, own in scale]
        return self.add(*large, term(Log(value)), self.taylor(Log(U), sp.S.One, small))

    def _logarithm(self, generator: object) -> Scale:
        """A scale must be positive from the start on."""
        bounded = isinstance(generator, int) and self.scales.start is not None
        if bounded and not self.scales.least(generator + 1) > 0:  # type: ignore[operator]
            raise Inconclusive
        return logarithm(generator)

    def _at_infinity(self, function: type[Function], u: Series, sign: int) -> Series:
        if function is phi:
            return self._density(u)
        if issubclass(function, Partial):  # with a finite variance, the tail is O(|u|ⁿ⁻²)
            tail = Series((), (raised(self.factored(u)[0], sp.S(function.order - 2)), NAN))
            there = sp.Poly(function.law.beyond(function.order, U) if sign > 0 else 0, U)
            total = ZERO
            for c in there.all_coeffs():
                total = self.add(self.times(total, u), term(c))
            return self.add(total, tail)
        if function is Phi:
            tail = self._tail(self._scaled(u, sign))
            return self.add(term(1), self._scaled(tail, -1)) if sign > 0 else tail
        if function is LambertW and sign > 0:
            log = self._log(u)
            return self.add(log, self._scaled(self._log(log), -1), self._log_over(log))
        raise Outside if function in (LambertW, Phi_inv) else Inconclusive

    def _density(self, u: Series) -> Series:
        return self._scaled(self._exp(self._scaled(self.power(u, 2), -sp.S.Half)), phi(0))

    def _tail(self, u: Series) -> Series:
        """1 − Φ(u) = φ(u)/u · (1 − 1/u² + 3/u⁴ − ...), for u > 0.

        What is left out is between 0 and its first term: Abramowitz and Stegun, 26.2.12.
        """
        inverse = self._power(u, sp.S.NegativeOne)
        *values, last = [(-1) ** k * sp.factorial2(2 * k - 1) for k in range(self.length + 1)]
        mills = self.polynomial(values, arb(int(last)).union(arb(0)), self.power(inverse, 2))
        return self.times(self._density(u), self.times(inverse, mills))

    def _upper_quantile(self, p: Series) -> Series:
        """The z with 1 − Φ(z) = p → 0 has z² = 2L − log(4πL) + O(log L/L), where L = −log p."""
        size = self._scaled(self._log(p), -1)
        correction = self._scaled(self._log(self._scaled(size, 4 * Pi())), -1)
        square = self.add(self._scaled(size, 2), correction, self._log_over(size))
        return self._power(square, sp.S.Half)

    def _log_over(self, large: Series) -> Series:
        """O(log L/L)."""
        above, below = self.factored(self._log(large))[0], self.factored(large)[0]
        return Series((), (self.scales.over(above, below), NAN))
