"""Rules for shapes: that a function is increasing, convex and so on, and that it is not."""

from collections.abc import Container

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import (
    Rel,
    Shape,
    both,
    guarded,
    signed,
    smooth,
    substituted,
    untied,
)
from symbolic.functions import Pick
from symbolic.kernel import shapes
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, defined, read_rel, read_values
from symbolic.language.shapes import PEAKS, SLOPES
from symbolic.models.problem import Problem


def shape(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A function that is continuous on an interval has the shape that its derivative's sign gives.

    The interval holds the domain, and is cut out by its linear bounds and by those of `keep`. Left
    to show: that it is an interval, that the function is defined on it, that each jump and each
    corner goes the right way, and last the sign of the derivative inside.
    """
    claim = _wanted(problem, goal, SLOPES)
    jointly = step.get("corners") == "jointly"
    return Remaining(rest=shapes.obligations(problem, goal, claim, _kept(problem, step), jointly))


def one_peak(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A continuous function on an interval is quasiconcave if it never rises after it has fallen.

    The interval is as for `shape`. Left to show, `by` "turning": the function is smooth, and curves
    down wherever it is flat. Or `by` "pairs": where its slope is negative, the slope is not
    positive at any larger x#1. For a quasiconvex function all this is said of its negative.
    """
    claim = _wanted(problem, goal, PEAKS)
    interval = shapes.Interval(problem, goal, claim, _kept(problem, step))
    f, x, inside = PEAKS[claim.kind] * claim.f, claim.x, interval.inside
    rising = problem.derivative(f, x)
    regular = both(*smooth(f, interval.moving), defined(rising))
    premises = [*interval.premises, *shapes.steps(problem, interval, f, 0), *goals(inside, regular)]
    if entry(step, "by", str) == "turning":
        require(not untied(f, interval.moving), "the function has a corner")
        curved = guarded(Rel(-problem.derivative(rising, x), ">"))
        return Remaining(premises, goals([*inside, regular, Rel(rising, "==")], curved))
    require(len(interval.moving) == 1 and not problem.declared, "the function is not explicit")
    further = {x: sp.Symbol(f"{x}_further")}
    require(not any(shapes.moves(h, [further[x]]) for h in (*inside, claim)), "a name is taken")
    here = both(*inside, regular)
    hyps = [here, substituted(here, further), Rel(further[x] - x, ">"), Rel(-rising, ">")]
    return Remaining(premises, goals(hyps, substituted(Rel(-rising, ">="), further)))


def differences(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """On a run of whole numbers, a function has the shape that its differences give.

    The run is cut out by the domain's linear bounds. Left to show: the function is defined on it,
    and the sign of the first or second difference wherever its points are all in the run.
    """
    claim = _wanted(problem, goal, SLOPES)
    interval, x = shapes.Interval(problem, goal, claim, []), claim.x
    require(problem.is_whole(x) and len(interval.moving) == 1, "the rule is for a whole number")
    require(not untied(claim.f, [x], Pick), "the function may have two values")
    order, sign = SLOPES[claim.kind]
    run = both(*interval.bounds, defined(claim.f))
    difference = claim.f
    for _ in range(order):
        difference = replaced(difference, {x: x + 1}) - difference
    hyps = [*interval.fixed, *(substituted(run, {x: x + n}) for n in range(order + 1))]
    return Remaining(interval.premises, goals(hyps, signed(difference, sign)))


def _wanted(problem: Problem, goal: Goal, kinds: Container[str]) -> Shape:
    claim = goal.claim
    if not isinstance(claim, Shape) or claim.negated or claim.kind not in kinds:
        raise InvalidCertificate("a rule for shapes is used on another statement")
    movable = problem.along_branch(claim) or claim.x not in problem.pinned
    require(movable, "a law may fail between two points")
    return claim


def _kept(problem: Problem, step: Step) -> list[Rel]:
    return [read_rel(problem, text) for text in entry(step, "keep", list)]


def fails(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A function lacks a shape if its derivative has the wrong sign at one interior point.

    Left to show: the point, with x replaced as `at` says, is inside the domain, the function is
    smooth there, and the sign is strictly wrong.
    """
    claim, values = goal.claim, read_values(problem, step)
    if not isinstance(claim, Shape) or not claim.negated or not set(values) <= {claim.x}:
        raise InvalidCertificate("the rule for missing shapes is used on another statement")
    require(not problem.pinned & set(values), "a law may fail at the other value")
    whole = all(value.is_Integer for value in values.values())
    require(whole or not problem.is_whole(claim.x), "the other value is not a whole number")
    wrong = substituted(shapes.fails_nearby(problem, claim), values)
    return Remaining(rest=goals(goal.hyps, both(defined(*values.values()), wrong)))
