"""Elasticities at one system, largest first."""

import numpy as np
from matplotlib.axes import Axes

from echelon_statics.plots.canvas import ACCENT, INK, axes, finish, symbol, titled
from numeric.fields import whole
from numeric.system import System
from propositions.planning.sensitivity import Sensitivity, sensitivity


def plot_tornado(
    system: System | Sensitivity,
    *,
    of: str = "cost",
    stage: int | None = None,
    top: int = 15,
    ax: Axes | None = None,
) -> Axes:
    """The `top` elasticities of "cost", "r" or "q": exact, and from the closed form.

    To choose the step or the parameters, give the result of `sensitivity` in place of the system.
    """
    top = whole(top, "top", None, 1, 10_000)
    found = sensitivity(system, of=of, stage=stage) if isinstance(system, System) else system
    if of not in found.quantities or (of == "r" and stage not in (None, found[of].stage)):
        raise ValueError(f"this sensitivity does not hold {of!r} at that stage: give the system")
    response = found[of]
    pairs = {e.parameter: (e.exact_elasticity, e.elasticity) for e in response.effects}
    names = [name for name, pair in pairs.items() if np.isfinite(pair).any()]
    if not names:
        raise ValueError(
            f"the {response.title} has no elasticity here: it, or each parameter, is 0"
        )
    title = titled(found.system.name, f"what moves the {response.title}")
    if len(names) > top:
        title += f" ({top} of {len(names)} parameters)"
    table = np.array([pairs[name] for name in names[:top]])
    exact, closed = np.where(np.isfinite(table), table, np.nan).T

    ax, rows = axes(ax), np.arange(len(table))
    ax.barh(rows - 0.2, exact, 0.4, color=ACCENT, label="exact, solved again")
    ax.barh(rows + 0.2, closed, 0.4, fc="white", ec=INK, lw=0.6, hatch="////", label="closed form")
    ax.axvline(0, color=INK, lw=0.8)
    ax.set_yticks(rows, [symbol(name) for name in names[:top]])
    ax.set_ylim(len(rows) - 0.4, -0.6)
    ax.use_sticky_edges = False
    ax.grid(axis="x", lw=0.4)
    ax.set_axisbelow(True)
    return finish(ax, title, "elasticity: % change for a 1% rise in the parameter", "parameter")
