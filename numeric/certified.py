"""The exact optimum, costs and bounds of a rational system, in ball arithmetic.

No tail is cut. Demand is never negative, and every cost in recursion (4) is linear below some
position, so an expectation is that of a linear function plus a finite sum. The recursion is taken
as the paper writes it, and shares no code with the floating-point solver. An optimum is returned
only when it is certainly the only one; a tie raises `Unsure`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from flint import arb, fmpq

from numeric.balls import Scalar, Unsure, convolve, exp, real, sign

MAX_POSITIONS = 100_000


class TooLarge(Unsure):
    """More precision would not help."""


@dataclass(frozen=True)
class Curve:
    """A function on the integers that equals slope·y + intercept below `low`."""

    at: Callable[[int], Scalar]
    low: int = 0
    slope: Scalar = 0
    intercept: Scalar = 0

    def passed(self, r: int, q: int) -> "Curve":
        """y ↦ f(O[y]), for the operator O of equation (2)."""
        low = min(self.low, r)
        return Curve(lambda y: self.at(_passed(y, r, q)), low, self.slope, self.intercept)

    def __add__(self, other: "Curve") -> "Curve":
        line = self.slope + other.slope, self.intercept + other.intercept
        return Curve(lambda y: self.at(y) + other.at(y), min(self.low, other.low), *line)

    def total(self, r: int, q: int) -> Scalar:
        """f(r + 1) + ... + f(r + q)."""
        _check_size(q)
        return sum(map(self.at, range(r + q, r, -1)))


def _passed(y: int, r: int, q: int) -> int:
    return y if y <= r else r + 1 + (y - r - 1) % q


def _kinked(above: Scalar, below: Scalar) -> Curve:
    """above·y⁺ + below·y⁻."""
    return Curve(lambda y: above * y if y > 0 else -below * y, 0, -below)


def _surplus(rate: Scalar, r: int, q: int) -> Curve:
    """rate·(y − O[y]), the cost of the stock that is not passed downstream."""
    return Curve(lambda y: rate * (y - _passed(y, r, q)), r)


def _check_size(positions: int) -> None:
    if positions > MAX_POSITIONS:
        raise TooLarge(f"ball arithmetic is limited to {MAX_POSITIONS:,} positions")


@dataclass(frozen=True)
class Optimum:
    """A single stage's reorder point and batch, and their average cost."""

    r: Scalar
    q: Scalar
    cost: Scalar


@dataclass(frozen=True, kw_only=True)
class Chain:
    """A serial system with positive parameters. Stages count from 1.

    `k` is None in model R. In model RQ every entry of `q` is 1. `sizes` is P(Z = 1), P(Z = 2), ...
    `tick` is called now and then, and may raise to stop a long computation.
    """

    h: Sequence[Scalar]
    L: Sequence[Scalar]
    b: Scalar
    lam: Scalar
    q: Sequence[int]
    k: Scalar | None = None
    sizes: Sequence[Scalar] = (fmpq(1),)
    tick: Callable[[], None] = lambda: None
    _echelons: list[tuple[Curve, Optimum]] = field(default_factory=list, init=False, repr=False)

    @cached_property
    def rate(self) -> Scalar:
        """λ μ, the demand per unit of time."""
        return self.lam * sum(x * p for x, p in enumerate(self.sizes, 1))

    def tau(self, j: int) -> Scalar:
        """The in-transit cost of equation (6)."""
        return self.rate * sum(self.h[i] * sum(self.L[:i]) for i in range(1, j))

    def echelon(self, j: int) -> tuple[Curve, Optimum]:
        """C_j of equation (4), and its optimum by (5), or by (15) where the batch is free."""
        while (n := len(self._echelons)) < j:
            if n:
                curve, best = self._echelons[-1]
                charge = _kinked(self.h[n], -self.h[n]) + curve.passed(best.r, best.q)
            else:
                charge = _kinked(self.h[0], self.b + sum(self.h[1:]))
            curve = self._expected(charge, self.L[n])
            self._echelons.append((curve, self._optimum(curve, n + 1)))
        return self._echelons[j - 1]

    def policy(self, j: int) -> list[tuple[int, int]]:
        """The optimal (r, q) of the stages 1 to j."""
        return [(best.r, best.q) for _, best in map(self.echelon, range(1, j + 1))]

    def bounding(self, j: int, holding: Scalar) -> tuple[Curve, Optimum]:
        """G_j^l of (7) for holding = h_j, or G_j^u of (8) for h[1,j]; and its optimum."""
        curve = self._expected(_kinked(holding, self.b + sum(self.h[j:])), sum(self.L[:j]))
        return curve, self._optimum(curve, j)

    def local(self, below: Sequence[tuple[int, int]], rates: Sequence[Scalar], b: Scalar) -> Curve:
        """E[Σ rates_i I'_i + b B] given the position of the stage above the policies `below`."""
        return self._carried(_kinked(rates[0], b), below, rates[1:])

    def average(
        self, policy: Sequence[tuple[int, int]], rates: Sequence[Scalar], b: Scalar
    ) -> Scalar:
        """The long-run mean of Σ rates_i I'_i + b B."""
        r, q = policy[-1]
        return self.local(policy[:-1], rates, b).total(r, q) / q

    def cost(self, policy: Sequence[tuple[int, int]]) -> Scalar:
        """Equation (3), with the ordering cost."""
        local = [sum(self.h[i:]) for i in range(len(self.h))]
        ordering = 0 if self.k is None else self.k * self.rate / policy[-1][1]
        return self.average(policy, local, self.b) + self.tau(len(self.h)) + ordering

    def backorder_probability(self, policy: Sequence[tuple[int, int]]) -> Scalar:
        r, q = policy[-1]
        short = Curve(lambda y: int(y < 0), 0, 0, 1)
        return self._carried(short, policy[:-1], [0] * (len(policy) - 1)).total(r, q) / q

    def _carried(
        self, first: Curve, below: Sequence[tuple[int, int]], rates: Sequence[Scalar]
    ) -> Curve:
        curve = self._expected(first, self.L[0])
        for (r, q), rate, L in zip(below, rates, self.L[1:], strict=False):
            curve = self._expected(_surplus(rate, r, q) + curve.passed(r, q), L)
            curve.at(max(r + q for r, q in below))  # fill the table now, to keep recursion shallow
        return curve

    def _expected(self, f: Curve, time: Scalar) -> Curve:
        """y ↦ E f(y − D), for the demand D in an interval of length `time`."""
        intercept = f.intercept - f.slope * self.rate * time
        excess: list[Scalar] = []

        def at(y: int) -> Scalar:
            if y - f.low >= len(excess):
                _check_size(y - f.low)
                size = (y - f.low) * 3 // 2 + 16
                positions = range(f.low, f.low + size)
                bends = [f.at(x) - (f.slope * x + f.intercept) for x in positions]
                excess[:] = convolve(bends, self._masses(self.lam * time, size))
                self.tick()
            return f.slope * y + intercept + (excess[y - f.low] if y >= f.low else arb(0))

        return Curve(at, f.low, f.slope, intercept)

    def _masses(self, customers: Scalar, count: int) -> list[Scalar]:
        """P(D = 0), ..., P(D = count − 1), by Panjer's recursion."""
        weights = [(x, customers * x * p) for x, p in enumerate(self.sizes, 1) if p]
        masses = [exp(-customers)]
        for n in range(1, count):
            masses.append(sum((w * masses[n - x] for x, w in weights if x <= n), arb(0)) / n)
            if n % 1024 == 0:
                self.tick()
        return masses

    def _optimum(self, curve: Curve, j: int) -> Optimum:
        if self.k is not None and j == len(self.h):
            return _best_batch(curve, self.k * self.rate)
        q = self.q[j - 1]
        r = _best_point(curve, q)
        return Optimum(r, q, curve.total(r, q) / q)


def _best_point(curve: Curve, q: int) -> int:
    """The minimiser of C(r + 1) + ... + C(r + q), which is convex in r (Chen 2000)."""

    def rises(r: int) -> bool:
        return sign(curve.at(r + q + 1) - curve.at(r + 1)) > 0

    low, step = curve.low - q - 2, 1
    while not rises(low + step):
        low, step = low + step, step + step // 2 + 1
    high = low + step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if rises(middle) else (middle, high)
    return high


def _best_batch(curve: Curve, fixed: Scalar) -> Optimum:
    """Problem (15) for a convex C, by adding the cheaper neighbour (Federgruen and Zheng 1992).

    Midpoints guide the search. The answer is then certain if C lies below the average cost at
    both ends of the batch, and above it just outside them.
    """

    def guess(value: Scalar) -> Scalar:
        return arb(real(value)).mid()

    r, q = _best_point(curve, 1), 1
    total = fixed + curve.at(r + 1)
    while True:
        left, right = curve.at(r), curve.at(r + q + 1)
        down = guess(left) <= guess(right)
        if guess(left if down else right) >= guess(total / q):
            break
        r, q, total = r - down, q + 1, total + (left if down else right)
        _check_size(q)
    sides = [sign(curve.at(y) - total / q) for y in (r, r + 1, r + q, r + q + 1)]
    if sides != [1, -1, -1, 1]:
        raise Unsure("two batches cost the same")
    return Optimum(r, q, total / q)
