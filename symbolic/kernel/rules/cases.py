"""Rules that argue by cases."""

import sympy as sp

from symbolic.algebra.statements import (
    FALSE,
    Either,
    Rel,
    expressions,
    flip,
    negation,
)
from symbolic.functions import Pick, Where, parts
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, defined, read_rel, within_laws
from symbolic.kernel.sides import resolved, same, turn_of
from symbolic.models.problem import Problem


def absurd(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """Anything holds at every point of an empty set.

    Left to show: the hypotheses give 0 > 0.
    """
    return Remaining(rest=goals(goal.hyps, FALSE))


def either(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A or B holds if A does wherever B does not.

    Left to show: alternative number `take`, given what is known where the others fail or are
    undefined.
    """
    options = list(goal.claim.parts) if isinstance(goal.claim, Either) else []
    require(0 <= (n := entry(step, "take", int)) < len(options), "there is no such alternative")
    taken = options.pop(n)
    return Remaining(rest=goals([*goal.hyps, *map(negation, options)], taken))


def cases(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """What follows from A, and also from B, follows from A or B.

    Left to show: the claim under each alternative of the hypothesis number `on` that has any.
    """
    choices = [hyp for hyp in goal.hyps if isinstance(hyp, Either)]
    require(0 <= (n := entry(step, "on", int)) < len(choices), "there is no such hypothesis")
    others = [hyp for hyp in goal.hyps if hyp != choices[n]]
    left = [sub for case in choices[n].parts for sub in goals([*others, case], goal.claim)]
    return Remaining(rest=left)


def split(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """Wherever a comparison is defined, either it or its opposite holds.

    Premise: the comparison `on` is defined. Left to show: the claim with it, and with its opposite.
    """
    rel = read_rel(problem, entry(step, "on", str))
    return Remaining(goals(goal.hyps, defined(rel.expr)), goal.given(rel) + goal.given(flip(rel)))


def branch(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A kink equals its first branch where its switch is ≥ 0, and its second where that is ≤ 0.

    Premise: the switch `on` is defined. Left to show: the claim on each side, corner included, with
    every kink of that switch replaced by its branch; so a derivative counts with both its values at
    the corner. Where a `where` jumps, the corner is a third case, and the two sides leave it out.
    """
    switch = problem.plain.stored(entry(step, "on", str))
    picks = parts(sp.Tuple(*expressions(*goal.hyps, goal.claim)), Pick)
    require(not any(same(pick.switch, sp.S.Zero) for pick in picks), "a corner has no sides")
    within_laws(goal, Goal((), Rel(switch, ">=")))
    jumps = any(isinstance(pick, Where) and turn_of(pick, switch) for pick in picks)
    sides = {side: Rel(side * switch, ">" if jumps else ">=") for side in (1, -1)}
    if jumps:
        sides[0] = Rel(switch, "==")
    left = []
    for side, there in sides.items():
        hyps = [resolved(hyp, switch, side) for hyp in goal.hyps]
        left += goals([*hyps, there], resolved(goal.claim, switch, side))
    return Remaining(goals(goal.hyps, defined(switch)), left, reads_checked=True)
