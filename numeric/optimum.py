"""Optimal echelon (r, q) policies, and the exact cost of any policy.

Both directions carry one law from stage to stage, by the same step: add the demand D_j, and
subtract U_j, uniform on the multiples of q_{j−1} below q_j (with q_0 = 1). All terms are
positive, so far tails keep their relative accuracy.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any

from numeric.batch import best_batch
from numeric.demand import Demand
from numeric.fields import invalid, whole
from numeric.grid import point
from numeric.system import Numbers, System, batch_sizes, by_stage, check_work

MAX_REORDER_POINT = 10**15


@dataclass(frozen=True)
class Policy:
    """An echelon (r, q) policy and its long-run averages. Tuples start at stage 1.

    r, q                   reorder points and batches; a base-stock stage has q = 1, r = s − 1
    cost                   holding + in_transit + backorder + ordering, per unit of time
    holding                Σ h'_j E[I'_j], for stock on hand
    in_transit             τ_N, for stock on its way between stages
    backorder              b E[B]
    ordering               k λ μ / q_N in model RQ, otherwise 0
    backorders             E[B], the mean number of units backordered
    backorder_probability  P(B > 0)
    on_hand                E[I'_j], the mean stock on hand at each stage
    """

    r: tuple[int, ...]
    q: tuple[int, ...]
    cost: float
    holding: float
    in_transit: float
    backorder: float
    ordering: float
    backorders: float
    backorder_probability: float
    on_hand: tuple[float, ...]

    @property
    def echelon_levels(self) -> tuple[int, ...]:
        """r_j + q_j, the highest echelon position ordered up to: s_j at a base-stock stage."""
        return tuple(r + q for r, q in zip(self.r, self.q, strict=True))

    @property
    def local_levels(self) -> tuple[int, ...]:
        """Differences of the echelon levels, each first capped by the levels upstream of it."""
        levels = list(self.echelon_levels)
        for j in reversed(range(len(levels) - 1)):
            levels[j] = min(levels[j], levels[j + 1])
        return tuple(level - below for below, level in pairwise((0, *levels)))

    def to_dict(self) -> dict[str, Any]:
        levels = {"echelon_levels": self.echelon_levels, "local_levels": self.local_levels}
        fields = vars(self) | levels
        return {name: list(x) if isinstance(x, tuple) else x for name, x in fields.items()}


def optimize(system: System) -> Policy:
    """The optimal policy: (4) and (5) in model R, with (15) at the last stage in model RQ.

    Of several minimisers the smallest q is taken, then the smallest r, from stage 1 upward.
    """
    r, q = optimal_parameters(system)
    return long_run(system, made_finite(r, q), q)


def evaluate(system: System, r: Numbers, q: Numbers | None = None) -> Policy:
    """The exact cost of reorder points `r`, one for each stage.

    `q` is a list of batches, by default the system's own. In model RQ it is needed, and may be
    just the last stage's batch.
    """
    N, limit = system.N, MAX_REORDER_POINT
    points = [whole(x, "r", j, -limit, limit) for j, x in enumerate(by_stage(r, "r", N), 1)]
    if q is None:
        if system.q is None:
            raise invalid("q", "is missing: in model RQ a policy includes the last stage's batch")
        batches = system.q
    else:
        last_only = system.model == "RQ" and isinstance(q, Real)
        batches = batch_sizes([1] * (N - 1) + [q] if last_only else q, N)
        check_work(N, batches[-1])
    return long_run(system, points, batches)


def optimal_parameters(system: System) -> tuple[list[float], tuple[int, ...]]:
    """The minimisers r*_j and the batches. r*_j is infinite where h_j = 0 leaves none.

    The marginal cost ΔC̄_j(y)/q_j is h_j less the mass that a measure puts above y, so r*_j is a
    quantile. Under the optimal policy stage j + 1 sees only the negative part of that marginal
    cost (Chen 2000), which is the same measure with mass h_j taken off its top.
    """
    demand = Demand(system)
    h_local = (*system.h_local, 0.0)
    total = system.b + h_local[0]
    q = [1, *(system.q or (1,) * system.N)]
    r: list[float] = [-1]
    law = point(-1)
    for j, (h, L) in enumerate(zip(system.h, system.L, strict=True), 1):
        law = law.plus(demand.during(L), demand.negligible).minus_uniform(q[j], q[j - 1])
        if j == system.N and system.k:
            if not h:
                raise no_optimum(j, "a larger batch")
            position, q[j] = best_batch(law, h, system.b, fixed_cost_rate(system))
            check_work(system.N, q[j])
            r.append(position + 1)
        elif h:
            law = law.lowest((system.b + h_local[j]) / total, h / total)
            r.append(law.high)
        else:
            r.append(math.inf if L else r[-1])
    return r[1:], tuple(q[1:])


def made_finite(r: Sequence[float], q: Sequence[int]) -> list[int]:
    """Replace each infinite r_j by the least that also takes all the stock of stage j + 1."""
    if math.isinf(r[-1]):
        raise no_optimum(len(r), "more stock")
    points = [int(r[-1])]
    for j in reversed(range(len(r) - 1)):
        points.append(points[-1] + q[j + 1] - q[j] if math.isinf(r[j]) else int(r[j]))
    return points[::-1]


def no_optimum(stage: int, what: str) -> ValueError:
    reason = f"stock at the last stage is free, and {what} always lowers the cost"
    return invalid("h", f"is 0, so no finite optimum exists: {reason}", stage)


def long_run(system: System, r: Sequence[int], q: tuple[int, ...]) -> Policy:
    """The averages in (3), from the last stage down, for a policy that is known to be valid.

    IP_j is V_j plus an independent uniform on 1, ..., q_j, where V_N = r_N and
    V_{j−1} = min(r_{j−1}, V_j + U_j − D_j). What the minimum cuts off is the stock on hand at
    stage j. With r_0 = −1, what falls short at stage 1 is backordered. The law is that of −V.
    """
    demand = Demand(system)
    points, batches = (-1, *r), (1, *q)
    on_hand = [0.0] * system.N
    law = point(-r[-1])
    for j in reversed(range(system.N)):
        law = law.plus(demand.during(system.L[j]), demand.negligible)
        law = law.minus_uniform(batches[j + 1], batches[j])
        on_hand[j] = law.shortage(-points[j])
        law = law.at_least(-points[j])

    backorders = law.excess(1)
    parts = {
        "holding": sum(h * stock for h, stock in zip(system.h_local, on_hand, strict=True)),
        "in_transit": in_transit_cost(system, system.N),
        "backorder": system.b * backorders,
        "ordering": fixed_cost_rate(system) / q[-1],
    }
    return Policy(
        r=tuple(r),
        q=q,
        cost=sum(parts.values()),
        **parts,
        backorders=backorders,
        backorder_probability=law.survival(1),
        on_hand=tuple(on_hand),
    )


def in_transit_cost(system: System, stages: int) -> float:
    """τ_j = Σ_{i=2..j} h_i E[D̃_{i−1}], equation (6), for j = `stages`."""
    cost = lead_time = 0.0
    for h, L in zip(system.h[1:stages], system.L, strict=False):
        lead_time += L
        cost += h * lead_time
    return cost * system.lam * system.mu


def fixed_cost_rate(system: System) -> float:
    """k λ μ: the ordering cost per unit of time, were every batch a single unit."""
    return system.k * system.lam * system.mu if system.k else 0.0
