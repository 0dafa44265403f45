"""Rules for shapes: that a function is increasing, convex and so on, and that it is not."""

from symbolic.algebra.statements import Shape, both, substituted
from symbolic.kernel import shapes
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, defined, read_rel, read_values
from symbolic.models.problem import Problem


def shape(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A function that is continuous on an interval has the shape that its derivative's sign gives.

    The interval holds the domain, and is cut out by its linear bounds and by those of `keep`. Left
    to show: that it is an interval, that the function is defined on it, that each corner bends the
    right way, and last the sign of the derivative on the interior.
    """
    if not isinstance(claim := goal.claim, Shape) or claim.negated:
        raise InvalidCertificate("the rule for shapes is used on another statement")
    movable = problem.along_branch(claim) or claim.x not in problem.pinned
    require(movable, "a law may fail between two points")
    kept = [read_rel(problem, text) for text in entry(step, "keep", list)]
    return Remaining(rest=shapes.obligations(problem, goal, claim, kept))


def fails(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A function lacks a shape if its derivative has the wrong sign at one interior point.

    Left to show: the point, with x replaced as `at` says, is inside the domain, the function is
    smooth there, and the sign is strictly wrong.
    """
    claim, values = goal.claim, read_values(problem, step)
    if not isinstance(claim, Shape) or not claim.negated or not set(values) <= {claim.x}:
        raise InvalidCertificate("the rule for missing shapes is used on another statement")
    require(not problem.pinned & set(values), "a law may fail at the other value")
    wrong = substituted(shapes.fails_nearby(problem, claim), values)
    return Remaining(rest=goals(goal.hyps, both(defined(*values.values()), wrong)))
