"""A policy with its long-run averages, and the parts of them that need no law of demand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import add, mul, sub
from typing import Any

from numeric.checks import MAX_STAGES, batch_sizes, by_stage
from numeric.fields import entries, finite, invalid, whole
from numeric.system import Numbers, System, check_work

MAX_REORDER_POINT = 10**15


@dataclass(frozen=True)
class Policy:
    """An echelon (r, q) policy and its long-run averages. Tuples start at stage 1.

    Under periodic review the averages are over the ends of periods.

    r, q                   reorder points and batches; a base-stock stage has q = 1, r = s − 1.
                           Under normal demand they are real, and base stock is q = 0, r = s
    cost                   holding + in_transit + backorder + ordering, per unit of time
    holding                Σ h'_j E[I'_j], for stock on hand
    in_transit             τ_N, for stock on its way between stages
    backorder              b E[B]
    ordering               k × the mean demand / q_N in model RQ, otherwise 0
    backorders             E[B], the mean number of units backordered
    backorder_probability  P(B > 0)
    on_hand                E[I'_j], the mean stock on hand at each stage
    """

    r: tuple[float, ...]
    q: tuple[float, ...]
    cost: float
    holding: float
    in_transit: float
    backorder: float
    ordering: float
    backorders: float
    backorder_probability: float
    on_hand: tuple[float, ...]

    @property
    def echelon_levels(self) -> tuple[float, ...]:
        """r_j + q_j, the highest echelon position ordered up to: s_j at a base-stock stage."""
        return tuple(map(add, self.r, self.q))

    @property
    def local_levels(self) -> tuple[float, ...]:
        """Differences of the echelon levels, each first capped by the levels upstream of it."""
        return tuple(_local_levels(self.echelon_levels))

    def to_dict(self) -> dict[str, Any]:
        levels = self.echelon_levels
        return vars(self) | {
            "r": list(self.r),
            "q": list(self.q),
            "on_hand": list(self.on_hand),
            "echelon_levels": list(levels),
            "local_levels": _local_levels(levels),
        }


def _local_levels(echelon: Sequence[float]) -> list[float]:
    capped = [*accumulate(reversed(echelon), min)][::-1]
    return [*map(sub, capped, (0, *capped))]


def checked_policy(
    system: System, r: Numbers, q: Numbers | None
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The reorder points and batches as given: whole numbers, or real under normal demand."""
    N, limit = system.N, MAX_REORDER_POINT
    points = tuple(
        finite(x, "r", j) if system.normal else whole(x, "r", j, -limit, limit)
        for j, x in enumerate(by_stage(r, "r", N), 1)
    )
    if q is None:
        if system.q is None:
            raise invalid("q", "is missing: in model RQ a policy includes the last stage's batch")
        return points, system.q
    given = entries(q, "q", MAX_STAGES)
    if system.model == "RQ" and len(given) == 1:
        given = [*system.batches[:-1], *given]
    batches = batch_sizes(given, N, real=system.normal)
    if system.k and not batches[-1]:
        raise invalid("q", "must be positive, since each batch has a fixed cost", N)
    if not system.normal:
        check_work(N, batches[-1])
    return points, batches


def priced(
    system: System,
    r: Sequence[float],
    q: Sequence[float],
    on_hand: Sequence[float],
    backorders: float,
    backorder_probability: float,
) -> Policy:
    """The policy with these mean stocks, and what they cost: equation (3)."""
    fixed = fixed_cost_rate(system)
    holding = sum(map(mul, system.h_local, on_hand))
    in_transit, backorder = in_transit_cost(system, system.N), system.b * backorders
    ordering = fixed / q[-1] if fixed else 0.0
    return Policy(
        r=tuple(r),
        q=tuple(q),
        cost=holding + in_transit + backorder + ordering,
        holding=holding,
        in_transit=in_transit,
        backorder=backorder,
        ordering=ordering,
        backorders=backorders,
        backorder_probability=backorder_probability,
        on_hand=tuple(on_hand),
    )


def made_finite(system: System, r: Sequence[float], q: Sequence[float]) -> list[float]:
    """Replace each infinite r_j by the least that also takes all the stock of stage j + 1."""
    if math.isinf(r[-1]):
        raise no_optimum(len(r), "more stock")
    points = list(r)
    for j in reversed(range(len(r) - 1)):
        if math.isinf(r[j]):
            points[j] = points[j + 1] + q[j + 1] - q[j] + _most_returned(system, system.L[j + 1])
    return points


def _most_returned(system: System, time: float) -> float:
    """How far below 0 the demand in an interval can fall, short of a negligible chance."""
    if not system.normal:
        return 0
    from numeric.panels import Resolution  # loaded only where it is needed

    reach = Resolution.for_tail(system.least_ratio).reach
    return max(0.0, reach * math.sqrt(system.spread * time) - system.rate * time)


def no_optimum(stage: int, what: str) -> ValueError:
    reason = f"stock at the last stage is free, and {what} always lowers the cost"
    return invalid("h", f"is 0, so no finite optimum exists: {reason}", stage)


def in_transit_cost(system: System, stages: int) -> float:
    """τ_j = Σ_{i=2..j} h_i E[D̃_{i−1}], equation (6), for j = `stages`."""
    cost = lead_time = 0.0
    for h, L in zip(system.h[1:stages], system.L, strict=False):
        lead_time += L
        cost += h * lead_time
    return cost * system.rate


def fixed_cost_rate(system: System) -> float:
    """k λ μ: the ordering cost per unit of time, were every batch a single unit."""
    return system.k * system.rate if system.k else 0.0
