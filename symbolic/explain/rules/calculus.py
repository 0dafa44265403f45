"""The words for signing a function from its slope, and from its values at the ends."""

from dataclasses import replace
from itertools import pairwise

import sympy as sp

from symbolic.algebra.asymptotics import Approach
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, both
from symbolic.explain.narrator import Narrator, Proof, Proved, Steps
from symbolic.explain.rules.plain import conclusion
from symbolic.explain.steps import Step
from symbolic.functions import Expr
from symbolic.kernel import shapes
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules import read_values
from symbolic.kernel.rules.base import comparison
from symbolic.kernel.rules.integrals import as_one_integral, at_top
from symbolic.kernel.rules.limits import INFINITIES, end_value, read_approach
from symbolic.language.builders import negative
from symbolic.language.tree import INFINITY, Bind, Call, Name, Node, Op, calls, names, number, walk
from symbolic.shorten.readback import same

_LETTERS = ("psi", "chi", "xi", "zeta")


def _introduced(narrator: Narrator, expr: Expr) -> tuple[Narrator, Name, Step]:
    """A letter for the function in question, and the sentence that brings it in."""
    inner, name = replace(narrator.afresh(), labels={}).naming(expr, *_LETTERS)
    label, short = narrator.labels.get(expr), narrator.short(expr)
    terms = (name, label, short) if label else (name, short)
    if label and not calls(label) & {"d"} and names(label) <= names(short):
        terms = (name, label)  # It is written out already.
    return inner, name, narrator.displayed("Let", Op("==", tuple(dict.fromkeys(terms))))


def _with_slope(narrator: Narrator, name: Name, x: Expr, side: int) -> Narrator:
    label = Call("d", (name, narrator.short(x)))
    slope = side * narrator.local[name].diff(x)
    return narrator.calling(slope, label if side > 0 else negative(label))


def _strictness(claim: Rel, proof: Proof) -> tuple[str, str]:
    """How the value at the start compares with 0, and how the slope does."""
    return (">=", ">") if claim.op == ">" and proof["strict"] == "slope" else (claim.op, ">=")


def _onward(
    inner: Narrator, name: Name, goal: Goal, way: Approach, op: str, rest: list[Proved]
) -> Steps:
    """The sign of the slope beyond the start, and the conclusion."""
    x, point, side = way
    hyps = goal.hyps if way.infinite else (*goal.hyps, Rel(side * (x - point), ">"))
    slope = Rel(side * comparison(goal).expr.diff(x), op)
    if not way.infinite:
        beyond = Op(">" if side > 0 else "<", (inner.short(x), inner.short(point)))
        yield inner.say("Now let {}.", beyond)
    yield from _with_slope(inner, name, x, side).shows(hyps, slope, rest)
    yield from conclusion(inner, goal, "Hence")


def anchor(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    return _from_a_point(narrator, goal, proof, *_strictness(comparison(goal), proof))


def uphill(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    at_start, sloped = (comparison(goal).op, ">=") if proof["by"] == "weak" else (">=", ">")
    return _from_a_point(narrator, goal, proof, at_start, sloped)


def _from_a_point(
    narrator: Narrator, goal: Goal, proof: Proof, at_start: str, sloped: str
) -> Steps:
    claim, values = comparison(goal), read_values(narrator.problem, proof)
    ((x, start),) = values.items()
    premises, rest = narrator.left(goal, proof)
    inner, name, opening = _introduced(narrator, claim.expr)
    yield from inner.tell_all(premises)
    yield opening
    first, at = replaced(claim.expr, values), Op("==", (inner.short(x), inner.short(start)))
    there = [pair for pair in rest if not shapes.moves(both(*pair[0].hyps, pair[0].claim), [x])]
    later = [pair for pair in rest if pair not in there]
    if same(first, sp.S.Zero, goal.facts):
        yield inner.say("It vanishes at {}.", at)
        there = [pair for pair in there if pair[0].claim != Rel(first, at_start)]
        yield from inner.tell_all(there)
    else:
        yield inner.say("First let {}.", at)
        placed = replace(inner, labels={first: name}, put=(*inner.put, (x, start)))
        fixed = [fact for fact in goal.facts if not fact.expr.has(x)]
        yield from placed.shows(fixed, Rel(first, at_start), there)
    if proof.get("by") == "turning":
        words = (
            "Its slope away from there is not negative at first. To see that it stays so, let {}."
        )
        yield inner.say(words, Op("==", (Call("d", (name, inner.short(x))), number(0))))
        curved = Rel(claim.expr.diff(x, 2), ">")
        second = inner.calling(curved.expr, Call("d", (name, inner.short(x), inner.short(x))))
        yield from second.shows(later[-1][0].hyps if later else goal.hyps, curved, later)
        yield from conclusion(inner, goal, "Hence")
    else:
        yield from _onward(inner, name, goal, Approach(x, start, proof["side"]), sloped, later)


def _point(narrator: Narrator, point: Expr) -> Node:
    if point.is_infinite:
        return INFINITY if point == sp.oo else negative(INFINITY)
    return narrator.short(point)


def _tends(narrator: Narrator, goal: Goal, name: Name, way: Approach) -> Step:
    value = end_value(goal, narrator.local[name], way)
    limit = Bind("limit", (name, narrator.short(way.x), _point(narrator, way.point)))
    if value.is_infinite:
        return narrator.say("Its limit {} is infinite and positive.", limit)
    return narrator.say("Expansion gives {}.", Op("==", (limit, narrator.short(value))))


def limit(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, way = comparison(goal), read_approach(narrator.problem, proof, "from", proof["side"])
    premises, rest = narrator.left(goal, proof)
    inner, name, opening = _introduced(narrator, claim.expr)
    yield from inner.tell_all(premises)
    yield from (opening, _tends(inner, goal, name, way))
    yield from _onward(inner, name, goal, way, _strictness(claim, proof)[1], rest)


def crossing(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, problem = comparison(goal), narrator.problem
    low, high = read_approach(problem, proof, "from", 1), read_approach(problem, proof, "to", -1)
    inner, first, opening = _introduced(narrator, claim.expr)
    yield from (opening, _tends(inner, goal, first, low), _tends(inner, goal, first, high))
    chain, x = [first], inner.short(low.x)
    for text in proof["signs"]:
        inner, name = inner.naming(expr := problem.plain.stored(text), *_LETTERS)
        lead = inner.say("The derivative of {} in {} has the sign of", chain[-1], x)
        yield inner.displayed(lead, Op("==", (name, inner.short(expr))))
        chain.append(name)
    slope = Rel(-inner.local[chain[-1]].diff(low.x), claim.op)
    last = [pair for pair in narrator.left(goal, proof)[1] if pair[0].claim == slope]
    yield from _with_slope(inner, chain[-1], low.x, -1).shows(goal.hyps, slope, last)
    for later, earlier in pairwise(reversed(chain)):
        words = "So {} changes sign at most once, downwards, and {} first rises and then falls."
        yield inner.say(words, later, earlier)
        if earlier != first:
            yield _tends(inner, goal, earlier, low)
    yield from conclusion(inner, goal, "By its limits at the two ends,")


def expansion(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, way = comparison(goal), read_approach(narrator.problem, proof, "from", proof["side"])
    yield from narrator.afresh().tell_all(narrator.left(goal, proof)[0])
    near = "for large {}" if way.infinite else "in {} about {}"
    places = [narrator.short(way.x)] if way.infinite else map(narrator.short, way[:2])
    words = f"An expansion {near}, with its remainder bounded by interval arithmetic, gives"
    chain = narrator.chain(claim, narrator.short(claim.expr))
    yield from narrator.assert_that(narrator.say(words, *places), goal, chain)


def mean_value(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    t = sp.Symbol(proof["x"])
    g, a, b = (narrator.problem.plain.stored(proof[key]) for key in ("of", "from", "to"))
    premises, rest = narrator.left(goal, proof)
    yield from narrator.afresh().tell_all(premises)
    first, last = replaced(g, {t: a}), replaced(g, {t: b})
    theorem = Rel(last - first - g.diff(t) * (b - a), "==")
    short = narrator.short
    words = "By the mean value theorem there is a {} between {} and {} such that"
    lead = narrator.say(words, short(t), short(a), short(b))
    shown = Op("==", (short(last - first), short(g.diff(t) * (b - a))))
    yield from narrator.assert_that(lead, Goal((*goal.hyps, theorem), theorem), shown)
    yield from narrator.knowing(theorem).shows([*goal.hyps, theorem], goal.claim, rest)


def integrand(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, t, stored = comparison(goal), sp.Symbol(proof["x"]), narrator.problem.plain.stored
    low, G = stored(proof["from"]), stored(proof["primitive"])
    high = INFINITIES.get(proof["to"]) or stored(proof["to"])
    premises, rest = narrator.left(goal, proof)
    inner, short = replace(narrator.afresh(), labels={}), narrator.short
    yield from inner.tell_all(premises)
    h, outside = as_one_integral(claim.expr, t, low, high) or (None, None)
    label = narrator.labels.get(claim.expr)
    if label and not any(isinstance(node, Bind) for node in walk(label)):
        yield narrator.displayed("We have", Op("==", (label, short(claim.expr))))
    if G != 0:
        inner, name = inner.naming(G, "G", "H")
        yield inner.displayed("Compare the integrand with the slope of", Op("==", (name, short(G))))
        slope = Call("d", (name, short(t)))
        inner = inner.calling(h - G.diff(t), Op("+", (short(h), negative(slope))))
    ends = [Rel(t - low, ">")] if high.is_infinite else [Rel(t - low, ">"), Rel(high - t, ">")]
    if high.is_infinite:
        yield narrator.say("Let {}.", Op(">", (short(t), short(low))))
    else:
        yield narrator.say("Let {} lie between {} and {}.", short(t), short(low), short(high))
    within = [pair for pair in rest if shapes.moves(both(*pair[0].hyps), [t])]
    hyps = within[-1][0].hyps if within else (*goal.hyps, *ends)
    at_ends, inside = (">=", ">") if proof.get("strict") == "integrand" else (claim.op, ">=")
    yield from inner.shows(hyps, Rel(h - G.diff(t), inside), within)
    if (total := outside + at_top(goal, G, t, high) - replaced(G, {t: low})) != 0:
        yield narrator.say("Integrating leaves the terms at the two ends.")
        yield from inner.shows(goal.hyps, Rel(total, at_ends), [p for p in rest if p not in within])
    yield from conclusion(narrator, goal, "Hence" if total != 0 else "Integrating gives")
