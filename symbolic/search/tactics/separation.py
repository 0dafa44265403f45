"""A claim in two symbols that is a sum A(x) + B(y): share out a constant, and prove each part."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import sympy as sp
from flint import arb

from symbolic.algebra.asymptotics import Approach, Inconclusive, limit
from symbolic.algebra.atoms import Algebra
from symbolic.algebra.balls import Point, rational
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, guards, symbols
from symbolic.functions import Expr, Function, Kink, Undefined
from symbolic.kernel.goals import Goal
from symbolic.search.draws import numeric_range
from symbolic.search.tactics.factors import after
from symbolic.search.tactics.line import SCANNED
from symbolic.search.tactics.protocol import Attempts, Searcher, claim_of, is_inequality


def by_separation(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """The claim may first be multiplied by a denominator that has both symbols."""
    if not is_inequality(goal) or len(pair := symbols(goal.claim)) != 2:
        return
    (x, y), claim, points = pair, claim_of(goal), prover.samples.at(goal)
    if not points or not claim.expr.has(Function) or claim.expr.has(Kink, Undefined):
        return
    below = (f for g in guards(claim.expr) if g.op == "!=" for f in sp.Mul.make_args(g.expr))
    joint = [f for f in below if f.has(x) and f.has(y) and prover.samples.signs(goal, f) == {1}]
    for whole in (claim.expr * factor for factor in (1, *joint)):
        if prover.samples.signs(goal, whole.diff(x).diff(y)) - {0}:
            continue
        inner = [_inner_point(goal, v) for v in pair]
        first = replaced(whole, {y: inner[1]})
        second = replaced(whole, {x: inner[0]}) - replaced(first, {x: inner[0]})
        for share in _shares(goal, first, x, second, y):
            parts = [_tidy(goal, first - share), _tidy(goal, second + share)]
            if not any(prover.samples.refute(goal, Rel(part, ">=")) for part in parts):
                cuts = [Rel(part, claim.op) for part in parts]
                yield after(prover, goal, cuts, partial(prover.prove, splits=splits))


def _scanned(goal: Goal, x: Expr) -> list[Fraction]:
    low, high = numeric_range(x, goal.hyps)
    if low is not None and high is not None:
        return [low + (high - low) * n / 64 for n in range(1, 64)]
    found = [at for at in SCANNED if (low is None or low < at) and (high is None or at < high)]
    return found or [low + 1 if low is not None else (high or 0) - Fraction(1)]


def _inner_point(goal: Goal, x: Expr) -> Expr:
    return sp.Rational(min(_scanned(goal, x), key=lambda at: abs(at - 1)))


def _shares(goal: Goal, first: Expr, x: Expr, second: Expr, y: Expr) -> Iterator[Expr]:
    """Between what the first part can spare and the second needs; or a limit of the first."""
    spare, needed = _least(goal, first, x), -_least(goal, second, y)
    if needed < spare < float("inf") and needed > -float("inf"):
        middle, room = Fraction((spare + needed) / 2), Fraction(spare - needed)
        yield sp.Rational(middle.limit_denominator(int(8 / room) + 1))
    for point, side in ((sp.S.Zero, 1), (sp.S.One, 1), (sp.oo, -1)):
        try:
            value = limit(first, Approach(x, point, side))
        except Inconclusive:
            continue
        if value not in (sp.oo, -sp.oo):
            yield value


def _least(goal: Goal, f: Expr, x: Expr) -> float:
    values = (arb(Point({x: rational(at)}).value(f)) for at in _scanned(goal, x))
    return min((float(value) for value in values if value.is_finite()), default=float("nan"))


def _tidy(goal: Goal, expr: Expr) -> Expr:
    """Without the constants that cancel."""
    algebra = Algebra(goal.facts, [expr])
    return algebra.expr(algebra.ratio(expr))
