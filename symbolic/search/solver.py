"""How the search shares its effort among the ways to run z3."""

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Rel
from symbolic.kernel import smt

STEPS_A_SECOND = 500_000  # of processor time, after which a run that counts no steps is stopped
GLANCE = 30_000  # the steps of a first try, in which most questions that z3 can settle are settled
LONG = 1_200_000  # the steps from which z3's own choice of methods is worth its time

_in_vain: dict[tuple[int, str], int] = {}  # (a question's hash, a method) → the steps that it had


def ask(query: smt.Query, steps: int) -> tuple[str, smt.Answer]:
    """The first method that answers, and its answer."""
    for method, allowed in _turns(query, steps):
        if _in_vain.get(key := (hash(query.formulas), method), 0) < allowed:
            try:
                answer = smt.solve(query, method, allowed, cpu=0.1 + allowed / STEPS_A_SECOND)
            except TooLarge:
                continue
            # A model of the reduced question lacks the variables that were eliminated.
            if answer.word == "unsat" or (answer.word == "sat" and method != "reduced"):
                return method, answer
            if len(_in_vain) > smt.REMEMBERED:
                _in_vain.clear()
            _in_vain[key] = allowed
    return "", smt.Answer("unknown", {})


def _turns(query: smt.Query, steps: int) -> list[tuple[str, int]]:
    """Each method gets a glance before any gets more. On few variables they differ little."""
    first, *others = (method for method in smt.METHODS if method not in ("default", "reduced"))
    if sum(isinstance(part, Rel) and part.op == "==" for part in query.formulas) > 1:
        others.append("reduced")
    if len(query.algebra.atoms) <= 2 or steps <= 4 * GLANCE:
        return [(first, steps)]
    glances = [(method, GLANCE) for method in (first, *others)]
    longer = [("default" if steps >= LONG else first, steps)]
    return [*glances, *longer, *((method, steps // 6) for method in others)]
