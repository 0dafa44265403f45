"""Where the closed forms of a system are outside the region in which they can be trusted."""

import math
from collections.abc import Iterator

from numeric.optimum import Policy
from numeric.system import System
from propositions.planning.closed import closed_forms
from propositions.planning.targets import Target

# The usual rule of thumb for taking a Poisson count as normal.
FEW_CUSTOMERS = 10


def cautions(system: System, best: Policy, target: Target) -> Iterator[str]:
    j = target.stage
    form = {name: row[j - 1] for name, row in closed_forms(system).items()}
    if not system.normal:
        count, what = form["mean"] / system.mu, "customers" if system.lam else "units"
        if count < FEW_CUSTOMERS:
            yield (
                f"lead-time demand is small at stage {j}: {count:.3g} {what} on average, and "
                f"the normal law behind the closed forms needs about {FEW_CUSTOMERS} or more"
            )
    if target.name == "r" and form["omega_u"] < 0.5:
        yield f"ω^u is {form['omega_u']:.3g} at stage {j}: below 1/2, r_plus is not a bound"
    if target.name == "cost" and system.model == "R" and form["cost_lower"] > best.cost:
        yield (
            f"the lower bound (14) as printed is {form['cost_lower']:.6g}, above the optimal cost "
            f"{best.cost:.6g}; the closed form used here halves its batch term"
        )
    if target.name == "q":
        return
    exact = target.exact(best)
    for name, side, word in zip(target.closed_bounds, (1, -1), ("above", "below"), strict=True):
        if not math.isfinite(form[name]):
            yield f"{name} is undefined at stage {j}, where holding stock adds no cost"
        elif side * (form[name] - exact) > 1e-9 * abs(exact):
            yield f"the bound {name} is {form[name]:.6g}, {word} the {target.title}, {exact:.6g}"
