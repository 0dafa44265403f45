"""Proof and refutation in turn, each with more effort than before, until one is certified."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

import sympy as sp

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import (
    FALSE,
    Formula,
    Rel,
    Shape,
    both,
    expressions,
    flip,
    guards,
    leaves,
    negation,
)
from symbolic.functions import Kink, Undefined, parts
from symbolic.kernel.certificate import Verification, check, heading
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.points import violation
from symbolic.kernel.shapes import obligations
from symbolic.language.errors import ClaimError
from symbolic.language.shapes import SLOPES
from symbolic.language.unparse import as_text
from symbolic.models.problem import Problem, problem_in, problems
from symbolic.models.question import Question
from symbolic.search import refute
from symbolic.search import whole as whole_numbers
from symbolic.search.effort import EFFORTS
from symbolic.search.tactics.protocol import Proof
from symbolic.search.tactics.prover import Prover
from symbolic.search.tactics.smt import is_algebraic, outright

Certificate = dict[str, Any]

OUTRIGHT = (300_000, 1_500_000, 15_000_000)  # z3's steps on a whole question: first, later and last
MANY_EQUATIONS, MANY_SYMBOLS = 3, 10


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
        self.left: tuple[Problem, Goal] | None = None  # the last goal that was not proved
        self._wanted: dict[Problem, list[Goal]] = {}
        self._steps: dict[tuple[Problem, Goal], Proof] = {}
        self._in_vain: set[tuple[Problem, int]] = set()  # cases, with an effort that failed
        self._sought: set[int] = set()  # the efforts that have been spent on a witness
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
        for search in self._searches(efforts, refuting):
            try:
                if found := search():
                    self.verification = check(self.question, found)
                    return found
            except (TooLarge, ZeroDivisionError, InvalidCertificate):
                continue
        return None

    def _searches(self, efforts: int, refuting: int) -> Iterator[Callable[[], Certificate | None]]:
        """z3 gets a polynomial question whole after each level, and a large one before any."""
        polynomial = efforts > 1 and all(is_algebraic(*c.hyps, c.holds) for c in self.cases)
        if polynomial and any(map(is_large, self.cases)):
            yield partial(self._outright, OUTRIGHT[0])
        for effort in range(efforts):
            if polynomial and effort == len(EFFORTS) - 1:
                yield partial(self._outright, OUTRIGHT[1])
            yield partial(self._proof, effort)
            if effort < refuting:
                yield partial(self._refutation, effort)
            if self.undefined and effort:
                return
        if polynomial and efforts == len(EFFORTS):
            yield partial(self._outright, OUTRIGHT[2])

    def _heading(self, verdict: str) -> Certificate:
        return heading(as_text(self.question.tree), self.question.model, verdict)

    def systems(self, cases: list[Problem], each: int, whole: bool = False) -> Iterator[Problem]:
        """Concrete systems of the cases, the smallest first; the roomiest of each is among them."""
        examples = [case.layout.examples for case in cases]
        chosen = [system for row in examples for system in (*row[:each], row[-1])]
        chosen.sort(key=lambda size: max(size.values(), default=0))
        whole = whole and bool(self.question.model.unknowns) and not all(c.implicit for c in cases)
        for size in dict.fromkeys(tuple(size.items()) for size in chosen):
            if not (size or whole):
                yield self.cases[0]
                continue
            if (size, whole) not in self._systems:
                self._systems[size, whole] = problem_in(self.question, dict(size), whole)
            yield self._systems[size, whole]

    def settle(self, case: Problem, effort: int) -> bool:
        """Whether the claim is proved in one case."""
        if case in self.proofs or (case, effort) in self._in_vain:
            return case in self.proofs
        fresh = partial(self.prover, case, refute.typical(case), effort)
        prover, steps = fresh(), self._steps
        for goal in self._goals(case):
            if (case, goal) not in steps:
                found = prover.prove_all([goal]) or self._otherwise(fresh, case, goal, effort)
                if not found:
                    self.left = case, goal
                    self._in_vain.add((case, effort))
                    return False
                steps[case, goal] = found[0]
        proof = [steps[case, goal] for goal in self._goals(case)]
        self.proofs[case] = case_record(prover, proof)
        return True

    def _goals(self, case: Problem) -> list[Goal]:
        if case not in self._wanted:
            self._wanted[case] = goals(case.hyps, case.holds)
        return self._wanted[case]

    def _otherwise(
        self, fresh: Callable[[], Prover], case: Problem, goal: Goal, effort: int
    ) -> list[Proof] | None:
        """By z3 on the whole goal, which the tactics took apart; or by whole numbers."""
        suited = effort == 1 and is_algebraic(*goal.hyps, goal.claim) and _is_compound(goal)
        if suited and (step := outright(goal, EFFORTS[effort].z3_steps)[1]):
            return [step]
        counts = any(map(case.is_whole, case.symbols))
        return whole_numbers.prove_all(fresh, [goal]) if counts else None

    def _outright(self, steps: int) -> Certificate | None:
        """Put each goal to z3 as it stands, and its model, if it has one, to the kernel."""
        for system in self.systems(self.cases, 2) if self.witness is None else ():
            self.witness = self.witness or refute.model_where(system, both(*system.hyps), steps)
        for case in (case for case in self.cases if case not in self.proofs):
            for goal in (goal for goal in self._goals(case) if (case, goal) not in self._steps):
                word, step = outright(goal, steps)
                if step is None:
                    self.left = case, goal
                    return self._modelled(case, steps) if word == "sat" else None
                self._steps[case, goal] = step
                self._in_vain.discard((case, 0))
        return self._proof(0)

    def _modelled(self, case: Problem, steps: int) -> Certificate | None:
        for system in self.systems([case], 2, whole=True):
            if found := refute.model_where(system, violation(system), steps):
                return self._heading("refuted") | {"counterexample": found}
        return None

    def _proof(self, effort: int) -> Certificate | None:
        """A witness is sought harder only once the proof is known to need one."""
        if self.undefined:
            return None
        self.satisfiable(min(effort, 1))
        if not all(self.settle(case, effort) for case in self.cases):
            return None
        if not any(map(self.satisfiable, range(len(EFFORTS)) if effort else [0])):
            return None
        cases = [self.proofs[case] for case in self.cases]
        return self._heading("proved") | {"witness": self.witness, "cases": cases}

    def satisfiable(self, effort: int) -> bool:
        if self.witness is not None or effort in self._sought:
            return self.witness is not None
        self._sought.add(effort)
        if not effort and all(map(_lawless, self.cases)):
            raise Contradiction
        found = (refute.witness(system, effort) for system in self.systems(self.cases, 8))
        self.witness = next(filter(None, found), None)
        if self.witness is None and all(_is_empty(case, effort) for case in self.cases):
            raise Contradiction
        return self.witness is not None

    def _refutation(self, effort: int) -> Certificate | None:
        unproved = [case for case in self.cases if case not in self.proofs]
        each = (2, 4, 8)[effort]
        systems = list(self.systems(unproved, each))
        # Unknowns that the claim does not use are solved for only once it is seen to fail.
        idle = self.question.model.unknowns and not any(case.implicit for case in unproved)
        if not idle or any(refute.counterexample(system, effort) for system in systems):
            for system in self.systems(unproved, each, whole=True):
                local = refute.counterexample(system, effort, min(1, 2 / len(systems)))
                if local and system.arities and not self.local:
                    self.local = system, local
                if found := refute.lawful_counterexample(system, local, effort):
                    return self._heading("refuted") | {"counterexample": found}
        if effort < 2 and not self.undefined:
            self.undefined = next(filter(None, (_undefined_at(s, effort) for s in systems)), None)
        return None

    def what_is_left(self) -> tuple[Problem, Formula, tuple[Formula, ...]] | None:
        """The goal that was not proved, and its hypotheses beyond the domain. Of a shape, that is
        the first of its obligations that is not easy.
        """
        if self.left is None:
            return None
        case, goal = self.left
        if isinstance(shape := goal.claim, Shape) and not shape.negated and shape.kind in SLOPES:
            prover = Prover(case, refute.typical(case), 0)
            with suppress(InvalidCertificate):
                hard = (g for g in obligations(case, goal, shape, (), True) if not prover.prove(g))
                goal = goal if case.is_whole(shape.x) else next(hard, goal)
        own = (h for h in goal.hyps if isinstance(h, Rel) and h.op == "==" and h not in case.hyps)
        return case, goal.claim, tuple(own)


def case_record(prover: Prover, proof: list[Proof]) -> Certificate:
    """The proof of one case, with one that its Jacobian is regular if that is found."""
    case = prover.problem
    found = {"case": case.layout.label, "proof": proof}
    if case.moves_unknowns:
        regular = prover.prove_all(goals(case.stated, case.regular))
        return found if regular is None else found | {"nonsingular": regular}
    return found


def is_large(case: Problem) -> bool:
    """Whether the search for a readable proof would take far longer than z3."""
    equations = [hyp for hyp in case.assumed if isinstance(hyp, Rel) and hyp.op == "=="]
    return len(equations) >= (1 if len(case.symbols) > MANY_SYMBOLS else MANY_EQUATIONS)


def _is_compound(goal: Goal) -> bool:
    formulas = (*goal.hyps, goal.claim)
    kinked = any(expr.has(Kink) for expr in expressions(*formulas))
    return kinked or not all(isinstance(formula, Rel) for formula in formulas)


def _is_empty(case: Problem, effort: int) -> bool:
    wanted = goals(case.hyps, FALSE)
    if effort and wanted and outright(wanted[0], EFFORTS[effort].z3_steps)[1]:
        return True
    return Prover(case, {}, effort).prove_all(wanted) is not None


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
