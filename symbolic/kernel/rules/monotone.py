"""Rules that sign a function by its derivative."""

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Formula, Rel, both, guarded, smooth, substituted, untied
from symbolic.functions import Pick, Undefined
from symbolic.kernel import shapes
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, comparison, defined, read_values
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
