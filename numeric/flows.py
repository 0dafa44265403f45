"""The goods of a simulated chain, followed from the outside supplier down for one stream of demand.

Every order, shipment and delivery is an event with its time; a `Flow` counts the units that have
passed one point of the chain. Stage j orders batches of q_j whenever its echelon position is at
most r_j. Stage j + 1 ships the whole batches that it has and owes the rest, and the goods arrive
L_j later:

    shipped_j(t) = min(ordered_j(t), delivered_{j+1}(t)),    delivered_j(t) = shipped_j(t − L_j).

The gap between two neighbouring flows is a stock: on a shelf, on the road, or owed to customers.

Under periodic review a period's demand comes just after its review, so orders answer it one period
later, and nothing moves between whole times. A negative normal demand is a return, which lowers the
orders and is passed back up the chain.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from numeric.system import System


class Flow(NamedTuple):
    """`units[i]` units have passed by `times[i]`. The first event is at −∞, with none passed."""

    times: NDArray[np.float64]
    units: NDArray[Any]

    @classmethod
    def of(cls, times: NDArray[np.float64], units: NDArray[Any]) -> Self:
        """The flow with these counts, without the moments at which nothing moves."""
        moves = np.concatenate(([True], units[1:] != units[:-1]))
        return cls(times[moves], units[moves])

    def during(self, start: float, end: float) -> float:
        """The units that pass after `start`, up to `end`."""
        before, after = self.units[self.times.searchsorted([start, end], "right") - 1]
        return float(after - before)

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


def normal_steps(system: System) -> list[float]:
    """Under continuous review, the lengths of the steps in which normal demand comes, in turn."""
    if not system.normal or system.review == "periodic":
        return []
    return [L for L in reversed(system.L) if L] or [1.0]


class _Always:
    """Stocks averaged over all the time from `start` to `end`."""

    def __init__(self, system: System, start: float, end: float) -> None:
        self.start, self.end, self.duration, self.delays = start, end, end - start, system.L

    def stock(self, times: NDArray[np.float64], level: NDArray[Any], stage: int) -> float:
        spells = np.diff(np.append(times, self.end).clip(self.start, self.end))
        return float((level * spells).sum()) / self.duration

    def on_road(self, shipped: Flow, stage: int) -> float:
        times, left, arrived = Pair.of(shipped, shipped.delayed(self.delays[stage]))
        return self.stock(times, left - arrived, stage)


class _AtDeliveries:
    """Stocks under demand that never pauses, which steps of any one length would blur.

    Here the clock counts the `normal_steps`, so each lead time that is not 0 takes one tick. The
    stock of a stage depends on the demand only at moments that are its own lead time, and those
    above it, apart. Once in each round of steps these are all ticks, and it is read then.
    """

    def __init__(self, system: System, start: float, end: float) -> None:
        steps = normal_steps(system)
        self.start, self.end, self._L = start, end, system.L
        self.delays = [1.0 if L else 0.0 for L in system.L]
        self._rounds = np.arange(start, end, len(steps))
        self.duration = len(self._rounds) * math.fsum(steps)

    def stock(self, times: NDArray[np.float64], level: NDArray[Any], stage: int) -> float:
        moments = self._rounds + sum(self.delays[stage:])
        return float(level[times.searchsorted(moments, "right") - 1].mean())

    def on_road(self, shipped: Flow, stage: int) -> float:
        """Each unit that is shipped spends the lead time there."""
        return shipped.during(self.start, self.end) * self._L[stage] / self.duration


def follow(
    system: System, r: Sequence[float], q: Sequence[float], demand: Flow, start: float, end: float
) -> dict[str, float]:
    """Move the goods for one stream of customers; the averages from `start` to `end`."""
    average = (_AtDeliveries if normal_steps(system) else _Always)(system, start, end)

    def orders(j: int) -> Flow:
        """The fewest batches that keep the position, ordered less demanded, above r_j."""
        wanted = demand.units + r[j]
        units = q[j] * (wanted // q[j] + 1) if q[j] else wanted
        units[0] = 0
        return Flow.of(demand.times + system.review_period, units)

    rate, top = system.h_local, system.N - 1
    bought = orders(top)  # The outside supplier ships at once.
    delivered = bought.delayed(average.delays[top])
    holding = in_transit = 0.0
    for j in reversed(range(top)):
        times, received, asked = Pair.of(delivered, orders(j))
        sent = np.minimum(received, asked)  # Both are multiples of q[j]: whole batches.
        holding += rate[j + 1] * average.stock(times, received - sent, j + 1)
        shipped = Flow.of(times, sent)
        in_transit += rate[j + 1] * average.on_road(shipped, j)
        delivered = shipped.delayed(average.delays[j])

    times, received, asked = Pair.of(delivered, demand)
    served = np.minimum(received, asked)
    batches = bought.during(start, end) / q[top] if system.k else 0.0
    parts = {
        "holding": holding + rate[0] * average.stock(times, received - served, 0),
        "in_transit": in_transit,
        "backorder": system.b * average.stock(times, asked - served, 0),
        "ordering": (system.k or 0.0) * batches / average.duration,
    }
    waiting = average.stock(times, asked > served, 0)
    return {"cost": sum(parts.values()), **parts, "backorder_probability": waiting}
