"""Puts a goal to z3, with the lemmas that it needs."""

from symbolic.algebra.statements import Rel, expressions, flip
from symbolic.functions import Function
from symbolic.kernel import smt
from symbolic.kernel.goals import Goal
from symbolic.search.effort import Z3_CALL, Z3_FAILURE, z3_solver
from symbolic.search.tactics.lemmas import LEVELS
from symbolic.search.tactics.protocol import Attempts, Proof, Searcher


def if_algebraic(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """z3 decides a polynomial question outright."""
    if isinstance(goal.claim, Rel) and _algebraic(goal):
        yield _by_z3(prover, goal, goal.claim)


def as_last_resort(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    if isinstance(goal.claim, Rel) and not _algebraic(goal) and splits == prover.effort.splits:
        yield _by_z3(prover, goal, goal.claim)


def _algebraic(goal: Goal) -> bool:
    return not any(expr.has(Function) for expr in expressions(goal.claim, *goal.facts))


def _by_z3(prover: Searcher, goal: Goal, claim: Rel) -> Proof | None:
    def confirmed(sub: Goal, steps: int = prover.effort.z3_steps) -> Proof | None:
        facts = [smt.comparison(sub.algebra, fact) for fact in (*sub.facts, flip(claim))]
        answer = str(z3_solver(sub.algebra, facts, steps).check())
        prover.meter.left -= (
            Z3_FAILURE * steps / prover.effort.z3_steps if answer == "unknown" else 0
        )
        return {"rule": "z3", "then": []} if answer == "unsat" else None

    tried = None
    for level in (None, 1, LEVELS - 1):
        if prover.meter.left <= 0:
            break
        prover.meter.left -= Z3_CALL
        extended, used = (goal, []) if level is None else prover.with_lemmas(goal, level)
        if extended != tried and confirmed(extended):
            for entry in reversed(used):
                fewer = Goal(tuple(h for h in extended.hyps if h != entry[1]), claim)
                if confirmed(fewer, 30_000):
                    extended, used = fewer, [other for other in used if other is not entry]
            return prover.citing(goal, [instance for instance, _ in used], confirmed)
        tried = extended
    return None
