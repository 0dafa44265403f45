"""The exact optimum, costs and bounds of a rational system, in ball arithmetic.

Demand is never negative, and every cost in recursion (4) is linear below some position, so an
expectation is that of a linear function plus a finite sum. Terms of that sum that are below the
precision go into its radius. The recursion is taken as the paper writes it, and shares no code
with the floating-point solver. An optimum is returned only when it is certainly the only one; a
tie raises `Unsure`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from flint import arb, ctx, fmpq

from numeric.certified.duals import Dual, Scalar, Unsure, convolve, exp, real, sign

MAX_BITS = 128 * 250_000  # positions in one table, times the precision
MAX_DIFFERENTIATED = 2_000
BLOCK = 4096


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
    if positions * ctx.prec > MAX_BITS:
        raise Unsure(f"at this precision the limit is {MAX_BITS // ctx.prec:,} positions")


class _Demand:
    """A compound Poisson law, by Panjer's recursion, as far as it is asked for."""

    def __init__(self, chain: "Chain", time: Scalar) -> None:
        customers = chain.lam * time
        self._weights = [(x, customers * x * p) for x, p in enumerate(chain.sizes, 1) if p]
        self._masses, self._tick = [exp(-customers)], chain.tick
        self._first, self._skipped = 0, arb(0)
        self._rest = 1 - real(self._masses[0])
        # A bound on a term is no bound on its derivative, so for derivatives every term is kept.
        self._whole = any(isinstance(x, Dual) for x in (*chain.h, *chain.L, chain.b, chain.lam))

    def below(self, count: int) -> tuple[int, list[Scalar], Scalar]:
        """The first demand kept, the masses from there, and the mass left out below `count`."""
        masses = self._masses
        if self._whole and count > MAX_DIFFERENTIATED:
            raise Unsure(f"a derivative is limited to {MAX_DIFFERENTIATED:,} positions")
        while (n := len(masses)) < count and (self._whole or not self._rest.contains(0)):
            masses.append(sum((w * masses[n - x] for x, w in self._weights if x <= n), arb(0)) / n)
            self._rest -= real(masses[-1])
            if n % 256 == 0:
                self._tick()
        negligible = arb(2) ** -ctx.prec
        while not self._whole and self._first < n and masses[self._first] < negligible:
            self._skipped += masses[self._first]
            self._first += 1
        rest = self._skipped + (arb(self._rest).abs_upper() if n < count else 0)
        return self._first, masses[self._first :], rest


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
        law = _Demand(self, time)
        intercept = f.intercept - f.slope * self.rate * time
        bends: list[Scalar] = []  # f less its line, from f.low upward
        excess: list[Scalar] = []  # the expectation of that
        largest = arb(0)

        def extend() -> None:
            nonlocal largest
            done, count = len(excess), len(excess) + min(16 + len(excess) // 2, BLOCK)
            for x in range(f.low + done, f.low + count):
                bends.append(f.at(x) - (f.slope * x + f.intercept))
                largest = largest.max(arb(real(bends[-1])).abs_upper())
            first, masses, rest = law.below(count)
            start = max(0, done - first - len(masses))
            terms = convolve(bends[start : count - first], masses) if masses else []
            error = arb(0, (rest * largest).upper())
            for n in range(done - first - start, count - first - start):
                excess.append(error + terms[n] if masses and n >= 0 else error)

        def at(y: int) -> Scalar:
            while y - f.low >= len(excess):
                _check_size(y - f.low)
                self.tick()
                extend()
            return f.slope * y + intercept + (excess[y - f.low] if y >= f.low else arb(0))

        return Curve(at, f.low, f.slope, intercept)

    def _optimum(self, curve: Curve, j: int) -> Optimum:
        if self.k is not None and j == len(self.h):
            return _best_batch(curve, self.k * self.rate, self.tick)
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


def _best_batch(curve: Curve, fixed: Scalar, tick: Callable[[], None]) -> Optimum:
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
        tick()
    sides = [sign(curve.at(y) - total / q) for y in (r, r + 1, r + q, r + q + 1)]
    if sides != [1, -1, -1, 1]:
        raise Unsure("two batches cost the same")
    return Optimum(r, q, total / q)
