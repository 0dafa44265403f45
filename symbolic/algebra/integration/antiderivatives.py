"""Antiderivatives. They are proposed by a few textbook methods, and checked by differentiation."""

from collections.abc import Callable
from dataclasses import dataclass
from math import factorial

import sympy as sp

from symbolic.algebra.integration.forms import (
    coefficients,
    exponent_apart,
    is_rational,
    is_zero,
    line,
    masked,
    summands,
    tidied,
)
from symbolic.algebra.sizes import raised, replaced
from symbolic.functions import Exp, Expr, Function, Log, Phi, Pi, Power, parts, phi
from symbolic.functions.general import MAX_MOMENT, Density, Partial, Quantile

MAX_STEPS = 60
MAX_FRACTION_DEGREE = 8
_ROOT_TWO_PI = sp.sqrt(2) * sp.sqrt(Pi())

Signer = Callable[[Expr], int]  # the sign of an expression, or 0 if that is not known


def normal_partial(n: int, z: Expr) -> Expr:
    """φ integrated n + 1 times from −∞, which is E[(z − Z)ⁿ; Z ≤ z]/n!."""
    before, found = phi(z), Phi(z)
    for k in range(1, n + 1):
        before, found = found, (z * found + before) / k
    return found


def antiderivative(g: Expr, x: Expr, sign: Signer) -> Expr | None:
    """A G with G′ = g wherever both are defined, for a g without corners.

    `sign` must be right about what lacks x. About the rest it only steers the choice of G.
    """
    proposer, total = _Proposer(sign), sp.S.Zero
    for term in summands(g, x):
        term = _with_density(term, x, sign)
        found = proposer.of(term, x)
        if found is None or not is_zero(found.diff(x) - term):
            whole = proposer.of(g, x) if term != g and is_rational(g, x) else None
            return whole if whole is not None and is_zero(whole.diff(x) - g) else None
        total += found
    return total


def _with_density(term: Expr, x: Expr, sign: Signer) -> Expr:
    """The same product, without exponentials that cancel, and with one φ for a normal density."""
    exponent, rest = exponent_apart(term, x)
    if (straight := line(exponent, x)) and straight[1] == 0:
        term, exponent = rest * Exp(straight[0]), sp.S.Zero
        rest = term
    densities = [f for f in sp.Mul.make_args(rest) if f.has(x) and f.as_base_exp()[0].func is phi]
    if exponent == 0 and all(f.func is phi for f in densities) and len(densities) < 2:
        return term
    for factor in densities:
        base, count = factor.as_base_exp()
        exponent -= count * base.args[0] ** 2 / 2
        rest /= factor * _ROOT_TWO_PI**count
    quadratic = coefficients(exponent, x) or []
    if len(quadratic) != 3 or sign(quadratic[2]) >= 0:
        return term
    c, b, a = quadratic
    centre, scale = tidied(-b / (2 * a)), raised(tidied(-2 * a), sp.S.Half)
    return rest * Exp(tidied(c - b**2 / (4 * a))) * phi(scale * (x - centre)) * _ROOT_TWO_PI


@dataclass
class _Proposer:
    sign: Signer
    steps: int = 0

    def of(self, g: Expr, x: Expr) -> Expr | None:
        self.steps += 1
        if self.steps > MAX_STEPS:
            return None
        if (polynomial := coefficients(g, x)) is not None:
            return sp.Add(*(c * x ** (n + 1) / (n + 1) for n, c in enumerate(polynomial)))
        factor, moving = g.as_independent(x, as_Add=False)
        for method in (self._from_table, self._by_terms, self._by_substitution, self._by_parts):
            if (found := method(moving, x)) is not None:
                return factor * found
        return None

    def _from_table(self, g: Expr, x: Expr) -> Expr | None:
        """A polynomial times a function of a line, by parts until the polynomial is gone."""
        exponent, rest = exponent_apart(g, x)
        plain = [f for f in sp.Mul.make_args(rest) if coefficients(f, x) is not None]
        polynomial = sp.Mul(*plain)
        h = _one_power(rest / polynomial) * Exp(exponent)
        if not (h.is_Pow or isinstance(h, Function)) or any(a.has(x) for a in h.args[1:]):
            return None
        if (straight := line(h.args[0], x)) is None or straight[1] == 0:
            return None
        total = sp.S.Zero
        for k in range(len(coefficients(polynomial, x) or ())):
            if (integrated := self._iterated(h, k + 1)) is None:
                return None
            total += (-1) ** k * polynomial.diff(x, k) * integrated / straight[1] ** (k + 1)
        return total

    def _iterated(self, h: Expr, n: int) -> Expr | None:
        """h integrated n times in its argument."""
        u = h.args[0]
        if isinstance(h, Exp):
            return h
        if isinstance(h, Log):
            return u**n * (h - sp.harmonic(n)) / factorial(n)
        if isinstance(h, Phi | phi):
            return normal_partial(n if isinstance(h, Phi) else n - 1, u)
        if isinstance(h, Partial | Density):
            order = n + (h.order if isinstance(h, Partial) else -1 - h.order)
            return h.law.partial(order)(u) if order <= MAX_MOMENT else None
        if isinstance(h, Quantile):
            return u * h - h.law.partial(1)(h) if n == 1 else None
        if not (h.is_Pow or isinstance(h, Power)):
            return None
        if h.args[1] == -1 and n == 1:
            side = self.sign(u)
            return Log(side * u) if side else Log(u**2) / 2
        divisor = sp.Mul(*(h.args[1] + k for k in range(1, n + 1)))
        return None if divisor == 0 else h.func(u, h.args[1] + n) / divisor

    def _by_terms(self, g: Expr, x: Expr) -> Expr | None:
        terms = _partial_fractions(g, x) if is_rational(g, x) else summands(g, x)
        found = [self.of(term, x) for term in terms] if len(terms) > 1 else [None]
        return None if None in found else sp.Add(*found)

    def _by_substitution(self, g: Expr, x: Expr) -> Expr | None:
        """g is h(u)·u′ for one of its own parts u."""
        w = sp.Symbol(f"{x.name}#")
        for u in reversed([part for part in parts(g) if part.has(x) and part not in (x, g)]):
            if (slope := u.diff(x)) == 0:
                continue
            (ratio,), restore = masked(replaced(g / slope, {u: w}))
            h = sp.factor(ratio).xreplace(restore)
            if h.has(x) or (line(u, x) and line(h, w)):
                continue
            inner = _Proposer(lambda e, u=u: self.sign(replaced(e, {w: u})), self.steps + 20)  # type: ignore[misc]
            if (found := inner.of(h, w)) is not None:
                return replaced(found, {w: u})
        return None

    def _by_parts(self, g: Expr, x: Expr) -> Expr | None:
        """A power of a logarithm is differentiated, and the rest integrated."""
        logs = [f for f in sp.Mul.make_args(g) if isinstance(f.as_base_exp()[0], Log)]
        if len(logs) != 1 or (first := self.of(g / logs[0], x)) is None or first.has(Log):
            return None
        second = self.of(first * logs[0].diff(x), x)
        return None if second is None else first * logs[0] - second


def _one_power(h: Expr) -> Expr:
    """A product of powers of one base as one power."""
    bases, exponent = set(), sp.S.Zero
    for factor in sp.Mul.make_args(h):
        base, count = factor.as_base_exp()
        if isinstance(base, Power):
            base, count = base.args[0], count * base.args[1]
        bases.add(base)
        exponent += count
    if len(bases) > 1 or not h.has(Power):
        return h
    return raised(bases.pop(), exponent) if exponent.is_Rational else Power(bases.pop(), exponent)


def _partial_fractions(g: Expr, x: Expr) -> list[Expr]:
    (plain,), restore = masked(g)
    if any(len(coefficients(p, x) or ()) > MAX_FRACTION_DEGREE for p in plain.as_numer_denom()):
        return [g]
    return [term.xreplace(restore) for term in sp.Add.make_args(sp.apart(plain, x))]
