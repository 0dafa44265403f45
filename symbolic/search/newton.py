"""Newton's method, for equations that have no closed form. What it finds is only a proposal."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from flint import arb, arb_mat, fmpq, fmpq_mat

from symbolic.algebra.balls import Point, Value, at_precision
from symbolic.functions import Expr

STEPS, HALVINGS = 30, 8
Numbers = dict[Expr, Value]
Bounds = Mapping[Expr, tuple[Value | None, Value | None]]


def solved(
    equations: tuple[Expr, ...], unknowns: tuple[Expr, ...], start: Numbers, on: Bounds, bits: int
) -> Numbers | None:
    """The unknowns, within their bounds: exactly if the equations are linear, and else as balls."""
    return at_precision(bits, _System(equations, unknowns, on, bits).solve, start)


@lru_cache(maxsize=256)
def _jacobian(equations: tuple[Expr, ...], unknowns: tuple[Expr, ...]) -> tuple[list[Expr], bool]:
    """Its entries row by row, and whether they are constant."""
    entries = [e.diff(x) if e.has(x) else 0 * x for e in equations for x in unknowns]
    return entries, not any(entry.has(*unknowns) for entry in entries)


class _System:
    def __init__(
        self, equations: tuple[Expr, ...], unknowns: tuple[Expr, ...], on: Bounds, bits: int
    ) -> None:
        self.equations, self.unknowns, self.bounds, self.bits = equations, unknowns, on, bits
        self.jacobian, self.linear = _jacobian(equations, unknowns)

    def solve(self, start: Numbers) -> Numbers | None:
        point, slow = Point(start, self.bits), 0
        tolerance = arb(2) ** (24 - self.bits)
        for _ in range(STEPS + self.bits // 32):
            if (step := self._step(point)) is None:
                return None
            after = {x: point.values[x] - move for x, move in zip(self.unknowns, step, strict=True)}
            if self.linear and all(isinstance(value, fmpq) for value in after.values()):
                return after
            sizes = [tolerance * (abs(arb(value)) + tolerance) for value in after.values()]
            if all(abs(move) < size for move, size in zip(step, sizes, strict=True)):
                return {x: arb(after[x]) + arb(0, 1) * s for x, s in zip(after, sizes, strict=True)}
            if (better := self._damped(point, step)) is None:
                return None
            slow += not 2 * self._miss(better) < self._miss(point)
            if slow > STEPS // 3:
                return None
            point = better
        return None

    def _step(self, point: Point) -> list[Value] | None:
        size = len(self.unknowns)
        slopes, misses = ([point.value(e) for e in es] for es in (self.jacobian, self.equations))
        try:
            if self.linear and all(isinstance(value, fmpq) for value in (*slopes, *misses)):
                return list(fmpq_mat(size, size, slopes).solve(fmpq_mat(size, 1, misses)).entries())
            if not all(arb(value).is_finite() for value in (*slopes, *misses)):
                return None
            step = arb_mat(size, size, slopes).mid().solve(arb_mat(size, 1, misses).mid())
        except ZeroDivisionError:
            return None
        return [move.mid() for move in step.entries()]

    def _damped(self, point: Point, step: Sequence[Value]) -> Point | None:
        """The longest part of the step that lessens the miss. Bounds are neared, never crossed."""
        miss = self._miss(point)
        for halvings in range(HALVINGS):
            moves = zip(self.unknowns, step, strict=True)
            after = {x: self._within(x, point.values[x], move / 2**halvings) for x, move in moves}
            if self._miss(tried := Point({**point.values, **after}, self.bits)) < miss:
                return tried
        return None

    def _within(self, x: Expr, value: Value, move: Value) -> Value:
        after, (low, high) = arb(value) - move, self.bounds[x]
        if low is not None and after <= low:
            after = low + (arb(value) - low) / 10
        if high is not None and after >= high:
            after = high - (high - arb(value)) / 10
        return after.mid()

    def _miss(self, point: Point) -> Value:
        return sum(abs(arb(point.value(equation))) for equation in self.equations)
