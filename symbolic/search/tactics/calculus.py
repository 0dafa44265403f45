"""Where algebra stops: reduce a claim to one variable, and subdivide or use monotonicity."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import FALSE, Rel, both, guards, symbols
from symbolic.functions import Exp, Expr, Function, Log, Phi, Phi_inv, Undefined, parts, phi
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.points import ExactPoint
from symbolic.search.draws import fraction, numeric_range
from symbolic.search.equations import solutions
from symbolic.search.tactics import factors
from symbolic.search.tactics.anchors import from_an_anchor, monotone, on_box
from symbolic.search.tactics.protocol import Attempts, Proof, Searcher, claim_of, first

REACHES = (1, 4, 32, 1024, 2**20)


def by_calculus(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    claim = goal.claim
    if not isinstance(claim, Rel) or claim.op == "==" or claim == FALSE:
        return
    if not claim.expr.has(Undefined):
        yield factors.by_factors(prover, goal, lambda sub: first(_ways(prover, sub, splits)))


def _ways(prover: Searcher, goal: Goal, splits: int) -> Iterator[Proof | None]:
    f, variables = claim_of(goal).expr, symbols(goal.claim)
    again = partial(prover.prove, splits=splits)
    yield on_box(prover, goal)
    yield factors.by_logarithms(prover, goal, again)
    if len(variables) == 1:
        if f.has(Phi_inv):
            yield from _through_one_variable(prover, goal, splits)
        yield _one_variable(prover, goal, variables[0])
    elif f.has(Function):
        yield factors.by_coefficients(prover, goal, again)
        yield from _through_one_variable(prover, goal, splits)
    for x in variables[:4] if f.has(Function) else ():
        yield from_an_anchor(prover, goal, x)


def _one_variable(prover: Searcher, goal: Goal, x: Expr) -> Proof | None:
    """Subdivide, after cutting off the tails and the points at which the expression is zero."""
    assert isinstance(goal.claim, Rel)
    f, (low, high) = goal.claim.expr, numeric_range(x, goal.hyps)

    def rest(sub: Goal, done: Mapping[Goal, Proof] = {}) -> Proof | None:
        if proof := done.get(sub) or prover.prove(sub, 0) or on_box(prover, sub):
            return proof
        narrower = numeric_range(x, sub.hyps) != (low, high) and sub.claim == goal.claim
        return _one_variable(prover, sub, x) if narrower else None

    def positive(at: Fraction) -> bool:
        point = ExactPoint({x: sp.Rational(at)})
        return bool(point.truth(both(*guards(f), Rel(f, ">")))) and bool(
            point.truth(both(*(Rel(g.expr, "!=") for g in guards(f))))
        )

    roots = [root for part in parts(f, sp.Add) for root in solutions(part, x) if root.is_Rational]
    marks = {Fraction(0), Fraction(1), Fraction(-1), *map(fraction, roots)}
    for mark in sorted(marks):
        if (low is None or low < mark) and (high is None or mark < high) and not positive(mark):
            step = {"rule": "split", "on": text_of(Rel(x - sp.Rational(mark), ">"))}
            return prover.apply(goal, step, rest)
    for end, other, side in ((low, high, 1), (high, low, -1)):
        if end is not None and (proof := monotone(prover, goal, x, sp.Rational(end), side)):
            return proof
        if end is not None and positive(end):
            continue
        if end is None:
            borders = [(other or 0) - side * Fraction(reach) for reach in REACHES]
        else:
            width = Fraction(1) if other is None else min(abs(other - end) / 2, Fraction(1))
            borders = [end + side * width / reach for reach in REACHES]
        for border in map(sp.Rational, borders):
            near = Rel(side * (border - x), ">=")
            anchors = [(border, -side), *([] if end is None else [(sp.Rational(end), side)])]
            nearby = partial(_near, prover, x=x, anchors=anchors)
            proofs = prover.prove_all(goal.given(near), nearby)
            if proofs is not None:
                step = {"rule": "split", "on": text_of(near)}
                done = dict(zip(goal.given(near), proofs, strict=True))
                return prover.apply(goal, step, partial(rest, done=done))
        return None
    return None


def _near(prover: Searcher, goal: Goal, x: Expr, anchors: list[tuple[Expr, int]]) -> Proof | None:
    attempts = (monotone(prover, goal, x, anchor, side) for anchor, side in reversed(anchors))
    return prover.prove(goal, 0) or next(filter(None, attempts), None)


def _through_one_variable(prover: Searcher, goal: Goal, splits: int) -> Iterator[Proof | None]:
    """If the symbols matter only through one argument t, such as z or λT, prove it for every t."""
    claim = goal.claim
    assert isinstance(claim, Rel)
    t = sp.Symbol("t" + "_" * any(x.name == "t" for x in symbols(*goal.hyps, claim)))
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
