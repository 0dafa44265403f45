"""Sample points that steer the proof search. They discard hopeless goals and never prove one."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from operator import mul

from flint import arb, fmpq

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.balls import Point
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.statements import Formula, Rel, both, expressions, symbols
from symbolic.functions import Expr, Undefined
from symbolic.kernel.goals import Goal, goals
from symbolic.search.draws import Space
from symbolic.search.effort import SAMPLING, Meter
from symbolic.search.probes import Probe

WANTED, ENOUGH, DRAWS, MORE_DRAWS = 28, 10, 160, 50
STRETCHED, FAR, FURTHER_SEED = 2, fmpq(10**4), 2
MAX_REMEMBERED = 200

_DRAWN: dict[object, list[Point]] = {}


class Samples:
    """Points that satisfy a goal's hypotheses, shared among the goals of one problem."""

    def __init__(self, typical: Mapping[Expr, Fraction], meter: Meter) -> None:
        self.typical, self.meter = typical, meter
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
        if (source := self._same.get(parent, parent)) != goal:
            self._same[goal] = source

    def refute(self, goal: Goal, formula: Formula | None = None) -> bool:
        return any(point.truth(formula or goal.claim) is False for point in self.at(goal))

    def refute_at_length(self, goal: Goal) -> bool:
        """With further points, before a long search. One that refutes the claim is kept."""
        if not (found := self.at(goal)):
            return False
        if any(fact.op == "==" for fact in goal.facts):
            return False
        hyps = both(*goal.hyps)
        for point in self._further(goal, found):
            if point.truth(goal.claim) is False and point.truth(hyps):
                found.append(point)
                self._pool.append(point)
                return True
        return False

    def signs(self, goal: Goal, expr: Expr) -> set[int]:
        found = (point.sign(expr) for point in self.at(goal))
        return {sign for sign in found if sign is not None}

    def _further(self, goal: Goal, found: list[Point]) -> Iterator[Point]:
        """If a claim that holds at the samples fails, it is mostly where one symbol is extreme."""
        needed = symbols(*goal.hyps, goal.claim)
        for point in found[:STRETCHED]:
            yield from (far for x in needed for far in _stretched(point, x))
        yield from self._drawn(goal, needed, FURTHER_SEED, MORE_DRAWS, MORE_DRAWS)

    def _sample(self, goal: Goal, needed: list[Expr]) -> list[Point]:
        if any(expr.has(Undefined) for expr in expressions(*goal.hyps)):
            return []
        hyps = both(*telling(goal.hyps))
        known = (point for point in self._pool[-400:] if all(x in point.values for x in needed))
        found = [point for point in known if point.truth(hyps)][: 2 * WANTED]
        if len(found) < ENOUGH:
            self.meter.left -= SAMPLING
            fresh = self._drawn(goal, needed, len(self._found), DRAWS, WANTED)
            self._pool += fresh[: WANTED - len(found)]
            found += fresh[: WANTED - len(found)]
        return found

    def _drawn(
        self, goal: Goal, needed: list[Expr], seed: int, draws: int, wanted: int
    ) -> list[Point]:
        return drawn(Space(both(*telling(goal.hyps)), self.typical, seed, needed), draws, wanted)


def drawn(space: Space, draws: int, wanted: int) -> list[Point]:
    """Many goals share a domain, and its points keep the values that were computed at them."""
    kinds = tuple(space.unknowns), frozenset(space.whole)
    key = (space.parts, *space.usual.items(), kinds, space.seed, draws, wanted)
    if (found := _DRAWN.get(key)) is None:
        points = (space.point(values, plan) for values, plan in space.draws(draws))
        found = list(islice((point for point in points if point.truth(space.rest)), wanted))
        if len(_DRAWN) > MAX_REMEMBERED:
            _DRAWN.clear()
        _DRAWN[key] = found
    return found


@lru_cache(maxsize=4096)
def _stretched(point: Point, x: Expr) -> list[Point]:
    """The point with one symbol far smaller, and with it far larger."""
    return [Probe({**point.values, x: point.values[x] * by}) for by in (1 / FAR, FAR)]


@lru_cache(maxsize=256)
def telling(hyps: tuple[Formula, ...]) -> tuple[Formula, ...]:
    """The hypotheses, less those that the signs of the symbols make obvious."""
    signs = [hyp for hyp in hyps if isinstance(hyp, Rel) and hyp.expr.is_Symbol]
    signs.sort(key=lambda sign: sign.expr.name)
    return (*signs, *(sub.claim for sub in goals(signs, both(*hyps))))


class Guide:
    """The atoms of an algebra at the samples, as signs and logarithms so that nothing overflows."""

    def __init__(self, algebra: Algebra, points: list[Point]) -> None:
        self.rows: list[list[tuple[int, float]]] = []
        self._monomials: dict[tuple[int, ...], list[float]] = {}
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
        try:
            coefficients = [int(c.p) / int(c.q) for c in poly.coeffs()]
        except OverflowError:
            return True
        for values in zip(*map(self._monomial, poly.monoms()), strict=True):
            total = sum(map(mul, coefficients, values))
            if total < 0 and total < -1e-8 * max(map(abs, map(mul, coefficients, values))):
                return False
        return True

    def _monomial(self, exponents: tuple[int, ...]) -> list[float]:
        """Its value at each sample; NaN, which decides nothing, past the range of floats."""
        if (found := self._monomials.get(exponents)) is None:
            found = self._monomials[exponents] = []
            powers = [(n, int(e)) for n, e in enumerate(exponents[::-1]) if e]
            for row in self.rows:
                sign, size = 1, 0.0
                for n, exponent in powers:
                    sign *= row[n][0] ** exponent
                    size += row[n][1] * exponent
                found.append(sign * math.exp(size) if abs(size) < 600 else math.nan)
        return found
