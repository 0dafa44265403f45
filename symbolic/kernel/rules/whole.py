"""The rule for symbols that take only whole values."""

from symbolic.algebra.statements import Rel
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.base import Remaining, Step
from symbolic.models.problem import Problem

# Below any other rule a symbol may range over all real numbers, as it does on the way to an anchor.
KEEP_SYMBOLS_WHOLE = frozenset(
    ("whole", "differences", "either", "cases", "split", "branch", "cut", "substitute", "equal")
)


def whole(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A polynomial with whole coefficients, at whole numbers, is at most 0 or at least 1.

    Left to show: the claim in each of the two cases, for the polynomial `on`.
    """
    expr = problem.plain.stored(entry(step, "on", str))
    require(problem.takes_whole_values(expr), "a step takes for whole what may not be")
    return Remaining(rest=goal.given(Rel(-expr, ">=")) + goal.given(Rel(expr - 1, ">=")))
