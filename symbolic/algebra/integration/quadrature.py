"""The value of an integral with no closed form: certain, by Arb's integration, or in floats."""

from collections.abc import Callable, Mapping
from functools import cache, reduce
from operator import add, mul
from typing import Any

import flint
from flint import acb, arb, fmpq

from symbolic.functions import Erf, Erfc, Exp, Expr, Function, Log, Phi, Power, phi
from symbolic.functions.enclosures import NAN, Value, at_precision

SEARCH_BITS, QUICK_BITS, MAX_BITS = 96, 60, 128  # a search's many points get fewer
EVALUATIONS_PER_BIT = 25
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
    bits = QUICK_BITS if flint.ctx.prec <= SEARCH_BITS else MAX_BITS
    return at_precision(bits, _integrated, g, x, low, high, values, bits)


def _integrated(
    g: Expr, x: Expr, low: Value, high: Value, values: Mapping[Expr, Value], bits: int
) -> Value:
    """An exception cannot pass through Arb, as that of the time limit would have to."""
    function, raised = _compiled(g, x, values), list[BaseException]()

    def guarded(z: Any, analytic: bool) -> Any:
        try:
            return acb(0) if raised else function(z, analytic)
        except BaseException as error:
            raised.append(error)
            return acb(0)

    try:
        limit = EVALUATIONS_PER_BIT * bits
        found = acb.integral(guarded, acb(low), acb(high), eval_limit=limit, use_heap=True)
    except SystemError as error:  # it came just outside the `try` above
        cause: BaseException = error
        while cause.__cause__:
            cause = cause.__cause__
        raise cause from None
    if raised:
        raise raised[0]
    return found.real


def _compiled(expr: Expr, x: Expr, values: Mapping[Expr, Value]) -> Callable[[Any, bool], Any]:
    if expr == x:
        return lambda z, analytic: z
    if expr.is_Atom:
        constant = acb(values[expr] if expr.is_Symbol else fmpq(expr.p, expr.q))
        return lambda z, analytic: constant
    args = [_compiled(arg, x, values) for arg in expr.args]
    if expr.is_Add or expr.is_Mul:
        join = add if expr.is_Add else mul
        return lambda z, analytic: reduce(join, [arg(z, analytic) for arg in args])
    if expr.is_Pow and expr.exp.q <= 2:
        base, count = args[0], int(expr.exp.p)
        if expr.exp.q == 1:
            return lambda z, analytic: base(z, analytic) ** count
        return lambda z, analytic: base(z, analytic).sqrt(analytic=analytic) ** count
    operation = _COMPLEX[Power if expr.is_Pow else expr.func]
    return lambda z, analytic: operation(*[arg(z, analytic) for arg in args], analytic)


def in_floats(g: Expr, x: Expr, low: Any, high: Any, values: Mapping[Expr, Any]) -> Any:
    """Arrays broadcast, and a `high` of None is infinity.

    NaN where halving the step changes the result by more than 1e-7 of it.
    """
    import numpy as np

    shares, weights = _tanh_sinh()
    low = np.asarray(low, dtype=float)[..., None]
    if high is None:
        steps, weights = shares / shares[::-1], weights / shares[::-1] ** 2
    else:
        width = np.asarray(high, dtype=float)[..., None] - low
        steps, weights = width * shares, width * weights
    at = {symbol: np.asarray(value, dtype=float)[..., None] for symbol, value in values.items()}
    with np.errstate(all="ignore"):
        terms = _floats(g, at | {x: low + steps}) * weights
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
