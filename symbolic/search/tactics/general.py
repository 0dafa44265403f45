"""Claims about undefined functions, by the mean value theorem."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import FALSE, Rel, flip, symbols
from symbolic.functions import Expr, Undefined, parts
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import reads
from symbolic.kernel.shapes import is_linear
from symbolic.search.equations import solutions
from symbolic.search.tactics.factors import after
from symbolic.search.tactics.protocol import (
    Attempts,
    Proof,
    Searcher,
    Solver,
    claim_of,
    first,
    is_inequality,
    new_symbols,
)

MAX_PATHS = 6


def by_mean_value(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """The claim holds at an anchor, and its slope at the mean value has the right sign."""
    if not is_inequality(goal) or not prover.problem.declared:
        return
    t = next(new_symbols(prover, goal))
    for g, anchor, here in list(_paths(goal, t))[:MAX_PATHS]:
        yield _along(prover, goal, (g, t), anchor, here, splits)


def by_contraposition(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """Were the claim false, a fact about the functions would be false too."""
    claim = goal.claim
    if (
        not isinstance(claim, Rel)
        or claim.op == "=="
        or claim == FALSE
        or claim.expr.has(Undefined)
    ):
        return
    if not prover.problem.declared or splits < prover.effort.splits:
        return
    for fact in goal.facts:
        if len(reads(Goal((), fact))) < 2 or fact.op == "!=":
            continue
        equation = fact.op == "=="
        for denial in [Rel(fact.expr, ">"), Rel(-fact.expr, ">")] if equation else [flip(fact)]:

            def refuted(sub: Goal, denial: Rel = denial) -> Proof | None:
                if sub.claim == denial:
                    return first(by_mean_value(prover, sub, splits))
                return prover.apply(sub, {"rule": "absurd"}, prover.direct)

            cut = partial(
                prover.apply, step={"rule": "cut", "show": text_of(denial)}, solve=refuted
            )
            yield prover.apply(goal, {"rule": "split", "on": text_of(claim)}, cut)


def _paths(goal: Goal, t: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
    """A function g of t, and two values of t: an anchor, and that at which g is the claim.

    The anchor makes two arguments of a function equal, so that g is simpler there.
    """
    f, known = claim_of(goal).expr, reads(goal)
    own = [(part.spelling, *part.args) for part in parts(f, Undefined)]
    found: dict[tuple[Expr, Expr, Expr], None] = {}
    for name, *args in own:
        for other in sorted((read for read in known if read[0] == name), key=str):
            differing = [(u, v) for u, v in zip(args, other[1:], strict=True) if u != v]
            if len(differing) > 1:  # along the straight line from one point to the other
                line = {u: v + t * (u - v) for u, v in differing}
                found[f.xreplace(line), sp.S.Zero, sp.S.One] = None
            for u, v in zip(args, other[1:], strict=True):
                if u != v and not u.is_Symbol and not u.is_number:
                    found[f.xreplace({u: t}), v, u] = None
                for x in symbols(Rel(u, "==")):
                    found |= {(f.xreplace({x: t}), at, x): None for at in solutions(u - v, x)}
    usable = []
    for g, anchor, here in found:
        there = Goal((), Rel(replaced(g, {t: anchor}), ">="))
        straight = all(is_linear(arg, t) for part in parts(g, Undefined) for arg in part.args)
        if straight and g.has(t) and reads(there) <= known:
            usable.append((g, anchor, here))
    yield from sorted(usable, key=lambda path: len(parts(replaced(path[0], {t: path[1]}))))


def _along(
    prover: Searcher, goal: Goal, function: tuple[Expr, Expr], anchor: Expr, here: Expr, splits: int
) -> Proof | None:
    (g, t), claim = function, claim_of(goal)
    start = replaced(g, {t: anchor})
    if not _holds(prover, goal, Rel(start, ">="), prover.direct):
        return None
    deeper = partial(prover.prove, splits=splits - 1)
    by_slope = claim.op == ">" and not _holds(prover, goal, Rel(start, ">"), prover.direct)
    op = ">" if by_slope else ">="

    def one_way(sub: Goal, side: int) -> Proof | None:
        low, high = (anchor, here) if side > 0 else (here, anchor)
        strict = _holds(prover, sub, Rel(high - low, ">"), prover.direct)
        if by_slope and not strict:
            return None
        facts = [Rel(side * g.diff(t), op), Rel(start, ">=" if by_slope else claim.op)]

        def finish(inner: Goal) -> Proof | None:
            if inner.claim != claim:
                return prover.direct(inner)
            return after(prover, inner, [f for f in facts if goals(inner.hyps, f)], deeper)

        step = {"rule": "mean value", "of": text_of(g), "x": t.name, "strict": strict}
        return prover.apply(sub, step | {"from": text_of(low), "to": text_of(high)}, finish)

    for side in (1, -1):
        if _holds(prover, goal, Rel(side * (here - anchor), ">="), prover.direct):
            return one_way(goal, side)
    above = Rel(here - anchor, ">")

    def either_way(sub: Goal) -> Proof | None:
        return one_way(sub, 1 if above in sub.hyps else -1) if sub.claim == claim else deeper(sub)

    return prover.apply(goal, {"rule": "split", "on": text_of(above)}, either_way)


def _holds(prover: Searcher, goal: Goal, rel: Rel, solve: Solver) -> bool:
    return prover.prove_all(goals(goal.hyps, rel), solve) is not None
