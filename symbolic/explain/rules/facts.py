"""The words for a fact that is shown first, or taken from a lemma."""

from collections.abc import Mapping
from dataclasses import replace

from symbolic.algebra.statements import Rel, conjuncts, substituted
from symbolic.explain.citations import general_form, lemma_for, stated_law
from symbolic.explain.lemmas import Lemma
from symbolic.explain.narrator import Narrator, Proof, Steps, slots
from symbolic.explain.steps import Step
from symbolic.functions import LEMMAS, Expr
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules import law_of, read_rel, read_values
from symbolic.language.tree import Call, Name, Node, Op
from symbolic.models.laws import Law
from symbolic.shorten.shortener import Shortener

LONG = 3  # steps: a general fact with a longer proof becomes a lemma


def cut(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    rel = read_rel(narrator.problem, proof["show"])
    premises, rest = narrator.left(goal, proof)
    yield from replace(narrator, derived=()).shows(goal.hyps, rel, premises)
    yield from narrator.afresh().knowing(rel).shows([*goal.hyps, rel], goal.claim, rest)


def lemma(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """A law that the model states is owed to the next formula. Any other has its own sentence."""
    law, values = law_of(narrator.problem, proof), read_values(narrator.problem, proof)
    rel = substituted(law.conclusion, values)
    assert isinstance(rel, Rel)
    premises, rest = narrator.left(goal, proof)
    yield from narrator.afresh().tell_all(premises)
    if law.stated:
        after = replace(narrator, because=(*narrator.because, (rel, narrator.stated(rel))))
    else:
        after = narrator.knowing(rel)
        lead = _source(narrator, law, values)
        known = goal.claim == rel and rel.expr in narrator.labels
        shown = narrator.chain(rel, narrator.short(rel.expr)) if known else narrator.stated(rel)
        yield from narrator.assert_that(lead, Goal(goal.hyps, rel), shown)
        if goal.claim == rel:
            return
    yield from after.shows([*goal.hyps, rel], goal.claim, rest)


def _source(narrator: Narrator, law: Law, values: Mapping[Expr, Expr]) -> Step:
    """The words that lead to an instance of a law."""
    if own := narrator.style.citation(law.function):
        return narrator.say("By {},", Lemma(*own))
    if assumed := stated_law(narrator.problem, law):
        return narrator.say("Since {},", assumed)
    if law.name not in LEMMAS:
        return narrator.say(f"Since {law.reason},")
    if law.name.endswith((" rises", " rises strictly")):
        return narrator.say("Since {} is increasing,", Call(law.name.split()[0], (Name("u"),)))
    if cited := lemma_for(law):
        return narrator.say(
            "By {}" + f" with {slots(len(values))},", cited, *_set(narrator, values)
        )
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
    steps = list(general.shows(given, rel, [pair for pair in premises if pair not in applying]))
    conditions = list(map(general.stated, given))
    whenever = f" whenever {slots(len(given))}" if given else ""
    shown, changed = general.stated(rel), {x: v for x, v in values.items() if x != v}
    setting = _set(
        narrator, {x: v for x, v in changed.items() if narrator.short(v) != Name(x.name)}
    )
    at = f" with {slots(len(setting))}," if setting else ","
    if len(steps) > LONG:
        statement = general.say(f"We have {{}}{whenever}.", shown, *conditions)
        cited = Lemma(f"the inequality {general.math(shown)}", (statement,), tuple(steps))
        lead = narrator.say(f"By {{}}{at}", cited, *setting)
    else:
        yield general.say(f"We first show that {{}}{whenever}.", shown, *conditions)
        yield from steps
        lead = narrator.say(f"Applying this{at} we get", *setting)
    yield from narrator.afresh().tell_all(applying)
    found = substituted(rel, values)
    assert isinstance(found, Rel)
    if goal.claim == found or len(steps) > LONG:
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
    yield narrator.say("Substitute {}.", Op("==", (narrator.short(x), narrator.short(value))))
    hyps, claim = [substituted(hyp, values) for hyp in goal.hyps], substituted(goal.claim, values)
    inner = replace(narrator, put=(*narrator.put, (x, value))).relabelled(goal.claim, claim)
    yield from inner.shows(hyps, claim, rest)
