"""Checks a counterexample, and the condition that repairs the claim."""

from collections.abc import Mapping
from typing import Any

from symbolic.algebra.statements import Formula, Shape, both, substituted, symbols
from symbolic.kernel import points
from symbolic.kernel.converses import converse_goals
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.proofs import Checker, problem_at
from symbolic.models.domain import Domain, domain_of
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.models.theory import theory_of


def counterexample(checker: Checker, question: Question, certificate: Mapping[str, Any]) -> Domain:
    evidence = entry(certificate, "counterexample", dict)
    problem, holding = problem_at(question, evidence, whole=True), []
    wanted = points.wanted_shapes(problem)
    for held in entry(evidence, "shapes", list) if "shapes" in evidence else ():
        require(0 <= (n := entry(held, "shape", int)) < len(wanted), "there is no such shape")
        checker.proves(problem, held_at(problem, wanted[n], evidence), entry(held, "proof", list))
        holding.append(wanted[n])
    lawful_point(checker, problem, points.violation(problem, holding), evidence)
    shown = evidence["stages"] | evidence["point"] | evidence["functions"]
    if shown:
        point = ", ".join(f"{name} = {value}" for name, value in shown.items())
        checker.confirmed.append(f"Counterexample: {point}")
    return domain_of(question, [problem], nonsingular=True)


def lawful_point(checker: Checker, problem: Problem, formula: Formula, evidence: Any) -> None:
    fails = points.holds_at(problem, formula, *points.read_point(problem, evidence))
    require(fails, "the claim does not fail at the point, within its assumptions")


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
    explicit = not (functions or problem.implicit or problem.declared)
    require(explicit, "the shape's function is not explicit")
    others = {x: values[x] for x in symbols(*problem.hyps, shape) if x != shape.x and x in values}
    hyps: Formula = substituted(both(*problem.hyps), others)
    return goals([hyps], substituted(both(*shape.guards, shape), others))
