"""Checks a counterexample, and the condition that repairs the claim."""

from collections.abc import Mapping
from typing import Any

from symbolic.algebra.statements import Formula, Shape, both, substituted, symbols
from symbolic.kernel import points
from symbolic.kernel.converses import converse_goals
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.lawful import lawful_goals
from symbolic.kernel.proofs import Checker, problem_at
from symbolic.models.domain import Domain, domain_of
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.models.theory import theory_of

_NOT_THERE = "the claim does not fail at the point, within its assumptions"
_LOCAL = "Its functions need obey their laws only nearby; those of the next do so everywhere."


def counterexample(checker: Checker, question: Question, certificate: Mapping[str, Any]) -> Domain:
    """In version 1 a function had to obey its laws only where it was read. Such an example is
    accepted along with another, `everywhere`, whose functions obey them everywhere.
    """
    evidence = entry(certificate, "counterexample", dict)
    if "everywhere" not in certificate:
        return _refuted(checker, question, evidence)
    problem = problem_at(question, evidence, whole=True)
    fails = points.holds_at(
        problem, points.violation(problem), *points.read_point(problem, evidence)
    )
    require(fails, _NOT_THERE)
    checker.confirmed.append(f"Local counterexample: {worded(evidence)}. {_LOCAL}")
    return _refuted(checker, question, entry(certificate, "everywhere", dict))


def _refuted(checker: Checker, question: Question, evidence: Any) -> Domain:
    problem, holding = problem_at(question, evidence, whole=True), []
    wanted = points.wanted_shapes(problem)
    for held in entry(evidence, "shapes", list) if "shapes" in evidence else ():
        require(0 <= (n := entry(held, "shape", int)) < len(wanted), "there is no such shape")
        checker.proves(problem, held_at(problem, wanted[n], evidence), entry(held, "proof", list))
        holding.append(wanted[n])
    lawful_point(checker, problem, points.violation(problem, holding), evidence)
    if words := worded(evidence):
        checker.confirmed.append(f"Counterexample: {words}")
    return domain_of(question, [problem], nonsingular=True)


def worded(evidence: Any) -> str:
    shown, near = (
        evidence["stages"] | evidence["point"] | evidence["functions"],
        evidence.get("root", ()),
    )
    return ", ".join(f"{x} {'≈' if x in near else '='} {value}" for x, value in shown.items())


def lawful_point(checker: Checker, problem: Problem, formula: Formula, evidence: Any) -> None:
    """The statement is true at the point, whose functions obey their laws everywhere."""
    there = points.satisfying_point(problem, formula, *points.read_point(problem, evidence))
    require(there is not None, _NOT_THERE)
    if wanted := lawful_goals(problem, evidence):
        require("laws" in evidence, "its functions are not shown to be lawful everywhere")
        checker.proves(problem, wanted, entry(evidence, "laws", list))


def repair(checker: Checker, question: Question, stored: Mapping[str, Any]) -> tuple[Domain, bool]:
    """The domain on which the condition gives the claim, and whether the converse is shown too."""
    condition = entry(stored, "holds_if", str)
    narrowed = question.assuming(condition)
    require(theory_of(question).reads_alike(narrowed), "the condition changes what the claim means")
    domain = checker.proof(narrowed, stored)
    if exact := "converse" in stored:
        domain |= _converse(checker, question, condition, entry(stored, "converse", list))
    words = "if and only if" if exact else "if"
    checker.confirmed.append(f"Repair: the claim holds {words} {condition}")
    return domain, exact


def _converse(checker: Checker, question: Question, condition: str, given: list[Any]) -> Domain:
    cases = converse_goals(question, condition)
    require(len(cases) == len(given), "the converse must have a proof for each case")
    for (problem, wanted), case in zip(cases, given, strict=True):
        checker.proves(problem, wanted, entry(case, "proof", list))
        if "nonsingular" in case:
            regular = goals(problem.stated, problem.regular)
            checker.proves(problem, regular, entry(case, "nonsingular", list))
    nonsingular = all("nonsingular" in case for case in given)
    return domain_of(question, [problem for problem, _ in cases], nonsingular)


def held_at(problem: Problem, shape: Shape, evidence: Any) -> list[Goal]:
    """The goals which show that a shape holds when the other symbols are those of the point."""
    values, functions = points.read_point(problem, evidence)
    explicit = not (functions or values.root or problem.implicit or problem.declared)
    require(explicit, "the shape's function is not explicit")
    others = {x: values[x] for x in symbols(*problem.hyps, shape) if x != shape.x and x in values}
    hyps: Formula = substituted(both(*problem.hyps), others)
    return goals([hyps], substituted(both(*shape.guards, shape), others))
