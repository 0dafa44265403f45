"""Checks a proof: a point of the domain, and in each case the steps that close every goal."""

from collections.abc import Mapping, Sequence
from typing import Any

from symbolic.algebra.statements import both
from symbolic.kernel import points
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import law_of, subgoals
from symbolic.kernel.rules.whole import KEEP_SYMBOLS_WHOLE
from symbolic.models.domain import Domain, domain_of
from symbolic.models.problem import Problem, problem_in, problems
from symbolic.models.question import Question


def problem_at(question: Question, evidence: Any, whole: bool = False) -> Problem:
    """The question in the one system that a point belongs to."""
    problem = problem_in(question, entry(evidence, "stages", dict), whole)
    require(not problem.empty, "the point's stages break an assumption")
    return problem


class Checker:
    """Keeps note of what the steps that it has accepted rest on."""

    def __init__(self) -> None:
        self.lemmas: dict[str, None] = {}
        self.uses_z3 = False
        self.confirmed: list[str] = []  # sentences on the points and conditions that were checked

    def proves(
        self, problem: Problem, wanted: Sequence[Goal], steps: list[Any], whole: bool = True
    ) -> None:
        """`whole` says that the symbols which the model calls whole numbers still are."""
        require(len(steps) == len(wanted), "a step leaves goals other than those it proves")
        for goal, step in zip(wanted, steps, strict=True):
            left, rule = subgoals(problem, goal, step), step["rule"]
            require(whole or rule != "whole", "a symbol is taken to be whole where it may not be")
            self.proves(
                problem, left, entry(step, "then", list), whole and rule in KEEP_SYMBOLS_WHOLE
            )
            self.uses_z3 |= step["rule"] == "z3"
            if step["rule"] == "lemma":
                law = law_of(problem, step)
                self.lemmas[f"{law.name}: {law.reason}"] = None

    def proof(self, question: Question, certificate: Mapping[str, Any]) -> Domain:
        witness = entry(certificate, "witness", dict)
        sample = problem_at(question, witness)
        satisfied = points.holds_at(sample, both(*sample.hyps), *points.read_point(sample, witness))
        require(satisfied, "the witness does not satisfy the assumptions")
        given, cases = entry(certificate, "cases", list), problems(question)
        require(not any(case.reader.unsettled for case in cases), "there may be other equilibria")
        labels = [entry(case, "case", str) for case in given]
        wanted = [problem.layout.label for problem in cases]
        require(labels == wanted, f"the cases must be: {'; '.join(wanted)}")
        for problem, case in zip(cases, given, strict=True):
            self.proves(problem, goals(problem.hyps, problem.holds), entry(case, "proof", list))
            if "nonsingular" in case:
                regular = goals(problem.stated, problem.regular)
                self.proves(problem, regular, entry(case, "nonsingular", list))
        return domain_of(question, cases, all("nonsingular" in case for case in given))
