"""Sample points that steer the proof search. They discard hopeless goals and never prove one."""

import math
from collections.abc import Mapping
from fractions import Fraction

from flint import arb

from symbolic.algebra import Algebra
from symbolic.balls import Point
from symbolic.functions import Expr, Undefined
from symbolic.kernel.goals import Goal
from symbolic.logic import Formula, both, expressions, symbols
from symbolic.polynomials import Poly
from symbolic.search.draws import Space

WANTED, ENOUGH, DRAWS = 28, 10, 160


class Samples:
    """Points that satisfy a goal's hypotheses, shared among the goals of one problem."""

    def __init__(self, typical: Mapping[Expr, Fraction]) -> None:
        self.typical = typical
        self._same: dict[Goal, Goal] = {}
        self._pool: list[Point] = []
        self._found: dict[object, list[Point]] = {}

    def at(self, goal: Goal) -> list[Point]:
        goal = self._same.get(goal, goal)
        needed = symbols(*goal.hyps, goal.claim)
        key = (goal.hyps, tuple(needed))
        if key not in self._found:
            self._found[key] = self._sample(goal, needed)
        return self._found[key]

    def share(self, parent: Goal, goal: Goal) -> None:
        """The goal's further hypotheses follow from the parent's, so it has the same points."""
        self._same[goal] = self._same.get(parent, parent)

    def refute(self, goal: Goal, formula: Formula | None = None) -> bool:
        return any(point.truth(formula or goal.claim) is False for point in self.at(goal))

    def signs(self, goal: Goal, expr: Expr) -> set[int | None]:
        return {point.sign(expr) for point in self.at(goal)} - {None}

    def _sample(self, goal: Goal, needed: list[Expr]) -> list[Point]:
        if any(expr.has(Undefined) for expr in expressions(*goal.hyps)):
            return []
        hyps = both(*goal.hyps)
        known = (point for point in self._pool[-400:] if all(x in point.values for x in needed))
        found = [point for point in known if point.truth(hyps)][: 2 * WANTED]
        if len(found) < ENOUGH:
            space = Space(hyps, self.typical, len(self._found), needed)
            for values, plan in space.draws(DRAWS):
                if (point := space.point(values, plan)).truth(space.rest):
                    found.append(point)
                    self._pool.append(point)
                    if len(found) >= WANTED:
                        break
        return found


class Guide:
    """The atoms of an algebra at the samples, as signs and logarithms so that nothing overflows."""

    def __init__(self, algebra: Algebra, points: list[Point]) -> None:
        self.ring = algebra.ring
        self.rows: list[list[tuple[int, float]]] = []
        exprs = [atom.expr for atom in algebra.atoms]
        for point in points:
            balls = [arb(point.value(expr)) for expr in exprs]
            if all(ball == 0 or ball.rel_accuracy_bits() > 45 for ball in balls):
                row = [
                    (0, 0.0) if b == 0 else (1 if b > 0 else -1, float(abs(b).log())) for b in balls
                ]
                self.rows += [row] if all(abs(size) < 1e4 for _, size in row) else []

    def allows(self, poly: Poly) -> bool:
        """False if the polynomial is clearly negative at some sample."""
        if not self.rows:
            return True
        terms = [
            (powers, 1 if c > 0 else -1, math.log(abs(c.numerator)) - math.log(c.denominator))
            for powers, c in self.ring.terms(poly)
        ]
        for row in self.rows:
            values = []
            for powers, sign, size in terms:
                for n, exponent in powers:
                    sign *= row[n][0] ** exponent
                    size += row[n][1] * exponent
                if sign:
                    values.append((size, sign))
            largest = max(values, default=(0.0, 0))[0]
            if sum(sign * math.exp(size - largest) for size, sign in values) < -1e-8:
                return False
        return True
