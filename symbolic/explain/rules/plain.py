"""The wording of a rule that needs only one sentence."""

from symbolic.algebra.statements import Rel
from symbolic.explain.narrator import Narrator, Proof, Steps, Teller
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.base import comparison


def plainly(words: str, *fields: str, concluding: bool = False) -> Teller:
    """The sentence, and then the proofs of all that the step leaves.

    Each `{}` takes the formula that the step stores under one of the `fields`. With `concluding`, a
    last sentence states the comparison that has been shown.
    """

    def tell(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
        stored = (narrator.short(narrator.problem.plain.stored(proof[key])) for key in fields)
        yield narrator.say(words, *stored)
        premises, rest = narrator.left(goal, proof)
        yield from narrator.tell_all([*premises, *rest])
        if concluding and isinstance(goal.claim, Rel):
            yield from conclusion(narrator, goal, "Hence")

    return tell


def conclusion(narrator: Narrator, goal: Goal, lead: str) -> Steps:
    """The goal's comparison, by its label if it has one."""
    claim = comparison(goal)
    shown = narrator.chain(claim) if claim.expr in narrator.labels else narrator.stated(claim)
    return narrator.assert_that(lead, goal, shown)
