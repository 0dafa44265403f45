"""The rule that trusts the solver z3."""

from symbolic.algebra.statements import flip
from symbolic.kernel import smt
from symbolic.kernel.errors import require
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.base import Remaining, Step, comparison
from symbolic.models.problem import Problem


def z3(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A comparison holds if no real numbers satisfy the hypotheses together with its negation.

    Each atom is a real variable, tied only by its known sign and, for a root, by its equation. That
    admits more points than the functions do, so z3's "unsatisfiable" covers the true ones.
    """
    facts = [*goal.facts, flip(comparison(goal))]
    require(smt.impossible(goal.algebra, facts), "z3 does not confirm a step")
    return Remaining()
