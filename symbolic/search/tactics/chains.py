"""Chains of simple bounds: unwieldy terms get short names and a few facts, and stay whole."""

from collections.abc import Iterator, Mapping
from functools import partial, reduce
from itertools import permutations
from math import gcd

import sympy as sp
from flint import arb

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.sizes import raised, replaced
from symbolic.algebra.statements import Rel, expressions, guarded, guards, symbols
from symbolic.algebra.values import Values
from symbolic.functions import Expr, Function, Undefined, parts
from symbolic.kernel.goals import Goal, goals
from symbolic.search.tactics.protocol import (
    Attempts,
    Proof,
    Searcher,
    Solver,
    claim_of,
    is_inequality,
    new_symbols,
)

HIGH_POWER, HIGH_ROOT = 9, 7
LONG_SERIES = 40  # up to this degree, a claim in one symbol is better left as it is
MAX_POWERS = 6
DIGITS = (3, 15)  # of the bounds on a constant

Power = tuple[Expr, Expr]  # a base and a positive exponent


def _is_high(part: Expr) -> bool:
    return bool(part.is_Pow and (abs(part.exp.p) >= HIGH_POWER or part.exp.q >= HIGH_ROOT))


def high_powers(*exprs: Expr) -> list[Expr]:
    return [part for part in parts(sp.Tuple(*exprs), sp.Pow) if _is_high(part)]


def by_powers(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """Name each high power, and compare it with 0, with 1, with its base and with the others."""
    if not is_inequality(goal):
        return
    found = high_powers(*expressions(goal.claim, *goal.facts))
    if not found or prover.samples.refute(goal):
        return
    if len(symbols(goal.claim)) == 1 and all(abs(power.exp.p) <= LONG_SERIES for power in found):
        return
    light = [fact for fact in goal.facts if not high_powers(fact.expr)]
    solve = partial(prover.prove, splits=splits)
    if len(light) < len(goal.facts) and not prover.samples.refute(Goal(tuple(light), goal.claim)):
        yield _forgetting(prover, goal, light, solve)
    found += [p for p in parts(claim_of(goal).expr, sp.Pow) if abs(p.exp) > 3 and p not in found]
    outer = [power for power in found if not any(other.base.has(power) for other in found)]
    for shared in (True, False):
        powers = _common_powers(outer, shared)
        named = dict(zip(dict.fromkeys(powers.values()), new_symbols(prover, goal), strict=False))
        if len(named) > MAX_POWERS:
            return
        short = {part: named[u, p] ** (part.exp / p) for part, (u, p) in powers.items()}
        known: dict[Rel, Proof] = {}
        facts = []
        for fact, full, proof in _comparisons(prover, Goal(tuple(light), goal.claim), named):
            known[full] = proof
            facts.append(fact)

        def recalled(sub: Goal, known: Mapping[Rel, Proof] = known) -> Proof | None:
            if sub.claim not in known:
                return prover.prove(sub, 0)
            return _forgetting(prover, sub, light, lambda _: known[claim_of(sub)])

        if goal.claim in known:
            yield recalled(goal)
        values = {t: raised(*power) for power, t in named.items()}
        yield _in_short(prover, goal, short, values, facts, splits, recalled)
        if len(named) == len(outer):
            return


def _common_powers(found: list[Expr], shared: bool) -> dict[Expr, Power]:
    """The power that is to be named for each: x¹⁰⁰ for x²⁰⁰ too, if they are `shared`."""
    powers = {}
    for part in found:
        exponent = abs(part.exp)
        alike = [other.exp for other in found if other.base == part.base]
        if shared and all(n.is_Integer for n in alike):
            unit = reduce(gcd, map(int, alike), 0)
            if max(map(abs, alike)) < unit * HIGH_POWER:
                exponent = sp.Integer(unit)
        powers[part] = part.base, exponent
    return powers


def _comparisons(
    prover: Searcher, goal: Goal, named: Mapping[Power, Expr]
) -> Iterator[tuple[Rel, Rel, Proof]]:
    """Each comparison that can be proved: in the short names, in full, and its proof."""
    pairs = [(a, b) for a, b in permutations(named, 2)]
    for u, p in named:
        others = [(sp.S.Zero, p), (sp.S.One, p), (u, sp.S.One)]
        if p.is_odd:
            others.append((sp.S.NegativeOne, p))
        pairs += [pair for other in others for pair in (((u, p), other), (other, (u, p)))]
    for larger, smaller in pairs:
        gap = raised(*larger) - raised(*smaller)
        short = named.get(larger, raised(*larger)) - named.get(smaller, raised(*smaller))
        bases, exponents = (list(map(text_of, row)) for row in zip(larger, smaller, strict=True))
        step = {"rule": "power", "bases": bases, "exponents": exponents}
        for op in (">", ">="):
            sub = Goal(goal.hyps, Rel(gap, op))
            prover.samples.share(goal, sub)
            if high_powers(short) or prover.samples.refute(sub):
                continue
            if proof := prover.apply(sub, step, partial(prover.prove, splits=0)):
                yield Rel(short, op), Rel(gap, op), proof
                break


def _forgetting(prover: Searcher, goal: Goal, kept: list[Rel], solve: Solver) -> Proof | None:
    """Prove the claim from some of the facts."""
    if list(goal.hyps) == kept:
        return solve(goal)
    step = {"rule": "instance", "show": text_of(claim_of(goal)), "at": {}}
    given = {"given": list(map(text_of, kept))}
    return prover.apply(goal, step | given, solve)


def by_constants(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """Name each constant such as exp(1.0001) or π, and keep only a decimal bound on either side."""
    if not is_inequality(goal) or not symbols(goal.claim):
        return
    everything = sp.Tuple(*expressions(goal.claim, *goal.facts))
    found = [p for p in parts(everything, Function) if not p.free_symbols and not p.has(Undefined)]
    outer = [part for part in found if not any(o != part and o.has(part) for o in found)]
    short = dict(zip(outer, new_symbols(prover, goal), strict=False))
    balls = {t: arb(Values({}).value(part)) for part, t in short.items()}
    if not balls or not all(1e-100 < abs(ball) < 1e100 for ball in balls.values()):
        return

    def bounded(sub: Goal) -> Proof | None:
        return prover.apply(sub, {"rule": "interval", "box": {}}, prover.direct) or prover.direct(
            sub
        )

    for digits in DIGITS:
        facts = []
        for t, ball in balls.items():
            mantissa, exponent = f"{float(ball):.{digits - 1}e}".split("e")
            near, unit = sp.Rational(mantissa), sp.Rational(1, 10 ** (digits - 1))
            scale = sp.Integer(10) ** int(exponent)
            facts += [Rel(t - (near - unit) * scale, ">"), Rel((near + unit) * scale - t, ">")]
        values = {t: part for part, t in short.items()}
        yield _in_short(prover, goal, short, values, facts, splits, bounded)


def _in_short(
    prover: Searcher,
    goal: Goal,
    short: Mapping[Expr, Expr],
    values: Mapping[Expr, Expr],
    facts: list[Rel],
    splits: int,
    justify: Solver,
) -> Proof | None:
    """Prove the claim in the short names, from the facts about them, which `justify` proves."""
    claim = claim_of(goal)
    shown = Rel(replaced(claim.expr, short), claim.op)
    stated = [Rel(replaced(fact.expr, short), fact.op) for fact in goal.facts]
    stated = [fact for fact in stated if not fact.expr.has(Undefined)]

    def general(kept: list[Rel]) -> list[Goal]:
        hyps = [rel for fact in (*kept, *stated) for rel in (*guards(fact.expr), fact)]
        return goals(hyps, guarded(shown))

    def simply(sub: Goal) -> Proof | None:
        return None if prover.samples.refute(sub) else prover.plain(sub)

    solve: Solver
    for depth in dict.fromkeys((0, splits)):
        solve = partial(prover.prove, splits=depth)
        if prover.prove_all(general(facts), solve) is not None:
            break
    else:
        return None
    if depth == 0:  # a cheap proof is worth trimming
        for fact in reversed(facts):
            fewer = [other for other in facts if other != fact]
            if prover.prove_all(general(fewer), simply) is not None:
                facts, solve = fewer, simply

    def either_part(sub: Goal) -> Proof | None:
        return solve(sub) if set(values) & set(symbols(*sub.hyps, sub.claim)) else justify(sub)

    step: Proof = {"rule": "instance", "show": text_of(shown)}
    step |= {"given": [text_of(fact) for fact in (*facts, *stated)]}
    return prover.apply(
        goal, step | {"at": {t.name: text_of(v) for t, v in values.items()}}, either_part
    )
