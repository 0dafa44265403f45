"""A sign by monotonicity: it holds at an anchor, and the margin grows away from there."""

from functools import partial

import sympy as sp

from symbolic.algebra.asymptotics import Approach, Inconclusive
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, both, guarded, guards, substituted, symbols
from symbolic.functions import Exp, Expr, Log, Power, parts
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.limits import INFINITIES, end_value
from symbolic.kernel.shapes import linear_bounds
from symbolic.search.draws import numeric_range
from symbolic.search.effort import BOX_FAILURE, GOAL, PREMISE
from symbolic.search.equations import solutions, zeros
from symbolic.search.tactics import factors, smt
from symbolic.search.tactics.protocol import Proof, Searcher, Solver, claim_of, first

MAX_DERIVATIVES = 8
MAX_BOXED = 8  # symbols
TAYLOR_ORDER = 8


def on_box(prover: Searcher, goal: Goal) -> Proof | None:
    ranges = {x: numeric_range(x, goal.hyps) for x in symbols(goal.claim)}
    if len(ranges) > MAX_BOXED or any(None in ends for ends in ranges.values()):
        return None
    box = {x.name: [str(end) for end in ends] for x, ends in ranges.items()}
    step = {"rule": "interval", "box": box, "order": TAYLOR_ORDER}
    proof = prover.apply(goal, step, prover.direct)
    prover.meter.left -= 0 if proof else BOX_FAILURE
    return proof


def end_text(point: Expr) -> str:
    return next((text for text, end in INFINITIES.items() if end == point), None) or text_of(point)


def ends(goal: Goal, x: Expr, side: int) -> list[Expr]:
    """The bounds that x is above (`side` 1) or below (−1); an infinity if there are none."""
    found: list[Expr] = []
    for bound in linear_bounds(goal.hyps, [x]):
        if bound.op != "==" and not goals(goal.hyps, Rel(side * bound.expr.diff(x), ">")):
            found += solutions(bound.expr, x)
    numbers = [end for end in found if end.is_Rational]
    tightest = [max(numbers, key=lambda end: side * end)] if numbers else []
    return [*(end for end in found if not end.is_Rational), *tightest] or [-side * sp.oo]


def may_start(prover: Searcher, goal: Goal, f: Expr, approach: Approach) -> bool:
    """Whether f has a limit there that the samples do not show to be negative."""
    prover.meter.left -= PREMISE
    try:
        value = end_value(goal, f, approach)
    except (Inconclusive, TooLarge, ZeroDivisionError):
        return False
    if value in INFINITIES.values():
        return bool(value > 0)
    return not prover.samples.refute(goal, Rel(value, ">="))


def _first_step(prover: Searcher, goal: Goal, f: Expr, approach: Approach) -> Proof | None:
    """From the value at the anchor, or else from the limit there, unless that is negative."""
    x, anchor, side = approach
    if not approach.infinite:
        defined = both(*(substituted(guard, {x: anchor}) for guard in guards(f)))
        there = replaced(f, {x: anchor})
        if not there.has(sp.zoo, sp.nan) and not prover.samples.refute(goal, defined):
            if prover.samples.refute(goal, guarded(Rel(there, ">="))):
                return None
            return {"rule": "anchor", "at": {x.name: text_of(anchor)}, "side": side}
    if not may_start(prover, goal, f, approach):
        return None
    return {"rule": "limit", "x": x.name, "from": end_text(anchor), "side": side}


def stationary(prover: Searcher, goal: Goal, x: Expr) -> list[Expr]:
    """Values of x at which the expression is flat, as it is at its minimum."""
    slope = Goal(goal.hyps, Rel(claim_of(goal).expr.diff(x), ">="))
    prover.samples.share(goal, slope)
    signs, found = prover.signs(slope), list[Expr]()
    slope = signs.goal
    for factor in signs.unsigned(slope.algebra.oriented(claim_of(slope).expr), False, 0):
        pair = factors.logarithms(prover, slope, factor)
        found += zeros(pair[0] - pair[1] if pair else slope.algebra.expr(factor), x)
    return found


def _anchors(prover: Searcher, goal: Goal, x: Expr) -> list[Expr]:
    """The ends of the range, neutral values, the other symbols, stationary points, and infinity."""
    f = claim_of(goal).expr
    found = [end for bound in linear_bounds(goal.hyps, [x]) for end in solutions(bound.expr, x)]
    found += [sp.S.Zero, sp.S.One, *(y for y in symbols(goal.claim) if y != x)]
    if {1, -1} <= prover.samples.signs(goal, f.diff(x)):
        found += stationary(prover, goal, x)
    for part in parts(f, Exp | Log):
        found += solutions(part.args[0] - part.exact[0][0], x)
    found += [end for side in (-1, 1) for end in ends(goal, x, side)]
    return list(dict.fromkeys(found))


def from_an_anchor(
    prover: Searcher, goal: Goal, x: Expr, derivatives: int = MAX_DERIVATIVES
) -> Proof | None:
    """Try each form of the claim about each anchor at which the samples show it monotone."""
    op, anchors = claim_of(goal).op, _anchors(prover, goal, x)
    for form in factors.rescaled(prover, goal, x):
        if prover.meter.left <= 0:
            break
        prover.meter.left -= GOAL
        slope = form.diff(x)
        for anchor in anchors:
            away = _offset(x, anchor)
            if prover.samples.refute(goal, Rel(slope * away, ">=")):
                continue
            there = slope if anchor in INFINITIES.values() else slope.xreplace({x: anchor})
            if prover.samples.refute(goal, Rel(there * away, ">=")):
                continue
            side = max(prover.samples.signs(goal, away) - {0}, default=1)
            if _first_step(prover, goal, form, Approach(x, anchor, side)):
                about = _from(prover, Rel(form, op), x, anchor, derivatives)
                if proof := factors.after(prover, goal, [Rel(form, op)], about):
                    return proof
    return None


def _offset(x: Expr, anchor: Expr) -> Expr:
    """Something with the sign of x − anchor."""
    return -sp.sign(anchor) if anchor in INFINITIES.values() else x - anchor


def _from(prover: Searcher, claim: Rel, x: Expr, anchor: Expr, derivatives: int) -> Solver:
    """Monotone away from the anchor, on the side or sides on which x lies."""

    def one_side(sub: Goal) -> Proof | None:
        sides = prover.samples.signs(sub, _offset(x, anchor)) - {0}
        if sub.claim != claim or len(sides) != 1:
            return prover.direct(sub)
        return monotone(prover, sub, x, anchor, sides.pop(), derivatives)

    def solve(goal: Goal) -> Proof | None:
        if goal.claim == claim and {1, -1} <= prover.samples.signs(goal, _offset(x, anchor)):
            step = {"rule": "split", "on": text_of(Rel(x - anchor, ">"))}
            return prover.apply(goal, step, one_side)
        return one_side(goal)

    return solve


def monotone(
    prover: Searcher, goal: Goal, x: Expr, anchor: Expr, side: int, left: int = MAX_DERIVATIVES
) -> Proof | None:
    """Differentiate until algebra or subdivision signs what is left."""
    claim = claim_of(goal)
    if not left or prover.samples.refute(goal, Rel(side * claim.expr.diff(x), ">=")):
        return None

    step = _first_step(prover, goal, claim.expr, Approach(x, anchor, side))
    if step is None:
        return None

    def deeper(sub: Goal) -> Proof | None:
        if proof := on_box(prover, sub) or factors.by_logarithms(prover, sub, prover.direct):
            return proof
        if proof := first(smt.if_algebraic(prover, sub, 1)):
            return proof
        for form in factors.rescaled(prover, sub, x):
            rel = Rel(form, claim_of(sub).op)

            def again(inner: Goal, rel: Rel = rel) -> Proof | None:
                if inner.claim != rel:
                    return prover.direct(inner)
                return monotone(prover, inner, x, anchor, side, left - 1)

            hopeless = prover.samples.refute(sub, Rel(side * form.diff(x), ">="))
            if not hopeless and (proof := factors.after(prover, sub, [rel], again)):
                return proof
        return None

    def solve(sub: Goal) -> Proof | None:
        if claim_of(sub).expr.has(Exp, Power) and not prover.samples.refute(sub):
            logs = partial(factors.by_logarithms, prover, solve=prover.direct)
            if proof := prover.plain(sub, 1) or factors.by_factors(prover, sub, logs, x):
                return proof
        if (proof := prover.prove(sub, 0)) or prover.samples.refute(sub):
            return proof
        if x not in symbols(sub.claim):
            return prover.prove(sub, 1)
        return factors.by_factors(prover, sub, deeper, x)

    for strict in ("value", "slope") if claim.op == ">" else ("",):
        if proof := prover.apply(goal, step | ({"strict": strict} if strict else {}), solve):
            return proof
    return None
