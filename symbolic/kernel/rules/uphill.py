"""The rule that shows a loss to grow on the way from the best choice to any other."""

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Formula, Rel, both, guarded, smooth, substituted, untied
from symbolic.functions import Pick
from symbolic.kernel import shapes
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, comparison, defined, read_values
from symbolic.models.problem import Problem


def uphill(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """If f is continuous from a to x, f(a) ≥ 0, and f rises on the way, then f(x) ≥ 0.

    `at` gives x and a, and `side` says whether x is above a (1) or below (−1). Unlike `anchor`, it
    keeps on the way each bound in `keep`: one that is linear in x, and holds at both ends. `by` is

        "weak"     the slope is not negative; f(x) > 0 then needs f(a) > 0
        "slope"    the slope is positive, and x ≠ a
        "turning"  f is smooth, the slope is not negative at a, and it rises wherever it is zero,
                   so that it is positive all the way; and x ≠ a

    No slope is needed at x itself.
    """
    claim, values, side = comparison(goal), read_values(problem, step), entry(step, "side", int)
    require(len(values) == 1 and side in (1, -1) and claim.op in (">", ">="), "a bad start")
    ((x, start),), by, f = values.items(), entry(step, "by", str), claim.expr
    require(not start.has(x) and not untied(f, [x], Pick), "the function may jump")
    require(x not in problem.pinned and not problem.implicit, "a law may fail on the way")
    away = side * (x - start)
    fixed: list[Formula] = [hyp for hyp in goal.hyps if not shapes.moves(hyp, [x])]
    linear = shapes.linear_bounds(goal.hyps, [x])
    kept = [linear[n] for n in range(len(linear)) if n in entry(step, "keep", list)]
    require(all(bound.op != "==" for bound in kept), "an equation does not hold on the way")
    at_start = [substituted(bound, values) for bound in kept]
    way = [*fixed, defined(start), *at_start, *kept, Rel(away, ">=")]
    strict = claim.op == ">" and by != "weak"
    premises = goals(goal.hyps, both(guarded(Rel(away, ">" if strict else ">=")), *at_start))
    premises += goals(way, defined(f))
    first = [*fixed, defined(start), *at_start, substituted(defined(f), values)]
    rest = goals(first, Rel(replaced(f, values), ">=" if strict else claim.op))
    # Short of x itself, a bound that tightens along the way is not yet reached.
    tightening = (b for b in kept if not goals(fixed, Rel(-side * b.expr.diff(x), ">")))
    way += [Rel(bound.expr, ">") for bound in tightening]
    slope = side * f.diff(x)
    regular = both(*smooth(f, [x]), defined(slope))
    if by == "turning":
        require(not untied(f, [x]), "the function has a corner")
        premises += goals([*way, defined(f)], regular)
        rest += goals([*first, substituted(regular, values)], Rel(replaced(slope, values), ">="))
        flat = [*way, defined(f), regular, Rel(slope, "==")]
        rest += goals(flat, guarded(Rel(f.diff(x, 2), ">")))
    else:
        beyond = [*way, Rel(away, ">"), defined(f)]
        rest += goals(beyond, both(regular, Rel(slope, ">=" if by == "weak" else ">")))
    return Remaining(premises, rest)
