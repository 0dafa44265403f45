"""The words for a shape that an optimum, or its value, takes from the objective."""

from dataclasses import replace

from symbolic.algebra.statements import Shape
from symbolic.explain.narrator import Narrator, Proof, Proved, Steps
from symbolic.explain.steps import Step, slots
from symbolic.kernel.goals import Goal
from symbolic.language.builders import negative
from symbolic.language.tree import Name, Op
from symbolic.shorten.shortener import Shortener

_FEASIBLE = {"increasing": "grows", "decreasing": "shrinks", "constant": "stays the same"}


def envelope(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, rest = goal.claim, narrator.left(goal, proof)[1]
    assert isinstance(claim, Shape)
    shapes = [sub.claim for sub, _ in rest if isinstance(sub.claim, Shape)]
    best = "maximum" if proof["sign"] > 0 else "minimum"
    words = f"As {{}} is a {best}, it is {claim.kind} in {{}} if the objective is so at each choice"
    if len(shapes) > 1:
        words += f" and the feasible set {_FEASIBLE[shapes[1].kind]}"
    yield narrator.say(f"{words}.", *map(narrator.label, (claim.f, claim.x)))
    chosen = _choices(shapes, "any")
    words = f"For fixed {slots(len(chosen)) or 'choices'}, the objective is"
    yield from _inherited(narrator, rest, narrator.say(words, *chosen), proof["sign"])


def topkis(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, rest = goal.claim, narrator.left(goal, proof)[1]
    assert isinstance(claim, Shape)
    words = "By Topkis's theorem, it is enough that the gain from a higher choice is"
    yield narrator.say(f"{words} {claim.kind} in {{}}.", narrator.label(claim.x))
    shapes = [sub.claim for sub, _ in rest if isinstance(sub.claim, Shape)]
    pair = (*_choices(shapes, "higher"), *_choices(shapes, "any"))
    lead = narrator.say("For two choices that gain is")
    if len(pair) == 2:
        lead = narrator.say("For choices {}, that gain is", Op(">", pair))
    yield from _inherited(narrator, rest, lead, 1)


def _choices(shapes: list[Shape], prefix: str) -> list[Name]:
    found = (x.name for shape in shapes for x in shape.f.free_symbols)
    return [Name(name) for name in sorted(set(found)) if name.startswith(f"{prefix}.")]


def _inherited(narrator: Narrator, rest: list[Proved], lead: Step, sign: int) -> Steps:
    """The first shape that is left is that of the payoff. Any other is that of a constraint."""
    for sub, step in rest:
        inner = narrator
        if isinstance(sub.claim, Shape):
            inner, name = narrator.naming(sign * sub.claim.f, "Pi", "Psi", "Gamma")
            narrator = replace(narrator, local=inner.local)
            inner = inner.calling(sub.claim.f, name if sign > 0 else negative(name))
            inner = replace(inner, shortener=Shortener(narrator.problem, sub.hyps))
            yield narrator.displayed(lead, Op("==", (name, inner.short(sign * sub.claim.f))))
            lead, sign = narrator.say("A constraint has the slack"), 1
        yield from inner.tell_all([(sub, step)])
