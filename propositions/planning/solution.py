"""Everything about one system: the optimum, its bounds, the closed forms and the heuristics."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from numeric.bounds import Bounds, bounds
from numeric.heuristics import Rounding, cfh, percentage_error, rounding_rule, ssh
from numeric.optimum import long_run, optimize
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
                name: [_or_null(x) for x in values] for name, values in self.closed_form.items()
            },
            "heuristics": {name: found.to_dict() for name, found in self.heuristics.items()},
            "rounding": self.rounding,
        }


def solve(system: System, *, rounding: Rounding = "half-up") -> Solution:
    """Solve a system exactly, and price the paper's heuristics against that optimum.

    `rounding` is the ⟨·⟩ of the heuristics: "half-up" gives the paper's tables, and "truncate"
    follows its text.
    """
    rounding_rule(rounding)
    optimal, limits, forms = optimize(system), bounds(system), closed_forms(system)
    r_closed = forms["r_closed_improved" if uses_improved_bound(system) else "r_closed"]
    q_d_u = forms["q_d_u"][-1] if system.model == "RQ" else math.nan
    proposals = {
        "ssh": ssh(system, limits, rounding=rounding),
        "ssh_weighted": ssh(system, limits, weighted=True, rounding=rounding),
        "cfh": cfh(system, limits, r_closed=r_closed, q_d_u=q_d_u, rounding=rounding),
    }

    @cache  # the heuristics often agree with the optimum, or with each other
    def priced(r: tuple[float, ...], q: tuple[float, ...]) -> Heuristic:
        policy = optimal if (r, q) == (optimal.r, optimal.q) else long_run(system, r, q)
        return Heuristic(policy, percentage_error(policy.cost, optimal.cost))

    heuristics = {
        name: priced(tuple(made_finite(system, r, q)), q)
        for name, (r, q) in proposals.items()
        if math.isfinite(r[-1]) and not any(map(math.isnan, r))
    }
    return Solution(system, optimal, limits, forms, heuristics, rounding)


def uses_improved_bound(system: System) -> bool:
    """Whether CFH averages with the improved lower bound, which §3.3 offers when b > h'_1."""
    return system.model == "R" and system.b > sum(system.h)


def _or_null(x: float) -> float | None:
    return x if math.isfinite(x) else None
