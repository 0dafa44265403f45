"""The words for a shape that an optimum, or its value, takes from the objective."""

from symbolic.algebra.statements import Shape
from symbolic.explain.narrator import Narrator, Proof, Steps
from symbolic.kernel.goals import Goal
from symbolic.language.tree import Op


def envelope(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim = goal.claim
    assert isinstance(claim, Shape)
    best = "maximum" if proof["sign"] > 0 else "minimum"
    words = f"Now {{}} is a {best} over the choices, and a {best} of {claim.kind} functions of {{}}"
    yield narrator.say(f"{words} is {claim.kind}.", *map(narrator.label, (claim.f, claim.x)))
    lead = "the payoff" if proof["sign"] > 0 else "the cost with its sign changed"
    yield from _inherited(narrator, goal, proof, f"So fix any choice, and write {lead} as")


def topkis(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim = goal.claim
    assert isinstance(claim, Shape)
    words = "By Topkis's theorem, it is enough that the gain from a higher choice is"
    yield narrator.say(f"{words} {claim.kind} in {{}}.", narrator.label(claim.x))
    yield from _inherited(narrator, goal, proof, "For two choices that gain is")


def _inherited(narrator: Narrator, goal: Goal, proof: Proof, lead: str) -> Steps:
    """The first shape that is left is that of the payoff. Any other is that of a constraint."""
    for sub, step in narrator.left(goal, proof)[1]:
        inner = narrator
        if isinstance(sub.claim, Shape):
            inner, name = narrator.naming(sub.claim.f, "Pi", "Psi", "Gamma")
            shown = Op("==", (name, narrator.short(sub.claim.f)))
            yield narrator.displayed(lead, shown)
            lead = "The open choices only widen, for a constraint has the slack"
        yield from inner.tell_all([(sub, step)])
