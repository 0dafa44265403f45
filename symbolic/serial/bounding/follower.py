"""Finds the steps between the facts of an outline."""

from collections.abc import Sequence
from functools import partial

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import substituted, symbols
from symbolic.kernel.goals import Goal
from symbolic.search.tactics.protocol import Proof, Searcher, claim_of
from symbolic.serial.bounding.outlines import Fact, Start, Use, opened, opened_rel, step_for


class Follower:
    def __init__(self, prover: Searcher) -> None:
        self.prover = prover

    def using(self, goal: Goal, uses: Sequence[Use], absurd: bool = False) -> Proof | None:
        """Establish each use in turn. The claim, or a contradiction, then follows by algebra."""
        direct = self.prover.direct
        if not uses:
            return self.prover.apply(goal, {"rule": "absurd"}, direct) if absurd else direct(goal)
        fact, at = uses[0].fact, {x: opened(value) for x, value in uses[0].at.items()}
        if isinstance(fact, Fact) and substituted(opened_rel(fact.show), at) in goal.hyps:
            return self.using(goal, uses[1:], absurd)

        def solve(sub: Goal) -> Proof | None:
            if sub.claim == goal.claim and set(goal.hyps) < set(sub.hyps):
                return self.using(sub, uses[1:], absurd)
            if isinstance(fact, Fact) and sub.claim == opened_rel(fact.show):
                return self.prove(sub, fact)
            return direct(sub)

        return self.prover.apply(goal, step_for(fact, at), solve)

    def prove(self, goal: Goal, fact: Fact) -> Proof | None:
        if fact.start:
            return self._from_start(goal, fact.start, fact.uses, fact.start.order)
        if not fact.denied:
            return self.using(goal, fact.uses)
        step = {"rule": "split", "on": text_of(goal.claim)}
        return self.prover.apply(goal, step, partial(self.using, uses=fact.uses, absurd=True))

    def _from_start(
        self, goal: Goal, start: Start, uses: Sequence[Use], order: int
    ) -> Proof | None:
        if not order:
            return self.using(goal, uses)

        def solve(sub: Goal) -> Proof | None:
            if claim_of(sub).guard or start.moving not in symbols(sub.claim):
                return self.prover.direct(sub)
            return self._from_start(sub, start, uses, order - 1)

        at = {start.moving.name: text_of(opened(start.at))}
        step = {"rule": "anchor", "at": at, "side": start.side}
        if claim_of(goal).op == ">":
            step["strict"] = "slope"
        return self.prover.apply(goal, step, solve)
