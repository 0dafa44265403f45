"""A sign by monotonicity: it holds at an anchor, and the margin grows away from there."""

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Rel, guarded, symbols
from symbolic.functions import Exp, Expr, Log, parts
from symbolic.kernel.goals import Goal
from symbolic.kernel.shapes import linear_bounds
from symbolic.search.draws import numeric_range
from symbolic.search.effort import BOX_FAILURE, GOAL
from symbolic.search.equations import solutions, zeros
from symbolic.search.tactics import factors
from symbolic.search.tactics.protocol import Proof, Searcher, Solver, claim_of

MAX_DERIVATIVES = 8


def on_box(prover: Searcher, goal: Goal) -> Proof | None:
    ranges = {x: numeric_range(x, goal.hyps) for x in symbols(goal.claim)}
    if len(ranges) > 3 or any(None in ends for ends in ranges.values()):
        return None
    box = {x.name: [str(end) for end in ends] for x, ends in ranges.items()}
    proof = prover.apply(goal, {"rule": "interval", "box": box}, prover.direct)
    prover.meter.left -= 0 if proof else BOX_FAILURE
    return proof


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
    """The ends of the range, neutral values, the other symbols, and the stationary points."""
    f = claim_of(goal).expr
    found = [end for bound in linear_bounds(goal.hyps, [x]) for end in solutions(bound.expr, x)]
    found += [sp.S.Zero, sp.S.One, *(y for y in symbols(goal.claim) if y != x)]
    if {1, -1} <= prover.samples.signs(goal, f.diff(x)):
        found += stationary(prover, goal, x)
    for part in parts(f, Exp | Log):
        found += solutions(part.args[0] - int(isinstance(part, Log)), x)
    return list(dict.fromkeys(found))


def from_an_anchor(prover: Searcher, goal: Goal, x: Expr) -> Proof | None:
    """Try each form of the claim about each anchor at which the samples show it monotone."""
    op, anchors = claim_of(goal).op, _anchors(prover, goal, x)
    for form in factors.rescaled(prover, goal, x):
        if prover.meter.left <= 0:
            break
        prover.meter.left -= GOAL
        slope = form.diff(x)
        for anchor in anchors:
            there = guarded(Rel(form.xreplace({x: anchor}), ">="))
            away = Rel(slope * (x - anchor), ">=")
            if not (prover.samples.refute(goal, away) or prover.samples.refute(goal, there)):
                about = _from(prover, Rel(form, op), x, anchor)
                if proof := factors.after(prover, goal, [Rel(form, op)], about):
                    return proof
    return None


def _from(prover: Searcher, claim: Rel, x: Expr, anchor: Expr) -> Solver:
    """Monotone away from the anchor, on the side or sides on which x lies."""

    def one_side(sub: Goal) -> Proof | None:
        sides = prover.samples.signs(sub, x - anchor) - {0}
        if sub.claim != claim or len(sides) != 1:
            return prover.direct(sub)
        return monotone(prover, sub, x, anchor, sides.pop())

    def solve(goal: Goal) -> Proof | None:
        if goal.claim == claim and {1, -1} <= prover.samples.signs(goal, x - anchor):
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

    def deeper(sub: Goal) -> Proof | None:
        if proof := on_box(prover, sub) or factors.by_logarithms(prover, sub, prover.direct):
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
        if (proof := prover.prove(sub, 0)) or prover.samples.refute(sub):
            return proof
        if x not in symbols(sub.claim):
            return prover.prove(sub, 1) if left == MAX_DERIVATIVES else None
        return factors.by_factors(prover, sub, deeper, x)

    if prover.samples.refute(goal, guarded(Rel(claim.expr.xreplace({x: anchor}), ">="))):
        return None
    step = {"rule": "anchor", "at": {x.name: text_of(anchor)}, "side": side}
    for strict in ("value", "slope") if claim.op == ">" else ("",):
        if proof := prover.apply(goal, step | ({"strict": strict} if strict else {}), solve):
            return proof
    return None
