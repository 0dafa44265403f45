"""The bounds on the normal optimum as lemmas for a reader, written from their outlines."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import sympy as sp

from symbolic.algebra.from_sympy import tree_of
from symbolic.algebra.statements import Rel, substituted
from symbolic.explain.lemmas import Lemma
from symbolic.explain.steps import Step, sentence, slots
from symbolic.functions import Expr, Function, Phi, parts, undefined
from symbolic.language.tree import Op
from symbolic.serial.bounding.arguments import bounds, standalone
from symbolic.serial.bounding.outlines import Fact, Start, Use, g, integral, step_for
from symbolic.serial.lemmas import said
from symbolic.serial.optimum import Q, conditions, omega
from symbolic.shorten.products import size
from symbolic.shorten.shortener import sides
from symbolic.typeset.formulas import Math

_UNDERSTOOD = (Rel(omega, ">"), Rel(1 - omega, ">"))
_NAMED = {
    "cost of the optimum": "the formula for the cost",
    "first-order condition in r": "the first-order conditions",
    "first-order condition in q": "the first-order conditions",
}


DEFINITION = Lemma(
    "the conditions of the optimum",
    (
        said(
            "For a single stage with normal demand and $omega == b/(b + h)$, count positions in "
            "standard deviations from the mean, and costs in $b + h$ times that unit. Write "
            "$z == Phi_inv(omega)$, $g(u) == phi(u) + u*(Phi(u) - omega)$ and "
            "$I(u) == (Phi(u) + u*g(u))/2$, so that $I(u)$ has the derivative $g(u)$. The function "
            "$g(u)$ is least at $g(z) == phi(z)$, and lies above its asymptotes $-omega*u$ and "
            "$(1 - omega)*u$. Let $x$, $Q$ and $c$ be the reorder point, the batch and the cost of "
            "the optimum. Let $K == 0$ if the batch is given, and otherwise "
            "$K == omega*(1 - omega)*Q_d^2/2$, where $Q_d$ is the deterministic batch. Then "
            "$c*Q == K + I(x + Q) - I(x)$, and $c*P <= K + I(y + P) - I(y)$ for every policy with "
            "reorder point $y$ and an allowed batch $P$. The first-order conditions are "
            "$g(x) == g(x + Q)$ and, if the batch is chosen, $c == g(x + Q)$."
        ),
    ),
    (
        said(
            "In these units $g(u)$ is the newsvendor cost and $K$ the fixed cost. It exceeds each "
            "asymptote by a value of the normal loss function. The equation for $c$ is the cost of "
            "the policy, and the inequality says that it is least. The other two equations say "
            "that its derivatives in $x$ and $Q$ are zero."
        ),
    ),
)


def lemma_of(kind: str, step: Mapping[str, Any]) -> Lemma | None:
    """The conditions that a step cites, or the bound that it derives under the same hypotheses."""
    if step["rule"] == "lemma":
        return DEFINITION if step["name"] in conditions(kind) else None
    fact = _by_step(kind).get((step["show"], *step["given"]))
    return _lemma(kind, fact) if fact else None


@cache
def _by_step(kind: str) -> dict[tuple[str, ...], Fact]:
    steps = {b.fact: step_for(standalone(kind, b.fact)[0], {omega: omega}) for b in bounds(kind)}
    return {(step["show"], *step["given"]): fact for fact, step in steps.items()}


@cache
def _lemma(kind: str, fact: Fact) -> Lemma:
    given = [_stated(rel) for rel in fact.given if rel not in _UNDERSTOOD]
    opening = "In the notation of {},"
    if needed := {name for name, _ in fact.conditions()}:
        batch = "a given" if kind == "R" else "a chosen"
        either = needed == {"first-order condition in r"}
        opening = (
            "For the optimum of {}," if either else f"For the optimum of {{}} with {batch} batch,"
        )
    whenever = f" whenever {slots(len(given))}." if given else "."
    statement = sentence(f"{opening} {{}}{whenever}", DEFINITION, _stated(fact.show), *given)
    proof = _from_start(kind, fact, fact.start) if fact.start else _derived(kind, fact)
    return Lemma(statement.sentence, (statement,), tuple(proof))


def _derived(kind: str, fact: Fact) -> Iterator[Step]:
    if fact.denied:
        yield sentence("Suppose not.")
    for use in fact.uses:
        yield from _used(kind, use)
    reasons, formulas = [], list[Math]()
    for name, rival in fact.defining:
        reasons.append(_NAMED.get(name) or f"optimality against {slots(len(rival))}")
        formulas += _settings(rival)
    lead = f"With {' and '.join(dict.fromkeys(reasons))}," if reasons else "Hence"
    if not (reasons or any(isinstance(use.fact, Fact) for use in fact.uses)):
        lead = "We have"
    since = f", since {fact.because}." if fact.because else "."
    if fact.denied:
        yield sentence(f"{lead} this is a contradiction.", *formulas)
    else:
        yield sentence(f"{lead} {{}}{since}", *formulas, _stated(fact.show))


def _used(kind: str, use: Use) -> Iterator[Step]:
    """A fact with an argument of its own is cited, and a link in a chain is told in place."""
    fact = use.fact
    if isinstance(fact, str) or not (fact.start or fact.uses):
        return
    if not (fact.start or fact.denied or use.at or fact in _by_step(kind).values()):
        yield from _derived(kind, fact)
        return
    found = substituted(fact.show, use.at)
    assert isinstance(found, Rel)
    at = f" with {slots(len(use.at))}," if use.at else ","
    yield sentence(f"By {{}}{at} {{}}.", _lemma(kind, fact), *_settings(use.at), _stated(found))


def _from_start(kind: str, fact: Fact, start: Start) -> Iterator[Step]:
    (at,), moving = _settings({start.moving: start.at}), Math(tree_of(start.moving))
    slope = derivative(_tidy(fact.show.expr), start.moving)
    words = "The left side less the right is 0 at {}. Its derivative in {} is"
    yield sentence(words, at, moving, display=_short(slope))
    if start.order == 2:
        slope = derivative(slope, start.moving)
        yield sentence("That is 0 there too, and its derivative is", display=_short(slope))
    for use in fact.uses:
        yield from _used(kind, use)
    signs = ("positive", "negative") if fact.show.op == ">" else ("nonnegative", "nonpositive")
    sign = signs[0] if start.side**start.order > 0 else signs[1]
    beyond = Op(">" if start.side > 0 else "<", (tree_of(start.moving), tree_of(start.at)))
    since = f", since {fact.because}." if fact.because else "."
    yield sentence(f"This derivative is {sign} for {{}}{since}", Math(beyond))


def derivative(expr: Expr, moving: Expr) -> Expr:
    found = expr.diff(moving).replace(undefined(integral.spelling, (1,)), g)
    return found.replace(undefined(g.spelling, (1,)), lambda at: Phi(at) - omega)


def _short(expr: Expr) -> Math:
    """Factored, or gathered by the functions in it, whose arguments stay as they are."""
    letters = {part: sp.Dummy() for part in reversed(parts(expr, Function))}
    plain, back = expr.xreplace(letters), {letter: part for part, letter in letters.items()}
    forms = plain, sp.factor(plain), sp.collect(sp.expand(plain), list(back), sp.factor)
    return Math(min((tree_of(form.xreplace(back)) for form in forms), key=size))


def _stated(rel: Rel) -> Math:
    return Math(sides(tree_of(_tidy(rel.expr)), rel.op))


def _tidy(expr: Expr) -> Expr:
    """With the terms in Q of each argument gathered, if that is shorter."""

    def gathered(call: Expr) -> Expr:
        forms = call.args[0], sp.collect(sp.expand(call.args[0]), Q)
        return call.func(min(forms, key=sp.count_ops))

    return expr.replace(lambda part: isinstance(part, Function), gathered)


def _settings(values: Mapping[Expr, Expr]) -> Sequence[Math]:
    return [Math(Op("==", (tree_of(x), tree_of(value)))) for x, value in values.items()]
