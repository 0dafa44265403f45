"""The words for an argument by cases."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain

import sympy as sp

from symbolic.algebra.statements import (
    FALSE,
    Either,
    Formula,
    Rel,
    compare,
    conjuncts,
    expressions,
    flip,
    leaves,
    negation,
)
from symbolic.explain.narrator import ZERO, Narrator, Proof, Proved, Steps, indented
from symbolic.explain.steps import Step, sentence, slots
from symbolic.explain.through import value_on_side
from symbolic.functions import Expr, Kink, Pick, Where, parts
from symbolic.functions.regimes import Regime
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import read_rel, resolved
from symbolic.kernel.sides import same, turn_of
from symbolic.language.builders import all_of, any_of
from symbolic.language.tree import Node, Op
from symbolic.shorten.entailment import follows
from symbolic.shorten.signs import Signs
from symbolic.typeset.formulas import Math

_ONLY, _ASSUMED = "Only the case in which ", "By assumption, "

Case = tuple[tuple[Node, ...], list[Step]]  # its conditions, and its steps
# The steps for a claim under some hypotheses, or None if those cannot hold.
Prove = Callable[[Narrator, Sequence[Formula], Formula], list[Step] | None]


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
    switch = narrator.problem.plain.stored(proof["on"])
    premises, rest = narrator.left(goal, proof)
    yield from narrator.afresh().tell_all(premises)

    def prove(inner: Narrator, hyps: Sequence[Formula], claim: Formula) -> list[Step] | None:
        proved = _under(hyps, claim, rest)
        return None if _is_empty(proved) else list(inner.shows(hyps, claim, proved))

    yield from on_sides(narrator, goal, switch, prove)


def on_sides(narrator: Narrator, goal: Goal, switch: Expr, prove: Prove) -> Steps:
    """On each side of a corner, a label stands for the formula of that side."""
    kinks = parts(sp.Tuple(*expressions(*goal.hyps, goal.claim)), Where)
    jumps = any(turn_of(kink, switch) for kink in kinks)
    sides = {side: Rel(side * switch, ">" if jumps else ">=") for side in (1, -1)}
    if jumps:
        sides[0] = Rel(switch, "==")
    every = len(sides)
    known = any(same(switch, turn * other) for other, _ in narrator.sides for turn in (1, -1))
    if taken := side_taken(narrator, goal.facts, switch):
        sides = {taken: sides[taken]}
    told = []
    for side, there in sides.items():
        hyps = [*(resolved(hyp, switch, side) for hyp in goal.hyps), there]
        claim = resolved(goal.claim, switch, side)
        inner = replace(narrator, sides=(*narrator.sides, (switch, side)))
        inner = replace(inner, derived=narrator.derived if taken else ()).relabelled(
            goal.claim, claim
        )
        if (steps := prove(inner, hyps, claim)) is not None:
            told.append((there, steps if known else [*value_on_side(inner, claim), *steps]))
    # The solution of a model has said which side of its own corners it is on.
    regimes = parts(sp.Tuple(*expressions(*goal.hyps, goal.claim)), Regime)
    solved = bool(narrator.problem.question.model.solution)
    settled = solved and not any(turn_of(regime, switch) for regime in regimes)
    steps = list(merged(narrator, [((narrator.supposed(there),), s) for there, s in told]))
    if not told:
        steps = [narrator.say("That is impossible.")]
    elif steps and len(told) == 1 < every and not (settled or known):
        steps = joined([*only_side(narrator, goal.facts, told[0][0]), *steps])
    elif len(steps) == 1 < len(told) and steps[0].words[0] == "Hence" and not settled:
        steps = [replace(steps[0], words=("In each case,", *steps[0].words[1:]))]
    yield from steps


def joined(steps: Sequence[Step]) -> list[Step]:
    """The first two as one sentence, if both say in the same words which side is taken."""
    for opening, ending in ((_ONLY, " arises."), (_ASSUMED, ".")):
        alike = [s for s in steps[:2] if s.words[0] == opening and not (s.asserted or s.display)]
        if len(alike) == 2:
            shown = [word for step in alike for word in step.words if isinstance(word, Math)]
            return [sentence(opening + slots(len(shown)) + ending, *shown), *steps[2:]]
    return list(steps)


def side_taken(narrator: Narrator, facts: Sequence[Rel], switch: Expr) -> int:
    """The side of a corner to which the facts keep, or 0. The corner counts if nothing jumps."""
    problem = narrator.problem
    claimed = (leaf for leaf in leaves(problem.holds) if not (isinstance(leaf, Rel) and leaf.guard))
    picks = parts(sp.Tuple(*expressions(*claimed)), Pick)
    jumps = any(turn_of(pick, switch) and pick not in problem.reader.continuous for pick in picks)
    if switch.has(Kink):
        return 0
    if seen := Signs(facts).of(switch):
        return seen.sign if not jumps or follows(facts, Rel(seen.sign * switch, ">")) else 0
    sides = (1, -1) if problem.question.model.solution else ()
    return next((s for s in sides if follows(facts, Rel(s * switch, ">" if jumps else ">="))), 0)


def only_side(narrator: Narrator, facts: Sequence[Rel], there: Rel) -> Steps:
    """Why the other side of a corner does not arise, unless that has just been supposed."""
    shown = narrator.supposed(there)
    if isinstance(shown, Op) and not Signs(facts).of(there.expr):
        left, right = map(narrator.readback.value, shown.args)  # It may have shed its roots.
        there = compare(left, shown.op, right)
    seen = Signs(facts).of(there.expr)
    if not (seen and seen.sign > 0):
        yield narrator.say(_ONLY + "{} arises.", shown)
        return
    reasons = [fact for fact in seen.facts if not narrator.is_routine(fact)]
    if len(reasons) == 1 and narrator.is_like(reasons[0], there):
        if narrator.is_assumed(reasons[0]):
            yield narrator.say(_ASSUMED + "{}.", narrator.quoted(reasons[0]))
    elif reasons:
        words = f"Since {slots(len(reasons))}, we have {{}}."
        yield narrator.say(words, *map(narrator.quoted, reasons), shown)
