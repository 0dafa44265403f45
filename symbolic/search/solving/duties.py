"""Proves the duties of a response, or finds a point at which one fails."""

from collections.abc import Iterable
from functools import partial

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Either, Rel, both, expressions, flip
from symbolic.functions import Expr, Kink, parts
from symbolic.kernel import points
from symbolic.kernel.goals import Goal
from symbolic.kernel.optimum import Duty
from symbolic.kernel.responses import Values
from symbolic.models.games import Game
from symbolic.search import refute
from symbolic.search.solving.climb import Climb
from symbolic.search.tactics.protocol import Proof
from symbolic.search.tactics.prover import Prover
from symbolic.search.tactics.smt import is_algebraic, outright

# The steps that z3 is given for a goal that could still be taken apart, and for one that cannot.
COMPOUND_STEPS, PLAIN_STEPS = 300_000, 2_000_000


class Open(Exception):
    """A duty that was not proved."""

    def __init__(self, duty: Duty) -> None:
        self.duty = duty


class Duties:
    def __init__(self, game: Game) -> None:
        self.game = game
        self._proofs: dict[Goal, Proof | None] = {}

    def proofs(self, duties: Iterable[Duty]) -> list[Proof]:
        """Raises `Open`."""
        found = []
        for duty in duties:
            if not (proof := self._proof(duty.goal, duty.choice)):
                raise Open(duty)
            found.append(proof)
        return found

    def failing_point(self, goal: Goal) -> dict[Expr, float] | None:
        if not isinstance(goal.claim, Rel):
            return None
        evidence = refute.point_where(self.game, both(*goal.hyps, flip(goal.claim)), 1)
        if evidence is None or evidence["functions"]:
            return None
        at = points.ExactPoint(points.read_point(self.game, evidence)[0])
        return {x: float(value) for x, value in at.values.items()}

    def _proof(self, goal: Goal, choice: Values | None = None) -> Proof | None:
        if goal not in self._proofs:
            self._proofs[goal] = self._search(goal, choice)
        return self._proofs[goal]

    def _search(self, goal: Goal, choice: Values | None) -> Proof | None:
        prover = Prover(self.game, {}, 1)
        if isinstance(goal.claim, Rel) and (proof := prover.plain(goal, 1)):
            return proof
        algebraic = is_algebraic(*goal.hyps, goal.claim)
        kinks = parts(sp.Tuple(*expressions(goal.claim, *goal.hyps)), Kink)
        compound = kinks or any(isinstance(hyp, Either) for hyp in goal.hyps)
        if algebraic:
            word, step = outright(goal, COMPOUND_STEPS if compound else PLAIN_STEPS)
            if word != "unknown":
                return step
        elif choice and (proof := Climb(self.game, self._proof).to(goal, choice)):
            return proof
        again = partial(self._proof, choice=choice)
        if outer := next((k for k in reversed(kinks) if not k.switch.has(Kink)), None):
            return prover.apply(goal, {"rule": "branch", "on": text_of(outer.switch)}, again)
        if algebraic and compound:
            return prover.apply(goal, {"rule": "cases", "on": 0}, again)
        if algebraic and choice and (proof := Climb(self.game, self._proof).to(goal, choice)):
            return proof
        return prover.prove(goal) or (None if algebraic else Prover(self.game, {}, 2).prove(goal))
