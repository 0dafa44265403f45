"""Event simulation of the physical chain. It shares no code with the solvers, and so checks them.

A run draws the customers, then follows the goods from the outside supplier down. Every order,
shipment and delivery is an event with its time; a `Flow` counts the units that have passed one
point of the chain. Stage j orders batches of q_j whenever its echelon position is at most r_j.
Stage j + 1 ships the whole batches that it has and owes the rest, and the goods arrive L_j later:

    shipped_j(t) = min(ordered_j(t), delivered_{j+1}(t)),    delivered_j(t) = shipped_j(t − L_j).

The gap between two neighbouring flows is a stock: on a shelf, on the road, or owed to customers.

A run starts with an empty chain and a backlog drawn uniformly over one batch of the last stage.
After L_1 + ... + L_N it is then exactly in steady state, so independent runs give unbiased
estimates and Student's t gives their confidence intervals.

Under periodic review a period's demand comes just after its review, so orders answer it one period
later, and nothing moves between whole times. Normal demand comes in steps. A negative one is a
return, which lowers the orders and is passed back up the chain.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from numeric.checks import MAX_STAGES, batch_sizes, by_stage
from numeric.fields import entries, finite, invalid, whole
from numeric.system import System

DEFAULT_CUSTOMERS = 2_000_000
MIN_RUNS = 100
MAX_CUSTOMERS = 10**10
MAX_WARM_UP = 2_000_000  # customers over the total lead time, all held in memory
_RUN_LENGTH = 100_000  # customers; past this, more runs cost less than longer ones
_MAX_LEVEL = 10**12
_MAX_STEPS = 1_000  # of normal demand in the total lead time, under continuous review


@dataclass(frozen=True)
class Estimate:
    """A long-run average, and the half width of its confidence interval."""

    mean: float
    half_width: float

    @property
    def low(self) -> float:
        return self.mean - self.half_width

    @property
    def high(self) -> float:
        return self.mean + self.half_width

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """Cost per unit of time under the policy (r, q), with its parts.

    `holding` is the cost of stock on shelves and `in_transit` of stock between two stages.
    `backorder_probability` is the share of time with a customer waiting. When few runs have
    any backorder, the intervals are too narrow.
    """

    r: tuple[float, ...]
    q: tuple[float, ...]
    cost: Estimate
    holding: Estimate
    in_transit: Estimate
    backorder: Estimate
    ordering: Estimate
    backorder_probability: Estimate
    confidence: float
    customers: int
    runs: int
    runs_with_backorders: int
    seed: int

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"r": list(self.r), "q": list(self.q)}


class Flow(NamedTuple):
    """`units[i]` units have passed by `times[i]`. The first event is at −∞, with none passed."""

    times: NDArray[np.float64]
    units: NDArray[Any]

    @classmethod
    def of(cls, times: NDArray[np.float64], units: NDArray[Any]) -> Self:
        """The flow with these counts, without the moments at which nothing moves."""
        moves = np.concatenate(([True], units[1:] != units[:-1]))
        return cls(times[moves], units[moves])

    def delayed(self, lead_time: float) -> Self:
        return self._replace(times=self.times + lead_time)


class Pair(NamedTuple):
    """The counts of two flows at every event of either."""

    times: NDArray[np.float64]
    first: NDArray[Any]
    second: NDArray[Any]

    @classmethod
    def of(cls, first: Flow, second: Flow) -> Self:
        times = np.concatenate((first.times, second.times))
        order = times.argsort(kind="stable")
        # Both flows open at −∞; from the second of those events on, each has a latest event.
        latest = np.cumsum(order < len(first.times))[1:] - 1
        other = np.arange(len(latest)) - latest
        return cls(times[order[1:]], first.units[latest], second.units[other])


def simulate(
    system: System,
    r: Sequence[float],
    q: Sequence[float] | float | None = None,
    *,
    customers: int = DEFAULT_CUSTOMERS,
    seed: int = 0,
    confidence: float = 0.95,
    progress: Callable[[int, int], object] | None = None,
) -> Simulation:
    """Simulate the echelon policy with reorder points `r` for about `customers` customers.

    `q` is the system's own in model R. In model RQ it is needed, and may be just the last
    stage's batch; each such batch costs k. `progress(done, total)` is called after each run.
    Where demand is normal or tabulated, each step or period of it counts as a customer.
    """
    from scipy.special import stdtrit

    batches = _batches(system, q)
    points = tuple(
        finite(x, "r", j) if system.normal else whole(x, "r", j, -_MAX_LEVEL, _MAX_LEVEL)
        for j, x in enumerate(by_stage(r, "r", system.N), 1)
    )
    customers = whole(customers, "customers", None, MIN_RUNS, MAX_CUSTOMERS)
    seed = whole(seed, "seed", None, 0, 2**53 - 1)
    if not 0 < finite(confidence, "confidence") < 1:
        raise invalid("confidence", f"must lie between 0 and 1, such as 0.95, not {confidence:g}")
    start, pace = math.fsum(system.L) + system.review_period, _pace(system)
    if pace * start > MAX_WARM_UP:
        problem = f"and L put {pace * start:.4g} customers in the total lead time"
        raise invalid(
            "lam" if system.lam else "review",
            f"{problem}; the simulation's limit is {MAX_WARM_UP:,}",
        )

    runs = max(MIN_RUNS, int(customers / max(_RUN_LENGTH, pace * start)))
    end = start + customers / runs / pace
    generator = np.random.default_rng(seed)
    averages = []
    for done in range(1, runs + 1):
        phase = (
            generator.uniform(0, batches[-1])
            if system.normal
            else generator.integers(int(batches[-1]))
        )
        demand = _demand(system, generator, max(0, -min(points)) + phase, end)
        averages.append(follow(system, points, batches, demand, start, end))
        if progress is not None:
            progress(done, runs)

    def estimate(name: str) -> Estimate:
        values = np.array([run[name] for run in averages])
        error = values.std(ddof=1) / math.sqrt(runs)
        return Estimate(
            float(values.mean()), float(stdtrit(runs - 1, 0.5 + confidence / 2) * error)
        )

    return Simulation(
        r=points,
        q=batches,
        **{name: estimate(name) for name in averages[0]},
        confidence=confidence,
        customers=customers,
        runs=runs,
        runs_with_backorders=sum(run["backorder_probability"] > 0 for run in averages),
        seed=seed,
    )


def _batches(system: System, q: object) -> tuple[float, ...]:
    if q is None:
        if system.q is None:
            raise invalid("q", "is needed in model RQ")
        return system.q
    given = entries(q, "q", MAX_STAGES)
    if system.model == "RQ" and len(given) == 1:
        given = [*system.batches[:-1], *given]
    batches = batch_sizes(given, system.N, real=system.normal)
    if system.k and not batches[-1]:
        raise invalid("q", "must be positive, since each batch has a fixed cost", system.N)
    return batches


def _pace(system: System) -> float:
    """Customers, or steps of demand, in a unit of time.

    Under continuous review, steps of normal demand that divide every lead time have no bias.
    """
    if system.lam is not None:
        return system.lam
    total = math.fsum(system.L)
    if system.review == "periodic" or not total:
        return 1.0
    shares = [Fraction(L / total).limit_denominator(_MAX_STEPS) for L in system.L]
    exact = all(math.isclose(share * total, L) for share, L in zip(shares, system.L, strict=True))
    steps = math.lcm(*(share.denominator for share in shares)) if exact else _MAX_STEPS
    return min(steps, _MAX_STEPS) / total


def _demand(system: System, generator: np.random.Generator, backlog: Any, end: float) -> Flow:
    """The backlog at time 0, then the demands up to `end`, each with its time."""
    pace = _pace(system)
    sizes: NDArray[Any]
    if system.lam is not None:
        last = math.ceil(end) if system.review == "periodic" else end
        sizes = _sizes(system, generator, generator.poisson(pace * last))
        # Given their number, Poisson arrivals are spaced as exponentials scaled to fill the time.
        clock = generator.standard_exponential(len(sizes) + 1).cumsum()
        times = clock[:-1] * (last / clock[-1])
        times = np.floor(times) if system.review == "periodic" else times
    else:
        times = np.arange(math.ceil(end * pace)) / pace
        if system.demand_pmf is not None:
            sizes = generator.choice(len(system.demand_pmf), len(times), p=system.demand_pmf)
        else:
            sizes = generator.normal(
                system.rate / pace, math.sqrt(system.spread / pace), len(times)
            )
    units = np.concatenate(([0, backlog], sizes)).cumsum()
    return Flow(np.concatenate(([-np.inf, 0.0], times)), units)


def _sizes(system: System, generator: np.random.Generator, count: int) -> NDArray[np.int64]:
    if system.beta is not None:
        return generator.geometric(system.beta, count)
    if system.size_pmf is not None:
        return 1 + generator.choice(len(system.size_pmf), count, p=system.size_pmf)
    return np.ones(count, np.int64)


def follow(
    system: System, r: Sequence[float], q: Sequence[float], demand: Flow, start: float, end: float
) -> dict[str, float]:
    """Move the goods for one stream of customers; the time averages from `start` to `end`."""

    def average(times: NDArray[np.float64], level: NDArray[Any]) -> float:
        spells = np.diff(np.append(times, end).clip(start, end))
        return float((level * spells).sum()) / (end - start)

    def orders(j: int) -> Flow:
        """The fewest batches that keep the position, ordered less demanded, above r_j."""
        wanted = demand.units + r[j]
        units = q[j] * (wanted // q[j] + 1) if q[j] else wanted
        units[0] = 0
        return Flow.of(demand.times + system.review_period, units)

    rate, top = system.h_local, system.N - 1
    bought = orders(top)  # The outside supplier ships at once.
    delivered = bought.delayed(system.L[top])
    holding = in_transit = 0.0
    for j in reversed(range(top)):
        times, received, asked = Pair.of(delivered, orders(j))
        sent = np.minimum(received, asked)  # Both are multiples of q[j]: whole batches.
        holding += rate[j + 1] * average(times, received - sent)
        shipped = Flow.of(times, sent)
        delivered = shipped.delayed(system.L[j])
        times, left, arrived = Pair.of(shipped, delivered)
        in_transit += rate[j + 1] * average(times, left - arrived)

    times, received, asked = Pair.of(delivered, demand)
    served = np.minimum(received, asked)
    before, after = bought.units[bought.times.searchsorted([start, end], "right") - 1]
    parts = {
        "holding": holding + rate[0] * average(times, received - served),
        "in_transit": in_transit,
        "backorder": system.b * average(times, asked - served),
        "ordering": system.k * float(after - before) / q[top] / (end - start) if system.k else 0.0,
    }
    waiting = average(times, asked > served)
    return {"cost": sum(parts.values()), **parts, "backorder_probability": waiting}
