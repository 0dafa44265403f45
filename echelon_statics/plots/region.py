"""Where a claim holds over two parameters, with the boundary that the prover derives."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from echelon_statics.api import TIMEOUT
from echelon_statics.arguments import Given, Options, question
from echelon_statics.plots.canvas import (
    GREY,
    INK,
    PALE,
    axes,
    finish,
    typeset,
)
from echelon_statics.plots.captions import axis_label, fixed_values
from echelon_statics.plots.plane import Axis, AxisLike, Mask, Plane, drawable
from echelon_statics.plots.regimes import boundary_label, with_equilibria
from echelon_statics.plots.solved_plane import SolvedPlane
from numeric.convolution import Array
from numeric.system import System
from propositions.decide import decide
from propositions.exact.names import needs_solver
from propositions.model import public
from propositions.planning.closed import demand_of
from symbolic.deadline import check_timeout
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Op, is_statement, is_threshold, number
from symbolic.models.question import Question
from symbolic.models.theory import theory_of
from symbolic.result import Result
from symbolic.typeset.style import math

_REGIME = "#b3541e"
_NAMED_REGIMES = 4


def plot_region(
    claim: Given | Result,
    x: AxisLike,
    y: AxisLike,
    *,
    system: System | None = None,
    at: Mapping[str, float] | None = None,
    timeout: float = TIMEOUT,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Shade where a claim holds, and draw the condition under which it is proved.

    `claim` is what `prove` takes, with the same options, or the result that it gave. An axis is
    ("b", 1, 100), ("b", 1, 100, "log") or just "b". The other parameters come from `at`, then from
    `system`, then from defaults; the title states them.

    A quantity, in place of a claim, is drawn by its contours. Regimes end at broken lines.
    """
    asked = _asked(claim, system, options)
    check_timeout(timeout)
    is_claim = is_statement(asked.tree)
    stated = drawable(asked.tree) if is_claim else Op(">=", (asked.tree, number(0)))
    drawn = with_equilibria(Question(stated, asked.model), timeout)
    by_solver = needs_solver(drawn) or not theory_of(drawn).has_formula
    if by_solver and not is_claim:
        raise ClaimError("an exact quantity has no contours: compare it, as in r_star <= r_plus")
    plane = (SolvedPlane if by_solver else Plane)(drawn, system)
    if plane.spelled(_name(x)) == plane.spelled(_name(y)):
        raise ValueError("the two axes need two different parameters")
    for name in (_name(x), _name(y), *(at or ())):
        plane.members(name)
    result = None
    if is_claim:
        result = claim if isinstance(claim, Result) else decide(asked, timeout)
    plane.fix(at or {}, {} if result is None else result.counterexample or {})
    across, up = plane.axis(x), plane.axis(y)
    plane.enter_domain([across, up], at or {})
    margin, inside = plane.claimed(across, up)
    if not inside.any():
        raise ValueError(
            "the claim is undefined, or its assumptions fail, on the whole of this plane: "
            "change the axes, or give the other parameters values with --at"
        )

    ax, grid = axes(ax), (across.values, up.values)
    ax.set(xscale="log" if across.log else "linear", yscale="log" if up.log else "linear")
    ax.set(xlim=across.ends, ylim=up.ends)
    if result is None:
        name = typeset(math(drawn, asked.tree))
        field = np.ma.masked_invalid(plane.quantity(asked.tree, across, up))
        area = ax.contourf(*grid, field, 12, cmap="Blues")
        area.set_gid("values")
        ax.figure.colorbar(area, ax=ax, label=name)
        handles, title = [], "\n".join([name, *fixed_values(plane, across, up)])
    else:
        handles = _verdict(ax, plane, result, across, up, margin, inside)
        title = _title(plane, result, across, up)
    if not inside.all():
        outside = "outside the domain"
        if isinstance(plane, SolvedPlane):
            outside += ", or too large"
        ax.set_facecolor("#8c8c8c")
        handles.append(Patch(fc="#8c8c8c", label=outside))
    handles += _regimes(ax, plane, across, up, inside)
    return finish(ax, title, axis_label(plane, across), axis_label(plane, up), handles)


def _verdict(
    ax: Axes, plane: Plane, result: Result, across: Axis, up: Axis, margin: Array, inside: Mask
) -> list[Any]:
    """Shade where the claim holds and fails, and draw its proved condition or its threshold."""
    grid = (across.values, up.values)
    handles: list[Any] = []
    for label, where, levels, colour, hatch in (
        ("holds", margin > 0, [0, np.inf], PALE, None),
        ("fails", margin < 0, [-np.inf, 0], "white", "//"),
    ):
        if (where & inside).any():
            field = np.ma.array(margin, mask=~inside)
            area = ax.contourf(*grid, field, levels, colors=[colour], hatches=[hatch])
            area.set(gid=label, edgecolor=GREY, linewidth=0)
            handles.append(Patch(fc=colour, ec=GREY, hatch=hatch, label=label))
    if result.repair:
        edge, defined = plane.margins(plane.reading(result.repair.condition.tree), across, up)
        field = np.ma.array(edge, mask=~(inside & defined))
        seen = field.count() > 0 and field.min() < 0 < field.max()
        if seen:
            ax.contour(*grid, field, [0], colors=INK, linewidths=2).set_gid("boundary")
        label = (
            f"proved {'iff' if result.repair.exact else 'if'} {typeset(result.repair.condition)}"
        )
        if not seen:
            label += " (no boundary in view)"
        handles.append(Line2D([], [], color=INK, lw=2 if seen else 0, label=label))
    elif is_threshold(result.claim.tree) and len(handles) == 2:
        field = np.ma.array(margin, mask=~inside)
        ax.contour(*grid, field, [0], colors=INK, linewidths=2).set_gid("boundary")
        handles.append(Line2D([], [], color=INK, lw=2, label="threshold"))
    return handles


def _regimes(ax: Axes, plane: Plane, across: Axis, up: Axis, inside: Mask) -> list[Line2D]:
    handles: dict[str, Line2D] = {}
    styles = cycle(("--", "-.", ":"))
    for problem, switch, side in plane.switches(across, up):
        field = np.ma.masked_invalid(np.where(inside, side, np.nan))
        if field.count() and field.min() < 0 < field.max():
            named = len(handles) < _NAMED_REGIMES
            label = boundary_label(problem, switch, across.name) if named else "other boundaries"
            if label not in handles:
                handles[label] = Line2D([], [], color=_REGIME, ls=next(styles), label=label)
            style: dict[str, Any] = {
                "colors": _REGIME,
                "linestyles": [handles[label].get_linestyle()],
            }
            ax.contour(across.values, up.values, field, [0], **style).set_gid("regime")
    return [*handles.values()]


def _asked(claim: Given | Result, system: System | None, options: Options) -> Question:
    if isinstance(claim, Result):
        if options:
            raise ClaimError("a result has its own model: give the claim as text to change that")
        asked = Question(claim.claim.tree, claim.model)
    else:
        if system and not options.get("model"):
            options["model"] = system.model
        if system and demand_of(system) == "compound" and isinstance(options["model"], str):
            options["demand"] = options.get("demand") or "compound"
        asked = question(claim, **options)
    model = public(asked.model)
    if system and (
        model.kind != system.model or model.demand not in ("compound", demand_of(system))
    ):
        raise ClaimError(f"the system is of model {system.model}, with {system.demand} demand")
    return asked


def _name(axis: AxisLike) -> str:
    return axis if isinstance(axis, str) else str(next(iter(axis), ""))


def _title(plane: Plane, result: Result, x: Axis, y: Axis) -> str:
    """The claim, its verdict on the whole domain, and the values that the axes leave fixed."""
    lines = fixed_values(plane, x, y)
    verdict = {"refuted": "refuted in general"}.get(result.verdict, result.verdict)
    if isinstance(plane, SolvedPlane):
        lines.append(f"solved at {len(x.values)} × {len(y.values)} points")
    return "\n".join([f"{typeset(result.claim)}: {verdict}", *lines])
