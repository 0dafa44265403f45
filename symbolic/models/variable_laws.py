"""All that a proof may assume of a random variable. The tests check each fact on real laws.

A general X has the distribution function F, and the density f between `low` and `high`. S is 1 − F,
and I(u) = E(u − X)⁺ and J(u) = E[((u − X)⁺)²]/2 are the first two integrals of F.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import sympy as sp

from symbolic.algebra.statements import Rel, compare, guards
from symbolic.functions import Exp, Expr, Log, Phi
from symbolic.functions.general import GeneralLaw
from symbolic.functions.lognormal import Leftover
from symbolic.models.laws import Law
from symbolic.models.model import Model
from symbolic.models.random.declarations import general_laws

u, v = sp.symbols("u v")

LOGNORMAL = tuple(
    Law(f"lognormal {name}", (u, v), guards(Leftover(u, v)), Rel(gap, ">"), reason)
    for name, gap, reason in (
        ("leftover", Leftover(u, v), "it is the mean of max(u − Y, 0)"),
        ("shortage", Leftover(u, v) - u + 1, "the difference is the mean of max(Y − u, 0)"),
    )
)

NORMAL_ORDER = tuple(
    Law(f"{name} from Phi", (u, v), (Rel(Phi(u) - Phi(v), op),), Rel(u - v, op), "Φ rises strictly")
    for name, op in (("strict order", ">"), ("order", ">="))
)
LOG_ORDER = tuple(
    Law(
        name,
        (u, v),
        (Rel(u, ">"), Rel(way * (u - Exp(v)), ">")),
        Rel(way * (Log(u) - v), ">"),
        "log rises strictly, and undoes exp",
    )
    for name, way in (("log above", 1), ("log below", -1))
)


class Fact(NamedTuple):
    """A premise with an infinite end in it is true or false outright."""

    title: str
    conclusion: Rel
    given: tuple[Rel, ...]
    reason: str


def laws_of(model: Model) -> list[Law]:
    general = [own for law in general_laws(model.variables) for own in facts_of(law).values()]
    return [*general, *LOGNORMAL, *NORMAL_ORDER, *LOG_ORDER]


@cache
def facts_of(law: GeneralLaw) -> dict[str, Law]:
    """By their titles."""
    found = {}
    for make in (_of_cdf, _of_quantile, _of_first_integral, _of_second_integral, _of_properties):
        for title, conclusion, given, reason in make(law):
            if conclusion.expr.has(sp.oo, -sp.oo) or any(rel.expr == -sp.oo for rel in given):
                continue
            premises = (*guards(conclusion.expr), *(rel for rel in given if rel.expr != sp.oo))
            variables = tuple(x for x in (u, v) if conclusion.expr.has(x))
            name = f"{law.variable}, {title}"
            found[title] = Law(name, variables, premises, conclusion, reason)
    return found


def _is(left: Expr, op: str, right: Expr) -> Rel:
    """A comparison of u or v with an infinite end has the expression ±∞."""
    rel = compare(sp.S(left), op, sp.S(right))
    endless = [term for term in sp.Add.make_args(rel.expr) if term in (sp.oo, -sp.oo)]
    return Rel(endless[0], rel.op) if endless else rel


def _of_cdf(law: GeneralLaw) -> Iterator[Fact]:
    F, low, high = law.partial(0), law.low, law.high
    inside = "the density is positive inside the support"
    yield Fact("cdf above 0", _is(F(u), ">", 0), (_is(u, ">", low),), inside)
    yield Fact("cdf below 1", _is(F(u), "<", 1), (_is(u, "<", high),), inside)
    yield Fact("cdf at least 0", _is(F(u), ">=", 0), (), "it is a probability")
    yield Fact("cdf at most 1", _is(F(u), "<=", 1), (), "it is a probability")
    yield Fact(
        "cdf below the support", _is(F(u), "==", 0), (_is(u, "<=", low),), "no mass is there"
    )
    yield Fact(
        "cdf above the support", _is(F(u), "==", 1), (_is(u, ">=", high),), "all mass is below"
    )
    apart = (_is(u, ">", v), _is(u, ">", low), _is(v, "<", high))
    yield Fact("cdf rises strictly", _is(F(u), ">", F(v)), apart, inside)
    yield Fact(
        "cdf rises", _is(F(u), ">=", F(v)), (_is(u, ">=", v),), "it is a distribution function"
    )
    yield Fact("order from the cdf", _is(u, ">", v), (_is(F(u), ">", F(v)),), "the cdf rises")
    level = (_is(F(u), ">=", F(v)), _is(F(v), ">", 0), _is(F(u), "<", 1))
    yield Fact("weak order from the cdf", _is(u, ">=", v), level, inside)
    yield Fact("above the low end", _is(u, ">", low), (_is(F(u), ">", 0),), "the cdf is 0 up to it")
    yield Fact(
        "below the high end", _is(u, "<", high), (_is(F(u), "<", 1),), "the cdf is 1 from it on"
    )
    yield Fact("mean above the low end", _is(law.mean, ">", low), (), "the variable is above it")
    yield Fact("mean below the high end", _is(law.mean, "<", high), (), "the variable is below it")


def _of_quantile(law: GeneralLaw) -> Iterator[Fact]:
    Q, inside = law.quantile, "it lies in the support"
    yield Fact("quantile above the low end", _is(Q(u), ">", law.low), (_is(u, ">", 0),), inside)
    yield Fact("quantile below the high end", _is(Q(u), "<", law.high), (_is(u, "<", 1),), inside)
    yield Fact("quantile from the low end", _is(Q(u), ">=", law.low), (), inside)
    yield Fact("quantile up to the high end", _is(Q(u), "<=", law.high), (), inside)
    yield Fact("quantile of 0", _is(Q(u), "==", law.low), (_is(u, "<=", 0),), "it is the low end")
    yield Fact("quantile of 1", _is(Q(u), "==", law.high), (_is(u, ">=", 1),), "it is the high end")
    inverse = "it is the inverse of the cdf"
    yield Fact("quantile rises strictly", _is(Q(u), ">", Q(v)), (_is(u, ">", v),), inverse)
    yield Fact("quantile rises", _is(Q(u), ">=", Q(v)), (_is(u, ">=", v),), inverse)


def _of_first_integral(law: GeneralLaw) -> Iterator[Fact]:
    F, I, mean, low, high = law.partial(0), law.partial(1), law.mean, law.low, law.high  # noqa: E741
    above, below = (_is(u, ">", low),), (_is(u, "<", high),)
    left, short = f"it is the mean of max(u − {law.variable}, 0)", I(u) - u + mean
    lost = f"the difference is the mean of max({law.variable} − u, 0)"
    yield Fact("leftover above 0", _is(I(u), ">", 0), above, left)
    yield Fact("leftover at least 0", _is(I(u), ">=", 0), (), left)
    yield Fact("shortage above 0", _is(short, ">", 0), below, lost)
    yield Fact("shortage at least 0", _is(short, ">=", 0), (), lost)
    partly = (_is(I(u), ">", I(v)), _is(I(u) - I(v), "<", u - v))
    flat = "the cdf is flat only where it is 0 or 1, and it is the slope of the mean leftover"
    yield Fact("mass between", _is(F(u), ">", F(v)), partly, flat)
    yield Fact("no leftover", _is(I(u), "==", 0), (_is(u, "<=", low),), left)
    yield Fact("no shortage", _is(short, "==", 0), (_is(u, ">=", high),), lost)
    tangent, convex = (
        I(v) + F(v) * (u - v),
        "the slope of the mean leftover is the cdf, which rises",
    )
    inside = (_is(u, "!=", v), _is(v, ">", low), _is(v, "<", high))
    yield Fact("strict tangent", _is(I(u), ">", tangent), inside, convex)
    yield Fact("tangent", _is(I(u), ">=", tangent), (), convex)
    if low.is_finite:
        yield Fact("strict chord", _is(I(u), "<", (u - low) * F(u)), above, convex)
        yield Fact("chord", _is(I(u), "<=", (u - low) * F(u)), (), convex)
    if high.is_finite:
        yield Fact("upper chord", _is(short, "<=", (high - u) * (1 - F(u))), (), convex)
    # Minus the covariance of X with the indicator of X ≤ u.
    gap, cut = I(u) - (u - mean) * F(u), "the mean of the values below u is less than the mean"
    yield Fact("lower mean", _is(gap, ">", 0), above + below, cut)
    spread = law.variance * F(u) * (1 - F(u))
    schwarz = "Cauchy-Schwarz, for the variable and the indicator that it is below u"
    yield Fact("covariance bound", _is(gap**2, "<=", spread), (), schwarz)
    square = law.variance + (u - mean) ** 2
    scarf = "the square of the mean distance from u is below the mean of its square"
    yield Fact("distance bound", _is((I(u) + short) ** 2, "<", square), (), scarf)


def _of_second_integral(law: GeneralLaw) -> Iterator[Fact]:
    F, I, J = map(law.partial, range(3))  # noqa: E741
    S, short, tail = 1 - F(u), I(u) - u + law.mean, law.beyond(2, u) - J(u)
    half = "it is half the mean of a square"
    yield Fact("squared leftover above 0", _is(J(u), ">", 0), (_is(u, ">", law.low),), half)
    yield Fact("squared leftover at least 0", _is(J(u), ">=", 0), (), half)
    yield Fact("squared shortage above 0", _is(tail, ">", 0), (_is(u, "<", law.high),), half)
    yield Fact("squared shortage at least 0", _is(tail, ">=", 0), (), half)
    yield Fact("no squared leftover", _is(J(u), "==", 0), (_is(u, "<=", law.low),), half)
    yield Fact("no squared shortage", _is(tail, "==", 0), (_is(u, ">=", law.high),), half)
    yield Fact("leftover spread", _is(I(u) ** 2, "<=", 2 * J(u) * F(u)), (), "Cauchy-Schwarz")
    yield Fact("shortage spread", _is(short**2, "<=", 2 * tail * S), (), "Cauchy-Schwarz")
    step, taylor = u - v, "Taylor's theorem, with a cdf that rises"
    series = J(v) + I(v) * step + F(v) * step**2 / 2
    yield Fact("second tangent", _is(J(u), ">=", J(v) + I(v) * step), (), taylor)
    yield Fact("parabola", _is(step * (J(u) - series), ">=", 0), (), taylor)
    trapezium = step * (I(u) + I(v)) / 2
    convex = "the mean leftover is convex"
    yield Fact("trapezium", _is(J(u) - J(v), "<=", trapezium), (_is(u, ">=", v),), convex)


def implied(law: GeneralLaw) -> set[str]:
    """A log-concave density is IFR, and an IFR variable that is never negative is IGFR."""
    found = set(law.properties)
    if "log-concave" in found:
        found.add("IFR")
    if "IFR" in found and law.low >= 0:
        found.add("IGFR")
    return found


def _of_properties(law: GeneralLaw) -> Iterator[Fact]:
    F, I, f, slope, bend = (law.partial(n) for n in (0, 1, -1, -2, -3))  # noqa: E741
    known, ordered = implied(law), (_is(u, ">=", v),)
    S, T = 1 - F(u), 1 - F(v)
    if "IFR" in known:
        reason = f"the failure rate of {law.variable} rises"
        yield Fact("IFR slope", _is(slope(u) * S + f(u) ** 2, ">=", 0), (), reason)
        yield Fact("IFR", _is(f(u) * T, ">=", f(v) * S), ordered, reason)
        life = f"{reason}, so the mean residual life is at most its inverse"
        yield Fact("residual life", _is((I(u) - u + law.mean) * f(u), "<=", S**2), (), life)
    if "IGFR" in known:
        reason = f"the generalised failure rate of {law.variable} rises"
        rate = (f(u) + u * slope(u)) * S + u * f(u) ** 2
        yield Fact("IGFR slope", _is(rate, ">=", 0), (), reason)
        yield Fact("IGFR", _is(u * f(u) * T, ">=", v * f(v) * S), ordered, reason)
    if "log-concave" in known:
        reason = f"the density of {law.variable} is log-concave"
        yield Fact("log-concave bend", _is(slope(u) ** 2, ">=", f(u) * bend(u)), (), reason)
        yield Fact("log-concave", _is(slope(u) * f(v), "<=", slope(v) * f(u)), ordered, reason)
        kept = f"{reason}, and so then are its integrals"
        yield Fact("log-concave cdf slope", _is(f(u) ** 2, ">=", slope(u) * F(u)), (), kept)
        yield Fact("log-concave cdf", _is(f(u) * F(v), "<=", f(v) * F(u)), ordered, kept)
        yield Fact("log-concave leftover", _is(F(u) ** 2, ">=", f(u) * I(u)), (), kept)
