"""The single-stage systems that bound each echelon: Theorems 4 and 9, Propositions 5 and 10."""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from numeric.batch import best_batch
from numeric.demand import Demand
from numeric.grid import Grid, point
from numeric.policy import fixed_cost_rate, in_transit_cost, no_optimum
from numeric.system import System


@dataclass(frozen=True)
class Bounds:
    """Optima of two single-stage systems with demand D̃_j and backorder cost b + h'_{j+1}.

    The dear one holds stock at h[1,j] and gives r_l, q_l and cost_u. The cheap one holds it at
    h_j and gives r_u, q_u and cost_l.

    r_l, r_u        r_l ≤ r* ≤ r_u at each stage; infinity where holding is free
    q_l, q_u        the last stage's batch in model RQ, else None; q* need not lie between them
    cost_l, cost_u  cost_l ≤ C* ≤ cost_u; both include the in-transit cost τ_N
    """

    r_l: tuple[float, ...]
    r_u: tuple[float, ...]
    q_l: float | None
    q_u: float | None
    cost_l: float
    cost_u: float

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON takes them: an infinite bound is None."""
        return vars(self) | {
            "r_l": [None if math.isinf(r) else r for r in self.r_l],
            "r_u": [None if math.isinf(r) else r for r in self.r_u],
        }


def bounds(system: System) -> Bounds:
    """Solve both bounding systems at every stage: by (13), or by (15) where the batch is free."""
    return single_stage_bounds(system, Demand(system))


def single_stage_bounds(system: System, demand: Demand) -> Bounds:
    """`bounds`, for a caller that has more to ask of the same laws of demand."""
    if system.normal:
        return _normal_bounds(system)
    h_above = (*system.h_local[1:], 0.0)
    batches = [*map(int, system.batches)]
    r_l: list[float] = []
    r_u: list[float] = []
    total, h_sum, random = point(0), 0.0, False
    stages = zip(system.h, system.exposures, batches, h_above, strict=True)
    for j, (h, L, q, above) in enumerate(stages):
        total = total.plus(demand.at_stage(j), demand.negligible)
        h_sum += h
        random = random or L > 0
        law = total.minus_uniform(q)
        r_l.append(_reorder_point(law, h_sum, system.b + above, random))
        r_u.append(_reorder_point(law, h, system.b + above, random))

    b, fixed = system.b, fixed_cost_rate(system)
    q_l = q_u = batches[-1]
    law_l = law_u = law
    if fixed:
        if not h:
            raise no_optimum(system.N, "a larger batch")
        r_l[-1], q_l = best_batch(total, h_sum, b, fixed)
        r_u[-1], q_u = best_batch(total, h, b, fixed)
        law_l, law_u = total.minus_uniform(q_l), total.minus_uniform(q_u)
    tau = in_transit_cost(system, system.N)
    return Bounds(
        r_l=tuple(r_l),
        r_u=tuple(r_u),
        q_l=q_l if system.model == "RQ" else None,
        q_u=q_u if system.model == "RQ" else None,
        cost_l=tau + fixed / q_u + _cost(law_u, h, b, r_u[-1]),
        cost_u=tau + fixed / q_l + _cost(law_l, h_sum, b, r_l[-1]),
    )


def _normal_bounds(system: System) -> Bounds:
    from numeric.normal import NormalPolicy, best_policy  # loaded only where it is needed

    if system.k and not system.h[-1]:
        raise no_optimum(system.N, "a larger batch")
    times, above = list(accumulate(system.exposures)), (*system.h_local[1:], 0.0)

    def single_stage(j: int, h: float) -> NormalPolicy:
        time, batch = times[j], system.batches[j]
        if not h:
            return NormalPolicy(r=math.inf if time else 0.0, q=batch, cost=0.0)
        fixed = fixed_cost_rate(system) if j == system.N - 1 else 0.0
        demand = (system.rate * time, math.sqrt(system.spread * time))
        return best_policy(h, system.b + above[j], *demand, batch, fixed)

    dear = [single_stage(j, h) for j, h in enumerate(accumulate(system.h))]
    cheap = [single_stage(j, h) for j, h in enumerate(system.h)]
    tau = in_transit_cost(system, system.N)
    return Bounds(
        r_l=tuple(best.r for best in dear),
        r_u=tuple(best.r for best in cheap),
        q_l=dear[-1].q if system.model == "RQ" else None,
        q_u=cheap[-1].q if system.model == "RQ" else None,
        cost_l=tau + cheap[-1].cost,
        cost_u=tau + dear[-1].cost,
    )


def _reorder_point(law: Grid, h: float, b: float, random: bool) -> float:
    """Equation (13). `law` is that of D̃ − U, with U uniform on 0, ..., q − 1."""
    if not h:
        return math.inf if random else -1
    return law.quantile(b / (b + h), h / (b + h))[0] - 1


def _cost(law: Grid, h: float, b: float, r: float) -> float:
    """The mean of G over the positions r + 1, ..., r + q; its infimum where r is infinite."""
    if math.isinf(r):
        return 0.0
    return h * law.shortage(int(r) + 1) + b * law.excess(int(r) + 1)
