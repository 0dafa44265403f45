"""Rechecks a certificate from the claim that it states.

The cases, the derivatives and each step's remaining goals are worked out here, never read from it.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Formula, Shape, both, substituted, symbols
from symbolic.kernel import points
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import law_of, subgoals
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import is_statement
from symbolic.models.model import Model
from symbolic.models.problem import Problem, problems
from symbolic.models.question import Question
from symbolic.serial.stages import Cases, concrete

FORMAT, VERSION = "echelon-statics certificate", 1


@dataclass(frozen=True)
class Verification:
    """What a valid certificate establishes, and what that rests on besides exact arithmetic."""

    claim: str
    model: Model
    verdict: str
    lemmas: tuple[str, ...] = ()
    uses_z3: bool = False
    confirmed: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        found = {"claim": self.claim, "model": self.model.to_dict(), "verdict": self.verdict}
        basis = {"lemmas": list(self.lemmas), "uses_z3": self.uses_z3}
        return found | basis | {"confirmed": list(self.confirmed)}

    def __str__(self) -> str:
        about = "; ".join(f"{key} {value}" for key, value in self.model.to_dict().items())
        lines = [f"valid: {self.claim} is {self.verdict}", f"Model: {about}", *self.confirmed]
        lines += [f"Lemma {lemma}" for lemma in self.lemmas] or ["It uses no lemma."]
        return "\n".join(
            lines + ["A step rests on the solver z3, which was run again."] * self.uses_z3
        )


def heading(claim: str, model: Model, verdict: str) -> dict[str, Any]:
    fields = {"format": FORMAT, "version": VERSION, "claim": claim}
    return fields | {"model": model.to_dict(), "verdict": verdict}


@contextmanager
def refusing() -> Iterator[None]:
    """Whatever a certificate makes unreadable or undefined makes it invalid."""
    try:
        yield
    except ClaimError as error:
        raise InvalidCertificate(str(error)) from None
    except (TooLarge, RecursionError):
        raise InvalidCertificate("a step is past the size limits") from None
    except ZeroDivisionError:
        raise InvalidCertificate("a step is undefined") from None


def question_of(certificate: Mapping[str, Any]) -> Question:
    tree = parse(entry(certificate, "claim", str))
    require(is_statement(tree), "the claim is not a statement")
    return Question(tree, Model.from_dict(entry(certificate, "model", dict)))


def problem_at(question: Question, evidence: Any) -> Problem:
    """The question in the one system that a point belongs to."""
    stages = entry(evidence, "stages", dict)
    require(Cases(question).admits(stages), "the point's stages do not fit the claim")
    problem = Problem(question, concrete(stages))
    require(not problem.empty, "the point's stages break an assumption")
    return problem


def held_at(problem: Problem, shape: Shape, evidence: Any) -> list[Goal]:
    """The goals which show that a shape holds when the other symbols are those of the point."""
    values, functions = points.read_point(problem, evidence)
    explicit = not (functions or problem.implicit or problem.declared)
    require(explicit, "the shape's function is not explicit")
    others = {x: values[x] for x in symbols(*problem.hyps, shape) if x != shape.x and x in values}
    hyps: Formula = substituted(both(*problem.hyps), others)
    return goals([hyps], substituted(both(*shape.guards, shape), others))


class Checker:
    def __init__(self) -> None:
        self.lemmas: dict[str, None] = {}
        self.uses_z3 = False

    def check(self, certificate: Mapping[str, Any]) -> Verification:
        with refusing():
            question, verdict = question_of(certificate), entry(certificate, "verdict", str)
            require(verdict in ("proved", "refuted"), "the verdict is neither proved nor refuted")
            (self._proof if verdict == "proved" else self._refutation)(question, certificate)
        lemmas = tuple(self.lemmas)
        return Verification(certificate["claim"], question.model, verdict, lemmas, self.uses_z3)

    def proves(self, problem: Problem, wanted: Sequence[Goal], steps: list[Any]) -> None:
        require(len(steps) == len(wanted), "a step leaves goals other than those it proves")
        for goal, step in zip(wanted, steps, strict=True):
            self.proves(problem, subgoals(problem, goal, step), entry(step, "then", list))
            self.uses_z3 |= step["rule"] == "z3"
            if step["rule"] == "lemma":
                law = law_of(problem, step)
                self.lemmas[f"{law.name}: {law.reason}"] = None

    def _proof(self, question: Question, certificate: Mapping[str, Any]) -> None:
        witness = entry(certificate, "witness", dict)
        sample = problem_at(question, witness)
        satisfied = points.holds_at(sample, both(*sample.hyps), *points.read_point(sample, witness))
        require(satisfied, "the witness does not satisfy the assumptions")
        given, cases = entry(certificate, "cases", list), problems(question)
        labels = [entry(case, "case", str) for case in given]
        wanted = [problem.layout.label for problem in cases]
        require(labels == wanted, f"the cases must be: {'; '.join(wanted)}")
        for problem, case in zip(cases, given, strict=True):
            self.proves(problem, goals(problem.hyps, problem.holds), entry(case, "proof", list))
            if "nonsingular" in case:
                regular = goals(problem.stated, problem.regular)
                self.proves(problem, regular, entry(case, "nonsingular", list))

    def _refutation(self, question: Question, certificate: Mapping[str, Any]) -> None:
        evidence = entry(certificate, "counterexample", dict)
        problem, holding = problem_at(question, evidence), []
        wanted = points.wanted_shapes(problem)
        for held in entry(evidence, "shapes", list) if "shapes" in evidence else ():
            require(0 <= (n := entry(held, "shape", int)) < len(wanted), "there is no such shape")
            self.proves(problem, held_at(problem, wanted[n], evidence), entry(held, "proof", list))
            holding.append(wanted[n])
        violation = points.violation(problem, holding)
        fails = points.holds_at(problem, violation, *points.read_point(problem, evidence))
        require(fails, "the claim does not fail at the point, within its assumptions")
        if "repair" in certificate:
            repair = entry(certificate, "repair", dict)
            narrowed = question.model.assuming(entry(repair, "holds_if", str))
            self._proof(Question(question.tree, narrowed), repair)
