"""The value of an integral with no closed form: certain, by Arb's integration, or in floats."""

from collections.abc import Callable, Mapping
from functools import cache, reduce
from operator import add, mul
from typing import Any

import flint
from flint import acb, arb, fmpq

from symbolic.functions import Erf, Erfc, Exp, Expr, Function, Log, Phi, Power, phi
from symbolic.functions.enclosures import NAN, Value, at_precision

MAX_BITS = 128
MAX_EVALUATIONS = 4_000
STEP, NODES = 1 / 64, 205  # of the tanh-sinh rule, on each side of the middle

# Each takes the arguments, and whether the result must be NaN unless it is analytic there.
_COMPLEX: dict[type, Callable[..., Any]] = {
    Exp: lambda u, analytic: u.exp(),
    Log: lambda u, analytic: u.log(analytic=analytic),
    Power: lambda u, v, analytic: u.pow(v, analytic=analytic),
    Erf: lambda u, analytic: u.erf(),
    Erfc: lambda u, analytic: u.erfc(),
    Phi: lambda u, analytic: (-u / acb(2).sqrt()).erfc() / 2,
    phi: lambda u, analytic: (-u * u / 2).exp() / (2 * acb.pi()).sqrt(),
}


def in_balls(g: Expr, x: Expr, low: Value, high: Value, values: Mapping[Expr, Value]) -> Value:
    """g must be known to be defined on all of the range."""
    if not all(part.func in _COMPLEX for part in g.atoms(Function)):
        return NAN
    if not all(arb(value).is_finite() for value in (low, high, *values.values())):
        return NAN

    def integrate() -> Value:
        fixed = {symbol: acb(value) for symbol, value in values.items()}
        return acb.integral(
            lambda z, analytic: _complex(g, fixed | {x: z}, analytic),
            acb(low),
            acb(high),
            eval_limit=MAX_EVALUATIONS,
            use_heap=True,
        ).real

    return at_precision(min(flint.ctx.prec, MAX_BITS), integrate)


def _complex(expr: Expr, values: Mapping[Expr, Any], analytic: bool) -> Any:
    if expr.is_Symbol:
        return values[expr]
    if expr.is_Rational:
        return acb(fmpq(expr.p, expr.q))
    args = [_complex(arg, values, analytic) for arg in expr.args]
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, args)
    if not expr.is_Pow:
        return _COMPLEX[expr.func](*args, analytic)
    if expr.exp.q == 1:
        return args[0] ** int(expr.exp.p)
    if expr.exp.q == 2:
        return args[0].sqrt(analytic=analytic) ** int(expr.exp.p)
    return args[0].pow(args[1], analytic=analytic)


def in_floats(g: Expr, x: Expr, low: Any, high: Any, values: Mapping[Expr, Any]) -> Any:
    """Arrays broadcast. NaN where halving the step changes the result by more than 1e-7 of it."""
    import numpy as np

    shares, weights = _tanh_sinh()
    low, high = (np.asarray(end, dtype=float)[..., None] for end in (low, high))
    at = {symbol: np.asarray(value, dtype=float)[..., None] for symbol, value in values.items()}
    with np.errstate(all="ignore"):
        terms = _floats(g, at | {x: low + (high - low) * shares}) * weights * (high - low)
        fine, coarse = terms.sum(axis=-1), 2 * terms[..., ::2].sum(axis=-1)
        return np.where(abs(fine - coarse) <= 1e-7 * abs(terms).sum(axis=-1), fine, np.nan)[()]


@cache
def _tanh_sinh() -> tuple[Any, Any]:
    """Nodes in (0, 1), and their weights."""
    import numpy as np

    steps = STEP * np.arange(-NODES, NODES + 1)
    inner = np.pi / 2 * np.sinh(steps)
    return 1 / (1 + np.exp(-2 * inner)), STEP * np.pi / 4 * np.cosh(steps) / np.cosh(inner) ** 2


def _floats(expr: Expr, values: Mapping[Expr, Any]) -> Any:
    if expr.is_Atom:
        return values[expr] if expr.is_Symbol else expr.p / expr.q
    args = [_floats(arg, values) for arg in expr.args]
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, args)
    return args[0] ** args[1] if expr.is_Pow else expr.floats(*args)
