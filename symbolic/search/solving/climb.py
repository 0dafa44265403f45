"""Shows a choice to be best by its slopes, where algebra alone cannot compare the payoffs."""

from collections.abc import Iterator
from functools import partial

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Rel, substituted
from symbolic.functions import Expr, Kink
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.optimum import Values
from symbolic.kernel.shapes import linear_bounds
from symbolic.models.games import Game
from symbolic.search.equations import solutions
from symbolic.search.solving.roots import Roots
from symbolic.search.tactics.protocol import Attempts, Proof, Solver, claim_of, first
from symbolic.search.tactics.prover import Prover


class Climb:
    """`solve` proves the comparisons that are left."""

    def __init__(self, game: Game, solve: Solver) -> None:
        self.game, self.solve = game, solve
        self._prover = Prover(game, {}, 1)
        self.samples = self._prover.samples

    @property
    def prover(self) -> Prover:
        """It keeps its samples and its proofs, and has all its work to spend on each question."""
        self._prover.meter.left = self._prover.effort.work
        return self._prover

    def to(self, goal: Goal, choice: Values) -> Proof | None:
        """The claim is a loss against the choice. One symbol after another is moved to its best."""
        if not isinstance(goal.claim, Rel):
            return None
        free = [x for x in choice if goal.claim.expr.has(x)]
        if len(free) == 1:
            return self._from(goal, free[0], choice[free[0]], None)
        starts = ((x, start) for x in reversed(free) for start in self._best_given_others(goal, x))
        return first(self._from(goal, x, start, choice) for x, start in starts)

    def _best_given_others(self, goal: Goal, x: Expr) -> Iterator[Expr]:
        slope = claim_of(goal).expr.diff(x)
        ends = [end for bound in linear_bounds(goal.hyps, [x]) for end in solutions(bound.expr, x)]
        for start in (*ends, *([] if slope.has(Kink) else Roots(goal.facts).of(slope, x))):
            if not self.samples.refute(goal, Rel(slope * (x - start), ">=")):
                yield start

    def _from(self, goal: Goal, x: Expr, start: Expr, further: Values | None) -> Proof | None:
        """From the start, on each side on which x may lie. `further` symbols are still to move."""

        def one_side(sub: Goal) -> Proof | None:
            if sub.claim != goal.claim:
                return self.solve(sub)
            side = self._side(sub, x - start) or -1
            return self._empty(sub) or first(self._uphill(sub, x, start, side, further))

        if self._side(goal, x - start):
            return one_side(goal)
        return self.prover.apply(
            goal, {"rule": "split", "on": text_of(Rel(x - start, ">"))}, one_side
        )

    def _side(self, goal: Goal, away: Expr) -> int:
        """1 or −1 if that is plainly the weak sign, and otherwise 0."""
        for side in (1, -1):
            if all(self.prover.plain(sub, 1) for sub in goals(goal.hyps, Rel(side * away, ">="))):
                return side
        return 0

    def _empty(self, goal: Goal) -> Proof | None:
        if self.samples.at(goal):
            return None
        return self.prover.apply(goal, {"rule": "absurd"}, self.prover.direct)

    def _uphill(
        self, goal: Goal, x: Expr, start: Expr, side: int, further: Values | None
    ) -> Attempts:
        claim, keep = claim_of(goal), []
        for n, bound in enumerate(linear_bounds(goal.hyps, [x])):
            there = goals(goal.hyps, substituted(bound, {x: start}))
            if bound.op != "==" and all(self.prover.direct(sub) for sub in there):
                keep.append(n)
        step = {"rule": "uphill", "at": {x.name: text_of(start)}, "side": side, "keep": keep}
        if further:
            solve: Solver = partial(self._next, x, further)
            yield self.prover.apply(goal, step | {"by": "weak"}, solve)
            return
        monotone = "slope" if claim.op == ">" else "weak"
        ways = [("turning", self._fully), (monotone, self._fully)]
        if start not in self.game.roots:  # of a root, no more is known than that it is flat
            ways.insert(0, (monotone, self._briefly))
        yield from (self.prover.apply(goal, step | {"by": by}, solve) for by, solve in ways)

    def _cheaply(self, goal: Goal) -> Proof | None:
        return self.prover.prove(goal, 0)

    def _briefly(self, goal: Goal) -> Proof | None:
        prover = Prover(self.game, {}, 0)
        prover.samples = self.samples
        return prover.prove(goal, 0)

    def _fully(self, goal: Goal) -> Proof | None:
        return self._cheaply(goal) or self.solve(goal)

    def _next(self, moved: Expr, choice: Values, goal: Goal) -> Proof | None:
        """The loss that is left once one symbol has moved is climbed in the others."""
        claim = goal.claim
        is_loss = isinstance(claim, Rel) and not claim.guard and not claim.expr.has(moved)
        if is_loss and self.prover.plain(goal, 1) is None and (proof := self.to(goal, choice)):
            return proof
        return self._fully(goal)
