"""Shows a choice to be best by its slopes, where algebra alone cannot compare the payoffs."""

from collections.abc import Iterator
from functools import partial

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, both, flip, guards, substituted
from symbolic.functions import Exp, Expr, Kink, Power
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.responses import Values
from symbolic.kernel.shapes import is_linear, linear_bounds
from symbolic.models.games import Game
from symbolic.models.laws import lemma
from symbolic.search.equations import solutions
from symbolic.search.solving.roots import Roots
from symbolic.search.tactics.factors import by_logarithms, logarithms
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
        if proof := first(self._on_or_off_bound(goal, y, choice) for y in free):
            return proof
        starts = ((x, start) for x in reversed(free) for start in self._best_given_others(goal, x))
        return first(self._from(goal, x, start, choice) for x, start in starts)

    def _on_or_off_bound(self, goal: Goal, y: Expr, choice: Values) -> Proof | None:
        """A strict loss where the best y is at its bound: either y is elsewhere, or another is."""
        if claim_of(goal).op != ">" or not (side := self._side(goal, y - choice[y])):
            return None
        off = Rel(side * (y - choice[y]), ">")
        if self.prover.plain(Goal(goal.hyps, off), 1):
            return None

        def after(sub: Goal) -> Proof | None:
            loss = isinstance(sub.claim, Rel) and sub.claim.op == ">" and not sub.claim.guard
            return self.to(sub, choice) if loss else self._fully(sub)

        def case(sub: Goal) -> Proof | None:
            if sub.claim != goal.claim or self.prover.plain(Goal(sub.hyps, off), 1):
                return after(sub)
            step = {"rule": "substitute", "at": {y.name: text_of(choice[y])}}
            return self.prover.apply(sub, step, after)

        return self.prover.apply(goal, {"rule": "split", "on": text_of(off)}, case)

    def _best_given_others(self, goal: Goal, x: Expr) -> Iterator[Expr]:
        slope = claim_of(goal).expr.diff(x)
        ends = [end for bound in linear_bounds(goal.hyps, [x]) for end in solutions(bound.expr, x)]
        curved = (f.expr for f in goal.facts if f.op == ">=" and not is_linear(f.expr, x))
        zeros = (e for e in (slope, *curved) if not e.has(Kink))
        for start in (*ends, *(root for e in zeros for root in Roots(goal.facts).of(e, x))):
            hopes = (slope * (x - start), replaced(claim_of(goal).expr, {x: start}))
            defined = substituted(both(*guards(claim_of(goal).expr)), {x: start})
            wanted = (defined, *(Rel(hope, ">=") for hope in hopes))
            if not any(self.samples.refute(goal, formula) for formula in wanted):
                yield start

    def _from(self, goal: Goal, x: Expr, start: Expr, further: Values | None) -> Proof | None:
        """From the start, on each side on which x may lie. `further` symbols are still to move."""

        def one_side(sub: Goal) -> Proof | None:
            if sub.claim != goal.claim:
                return self.solve(sub)
            side = self._side(sub, x - start) or -1
            return self._empty(sub, x) or first(self._uphill(sub, x, start, side, further))

        if further and (pole := self._pole_inside(goal, start)) is not None:
            step = {"rule": "split", "on": text_of(Rel(pole, ">"))}
            return self.prover.apply(goal, step, partial(self._beside_pole, further))
        if self._side(goal, x - start):
            return one_side(goal)
        if further and len(sides := self.samples.signs(goal, x - start) - {0}) == 1:
            show = Rel(sides.pop() * (x - start), ">=")
            if proof := self.prover.apply(
                goal,
                {"rule": "cut", "show": text_of(show)},
                lambda sub: one_side(sub) if sub.claim == goal.claim else self._by_logs(sub),
            ):
                return proof  # or else the samples have missed the other side
        return self.prover.apply(
            goal, {"rule": "split", "on": text_of(Rel(x - start, ">"))}, one_side
        )

    def _pole_inside(self, goal: Goal, start: Expr) -> Expr | None:
        """A margin such as p − c, on one side of which the best x has no such formula."""
        poles = (guard.expr for guard in guards(start) if guard.op == "!=")
        return next((pole for pole in poles if {1, -1} <= self.samples.signs(goal, pole)), None)

    def _beside_pole(self, choice: Values, goal: Goal) -> Proof | None:
        return self._briefly(goal) or self.to(goal, choice)

    def _side(self, goal: Goal, away: Expr) -> int:
        """1 or −1 if that is plainly the weak sign, and otherwise 0."""
        for side in (1, -1):
            if all(self.prover.plain(sub, 1) for sub in goals(goal.hyps, Rel(side * away, ">="))):
                return side
        return 0

    def _empty(self, goal: Goal, x: Expr) -> Proof | None:
        if self.samples.at(goal):
            return None
        has_powers = any(fact.op == ">=" and _has_power_of(fact, x) for fact in goal.facts)
        for bound in linear_bounds(goal.hyps, [x]) if has_powers else ():
            # The other hypotheses may give the opposite of a bound, and they do have samples.
            others = Goal(tuple(hyp for hyp in goal.hyps if hyp != bound), flip(bound))
            if self.samples.at(others) and not self.samples.refute(others):
                step = {"rule": "cut", "show": text_of(others.claim)}
                return self.prover.apply(goal, step, partial(self._denying, others))
        return self._absurd(goal)

    def _absurd(self, goal: Goal) -> Proof | None:
        return self.prover.apply(goal, {"rule": "absurd"}, self.prover.direct)

    def _denying(self, others: Goal, goal: Goal) -> Proof | None:
        if others.claim in goal.hyps:
            return self._absurd(goal)
        self.samples.share(others, goal)
        return self._by_logs(goal)

    def _uphill(
        self, goal: Goal, x: Expr, start: Expr, side: int, further: Values | None
    ) -> Attempts:
        claim, step = claim_of(goal), self._step(goal, x, start, side)
        if further:

            def onward(sub: Goal) -> Proof | None:
                return self._by_curvature(sub, x, start, side) or self._next(x, further, sub)

            yield self.prover.apply(goal, step | {"by": "weak"}, onward)
            return
        monotone = "slope" if claim.op == ">" else "weak"
        ways = [("turning", self._fully), (monotone, self._fully)]
        if start not in self.game.roots:  # of a root, no more is known than that it is flat
            ways.insert(0, (monotone, self._briefly))
        yield from (self.prover.apply(goal, step | {"by": by}, solve) for by, solve in ways)

    def _step(self, goal: Goal, x: Expr, start: Expr, side: int) -> Proof:
        keep = []
        for n, bound in enumerate(linear_bounds(goal.hyps, [x])):
            there = goals(goal.hyps, substituted(bound, {x: start}))
            if bound.op != "==" and all(self.prover.direct(sub) for sub in there):
                keep.append(n)
        return {"rule": "uphill", "at": {x.name: text_of(start)}, "side": side, "keep": keep}

    def _by_curvature(self, goal: Goal, x: Expr, start: Expr, side: int) -> Proof | None:
        """A slope with a power of x, which algebra cannot sign, may grow from 0 at the start."""
        claim = goal.claim
        if not isinstance(claim, Rel) or claim.guard or not _has_power_of(claim, x):
            return None
        if self.samples.refute(goal, Rel(side * claim.expr.diff(x), ">=")):
            return None
        step = self._step(goal, x, start, side) | {"by": "weak"}
        return self.prover.apply(goal, step, self._briefly)

    def _cheaply(self, goal: Goal) -> Proof | None:
        return self.prover.prove(goal, 0)

    def _by_logs(self, goal: Goal) -> Proof | None:
        """A constraint on a product of powers bounds one factor, by the logarithms of both."""
        prover = self.prover
        for fact in (fact for fact in goal.facts if fact.op == ">=" and fact.expr.has(Power)):
            pair = logarithms(prover, goal, goal.algebra.oriented(fact.expr))
            if pair and not claim_of(goal).guard:
                instance = (lemma("log rises"), (Exp(pair[0]), Exp(pair[1])))
                if proof := prover.citing(goal, [instance], self._in_logs):
                    return proof
        return self._fully(goal)

    def _in_logs(self, goal: Goal) -> Proof | None:
        return by_logarithms(self.prover, goal, self.prover.plain)

    def _briefly(self, goal: Goal) -> Proof | None:
        prover = Prover(self.game, {}, 0)
        prover.samples = self.samples
        return prover.prove(goal, 0)

    def _fully(self, goal: Goal) -> Proof | None:
        return self._without_root(goal) or self._cheaply(goal) or self.solve(goal)

    def _without_root(self, goal: Goal) -> Proof | None:
        """What is known of a root only distracts from a claim that does not name it."""
        roots, claim = self.game.roots, goal.claim
        if not roots or not isinstance(claim, Rel) or claim.guard or claim.expr.has(*roots):
            return None
        given = [text_of(fact) for fact in goal.facts if not fact.expr.has(*roots)]
        step = {"rule": "instance", "show": text_of(claim), "given": given, "at": {}}
        return self.prover.apply(goal, step, self._cheaply)

    def _next(self, moved: Expr, choice: Values, goal: Goal) -> Proof | None:
        """The loss that is left once one symbol has moved is climbed in the others."""
        claim = goal.claim
        is_loss = isinstance(claim, Rel) and not claim.guard and not claim.expr.has(moved)
        if is_loss and self.prover.plain(goal, 1) is None and (proof := self.to(goal, choice)):
            return proof
        return self._fully(goal)


def _has_power_of(fact: Rel, x: Expr) -> bool:
    return any(power.has(x) for power in fact.expr.atoms(Power))
