"""Simulation of the physical chain. It shares no code with the solvers, and so checks them.

A run draws the demand, and `flows.py` then follows the goods. It starts with an empty chain and a
backlog drawn uniformly over one batch of the last stage. After L_1 + ... + L_N it is then exactly
in steady state, so independent runs give unbiased estimates and Student's t gives their confidence
intervals.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numeric.checks import MAX_STAGES, batch_sizes, by_stage
from numeric.fields import entries, finite, invalid, whole
from numeric.flows import Flow, follow, normal_steps
from numeric.system import System

DEFAULT_CUSTOMERS = 2_000_000
MIN_RUNS = 100
MAX_CUSTOMERS = 10**10
MAX_WARM_UP = 2_000_000  # customers over the total lead time, all held in memory
_RUN_LENGTH = 100_000  # customers; past this, more runs cost less than longer ones
_MAX_LEVEL = 10**12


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
    start, pace, cycle = _timing(system)
    if pace * start > MAX_WARM_UP:
        problem = f"and L put {pace * start:.4g} customers in the total lead time"
        raise invalid(
            "lam" if system.lam else "review",
            f"{problem}; the simulation's limit is {MAX_WARM_UP:,}",
        )

    runs = max(MIN_RUNS, int(customers / max(_RUN_LENGTH, pace * start)))
    length = customers / runs / pace
    end = start + (cycle * max(1, round(length / cycle)) if cycle else length)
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


def _timing(system: System) -> tuple[float, float, int | None]:
    """On the clock of `follow`: the warm-up; the customers, or draws of demand, in a unit of time;
    and the cycle, if there is one, of which a run must measure a whole number.
    """
    if steps := normal_steps(system):
        return len(steps), 1.0, len(steps)
    cycle = 1 if system.review == "periodic" else None
    return math.fsum(system.L) + system.review_period, system.lam or 1.0, cycle


def _demand(system: System, generator: np.random.Generator, backlog: Any, end: float) -> Flow:
    """The backlog at time 0, then the demands up to `end`, each with its time."""
    sizes: NDArray[Any]
    if system.lam is not None:
        sizes = _sizes(system, generator, generator.poisson(system.lam * end))
        # Given their number, Poisson arrivals are spaced as exponentials scaled to fill the time.
        clock = generator.standard_exponential(len(sizes) + 1).cumsum()
        times = clock[:-1] * (end / clock[-1])
        times = np.floor(times) if system.review == "periodic" else times
    elif system.demand_pmf is not None:
        times = np.arange(end, dtype=float)
        sizes = generator.choice(len(system.demand_pmf), len(times), p=system.demand_pmf)
    else:
        steps = normal_steps(system)
        times = np.arange(end, dtype=float) + (1 if steps else 0)  # A step's demand is at its end.
        lengths = np.resize(steps or 1.0, len(times))
        sizes = generator.normal(system.rate * lengths, np.sqrt(system.spread * lengths))
    units = np.concatenate(([0, backlog], sizes)).cumsum()
    return Flow(np.concatenate(([-np.inf, 0.0], times)), units)


def _sizes(system: System, generator: np.random.Generator, count: int) -> NDArray[np.int64]:
    if system.beta is not None:
        return generator.geometric(system.beta, count)
    if system.size_pmf is not None:
        return 1 + generator.choice(len(system.size_pmf), count, p=system.size_pmf)
    return np.ones(count, np.int64)
