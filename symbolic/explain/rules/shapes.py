"""The words for a shape that is shown, or denied, by the sign of a derivative."""

from dataclasses import replace

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Either, Rel, Shape, conjuncts, flip, signed
from symbolic.explain.narrator import (
    MAX_DISPLAYED,
    Narrator,
    Proof,
    Proved,
    Steps,
    concluding,
    indented,
)
from symbolic.explain.rules.cases import joined, only_side, side_taken
from symbolic.explain.steps import Step
from symbolic.functions import Expr, Kink, Pick, parts
from symbolic.kernel import shapes
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules import read_rel, read_values
from symbolic.language.builders import all_of, is_negative, negative
from symbolic.language.shapes import PEAKS, SLOPES
from symbolic.language.tree import Call, Node, Op, number
from symbolic.shorten.equations import by_envelope
from symbolic.shorten.products import size

_NEGATIVE = {"increasing": "decreasing", "decreasing": "increasing", "concave": "convex"}
LONG = 7.0  # the size past which a function is given a letter before it is differentiated


def with_slope(narrator: Narrator, claim: Shape) -> tuple[Narrator, Rel]:
    """The sign that the derivative must have, and a narrator that calls it ∂f/∂x."""
    order, sign = SLOPES.get(claim.kind) or (2, -PEAKS[claim.kind])
    f = narrator.label(claim.f)
    if is_negative(f):
        f, sign = negative(f), -sign
    label: Node = Call("d", (f, *[narrator.label(claim.x)] * order))
    slope = shapes.slope(narrator.problem, claim)
    return narrator.calling(slope.expr, negative(label) if sign < 0 else label), slope


def as_real(narrator: Narrator, claim: Shape) -> Steps:
    """What must be said before a derivative in a whole number."""
    if narrator.problem.is_whole(claim.x):
        words = narrator.say("We extend the formulas to real {}.", narrator.label(claim.x))
        yield replace(words, once=True)


def shape(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, problem = goal.claim, narrator.problem
    assert isinstance(claim, Shape)
    f, x, moving = narrator.label(claim.f), narrator.label(claim.x), problem.moving(claim.x)
    if not claim.f.has(*moving):
        yield from concluding([narrator.say("The formula for {} does not involve {}.", f, x)])
        return
    told = []
    if size(f) > LONG and not problem.implicit and not problem.question.model.solution:
        narrator, name = narrator.naming(claim.f, "f", "g", "psi")
        told.append(narrator.displayed("Let", Op("==", (name, f))))
        f = name
    told += as_real(narrator, claim)
    rest = narrator.left(goal, proof)[1]
    for bound in (read_rel(problem, text) for text in proof["keep"]):
        if not narrator.is_routine(bound):
            told.append(_interval(narrator, bound, x, rest))
    rest = [pair for pair in rest if not _is_plain_bound(*pair)]
    kinks = [kink for kink in parts(claim.f, Kink) if kink.switch.has(*moving)]
    ties = {Rel(kink.switch, "==") for kink in kinks} - set(goal.hyps)
    corners = [pair for pair in rest if ties & set(pair[0].hyps)]
    others = [pair for pair in rest if pair not in corners]
    jumps = any(isinstance(kink, Pick) and kink not in problem.reader.continuous for kink in kinks)
    hyps = others[-1][0].hyps if others else (*goal.hyps, *claim.domain)
    if kinks and (
        piece := _one_piece(
            narrator, claim, Goal(conjuncts(claim.domain), claim).facts + goal.facts
        )
    ):
        narrator, kinks = piece[0], []
        told += piece[1]
    if kinks and not jumps:
        told.append(narrator.say("Since {} is continuous, we may take each piece in turn.", f))
    envelope = by_envelope(problem, claim.f)
    if SLOPES[claim.kind][0] == 2 or not envelope:
        told += _responses(narrator, claim, goal)
    if SLOPES[claim.kind][0] == 2 and envelope:
        first = Op("==", (Call("d", (f, x)), narrator.short(claim.f.diff(claim.x))))
        told.append(narrator.displayed("By the envelope theorem,", first))
    inner, slope = with_slope(narrator, claim)
    told += inner.shows(hyps, slope, others)
    if kinks and (jumps or SLOPES[claim.kind][0] == 2):
        told += _corners(narrator, claim, kinks, corners, jumps)
    yield from concluding(told)


def _responses(narrator: Narrator, claim: Shape, goal: Goal) -> Steps:
    """How the unknowns move, where the function is built on them."""
    problem, found = narrator.problem, list[Node]()
    for unknown in problem.moving(claim.x)[1:]:
        if claim.f.has(unknown) and (claim.f != unknown or SLOPES[claim.kind][0] == 2):
            facts = Goal(conjuncts([*goal.hyps, *claim.domain]), claim).facts
            slope = narrator.shortener.given(problem.derivative(unknown, claim.x), facts)
            head = Call("d", (narrator.short(unknown), narrator.label(claim.x)))
            found.append(Op("==", (head, narrator.short(slope))))
    if (tree := all_of(found)) and size(tree) < MAX_DISPLAYED / 3:
        yield replace(narrator.displayed("Implicit differentiation gives", tree), once=True)


def _interval(narrator: Narrator, bound: Rel, x: Node, proved: list[Proved]) -> Step:
    """Why a condition on x leaves an interval."""
    for goal, proof in (pair for pair in proved if pair[1]["rule"] == "either"):
        assert isinstance(goal.claim, Either)
        reason = goal.claim.parts[proof["take"]]
        if not (isinstance(reason, Shape) and reason.f == bound.expr):
            continue
        if not _is_plain_bound(goal, proof):
            words = "The condition {} holds on an interval, since the gap between its sides is"
            return narrator.say(
                f"{words} {reason.kind} in {{}}, as we first show.", narrator.quoted(bound), x
            )
        moving = narrator.short(bound.expr.as_independent(reason.x, as_Add=True)[1])
        kind = reason.kind
        if is_negative(moving):
            moving, kind = negative(moving), _NEGATIVE[kind]
        words = f"Since {{}} is {kind} in {{}}, the condition {{}} holds on an interval."
        return narrator.say(words, moving, x, narrator.quoted(bound))
    return narrator.say("The values of {} at which {} form an interval.", x, narrator.quoted(bound))


def _one_piece(
    narrator: Narrator, claim: Shape, facts: list[Rel]
) -> tuple[Narrator, list[Step]] | None:
    """Where the domain keeps to one side of each corner: why, and the formula on that side."""
    inner, told = narrator, list[Step]()
    while kinks := parts(f := inner.readback.here(claim.f), Kink):
        switch = max(kinks, key=lambda kink: len(parts(kink, Kink))).switch
        if not (side := side_taken(inner, facts, switch)):
            return None
        told = joined([*told, *only_side(inner, facts, Rel(side * switch, ">="))])
        inner = replace(inner, sides=(*inner.sides, (switch, side)))
    formula = Op("==", (narrator.label(claim.f), narrator.short(f)))
    return inner, [*told, narrator.displayed("Hence" if told else "By assumption,", formula)]


def _corners(
    narrator: Narrator, claim: Shape, kinks: list[Expr], proved: list[Proved], jumps: bool
) -> Steps:
    order, sign = SLOPES[claim.kind]
    step = {1: "does not drop", -1: "does not jump up", 0: "does not jump"}[sign]
    if proved and all(proof["rule"] == "absurd" for _, proof in proved):
        yield narrator.say("By the assumptions, no corner lies in the range.")
        return
    told = list(replace(narrator, labels={}).tell_all(proved))
    if order == 1:
        words = f"Where two pieces meet, the function {step}"
    elif jumps:
        words = f"Where two pieces meet, the function is continuous and its slope {step}"
    else:
        words = f"At a corner the slope {step}"
    marks = {kink: sp.Dummy() for kink in kinks}
    weights = [claim.f.xreplace(marks).diff(mark) for mark in marks.values()]
    plain = all(kink.bend > 0 and not isinstance(kink, Pick) for kink in kinks)
    if plain and sign and all(narrator.is_routine(Rel(sign * w, ">=")) for w in weights):
        weight = "nonnegative" if sign > 0 else "nonpositive"
        yield narrator.say(f"{words}, since each maximum is convex and has a {weight} weight.")
    elif (
        order == 2 and not told and size(slope := narrator.short(claim.f.diff(claim.x))) < 3 * LONG
    ):
        head = Call("d", (narrator.label(claim.f), narrator.label(claim.x)))
        yield narrator.displayed(f"{words}, since", Op("==", (head, slope)))
    else:
        yield narrator.say(f"{words}, as we now check." if told else f"{words}.")
        yield from indented(told)


def _is_plain_bound(goal: Goal, proof: Proof) -> bool:
    """Whether a bound on x is monotone for the plainest of reasons."""
    if not isinstance(goal.claim, Either) or not isinstance(goal.claim.parts[0], Shape):
        return False
    inner = [step for shaped in proof["then"] for step in shaped["then"]]
    return all(step["rule"] == "identity" for step in inner)


def one_peak(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim = goal.claim
    assert isinstance(claim, Shape)
    way, f, x = PEAKS[claim.kind], narrator.label(claim.f), narrator.label(claim.x)
    premises, rest = narrator.left(goal, proof)
    yield from narrator.afresh().tell_all(premises)
    rising, first = narrator.problem.derivative(claim.f, claim.x), Call("d", (f, x))
    yield narrator.displayed("Differentiating gives", Op("==", (first, narrator.short(rising))))
    extreme, turns = ("maximum", "negative") if way > 0 else ("minimum", "positive")
    if proof["by"] == "turning":
        yield narrator.say(f"We show that each stationary point is a strict {extreme}.")
        yield narrator.say("Suppose that {}.", Op("==", (first, number(0))))
        curved = Rel(-narrator.problem.derivative(way * rising, claim.x), ">")
        second: Node = Call("d", (f, x, x))
        inner = narrator.calling(curved.expr, negative(second) if way > 0 else second)
        yield from inner.shows([*goal.hyps, Rel(way * rising, "==")], curved, rest)
    else:
        further = narrator.short(sp.Symbol(f"{claim.x}_further"))
        words = f"Suppose that it is {turns} at {{}}. We show that it keeps that side at any {{}}."
        yield narrator.say(words, x, Op(">", (further, x)))
        yield from narrator.tell_all(rest)


def differences(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim = goal.claim
    assert isinstance(claim, Shape)
    (order, sign), difference = SLOPES[claim.kind], claim.f
    for _ in range(order):
        difference = replaced(difference, {claim.x: claim.x + 1}) - difference
    premises, rest = narrator.left(goal, proof)
    yield from narrator.afresh().tell_all(premises)
    inner, name = narrator.naming(difference, "Delta", "delta")
    f, x = narrator.label(claim.f), narrator.label(claim.x)
    if order == 1:
        yield narrator.say("Let {} be the change in {} when {} rises by one.", name, f, x)
    else:
        yield narrator.say("Let {} be the second difference of {} in {}.", name, f, x)
    wanted = signed(difference, sign)
    inner = inner.calling(wanted.expr, negative(name) if sign < 0 else name)
    yield from inner.shows(rest[-1][0].hyps if rest else goal.hyps, wanted, rest)


def fails(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim = goal.claim
    assert isinstance(claim, Shape)
    inner, slope = with_slope(narrator, claim)
    label, wrong = inner.labels[slope.expr], flip(slope)
    words = "It is enough to find one point at which {}."
    if claim.kind in PEAKS:
        words = "It is enough to find one stationary point at which {}."
    if narrator.problem.is_whole(claim.x):
        yield narrator.say("We compare neighbouring values of {}.", narrator.label(claim.x))
        yield from narrator.tell_all(narrator.left(goal, proof)[1])
        return
    wanted = inner.calling(wrong.expr, label if slope.op == "==" else negative(label))
    yield narrator.say(words, wanted.chain(wrong))
    for x, value in read_values(narrator.problem, proof).items():
        yield narrator.say("Take {}.", Op("==", (narrator.short(x), narrator.short(value))))
        wanted = narrator
    told = list(wanted.tell_all(narrator.left(goal, proof)[1]))
    yield from told or [narrator.say("There that is evident.")]
