"""Writes a nest of powers, exponentials and logarithms as one product of powers."""

from collections.abc import Callable

import sympy as sp

from symbolic.functions import Exp, Expr, Log, Power, parts


def flattened(expr: Expr, tidy: Callable[[Expr], Expr | None]) -> Expr:
    """Only a proposal: it takes each base to be positive. `tidy` cancels a fraction."""
    nested = any(p.args[0].has(Power, Exp, Log) for p in parts(expr, Power | Exp) if _is_power(p))
    if not nested or expr.is_Add or (found := _exponents(expr)) is None:
        return expr
    groups: dict[Expr, Expr] = {}
    for base, raw in found.items():
        if (exponent := tidy(raw)) is None:
            return expr
        # Bases whose exponents are equal or opposite go under one power.
        turn = -1 if exponent.could_extract_minus_sign() else 1
        groups[turn * exponent] = groups.get(turn * exponent, sp.S.One) * base**turn
    bases = {n: tidy(base) or base for n, base in groups.items()}
    return sp.Mul(*(b**n if n.is_Rational else Power(b, n) for n, b in bases.items()))


def _is_power(part: Expr) -> bool:
    return isinstance(part, Power) or bool(part.args[0].has(Log))


def _exponents(expr: Expr) -> dict[Expr, Expr] | None:
    """The exponent of each base, if the expression is a product of powers."""
    if not expr.has(Power, Exp, Log):
        factors = sp.Mul.make_args(expr)
        simple = [f for f in factors if f.as_base_exp()[0].is_Symbol]
        rest = sp.expand_mul(sp.Mul(*(f for f in factors if f not in simple)))
        return dict(f.as_base_exp() for f in simple) | ({} if rest == 1 else {rest: sp.S.One})
    if expr.is_Mul:
        plain = [factor for factor in expr.args if not factor.has(Power, Exp, Log)]
        pieces = [(sp.Mul(*plain), 1), *((f, 1) for f in expr.args if f not in plain)]
    elif expr.is_Pow or isinstance(expr, Power):
        pieces = [expr.args]
    elif isinstance(expr, Exp) and (logs := _outer_logs(expr.args[0])):
        pieces = logs
    else:
        return None
    found: dict[Expr, Expr] = {}
    for base, exponent in pieces:
        if (inner := _exponents(base)) is None:
            return None
        for own, count in inner.items():
            found[own] = found.get(own, 0) + count * exponent
    return found


def _outer_logs(u: Expr) -> list[tuple[Expr, Expr]]:
    """u as a sum of multiples of logarithms: each argument with its multiple, or else nothing."""
    found = []
    for term in sp.Add.make_args(sp.expand_mul(u, deep=False)):
        logs = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, Log)]
        if len(logs) != 1:
            return []
        found.append((logs[0].args[0], term / logs[0]))
    return found
