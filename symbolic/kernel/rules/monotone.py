"""Rules that sign a function by its derivative."""

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import (
    Formula,
    Rel,
    both,
    guarded,
    smooth,
    substituted,
    symbols,
    untied,
)
from symbolic.functions import Pick, Undefined, parts
from symbolic.kernel import shapes
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import (
    Remaining,
    Step,
    comparison,
    defined,
    read_values,
    within_laws,
)
from symbolic.models.problem import Problem


def anchor(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """If f is continuous from a to x, f(a) ≥ 0, and f does not fall on the way, then f(x) ≥ 0.

    `at` gives x and the anchor a, and `side` says whether x is above it (1) or below (−1). For
    f(x) > 0, `strict` says which is strict: the "value" at a, or the "slope" together with x ≠ a.
    Premises: x is on that side, and f is defined all the way. Left to show: the sign at a, and
    that of the slope beyond a. The hypotheses on the way are those that cannot fail there.
    """
    claim, values, side = comparison(goal), read_values(problem, step), entry(step, "side", int)
    require(len(values) == 1 and side in (1, -1) and claim.op in (">", ">="), "a bad anchor")
    ((x, start),) = values.items()
    f = claim.expr
    require(not start.has(x) and not untied(f, [x], Pick), "the function may jump")
    require(x not in problem.pinned and not f.has(Undefined), "a law may fail on the way")
    by_slope = claim.op == ">" and entry(step, "strict", str) == "slope"
    at_anchor, sloped = (">=", ">") if by_slope else (claim.op, ">=")
    # On the way back to the anchor, the bounds on the far side of x go on holding.
    way: list[Formula] = [hyp for hyp in goal.hyps if not shapes.moves(hyp, [x])]
    way.append(defined(start))
    for bound in shapes.linear_bounds(goal.hyps, [x]):
        rate = side * bound.expr.diff(x)
        if bound.op != "==" and rate.is_Rational and rate < 0:
            way.append(bound)
    away = side * (x - start)
    there = guarded(Rel(replaced(f, values), at_anchor))
    slope = both(*smooth(f, [x]), guarded(Rel(side * f.diff(x), sloped)))
    return Remaining(
        premises=[
            *goals(goal.hyps, guarded(Rel(away, sloped))),
            *goals([*way, Rel(away, ">=")], defined(f)),
        ],
        rest=[
            *goals([substituted(hyp, values) for hyp in way], there),
            *goals([*way, Rel(away, ">"), defined(f)], slope),
        ],
    )


def mean_value(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """If g is differentiable from a to b, then g(b) − g(a) = g′(t)(b − a) for some t between them.

    g is `of`, in the new symbol `x`, which then names that t; a is `from` and b is `to`. Premises:
    a < b, or a ≤ b unless `strict`; and g is defined and smooth. With a < b, t is neither end. An
    undefined function must be read at both ends by the goal, and linearly in between.
    """
    t, op = sp.Symbol(entry(step, "x", str)), ">" if entry(step, "strict", bool) else ">="
    g, a, b = (problem.plain.stored(entry(step, key, str)) for key in ("of", "from", "to"))
    taken = {*symbols(*goal.hyps, goal.claim), *problem.symbols, *problem.pinned}
    require(t not in taken and not sp.Tuple(a, b).has(t), "the point between needs a new name")
    require(not untied(g, [t]) and not sp.Tuple(g, a, b).has(Pick), "the function has a corner")
    for applied in parts(g, Undefined):
        if applied.has(t):
            declared = applied.spelling in problem.question.model.undefined
            straight = all(shapes.is_linear(arg, t) for arg in applied.args)
            require(declared and straight, "a law may fail on the way")
    first, last = replaced(g, {t: a}), replaced(g, {t: b})
    within_laws(goal, Goal(tuple(Rel(end, "==") for end in (a, b, first)), Rel(last, "==")))
    ordered = both(defined(a, b), Rel(b - a, op))
    closed = [*goal.hyps, ordered, Rel(t - a, ">="), Rel(b - t, ">=")]
    between = [*goal.hyps, ordered, Rel(t - a, op), Rel(b - t, op)]
    regular = both(defined(g), *smooth(g, [t]), defined(g.diff(t)))
    premises = goals(goal.hyps, ordered) + goals(closed, defined(g)) + goals(between, regular)
    theorem = guarded(Rel(last - first - g.diff(t) * (b - a), "=="))
    return Remaining(premises, goals([*between, regular, theorem], goal.claim), reads_checked=True)
