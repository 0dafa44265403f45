"""Rules that sign an expression outright: by an exact identity, or in ball arithmetic."""

from fractions import Fraction

import sympy as sp

from symbolic.algebra.statements import Rel, both, symbols
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.identities import Identity
from symbolic.kernel.intervals import MAX_ORDER, positive_on
from symbolic.kernel.rules.base import Remaining, Step, comparison
from symbolic.models.problem import Problem


def identity(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """Sums, products and quotients of signed things have the signs that those give them.

    The claim, cleared of denominators, must equal `term` as a polynomial in the atoms, and the term
    must be built from hypotheses, squares and evident signs, as `kernel.identities` lists.
    """
    comparison(goal)
    Identity(goal, problem.plain, entry(step, "where", dict)).check(step.get("term"))
    return Remaining()


def interval(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """An expression that is positive on all of a closed box is positive at each point of it.

    `box` must give rational ends to every symbol of the claim, and subdivision in ball arithmetic
    must find the expression defined and positive there, with Taylor polynomials of `order` if one
    is given. Premise: the symbols lie in the box.
    """
    claim, box, inside = comparison(goal), {}, []
    for name, ends in entry(step, "box", dict).items():
        require(isinstance(ends, list) and len(ends) == 2, "a range has two ends")
        x, low, high = sp.Symbol(name), *map(problem.plain.stored, ends)
        require(low.is_Rational and high.is_Rational and low <= high, "a range is two rationals")
        box[x] = Fraction(low.p, low.q), Fraction(high.p, high.q)
        inside += [Rel(x - low, ">="), Rel(high - x, ">=")]
    require(claim.op != "==" and set(symbols(claim)) <= set(box), "the box does not fit")
    order = entry(step, "order", int) if "order" in step else 0
    require(order == 0 or 2 <= order <= MAX_ORDER, "the order is out of range")
    require(positive_on(claim.expr, box, order=order), "subdivision does not confirm a step")
    return Remaining(premises=goals(goal.hyps, both(*inside)))
