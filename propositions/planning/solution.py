"""Everything about one system: the optimum, its bounds, the closed forms and the heuristics."""

import math
from dataclasses import dataclass
from typing import Any

from numeric.bounds import Bounds, single_stage_bounds
from numeric.demand import Demand
from numeric.heuristics import Rounding, cfh, percentage_error, rounding_rule, ssh
from numeric.optimum import long_run, optimal_policy
from numeric.policy import Policy, made_finite
from numeric.system import System
from propositions.planning.closed import closed_forms


@dataclass(frozen=True)
class Heuristic:
    """A heuristic's policy, with its exact cost, and its percentage error (12)."""

    policy: Policy
    error: float

    def to_dict(self) -> dict[str, Any]:
        return self.policy.to_dict() | {"error": _or_null(self.error)}


@dataclass(frozen=True)
class Solution:
    """What `solve` finds.

    closed_form  the value of each closed form by stage, NaN where it is undefined
    heuristics   "ssh", "ssh_weighted" and "cfh"; one that gives no finite policy is left out
    """

    system: System
    optimal: Policy
    bounds: Bounds
    closed_form: dict[str, list[float]]
    heuristics: dict[str, Heuristic]
    rounding: Rounding

    @property
    def implied_b(self) -> float | None:
        """The backorder cost that the system's service target implies, if it has one."""
        return None if self.system.service is None else float(self.system.b)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as JSON takes it: what is undefined or infinite is None."""
        return {
            "name": self.system.name,
            "model": self.system.model,
            "system": self.system.to_dict(),
            **({} if self.implied_b is None else {"implied_b": self.implied_b}),
            "optimal": self.optimal.to_dict(),
            "bounds": self.bounds.to_dict(),
            "closed_form": {
                name: [*row] if math.isfinite(sum(row)) else [*map(_or_null, row)]
                for name, row in self.closed_form.items()
            },
            "heuristics": {name: found.to_dict() for name, found in self.heuristics.items()},
            "rounding": self.rounding,
        }


def solve(system: System, *, rounding: Rounding = "half-up") -> Solution:
    """Solve a system exactly, and price the paper's heuristics against that optimum.

    `rounding` is the ⟨·⟩ of the heuristics: "half-up" gives the paper's tables, and "truncate"
    follows its text.
    """
    return solve_with(system, closed_forms(system), rounding)


def solve_with(system: System, forms: dict[str, list[float]], rounding: Rounding) -> Solution:
    """`solve`, given the closed forms, which are cheaper for many systems at once."""
    rounding_rule(rounding)
    demand = Demand(system)
    optimal, limits = optimal_policy(system, demand), single_stage_bounds(system, demand)
    r_closed = forms["r_closed_improved" if uses_improved_bound(system) else "r_closed"]
    q_d_u = forms["q_d_u"][-1] if system.model == "RQ" else math.nan
    proposals = {
        "ssh": ssh(system, limits, rounding=rounding),
        "ssh_weighted": ssh(system, limits, weighted=True, rounding=rounding),
        "cfh": cfh(system, limits, r_closed=r_closed, q_d_u=q_d_u, rounding=rounding),
    }
    # The heuristics often agree with the optimum, or with each other.
    priced = {(optimal.r, optimal.q): Heuristic(optimal, 0.0)}
    heuristics = {}
    for name, (points, q) in proposals.items():
        if math.isfinite(points[-1]) and not any(map(math.isnan, points)):
            r = tuple(made_finite(system, points, q))
            if (r, q) not in priced:
                policy = long_run(system, demand, r, q)
                priced[r, q] = Heuristic(policy, percentage_error(policy.cost, optimal.cost))
            heuristics[name] = priced[r, q]
    return Solution(system, optimal, limits, forms, heuristics, rounding)


def uses_improved_bound(system: System) -> bool:
    """Whether CFH averages with the improved lower bound, which §3.3 offers when b > h'_1."""
    return system.model == "R" and system.b > sum(system.h)


def _or_null(x: float) -> float | None:
    return x if math.isfinite(x) else None
