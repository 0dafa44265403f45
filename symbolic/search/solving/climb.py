"""Shows a choice to be best by its slopes, where algebra alone cannot compare the payoffs."""

from collections.abc import Iterator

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
        self.prover = Prover(game, {}, 1)

    def to(self, goal: Goal, choice: Values) -> Proof | None:
        """The claim is a loss against the choice. One symbol after another is moved to its best."""
        if not isinstance(goal.claim, Rel):
            return None
        free = [x for x in choice if goal.claim.expr.has(x)]
        if len(free) == 1:
            return self._from(goal, free[0], choice[free[0]], choice, last=True)
        starts = ((x, start) for x in reversed(free) for start in self._best_given_others(goal, x))
        return first(self._from(goal, x, start, choice, last=False) for x, start in starts)

    def _best_given_others(self, goal: Goal, x: Expr) -> Iterator[Expr]:
        slope = claim_of(goal).expr.diff(x)
        ends = [end for bound in linear_bounds(goal.hyps, [x]) for end in solutions(bound.expr, x)]
        for start in (*ends, *([] if slope.has(Kink) else Roots(goal.facts).of(slope, x))):
            if not self.prover.samples.refute(goal, Rel(slope * (x - start), ">=")):
                yield start

    def _from(self, goal: Goal, x: Expr, start: Expr, choice: Values, last: bool) -> Proof | None:
        def solve(sub: Goal) -> Proof | None:
            lower = isinstance(sub.claim, Rel) and sub.claim.expr == claim_of(goal).expr.xreplace(
                {x: start}
            )
            return (self.to(sub, choice) if lower and not last else None) or self.solve(sub)

        def one_side(sub: Goal, side: int) -> Proof | None:
            if sub.claim != goal.claim:
                return self.solve(sub)
            return self._empty(sub) or first(self._uphill(sub, x, start, side, last, solve))

        for side in (1, -1):
            if not goals(goal.hyps, Rel(side * (x - start), ">=")) or self._shown(
                goal, Rel(side * (x - start), ">=")
            ):
                return one_side(goal, side)
        above = Rel(x - start, ">")
        step = {"rule": "split", "on": text_of(above)}
        return self.prover.apply(goal, step, lambda sub: one_side(sub, self._side(sub, x - start)))

    def _side(self, goal: Goal, away: Expr) -> int:
        return 1 if self._shown(goal, Rel(away, ">=")) else -1

    def _shown(self, goal: Goal, rel: Rel) -> bool:
        return all(self.prover.plain(sub, 1) for sub in goals(goal.hyps, rel))

    def _empty(self, goal: Goal) -> Proof | None:
        if self.prover.samples.at(goal):
            return None
        return self.prover.apply(goal, {"rule": "absurd"}, self.prover.direct)

    def _uphill(
        self, goal: Goal, x: Expr, start: Expr, side: int, last: bool, solve: Solver
    ) -> Attempts:
        quick = Prover(self.game, {}, 1)
        keep = [
            n
            for n, bound in enumerate(linear_bounds(goal.hyps, [x]))
            if bound.op != "=="
            and quick.prove_all(goals(goal.hyps, substituted(bound, {x: start})), quick.direct)
            is not None
        ]
        step = {"rule": "uphill", "at": {x.name: text_of(start)}, "side": side, "keep": keep}
        monotone = "slope" if last and claim_of(goal).op == ">" else "weak"
        for by in (monotone, "turning") if last else (monotone,):
            yield Prover(self.game, {}, 1).apply(
                goal, step | {"by": by}, lambda sub: Prover(self.game, {}, 1).prove(sub, 0)
            )
        for by in ("turning", monotone) if last else (monotone,):
            yield Prover(self.game, {}, 1).apply(goal, step | {"by": by}, solve)
