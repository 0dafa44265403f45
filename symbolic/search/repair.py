"""The condition under which a refuted claim holds: proved, and marked if it is also necessary."""

from collections.abc import Iterator

from symbolic.algebra.polynomials import TooLarge
from symbolic.kernel.converses import converse_goals
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.points import wanted_shapes
from symbolic.language.builders import any_of
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Node
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.models.theory import theory_of
from symbolic.search.conditions import Candidates
from symbolic.search.decide import Attempt, Certificate, case_record
from symbolic.search.refute import typical
from symbolic.search.tactics.prover import Prover


def repairs(attempt: Attempt) -> Iterator[Certificate]:
    """A condition with its proof, and then the same again if it is shown to be necessary too."""
    question, tried = attempt.question, dict[Node, bool]()

    def tries() -> Iterator[tuple[Node, int]]:
        for condition, may_be_necessary in _conditions(attempt):
            tried[condition] = may_be_necessary
            yield condition, 1
        yield from ((condition, 2) for condition in list(tried)[:3])

    for condition, efforts in tries():
        if found := _sufficiency(question, condition, efforts):
            proof = {key: found[key] for key in ("witness", "cases")}
            yield (stored := {"holds_if": as_text(condition)} | proof)
            if tried[condition] and (converse := _necessity(question, as_text(condition))):
                yield stored | {"converse": converse}
            return


def _conditions(attempt: Attempt) -> Iterator[tuple[Node, bool]]:
    if any(map(wanted_shapes, attempt.cases)):
        return
    failing = [case for case in attempt.cases if not attempt.settle(case, 0)]
    try:
        for case in failing[:2]:
            yield from Candidates(case).trees()
    except (TooLarge, ZeroDivisionError):
        pass
    if holding := [
        c.layout.condition for c in attempt.cases if c not in failing and c.layout.condition
    ]:
        yield any_of(holding), True


def _sufficiency(question: Question, condition: Node, efforts: int) -> Certificate | None:
    narrowed = question.assuming(as_text(condition))
    try:
        same = theory_of(question).reads_alike(narrowed)
        found = Attempt(narrowed).decide(efforts, refuting=efforts - 1) if same else None
    except ClaimError:
        return None
    return found if found and found["verdict"] == "proved" else None


def _necessity(question: Question, condition: str) -> list[Certificate] | None:
    try:
        cases = converse_goals(question, condition)
    except (ClaimError, InvalidCertificate, TooLarge, ZeroDivisionError):
        return None
    proofs = []
    for case, wanted in cases:
        for effort in (0, 1):
            prover = Prover(case, typical(case), effort)
            if (proof := prover.prove_all(wanted)) is not None:
                proofs.append(case_record(prover, proof))
                break
        else:
            return None
    return proofs
