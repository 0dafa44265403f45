"""Rules that sign a function from how it behaves at the ends of its range."""

from fractions import Fraction
from itertools import pairwise

import sympy as sp

from symbolic.algebra import asymptotics
from symbolic.algebra.asymptotics import Approach, Inconclusive
from symbolic.algebra.statements import Formula, Rel, both, guarded, smooth, untied
from symbolic.functions import Expr, Kink, Pick, Undefined
from symbolic.kernel import shapes
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, comparison, defined
from symbolic.models.problem import Problem

INFINITIES = {"∞": sp.oo, "-∞": -sp.oo}


def read_approach(problem: Problem, step: Step, key: str, side: int) -> Approach:
    """The step's symbol `x` nears the point that is stored under the key."""
    x, text = sp.Symbol(entry(step, "x", str)), entry(step, key, str)
    point = INFINITIES[text] if text in INFINITIES else problem.plain.stored(text)
    require(side in (1, -1) and point != side * sp.oo, "a point is neared from no side")
    require(not point.has(x, Undefined, Pick), "an end of a range must stay put")
    require(x not in problem.pinned, "a law may fail on the way")
    return Approach(x, point, side)


def fixed(goal: Goal, x: Expr) -> list[Formula]:
    """The hypotheses that hold for every x."""
    return [hyp for hyp in goal.hyps if not shapes.moves(hyp, [x])]


def end_value(goal: Goal, f: Expr, approach: Approach) -> Expr:
    facts = tuple(hyp for hyp in fixed(goal, approach.x) if isinstance(hyp, Rel))
    return asymptotics.limit(f, approach, facts)


def _ends_signed(goal: Goal, f: Expr, approach: Approach, op: str) -> list[Goal]:
    """The goal that f has a limit with a sign."""
    try:
        value = end_value(goal, f, approach)
    except Inconclusive:
        raise InvalidCertificate("the expansion does not find a limit") from None
    require(value != -sp.oo, "a limit has the wrong sign")
    return [] if value == sp.oo else goals(fixed(goal, approach.x), guarded(Rel(value, op)))


def _beyond(approach: Approach) -> Formula:
    """x is strictly on its side of the point."""
    x, point, side = approach
    return both() if approach.infinite else both(defined(point), Rel(side * (x - point), ">"))


def _inequality(goal: Goal) -> Rel:
    claim = comparison(goal)
    require(claim.op in (">", ">="), "the rule is for inequalities")
    require(not claim.expr.has(Undefined), "a law may fail on the way")
    return claim


def limit(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """If f has a limit ≥ 0 at an end, and does not fall on the way from there to x, then f(x) ≥ 0.

    The end `from` may be infinite, or a point where f is undefined; `side` says whether x is above
    it (1) or below (−1). For f(x) > 0, `strict` says which is strict, the "value" or the "slope".
    Premises: x is strictly on that side, and f is defined all the way. Left to show: the sign of
    the limit, which is found by expansion, and that of the slope.
    """
    claim, approach = (
        _inequality(goal),
        read_approach(problem, step, "from", entry(step, "side", int)),
    )
    f, (x, _, side) = claim.expr, approach
    require(not untied(f, [x], Pick), "the function may jump")
    by_slope = claim.op == ">" and entry(step, "strict", str) == "slope"
    at_end, sloped = (">=", ">") if by_slope else (claim.op, ">=")
    way = [*fixed(goal, x), _beyond(approach)]
    for bound in shapes.linear_bounds(goal.hyps, [x]):
        slackens = Rel(-side * bound.expr.diff(x), ">=")  # towards the end
        if bound.op != "==" and not goals(fixed(goal, x), slackens):
            way.append(bound)
    slope = both(*smooth(f, [x]), guarded(Rel(side * f.diff(x), sloped)))
    return Remaining(
        premises=goals(goal.hyps, _beyond(approach)) + goals(way, defined(f)),
        rest=_ends_signed(goal, f, approach, at_end) + goals([*way, defined(f)], slope),
    )


def crossing(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A function that first rises and then falls is nowhere below the lower of its two ends.

    So f ≥ 0 between `from` and `to` if both its limits are ≥ 0 and f′ crosses zero at most once,
    downwards. `signs` lists g₁, ..., gₙ: g₁ has the sign of f′, g₂ that of g₁′, and so on. The last
    one falls, so it crosses only downwards; an earlier one does because it starts at or above
    zero, rises and then falls. For f > 0 the slopes have their signs strictly.
    Premises: x is strictly between the ends, where all these are defined and smooth.
    """
    claim = _inequality(goal)
    low, high = read_approach(problem, step, "from", 1), read_approach(problem, step, "to", -1)
    x, op = low.x, claim.op
    chain = [claim.expr, *map(problem.plain.stored, entry(step, "signs", list))]
    require(
        len(chain) > 1 and not sp.Tuple(*chain).has(Kink, Undefined), "a function is not smooth"
    )
    between = both(_beyond(low), _beyond(high))
    regular = both(*(both(defined(g), *smooth(g, [x]), defined(g.diff(x))) for g in chain))
    inside = [*fixed(goal, x), between]
    premises = goals(goal.hyps, between) + goals(inside, regular)
    inside.append(regular)
    left = _ends_signed(goal, claim.expr, high, ">=")
    for function, sign in pairwise(chain):
        left += _ends_signed(goal, function, low, ">=")
        for way in (1, -1):
            left += goals([*inside, Rel(way * sign, op)], Rel(way * function.diff(x), op))
    return Remaining(premises, left + goals(inside, Rel(-chain[-1].diff(x), op)))


def expansion(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """Near a point or infinity, f has the sign of its leading term if all the rest is smaller.

    With t = 1/|x − point|, or t = |x| at infinity, f is expanded, and the remainder is bounded in
    ball arithmetic for all t ≥ `start`. Premise: x is in that zone, on its `side` of `from`.
    """
    claim, approach = (
        _inequality(goal),
        read_approach(problem, step, "from", entry(step, "side", int)),
    )
    start = problem.plain.stored(entry(step, "start", str))
    require(start.is_Rational and start > 0, "a zone starts at a positive number")
    try:
        sign = asymptotics.sign_near(claim.expr, approach, start=Fraction(start.p, start.q))
    except Inconclusive:
        raise InvalidCertificate("the expansion does not confirm a step") from None
    require(sign > 0 or (sign == 0 and claim.op == ">="), "the leading term has the wrong sign")
    zone = both(_beyond(approach), *approach.zone(Fraction(start.p, start.q)))
    return Remaining(premises=goals(goal.hyps, zone))
