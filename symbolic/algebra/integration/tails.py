"""Integrands that decay exponentially, so that an integral to infinity converges.

Such a one is h(x)·exp(E(x)), where E is linear or quadratic with a negative leading coefficient,
and h is made of powers and logarithms of polynomials. Its derivatives in the parameters are of the
same kind, so they may be taken under the integral.
"""

from collections.abc import Mapping
from math import factorial, prod
from typing import NamedTuple

import sympy as sp
from flint import arb

from symbolic.algebra.integration.forms import coefficients, exponent_apart
from symbolic.algebra.values import Values
from symbolic.functions import Expr, Log, Phi, Power, phi
from symbolic.functions.enclosures import NAN, Value

DECAY = 150  # by how much the exponent falls before the rest of the range is only bounded
MAX_DOUBLINGS = 60


class Decaying(NamedTuple):
    """`exponent` has the coefficients of E, and `factor` is h, up to a constant of at most 1."""

    exponent: list[Expr]
    factor: Expr


def decaying(g: Expr, x: Expr) -> Decaying | None:
    exponent, rest = exponent_apart(g, x)
    for factor in sp.Mul.make_args(rest):
        base, count = factor.as_base_exp()
        if isinstance(base, phi) and base.has(x) and count > 0:
            exponent, rest = exponent - count * base.args[0] ** 2 / 2, rest / factor
    found = coefficients(exponent, x) or []
    return Decaying(found, rest) if len(found) in (2, 3) and _is_tempered(rest, x) else None


def _is_tempered(h: Expr, x: Expr) -> bool:
    if coefficients(h, x) is not None:
        return True
    if h.is_Add or h.is_Mul or (h.is_Pow and h.exp.is_Integer and h.exp > 0):
        return all(_is_tempered(arg, x) for arg in h.args)
    plain = h.is_Pow or isinstance(h, Log | Power | Phi)
    return plain and coefficients(h.args[0], x) is not None and not sp.Tuple(*h.args[1:]).has(x)


def cut_off(g: Expr, x: Expr, low: Value, values: Mapping[Expr, Value]) -> tuple[Value, Value]:
    """A point T, and a ball that holds the integral from there on. NaN if none is found.

    Beyond T ≥ 1, |h| ≤ C·xⁿ ≤ C·Tⁿ·exp(n(x − T)/T), and the concave E is below its tangent at T.
    """
    form = decaying(g, x)
    assert form is not None
    exponent = sp.Add(*(c * x**n for n, c in enumerate(form.exponent)))
    start = arb(abs(arb(low)).upper())
    for doubling in range(MAX_DOUBLINGS):
        end = (start + 2**doubling).upper()
        there = Values({**values, x: end})
        if -there.value(exponent.diff(x)) * (end - start) > DECAY:
            size, degree = _growth(form.factor, x, there)
            rate = -there.value(exponent.diff(x)) - degree / end
            bound = size * end**degree * arb(there.value(exponent)).exp() / rate
            if rate > 0 and bound.is_finite():
                return end, bound.union(-bound)
    return NAN, NAN


def _growth(h: Expr, x: Expr, there: Values) -> tuple[Value, int]:
    """C and n with |h| ≤ C·xⁿ, for every x from the given one on."""
    if not h.has(x):
        return abs(arb(there.value(h))), 0
    if h == x or isinstance(h, Phi):
        return arb(1), int(h == x)
    if h.is_Add or h.is_Mul:
        sizes, degrees = zip(*(_growth(arg, x, there) for arg in h.args), strict=True)
        return (sum(sizes), max(degrees)) if h.is_Add else (prod(sizes), sum(degrees))
    size, degree = _growth(h.args[0], x, there)
    if h.is_Pow and h.exp.is_Integer and h.exp > 0:
        return size ** int(h.exp), degree * int(h.exp)
    # Both |u| and 1/|u| are below this, and so are |log u| and each root.
    size = size + 1 + 1 / _least(h.args[0], x, there)
    power = arb(1) if isinstance(h, Log) else abs(arb(there.value(h.args[1])))
    if not power < 1000:
        return NAN, 0
    count = int(power.upper().ceil().unique_fmpz())
    return size**count, degree * count


def _least(u: Expr, x: Expr, there: Values) -> Value:
    """|u| at the point, if its Taylor coefficients there show that it only grows from there on."""
    orders = range(len(coefficients(u, x) or ()))
    first, *rest = (arb(there.value(u.diff(x, n) / factorial(n))) for n in orders)
    return abs(first) if all(first * c >= 0 for c in rest) else NAN
