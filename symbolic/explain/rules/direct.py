"""Arguments that a reader follows at a glance, which the text prefers to the certificate's own.

Each is checked as it is written. Where one cannot be, the certificate's is told.
"""

from collections.abc import Sequence

import sympy as sp

from symbolic.algebra.statements import Formula, Rel, Shape, conjuncts, flip, guards, smooth
from symbolic.explain.narrator import Narrator
from symbolic.explain.rules.cases import headed, on_sides
from symbolic.explain.rules.equations import equation, lead_for
from symbolic.explain.rules.shapes import as_real, with_slope
from symbolic.explain.rules.signs import at_a_glance, since
from symbolic.explain.steps import Step
from symbolic.functions import Expr, Kink, parts
from symbolic.kernel.goals import Goal
from symbolic.kernel.shapes import is_linear, moves
from symbolic.language.builders import is_negative, negative
from symbolic.language.tree import COMPARISONS, Node, Op
from symbolic.shorten.entailment import follows
from symbolic.shorten.products import negated, size
from symbolic.shorten.readback import same
from symbolic.shorten.signs import Signs
from symbolic.shorten.tidy import letters, tidy

SMALL = 8.0  # the size of a factor whose zero a reader will find
MAX_SHOWN = 40.0


class _Unseen(Exception):
    """Some case has no sign at a glance."""


def directly(narrator: Narrator, hyps: Sequence[Formula], claim: Rel) -> list[Step] | None:
    """The sign of the claim's formula, on each side of each corner."""
    try:
        return _in_each_case(narrator, hyps, claim)
    except _Unseen:
        return None


def _in_each_case(narrator: Narrator, hyps: Sequence[Formula], claim: Formula) -> list[Step]:
    assert isinstance(claim, Rel)
    goal = Goal(conjuncts(hyps), claim)
    if kinks := [kink for kink in parts(claim.expr, Kink) if not kink.switch.has(Kink)]:
        outer = max(kinks, key=lambda kink: len(parts(kink, Kink)))
        return list(on_sides(narrator, goal, outer.switch, _in_each_case))
    if claim.op == "==":
        if not same(claim.expr, sp.S.Zero, goal.facts):
            raise _Unseen
        return list(equation(narrator, goal))
    # A strict sign should not be put down to a weak fact that a strict one has given.
    weak = {fact for fact in goal.facts if fact.op == ">=" and fact not in narrator.problem.hyps}
    strict = Goal(tuple(hyp for hyp in goal.hyps if hyp not in weak), claim)
    enough = weak and claim.op == ">" and follows(strict.facts, claim)
    if enough and (told := at_a_glance(narrator, strict, claim.expr, {})):
        return told
    told = at_a_glance(narrator, goal, claim.expr, {})
    rescaled = (fact.op == claim.op and narrator.is_like(fact, claim) for fact in goal.facts)
    if told is None or not (any(rescaled) or follows(goal.facts, claim)):
        raise _Unseen
    return told


def by_slope(narrator: Narrator, goal: Goal) -> list[Step] | None:
    """A direction of one smooth formula on an interval, from the sign of its derivative."""
    claim, problem = goal.claim, narrator.problem
    assert isinstance(claim, Shape)
    if claim.f.has(Kink) or problem.implicit:
        return None
    hyps = [hyp for hyp in goal.hyps if not moves(hyp, [claim.x])]
    for bound in (bound for bound in claim.domain if isinstance(bound, Rel) and bound.op != "!="):
        above, below = bound.expr.as_numer_denom()
        if is_linear(above, claim.x) and narrator.is_routine(Rel(below, ">")):
            hyps.append(bound)
    if not all(follows(hyps, rel) for rel in (*guards(claim.f), *smooth(claim.f, [claim.x]))):
        return None
    inner, slope = with_slope(narrator, claim)
    told = directly(inner, hyps, slope)
    return told and [*as_real(narrator, claim), *told]


def sign_of(narrator: Narrator, hyps: Sequence[Formula], f: Expr, g: Expr) -> list[Step] | None:
    """That f has the sign of g, because its formula is g times factors of known sign."""
    facts = Goal(conjuncts(hyps), Rel(f, ">")).facts
    if f.has(Kink) or g.has(Kink) or f not in narrator.labels:
        return None
    cores = [g]
    if not (seen := Signs(facts).of(f / g)):
        core = narrator.shortener.core(f)
        if size(narrator.short(core)) > SMALL or not (seen := Signs(facts).of(f / core)):
            return None
        cores.insert(0, seen.sign * core)
        seen = seen._replace(sign=1)
    sides = ((Rel(side * g, ">"), Rel(side * f, ">")) for side in (1, -1))
    alike = (*sides, (Rel(g, "=="), Rel(f, "==")))
    if seen.sign < 0 or not all(follows([*facts, given], then) for given, then in alike):
        return None
    label, form = narrator.labels[f], narrator.shortener.tree(f, exact=True)
    shown = [narrator.label(core) if core == g else narrator.short(core) for core in cores]
    if is_negative(label):
        label, form, shown = negative(label), tidy(negated(form)), list(map(negated, shown))
    if size(form) > MAX_SHOWN or not narrator.readback.equals(
        label, narrator.readback.value(form), facts
    ):
        return None
    told = tidy(label) if letters(label) == letters(form) else Op("==", (label, form))
    first = narrator.displayed(lead_for(narrator, Rel(f, ">"), False, False), told)
    ending = narrator.say(
        "which has the sign of " + ", and so of ".join(["{}"] * len(shown)), *shown
    )
    tail = since(narrator, seen.facts, False)
    words = (*ending.words, *((", ", *tail.words) if tail else (".",)))
    if first.display:
        return [first, Step(words)]
    return [Step((*first.words[:-1], ", ", *words))]


def equivalence(narrator: Narrator) -> list[Step] | None:
    """For a claim that one comparison holds if and only if a plainer one does."""
    problem, tree = narrator.problem, narrator.problem.question.tree
    if not (isinstance(tree, Op) and tree.op == "iff" and all(map(_compares, tree.args))):
        return None
    rels = [conjuncts([problem.reader.statement(side)])[-1] for side in tree.args]
    plain, other = sorted(
        (rel for rel in rels if isinstance(rel, Rel)),
        key=lambda rel: size(narrator.short(rel.expr)),
    )
    if plain.op == other.op and (told := sign_of(narrator, problem.hyps, other.expr, plain.expr)):
        return told
    steps: list[Step] = []
    for given, then in ((plain, other), (flip(plain), flip(other))):
        if plain.expr.has(Kink) or not (told := directly(narrator, [*problem.hyps, given], then)):
            return None
        steps += headed(narrator, [[narrator.stated(given)]], told)
    return steps


def _compares(tree: Node) -> bool:
    return isinstance(tree, Op) and tree.op in COMPARISONS and len(tree.args) == 2
