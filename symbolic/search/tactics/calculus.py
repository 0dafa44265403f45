"""Where algebra stops: reduce a claim to one variable, and subdivide or use monotonicity."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import FALSE, Rel, symbols
from symbolic.functions import Exp, Expr, Function, Kink, Log, Phi, Phi_inv, Undefined, parts, phi
from symbolic.kernel.goals import Goal, goals
from symbolic.search.equations import solutions
from symbolic.search.tactics import factors
from symbolic.search.tactics.anchors import from_an_anchor, on_box
from symbolic.search.tactics.cases import branching
from symbolic.search.tactics.chains import high_powers
from symbolic.search.tactics.crossings import by_crossing
from symbolic.search.tactics.line import on_the_line, on_whole_range
from symbolic.search.tactics.protocol import (
    Attempts,
    Proof,
    Searcher,
    claim_of,
    first,
    is_inequality,
    new_symbols,
)

MAX_VARIABLES = 4
BRIEF_DERIVATIVES = 3


def _applies(goal: Goal) -> bool:
    claim = goal.claim
    if not isinstance(claim, Rel) or claim.op == "==" or claim == FALSE:
        return False
    return not claim.expr.has(Undefined)


def in_one_symbol(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """Numbers are surer, but a short argument by derivatives reads better, so it goes first."""
    if not (_applies(goal) and is_inequality(goal)) or len(variables := symbols(goal.claim)) != 1:
        return
    (x,) = variables

    def argued(sub: Goal) -> Proof | None:
        if x not in symbols(sub.claim):
            return prover.direct(sub)
        return from_an_anchor(prover, sub, x, BRIEF_DERIVATIVES) or by_crossing(prover, sub, x)

    if not claim_of(goal).expr.has(Kink) and not high_powers(claim_of(goal).expr):
        yield prover.briefly(lambda: factors.by_factors(prover, goal, argued))
    yield from on_the_line(prover, goal, splits)


def before_corners(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """A corner inside or around a function splits the line at points that algebra cannot name."""
    if splits and is_inequality(goal):
        kinked = {isinstance(part, Kink) for part in parts(claim_of(goal).expr, Function)}
        if kinked == {True, False} and len(symbols(goal.claim)) == 1:
            yield _on_every_branch(prover, goal, claim_of(goal))
            yield from on_the_line(prover, goal, splits)


def _on_every_branch(prover: Searcher, goal: Goal, claim: Rel) -> Proof | None:
    """As for |f| ≤ ε, each branch may hold on the whole range."""

    def solve(sub: Goal) -> Proof | None:
        inner = claim_of(sub)
        return prover.prove(sub, 0) if inner.guard else _on_every_branch(prover, sub, inner)

    if step := branching(claim.expr):
        return prover.apply(goal, step, solve)
    return on_whole_range(prover, goal) if symbols(claim) else prover.direct(goal)


def by_calculus(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    if not _applies(goal):
        return
    if high_powers(claim_of(goal).expr):
        yield from (from_an_anchor(prover, goal, x) for x in symbols(goal.claim)[:MAX_VARIABLES])
    yield factors.by_factors(prover, goal, lambda sub: first(_ways(prover, sub, splits)))


def briefly_by_calculus(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    yield prover.briefly(lambda: first(by_calculus(prover, goal, splits)))


def _ways(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    f, variables = claim_of(goal).expr, symbols(goal.claim)
    again = partial(prover.prove, splits=splits)
    yield on_box(prover, goal)
    yield factors.by_logarithms(prover, goal, again)
    yield from factors.by_inverting(prover, goal, partial(prover.prove, splits=0))
    if len(variables) == 1:
        if f.has(Phi_inv):
            yield from _through_one_variable(prover, goal, splits)
        yield from on_the_line(prover, goal, splits)
    elif f.has(Function):
        yield factors.by_coefficients(prover, goal, again)
        yield from _through_one_variable(prover, goal, splits)
    if f.has(Function):
        yield from (from_an_anchor(prover, goal, x) for x in variables[:MAX_VARIABLES])
        yield from (by_crossing(prover, goal, x) for x in variables[:MAX_VARIABLES])


def _through_one_variable(prover: Searcher, goal: Goal, splits: int) -> Iterator[Proof | None]:
    """If the symbols matter only through one argument t, such as z or λT, prove it for every t."""
    claim = goal.claim
    assert isinstance(claim, Rel)
    t = sp.Symbol("t")
    if t in symbols(*goal.hyps, claim):
        t = next(new_symbols(prover, goal))
    found = [
        p if isinstance(p, Phi_inv) else p.args[0]
        for p in parts(claim.expr, Exp | Log | Phi | phi | Phi_inv)
    ]
    logs = [p.args[0] for p in parts(claim.expr, Log)]
    found += [a / b for n, a in enumerate(logs) for b in logs[:n]]
    for u in list(dict.fromkeys(u for u in found if len(u.free_symbols) > 1 or u.has(Phi_inv)))[:3]:
        equation = u.args[0] - Phi(t) if isinstance(u, Phi_inv) else u - t
        bounds = [Rel(s * (t - c), op) for c in (0, 1) for s in (1, -1) for op in (">", ">=")]
        given = [
            b
            for b in bounds
            if prover.prove_all(_goals_at(goal, b, t, u), prover.direct) is not None
        ]
        options = [(x, value) for x in symbols(Rel(u, ">")) for value in solutions(equation, x)]
        for x, value in options[:2]:
            moved = claim.expr.xreplace({u: t}).xreplace({x: value})
            facts = [*given, *(fact for fact in goal.facts if not fact.expr.has(x))]
            algebra = Algebra(facts, [moved])
            open_ = prover.signs(Goal(tuple(facts), Rel(moved, claim.op))).unsigned
            for factor in map(algebra.expr, open_(algebra.oriented(moved), claim.op == ">", 0)):
                sides = prover.samples.signs(goal, factor.xreplace({t: u})) - {0}
                if factor.free_symbols == {t} and len(sides) == 1:
                    step = {
                        "rule": "instance",
                        "show": text_of(Rel(sides.pop() * factor, claim.op)),
                        "given": [text_of(bound) for bound in given],
                        "at": {t.name: text_of(u)},
                    }
                    yield prover.apply(
                        goal,
                        step,
                        lambda sub: prover.prove(sub, splits if t in symbols(sub.claim) else 0),
                    )
                    return


def _goals_at(goal: Goal, bound: Rel, t: Expr, u: Expr) -> list[Goal]:
    return goals(goal.hyps, Rel(bound.expr.xreplace({t: u}), bound.op))
