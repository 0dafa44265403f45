"""The sign of a quantity: what proofs leave possible, and what points show to occur."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass
from typing import Any

from symbolic.algebra.statements import Formula, Rel, both, guarded
from symbolic.functions import Expr
from symbolic.kernel.errors import require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.proofs import Checker
from symbolic.kernel.refutations import lawful_point
from symbolic.kernel.rules import resolved
from symbolic.language.tree import Node
from symbolic.models.problem import Problem

# What each word allows the quantity to be.
WORDS = {"positive": {1}, "nonnegative": {0, 1}, "zero": {0}, "nonpositive": {-1, 0}}
WORDS |= {"negative": {-1}}
_ANY = frozenset((-1, 0, 1))
_SEAL = object()


@dataclass(frozen=True)
class Signs:
    """The signs that a quantity may have, and those that it does have. Only this module makes one.

    `a & b` joins two findings on one region, and `a | b` those on two regions.
    """

    possible: frozenset[int]
    seen: frozenset[int]
    uses_z3: bool
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only the kernel finds a sign")

    @property
    def word(self) -> str:
        if self.seen >= {1, -1}:
            return "mixed"
        return next((word for word, signs in WORDS.items() if signs == self.possible), "undecided")

    def __and__(self, other: "Signs") -> "Signs":
        uses_z3 = self.uses_z3 or other.uses_z3
        return Signs(self.possible & other.possible, self.seen | other.seen, uses_z3, _SEAL)

    def __or__(self, other: "Signs") -> "Signs":
        uses_z3 = self.uses_z3 or other.uses_z3
        return Signs(self.possible | other.possible, self.seen | other.seen, uses_z3, _SEAL)

    def within(self) -> "Signs":
        """What this tells of a part of its region."""
        return Signs(self.possible, frozenset(), self.uses_z3, _SEAL)

    def around(self) -> "Signs":
        """What this tells of a larger region."""
        return Signs(_ANY, self.seen, False, _SEAL)


UNKNOWN = Signs(_ANY, frozenset(), False, _SEAL)


def value_on(case: Problem, sides: Sequence[Rel]) -> Expr:
    """The quantity where each of some switches is positive."""
    value: Formula = Rel(case.value, "==")
    for side in sides:
        require(side.op == ">", "a piece leaves out its corners")
        value = resolved(value, side.expr, 1)
    assert isinstance(value, Rel)
    return value.expr


def bound_goals(case: Problem, sides: Sequence[Rel], side: int, strict: bool) -> list[Goal]:
    """That on a piece the quantity is defined, and is at least 0 when multiplied by `side`."""
    where = [*case.hyps, *map(guarded, sides)]
    signed = Rel(side * value_on(case, sides), ">" if strict else ">=")
    return goals(where, both(case.holds, signed))


def bounded(case: Problem, sides: Sequence[Rel], side: int, strict: bool, proof: Any) -> Signs:
    require(not case.reader.unsettled, "there may be other equilibria")
    checker = Checker()
    checker.proves(case, bound_goals(case, sides, side, strict), proof)
    return Signs(frozenset({side} if strict else {side, 0}), frozenset(), checker.uses_z3, _SEAL)


def having(system: Problem, where: Sequence[Node], side: int) -> Formula:
    """The point meets the conditions, and there the quantity is defined and has the sign `side`."""
    conditions = map(system.reader.statement, where)
    return both(*system.hyps, system.holds, *conditions, Rel(side * system.value, ">"))


def attained(system: Problem, where: Sequence[Node], side: int, evidence: Any) -> Signs:
    solutions = system.question.model.solution.values()
    require(all(each.some for each in solutions), "the stationary point may not be the optimum")
    checker = Checker()
    lawful_point(checker, system, having(system, where, side), evidence)
    return Signs(_ANY, frozenset({side}), checker.uses_z3, _SEAL)
