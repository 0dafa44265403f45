"""Where a claim holds over two parameters, with the boundary that the prover derives."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from echelon_statics.api import TIMEOUT
from echelon_statics.arguments import Given, Options, question
from echelon_statics.plots.canvas import GREY, INK, PALE, axes, described, finish, symbol, typeset
from echelon_statics.plots.plane import Axis, AxisLike, Plane
from echelon_statics.plots.solved_plane import SolvedPlane
from numeric.system import System
from propositions.decide import decide
from propositions.exact.names import needs_solver
from propositions.model import public
from propositions.planning.closed import demand_of
from symbolic.deadline import check_timeout
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import is_statement
from symbolic.models.question import Question
from symbolic.models.theory import theory_of
from symbolic.result import Result
from symbolic.typeset.style import math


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
    """
    asked = _asked(claim, system, options)
    plane = (SolvedPlane if needs_solver(asked) or not theory_of(asked).has_formula else Plane)(
        asked, system
    )
    if plane.spelled(_name(x)) == plane.spelled(_name(y)):
        raise ValueError("the two axes need two different parameters")
    for name in (_name(x), _name(y), *(at or ())):
        plane.members(name)
    result = claim if isinstance(claim, Result) else decide(asked, check_timeout(timeout))
    plane.fix(at or {}, result.counterexample or {})
    across, up = plane.axis(x), plane.axis(y)
    margin, inside = plane.claimed(across, up)
    if not inside.any():
        raise ValueError(
            "the claim is undefined, or its assumptions fail, on the whole of this plane: "
            "change the axes, or give the other parameters values with --at"
        )

    ax, grid = axes(ax), (across.values, up.values)
    ax.set(xscale="log" if across.log else "linear", yscale="log" if up.log else "linear")
    ax.set(xlim=across.ends, ylim=up.ends)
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
    if not inside.all():
        outside = "outside the domain"
        if isinstance(plane, SolvedPlane):
            outside += ", or too large"
        ax.set_facecolor("#8c8c8c")
        handles.append(Patch(fc="#8c8c8c", label=outside))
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
    title = _title(plane, result, across, up)
    return finish(ax, title, _label(plane, across), _label(plane, up), handles)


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
    if not is_statement(asked.tree):
        raise ClaimError("a region needs a statement, such as f > 0 or increasing(f, x)")
    return asked


def _name(axis: AxisLike) -> str:
    return axis if isinstance(axis, str) else str(next(iter(axis), ""))


def _label(plane: Plane, axis: Axis) -> str:
    if public(plane.question.model).serial:
        return described(axis.name, plane.N)
    return typeset(math(plane.question, parse(axis.name)))


def _title(plane: Plane, result: Result, x: Axis, y: Axis) -> str:
    """The claim, its verdict on the whole domain, and the values that the axes leave fixed."""
    moving = {*plane.members(x.name), *plane.members(y.name)}
    fixed = {name: plane.values[name] for name in plane.names if name not in moving}
    serial, given = public(plane.question.model).serial, []
    if serial:
        given.append(f"$N = {plane.N}$")
        if plane.N > 1:
            given.append(f"$j = {plane.j}$")
        if plane.every_i:
            given.append("every $i$")
        for letter in "hL":
            names = plane.members(letter)
            row = {name: fixed.pop(name) for name in names if name in fixed}
            alike = len(set(row.values())) == 1 and len(row) > 1
            if alike:
                others = "" if moving.isdisjoint(names) else "other "
                given.append(f"{others}${letter}_i$ = {row.popitem()[1]:.6g}")
            else:
                fixed |= row
    for name, value in fixed.items():
        shown = symbol(name) if serial else typeset(math(plane.question, parse(name)))
        given.append(f"{shown} = {value:.6g}")
    given = given if len(given) <= 21 else [*given[:20], "…"]
    lines = [", ".join(given[n : n + 7]) for n in range(0, len(given), 7)]
    verdict = {"refuted": "refuted in general"}.get(result.verdict, result.verdict)
    if isinstance(plane, SolvedPlane):
        lines.append(f"solved at {len(x.values)} × {len(y.values)} points")
    return "\n".join([f"{typeset(result.claim)}: {verdict}", *lines])
