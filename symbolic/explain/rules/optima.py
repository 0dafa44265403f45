"""The words for a shape that an optimum, or its value, takes from the objective."""

from dataclasses import replace

from symbolic.algebra.statements import Shape
from symbolic.explain.narrator import Narrator, Proof, Steps
from symbolic.kernel.goals import Goal
from symbolic.language.builders import negative
from symbolic.language.tree import Op


def envelope(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim = goal.claim
    assert isinstance(claim, Shape)
    best = "maximum" if proof["sign"] > 0 else "minimum"
    words = f"As {{}} is a {best} over the choices, it is {claim.kind} in {{}} if the objective is"
    yield narrator.say(f"{words} so for each choice.", *map(narrator.label, (claim.f, claim.x)))
    lead = "For any fixed choice, the objective is"
    yield from _inherited(narrator, goal, proof, lead, proof["sign"])


def topkis(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim = goal.claim
    assert isinstance(claim, Shape)
    words = "By Topkis's theorem, it is enough that the gain from a higher choice is"
    yield narrator.say(f"{words} {claim.kind} in {{}}.", narrator.label(claim.x))
    yield from _inherited(narrator, goal, proof, "For two choices that gain is", 1)


def _inherited(narrator: Narrator, goal: Goal, proof: Proof, lead: str, sign: int) -> Steps:
    """The first shape that is left is that of the payoff. Any other is that of a constraint."""
    for sub, step in narrator.left(goal, proof)[1]:
        inner = narrator
        if isinstance(sub.claim, Shape):
            inner, name = narrator.naming(sign * sub.claim.f, "Pi", "Psi", "Gamma")
            narrator = replace(narrator, local=inner.local)
            inner = inner.calling(sub.claim.f, name if sign > 0 else negative(name))
            yield narrator.displayed(lead, Op("==", (name, narrator.short(sign * sub.claim.f))))
            lead, sign = (
                "The slack of a constraint must have that shape too. It is",
                1,
            )
        yield from inner.tell_all([(sub, step)])
