"""The instances of the facts about random variables that may bear on a goal."""

from collections.abc import Iterator
from itertools import permutations, product

from symbolic.functions import Exp, Expr, Log, Phi, Phi_inv, parts, phi
from symbolic.functions.general import Density, GeneralLaw, Moment, OfLaw, Partial, Quantile
from symbolic.functions.lognormal import Leftover
from symbolic.models.laws import Law, lemma
from symbolic.models.variable_laws import LOG_ORDER, LOGNORMAL, NORMAL_ORDER, facts_of

MAX_POINTS = 4

# For each order of partial moment, the facts at one point and then those at two, by level.
_AT_ONE_POINT = {
    0: (
        (
            *("cdf below the support", "cdf above the support", "cdf above 0", "cdf below 1"),
            *("cdf at least 0", "cdf at most 1", "above the low end", "below the high end"),
        ),
        (),
        (),
    ),
    1: (
        (
            *("no leftover", "no shortage", "leftover above 0", "leftover at least 0"),
            *("shortage above 0", "shortage at least 0", "strict chord", "chord"),
        ),
        (),
        ("upper chord", "lower mean"),
    ),
    2: (
        (
            *("no squared leftover", "no squared shortage", "squared leftover above 0"),
            *("squared leftover at least 0", "squared shortage above 0"),
            "squared shortage at least 0",
        ),
        ("leftover spread", "shortage spread"),
        (),
    ),
    -1: ((), (), ("residual life", "log-concave leftover")),
    -2: (("IFR slope", "IGFR slope"), ("log-concave cdf slope",), ()),
    -3: (("log-concave bend",), (), ()),
}
_OF_QUANTILE = (
    *("quantile above the low end", "quantile below the high end"),
    *("quantile of 0", "quantile of 1"),
    *("quantile from the low end", "quantile up to the high end"),
)
_AT_TWO_POINTS = {
    0: ("order from the cdf", "weak order from the cdf", "cdf rises strictly", "cdf rises"),
    1: ("mass between", "strict tangent", "tangent"),
    2: ("second tangent", "parabola", "trapezium"),
    -1: ("IGFR", "IFR", "log-concave cdf"),
    -2: ("log-concave",),
}


def instances(everything: Expr, level: int) -> Iterator[tuple[Law, tuple[Expr, ...]]]:
    """Level 0 has the bounds at one point, 1 compares two points, and 2 adds the finer bounds.

    `everything` has the claim, and then the facts.
    """
    for part in parts(everything, Leftover)[:MAX_POINTS]:
        yield from ((law, part.args) for law in LOGNORMAL)
    claim = everything.args[0]
    yield from _at_fractiles(claim, everything)
    # The claim's own functions are tried before those of the facts.
    applied = (not level and parts(claim, OfLaw)) or parts(everything, OfLaw)
    for law in dict.fromkeys(part.law for part in applied):
        facts = facts_of(law)
        own = [part for part in applied if part.law == law]
        yield from ((facts[title], at) for title, at in _wanted(law, own, level) if title in facts)


def _at_fractiles(claim: Expr, everything: Expr) -> Iterator[tuple[Law, tuple[Expr, ...]]]:
    """Between Φ(u) against a critical ratio, and u against its quantile: for the normal law from
    the facts to the claim, and for the lognormal the other way.
    """
    for cdf, z in product(parts(everything, Phi)[:MAX_POINTS], parts(everything, Phi_inv)[:2]):
        (u,) = cdf.args
        if u.has(Phi_inv):
            continue
        if claim.has(z) and not claim.has(Phi, phi) and u.free_symbols <= claim.free_symbols:
            yield from ((law, pair) for law in NORMAL_ORDER for pair in ((u, z), (z, u)))
        if claim.has(cdf) and not claim.has(z) and u.has(Log):
            for log, exp in product(parts(u, Log), parts(everything, Exp)):
                yield from ((law, log.args + exp.args) for law in LOG_ORDER if exp.has(z))
            yield from ((lemma("Phi rises strictly"), pair) for pair in ((u, z), (z, u)))


def _wanted(
    law: GeneralLaw, applied: list[Expr], level: int
) -> Iterator[tuple[str, tuple[Expr, ...]]]:
    quantiles = [part for part in applied if isinstance(part, Quantile)][:MAX_POINTS]
    for part in quantiles:
        yield from ((title, part.args) for title in _OF_QUANTILE)
    if any(isinstance(part, Moment) for part in applied):
        yield from (("mean above the low end", ()), ("mean below the high end", ()))
    for first, second in permutations(quantiles, 2) if level else ():
        for title in ("quantile rises strictly", "quantile rises"):
            yield title, first.args + second.args
    points = _points(applied, quantiles)
    for order, found in points.items():
        titles = [title for row in _AT_ONE_POINT[order][: level + 1] for title in row]
        own = [u for u in found if order or u not in quantiles]  # F(F⁻¹(p)) is just p
        yield from ((title, (u,)) for title in titles for u in own)
    for order, found in points.items() if level else ():
        for pair in permutations(found, 2):
            yield from ((title, pair) for title in _AT_TWO_POINTS.get(order, ()))
    for u in points[1] if level and law.variance in applied else ():
        yield from (("covariance bound", (u,)), ("distance bound", (u,)))


def _points(applied: list[Expr], quantiles: list[Expr]) -> dict[int, list[Expr]]:
    """Where each function is read. The facts about the cdf serve all the others."""
    found: dict[int, list[Expr]] = {order: [] for order in _AT_ONE_POINT}
    for part in applied:
        if isinstance(part, Partial):
            orders = range(part.order + 1)
        elif isinstance(part, Density):
            orders = range(max(-3, -1 - part.order), 1)
        else:
            continue
        for order in orders:
            found[order].append(part.args[0])
    if found[0]:
        found[0] += quantiles
    return {order: list(dict.fromkeys(args))[:MAX_POINTS] for order, args in found.items()}
