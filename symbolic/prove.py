"""Decides one claim within a time limit, and says how it was read."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from time import monotonic

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import expressions
from symbolic.deadline import OutOfTime, within
from symbolic.explain.counterexamples import (
    counterexample_steps,
    other_points,
    point_words,
    whole_point,
)
from symbolic.explain.proofs import proof_steps
from symbolic.explain.steps import Step, sentence
from symbolic.functions import Pick
from symbolic.kernel.certificate import question_of
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Name, is_statement, names, walk
from symbolic.models.question import LAST, Question
from symbolic.result import Repair, Result
from symbolic.search.decide import Attempt, Certificate
from symbolic.search.tactics.direct import EFFORTS
from symbolic.shorten.shortener import Shortener, sides

_TRIED = (
    "Tried: factoring, the lemmas, case splits, monotonicity, subdivision and z3, "
    "and a search for a counterexample over many orders of magnitude."
)
_NO_POINT = "No point was found that satisfies the assumptions, nor a contradiction among them."
_TOO_LONG = "The steps take too long to write out; the certificate holds them."
MIN_WRITING_SECONDS = 1.0


def prove(
    question: Question, timeout: float, *, repair: bool = True, efforts: int = len(EFFORTS)
) -> Result:
    """The result stands as far as it got: a refutation keeps if its repair runs out of time."""
    attempt, end = Attempt(question), monotonic() + timeout
    found: list[Result] = []

    def work() -> None:
        if not is_statement(question.tree):
            attempt.cases[0].reader.statement(question.tree)  # which says what is wrong
        certificate = attempt.decide(efforts)
        found.append(_result(attempt, certificate, end) if certificate else _undecided(attempt))
        if repair and (found[0].verdict == "refuted" or attempt.undefined):
            from symbolic.search.repair import repairs

            for condition, proof, exact in repairs(attempt):
                proved = _result(Attempt(question_of(proof)), proof, end)
                found.append(_repaired(found[0], Repair(question.math(condition), exact, proved)))

    try:
        within(timeout, work)
    except OutOfTime:
        return found[-1] if found else _undecided(attempt, timeout)
    except RecursionError:
        if not found:
            raise ClaimError("the claim is nested too deeply, through its definitions") from None
    return found[-1]


def _result(attempt: Attempt, certificate: Certificate, end: float) -> Result:
    question, proved = attempt.question, certificate["verdict"] == "proved"
    seconds = max(end - monotonic(), MIN_WRITING_SECONDS)
    result = Result(
        claim=question.math(question.tree),
        model=question.model,
        verdict=certificate["verdict"],
        certificate=certificate,
        notes=tuple(_notes(attempt, certificate)),
        _explain=partial(_steps, certificate, seconds),
    )
    if proved:
        return result
    evidence = certificate["counterexample"]
    heads = dict(zip(question.model.undefined, question.model.functions, strict=True))
    return replace(
        result,
        counterexample=whole_point(question, evidence),
        compared_with=other_points(evidence),
        functions={heads[name]: text for name, text in evidence["functions"].items()},
    )


def _steps(certificate: Certificate, seconds: float) -> tuple[Step, ...]:
    write = proof_steps if certificate["verdict"] == "proved" else counterexample_steps
    try:
        return within(seconds, partial(write, certificate))
    except (OutOfTime, TooLarge):
        return (sentence(_TOO_LONG),)


def _repaired(result: Result, repair: Repair) -> Result:
    proof = repair.proof.certificate or {}
    stored = {"holds_if": repair.condition.text} | {key: proof[key] for key in ("witness", "cases")}
    certificate = result.certificate and {**result.certificate, "repair": stored}
    return replace(result, repair=repair, certificate=certificate)


def _undecided(attempt: Attempt, timeout: float | None = None) -> Result:
    question, steps = attempt.question, []
    if attempt.undefined:
        problem, guard, evidence = attempt.undefined
        where = point_words(problem, evidence)
        steps.append(Step(("The claim is undefined on part of the domain, as at ", *where, ".")))
        if timeout is None and guard.expr.free_symbols:
            base = guard.expr.base if guard.op == "!=" and guard.expr.is_Pow else guard.expr
            needed = sides(Shortener(problem).tree(base), guard.op)
            steps.append(sentence("It needs {}.", question.math(needed)))
    elif timeout is None:
        steps.append(sentence(_NO_POINT if attempt.witness is None else _TRIED))
    if timeout:
        steps.append(sentence(f"The time limit of {timeout:g} s ran out."))
    claim = question.math(question.tree)
    explain = partial(tuple, steps)
    return Result(claim=claim, model=question.model, verdict="undecided", _explain=explain)


def _notes(attempt: Attempt, certificate: Certificate) -> Iterator[str]:
    question, model, cases = attempt.question, attempt.question.model, attempt.cases
    typed = (node for tree in question.typed for node in walk(tree) if isinstance(node, Name))
    names_j = any("j" in (node.id, *names(*node.index)) for node in typed)
    if model.kind == "R" and question.j == LAST and names_j:
        yield "A cost bound is at the last stage, so j is N here."
    if any(case.implicit for case in cases):
        yield "An unknown is any solution of the conditions, and moves along its own branch."
    if certificate["verdict"] != "proved":
        return
    declared = {*model.parameters, *model.real}
    positive = [x.name for x in cases[0].symbols if x.name.split("[")[0] not in declared]
    if positive and not model.serial:
        yield f"Taken to be positive: {', '.join(positive)}."
    if cases[0].implicit and not all("nonsingular" in case for case in certificate["cases"]):
        yield "The verdict assumes that the Jacobian of the conditions is not singular."
    if any(expr.has(Pick) for case in cases for expr in expressions(case.holds)):
        yield "At a corner of min, max or abs, the claim holds for the derivative on each side."
    if any(_uses_z3(step) for case in certificate["cases"] for step in case["proof"]):
        yield "A step rests on the solver z3 rather than on an identity."


def _uses_z3(step: Certificate) -> bool:
    return step["rule"] == "z3" or any(map(_uses_z3, step["then"]))
