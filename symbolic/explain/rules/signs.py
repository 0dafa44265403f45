"""The words for a sign: a formula in a form that shows it, and the facts that the form needs."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from symbolic.algebra.statements import FALSE, Rel
from symbolic.explain.identities import WrittenIdentity
from symbolic.explain.narrator import MAX_DISPLAYED, ZERO, Narrator, Proof, Steps
from symbolic.explain.rules.equations import equation, lead_for
from symbolic.explain.rules.plain import conclusion
from symbolic.explain.steps import Step, slots
from symbolic.functions import Expr, roots_in
from symbolic.kernel.goals import Goal
from symbolic.kernel.identities import Identity
from symbolic.kernel.rules.base import comparison
from symbolic.language.builders import is_negative, negative
from symbolic.language.tree import Node, Op, names, number
from symbolic.language.unparse import as_text
from symbolic.shorten.entailment import follows
from symbolic.shorten.products import flat, size
from symbolic.shorten.readback import quotient
from symbolic.shorten.signs import Signs
from symbolic.shorten.tidy import letters, unsigned

PLAIN = 4.0  # the size up to which a comparison reads better with a side for each sign
WORTH = 2.0  # what an equation must take off the size of a formula, to be worth using
_BY_EXPANDING = "Exact expansion into terms that each have a known sign shows that"


def evident(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """The kernel reads the sign off the expression, and so may the reader."""
    claim = comparison(goal)
    form = narrator.shortener.given(claim.expr, goal.facts)
    if claim in goal.hyps and claim.expr not in narrator.labels:
        narrator.needed.add(claim)
        if claim not in narrator.derived:
            yield from narrator.assert_that("By assumption,", goal, narrator.stated(claim))
    elif claim.op == "==":
        yield from equation(narrator, goal)
    elif (told := at_a_glance(narrator, goal, form, {})) is not None:
        yield from told
    else:
        used = [fact for fact in goal.facts if fact.op != "==" and claim.expr.has(fact.expr)]
        narrator.needed.update(goal.facts)
        tree = narrator.shortener.as_given(claim.expr)
        yield from _stated(narrator, goal, used, tree, claim.expr)


def identity(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """The short form, if the facts or the identity's parts sign its factors; else the identity."""
    claim = comparison(goal)
    if claim.op == "==":
        yield from equation(narrator, goal)
        return
    checked = Identity(goal, narrator.problem.plain, proof["where"])
    impossible = claim == FALSE or (claim.expr.is_Rational and claim.expr < 0)
    written = WrittenIdentity(checked, narrator.short)
    if narrator.is_written(claim) and claim.expr not in narrator.labels:
        seen = Signs(goal.facts).of(claim.expr)
        if seen and seen.sign > 0 and claim.op != "!=":  # a condition that is a fact rescaled
            narrator.needed.update(seen.facts)
            yield from _stated(narrator, goal, seen.facts, narrator.short(claim.expr), claim.expr)
            return
    if not impossible and (told := _shortly(narrator, goal, written, proof["term"])) is not None:
        yield from told
        return
    narrator.needed.update(goal.facts)
    whole = written.tree(proof["term"], claim)
    if impossible:
        yield _contradiction(narrator, list(written.facts), whole)
        return
    if _is_unwieldy(whole):
        shown = narrator.chain(claim, narrator.short(claim.expr))
        yield from narrator.assert_that(_BY_EXPANDING, goal, shown)
        return
    asides = list(_asides(narrator, goal, written))
    yield from asides
    value = written.value(proof["term"], claim)
    if claim.op == "!=":
        square = Op("**", (narrator.label(claim.expr), number(2)))
        goal = Goal(goal.hyps, Rel(claim.expr**2, ">"))
        narrator = narrator.calling(claim.expr**2, square)
    yield from _stated(narrator, goal, list(written.facts), whole, value, bool(asides))


def _shortly(
    narrator: Narrator, goal: Goal, written: WrittenIdentity, term: Any
) -> list[Step] | None:
    """The first that works: the sign of a form, of the squares, or of a form after some notes."""
    claim, checked = comparison(goal), written.identity
    forms = [narrator.shortener.given(claim.expr, goal.facts)]
    if claim.op != "!=" and any(fact.op == "==" for fact in goal.facts):
        forms.append(written.value(term, claim))
    plain = size(narrator.short(claim.expr)) <= size(narrator.short(forms[0])) + WORTH
    for form in dict.fromkeys([claim.expr, *forms] if plain else forms):
        if (told := at_a_glance(narrator, goal, form, {})) is not None:
            return told
    if told := _by_squares(narrator, goal):
        return told
    sums = dict(_signed_sums(checked, term))
    found = (at_a_glance(narrator, goal, form, sums, checked) for form in forms if sums)
    return next((told for told in found if told is not None), None)


def _signed_sums(checked: Identity, term: Any) -> Iterator[tuple[Rel, Any]]:
    """What each sum or quotient in an identity shows, the innermost first."""
    if term[0] in ("add", "mul", "div", "dominates"):
        for part in (part for part in term[1:] if isinstance(part, list)):
            yield from _signed_sums(checked, part)
        poly, known = checked.value(term)
        if term[0] != "mul" and known.value != "==":
            yield Rel(checked.algebra.expr(poly), known.value), term


def at_a_glance(
    narrator: Narrator,
    goal: Goal,
    form: Expr,
    sums: dict[Rel, Any],
    checked: Identity | None = None,
) -> list[Step] | None:
    """The claim in its short form, after a note on each fact that the form needs and lacks."""
    claim, shortener = comparison(goal), narrator.shortener
    strict_first = sorted(goal.facts, key=lambda fact: fact.op != ">")
    restated = {} if form == claim.expr else _restated(narrator, goal)
    signs = Signs([*strict_first, *restated, *sums])
    candidates = [narrator.short(form), shortener.tree(form, exact=True)]
    if _hides_sign(candidates[0]) and size(candidates[1]) <= size(candidates[0]) + WORTH:
        candidates.reverse()
    if size(plain := shortener.as_given(form)) <= size(candidates[0]) + 1:
        candidates.append(plain)
    for candidate in dict.fromkeys(candidates):
        tree, seen = signs.shown(candidate, narrator.readback.value)
        if seen and (seen.sign > 0 or claim.op == "!=" or tree == ZERO):
            break
    else:
        return _as_multiple(narrator, goal, form)
    assert seen is not None
    notes, used = list[Step](), list[Rel]()
    for fact in seen.facts:
        if fact in restated:
            narrator.needed.add(source := restated[fact])
            there = Goal(goal.hyps, source)
            shown = shortener.comparison(fact)
            used_up = narrator.equations_used(source.expr, fact.expr, goal.facts)
            words = f"Since {slots(len(used_up))}," if used_up else "By the conditions,"
            lead = narrator.say(words, *map(narrator.quoted, used_up))
            notes += narrator.assert_that(lead, there, shown, fact.expr)
        elif fact in sums and fact not in goal.facts and checked:
            written = WrittenIdentity(checked, narrator.short)
            length = size(written.tree(sums[fact], fact))
            if written.is_all(fact, claim) and length < 2 * size(tree):
                return None  # The note would be the claim itself.
            notes += _note(narrator, Goal(goal.hyps, fact), written, sums[fact])
        else:
            used.append(fact)
    narrator.needed.update(used, (fact for fact in goal.facts if fact.op == "=="))
    return [*notes, *_stated(narrator, goal, used, tree, form, bool(notes), owing=False)]


def _hides_sign(tree: Node) -> bool:
    """Whether it is a difference of terms that are not over one denominator."""
    terms = flat("+", [tree])
    below = (
        term.args[1] for term in map(unsigned, terms) if isinstance(term, Op) and term.op == "/"
    )
    return len(terms) > 1 and any(map(is_negative, terms)) and bool(names(*below))


def _by_squares(narrator: Narrator, goal: Goal) -> list[Step] | None:
    """For a comparison of two roots, whose squares compare at a glance."""
    claim = comparison(goal)
    match narrator.labels.get(claim.expr):
        case Op("+", (left, Op("neg", (right,)))) if claim.op[0] == ">":
            larger, smaller = map(narrator.readback.value, (left, right))
        case _:
            return None
    if not roots_in(claim.expr):
        return None
    seen, gap = Signs(goal.facts).of(larger), Rel(larger**2 - smaller**2, claim.op)
    if not (seen and seen.sign > 0):
        return None
    narrator.needed.update(goal.facts)
    squares = [Op("**", (side, number(2))) for side in (left, right)]
    inner = narrator.calling(gap.expr, Op("+", (squares[0], negative(squares[1]))))
    told = at_a_glance(inner, Goal(goal.hyps, gap), gap.expr, {})
    if not (told and follows(goal.facts, gap)):
        return None
    lead = narrator.say("Since {}, this gives", Op(">=", (left, ZERO)))
    return [*told, *narrator.assert_that(lead, goal, Op(claim.op, (left, right)))]


def _as_multiple(narrator: Narrator, goal: Goal, form: Expr) -> list[Step] | None:
    """The claim as a fact that the user wrote, times something that is evidently positive."""
    claim = comparison(goal)
    for fact in (f for f in goal.facts if f.op in (">", claim.op) and narrator.is_written(f)):
        if fact.expr != form and fact.op[0] == ">" and narrator.is_like(fact, Rel(form, claim.op)):
            scale = narrator.shortener.tree(quotient(form, fact.expr, goal.facts), exact=True)
            tree = Op("*", (scale, narrator.short(fact.expr)))
            if size(scale) <= 2 * PLAIN:
                narrator.needed.add(fact)
                return list(_stated(narrator, goal, [fact], tree, form, owing=False))
    return None


def _restated(narrator: Narrator, goal: Goal) -> dict[Rel, Rel]:
    """The facts just shown, as the equations at hand shorten them, each with its source."""
    derived = (fact for fact in goal.facts if fact in narrator.derived and fact.op[0] == ">")
    found = {Rel(narrator.shortener.given(f.expr, goal.facts), f.op): f for f in derived}
    return {short: fact for short, fact in found.items() if short != fact}


def _note(narrator: Narrator, goal: Goal, written: WrittenIdentity, term: Any) -> Steps:
    """A factor, and the sum of signed things that it equals."""
    rel = comparison(goal)
    rel = Rel(rel.expr.as_content_primitive()[1], rel.op)
    goal, tree = Goal(goal.hyps, rel), written.tree(term, rel)
    narrator.needed.update(written.facts)
    if _is_unwieldy(tree):
        shown = Op(rel.op, (narrator.short(rel.expr), ZERO))
        yield from narrator.assert_that(_BY_EXPANDING, goal, shown)
        return
    yield from _asides(narrator, goal, written)
    if term[0] != "dominates":
        chain = narrator.chain(rel, narrator.short(rel.expr), tree)
        conditions = narrator.problem.equations
        cited = [fact for fact in written.facts if fact.op != "==" or fact in conditions]
        tail = since(narrator, cited, False)
        value = written.value(term, rel)
        yield from narrator.assert_that("Note that", goal, chain, value, tail=tail)


def _is_unwieldy(tree: Node) -> bool:
    """Whether an identity has more digits or terms than a reader would check."""
    return size(tree) > MAX_DISPLAYED / 2 or bool(re.search(r"\d{7}", as_text(tree)))


def _asides(narrator: Narrator, goal: Goal, written: WrittenIdentity) -> Steps:
    for factor, (rel, reason, value, larger) in written.asides.items():
        if larger:
            words = "In {}, the part {} outweighs the rest, for their squares differ by"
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
    tree: Node,
    form: Expr,
    noted: bool = False,
    owing: bool = True,
) -> Steps:
    """The formula, after the word that leads to it, and before the facts that it needs.

    With `noted`, notes on its factors have just been given.
    """
    claim, labelled = comparison(goal), comparison(goal).expr in narrator.labels
    short = narrator.short(claim.expr)
    if labelled:
        chain = narrator.chain(claim, tree)
    elif (size(short) <= PLAIN or narrator.is_written(claim)) and size(tree) <= size(short):
        chain = narrator.stated(claim)
    else:
        chain = narrator.chain(claim, *([short] if size(short) < size(tree) else []), tree)
    label = narrator.labels.get(claim.expr)
    unnamed = not label or letters(label) == letters(short)
    if unnamed and any(narrator.short(fact.expr) == short for fact in narrator.derived[-1:]):
        return  # It has just been said.
    if claim.op == "!=" and not label and len(used) < 2 and size(short) <= PLAIN:
        return
    bounded = {rel.expr.as_coeff_Add()[1] for rel in (claim, *used)}
    if used and not (label or narrator.is_written(claim)) and bounded == claim.expr.free_symbols:
        return  # It is as plain as n ≥ 1 is, given n ≥ 2.
    inequalities = [_as_assumed(narrator, claim, fact) for fact in used if fact.op != "=="]
    hence = noted or any(fact in narrator.derived for fact in used)
    by_equations = form != claim.expr and any(fact.op == "==" for fact in goal.facts)
    equations = [] if noted else narrator.equations_used(claim.expr, form, goal.facts)
    tail = since(narrator, [*equations, *inequalities], owing)
    if tail and not labelled and len(used) == 1 and narrator.short(used[0].expr) == short:
        there = Goal(goal.hyps, used[0])
        yield from narrator.assert_that("By assumption,", there, narrator.stated(used[0]))
    elif labelled or tail or hence or size(tree) > PLAIN or size(short) > PLAIN:
        lead = lead_for(narrator, claim, by_equations and not equations, hence)
        yield from narrator.assert_that(lead, goal, chain, form, tail=tail)


def _as_assumed(narrator: Narrator, claim: Rel, fact: Rel) -> Rel:
    """A slope is signed inside a range, but its weak sign needs only the range as it was given."""
    weak, hyps = Rel(fact.expr, ">="), narrator.problem.hyps
    return weak if claim.op == ">=" and weak in hyps and fact not in narrator.derived else fact


def since(narrator: Narrator, used: Sequence[Rel], owing: bool) -> Step | None:
    """The facts to name: not those just shown, nor the signs of the symbols.

    With `owing`, all the laws in force are named, since any of them may have signed a function.
    """
    laws = [rel for rel in narrator.because if owing]
    named = (f for f in (*laws, *used) if f not in narrator.derived and not narrator.is_routine(f))
    reasons = list(dict.fromkeys(map(narrator.quoted, named)))
    return narrator.say(f"since {slots(len(reasons))}.", *reasons) if reasons else None


def _contradiction(narrator: Narrator, used: Sequence[Rel], zero: Node) -> Step:
    """Nothing false is displayed: the facts would give a sign to a sum that vanishes."""
    older = [fact for fact in used if fact not in narrator.derived[-1:]]
    facts = [narrator.supposed(fact) for fact in older if not narrator.is_routine(fact)]
    if not facts:
        return narrator.say("That is impossible.")
    if len(older) < len(used) and len(facts) <= 2:
        return narrator.say(f"That contradicts {slots(len(facts))}.", *facts)
    if len(facts) <= 2:
        words = "But {} is impossible." if len(facts) == 1 else "But {} contradicts {}."
        return narrator.say(words, *reversed(facts))
    if size(zero) < MAX_DISPLAYED / 4:
        words = f"But then {slots(len(facts))} would sign {{}}, which is identically zero."
        return narrator.say(words, *facts, zero)
    return narrator.say(f"But {slots(len(facts))} cannot all hold.", *facts)


def interval(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    yield from narrator.afresh().tell_all(narrator.left(goal, proof)[0])
    stored = narrator.problem.plain.stored
    rows = ((low, x, high) for x, (low, high) in proof["box"].items())
    box = [Op("<=", tuple(narrator.short(stored(text)) for text in row)) for row in rows]
    words = f"For {slots(len(box))}, interval arithmetic gives" if box else "Numerically,"
    claim = comparison(goal)
    chain = narrator.chain(claim, narrator.short(claim.expr))
    yield from narrator.assert_that(narrator.say(words, *box), goal, chain)


def z3(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    claim, lead = goal.claim, "A decision procedure for real algebra, the solver z3, confirms that"
    if claim == FALSE:
        yield narrator.say(f"{lead} this is impossible.")
    elif not isinstance(claim, Rel):
        yield narrator.displayed(lead, narrator.stated(claim))
    elif claim.op != "==" and (
        told := at_a_glance(narrator, goal, claim.expr, {}) or _by_squares(narrator, goal)
    ):
        yield from told
    elif claim.expr in narrator.labels:
        chain = narrator.chain(claim, narrator.short(claim.expr))
        yield from narrator.assert_that(lead, goal, chain)
    else:
        yield from conclusion(narrator, goal, lead)
