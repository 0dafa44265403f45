"""Decides one claim within a time limit, and says how it was read."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from time import monotonic

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import expressions
from symbolic.deadline import OutOfTime, within
from symbolic.explain import undecided
from symbolic.explain.counterexamples import (
    counterexample_steps,
    other_points,
    whole_point,
)
from symbolic.explain.proofs import proof_steps
from symbolic.explain.steps import Step, sentence
from symbolic.explain.thresholds import critical_points, threshold_steps
from symbolic.explain.warnings import warnings_for
from symbolic.functions import Pick
from symbolic.kernel.certificate import Verification, check_repair, heading
from symbolic.kernel.thresholds import inner
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Call, is_statement, is_threshold, walk
from symbolic.models.domain import Domain, domain_of
from symbolic.models.question import Question
from symbolic.result import Repair, Result
from symbolic.search.decide import Attempt, Certificate
from symbolic.search.effort import EFFORTS
from symbolic.search.gaps import broken_across
from symbolic.search.solving import Unsolved, solved
from symbolic.search.solving.binding import binding_at
from symbolic.search.tactics.prover import Prover
from symbolic.shorten.solved import solved_condition
from symbolic.typeset.style import math

_TRIED = (
    "Tried: factoring, the lemmas, case splits, monotonicity, subdivision and z3, "
    "and a search for a counterexample over many orders of magnitude."
)
_NO_POINT = "No point was found that satisfies the assumptions, nor a contradiction among them."
_NO_SPLIT = "No critical value was proved, and no values were found at which there is none."
_TOO_LONG = "The steps take too long to write out; the certificate holds them."
_BOTH_SIDES = "At a corner of min, max or abs, the claim holds for the derivative on each side."
_BINDS = (
    "The interior solution would make the claim true. It is the equilibrium where {}; "
    "at this point {} binds instead."
)
MIN_WRITING_SECONDS, MAX_EXPLAINING_SECONDS = 1.0, 10.0


def prove(
    question: Question,
    timeout: float,
    *,
    repair: bool = True,
    efforts: int = len(EFFORTS),
    on_verdict: Callable[[Result], object] | None = None,
    prover: type[Prover] = Prover,
) -> Result:
    """The result stands as far as it got: a refutation keeps if its repair runs out of time.

    `on_verdict` is given a refuted or undecided result before a repair is sought for it.
    """
    end = monotonic() + timeout
    attempts: list[Attempt] = []
    found: list[Result] = []

    def work() -> None:
        if is_threshold(question.tree):
            found.append(_threshold(question, end))
            return
        attempts.append(attempt := Attempt(solved(question), prover))
        if not is_statement(question.tree):
            attempt.cases[0].reader.statement(question.tree)  # which says what is wrong
        certificate = attempt.decide(efforts)
        if certificate and certificate["verdict"] == "proved" and (gap := _gap(attempt)):
            found.append(_without_verdict(attempt.question, _domain(attempt), (gap,)))
            return
        if certificate and attempt.verification:
            result = _result(attempt.question, certificate, attempt.verification, end)
        else:
            result = _undecided(attempt)
        found.append(_with_cautions(result, attempt))
        if repair and result.verdict != "proved" and (certificate or attempt.witness):
            if on_verdict:
                on_verdict(found[0])
            try:
                found.extend(_repaired(found[0], attempt, end))
            except (ClaimError, TooLarge):  # The claim itself was read, so its verdict stands.
                found.append(_cut_short(found[-1], "A formula grew too large"))

    try:
        within(timeout, work)
    except Unsolved as failure:
        return _without_verdict(question, Domain(), (Step((str(failure),)),))
    except OutOfTime:
        if found:
            return _cut_short(found[-1], f"The time limit of {timeout:g} s ran out")
        return _undecided(attempts[0] if attempts else Attempt(question), timeout)
    except RecursionError:
        if not found:
            raise ClaimError("the claim is nested too deeply, through its definitions") from None
    return found[-1]


def _result(
    question: Question, certificate: Certificate, verification: Verification, end: float
) -> Result:
    seconds = max(end - monotonic(), MIN_WRITING_SECONDS)
    result = Result(
        claim=math(question, question.tree),
        model=question.model,
        verdict=certificate["verdict"],
        certificate=certificate,
        notes=(*question.model.remarks, *verification.notes),
        domain=verification.domain,
        verification=verification,
        _explain=partial(_steps, question, certificate, seconds),
    )
    if result.verdict == "proved":
        return result
    evidence, functions = certificate["counterexample"], question.model.undefined
    heads = {name: f"{name}({', '.join(own.formals)})" for name, own in functions.items()}
    return replace(
        result,
        counterexample=whole_point(
            inner(question) if is_threshold(question.tree) else question, evidence
        ),
        compared_with=other_points(evidence),
        functions={heads.get(name, name): text for name, text in evidence["functions"].items()},
    )


def _threshold(question: Question, end: float) -> Result:
    from symbolic.search.thresholds import Threshold

    question = replace(question, model=solved(inner(question), unique=True).model)
    search = Threshold(question)
    certificate, attempt = search.decide(), search.attempt
    if not (certificate and search.verification):
        why = f"No threshold can be checked: {search.obstacle}." if search.obstacle else _NO_SPLIT
        result = _without_verdict(question, _domain(attempt), (Step((why,)),))
    else:
        result = _result(question, certificate, search.verification, end)
        if result.verdict == "proved":
            result = replace(result, thresholds=critical_points(question, certificate))
    return replace(result, warnings=warnings_for(attempt.question, attempt.cases, result.domain))


def _gap(attempt: Attempt) -> Step | None:
    """A shape that is proved along each branch of solutions would mislead if it fails between."""
    for case in attempt.cases:
        if apart := broken_across(case):
            return undecided.fails_across_gap(case, apart)
    return None


def _with_cautions(result: Result, attempt: Attempt) -> Result:
    cases, notes = attempt.cases, result.notes
    nodes = (node for tree in attempt.question.typed for node in walk(tree))
    slopes = any(
        isinstance(n, Call) and (n.fn in ("d", "elasticity") or any(n.orders)) for n in nodes
    )
    corners = any(expr.has(Pick) for case in cases for expr in expressions(case.holds))
    if result.verdict == "proved" and slopes and corners:
        notes += (_BOTH_SIDES,)
    evidence = (result.certificate or {}).get("counterexample")
    warnings = warnings_for(attempt.question, cases, result.domain, evidence)
    return replace(result, notes=notes, warnings=warnings)


def _cut_short(result: Result, cause: str) -> Result:
    if result.verdict == "proved" or (result.repair and result.repair.exact):
        return result
    sought = "the converse" if result.repair else "a condition that repairs the claim"
    note = f"{cause} in the search for {sought}."
    return replace(result, notes=(*result.notes, note))


def _steps(question: Question, certificate: Certificate, seconds: float) -> tuple[Step, ...]:
    write = proof_steps if certificate["verdict"] == "proved" else counterexample_steps
    if is_threshold(question.tree):
        write = threshold_steps
    try:
        return within(seconds, partial(write, question, certificate))
    except (OutOfTime, TooLarge):
        return (sentence(_TOO_LONG),)


def _repaired(result: Result, attempt: Attempt, end: float) -> Iterator[Result]:
    """The result with a repair, and then with each better one."""
    from symbolic.search.repair import necessity, repairs, sufficiency

    question, inside = attempt.question, None
    evidence = (result.certificate or {}).get("counterexample")
    binding = binding_at(question, evidence) if evidence and question.model.solution else None
    if binding and (inside := sufficiency(question, binding.interior, 2)):
        step = sentence(_BINDS, math(question, binding.interior), math(question, binding.limits))
        result = replace(result, _explain=partial(_followed_by, result._explain, step))
        yield _with_repair(result, attempt, inside, end)
        if converse := necessity(question, binding.interior):
            yield _with_repair(result, attempt, inside | {"converse": converse}, end)
            return
    for stored in repairs(attempt):
        if not inside or "converse" in stored:
            yield _with_repair(result, attempt, stored, end)


def _followed_by(explain: Callable[[], tuple[Step, ...]], step: Step) -> tuple[Step, ...]:
    return (*explain(), step)


def _with_repair(result: Result, attempt: Attempt, stored: Certificate, end: float) -> Result:
    verification = check_repair(attempt.question, stored)
    narrowed = attempt.question.assuming(stored["holds_if"])
    proof = heading(verification.claim, narrowed.model, "proved") | stored
    condition, case = narrowed.model.assumptions[-1], attempt.cases[0]
    solved_form = solved_condition(case, condition) if len(attempt.cases) == 1 else ()
    return replace(
        result,
        repair=Repair(
            math(attempt.question, condition),
            _result(narrowed, proof, verification, end),
            solved_form,
        ),
        certificate=result.certificate and {**result.certificate, "repair": stored},
        notes=tuple(dict.fromkeys((*result.notes, *verification.notes))),
    )


def _undecided(attempt: Attempt, timeout: float | None = None) -> Result:
    # After the time limit, the cases may not even have been read.
    read = timeout is None or attempt.left or attempt.witness
    domain = _domain(attempt) if read else Domain()
    return _without_verdict(attempt.question, domain, _why_undecided(attempt, timeout))


def _domain(attempt: Attempt) -> Domain:
    return domain_of(attempt.question, attempt.cases, nonsingular=True)


def _without_verdict(question: Question, domain: Domain, steps: tuple[Step, ...]) -> Result:
    return Result(
        claim=math(question, question.tree),
        model=question.model,
        verdict="undecided",
        notes=(*question.model.remarks, *domain.sentences()),
        domain=domain,
        _explain=partial(tuple, steps),
    )


def _why_undecided(attempt: Attempt, timeout: float | None) -> tuple[Step, ...]:
    steps: list[Step] = []

    def write() -> None:
        if attempt.undefined:
            problem, guard, evidence = attempt.undefined
            steps.append(undecided.undefined_at(problem, evidence))
            steps.extend(undecided.needs(problem, guard))
            return
        if attempt.local:
            steps.append(undecided.fails_locally(*attempt.local))
        if attempt.witness and (left := attempt.what_is_left()):
            steps.extend(undecided.left_to_show(*left))

    with suppress(OutOfTime, TooLarge, ZeroDivisionError):
        within(MIN_WRITING_SECONDS if timeout else MAX_EXPLAINING_SECONDS, write)
    if timeout:
        return (*steps, sentence(f"The time limit of {timeout:g} s ran out."))
    if attempt.undefined:
        return tuple(steps)
    return (*steps, sentence(_TRIED if attempt.witness else _NO_POINT))
