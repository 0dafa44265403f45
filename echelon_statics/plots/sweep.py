"""As one parameter moves: the exact optimum of a system inside its bounds, or a model's curves."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from echelon_statics.api import TIMEOUT
from echelon_statics.arguments import Given, Options
from echelon_statics.files.records import Record
from echelon_statics.plots.canvas import ACCENT, GREY, INK, PALE, axes, described, finish, titled
from echelon_statics.plots.curves import plot_curves
from echelon_statics.sweeps.grid import MAX_VALUES, Grid
from numeric.bounds import bounds
from numeric.fields import entries, finite
from numeric.optimum import optimize
from numeric.system import System
from propositions.model import Model
from propositions.planning.closed import closed_forms
from propositions.planning.targets import target
from symbolic.deadline import check_timeout
from symbolic.serial.forms import forms

MAX_POINTS = 10_000


def plot_sweep(
    system: System | Model | os.PathLike[str] | Given,
    parameter: str,
    values: Iterable[float],
    *,
    of: Given | Sequence[Given] | None = None,
    log: bool | None = None,
    at: Mapping[str, float] | None = None,
    timeout: float = TIMEOUT,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Solve the system at each value of a parameter, such as "b", "h2", or "L" for every stage.

    `of` is "cost", "r" at `stage`, or "q". Values in geometric progression get a log scale, unless
    `log` says otherwise.

    A model, or its file, may stand in place of the system. `of` then names its quantities, and
    perhaps one claim; by default its decisions. `at` fixes the other parameters. Quantities may
    also come first, with the keywords of `derive`.
    """
    x = sorted({finite(value, parameter) for value in entries(values, parameter, MAX_VALUES)})
    if not 2 <= len(x) <= MAX_POINTS:
        raise ValueError(f"a sweep is drawn from 2 to {MAX_POINTS:,} values, not {len(x):,}")
    if log and x[0] <= 0:
        raise ValueError(f"{parameter} needs positive values for a log scale")
    log = _geometric(x) if log is None else log
    subjects = [] if of is None else [*of] if isinstance(of, list | tuple) else [of]
    if isinstance(system, System):
        if extra := [name for name, x in {"at": at, **options}.items() if x and name != "stage"]:
            raise ValueError(f"{extra[0]} is for a model, and this is a system")
        if len(subjects) > 1:
            raise ValueError("a system is drawn one quantity at a time: cost, r or q")
        name = str(subjects[0]) if subjects else "cost"
        return _of_system(system, parameter, x, name, options.get("stage"), log, ax)
    if isinstance(system, Model | os.PathLike) or str(system).lower().endswith((".toml", ".json")):
        options["model"] = system
    else:
        subjects = [*(system if isinstance(system, list | tuple) else [system]), *subjects]
    return plot_curves(subjects, parameter, x, log, at or {}, check_timeout(timeout), ax, options)


def _of_system(
    system: System,
    parameter: str,
    x: list[float],
    of: str,
    stage: int | None,
    log: bool,
    ax: Axes | None,
) -> Axes:
    grid, rows = Grid({parameter: x}), []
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
    if log:
        ax.set_xscale("log")
    if of != "cost" and not system.normal:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    key = grid.keys[0]
    xlabel = described(key.field + (f"[{key.stage}]" if key.stage else ""), system.N)
    return finish(ax, titled(system.name, shown.title), xlabel, f"{shown.title}, {star}")


def _geometric(x: list[float]) -> bool:
    return len(x) > 2 and x[0] > 0 and bool(np.allclose(np.diff(np.log(x)), np.log(x[1] / x[0])))
