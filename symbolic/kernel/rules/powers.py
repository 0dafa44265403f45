"""The rule that compares two powers without multiplying them out."""

from symbolic.algebra.sizes import raised
from symbolic.algebra.statements import Formula, Rel, both, either
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, comparison, defined
from symbolic.models.problem import Problem


def power(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A power rises with its base; and with its exponent if the base is above 1, else it falls.

    The claim is uᵖ − vᑫ ≥ 0 or > 0, for `bases` u and v and positive rational `exponents` p and q.
    If p = q is odd it needs u ≥ v, and if even, u² ≥ v² or u ≥ v ≥ 0. Otherwise it needs u ≥ v ≥ 0,
    with u ≥ 1 if p > q and v ≤ 1 if p < q. A strict claim needs one of these steps strict.
    """
    claim, stored = comparison(goal), problem.plain.stored
    bases, exponents = entry(step, "bases", list), entry(step, "exponents", list)
    require(len(bases) == len(exponents) == 2, "two powers are compared")
    u, v, p, q = map(stored, (*bases, *exponents))
    require(all(n.is_Rational and n > 0 for n in (p, q)), "an exponent is not a positive number")
    require(claim.op in (">", ">="), "the rule is for inequalities")
    require(claim.expr == raised(u, p) - raised(v, q), "the claim does not compare those powers")
    larger, signed = Rel(u - v, claim.op), Rel(v, ">=")
    needed: Formula = both(signed, larger)
    if p == q and p.is_odd:
        needed = larger
    elif p == q and p.is_even:
        needed = either(Rel(u**2 - v**2, claim.op), needed)
    elif p != q:
        margin = u - 1 if p > q else 1 - v
        needed = both(needed, Rel(margin, ">="))
        if claim.op == ">":
            needed = either(both(Rel(v, ">"), Rel(u - v, ">="), Rel(margin, ">")), needed)
    return Remaining(goals(goal.hyps, defined(u, v)), goals([*goal.hyps, defined(u, v)], needed))
