"""The echelon cost functions of equation (4), beside their single-stage bounds (7) and (8)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from numeric.bounds import bounds
from numeric.convolution import Array, convolve
from numeric.demand import Demand
from numeric.fields import invalid, whole
from numeric.grid import Grid
from numeric.optimum import MAX_REORDER_POINT, in_transit_cost, optimal_parameters
from numeric.system import MAX_BATCH, System, check_work

Positions = NDArray[np.int64]
# The cost charged at stage i, given its echelon net stock and what of it is passed downstream.
Charge = Callable[[int, Positions, Positions], Array]


@dataclass(frozen=True, eq=False)
class Curves:
    """Costs of echelon j given its position y, with the optimal policy downstream.

    y      consecutive positions
    exact  C_j(y), by the recursion (4)
    lower  C_j^l(y) = G_j^l(y) + τ_j
    upper  C_j^u(y) = G_j^u(y) + τ_j
    local  G_j(y), from the local stocks as in (6); Proposition 3 says that it is C_j(y) − τ_j
    tau    τ_j
    """

    stage: int
    y: Positions
    exact: Array
    lower: Array
    upper: Array
    local: Array
    tau: float


def curves(
    system: System, stage: int | None = None, *, low: int | None = None, high: int | None = None
) -> Curves:
    """The curves of a stage, by default the last, for y from `low` to `high`.

    By default they cover the positions that the optimal and the bounding policies visit, and a
    margin on each side.
    """
    j = system.N if stage is None else whole(stage, "stage", None, 1, system.N)
    r, q = optimal_parameters(system)
    if low is None or high is None:
        start, stop = _window(system, j, q[j - 1])
        low = min(start, stop if high is None else high) if low is None else low
        high = max(stop, low) if high is None else high
    low = whole(low, "low", None, -MAX_REORDER_POINT, MAX_REORDER_POINT)
    high = whole(high, "high", None, low, MAX_REORDER_POINT)
    if high - low > 2 * MAX_BATCH:
        raise invalid("high", f"is more than the limit of {2 * MAX_BATCH:,} positions above low")
    y = np.arange(low, high + 1, dtype=np.int64)

    demand = Demand(system)
    laws = [demand.during(L) for L in system.L[:j]]
    h, b = system.h[:j], system.b + sum(system.h[j:])

    def echelon(i: int, net: Positions, passed: Positions) -> Array:
        return h[i] * net + (0 if i else (b + sum(h)) * np.maximum(-net, 0))

    def local(i: int, net: Positions, passed: Positions) -> Array:
        return sum(h[i:]) * (net - passed) + (0 if i else b * np.maximum(-net, 0))

    def single_stage(rate: float) -> Array:
        total = demand.during(sum(system.L[:j]))
        return _expected(lambda i, net, _: np.maximum(rate * net, -b * net), [total], r, q, y)

    tau = in_transit_cost(system, j)
    return Curves(
        stage=j,
        y=y,
        exact=_expected(echelon, laws, r, q, y),
        lower=single_stage(h[-1]) + tau,
        upper=single_stage(sum(h)) + tau,
        local=_expected(local, laws, r, q, y),
        tau=tau,
    )


def _window(system: System, j: int, q: int) -> tuple[int, int]:
    found = bounds(system)
    customers = system.lam * sum(system.L[:j])
    deviation = math.sqrt(customers * (system.mu**2 + system.sigma**2))
    if j == system.N:
        q = max(q, found.q_l or 1, found.q_u or 1)
    ends = [r for r in (found.r_l[j - 1], found.r_u[j - 1]) if math.isfinite(r)]
    ends = ends or [customers * system.mu]
    margin = 2 * deviation + q / 4 + 2
    return math.floor(min(ends) - margin), math.ceil(max(ends) + q + margin)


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
