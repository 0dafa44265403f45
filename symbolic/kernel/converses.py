"""What it takes for a condition to be necessary for a claim, as well as sufficient."""

from dataclasses import replace

from symbolic.algebra.statements import (
    FALSE,
    Formula,
    Rel,
    Shape,
    both,
    either,
    guarded,
    guards,
    leaves,
    negation,
    rebuilt,
    smooth,
    untied,
)
from symbolic.functions import Pick, parts
from symbolic.kernel import shapes
from symbolic.kernel.errors import require
from symbolic.kernel.goals import Goal, goals
from symbolic.language.shapes import SLOPES
from symbolic.language.tree import Op
from symbolic.models.problem import Problem, problems
from symbolic.models.question import Question
from symbolic.models.theory import theory_of


def converse_goals(question: Question, condition: str) -> list[tuple[Problem, list[Goal]]]:
    """Each case, with the goals which show that the claim holds at no point outside the condition.

    A shape fails at a point if it fails in every neighbourhood of it. It does so where the function
    is smooth or has a corner, its slope on each side is strictly wrong, and its symbol has room to
    move. So the goals are: outside the condition, each shape's slope tells; and the claim, with
    each shape read as the sign of its slope on either side, gives the condition.
    """
    needed = question.model.read(condition)
    joint = replace(question, tree=Op("and", (question.tree, needed)))
    require(theory_of(question).reads_alike(joint), "the condition changes what the claim means")
    found = []
    for problem in problems(joint):
        claim, wanted = map(problem.reader.statement, (question.tree, needed))
        require(not problem.reader.unsettled, "there may be other equilibria")
        left: list[Goal] = []
        for shape in (leaf for leaf in leaves(claim) if isinstance(leaf, Shape)):
            outside = [*problem.hyps, *shape.guards, negation(wanted)]
            left += goals(outside, _slope_tells(problem, shape))
        found.append((problem, left + goals([*problem.hyps, _by_slopes(problem, claim)], wanted)))
    return found


def _by_slopes(problem: Problem, claim: Formula) -> Formula:
    def read(leaf: Rel | Shape) -> Formula:
        return leaf if isinstance(leaf, Rel) else guarded(shapes.slope(problem, leaf))

    return rebuilt(claim, read)


def _slope_tells(problem: Problem, shape: Shape) -> Formula:
    whole = problem.is_whole(shape.x)
    require(shape.kind in SLOPES and not (shape.negated or whole), "no slope tells of this shape")
    moving = problem.moving(shape.x)
    jumps = (jump for jump in parts(shape.f, Pick) if jump not in problem.reader.continuous)
    apart = (Rel(jump.switch, "!=") for jump in jumps if jump.switch.has(*moving))
    regular = [*smooth(shape.f, moving), *apart]
    room = either(*(_room(problem, shape, side) for side in (1, -1)))
    return both(*regular, *guards(shapes.slope(problem, shape).expr), room)


def _room(problem: Problem, shape: Shape, side: int) -> Formula:
    """The domain goes on from the point to one side: each bound is slack, or slackens that way."""
    moving = problem.moving(shape.x)

    def goes_on(leaf: Rel | Shape) -> Formula:
        assert isinstance(leaf, Rel)
        if not leaf.expr.has(*moving) or leaf in problem.equations:
            return leaf
        if leaf.op == "==":
            return FALSE
        continuous = untied(leaf.expr, moving, Pick)
        if leaf.op != ">=":
            return both(*continuous, leaf)
        slackens = guarded(Rel(side * problem.derivative(leaf.expr, shape.x), ">"))
        tight = both(*smooth(leaf.expr, moving), leaf, slackens)
        return both(*continuous, either(Rel(leaf.expr, ">"), tight))

    return rebuilt(both(*problem.hyps, *shape.guards), goes_on)
