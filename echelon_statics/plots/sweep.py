"""The exact optimum inside its bounds, as one parameter moves."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from echelon_statics.files.records import Record
from echelon_statics.plots.canvas import ACCENT, GREY, INK, PALE, axes, described, finish, titled
from echelon_statics.sweeps.grid import Grid
from numeric.bounds import bounds
from numeric.optimum import optimize
from numeric.system import System
from propositions.planning.closed import closed_forms
from propositions.planning.targets import target
from symbolic.serial.forms import forms

MAX_POINTS = 10_000


def plot_sweep(
    system: System,
    parameter: str,
    values: Iterable[float],
    *,
    of: str = "cost",
    stage: int | None = None,
    log: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Solve the system at each value of a parameter, such as "b", "h2", or "L" for every stage.

    `of` is "cost", "r" at `stage`, or "q". Values in geometric progression get a log scale, unless
    `log` says otherwise.
    """
    grid = Grid({parameter: values})
    x = grid.values[0] = sorted(set(grid.values[0]))
    if not 2 <= len(x) <= MAX_POINTS:
        raise ValueError(f"a sweep is drawn from 2 to {MAX_POINTS:,} values, not {len(x):,}")
    if log and x[0] <= 0:
        raise ValueError(f"{parameter} needs positive values for a log scale")
    rows = []
    for record in grid.around([Record("the system", 1, system.to_dict())]):
        moved = record.system()
        shown, closed = target(moved, of, stage), closed_forms(moved)
        ends = [closed[name][shown.stage - 1] for name in shown.closed_bounds]
        rows.append([shown.exact(optimize(moved)), *shown.single_stage(bounds(moved)), *ends])
    table = np.array(rows, dtype=float).T
    exact, lower, upper, closed_lower, closed_upper = np.where(np.isfinite(table), table, np.nan)

    ax, j = axes(ax), shown.stage
    letter, star = shown.latex[0], f"${shown.latex}$"
    kind = "optima" if of == "q" else "bounds"
    band = f"single-stage {kind} ${letter}^l_{{{j}}}$, ${letter}^u_{{{j}}}$"
    ax.plot(x, exact, "o-", color=INK, ms=3 if len(x) <= 60 else 0, zorder=3, label=f"exact {star}")
    ax.fill_between(x, lower, upper, facecolor=PALE, edgecolor=GREY, lw=0.6, label=band)
    known = forms(moved.model, "poisson")
    for name, y, style in zip(
        shown.closed_bounds, (closed_lower, closed_upper), ("--", ":"), strict=True
    ):
        label = f"closed form ${known[name].latex.replace('#', str(j))}$"
        if name.endswith("corrected"):
            label += ", (14) corrected"
        ax.plot(x, y, style, color=ACCENT, label=label)
    if log or (log is None and _geometric(x)):
        ax.set_xscale("log")
    if of != "cost" and not system.normal:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    key = grid.keys[0]
    xlabel = described(key.field + (f"[{key.stage}]" if key.stage else ""), system.N)
    return finish(ax, titled(system.name, shown.title), xlabel, f"{shown.title}, {star}")


def _geometric(x: list[float]) -> bool:
    return len(x) > 2 and x[0] > 0 and bool(np.allclose(np.diff(np.log(x)), np.log(x[1] / x[0])))
