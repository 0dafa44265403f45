"""Rules that add a fact to the hypotheses, or use an equation."""

from symbolic.algebra.statements import Rel, both, guarded, leaves, substituted
from symbolic.functions import LEMMAS
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import (
    Remaining,
    Step,
    comparison,
    defined,
    keeps_sides,
    read_rel,
    read_values,
    reads,
    within_laws,
)
from symbolic.models import laws
from symbolic.models.problem import Problem


def cut(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """If the hypotheses give A, and with A they give the claim, then they give the claim.

    Premise: the comparison `show` is defined and true.
    """
    rel = guarded(read_rel(problem, entry(step, "show", str)))
    return Remaining(goals(goal.hyps, rel), goal.given(rel))


def instance(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """What holds for all values of some symbols holds for any of them.

    Premises: `show` follows from `given` alone; the values `at` are defined and satisfy `given`.
    Neither may read an undefined function, or move a derivative across its corner.
    """
    given = [guarded(read_rel(problem, text)) for text in entry(step, "given", list)]
    rel, values = guarded(read_rel(problem, entry(step, "show", str))), read_values(problem, step)
    keeps_sides(values, rel, *given)
    require(not reads(Goal(tuple(given), rel)), "a law does not hold for all values")
    applies = both(defined(*values.values()), substituted(both(*given), values))
    premises = goals(given, rel) + goals(goal.hyps, applies)
    return Remaining(premises, goal.given(substituted(rel, values)))


def law_of(problem: Problem, step: Step) -> laws.Law:
    name = entry(step, "name", str)
    require(name in problem.laws or name in LEMMAS, "a step cites an unknown lemma")
    return problem.laws.get(name) or laws.lemma(name)


def lemma(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A trusted lemma, or a law of the model, holds at any values that meet its premises.

    Premises: the values `at` are defined, and meet those of the lemma `name`.
    """
    law, values = law_of(problem, step), read_values(problem, step)
    require(set(values) == set(law.variables), "a lemma is applied to the wrong symbols")
    applies = both(defined(*values.values()), substituted(both(*law.premises), values))
    return Remaining(goals(goal.hyps, applies), goal.given(substituted(law.conclusion, values)))


def substitute(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """Equals may replace equals, in the hypotheses and in a claim about one point.

    Premise: the one symbol of `at` equals its value, which is defined. No derivative's corner may
    depend on that symbol.
    """
    values = read_values(problem, step)
    pointwise = all(isinstance(leaf, Rel) for leaf in leaves(goal.claim))
    require(len(values) == 1 and pointwise, "one symbol is replaced, in a comparison")
    ((x, value),) = values.items()
    keeps_sides(values, goal.claim, *goal.hyps)
    within_laws(goal, Goal((), Rel(value, "==")))
    hyps = [substituted(hyp, values) for hyp in goal.hyps]
    return Remaining(
        premises=goals(goal.hyps, guarded(Rel(x - value, "=="))),
        rest=goals(hyps, substituted(goal.claim, values)),
        reads_checked=True,
    )


def equal(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A number is zero if it is both at least zero and at most zero.

    Left to show: those two, for a claim that is an equation.
    """
    claim = comparison(goal)
    require(claim.op == "==", "the rule is for equations")
    return Remaining(rest=goals(goal.hyps, both(Rel(claim.expr, ">="), Rel(-claim.expr, ">="))))
