"""An expression as a NumPy function, rewritten so that it keeps its digits in the tails."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp
from scipy.special import erfcx, log_ndtr, ndtr, ndtri
from sympy.utilities.lambdify import implemented_function

from symbolic import functions as fn
from symbolic.algebra.integration.opaque import Integral
from symbolic.functions import Expr


def quantile(below: Any, above: Any) -> Any:
    """Φ⁻¹(below), given also `above` = 1 − below. The smaller of the two keeps its digits."""
    return np.copysign(ndtri(np.minimum(below, above)), below - above)


def mills_ratio(z: Any) -> Any:
    """Φ(z)/φ(z), both of which underflow in the lower tail."""
    return math.sqrt(math.pi / 2) * erfcx(-z / math.sqrt(2))


def mass_between(low: Any, high: Any) -> Any:
    """Φ(high) − Φ(low), from the nearer tail."""
    side = np.where(low + high > 0, -1.0, 1.0)
    return side * (ndtr(side * high) - ndtr(side * low))


def logarithm(value: Any, excess: Any) -> Any:
    """log(value), given also `excess` = value − 1."""
    near = np.abs(excess) < 0.5
    return np.where(near, np.log1p(np.where(near, excess, 0.0)), np.log(value))


_HELPERS = (quantile, mills_ratio, mass_between, logarithm, log_ndtr, np.expm1)
_NUMPY = {helper.__name__: helper for helper in _HELPERS}
_NUMPY |= {f.__name__: f.floats for f in fn.FUNCTIONS.values() if issubclass(f, fn.Function)}


def _call(helper: Any, *args: Expr) -> Expr:
    return sp.Function(helper.__name__)(*args)


# For a function g: each constant c that g(u) + c can cancel against, and that sum in another form.
_COMPLEMENTS: dict[type, dict[Expr, Callable[[Expr], Expr]]] = {
    fn.Phi: {-sp.S.One: lambda u: -fn.Phi(-u), -sp.S.Half: lambda u: fn.Erf(u / sp.sqrt(2)) / 2},
    fn.Erf: {-sp.S.One: lambda u: -fn.Erfc(u), sp.S.One: lambda u: fn.Erfc(-u)},
    fn.Erfc: {-sp.S.One: lambda u: -fn.Erf(u), sp.S(-2): lambda u: -fn.Erfc(-u)},
    fn.Exp: {-sp.S.One: lambda u: _call(np.expm1, u)},
}
# g(u) as a·Φ(b·u) and a constant.
_AS_PHI = {fn.Phi: (1, 1), fn.Erf: (2, sp.sqrt(2)), fn.Erfc: (2, -sp.sqrt(2))}


def compiled(expr: Expr, arguments: Sequence[Expr]) -> Callable[..., Any]:
    function: Callable[..., Any]
    function = sp.lambdify(arguments, _stable(expr), [_NUMPY, "numpy"], dummify=True, cse=True)
    # NumPy computes the branch that is not taken too, where it may be undefined.
    return np.errstate(all="ignore")(function) if expr.has(fn.Pick) else function


def _stable(expr: Expr) -> Expr:
    if expr.is_Atom:
        return expr
    better = _sum(expr) if expr.is_Add else _product(expr) if expr.is_Mul else None
    if better is not None:
        return _stable(better)
    if isinstance(expr, fn.Phi_inv):
        return _call(quantile, _stable(expr.args[0]), _stable(1 - expr.args[0]))
    if isinstance(expr, fn.Log):
        return _logarithm(expr.args[0])
    args = map(_stable, expr.args)
    if isinstance(expr, Integral):  # each integrand has a class of its own
        return implemented_function(f"integral_{id(expr.func)}", expr.floats)(*args)
    return _call(type(expr), *args) if isinstance(expr, fn.Function) else expr.func(*args)


def _logarithm(u: Expr) -> Expr:
    if isinstance(u, fn.Phi):
        return _call(log_ndtr, _stable(u.args[0]))
    if u.is_Add and (better := _sum(u)) is not None and isinstance(better, fn.Phi):
        return _logarithm(better)
    if u.is_Add and u.args[0] == 1:
        return _call(logarithm, _stable(u), _stable(u - 1))
    return _call(fn.Log, _stable(u))


def _sum(expr: Expr) -> Expr | None:
    """The same sum without two terms that cancel, as 1 and Φ(u) do, or 1 and b/(b + h)."""
    terms = set(expr.args)
    scaled = [
        (term, factor, term / factor)
        for term in expr.args
        for factor in sp.Mul.make_args(term)
        if type(factor) in _COMPLEMENTS
    ]
    for term, g, scale in scaled:
        for constant, complement in _COMPLEMENTS[type(g)].items():
            if terms >= set(parts := sp.Add.make_args(constant * scale)):
                return sp.Add(*terms - {term, *parts}, scale * complement(g.args[0]))
        for other, f, opposite in scaled:
            if type(f) is type(g) and type(g) in _AS_PHI and opposite == -scale:
                height, width = _AS_PHI[type(g)]
                mass = _call(mass_between, width * f.args[0], width * g.args[0])
                return sp.Add(*terms - {term, other}, scale * height * mass)
    if len(terms) == 2 and (unit := expr.args[0]) in (1, -1):
        above, below = (-unit * expr.args[1]).as_numer_denom()
        if below.is_Add and len(sp.Add.make_args(below - above)) < len(below.args):
            return unit * (below - above) / below
    return None


def _product(expr: Expr) -> Expr | None:
    """The same product with φ(u)/Φ(±u) as one function."""
    powers = {}
    for base, exponent in (factor.as_base_exp() for factor in expr.args):
        better = _sum(base) if base.is_Add else None
        powers[better if isinstance(better, fn.Phi) else base] = base, exponent
    for cdf in (base for base in powers if isinstance(base, fn.Phi)):
        (z,), (written, n) = cdf.args, powers[cdf]
        for density in (fn.phi(z), fn.phi(-z)):
            if density in powers and n * powers[density][1] < 0:
                return expr / written**n * density**n * _call(mills_ratio, z) ** n
    return None
