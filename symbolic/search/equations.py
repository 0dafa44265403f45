"""Solves an equation for one symbol. A solution is a proposal: whoever uses it has it checked."""

from functools import lru_cache

import sympy as sp

from symbolic.algebra.sizes import raised
from symbolic.functions import Exp, Expr, Log, Phi, Phi_inv, Power, derivative_of, parts
from symbolic.functions.general import OfLaw
from symbolic.kernel.shapes import is_linear

INVERSES = {Phi_inv: Phi, Phi: Phi_inv, Log: Exp, Exp: Log}


@lru_cache(maxsize=4096)
def solutions(expr: Expr, x: Expr) -> tuple[Expr, ...]:
    """Where an expression that is linear or quadratic in x, over any denominator, is zero."""
    if not expr.has(x):
        return ()
    top = expr if is_linear(expr, x) else _numerator(expr)
    if is_linear(top, x):
        rate = derivative_of(top, x)
        return (-top.xreplace({x: sp.S.Zero}) / rate,) if rate != 0 else ()
    inside = (part for part in parts(top) if part.has(x) and not (part.is_Add or part.is_Mul))
    if not all(part == x or (part.is_Pow and part.exp == 2) for part in inside):
        return ()
    a = top.diff(x, 2) / 2
    if a == 0 or a.has(x):
        return ()
    c, b = (f.xreplace({x: sp.S.Zero}) for f in (top, top.diff(x)))
    return tuple((-b + side * sp.sqrt(b**2 - 4 * a * c)) / (2 * a) for side in (1, -1))


@lru_cache(maxsize=256)
def _numerator(expr: Expr) -> Expr:
    return expr.as_numer_denom()[0]


def zeros(expr: Expr, x: Expr) -> tuple[Expr, ...]:
    """The solutions, also where x enters through one exp, log, Φ, Φ⁻¹ or power, which is undone."""
    found = solutions(expr, x)
    if not found and len(holders := _holders(expr, x)) == 1 and holders[0] != x:
        unknown = sp.Symbol("?")
        outer = expr.xreplace({holders[0]: unknown})
        inner = (_undone(holders[0], value, x) for value in solutions(outer, unknown))
        found = tuple(root for rest in inner if rest is not None for root in zeros(rest, x))
    elif not found and (pair := as_two_logarithms(expr, x)):
        found = solutions(pair[0] - pair[1], x)
    return tuple(root for root in found if not root.has(sp.I, sp.zoo, sp.nan))


def as_two_logarithms(expr: Expr, x: Expr = None) -> tuple[Expr, Expr] | None:
    """u and v such that a sum of several logarithms is log(u) − log(v).

    Its other terms must be numbers, or else free of `x` if that is given.
    """
    terms = (term.as_coeff_Mul() for term in sp.Add.make_args(expr))
    logs = [(rate, applied) for rate, applied in terms if isinstance(applied, Log)]
    rest = expr - sp.Add(*(rate * applied for rate, applied in logs))
    if len(logs) < 2 or (not rest.is_number if x is None else rest.has(x)):
        return None
    above = sp.Mul(*(raised(log.args[0], rate) for rate, log in logs if rate > 0))
    below = sp.Mul(*(raised(log.args[0], -rate) for rate, log in logs if rate < 0))
    return above * Exp(rest), below


def _holders(expr: Expr, x: Expr) -> list[Expr]:
    """The outermost parts with x that are not sums, products, or whole powers of those."""
    if not expr.has(x):
        return []
    rational = expr.is_Pow and expr.exp.is_Integer and (expr.base != x or abs(expr.exp) == 1)
    if expr.is_Add or expr.is_Mul or rational:
        return list(dict.fromkeys(part for arg in expr.args for part in _holders(arg, x)))
    return [expr]


def _undone(part: Expr, value: Expr, x: Expr) -> Expr:
    """What is zero where the part has the value, or None."""
    first = part.args[0]
    if part.func in INVERSES:
        return first - INVERSES[part.func](value)
    if isinstance(part, OfLaw):
        return None if part.inverse is None else first - part.inverse(value)
    if part.is_Pow:
        return None if value.is_negative else first - value ** (1 / part.exp)
    if not isinstance(part, Power):
        return None
    if not part.args[1].has(x):
        return first - Power(value, 1 / part.args[1])
    return None if first.has(x) else part.args[1] - Log(value) / Log(first)
