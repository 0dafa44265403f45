"""Searches for the sign of a quantity: in each case of its domain, and on pieces of a case."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from operator import and_, or_

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Rel, conjuncts
from symbolic.kernel import signs
from symbolic.kernel.certificate import ON_Z3
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.proofs import Checker
from symbolic.kernel.signs import UNKNOWN, Signs
from symbolic.language.tree import Node
from symbolic.models.domain import Domain, domain_of
from symbolic.models.problem import Problem
from symbolic.search import refute
from symbolic.search.decide import Attempt
from symbolic.search.effort import EFFORTS
from symbolic.search.tactics.prover import Prover


@dataclass(frozen=True)
class Region:
    """A case, or the piece of it on which the `sides` hold. `where` says the same as claim text."""

    case: Problem
    sides: tuple[Rel, ...] = ()
    where: tuple[Node, ...] = ()


class SignSearch:
    """What the kernel has accepted so far stays readable if the time runs out."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self._found: dict[Region, Signs] = {}
        self._nonsingular = False
        self._uses_z3 = False

    def on(self, region: Region) -> Signs:
        found = self._found.get(region, UNKNOWN)
        if region.sides:
            return found & self._found.get(Region(region.case), UNKNOWN).within()
        pieces = (signs for other, signs in self._found.items() if other.case is region.case)
        return reduce(and_, (piece.around() for piece in pieces), found)

    @property
    def overall(self) -> Signs:
        if not self._found:
            return UNKNOWN
        return reduce(or_, (self.on(Region(case)) for case in self.attempt.cases))

    @property
    def notes(self) -> tuple[str, ...]:
        notes = (*self.attempt.question.model.remarks, *self.domain.sentences())
        return (*notes, ON_Z3) if self.uses_z3 else notes

    @property
    def uses_z3(self) -> bool:
        solutions = self.attempt.question.model.solution.values()
        in_solving = any(equilibrium.uses_z3 for equilibrium in solutions)
        return in_solving or self._uses_z3 or any(found.uses_z3 for found in self._found.values())

    @property
    def domain(self) -> Domain:
        return domain_of(self.attempt.question, self.attempt.cases, self._nonsingular)

    def run(self, pieces: Sequence[Region] = ()) -> None:
        """Without `pieces` only the overall sign is wanted, and "mixed" ends the search."""
        cases = self.attempt.cases
        for effort in range(len(EFFORTS)):
            if effort < 2 and not self._nonsingular:
                self._nonsingular = all(self._regular(case, effort) for case in cases)
            for region in dict.fromkeys((*map(Region, cases), *pieces)):
                if pieces or self.overall.word != "mixed":
                    with suppress(TooLarge, ZeroDivisionError, InvalidCertificate):
                        self._refine(region, effort)

    def _refine(self, region: Region, effort: int) -> None:
        known = self.on(region)
        may_be_strict = bool(region.sides) and not effort and known.word.startswith("non")
        if (known.word == "undecided" or may_be_strict) and self.attempt.satisfiable(effort):
            self._bound(region, effort)
        for side in (1, -1):
            known, overall = self.on(region), self.overall
            lacking = overall.word == "undecided" and side not in overall.seen
            if side in known.possible - known.seen and (known.word == "undecided" or lacking):
                self._point(region, side, effort)

    def _bound(self, region: Region, effort: int) -> None:
        case, value = region.case, signs.value_on(region.case, region.sides)
        prover = self.attempt.prover(case, refute.typical(case), effort)
        there = Goal(conjuncts([*case.hyps, case.holds, *region.sides]), Rel(value, ">"))
        hinted = prover.samples.signs(there, value) | self.on(region).seen
        for side in (side for side in (1, -1) if -side not in hinted):
            if 0 not in hinted and not effort and self._proved(prover, region, side, strict=True):
                return
            if self._proved(prover, region, side, strict=False):
                keener = self.attempt.prover(case, refute.typical(case), 1)
                zero = side not in hinted and self._proved(keener, region, -side, strict=False)
                if not zero and 0 not in hinted:
                    self._proved(keener, region, side, strict=True)
                return

    def _proved(self, prover: Prover, region: Region, side: int, strict: bool) -> bool:
        bound = region.case, region.sides, side, strict
        if (proof := prover.prove_all(signs.bound_goals(*bound))) is None:
            return False
        self._note(region, signs.bounded(*bound, proof))
        return True

    def _point(self, region: Region, side: int, effort: int) -> None:
        for system in self.attempt.systems([region.case], 2 + 2 * effort, whole=True):
            there = signs.having(system, region.where, side)
            if evidence := refute.lawful_point(system, there, effort):
                self._note(region, signs.attained(system, region.where, side, evidence))
                return

    def _note(self, region: Region, found: Signs) -> None:
        """The table is replaced, not changed, since another thread may be reading it."""
        self._found = self._found | {region: self._found.get(region, UNKNOWN) & found}

    def _regular(self, case: Problem, effort: int) -> bool:
        wanted, checker = goals(case.stated, case.regular), Checker()
        if (proof := Prover(case, refute.typical(case), effort).prove_all(wanted)) is None:
            return False
        checker.proves(case, wanted, proof)
        self._uses_z3 |= checker.uses_z3
        return True
