"""The echelon cost functions of equation (4), beside their single-stage bounds (7) and (8)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from numeric.bounds import bounds
from numeric.convolution import Array, convolve
from numeric.demand import Demand
from numeric.fields import finite, invalid, whole
from numeric.grid import Grid, point
from numeric.optimum import optimal_parameters
from numeric.panels import Resolution
from numeric.policy import MAX_REORDER_POINT, in_transit_cost
from numeric.system import MAX_BATCH, System, check_work

_STEPS = 1_000  # of the lattice for normal demand, in a standard deviation over the lead time
_SHOWN = 500  # positions of it that are returned, at least

Positions = NDArray[np.int64]
# The cost charged at stage i, given its echelon net stock and what of it is passed downstream.
Charge = Callable[[int, Positions, Positions], Array]


@dataclass(frozen=True, eq=False)
class Curves:
    """Costs of echelon j given its position y, with the optimal policy downstream.

    y      consecutive positions; under normal demand, evenly spaced real ones
    exact  C_j(y), by the recursion (4)
    lower  C_j^l(y) = G_j^l(y) + τ_j
    upper  C_j^u(y) = G_j^u(y) + τ_j
    local  G_j(y), from the local stocks as in (6); Proposition 3 says that it is C_j(y) − τ_j
    tau    τ_j
    """

    stage: int
    y: Positions | Array
    exact: Array
    lower: Array
    upper: Array
    local: Array
    tau: float


def curves(
    system: System, stage: int | None = None, *, low: float | None = None, high: float | None = None
) -> Curves:
    """The curves of a stage, by default the last, for y from `low` to `high`.

    By default they cover the positions that the optimal and the bounding policies visit, and a
    margin on each side.
    """
    j = system.N if stage is None else whole(stage, "stage", None, 1, system.N)
    r, q = optimal_parameters(system, Demand(system))
    if low is None or high is None:
        start, stop = _window(system, j, q[j - 1])
        low = min(start, stop if high is None else high) if low is None else low
        high = max(stop, low) if high is None else high
    times = system.exposures[:j]
    if system.normal:
        low, high = finite(low, "low"), finite(high, "high")
        if high < low:
            raise invalid("high", f"must be at least {low:g}, but is {high:g}")
        unit = _lattice_step(system, sum(times), q[: j - 1], high - low)
        first, last = math.floor(low / unit), math.ceil(high / unit)
        # Rounding to the nearest keeps the lattice's positions r + 1, ..., r + q in [r, r + q].
        r = [
            x if math.isinf(x) else round(x / unit - (0.5 if n else 1))
            for x, n in zip(r, q, strict=True)
        ]
        q = tuple(max(1, round(n / unit)) for n in q)
        laws = [_sampled_normal(system, time, unit) for time in (*times, sum(times))]
    else:
        unit, first = 1, whole(low, "low", None, -MAX_REORDER_POINT, MAX_REORDER_POINT)
        last = whole(high, "high", None, first, MAX_REORDER_POINT)
        laws = [Demand(system).during(time) for time in (*times, sum(times))]
    if last - first > 2 * MAX_BATCH:
        raise invalid("high", f"is more than the limit of {2 * MAX_BATCH:,} positions above low")
    y = np.arange(first, last + 1, dtype=np.int64)
    shown = slice(None, None, max(1, len(y) // _SHOWN) if system.normal else 1)
    h, b, total = system.h[:j], system.b + sum(system.h[j:]), laws.pop()

    def expected(charge: Charge, laws: Sequence[Grid]) -> Array:
        return unit * _expected(charge, laws, r, [*map(int, q)], y)[shown]

    def echelon(i: int, net: Positions, passed: Positions) -> Array:
        return h[i] * net + (0 if i else (b + sum(h)) * np.maximum(-net, 0))

    def local(i: int, net: Positions, passed: Positions) -> Array:
        return sum(h[i:]) * (net - passed) + (0 if i else b * np.maximum(-net, 0))

    def single_stage(rate: float) -> Array:
        return expected(lambda i, net, _: np.maximum(rate * net, -b * net), [total])

    tau = in_transit_cost(system, j)
    # Echelon stock is charged at the end of a period, when that period's demand has left it.
    sold = system.review_period * system.rate * sum(h[1:])
    return Curves(
        stage=j,
        y=np.asarray(unit * y[shown]),
        exact=expected(echelon, laws) - sold,
        lower=single_stage(h[-1]) + tau,
        upper=single_stage(sum(h)) + tau,
        local=expected(local, laws),
        tau=tau,
    )


def _window(system: System, j: int, q: float) -> tuple[float, float]:
    found, time = bounds(system), sum(system.exposures[:j])
    if j == system.N:
        q = max(q, found.q_l or 0, found.q_u or 0)
    ends = [r for r in (found.r_l[j - 1], found.r_u[j - 1]) if math.isfinite(r)]
    ends = ends or [time * system.rate]
    margin = 2 * math.sqrt(time * system.spread) + q / 4
    if system.normal:
        margin = margin or math.sqrt(system.spread)
        return min(ends) - margin, max(ends) + q + margin
    return math.floor(min(ends) - margin - 2), math.ceil(max(ends) + q + margin + 2)


def _lattice_step(system: System, time: float, batches: Sequence[float], width: float) -> float:
    """A step that is small beside the demand, and divides the batches."""
    step = max(math.sqrt(system.spread * time) / _STEPS, width / 1e6) or 1 / _STEPS
    least = next(filter(None, batches), 0)
    return least / math.ceil(least / step) if least > step / 10 else step


def _sampled_normal(system: System, time: float, unit: float) -> Grid:
    """Normal demand on the multiples of `unit`. The error in a cost is of the order of unit²."""
    if not time:
        return point(0)
    mean, deviation = system.rate * time / unit, max(0.8, math.sqrt(system.spread * time) / unit)
    reach = Resolution.for_tail(system.least_ratio).reach * deviation
    low = math.floor(mean - reach)
    mass = np.exp(-0.5 * ((np.arange(low, mean + reach + 1) - mean) / deviation) ** 2)
    return Grid(low, mass / mass.sum())


def _expected(
    charge: Charge, laws: Sequence[Grid], r: Sequence[float], q: Sequence[int], y: Positions
) -> Array:
    """The expected sum of the charges at all stages, given the position y of the top one."""
    # Going down, find the positions at which each stage is needed; going up, price them.
    spans = [(int(y[0]), int(y[-1]))]
    for i in reversed(range(1, len(laws))):
        passed = _passed(_net(spans[-1], laws[i]), r[i - 1], q[i - 1])
        spans.append((int(passed.min()), int(passed.max())))
        check_work(len(laws), len(passed))
    spans.reverse()

    cost = np.zeros(0)
    for i, (span, law) in enumerate(zip(spans, laws, strict=True)):
        net = _net(span, law)
        passed = _passed(net, r[i - 1], q[i - 1]) if i else np.minimum(net, 0)
        values = charge(i, net, passed) + (cost[passed - spans[i - 1][0]] if i else 0.0)
        cost = convolve(values, law.mass)[len(law.mass) - 1 : len(net)]
    return cost


def _net(span: tuple[int, int], law: Grid) -> Positions:
    """Every value of y − D."""
    return np.arange(span[0] - law.high, span[1] - law.low + 1, dtype=np.int64)


def _passed(net: Positions, r: float, q: int) -> Positions:
    """The operator O of equation (2)."""
    if math.isinf(r):
        return net
    return np.where(net <= r, net, int(r) + 1 + (net - int(r) - 1) % q)
