"""The words for a fact that is shown first, or taken from a lemma."""

from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, conjuncts, substituted
from symbolic.explain.citations import general_form, lemma_for, stated_law
from symbolic.explain.lemmas import Lemma
from symbolic.explain.narrator import Narrator, Proof, Proved, Steps
from symbolic.explain.steps import Step, slots
from symbolic.functions import LEMMAS, Expr
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules import law_of, read_rel, read_values
from symbolic.language.tree import Call, Name, Node, Op, names
from symbolic.models.laws import Law
from symbolic.shorten.shortener import Shortener

LONG = 3  # steps: a general fact with a longer proof becomes a lemma


def cut(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    rel = read_rel(narrator.problem, proof["show"])
    premises, rest = narrator.left(goal, proof)
    after = list(narrator.afresh().knowing(rel).shows([*goal.hyps, rel], goal.claim, rest))
    if rel in narrator.needed or not after:
        yield from narrator.shows(goal.hyps, rel, premises)
    yield from after


def lemma(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """A law that the model states is named where it is used. Any other has a sentence, if used."""
    law, values = law_of(narrator.problem, proof), read_values(narrator.problem, proof)
    rel = substituted(law.conclusion, values)
    assert isinstance(rel, Rel)
    premises, rest = narrator.left(goal, proof)
    hyps, there = [*goal.hyps, rel], Goal(goal.hyps, rel)
    if narrator.style.own_lemma(proof):  # It is cited by the lemma that uses it.
        yield from narrator.shows(hyps, goal.claim, rest)
        return
    if law.stated:
        yield from narrator.afresh().tell_all(premises)
        yield from replace(narrator, because=(*narrator.because, rel)).shows(hyps, goal.claim, rest)
        return
    after = list(narrator.knowing(rel).shows(hyps, goal.claim, rest))
    if rel in narrator.needed or not after:
        given = _given(narrator, law, values, premises)
        yield from narrator.tell_all(pair for pair in premises if pair[0].claim not in given)
        shown = _instance(narrator, law, values, rel)
        yield from narrator.assert_that(_source(narrator, law, values, given), there, shown)
    yield from after


def _given(
    narrator: Narrator, law: Law, values: Mapping[Expr, Expr], premises: list[Proved]
) -> list[Rel]:
    """The premises of a function's direction that are plain enough to quote with it."""
    if not _is_direction(law):
        return []
    wanted = conjuncts(substituted(premise, values) for premise in law.premises)
    proofs = {goal.claim: proof["rule"] for goal, proof in premises}
    plain = (rel for rel in wanted if proofs.get(rel, "identity") == "identity")
    return [rel for rel in plain if isinstance(rel, Rel) and not rel.guard]


def _is_direction(law: Law) -> bool:
    return law.name in LEMMAS and law.name.endswith((" rises", " rises strictly"))


def _instance(narrator: Narrator, law: Law, values: Mapping[Expr, Expr], rel: Rel) -> Node:
    """A direction keeps its two sides, f(u) ≥ f(v). Any other fact is as short as it can be."""
    terms = sp.Add.make_args(law.conclusion.expr)
    if _is_direction(law) and len(terms) == 2:
        larger, smaller = sorted(terms, key=lambda term: term.could_extract_minus_sign())
        left, right = (narrator.short(replaced(side, values)) for side in (larger, -smaller))
        if not names(left):
            return Op(rel.op.replace(">", "<"), (right, left))
        return Op(rel.op, (left, right))
    return narrator.stated(rel)


def _source(narrator: Narrator, law: Law, values: Mapping[Expr, Expr], given: list[Rel]) -> Step:
    """The words that lead to an instance of a law."""
    if own := narrator.style.citation(law.function):
        return narrator.say("By {},", Lemma(*own))
    if assumed := stated_law(narrator.problem, law):
        return narrator.say("Since {},", assumed)
    if law.name not in LEMMAS:
        return narrator.say(f"Since {law.reason},")
    if _is_direction(law):
        narrator.needed.update(given)
        new = [rel for rel in given if not narrator.is_routine(rel) and rel not in narrator.derived]
        shown = [narrator.supposed(rel) for rel in new]
        words = "Since " + "{} and " * len(shown) + "{} is increasing,"
        return narrator.say(words, *shown, Call(law.name.split()[0], ()))
    if cited := lemma_for(law):
        setting = _set(narrator, values)
        return narrator.say(f"By {{}} with {slots(len(setting))},", cited, *setting)
    return narrator.say("Since {},", general_form(law))


def _set(narrator: Narrator, values: Mapping[Expr, Expr]) -> list[Node]:
    return [Op("==", (Name(x.name), narrator.short(value))) for x, value in values.items()]


def instance(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """The general fact is proved in its own symbols, in place or as a lemma, and then applied."""
    problem, values = narrator.problem, read_values(narrator.problem, proof)
    given = [read_rel(problem, text) for text in proof["given"]]
    rel = read_rel(problem, proof["show"])
    premises, rest = narrator.left(goal, proof)
    applying = [pair for pair in premises if set(goal.hyps) <= set(pair[0].hyps)]
    general = Narrator(problem, narrator.tellers, Shortener(problem, given, False), named=False)
    cited = narrator.style.own_lemma(proof)
    inside = [pair for pair in premises if pair not in applying]
    steps = [] if cited else list(general.shows(given, rel, inside))
    conditions = [] if cited else list(map(general.stated, given))
    whenever = f" whenever {slots(len(given))}" if given else ""
    shown, changed = general.stated(rel), {x: v for x, v in values.items() if x != v}
    setting = _set(
        narrator, {x: v for x, v in changed.items() if narrator.short(v) != Name(x.name)}
    )
    at = f" with {slots(len(setting))}," if setting else ","
    if len(steps) > LONG:
        statement = general.say(f"We have {{}}{whenever}.", shown, *conditions)
        cited = Lemma(f"the inequality {general.math(shown)}", (statement,), tuple(steps))
    if cited:
        lead = narrator.say(f"By {{}}{at}", cited, *setting)
    else:
        yield general.say(f"We first show that {{}}{whenever}.", shown, *conditions)
        yield from steps
        lead = narrator.say(f"Applying this{at} we get", *setting)
    yield from narrator.afresh().tell_all(applying)
    found = substituted(rel, values)
    assert isinstance(found, Rel)
    if goal.claim == found or cited:
        shown = narrator.chain(found, narrator.short(found.expr))
        yield from narrator.assert_that(lead, Goal(goal.hyps, found), shown)
    elif setting:
        yield narrator.say(f"Now take {slots(len(setting))}.", *setting)
    if goal.claim != found:
        yield from narrator.knowing(found).shows(conjuncts([*goal.hyps, found]), goal.claim, rest)


def substitute(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    values = read_values(narrator.problem, proof)
    ((x, value),) = values.items()
    rest = narrator.left(goal, proof)[1]  # The premise only solves an equation at hand.
    solved = Op("==", (narrator.short(x), narrator.short(value)))
    yield narrator.say("Solving for {} gives {}, which we substitute.", solved.args[0], solved)
    hyps, claim = [substituted(hyp, values) for hyp in goal.hyps], substituted(goal.claim, values)
    inner = replace(narrator, put=(*narrator.put, (x, value))).relabelled(goal.claim, claim)
    yield from inner.shows(hyps, claim, rest)
