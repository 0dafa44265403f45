"""Turns a condition on an integrand, at every point of the range, into conditions at its ends."""

from collections.abc import Iterable

import sympy as sp

from symbolic.algebra.integration.forms import line, masked
from symbolic.algebra.integration.pieces import Pieces
from symbolic.algebra.integration.workings import ENDLESS, Unsupported, Workings
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr


def require_between(work: Workings, needs: Iterable[Rel], x: Expr, low: Expr, high: Expr) -> None:
    """Make each condition hold strictly between the ends, except perhaps at its own corners."""
    for need in needs:

        def on_piece(u: Expr, a: Expr, b: Expr, op: str = need.op) -> Expr:
            _require(work, Rel(u, op), x, a, b)
            return sp.S.Zero

        if need.expr.has(x):
            Pieces(work, x, on_piece, by_terms=False).total(need.expr, low, high)
        else:
            work.conditions.append(need)


def side_of(work: Workings, x: Expr, low: Expr, high: Expr) -> list[Rel]:
    """That x is positive between the ends, or that it is negative, if either is plain."""
    for side in (1, -1):
        signs = (work.sign(side * end) for end in (low, high))
        if all(sign and sign.value > 0 for sign in signs):
            return [Rel(side * x, ">")]
    return []


def inner_point(low: Expr, high: Expr) -> Expr:
    if low in ENDLESS:
        return sp.S.Zero if high in ENDLESS else high - 1
    return low + 1 if high in ENDLESS else (low + high) / 2


def _require(work: Workings, need: Rel, x: Expr, low: Expr, high: Expr) -> None:
    u = need.expr
    if not u.has(x):
        work.require(u, need.op)
    elif (straight := line(u, x)) is not None:
        _require_of_line(work, need, x, straight[1], (low, high))
    elif not work.holds(Rel(u, need.op.replace(">=", ">")), side_of(work, x, low, high)):
        # A continuous function that is never zero has the sign that it has at any one point.
        (plain,), restore = masked(u)
        product = sp.Mul.make_args(sp.factor(plain).xreplace(restore))
        bases = [factor.base if factor.is_Pow else factor for factor in product]
        if len([base for base in bases if base.has(x)]) == 1 and not any(
            (factor.is_Pow and factor.has(x)) or (line(factor, x) and factor.has(x))
            for factor in product
        ):
            raise Unsupported("it is not plain where it is defined")
        for base in bases:
            _require(work, Rel(base, "!="), x, low, high)
        if need.op != "!=":
            work.require(replaced(u, {x: inner_point(low, high)}), ">")


def _require_of_line(
    work: Workings, need: Rel, x: Expr, slope: Expr, ends: tuple[Expr, Expr]
) -> None:
    """Between two values of one sign, a line is zero only if it is zero throughout."""
    first, second = (
        sp.sign(end) * slope if end in ENDLESS else replaced(need.expr, {x: end}) for end in ends
    )
    if need.op != "!=":
        wanted = [first, second]
    elif side := work.strict_sign(first):
        wanted = [side * second]
    elif side := work.strict_sign(second):
        wanted = [side * first]
    else:
        wanted = [first * second]
    for value in wanted:
        work.require(value, ">=")
    if need.op != ">=" and not work.strict_sign(slope):
        work.require(replaced(need.expr, {x: inner_point(*ends)}), need.op)
