"""The value of an antiderivative at an end of the range: its limit from inside."""

from functools import partial

import sympy as sp

from symbolic.algebra.asymptotics import Approach, Inconclusive, Outside, Unsigned, limit
from symbolic.algebra.integration.forms import coefficients, is_zero, line, summands
from symbolic.algebra.integration.workings import ENDLESS, Unsupported, Workings
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import guards
from symbolic.functions import Expr, parts
from symbolic.functions.general import MAX_MOMENT, Partial

MAX_CASES = 3  # signs on which one limit may depend


def value_at_end(work: Workings, primitive: Expr, x: Expr, end: Expr, other: Expr) -> Expr:
    """`other` is the other end. Where the limit is infinite, the integral is undefined."""
    if end in ENDLESS:
        approach = Approach(x, end, -1 if end == sp.oo else 1)
        return _limit(work, _without_tails(work, primitive, approach), approach)
    needs = [(replaced(need.expr, {x: end}), need.op) for need in guards(primitive)]
    if not any(op != ">=" and is_zero(u) for u, op in needs):
        for u, op in needs:
            work.require(u, op)
        return replaced(primitive, {x: end})
    above, below = (partial(_limit, work, primitive, Approach(x, end, side)) for side in (1, -1))
    return work.cases(other if other in ENDLESS else other - end, above, below)


def _limit(work: Workings, primitive: Expr, approach: Approach, left: int = MAX_CASES) -> Expr:
    facts = work.about(sp.Tuple(primitive, approach.point))
    try:
        value = limit(primitive, approach, tuple(facts))
    except Unsigned as open_:
        if not left:
            raise Unsupported("whether it converges depends on too many signs") from None
        return work.by_sign(open_.expr, partial(_limit, work, primitive, approach, left - 1))
    except (Outside, ZeroDivisionError):
        value = sp.oo
    except Inconclusive:
        raise Unsupported("the limit of its antiderivative at an end was not found") from None
    work.rely_on(facts)
    return work.undefined() if value in ENDLESS else value


def _without_tails(work: Workings, primitive: Expr, approach: Approach) -> Expr:
    """With a finite variance, the partial moment of order n is within o(|u|ⁿ⁻²) of its form beyond
    the support. That error vanishes under a polynomial of degree up to 2 − n.
    """
    x, total = approach.x, sp.S.Zero
    for term in summands(primitive, x):
        moments = [part for part in parts(term, Partial) if part.has(x)]
        if moments:
            (u,), order = moments[0].args, moments[0].order
            weight, straight = coefficients(term / moments[0], x), line(u, x)
            way = straight and work.strict_sign(-approach.side * straight[1])
            if not (weight and way) or len(weight) - 1 + order > MAX_MOMENT:
                raise Unsupported("a general law's tail is not known well enough")
            term = term / moments[0] * moments[0].law.beyond(order, u) if way > 0 else sp.S.Zero
        total += term
    return sp.expand_mul(total) if primitive.has(Partial) else primitive
