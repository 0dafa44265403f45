"""What a tactic is, and what it may ask of the prover that runs it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any, Protocol

import sympy as sp

from symbolic.algebra.statements import Rel, symbols
from symbolic.functions import Expr
from symbolic.kernel.goals import Goal
from symbolic.models.problem import Problem
from symbolic.search.effort import Effort, Meter
from symbolic.search.guide import Samples
from symbolic.search.tactics.identities import Signs
from symbolic.search.tactics.lemmas import Instance

Proof = dict[str, Any]
Solver = Callable[[Goal], Proof | None]
Attempts = Iterator[Proof | None]


class Searcher(Protocol):
    problem: Problem
    effort: Effort
    meter: Meter
    samples: Samples

    def prove(self, goal: Goal, splits: int | None = None) -> Proof | None:
        """By every tactic, with so many nested case splits. With none, by the cheap ones alone."""

    def prove_all(
        self, wanted: Sequence[Goal], solve: Solver | None = None
    ) -> list[Proof] | None: ...

    def direct(self, goal: Goal) -> Proof | None:
        """By an identity, with lemmas if need be."""

    def plain(self, goal: Goal, depth: int | None = None) -> Proof | None:
        """By an identity alone."""

    def apply(self, goal: Goal, step: Proof, solve: Solver) -> Proof | None:
        """The step, with a proof by `solve` of each goal that it leaves."""

    def briefly(self, find: Callable[[], Proof | None]) -> Proof | None:
        """With a small share of the work."""

    def signs(self, goal: Goal) -> Signs: ...

    def with_lemmas(self, goal: Goal, level: int) -> tuple[Goal, list[tuple[Instance, Rel]]]:
        """The goal with the conclusion of each instance whose premises are easily shown."""

    def citing(self, goal: Goal, chosen: list[Instance], finish: Solver) -> Proof | None:
        """Apply the instances, and prove what is left by `finish`."""


# A tactic is given a goal and the case splits that are left. It yields a proof or None for each
# thing that it tries, and nothing at all if the goal is not of its kind.
Tactic = Callable[[Searcher, Goal, int], Attempts]


class GiveUp(Exception):
    """Raised by a tactic that knows the later ones to be in vain."""


def claim_of(goal: Goal) -> Rel:
    assert isinstance(goal.claim, Rel)
    return goal.claim


def new_symbols(prover: Searcher, goal: Goal) -> Iterator[Expr]:
    taken = {*symbols(*goal.hyps, goal.claim), *prover.problem.symbols, *prover.problem.pinned}
    return (t for n in count(1) if (t := sp.Symbol(f"t_{n}")) not in taken)


def is_inequality(goal: Goal) -> bool:
    return isinstance(goal.claim, Rel) and goal.claim.op in (">", ">=")


def first(attempts: Attempts) -> Proof | None:
    return next(filter(None, attempts), None)
