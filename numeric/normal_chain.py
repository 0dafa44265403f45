"""The serial system under normal demand, where stock, reorder points and batches are real.

These are the two recursions of `optimum.py`, with a `Density` in place of a `Grid`. The position
of a stage is uniform on [r, r + q], and base stock is a batch of 0.
"""

import math
from collections.abc import Sequence

from numeric.density import Density
from numeric.panels import Resolution
from numeric.policy import Policy, fixed_cost_rate, no_optimum, priced
from numeric.system import System


def optimal_parameters(system: System) -> tuple[list[float], tuple[float, ...]]:
    """The minimisers r*_j and the batches. r*_j is infinite where h_j = 0 leaves none."""
    h_local = (*system.h_local, 0.0)
    total = system.b + h_local[0]
    q = [0, *system.batches]
    r = [0.0]
    law = _point(system, 0.0)
    for j, (h, time) in enumerate(zip(system.h, system.exposures, strict=True), 1):
        law = _plus_demand(system, law, time)
        below, above = (system.b + h_local[j]) / total, h / total
        if j == system.N and system.k:
            if not h:
                raise no_optimum(j, "a larger batch")
            q[j] = _best_batch(law, below, above, fixed_cost_rate(system) / total)
        law = law.minus_uniform(q[j], q[j - 1])
        if h:
            position, law = law.lowest(below, above)
            r.append(position)
        else:
            r.append(math.inf if time else r[-1])
    return r[1:], tuple(q[1:])


def long_run(system: System, r: Sequence[float], q: Sequence[float]) -> Policy:
    """The averages of a policy, from the last stage down. The law is that of −V, with r_0 = 0."""
    points, batches, times = (0.0, *r), (0, *q), system.exposures
    on_hand = [0.0] * system.N
    law = _point(system, -r[-1])
    for j in reversed(range(system.N)):
        law = _plus_demand(system, law, times[j]).minus_uniform(batches[j + 1], batches[j])
        on_hand[j] = law.shortage(-points[j])
        if j:
            law = law.at_least(-points[j])
    return priced(system, r, q, on_hand, law.excess(0), law.survival(0))


def _point(system: System, y: float) -> Density:
    return Density(Resolution.for_tail(system.least_ratio), y)


def _plus_demand(system: System, law: Density, time: float) -> Density:
    return law.plus_normal(system.rate * time, math.sqrt(system.spread * time))


def _best_batch(law: Density, below: float, above: float, fixed: float) -> float:
    """The q at which the area between the cost C and its level chord is `fixed` (Zheng 1992).

    C is convex, and `law` is its second derivative; its slope runs from −below to above. The area
    grows as a power of q between about 2 and 3, so secants in logarithms find q in a few steps.
    """

    def log_excess(q: float) -> float:
        r = law.minus_uniform(q).quantile(below, above)
        x, masses = law.between(r, r + q)
        inside = (x - (r - law.origin)) / q
        area = q * q * float(masses @ (inside * (1 - inside))) / 2
        return math.log(max(area / fixed, 1e-30))

    q = math.sqrt(
        2 * fixed * (1 / below + 1 / above)
    )  # best were demand certain, and a lower bound
    excess, power = log_excess(q), 2.5
    for _ in range(60):
        if abs(step := -excess / power) < 1e-11:
            break
        q *= math.exp(step)
        excess, before = log_excess(q), excess
        power = min(max((excess - before) / step, 1.5), 4.0)
    return q
