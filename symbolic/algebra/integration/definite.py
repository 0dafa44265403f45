"""Definite integrals. One counts as defined only if it converges, as an improper one at its ends.

If G′ = g between the ends, then the integral is the difference of the limits of G there.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import sympy as sp

from symbolic.algebra.integration.antiderivatives import antiderivative
from symbolic.algebra.integration.domains import inner_point, require_between, side_of
from symbolic.algebra.integration.ends import value_at_end
from symbolic.algebra.integration.forms import is_rational, is_zero, line, masked, summands
from symbolic.algebra.integration.opaque import is_supported, opaque
from symbolic.algebra.integration.pieces import Pieces
from symbolic.algebra.integration.workings import ENDLESS, Unsupported, Workings
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, guards
from symbolic.functions import Expr


def integral(work: Workings, g: Expr, needs: Iterable[Rel], x: Expr, low: Expr, high: Expr) -> Expr:
    """`needs` says where g is defined."""
    if low == high and low in ENDLESS:
        return work.undefined()
    if low == sp.oo or high == -sp.oo:
        return -integral(work, g, needs, x, high, low)
    require_between(work, needs, x, low, high)
    if work.nowhere_defined:
        return sp.S.Zero
    finite = low not in ENDLESS and high not in ENDLESS
    return Pieces(work, x, _Smooth(work, x).integral, by_terms=finite).total(g, low, high)


@dataclass
class _Smooth:
    work: Workings
    x: Expr

    def integral(self, g: Expr, low: Expr, high: Expr) -> Expr:
        work, x = self.work, self.x
        if g.has(sp.zoo, sp.nan):
            return work.undefined()
        primitive = antiderivative(g, x, partial(self._sign, low, high))
        if primitive is None:
            return self._in_part(g, low, high)
        own = guards(g)
        added = (need for need in guards(primitive) if need not in own and not need.expr.has(x))
        for need in added:
            if need.op == "!=" and (divisor := self._doubtful(need.expr)) is not None:
                at_zero = partial(self.integral, _where_zero(g, divisor, x), low, high)
                return work.unless_zero(divisor, at_zero, partial(self.integral, g, low, high))
        require_between(work, (*own, *guards(primitive)), x, low, high)
        return value_at_end(work, primitive, x, high, low) - value_at_end(
            work, primitive, x, low, high
        )

    def _in_part(self, g: Expr, low: Expr, high: Expr) -> Expr:
        """The terms that have no antiderivative stay integrals."""
        x, sign = self.x, partial(self._sign, low, high)
        if low in ENDLESS:
            middle = sp.S.Zero if high in ENDLESS else high
            mirrored = self.integral(replaced(g, {x: -x}), -middle, sp.oo)
            return mirrored + (self.integral(g, middle, high) if high in ENDLESS else 0)
        if high in ENDLESS and is_rational(g, x):
            return self._by_reciprocal(g, low)
        terms = summands(g, x)
        left = [term for term in terms if antiderivative(term, x, sign) is None]
        found = opaque(sp.Add(*left), x, low, high)
        own = guards(found)
        singular = any(need.op == ">" and is_zero(need.expr) for need in own)
        if singular or not is_supported(found):
            raise Unsupported(
                "no antiderivative was found, and it is not plain that the integrand is defined "
                "on all of the range, and at an infinite end decays exponentially"
            )
        self.work.conditions += own
        return found + sp.Add(*(self.integral(t, low, high) for t in terms if t not in left))

    def _by_reciprocal(self, g: Expr, low: Expr) -> Expr:
        """With 1/x for x, a rational function's range to infinity becomes a finite one."""
        work, x = self.work, self.x
        start = low if work.strict_sign(low) > 0 else sp.S.One
        require_between(work, guards(g), x, start, sp.oo)
        (turned,), restore = masked(replaced(g, {x: 1 / x}) / x**2)
        far = self.integral(sp.factor(turned).xreplace(restore), sp.S.Zero, 1 / start)
        return far if start == low else far + self.integral(g, low, start)

    def _sign(self, low: Expr, high: Expr, u: Expr) -> int:
        """Of a u with x in it: the sign that it has if it is never zero."""
        work, x = self.work, self.x
        if not u.has(x):
            return work.strict_sign(u)
        points = (point for point in (low, high, inner_point(low, high)) if point not in ENDLESS)
        signs = (work.strict_sign(replaced(u, {x: point})) for point in points)
        return work.strict_sign(u, side_of(work, x, low, high)) or next(filter(None, signs), 0)

    def _doubtful(self, divisor: Expr) -> Expr | None:
        """A factor that may be zero."""
        (plain,), restore = masked(divisor)
        factors = (
            base.xreplace(restore) for base, _ in sp.factor_list(plain.as_numer_denom()[0])[1]
        )
        return next((u for u in factors if not self.work.holds(Rel(u, "!="))), None)


def _where_zero(g: Expr, u: Expr, x: Expr) -> Expr:
    """g where u is zero, with one symbol of u eliminated."""
    for symbol in sorted(u.free_symbols, key=str):
        if (straight := line(u, symbol)) and straight[1].is_Rational and straight[1] != 0:
            return replaced(g, {symbol: -straight[0] / straight[1]})
    raise Unsupported("its antiderivative divides by something that may be zero")
