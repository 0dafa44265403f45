"""The single-stage heuristic (SSH) and the closed-form heuristic (CFH) of §3.4 and §4.3.

Under normal demand stock is a real number, and nothing is rounded.
"""

import math
from collections.abc import Callable, Sequence
from typing import Literal

from numeric.bounds import Bounds
from numeric.system import System

Rounding = Literal["half-up", "truncate"]
Parameters = tuple[
    list[float], tuple[float, ...]
]  # reorder points, perhaps not finite, and batches

ROUNDINGS: dict[str, Callable[[float], int]] = {
    "half-up": lambda x: math.floor(x + 0.5),
    "truncate": math.trunc,
}


def ssh(
    system: System, bounds: Bounds, *, weighted: bool = False, rounding: Rounding = "half-up"
) -> Parameters:
    """r^a = ⟨γ r^l + (1 − γ) r^u⟩ with γ = ½, and q^a = q^u in model RQ.

    Weighted, γ = h_j / (h_j + h[1,j]). The paper uses this at the last stage of model RQ; in
    model R it is used here at every stage.
    """
    rule = _rule_for(system, rounding_rule(rounding))
    base_stock = 0 if system.q else system.N - 1  # how many stages hold it, in model RQ
    r, h_sum = [], 0.0
    for j, (h, low, high) in enumerate(zip(system.h, bounds.r_l, bounds.r_u, strict=True)):
        h_sum += h
        if low == high or high == math.inf:
            r.append(high)
        elif j < base_stock:  # The paper rounds the level s = r + 1.
            unit = system.batches[j]
            r.append(rule((low + high) / 2 + unit) - unit)
        else:
            gamma = h / (h + h_sum) if weighted and h else 0.5
            r.append(rule(high - gamma * (high - low)))
    return r, system.q or _last_batch(system, bounds.q_u or 0)


def cfh(
    system: System,
    bounds: Bounds,
    *,
    r_closed: Sequence[float],
    q_d_u: float,
    rounding: Rounding = "half-up",
) -> Parameters:
    """Round the closed forms r^c (by stage, unrounded) and q_d^u (read in model RQ only).

    Model R takes ⟨r^c⟩. Model RQ takes ⌈r^c⌉ and ⌈q_d^u⌉ at the last stage, and SSH below it.
    Where a closed form is undefined, the reorder point is NaN.
    """
    rule = _rule_for(system, rounding_rule(rounding))
    if system.q:
        return [rule(x) for x in r_closed], system.q
    r, _ = ssh(system, bounds, rounding=rounding)
    if not math.isfinite(q_d_u):
        return [*r[:-1], math.nan], system.batches
    up = _rule_for(system, math.ceil)
    return [*r[:-1], up(r_closed[-1])], _last_batch(system, up(q_d_u))


def percentage_error(cost: float, optimal_cost: float) -> float:
    """Equation (12). It is infinite where the optimum costs nothing and the heuristic does."""
    if cost <= optimal_cost:
        return 0.0
    return 100 * (cost - optimal_cost) / optimal_cost if optimal_cost else math.inf


def rounding_rule(name: str) -> Callable[[float], int]:
    if name not in ROUNDINGS:
        raise ValueError(f"rounding must be {' or '.join(map(repr, ROUNDINGS))}, not {name!r}")
    return ROUNDINGS[name]


def _rule_for(system: System, rule: Callable[[float], int]) -> Callable[[float], float]:
    def rounded(x: float) -> float:
        if not math.isfinite(x):
            return x
        # Otherwise a value such as 8 + 2e-15 would be rounded up to 9.
        half = round(2 * x) / 2
        return rule(half if abs(x - half) < 5e-10 else x)

    return float if system.normal else rounded


def _last_batch(system: System, q: float) -> tuple[float, ...]:
    """Base stock below the last stage, whose batch is at least that of base stock."""
    *below, least = system.batches
    return (*below, max(least, q))
