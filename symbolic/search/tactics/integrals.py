"""Signs an integral by comparing its integrand with one whose antiderivative is known."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.integration.antiderivatives import antiderivative
from symbolic.algebra.integration.domains import inner_point
from symbolic.algebra.integration.opaque import Integral, bound_symbol
from symbolic.algebra.integration.workings import Unsupported
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, guarded, symbols
from symbolic.functions import Expr, parts
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.integrals import as_one_integral, at_top
from symbolic.search.tactics.protocol import Attempts, Searcher, claim_of

MAX_RANGES = 2
SHARES = (sp.Rational(1, 7), sp.S.Half, sp.Rational(9, 10))  # of the range, where samples look


def by_integrand(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    if not isinstance(goal.claim, Rel) or goal.claim.op not in (">", ">="):
        return
    ranges = dict.fromkeys(part.ends for part in parts(goal.claim.expr, Integral))
    for low, high in list(ranges)[:MAX_RANGES]:
        sides = {1} if high == sp.oo else prover.samples.signs(goal, high - low) - {0}
        if len(sides) == 2:
            step = {"rule": "split", "on": text_of(Rel(high - low, ">"))}
            yield prover.apply(goal, step, partial(prover.prove, splits=splits))
        else:
            ends = (high, low) if sides == {-1} else (low, high)
            yield from _over(prover, goal, splits, *ends)


def _over(prover: Searcher, goal: Goal, splits: int, low: Expr, high: Expr) -> Attempts:
    claim = claim_of(goal)
    t = bound_symbol([*symbols(*goal.hyps, claim), *prover.problem.pinned])
    if (split := as_one_integral(claim.expr, t, low, high)) is None:
        return
    h, rest = split
    endless = high == sp.oo
    inside = [low + (share / (1 - share) if endless else share * (high - low)) for share in SHARES]
    for G in dict.fromkeys(_primitives(prover, goal, h, rest, t, (low, high))):
        wanted = [replaced(h - G.diff(t), {t: point}) for point in inside]
        try:
            wanted.append(rest + at_top(goal, G, t, high) - replaced(G, {t: low}))
        except InvalidCertificate:
            continue
        if any(prover.samples.refute(goal, guarded(Rel(expr, ">="))) for expr in wanted):
            continue
        step = {"rule": "integrand", "x": t.name, "from": text_of(low), "primitive": text_of(G)}
        step["to"] = "∞" if endless else text_of(high)
        for strict in ({"strict": "integrand"}, {"strict": "value"}) if claim.op == ">" else ({},):
            yield prover.apply(goal, step | strict, partial(prover.prove, splits=splits))


def _primitives(
    prover: Searcher, goal: Goal, h: Expr, rest: Expr, t: Expr, ends: tuple[Expr, Expr]
) -> Iterator[Expr]:
    """Of 0, of the level that would just do, and of h with a part held at its value at an end."""
    low, high = ends
    yield sp.S.Zero
    if high.is_Symbol and not low.has(high):
        yield -replaced(rest, {high: t})
    if low.is_Symbol and not high.has(low):
        yield replaced(rest, {low: t})
    if high != sp.oo:
        yield -rest * t / (high - low)

    def sign(u: Expr) -> int:
        signs = prover.samples.signs(goal, replaced(u, {t: inner_point(low, high)}))
        return signs.pop() if len(signs) == 1 else 0

    held = [part for part in reversed(parts(h)) if part.has(t) and part != t]
    finite = [end for end in ends if end != sp.oo]
    simpler = [replaced(h, {p: replaced(p, {t: end})}) for p in held[:6] for end in finite]
    for g in (h, *simpler):
        with suppress(Unsupported):
            if not g.has(sp.zoo, sp.nan) and (G := antiderivative(g, t, sign)) is not None:
                yield G
