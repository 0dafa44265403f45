"""The mean of an expression in independent random variables, taken one variable at a time."""

from collections.abc import Iterable, Mapping
from itertools import combinations

import sympy as sp

from symbolic.algebra.integration.definite import integral
from symbolic.algebra.integration.domains import require_between
from symbolic.algebra.integration.forms import line, summands, tidied
from symbolic.algebra.integration.pieces import Pieces
from symbolic.algebra.integration.workings import Unsupported, Workings
from symbolic.algebra.sizes import raised, replaced
from symbolic.algebra.statements import Rel
from symbolic.functions import Exp, Expr, Kink, Pick, parts
from symbolic.functions.general import MAX_MOMENT
from symbolic.models.random.distributions import (
    Distribution,
    Exponential,
    General,
    Lognormal,
    Normal,
    Uniform,
)

Variables = Mapping[Expr, Distribution]

# The earlier a law, the more of a piecewise polynomial its mean leaves for the later ones.
_ORDER = (Uniform, Exponential, Normal, Lognormal, General)


def mean(work: Workings, g: Expr, needs: Iterable[Rel], variables: Variables) -> Expr:
    """`needs` says where g is defined, which must be almost surely."""
    for x, law in variables.items():
        _, needs = work.apart(lambda x=x, law=law, needs=needs: _almost_surely(law, needs, x))  # type: ignore[misc]
    work.conditions += needs
    return sp.S.Zero if work.nowhere_defined else tidied(work.settled(_mean(work, g, variables)))


def _almost_surely(law: Distribution, needs: Iterable[Rel], x: Expr) -> None:
    require_between(law.work, needs, x, *law.support)


def _mean(work: Workings, g: Expr, variables: Variables) -> Expr:
    present = sorted(filter(g.has, variables), key=lambda x: _ORDER.index(type(variables[x])))
    if len(present) < 2:
        return _over(variables[present[0]], g, present[0]) if present else g
    if g.is_Add:
        return sp.Add(*(_mean(work, term, variables) for term in g.args))
    # Fubini's theorem needs an integrable g. A product of independent factors is, if they are.
    if not all(_is_tame(g, x, variables) for x in present):
        terms = [term for part in summands(g, present[0]) for term in sp.Add.make_args(part)]
        return sp.Add(*(_of_product(work, term, variables) for term in terms))
    if (turned := _with_one_normal(work, g, variables)) is not None:
        return turned
    x = present[0]
    inner, needs = work.apart(lambda: _over(variables[x], g, x))
    return mean(work, inner, needs, {y: variables[y] for y in present[1:]})


def _over(law: Distribution, g: Expr, x: Expr) -> Expr:
    work = law.work
    pieces = Pieces(work, x, lambda piece, low, high: law.between(piece, x, low, high))
    try:
        return pieces.total(g, -sp.oo, sp.oo)
    except Unsupported:
        if (density := law.density(x)) is None:
            raise
    return integral(work, g * density, (), x, *law.support)


def _of_product(work: Workings, g: Expr, variables: Variables) -> Expr:
    factors: list[Expr] = []
    for factor in sp.Mul.make_args(g):
        terms = sp.Add.make_args(sp.expand_mul(factor.args[0])) if factor.func is Exp else ()
        factors += map(Exp, terms) if terms else [factor]
    if any(sum(map(factor.has, variables)) > 1 for factor in factors):
        raise Unsupported("it is no sum of products of functions of one variable each")
    means = [_mean(work, sp.Mul(*(f for f in factors if f.has(x))), variables) for x in variables]
    return sp.Mul(*means, *(factor for factor in factors if not factor.has(*variables)))


def _is_tame(g: Expr, x: Expr, variables: Variables) -> bool:
    """Whether g grows so slowly in x that the law of x has a moment for it."""
    degree = _growth(g, x, variables)
    return degree is not None and (degree <= MAX_MOMENT or not isinstance(variables[x], General))


def _growth(g: Expr, x: Expr, variables: Variables) -> int | None:
    """A bound on the degree in x. The exponential of a normal or uniform x does no harm."""
    if not g.has(x) or g == x:
        return int(g == x)
    if isinstance(g, Exp):
        straight = line(g.args[0], x)
        plain = straight and not straight[1].has(*variables)
        return 0 if plain and isinstance(variables[x], Normal | Uniform) else None
    degrees = [
        _growth(arg, x, variables) for arg in (g.branches if isinstance(g, Pick) else g.args)
    ]
    known = [degree for degree in degrees if degree is not None]
    if len(known) < len(degrees):
        return None
    if g.is_Pow:
        return known[0] * int(g.exp) if g.exp.is_Integer and g.exp > 0 else None
    if g.is_Mul:
        return sum(known)
    return max(known) if g.is_Add or isinstance(g, Kink) else None


def _with_one_normal(work: Workings, g: Expr, variables: Variables) -> Expr | None:
    """Where a corner depends on S = aX + bY, write X and Y in S and a W independent of it."""
    normals = {x: law for x, law in variables.items() if isinstance(law, Normal)}
    switches = [kink.switch for kink in parts(g, Kink) if not kink.switch.has(Kink)]
    for switch in switches[:1]:
        for (x, first), (y, second) in combinations(normals.items(), 2):
            a, b = (tidied(switch.diff(z)) for z in (x, y))
            if a == 0 or b == 0 or sp.Tuple(a, b).has(*variables):
                continue
            if not (work.strict_sign(a) or work.strict_sign(b)):
                continue
            variance = a**2 * first.deviation**2 + b**2 * second.deviation**2
            deviation = raised(variance, sp.S.Half)
            s, w = sp.Dummy("s"), sp.Dummy("w")
            values = {
                x: first.mean + a * first.deviation**2 * s / variance + b * w,
                y: second.mean + b * second.deviation**2 * s / variance - a * w,
            }
            turned = replaced(g, values).replace(
                lambda part: isinstance(part, Kink), lambda kink: kink.func(*map(tidied, kink.args))
            )
            across = Normal(work, sp.S.Zero, first.deviation * second.deviation / deviation)
            others = {z: law for z, law in variables.items() if z not in values}
            along = Normal(work, sp.S.Zero, deviation)
            return mean(work, _over(across, turned, w), (), others | {s: along})
    return None
