"""A sign by single crossing: the margin is nowhere negative at the ends, and rises, then falls."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import sympy as sp

from symbolic.algebra.asymptotics import Approach
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr, Kink
from symbolic.kernel.goals import Goal
from symbolic.search.effort import GOAL
from symbolic.search.tactics import factors
from symbolic.search.tactics.anchors import end_text, ends, may_start
from symbolic.search.tactics.protocol import Attempts, Proof, Searcher, claim_of, first

MAX_DERIVATIVES = 3


def by_crossing(prover: Searcher, goal: Goal, x: Expr) -> Proof | None:
    claim = claim_of(goal)
    if claim.expr.has(Kink):
        return None
    for form in factors.rescaled(prover, goal, x):
        if {1, -1} <= prover.samples.signs(goal, form.diff(x)):
            rel = Rel(form, claim.op)

            def solve(sub: Goal, rel: Rel = rel) -> Proof | None:
                return first(_between(prover, sub, x)) if sub.claim == rel else prover.direct(sub)

            if next(_steps(prover, Goal(goal.hyps, rel), x), None):
                return factors.after(prover, goal, [rel], solve)
    return None


def _between(prover: Searcher, goal: Goal, x: Expr) -> Attempts:
    for step, low, high in _steps(prover, goal, x):
        inside = [Rel(s * (x - end), ">") for end, s in ((low, 1), (high, -1)) if end != -s * sp.oo]
        yield _off_the_ends(prover, goal, inside, step)


def _off_the_ends(prover: Searcher, goal: Goal, inside: list[Rel], step: Proof) -> Proof | None:
    """An end that x may reach is a case of its own."""
    solve = partial(prover.prove, splits=1)
    if not inside:
        return prover.apply(goal, step, solve)
    bound, *others = inside
    if bound in goal.hyps or prover.plain(Goal(goal.hyps, bound), 1):
        return _off_the_ends(prover, goal, others, step)

    def either_case(sub: Goal) -> Proof | None:
        if bound in sub.hyps:
            return _off_the_ends(prover, sub, others, step)
        at = step["from"] if bound.expr.diff(sp.Symbol(step["x"])) > 0 else step["to"]
        return prover.apply(sub, {"rule": "substitute", "at": {step["x"]: at}}, solve)

    return prover.apply(goal, {"rule": "split", "on": text_of(bound)}, either_case)


def _steps(prover: Searcher, goal: Goal, x: Expr) -> Iterator[tuple[Proof, Expr, Expr]]:
    f = claim_of(goal).expr
    for low, high in product(ends(goal, x, 1), ends(goal, x, -1)):
        start = Approach(x, low, 1)
        if not all(may_start(prover, goal, f, end) for end in (start, Approach(x, high, -1))):
            continue
        if chain := _chain(prover, goal, f, start, MAX_DERIVATIVES):
            step = {"rule": "crossing", "x": x.name, "from": end_text(low), "to": end_text(high)}
            yield step | {"signs": list(map(text_of, chain))}, low, high


def _chain(prover: Searcher, goal: Goal, f: Expr, start: Approach, left: int) -> list[Expr]:
    """Functions with the signs of f′, of its derivative and so on, down to one that falls."""
    x = start.x
    prover.meter.left -= GOAL
    if not left or prover.meter.left <= 0:
        return []
    candidates = list(_same_sign(prover, goal, f.diff(x), x))
    for g in candidates:
        if prover.samples.signs(goal, g.diff(x)) == {-1}:
            return [g]
    for g in candidates:
        if may_start(prover, goal, g, start) and (rest := _chain(prover, goal, g, start, left - 1)):
            return [g, *rest]
    return []


def _same_sign(prover: Searcher, goal: Goal, slope: Expr, x: Expr) -> Iterator[Expr]:
    """Simpler expressions that have the sign of the slope at the samples."""
    signs = prover.signs(sloped := Goal(goal.hyps, Rel(slope, ">")))
    prover.samples.share(goal, sloped)
    algebra = signs.algebra
    unsigned = signs.unsigned(algebra.oriented(slope), True, 1)
    changing = [p for p in unsigned if {1, -1} <= prover.samples.signs(goal, algebra.expr(p))]
    if len(changing) != 1:
        return
    core = Goal(goal.hyps, Rel(algebra.expr(changing[0]), ">"))
    prover.samples.share(goal, core)
    forms = [factors.isolated(prover, signs.goal, changing[0], x)]
    if pair := factors.logarithms(prover, signs.goal, changing[0]):
        forms.insert(0, pair[0] - pair[1])
    for form in dict.fromkeys([*forms, *factors.rescaled(prover, core, x)]):
        if len(agreement := prover.samples.signs(goal, form * slope) - {0}) == 1:
            yield agreement.pop() * form
