"""Decides one claim within a time limit, and says how it was read."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from symbolic.display.examples import counterexample_steps, other_points, point_words, whole_point
from symbolic.display.proofs import proof_steps
from symbolic.display.shorten import Shortener, sides
from symbolic.functions import Pick
from symbolic.logic import expressions
from symbolic.printing import as_text
from symbolic.question import LAST, Question
from symbolic.results import Repair, Result, Step
from symbolic.deadline import OutOfTime, within
from symbolic.search.decide import Attempt, Certificate
from symbolic.search.direct import EFFORTS
from symbolic.syntax import ClaimError, Node, is_statement


def prove(
    question: Question, timeout: float, *, repair: bool = True, efforts: int = len(EFFORTS)
) -> Result:
    """The result stands as far as it got: a refutation keeps if its repair runs out of time."""
    attempt = Attempt(question)
    found: list[Result] = []

    def work() -> None:
        if not is_statement(question.tree):
            attempt.cases[0].reader.statement(question.tree)
        certificate = attempt.decide(efforts)
        found.append(_result(attempt, certificate) if certificate else _undecided(attempt, None))
        repairable = found[0].verdict == "refuted" or attempt.undefined
        if repair and repairable:
            from symbolic.search.repair import repairs

            for condition, proof, exact in repairs(attempt):
                found.append(_repaired(found[0], question, condition, proof, exact))

    try:
        within(timeout, work)
    except OutOfTime:
        return found[-1] if found else _undecided(attempt, timeout)
    except RecursionError:
        if not found:
            raise ClaimError("the claim is nested too deeply, through its definitions") from None
    return found[-1]


def _result(attempt: Attempt, certificate: Certificate) -> Result:
    question = attempt.question
    result = Result(
        claim=question.math(question.tree),
        model=question.model,
        verdict=certificate["verdict"],
        certificate=certificate,
        notes=tuple(_notes(attempt, certificate)),
        _explain=partial(proof_steps, certificate),
    )
    if result.verdict == "proved":
        return result
    return replace(
        result,
        counterexample=whole_point(question, certificate["counterexample"]),
        compared_with=other_points(certificate["counterexample"]),
        _explain=partial(counterexample_steps, certificate),
    )


def _repaired(
    result: Result, question: Question, condition: Node, proof: Certificate, exact: bool
) -> Result:
    narrowed = Question(question.tree, question.model.assuming(as_text(condition)))
    repair = Repair(question.math(condition), exact, _result(Attempt(narrowed), proof))
    stored = {"holds_if": as_text(condition), "witness": proof["witness"], "cases": proof["cases"]}
    certificate = result.certificate and {**result.certificate, "repair": stored}
    return replace(result, repair=repair, certificate=certificate)


def _undecided(attempt: Attempt, timeout: float | None) -> Result:
    question, steps = attempt.question, []
    if attempt.undefined:
        problem, guard, evidence = attempt.undefined
        steps.append(
            Step(
                (
                    "The claim is undefined on part of the domain, as at ",
                    *point_words(problem, evidence),
                    ".",
                )
            )
        )
        if timeout is None and guard.expr.free_symbols:
            needed = sides(Shortener(problem).tree(guard.expr), guard.op)
            steps.append(Step(("It needs ", question.math(needed), ".")))
    elif attempt.witness is None and timeout is None:
        steps.append(
            Step(
                (
                    "No point was found that satisfies the assumptions, nor a contradiction among them.",
                )
            )
        )
    tried = (
        "Tried: factoring, the lemmas, case splits, monotonicity, subdivision and z3, and a search "
    )
    tried += "for a counterexample over many orders of magnitude."
    steps.append(Step((f"The time limit of {timeout:g} s ran out." if timeout else tried,)))
    claim = question.math(question.tree)
    return Result(
        claim=claim, model=question.model, verdict="undecided", _explain=partial(tuple, steps)
    )


def _notes(attempt: Attempt, certificate: Certificate) -> Iterator[str]:
    question, proved = attempt.question, certificate["verdict"] == "proved"
    if (
        question.costs
        and question.j == LAST
        and question.model.kind == "R"
        and "j" in as_text(question.tree).replace("_", " ").split("[", 1)[-1]
    ):
        yield "A cost bound is at the last stage, so j is N here."
    if any(case.implicit for case in attempt.cases):
        yield "An unknown is any solution of the conditions, and moves along its own branch."
        if proved and not all("nonsingular" in case for case in certificate["cases"]):
            yield "The verdict assumes that the Jacobian of the conditions is not singular."
    if proved and any(expr.has(Pick) for case in attempt.cases for expr in expressions(case.holds)):
        yield "At a corner of min, max or abs, the claim holds for the derivative on each side."
    if proved and "'rule': 'z3'" in repr(certificate["cases"]):
        yield "A step rests on the solver z3 rather than on an identity."
