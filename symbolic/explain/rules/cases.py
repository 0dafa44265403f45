"""The words for an argument by cases."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import sympy as sp

from symbolic.algebra.statements import (
    Either,
    Formula,
    Rel,
    conjuncts,
    expressions,
    flip,
    negation,
)
from symbolic.explain.narrator import Narrator, Proof, Proved, Steps, indented, slots
from symbolic.explain.steps import Step
from symbolic.functions import Where, parts
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules import read_rel, resolved
from symbolic.kernel.sides import turn_of
from symbolic.language.builders import any_of
from symbolic.language.tree import Node

Case = tuple[Node, list[Step]]  # its condition, and its steps


def merged(narrator: Narrator, told: Iterable[Case], heading: str = "Suppose that {}.") -> Steps:
    """Cases that say the same are one, and a single case needs no heading."""
    alike: dict[tuple[str, ...], list[Case]] = {}
    for case in told:
        alike.setdefault(tuple(map(str, case[1])), []).append(case)
    for group in alike.values():
        steps = group[0][1]
        if len(alike) == 1:
            yield from steps
        elif steps:
            yield narrator.say(heading, any_of([condition for condition, _ in group]))
            yield from indented(steps)


def absurd(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    yield from replace(narrator, labels={}).tell_all(narrator.left(goal, proof)[1])


def either(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """An implication supposes its premise. The last option is the conclusion, as a rule."""
    assert isinstance(goal.claim, Either)
    others = list(goal.claim.parts)
    taken = others.pop(proof["take"])
    supposed = [negation(_without_guards(other)) for other in others]
    shown = [_condition(narrator, part) for part in conjuncts(supposed)]
    told = list(narrator.shows([*goal.hyps, *supposed], taken, narrator.left(goal, proof)[1]))
    if shown and told:
        yield narrator.say(f"Suppose that {slots(len(shown))}.", *shown)
        yield from indented(told)
    else:
        yield from told


def _without_guards(formula: Formula) -> Formula:
    kept = [p for p in conjuncts([formula]) if not (isinstance(p, Rel) and p.guard)]
    return kept[0] if len(kept) == 1 else formula


def _condition(narrator: Narrator, formula: Formula) -> Node:
    if isinstance(formula, Rel) and formula.expr in narrator.labels:
        return narrator.chain(formula)
    return narrator.stated(formula)


def cases(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    choice = [hyp for hyp in goal.hyps if isinstance(hyp, Either)][proof["on"]]
    others = [hyp for hyp in goal.hyps if hyp != choice]
    rest = narrator.left(goal, proof)[1]
    told = []
    for option in choice.parts:
        hyps = conjuncts([*others, option])
        steps = narrator.shows(hyps, goal.claim, _under(hyps, rest))
        told.append((_condition(narrator, option), list(steps)))
    return merged(narrator, told)


def _under(hyps: Sequence[Formula], proved: Iterable[Proved]) -> list[Proved]:
    """The goals of one case: they have its hypotheses, and at most some guards more."""
    wanted = conjuncts(hyps)
    return [pair for pair in proved if pair[0].hyps[: len(wanted)] == wanted]


def split(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    rel = read_rel(narrator.problem, proof["on"])
    premises, rest = narrator.left(goal, proof)
    yield from narrator.afresh().tell_all(premises)
    if rel == goal.claim:
        opposite = flip(rel)
        yield narrator.say("Suppose, on the contrary, that {}.", _condition(narrator, opposite))
        yield from narrator.tell_all(_under([*goal.hyps, opposite], rest))
        return
    yield from _on_each(narrator, goal, (rel, flip(rel)), rest)


def whole(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    expr, rest = narrator.problem.plain.stored(proof["on"]), narrator.left(goal, proof)[1]
    sides = Rel(-expr, ">="), Rel(expr - 1, ">=")
    words = "Since {} is a whole number, either {} or {}."
    yield narrator.say(words, narrator.short(expr), *map(narrator.stated, sides))
    yield from _on_each(narrator, goal, sides, rest)


def _on_each(narrator: Narrator, goal: Goal, sides: Iterable[Rel], rest: list[Proved]) -> Steps:
    told = []
    for side in sides:
        hyps = [*goal.hyps, side]
        steps = narrator.knowing(side).shows(hyps, goal.claim, _under(hyps, rest))
        told.append((narrator.stated(side), list(steps)))
    return merged(narrator, told)


def branch(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """On each side of a corner, a label stands for the formula of that side."""
    switch = narrator.problem.plain.stored(proof["on"])
    premises, rest = narrator.left(goal, proof)
    yield from narrator.afresh().tell_all(premises)
    kinks = parts(sp.Tuple(*expressions(*goal.hyps, goal.claim)), Where)
    jumps = any(turn_of(kink, switch) for kink in kinks)
    sides = {side: Rel(side * switch, ">" if jumps else ">=") for side in (1, -1)}
    if jumps:
        sides[0] = Rel(switch, "==")
    told = []
    for side, there in sides.items():
        hyps = [*(resolved(hyp, switch, side) for hyp in goal.hyps), there]
        claim = resolved(goal.claim, switch, side)
        inner = replace(narrator, sides=(*narrator.sides, (switch, side)))
        inner = inner.relabelled(goal.claim, claim)
        steps = list(inner.knowing(there).shows(hyps, claim, _under(hyps, rest)))
        told.append((narrator.stated(there), steps))
        rest = [pair for pair in rest if pair not in _under(hyps, rest)]
    yield from merged(narrator, told)
    yield from narrator.tell_all(rest)
