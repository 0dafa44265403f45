"""Reads an integrand as a polynomial, a line or a sum of products, and tidies a result."""

from itertools import product

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.integration.workings import Unsupported
from symbolic.functions import Exp, Expr, Function, Log, Phi, Phi_inv, Power, parts, phi

MAX_DEGREE = 40
MAX_TERMS = 200
MAX_TIDIED = 400  # parts of an expression


def is_zero(expr: Expr) -> bool:
    """Whether the expression is zero wherever it is defined, by exact algebra."""
    try:
        return expr == 0 or bool(Algebra([], [expr]).ratio(expr).num.is_zero())
    except ZeroDivisionError:
        return False


def coefficients(expr: Expr, x: Expr) -> list[Expr] | None:
    """Those of a polynomial in x, lowest first; None for any other expression."""
    if not expr.has(x):
        return [expr]
    if expr == x:
        return [sp.S.Zero, sp.S.One]
    whole = expr.is_Pow and expr.exp.is_Integer and expr.exp > 0
    if not (expr.is_Add or expr.is_Mul or whole):
        return None
    rows = [coefficients(arg, x) for arg in ([expr.base] if whole else expr.args)]
    if None in rows:
        return None
    first, *rest = [row for row in rows if row] * (int(expr.exp) if whole else 1)
    for row in rest:
        first = _added(first, row) if expr.is_Add else _multiplied(first, row)
    while len(first) > 1 and is_zero(first[-1]):
        first = first[:-1]
    return first


def _added(a: list[Expr], b: list[Expr]) -> list[Expr]:
    return [sp.Add(*a[n : n + 1], *b[n : n + 1]) for n in range(max(len(a), len(b)))]


def _multiplied(a: list[Expr], b: list[Expr]) -> list[Expr]:
    if len(a) + len(b) > MAX_DEGREE + 2:
        raise Unsupported(f"its degree is above {MAX_DEGREE}")
    found = [sp.S.Zero] * (len(a) + len(b) - 1)
    for i, first in enumerate(a):
        for j, second in enumerate(b):
            found[i + j] += first * second
    return found


def is_rational(g: Expr, x: Expr) -> bool:
    moving = (part for part in parts(g) if part.has(x) and part != x)
    return all(p.is_Add or p.is_Mul or (p.is_Pow and p.exp.is_Integer) for p in moving)


def line(expr: Expr, x: Expr) -> tuple[Expr, Expr] | None:
    """The value at 0 and the slope, if the expression is linear in x."""
    found = coefficients(expr, x)
    if found is None or len(found) > 2:
        return None
    return found[0], found[1] if len(found) == 2 else sp.S.Zero


def masked(*exprs: Expr) -> tuple[list[Expr], dict[Expr, Expr]]:
    """The expressions with a symbol for each function and root, and the way back."""
    every = parts(sp.Tuple(*exprs))
    opaque = [p for p in every if isinstance(p, Function) or (p.is_Pow and p.exp.q > 1)]
    names = {part: sp.Symbol(f"#{n:04}") for n, part in enumerate(opaque)}
    return [e.xreplace(names) for e in exprs], {name: part for part, name in names.items()}


def tidied(expr: Expr) -> Expr:
    """The same value as a sum over its functions, each with its coefficient in factors."""
    if len(parts(expr)) > MAX_TIDIED or expr.has(sp.zoo, sp.nan):
        return expr
    ones = {part: sp.S.One for part in parts(expr, Power) if part.args[0] == 1}
    (plain,), restore = masked(_with_one_side(expr.xreplace(ones)))
    masks = list(restore)
    groups: dict[Expr, Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(plain)):
        coefficient, function = term.as_independent(*masks, as_Add=False) if masks else (term, 1)
        groups[function] = groups.get(function, 0) + coefficient
    total = sp.Add(*(_shortest(coefficient) * part for part, coefficient in groups.items()))
    return total.xreplace(restore)


def _with_one_side(expr: Expr) -> Expr:
    """Φ and φ at one of u and −u where both occur, and without Φ(Φ⁻¹(p))."""
    kept: list[Expr] = []
    same = {}
    for part in parts(expr, Phi | phi):
        (u,) = part.args
        if isinstance(part, Phi) and isinstance(u, Phi_inv):
            same[part] = u.args[0]
        elif (v := next((v for v in kept if is_zero(u + v)), None)) is not None:
            same[part] = 1 - Phi(v) if isinstance(part, Phi) else phi(v)
        elif u not in kept:
            kept.append(u)
    return expr.xreplace(same)


def _shortest(rational: Expr) -> Expr:
    if not rational.is_Add:
        return rational
    factored = sp.factor(rational)
    # SymPy leaves a number outside a sum only until the next operation.
    forms = (factored.func(*factored.args) if factored.args else factored, sp.expand(rational))
    return min(forms, key=sp.count_ops)


def summands(g: Expr, x: Expr) -> list[Expr]:
    """g as a sum of products. A polynomial in x stays whole."""
    if coefficients(g, x) is not None:
        return [g]
    if g.is_Add:
        return [term for arg in g.args for term in summands(arg, x)]
    whole = g.is_Pow and g.exp.is_Integer and g.exp > 1
    if not (g.is_Mul or whole):
        return [g]
    found = [sp.S.One]
    for factor in [g.base] * int(g.exp) if whole else g.args:
        found = [a * b for a, b in product(found, summands(factor, x))]
        if len(found) > MAX_TERMS:
            raise Unsupported(f"it has more than {MAX_TERMS} terms")
    return found


def exponent_apart(term: Expr, x: Expr) -> tuple[Expr, Expr]:
    """A product as u and the other factors, where exp(u) has all those that are exponential."""
    exponent, others = sp.S.Zero, []
    for factor in sp.Mul.make_args(term):
        base, count = factor.args if factor.is_Pow else (factor, 1)
        if isinstance(base, Exp) and base.has(x):
            exponent += count * base.args[0]
        elif isinstance(base, Power) and base.has(x) and not base.args[0].has(x):
            exponent += count * base.args[1] * Log(base.args[0])
        else:
            others.append(factor)
    return exponent, sp.Mul(*others)


def exponential_terms(g: Expr, x: Expr) -> dict[Expr, list[Expr]] | None:
    """g as a sum of p(x)·exp(ax): for each a, the coefficients of p. None if it is no such sum."""
    found: dict[Expr, Expr] = {}
    for term in summands(g, x):
        exponent, rest = exponent_apart(term, x)
        if (straight := line(exponent, x)) is None:
            return None
        found[straight[1]] = found.get(straight[1], 0) + rest * Exp(straight[0])
    rows = {rate: coefficients(polynomial, x) for rate, polynomial in found.items()}
    return None if None in rows.values() else {rate: row for rate, row in rows.items() if row}
