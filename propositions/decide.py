"""Sends a claim to the prover or to the exact solvers, whichever can speak of its quantities."""

from collections.abc import Callable
from time import monotonic

from propositions.exact.names import needs_solver
from propositions.model import public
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
    """A claim on the discrete bounds is proved from their lemmas if it can be, and else tried."""
    end = monotonic() + timeout
    if not needs_solver(question):
        from symbolic.models.theory import theory_of
        from symbolic.prove import prove

        if theory_of(question).has_formula:
            return prove(question, timeout, on_verdict=on_verdict)
        if (result := prove(question, timeout / 2, repair=False, efforts=1)).verdict != "undecided":
            return result
    from propositions.exact.search import CASES, property_check

    left = max(end - monotonic(), 1e-3)
    claim, cases = as_text(question.tree), CASES if cases is None else cases
    return property_check(claim, public(question.model), cases=cases, seed=seed, timeout=left)
