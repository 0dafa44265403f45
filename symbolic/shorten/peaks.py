"""Why a stationary point of one smooth payoff is its maximum."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import TooLarge, factors
from symbolic.algebra.statements import Rel, guards
from symbolic.functions import Exp, Expr
from symbolic.kernel.shapes import is_linear
from symbolic.shorten.entailment import follows
from symbolic.shorten.signs import Signs

MAX_CHOICES = 4


class Peak(NamedTuple):
    """The reason, and the formula that shows it.

    concave      nothing need be shown
    curved       `shown` is the second derivative, which is not positive
    determinant  `shown` is that of the Hessian, whose diagonal is plainly not positive
    falling      the derivative has the sign of `shown`, which decreases
    """

    kind: Literal["concave", "curved", "determinant", "falling"]
    shown: Expr = None


def peak_of(payoff: Expr, choices: Sequence[Expr], facts: Sequence[Rel]) -> Peak | None:
    facts, signs = list(facts), Signs(facts)
    if len(choices) > MAX_CHOICES or not all(_is_convex(g, choices, signs) for g in guards(payoff)):
        return None
    facts += [guard for guard in guards(payoff) if guard.op == ">"]
    hessian, places = -sp.hessian(payoff, choices), range(len(choices))
    blocks = (list(rows) for n in places for rows in combinations(places, n + 1))
    minors = [hessian.extract(rows, rows).det(method="laplace") for rows in blocks]
    signs = Signs(facts)
    unseen = [minor for minor in minors if not ((seen := signs.of(minor)) and seen.sign > 0)]
    if len(choices) == 1 and unseen and (core := _falling_core(payoff, choices[0], facts)):
        return Peak("falling", core)
    if not all(follows(facts, Rel(minor, ">=")) for minor in unseen):
        return None
    if len(choices) == 2 and hessian[0, 1] != 0:
        return Peak("determinant", minors[-1])
    return Peak("curved", -minors[0]) if unseen and len(choices) == 1 else Peak("concave")


def _is_convex(guard: Rel, choices: Sequence[Expr], signs: Signs) -> bool:
    """Whether what is left of the choices, where a formula is defined, is still convex.

    A weak sign is not enough for a strict guard: x² > 0 cuts the line in two. It is enough for a
    linear factor, which can then vanish only at the edge.
    """
    if not guard.expr.has(*choices):
        return True
    if guard.op != "!=" and len(choices) == 1 and is_linear(guard.expr, choices[0]):
        return True

    def keeps_sign(expr: Expr, op: str) -> bool:
        return any(follows(signs.facts, Rel(side * expr, op)) for side in (1, -1))

    if guard.op == ">=":
        return keeps_sign(guard.expr, ">=")
    bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(guard.expr))
    return all(
        keeps_sign(base, ">" if any(base.diff(x).has(*choices) for x in choices) else ">=")
        for base in bases
        if base.has(*choices)
    )


def _falling_core(payoff: Expr, x: Expr, facts: Sequence[Rel]) -> Expr | None:
    try:
        cores = list(_cores(payoff.diff(x), facts))
    except (TooLarge, ZeroDivisionError):
        return None
    for core in cores:
        seen = Signs(facts).of(slope := core.diff(x))
        if seen and seen.sign < 0 and follows(facts, Rel(-slope, ">")):
            return core
    return None


def _cores(slope: Expr, facts: Sequence[Rel]) -> Iterator[Expr]:
    """The slope without its factors of one sign; then that over each exponential in it."""
    algebra = Algebra(facts, [slope])
    num, den = algebra.ratio(slope)
    core = sp.S.One
    for poly, raised in ((num, 1), (den, -1)):
        constant, found = factors(poly)
        core *= 1 if constant > 0 else -1
        for factor, count in ((algebra.expr(factor), count) for factor, count in found):
            sides = (side for side in (1, -1) if follows(facts, Rel(side * factor, ">")))
            core *= next(sides, factor**raised) ** count
    yield core
    for grown in sorted(core.atoms(Exp), key=str):
        yield sp.Add(*(term / grown for term in sp.Add.make_args(sp.expand_mul(core))))
