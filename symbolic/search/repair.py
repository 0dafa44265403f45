"""The condition under which a refuted claim holds: proved, and marked if it is also necessary."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic.algebra.polynomials import TooLarge
from symbolic.kernel.points import wanted_shapes
from symbolic.language.builders import any_of
from symbolic.language.errors import ClaimError
from symbolic.language.shapes import SHAPES, SLOPES
from symbolic.language.tree import Call, Node, Op, number
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.models.theory import theory_of
from symbolic.search.conditions import Candidates
from symbolic.search.decide import Attempt, Certificate


def repairs(attempt: Attempt) -> Iterator[Certificate]:
    """A condition with its proof, and then the same again if it is shown to be necessary too."""
    question, tried = attempt.question, dict[Node, bool]()

    def tries() -> Iterator[tuple[Node, int]]:
        for condition, may_be_necessary in _conditions(attempt):
            tried[condition] = may_be_necessary
            yield condition, 1
        yield from ((condition, 2) for condition in list(tried)[:3])

    for condition, efforts in tries():
        if found := _proved(question.tree, condition, question, efforts):
            proof = {key: found[key] for key in ("witness", "cases")}
            yield (stored := {"holds_if": as_text(condition)} | proof)
            if tried[condition] and _proved(condition, _pointwise(question.tree), question, 2):
                yield stored | {"converse": True}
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


def _proved(claim: Node, given: Node, question: Question, efforts: int) -> Certificate | None:
    narrowed = replace(question, tree=claim).assuming(as_text(given))
    try:
        same = theory_of(question).reads_alike(narrowed)
        found = Attempt(narrowed).decide(efforts, refuting=efforts - 1) if same else None
    except ClaimError:
        return None
    return found if found and found["verdict"] == "proved" else None


def _pointwise(claim: Node) -> Node:
    """The claim with each shape read as the sign of a derivative."""
    if isinstance(claim, Call) and claim.fn in SHAPES:
        order, sign = SLOPES[claim.fn]
        slope = Call("d", (claim.args[0], *[claim.args[1]] * order))
        return Op(("==", ">=", "<=")[sign], (slope, number(0)))
    if isinstance(claim, Op) and claim.op in ("and", "or"):
        return Op(claim.op, tuple(map(_pointwise, claim.args)))
    return claim
