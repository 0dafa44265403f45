"""Proof and refutation in turn, each with more effort than before, until one is certified."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import (
    FALSE,
    Rel,
    both,
    expressions,
    flip,
    guards,
    leaves,
    negation,
)
from symbolic.functions import Undefined, parts
from symbolic.kernel.certificate import Verification, check, heading
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal, goals
from symbolic.language.errors import ClaimError
from symbolic.language.unparse import as_text
from symbolic.models.problem import Problem, problem_in, problems
from symbolic.models.question import Question
from symbolic.search import refute
from symbolic.search.effort import EFFORTS
from symbolic.search.tactics.prover import Prover

Certificate = dict[str, Any]


class Contradiction(ClaimError):
    def __init__(self) -> None:
        super().__init__(
            "the assumptions contradict each other or the domain, so there is nothing to decide; "
            "symbols are positive unless named by --real"
        )


class Attempt:
    """The work on one claim. What it has found so far stays readable if the time runs out."""

    def __init__(self, question: Question, prover: type[Prover] = Prover) -> None:
        self.question, self.prover = question, prover
        self.witness: refute.Evidence | None = None
        self.verification: Verification | None = None  # of the certificate that `decide` gave
        self.proofs: dict[Problem, dict[str, Any]] = {}
        self.undefined: tuple[Problem, Rel, refute.Evidence] | None = None
        # A counterexample whose functions are not known to obey their laws everywhere.
        self.local: tuple[Problem, refute.Evidence] | None = None
        self._systems: dict[object, Problem] = {}

    @cached_property
    def cases(self) -> list[Problem]:
        if not (found := problems(self.question)):
            raise Contradiction
        return found

    def decide(
        self, efforts: int = len(EFFORTS), refuting: int = len(EFFORTS)
    ) -> Certificate | None:
        """Try so many levels of effort, and look for a counterexample in so many of them."""
        for effort in range(efforts):
            for search in (self._proof, self._refutation)[: 1 + (effort < refuting)]:
                try:
                    if found := search(effort):
                        self.verification = check(self.question, found)
                        return found
                except (TooLarge, ZeroDivisionError, InvalidCertificate):
                    continue
            if self.undefined and effort:
                break
        return None

    def _heading(self, verdict: str) -> Certificate:
        return heading(as_text(self.question.tree), self.question.model, verdict)

    def systems(self, cases: list[Problem], each: int, whole: bool = False) -> Iterator[Problem]:
        """Concrete systems of the cases, the smallest first; the roomiest of each is among them."""
        examples = [case.layout.examples for case in cases]
        chosen = [system for row in examples for system in (*row[:each], row[-1])]
        chosen.sort(key=lambda size: max(size.values(), default=0))
        whole = whole and bool(self.question.model.unknowns)
        for size in dict.fromkeys(tuple(size.items()) for size in chosen):
            if not (size or whole):
                yield self.cases[0]
                continue
            if (size, whole) not in self._systems:
                self._systems[size, whole] = problem_in(self.question, dict(size), whole)
            yield self._systems[size, whole]

    def settle(self, case: Problem, effort: int) -> bool:
        """Whether the claim is proved in one case."""
        if case not in self.proofs:
            prover = self.prover(case, refute.typical(case), effort)
            if (found := case_proof(prover, goals(case.hyps, case.holds))) is None:
                return False
            self.proofs[case] = found
        return True

    def _proof(self, effort: int) -> Certificate | None:
        if not self.satisfiable(effort) or self.undefined:
            return None
        if not all(self.settle(case, effort) for case in self.cases):
            return None
        cases = [self.proofs[case] for case in self.cases]
        return self._heading("proved") | {"witness": self.witness, "cases": cases}

    def satisfiable(self, effort: int) -> bool:
        if self.witness is None and all(map(_lawless, self.cases)):
            raise Contradiction
        if self.witness is None:
            found = (
                refute.point_where(s, both(*s.hyps), effort) for s in self.systems(self.cases, 8)
            )
            self.witness = next(filter(None, found), None)
        if self.witness is None and all(
            Prover(case, {}, effort).prove_all(goals(case.hyps, FALSE)) is not None
            for case in self.cases
        ):
            raise Contradiction
        return self.witness is not None

    def _refutation(self, effort: int) -> Certificate | None:
        unproved = [case for case in self.cases if case not in self.proofs]
        systems = list(self.systems(unproved, (2, 4, 8)[effort], whole=True))
        for system in systems:
            local = refute.counterexample(system, effort, min(1, 2 / len(systems)))
            if local and not self.local:
                self.local = system, local
            if found := refute.lawful_counterexample(system, local, effort):
                return self._heading("refuted") | {"counterexample": found}
            self.undefined = self.undefined or _undefined_at(system, min(effort, 1))
        return None


def case_proof(prover: Prover, wanted: list[Goal]) -> Certificate | None:
    """The proof of one case's goals, with one that its Jacobian is regular if that is found."""
    case = prover.problem
    if (proof := prover.prove_all(wanted)) is None:
        return None
    found = {"case": case.layout.label, "proof": proof}
    if case.moves_unknowns:
        regular = prover.prove_all(goals(case.stated, case.regular))
        return found if regular is None else found | {"nonsingular": regular}
    return found


def _lawless(problem: Problem) -> bool:
    """Whether no function obeys the stated laws at the arguments that the claim gives it."""
    if not problem.declared:
        return False
    applied = parts(sp.Tuple(*expressions(problem.holds)), Undefined)
    read = [Rel(part**2, ">=") for part in applied if not guards(part)]
    return Prover(problem, {}, 0).prove_all(goals([*problem.hyps, *read], FALSE)) is not None


def _undefined_at(problem: Problem, effort: int) -> tuple[Problem, Rel, refute.Evidence] | None:
    """A point of the domain at which a part of the claim that matters is undefined."""
    needed = [leaf for leaf in leaves(problem.holds) if isinstance(leaf, Rel) and leaf.guard]
    for n, guard in enumerate(needed):
        wanted = goals([*problem.hyps, *needed[:n]], guard)
        if Prover(problem, refute.typical(problem), 0).prove_all(wanted) is None:
            where = both(*problem.hyps, *needed[:n], flip(guard), negation(problem.holds))
            if found := refute.point_where(problem, where, effort):
                return problem, guard, found
    return None
