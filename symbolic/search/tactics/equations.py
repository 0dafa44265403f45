"""Solves an assumed equation that is not linear, as y² = x² + x, and puts its root for a symbol."""

from functools import partial

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Rel, symbols
from symbolic.functions import Expr, Undefined
from symbolic.kernel.goals import Goal
from symbolic.search.equations import solutions, zeros
from symbolic.search.tactics.protocol import Attempts, Searcher
from symbolic.search.tactics.smt import is_algebraic

MAX_TRIES = 3


def by_root(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """The samples say which root is meant. If both occur, each is a case."""
    if not isinstance(goal.claim, Rel) or is_algebraic(goal.claim, *goal.hyps):
        return
    options = [
        (x, roots)
        for fact in goal.facts
        if fact.op == "==" and not fact.expr.has(Undefined)
        for x in symbols(fact)
        if (roots := zeros(fact.expr, x)) and len(solutions(fact.expr, x)) != 1
    ]
    options.sort(key=lambda option: len(str(option[1])))
    for x, roots in options[:MAX_TRIES] if prover.samples.at(goal) else ():
        if meant := [root for root in roots if _is_value(prover, goal, x, root)]:
            step = {"rule": "substitute", "at": {x.name: text_of(meant[0])}}
            yield prover.apply(goal, step, partial(prover.prove, splits=splits))
        elif len(roots) == 2 and splits > 1:
            step = {"rule": "split", "on": text_of(Rel((2 * x - sum(roots)).expand(), ">"))}
            yield prover.apply(goal, step, partial(prover.prove, splits=splits - 1))


def _is_value(prover: Searcher, goal: Goal, x: Expr, root: Expr) -> bool:
    return prover.samples.signs(goal, x - root) <= {0}
