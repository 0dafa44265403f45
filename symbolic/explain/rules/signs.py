"""The words for a sign: a formula in a form that shows it, and the facts that the form needs."""

from collections.abc import Iterator, Sequence

from symbolic.algebra.statements import FALSE, Rel
from symbolic.explain.identities import WrittenIdentity
from symbolic.explain.narrator import MAX_DISPLAYED, ZERO, Narrator, Proof, Steps, slots
from symbolic.explain.rules.plain import conclusion
from symbolic.explain.steps import Step
from symbolic.functions import Expr
from symbolic.kernel.goals import Goal
from symbolic.kernel.identities import Identity
from symbolic.language.tree import Call, Node, Op, calls, walk
from symbolic.shorten.equations import by_envelope
from symbolic.shorten.products import size
from symbolic.shorten.signs import shows_sign


def evident(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """The kernel reads the sign off the expression, and so may the reader."""
    claim = _claim(goal)
    if claim in goal.hyps and claim.expr not in narrator.labels:
        if claim not in narrator.derived:
            yield from narrator.assert_that("By assumption,", goal, narrator.stated(claim))
        return
    form, tree = _shortest(narrator, goal)
    used = [fact for fact in goal.facts if fact.op != "==" and claim.expr.has(fact.expr)]
    if claim.op in (">", ">=") and not shows_sign(tree, narrator.readback.value, goal.facts):
        form, tree = claim.expr, narrator.shortener.as_given(claim.expr)
    yield from _stated(narrator, goal, used, [tree], [form])


def identity(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """The shortest of the short form, that form with its factors signed, and the identity."""
    claim = _claim(goal)
    written = WrittenIdentity(
        Identity(goal, narrator.problem.plain, proof["where"]), narrator.short
    )
    whole = written.tree(proof["term"], claim)
    used = list(written.facts)
    if claim == FALSE or (claim.expr.is_Rational and claim.expr < 0):
        yield from _contradiction(narrator, used, whole)
        return
    form, tree = _shortest(narrator, goal)
    plain = claim.op in ("==", "!=") or shows_sign(tree, narrator.readback.value, goal.facts)
    if plain and (claim.op == "==" or size(tree) <= size(whole) + 2 or written.asides):
        yield from _stated(narrator, goal, used, [tree], [form])
        return
    factors = written.factors(proof["term"])
    apart = size(tree) + sum(size(short) + size(signed) for _, _, short, signed in factors)
    told = list(_asides(narrator, goal, written))
    if factors and apart < size(whole):
        for rel, other, short, signed in factors:
            chain = narrator.chain(rel, short, signed)
            told += narrator.assert_that("Note that", Goal(goal.hyps, rel), chain, other)
        trees, forms = [tree], [form]
    else:
        trees, forms = [whole], [written.value(proof["term"], claim)]
    yield from told
    yield from _stated(narrator, goal, used, trees, forms, hence=bool(told))


def _claim(goal: Goal) -> Rel:
    assert isinstance(goal.claim, Rel)
    return goal.claim


def _shortest(narrator: Narrator, goal: Goal) -> tuple[Expr, Node]:
    """The claim's expression after using the equations at hand, and its short form."""
    claim = _claim(goal)
    if claim.op == "==":
        return claim.expr, narrator.label(claim.expr)
    form = narrator.shortener.given(claim.expr, goal.facts)
    return form, narrator.short(form)


def _asides(narrator: Narrator, goal: Goal, written: WrittenIdentity) -> Steps:
    for factor, (rel, reason, value, larger) in written.asides.items():
        if larger:
            words = "The sum {} has the sign of its part {}, whose square is the larger by"
            lead = narrator.say(words, factor, larger)
            gap = Rel(value, rel.op)
            yield from narrator.assert_that(lead, Goal(goal.hyps, gap), Op(rel.op, (reason, ZERO)))
        elif size(reason) < MAX_DISPLAYED:
            chain = narrator.chain(rel, factor, reason)
            yield from narrator.assert_that("Note that", Goal(goal.hyps, rel), chain, value)


def _stated(
    narrator: Narrator,
    goal: Goal,
    used: Sequence[Rel],
    trees: list[Node],
    forms: list[Expr],
    hence: bool = False,
) -> Steps:
    """The formula, after the word that leads to it, and before the facts that it needs."""
    claim = _claim(goal)
    reasons = _reasons(narrator, [fact for fact in used if fact.op != "=="])
    tail = narrator.say(f"since {slots(len(reasons))}.", *reasons) if reasons else None
    if claim.op == "==" and (both := _both_sides(narrator, goal)):
        chain, form = both
        forms = [*forms, form]
    elif claim.expr in narrator.labels or claim.op == "!=" or len(list(walk(trees[0]))) > 5:
        chain = narrator.chain(claim, *trees)
    else:
        chain = narrator.chain(claim, narrator.short(claim.expr), *trees)
    by_equations = any(fact.op == "==" for fact in used) or any(f != claim.expr for f in forms)
    by_equations &= any(fact.op == "==" for fact in goal.facts)
    hence |= any(fact in narrator.derived for fact in used)
    lead = _lead(narrator, claim, by_equations, hence)
    yield from narrator.assert_that(lead, goal, chain, *forms, tail=tail)


def _both_sides(narrator: Narrator, goal: Goal) -> tuple[Node, Expr] | None:
    """An equation of the claim as left = common value = right."""
    label = narrator.labels.get(_claim(goal).expr)
    match label:
        case Op("+", (left, Op("neg", (right,)))):
            value = narrator.shortener.given(narrator.readback.value(left), goal.facts)
            common = narrator.short(value)
            middle = [common] if size(common) < MAX_DISPLAYED / 4 and "d" in calls(right) else []
            chain = Op("==", tuple(dict.fromkeys((left, *middle, right))))
            if len(chain.args) > 1:
                return chain, value - narrator.readback.value(right)
    return None


def _lead(narrator: Narrator, claim: Rel, by_equations: bool, hence: bool) -> str:
    label = narrator.labels.get(claim.expr, ZERO)
    slopes = [node for node in walk(label) if isinstance(node, Call) and node.fn == "d"]
    if len(slopes) == 1 and slopes[0].args[0] not in narrator.local and narrator.problem.implicit:
        f = narrator.readback.value(slopes[0].args[0])
        if by_envelope(narrator.problem, f):
            return "By the envelope theorem,"
        if f.has(*narrator.problem.unknowns.symbols):
            return "Hence" if hence else "Differentiating the conditions gives"
    if hence:
        return "Hence"
    if by_equations:
        return "By the conditions," if narrator.problem.implicit else "Then"
    return "Differentiating gives" if slopes else "We have"


def _reasons(narrator: Narrator, used: Sequence[Rel]) -> list[Node]:
    """The facts to name: not those just shown, nor the signs of the symbols."""
    owed = dict(narrator.because)
    named = (f for f in used if f not in (*narrator.derived, *owed) and not narrator.is_routine(f))
    return list(dict.fromkeys([*owed.values(), *map(narrator.stated, named)]))


def _contradiction(narrator: Narrator, used: Sequence[Rel], zero: Node) -> Iterator[Step]:
    """Nothing false is displayed: the facts would give a sign to a sum that vanishes."""
    facts = [narrator.stated(fact) for fact in used if not narrator.is_routine(fact)]
    if len(facts) == 1:
        yield narrator.say("But {} is impossible.", *facts)
    elif len(facts) == 2:
        yield narrator.say("But {} contradicts {}.", *reversed(facts))
    elif facts and size(zero) < MAX_DISPLAYED / 4:
        words = f"But {slots(len(facts))} cannot all hold: they would give a sign to {{}}"
        yield narrator.say(f"{words}, which is identically zero.", *facts, zero)
    elif facts:
        yield narrator.say(f"But {slots(len(facts))} contradict each other.", *facts)
    else:
        yield narrator.say("But that contradicts the signs of the symbols.")


def interval(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    yield from narrator.afresh().tell_all(narrator.left(goal, proof)[0])
    stored = narrator.problem.plain.stored
    rows = ((low, x, high) for x, (low, high) in proof["box"].items())
    box = [Op("<=", tuple(narrator.short(stored(text)) for text in row)) for row in rows]
    words = f"For {slots(len(box))}, interval arithmetic gives" if box else "Numerically,"
    claim = _claim(goal)
    chain = narrator.chain(claim, narrator.short(claim.expr))
    yield from narrator.assert_that(narrator.say(words, *box), goal, chain)


def z3(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, lead = goal.claim, "A decision procedure for real algebra, the solver z3, confirms that"
    if claim == FALSE:
        yield narrator.say(f"{lead} this is impossible.")
    elif not isinstance(claim, Rel):
        yield narrator.displayed(lead, narrator.stated(claim))
    elif claim.expr in narrator.labels:
        chain = narrator.chain(claim, narrator.short(claim.expr))
        yield from narrator.assert_that(lead, goal, chain)
    else:
        yield from conclusion(narrator, goal, lead)
