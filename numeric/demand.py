"""Laws of lead-time demand, on windows that grow with the deviation and not with the mean."""

import math
from functools import lru_cache

import numpy as np

from numeric.convolution import DIRECT
from numeric.grid import Grid, point, total
from numeric.system import System

_SHORT = 256
_FROM_ZERO = 100  # a Poisson mean up to which one product, from P(0), gives the whole law
_COUNTS = np.arange(2000.0).clip(1)


class Demand:
    """The demands D_j of one system, each cut off where its tails cannot move the cost.

    A mass under `negligible` is dropped. That is 1e-18 of the smallest critical ratio in the
    system, so the cut moves outward as b/h grows.
    """

    def __init__(self, system: System) -> None:
        # Where even one customer in a lead time is rare, that rare event is the whole cost.
        shortest = min(filter(None, system.exposures), default=1.0)
        customers = min(1.0, (system.lam or system.rate) * shortest)
        digits = 18 - math.log10(system.least_ratio * customers)
        # Few distinct values, so that similar systems share the cached laws.
        self.negligible = 10.0 ** -(4 * math.ceil(digits / 4))
        self._system, self._times = system, system.exposures
        self._size = len(system.size_pmf) if system.size_pmf else 1 / (system.beta or 1)
        self._by_stage: dict[int, Grid] = {}
        self._steps: dict[tuple[int, int, int], Grid] = {}

    def at_stage(self, j: int) -> Grid:
        """The law of D_j, with j counted from 0."""
        if (law := self._by_stage.get(j)) is None:
            law = self.during(self._times[j])
            if len(law.mass) < DIRECT:
                self._by_stage[j] = law
        return law

    def step(self, law: Grid, j: int, batch: int, below: int) -> Grid:
        """The law of X + D_j − U, for U uniform on the multiples of `below` under `batch`.

        A short law of D_j − U is kept, since the policies of one system share their batches.
        """
        if (both := self._steps.get((j, batch, below))) is None:
            demand = self.at_stage(j)
            if len(demand.mass) + batch > _SHORT:
                return law.plus(demand, self.negligible).minus_uniform(batch, below)
            both = self._steps[j, batch, below] = _less_uniform(demand, batch, below)
        return law.plus(both, self.negligible)

    def during(self, time: float) -> Grid:
        """The law of the demand in an interval of length `time`."""
        system = self._system
        if system.lam is None:
            return _over_periods(round(time), system.demand_pmf, self.negligible)
        customers = system.lam * time
        law = _small_law if (customers + 10) * self._size**2 < 1e5 else _large_law
        return law(customers, system.beta, system.size_pmf, self.negligible)


def _law(
    customers: float, beta: float | None, size_pmf: tuple[float, ...] | None, negligible: float
) -> Grid:
    if customers == 0:
        return point(0)
    if size_pmf is not None:
        return _compound(customers, Grid(1, np.array(size_pmf)), negligible)
    if beta is not None and beta < 1:
        count = math.ceil(math.log(negligible) / math.log1p(-beta)) + 1
        sizes = beta * np.exp(math.log1p(-beta) * np.arange(count))
        return _compound(customers, Grid(1, sizes), negligible)
    return _poisson(customers, negligible)


_small_law = lru_cache(maxsize=512)(_law)
_large_law = lru_cache(maxsize=4)(_law)
_less_uniform = lru_cache(maxsize=512)(Grid.minus_uniform)  # a law is known by its identity


@lru_cache(maxsize=16)
def _over_periods(periods: int, pmf: tuple[float, ...], negligible: float) -> Grid:
    """The sum of so many draws from a table, by doubling."""
    if periods == 0:
        return point(0)
    # Each doubling also doubles the mass that was dropped before it.
    half = _over_periods.__wrapped__(periods // 2, pmf, negligible / 2)
    law = half.plus(half, negligible)
    if periods % 2:
        law = law.plus(Grid(0, np.array(pmf)).trimmed(0.0), negligible)
    return _normalized(law)


def forget() -> None:
    """Empty the caches, so that a benchmark times the whole work."""
    _small_law.cache_clear()
    _large_law.cache_clear()
    _less_uniform.cache_clear()
    _over_periods.cache_clear()


def _poisson(mean: float, negligible: float) -> Grid:
    """Ratios of neighbours, multiplied out from 0 or the mode, within Bernstein's tail bounds."""
    depth = -math.log(negligible)
    reach = math.sqrt(2 * mean * depth)
    low, mode, high = max(0, int(mean - reach)), int(mean), int(mean + reach + 2 * depth / 3)
    if not low and mean < _FROM_ZERO:
        ratios = mean / _COUNTS[: high + 1]
        ratios[0] = math.exp(-mean)
        mass = ratios.cumprod()
    else:
        down = (np.arange(mode, low, -1.0) / mean).cumprod()
        up = (mean / np.arange(mode + 1.0, high + 1)).cumprod()
        mass = np.concatenate((down[::-1], (1.0,), up))
        mass /= mass.sum()
    # Each flank is monotone, so its negligible end is found by bisection.
    start = int(mass[: mode - low].searchsorted(negligible))
    mass = mass[start : len(mass) - mass[: mode - low : -1].searchsorted(negligible)]
    return Grid(low + start, mass / total(mass))


def _compound(customers: float, sizes: Grid, negligible: float) -> Grid:
    """Sum the series Σ P(n customers) Z^{*n} on a short interval, then double the interval.

    Unlike Panjer's recursion, this never visits the empty stretch from zero to the mean.
    """
    doublings = max(0, math.ceil(math.log2(8 * customers)))
    rate = customers / 2**doublings
    # Each doubling also doubles the mass that was dropped before it.
    negligible /= 2**doublings

    terms = _poisson(rate, negligible).high
    law = point(0)
    for n in range(terms, 0, -1):  # Horner's rule for exp(rate Z)
        inner = law.plus(sizes, negligible)
        law = Grid(0, np.concatenate(((1.0,), np.zeros(inner.low - 1), inner.mass * (rate / n))))
    law = _normalized(law)
    for _ in range(doublings):
        law = _normalized(law.plus(law, negligible))
        negligible *= 2
    return law.trimmed(negligible)


def _normalized(law: Grid) -> Grid:
    return Grid(law.low, law.mass / law.mass.sum())
