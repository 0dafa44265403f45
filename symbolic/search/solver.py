"""How the search shares its effort among the ways to run z3."""

from symbolic.kernel import smt

STEPS_A_SECOND = 500_000  # of processor time, after which a run that counts no steps is stopped
GLANCE = 30_000  # the steps of a first try, in which most questions that z3 can settle are settled


def ask(query: smt.Query, steps: int) -> tuple[str, smt.Answer]:
    """The first method that answers, and its answer. Each gets a glance before any gets more."""
    first, *others = smt.METHODS
    if len(query.algebra.atoms) <= 2:
        turns = [(first, steps)]  # the methods differ little on so few variables
    else:
        glances = [(method, GLANCE) for method in smt.METHODS] if steps > 4 * GLANCE else []
        turns = [*glances, (first, steps), *((method, steps // 4) for method in others)]
    for method, allowed in turns:
        answer = smt.solve(query, method, max(1, allowed), cpu=0.05 + allowed / STEPS_A_SECOND)
        if answer.word != "unknown":
            break
    return method, answer
