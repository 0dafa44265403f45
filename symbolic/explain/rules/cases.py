"""The words for an argument by cases."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import sympy as sp

from symbolic.algebra.statements import (
    FALSE,
    Either,
    Formula,
    Rel,
    conjuncts,
    expressions,
    flip,
    leaves,
    negation,
)
from symbolic.explain.narrator import ZERO, Narrator, Proof, Proved, Steps, indented
from symbolic.explain.steps import Step, slots
from symbolic.functions import Where, parts
from symbolic.functions.regimes import Regime
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import read_rel, resolved
from symbolic.kernel.sides import turn_of
from symbolic.language.builders import all_of, any_of
from symbolic.language.tree import Node, Op
from symbolic.typeset.formulas import Math

_ONLY = "Only the case in which "

Case = tuple[tuple[Node, ...], list[Step]]  # its conditions, and its steps


def merged(narrator: Narrator, told: Iterable[Case]) -> Steps:
    """Cases that say the same are one, and a single case needs no heading."""
    told = list(told)
    if len({tuple(map(str, steps)) for _, steps in told}) == 1:
        yield from told[0][1]
        return
    alike: dict[tuple[str, ...], list[Case]] = {}
    for case in chain.from_iterable(map(_flattened, told)):
        alike.setdefault(tuple(map(str, case[1])), []).append(case)
    for group in alike.values():
        if steps := group[0][1]:
            yield from headed(narrator, [conditions for conditions, _ in group], steps)


def headed(narrator: Narrator, options: Sequence[Sequence[Node]], steps: Sequence[Step]) -> Steps:
    """The steps under a heading, whose options each have a list of conditions."""
    joined = any_of([all_of(conditions) or ZERO for conditions in options])
    if all(len(conditions) == 1 for conditions in options) and not _is_either(joined):
        options = [[joined]]
    words = ", or that ".join(slots(len(conditions)) for conditions in options)
    heading = narrator.say(f"Suppose that {words}.", *chain.from_iterable(options))
    supposed = options[0] if len(options) == 1 else [joined]
    yield replace(heading, supposes=tuple(map(narrator.math, supposed)))
    yield from indented(steps)


def _is_either(tree: Node) -> bool:
    return isinstance(tree, Op) and tree.op == "or"


def _flattened(case: Case) -> list[Case]:
    """A case that is nothing but further cases is those, each under both conditions."""
    conditions, steps = case
    if not steps or not all(step.depth or step.supposes for step in steps):
        return [case]
    found: list[Case] = []
    for step in steps:
        if step.depth:
            found[-1][1].append(replace(step, depth=step.depth - 1))
        else:
            more = (condition.tree for condition in step.supposes)
            found.append((tuple(dict.fromkeys((*conditions, *more))), []))
    return found


def _is_empty(proved: Sequence[Proved]) -> bool:
    """Whether one identity shows that a case cannot arise."""
    for goal, proof in proved:
        inner = proof["then"] if proof["rule"] == "absurd" else [proof]
        impossible = proof["rule"] == "absurd" or goal.claim == FALSE
        if impossible and all(step["rule"] == "identity" for step in inner):
            return True
    return False


def absurd(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    yield from narrator.tell_all(narrator.left(goal, proof)[1])


def either(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """An implication supposes its premise. The last option is the conclusion, as a rule."""
    assert isinstance(goal.claim, Either)
    others = list(goal.claim.parts)
    taken = others.pop(proof["take"])
    supposed = [negation(_without_guards(other)) for other in others]
    shown = [narrator.supposed(part) for part in conjuncts(supposed)]
    told = list(narrator.shows([*goal.hyps, *supposed], taken, narrator.left(goal, proof)[1]))
    yield from headed(narrator, [shown], told) if shown and told else told


def _without_guards(formula: Formula) -> Formula:
    kept = [p for p in conjuncts([formula]) if not (isinstance(p, Rel) and p.guard)]
    return kept[0] if len(kept) == 1 else formula


def cases(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    choice = [hyp for hyp in goal.hyps if isinstance(hyp, Either)][proof["on"]]
    others = [hyp for hyp in goal.hyps if hyp != choice]
    rest = narrator.left(goal, proof)[1]
    told = []
    needed = {leaf for leaf in leaves(choice) if isinstance(leaf, Rel) and leaf.guard}
    for option in choice.parts:
        last = conjuncts([option])[-1]
        if isinstance(last, Rel) and flip(last) in needed:
            continue  # There a formula is undefined, which the reader takes not to happen.
        hyps = conjuncts([*others, option])
        steps = narrator.shows(hyps, goal.claim, _under(hyps, goal.claim, rest))
        told.append(((narrator.supposed(option),), list(steps)))
    return merged(narrator, told)


def _under(hyps: Sequence[Formula], claim: Formula, proved: Iterable[Proved]) -> list[Proved]:
    """The goals of one case, as the kernel makes them."""
    proofs = dict(proved)
    return [(goal, proofs[goal]) for goal in goals(hyps, claim) if goal in proofs]


def split(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    rel = read_rel(narrator.problem, proof["on"])
    premises, rest = narrator.left(goal, proof)
    yield from narrator.afresh().tell_all(premises)
    if rel == goal.claim:
        opposite = flip(rel)
        yield narrator.say("Suppose for a contradiction that {}.", narrator.supposed(opposite))
        yield from narrator.knowing(opposite).tell_all(
            _under([*goal.hyps, opposite], goal.claim, rest)
        )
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
        steps = narrator.shows(hyps, goal.claim, _under(hyps, goal.claim, rest))
        told.append(((narrator.supposed(side),), list(steps)))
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
    told, empty = [], False
    # The solution of a model has said which side of its own corners it is on.
    regimes = parts(sp.Tuple(*expressions(goal.claim)), Regime)
    settled = switch.is_Rational or narrator.problem.question.model.solution
    settled = settled and not any(turn_of(regime, switch) for regime in regimes)
    for side, there in sides.items():
        hyps = [*(resolved(hyp, switch, side) for hyp in goal.hyps), there]
        claim = resolved(goal.claim, switch, side)
        proved = _under(hyps, claim, rest)
        if _is_empty(proved) or (switch.is_Rational and (switch > 0) != (side > 0) and switch != 0):
            empty = True
            continue
        inner = replace(narrator, sides=(*narrator.sides, (switch, side)), derived=())
        inner = inner.relabelled(goal.claim, claim)
        told.append(((narrator.supposed(there),), list(inner.shows(hyps, claim, proved))))
    if not told:
        yield narrator.say("That is impossible.")
    elif empty and len(told) == 1 and not settled:
        (conditions, steps), more = told[0], list[Node | Math]()
        if steps and steps[0].words[0] == _ONLY:  # as the next corner says too
            more, steps = [word for word in steps[0].words if isinstance(word, Math)], steps[1:]
        yield narrator.say(f"{_ONLY}{slots(1 + len(more))} arises.", *conditions, *more)
        told = [(conditions, steps)]
    yield from merged(narrator, told)
