"""Puts a goal to z3, with the lemmas that it needs."""

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Formula, Rel, expressions, leaves
from symbolic.functions import Function, Kink, parts
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.smt import denial
from symbolic.search.effort import Z3_CALL, Z3_FAILURE
from symbolic.search.solver import GLANCE, ask
from symbolic.search.tactics.lemmas import LEVELS
from symbolic.search.tactics.protocol import Attempts, Proof, Searcher


def if_algebraic(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """z3 decides a polynomial question outright, with its alternatives and its kinks."""
    if is_algebraic(goal.claim, *goal.hyps):
        yield _by_z3(prover, goal)


def as_last_resort(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    last = isinstance(goal.claim, Rel) and splits == prover.effort.splits
    if last and not is_algebraic(goal.claim, *goal.hyps):
        yield _by_z3(prover, goal)


def is_algebraic(*formulas: Formula) -> bool:
    if not all(isinstance(leaf, Rel) for formula in formulas for leaf in leaves(formula)):
        return False
    return all(isinstance(f, Kink) for e in expressions(*formulas) for f in parts(e, Function))


def outright(goal: Goal, steps: int) -> tuple[str, Proof | None]:
    """What z3 says of a point that breaks the goal, and the step if there is none."""
    try:
        method, answer = ask(denial(goal), steps)
    except (TooLarge, ZeroDivisionError):
        return "unknown", None
    step = {"rule": "z3", "method": method, "then": []}
    return answer.word, step if answer.word == "unsat" else None


def _by_z3(prover: Searcher, goal: Goal) -> Proof | None:
    def confirmed(sub: Goal, steps: int = prover.effort.z3_steps) -> Proof | None:
        word, step = outright(sub, steps)
        if word == "unknown":
            prover.meter.left -= Z3_FAILURE * steps / max(1, prover.effort.z3_steps)
        return step

    tried = None
    for level in (None, 1, LEVELS - 1) if isinstance(goal.claim, Rel) else (None,):
        if prover.meter.left <= 0:
            break
        prover.meter.left -= Z3_CALL
        extended, used = (goal, []) if level is None else prover.with_lemmas(goal, level)
        if extended != tried and confirmed(extended):
            for entry in reversed(used):
                fewer = Goal(tuple(h for h in extended.hyps if h != entry[1]), goal.claim)
                if confirmed(fewer, GLANCE):
                    extended, used = fewer, [other for other in used if other is not entry]
            return prover.citing(goal, [instance for instance, _ in used], confirmed)
        tried = extended
    return None
