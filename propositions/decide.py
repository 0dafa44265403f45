"""Sends a claim to the prover or to the exact solvers, whichever can speak of its quantities."""

from collections.abc import Callable
from time import monotonic

from propositions.exact.names import known_by_laws, needs_solver
from propositions.model import public
from symbolic.language.errors import ClaimError
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.result import Result


def decide(
    question: Question,
    timeout: float,
    seed: int = 0,
    cases: int | None = None,
    on_verdict: Callable[[Result], object] | None = None,
) -> Result:
    """A claim on the discrete bounds or the normal optimum is proved if it can be, else tried."""
    end = monotonic() + timeout
    if not needs_solver(question):
        from symbolic.models.theory import theory_of
        from symbolic.prove import prove

        if theory_of(question).has_formula:
            return prove(question, timeout, on_verdict=on_verdict)
        if (result := prove(question, timeout / 2, repair=False, efforts=1)).verdict != "undecided":
            return result
    elif known_by_laws(question) and (proved := _by_bounds(question, timeout / 2)) is not None:
        return proved
    from propositions.exact.search import CASES, property_check

    left = max(end - monotonic(), 1e-3)
    claim, cases = as_text(question.tree), CASES if cases is None else cases
    return property_check(claim, public(question.model), cases=cases, seed=seed, timeout=left)


def _by_bounds(question: Question, timeout: float) -> Result | None:
    from symbolic.prove import prove
    from symbolic.serial.bounding.prover import BoundingProver

    try:
        result = prove(question, timeout, repair=False, efforts=1, prover=BoundingProver)
    except ClaimError:  # The solvers read more than the prover does, and report what neither can.
        return None
    return result if result.verdict == "proved" else None
