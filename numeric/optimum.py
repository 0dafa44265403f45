"""Optimal echelon (r, q) policies, and the exact cost of any policy.

Both directions carry one law from stage to stage, by the same step: add the demand D_j, and
subtract U_j, uniform on the multiples of q_{j−1} below q_j (with q_0 = 1). All terms are
positive, so far tails keep their relative accuracy.

Periodic review is the same problem with one more period of demand at stage 1 (Chen and Zheng
1994). Normal demand goes to `normal_chain.py`.
"""

import math
from collections.abc import Sequence

from numeric.batch import best_batch
from numeric.demand import Demand
from numeric.grid import point
from numeric.policy import Policy, checked_policy, fixed_cost_rate, made_finite, no_optimum, priced
from numeric.system import Numbers, System, check_work

__all__ = ["Policy", "evaluate", "long_run", "optimal_parameters", "optimal_policy", "optimize"]


def optimize(system: System) -> Policy:
    """The optimal policy: (4) and (5) in model R, with (15) at the last stage in model RQ.

    Of several minimisers the smallest q is taken, then the smallest r, from stage 1 upward.
    """
    return optimal_policy(system, Demand(system))


def optimal_policy(system: System, demand: Demand) -> Policy:
    """`optimize`, for a caller that has more to ask of the same laws of demand."""
    r, q = optimal_parameters(system, demand)
    return long_run(system, demand, made_finite(system, r, q), q)


def evaluate(system: System, r: Numbers, q: Numbers | None = None) -> Policy:
    """The exact cost of reorder points `r`, one for each stage.

    `q` is a list of batches, by default the system's own. In model RQ it is needed, and may be
    just the last stage's batch.
    """
    return long_run(system, Demand(system), *checked_policy(system, r, q))


def optimal_parameters(system: System, demand: Demand) -> tuple[list[float], tuple[float, ...]]:
    """The minimisers r*_j and the batches. r*_j is infinite where h_j = 0 leaves none.

    The marginal cost ΔC̄_j(y)/q_j is h_j less the mass that a measure puts above y, so r*_j is a
    quantile. Under the optimal policy stage j + 1 sees only the negative part of that marginal
    cost (Chen 2000), which is the same measure with mass h_j taken off its top.
    """
    if system.normal:
        from numeric import normal_chain  # loaded only where it is needed

        return normal_chain.optimal_parameters(system)
    h_local = (*system.h_local, 0.0)
    total = system.b + h_local[0]
    q = [1, *map(int, system.batches)]
    r: list[float] = [-1]
    law = point(-1)
    for j, (h, L) in enumerate(zip(system.h, system.exposures, strict=True), 1):
        law = demand.step(law, j - 1, q[j], q[j - 1])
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


def long_run(system: System, demand: Demand, r: Sequence[float], q: Sequence[float]) -> Policy:
    """The averages in (3), from the last stage down, for a policy that is known to be valid.

    IP_j is V_j plus an independent uniform on 1, ..., q_j, where V_N = r_N and
    V_{j−1} = min(r_{j−1}, V_j + U_j − D_j). What the minimum cuts off is the stock on hand at
    stage j. With r_0 = −1, what falls short at stage 1 is backordered. The law is that of −V.
    """
    if system.normal:
        from numeric import normal_chain

        return normal_chain.long_run(system, r, q)
    points, batches = (-1, *map(int, r)), (1, *map(int, q))
    on_hand = [0.0] * system.N
    law = point(-points[-1])
    for j in reversed(range(system.N)):
        law = demand.step(law, j, batches[j + 1], batches[j])
        on_hand[j] = law.shortage(-points[j])
        if j:
            law = law.at_least(-points[j])

    return priced(system, r, q, on_hand, law.excess(1), law.survival(1))
