"""Quantities of any model against one parameter, with its regimes and thresholds marked."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from echelon_statics.arguments import Given, Options, as_model, question
from echelon_statics.plots.canvas import ACCENT, GREY, INK, PALE, axes, finish, typeset
from echelon_statics.plots.captions import axis_label, fixed_values
from echelon_statics.plots.plane import Axis, Mask, Plane, drawable
from echelon_statics.plots.regimes import boundary_label, with_equilibria
from numeric.convolution import Array
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Node, Op, is_statement, number
from symbolic.models.question import Question
from symbolic.typeset.style import math, style_of

POINTS = 2001
MAX_CURVES = 8
_MARKS = 6  # of one kind; with more, their labels would hide the curves
_STYLES = [(colour, style) for style in ("-", "--", "-.", ":") for colour in (INK, ACCENT)]


class Crossing(NamedTuple):
    """A place between the points `before` and `before` + 1."""

    x: float
    before: int


def plot_curves(
    subjects: Sequence[Given],
    parameter: str,
    values: Sequence[float],
    log: bool,
    at: Mapping[str, float],
    timeout: float,
    ax: Axes | None,
    options: Options,
) -> Axes:
    """Draw each quantity from the first of the `values` to the last, and shade where a claim holds.

    Without `subjects`, these are the model's decisions, or its unknowns, or its definitions.
    """
    asked = question([*(subjects or _usual(options))], **options)
    trees = [drawable(tree) for tree in asked.tree.args]  # type: ignore[union-attr]
    quantities = [tree for tree in trees if not is_statement(tree)]
    claims = [tree for tree in trees if is_statement(tree)]
    if len(claims) > 1 or len(quantities) > MAX_CURVES:
        raise ClaimError(f"a plot takes up to {MAX_CURVES} quantities and one claim")
    quantities = quantities or [side for side in _sides(claims[0]) if side != number(0)]
    everything = Op("and", (*claims, *(Op(">=", (tree, number(0))) for tree in quantities)))
    plane = Plane(with_equilibria(Question(everything, asked.model), timeout), None)
    plane.points = POINTS
    plane.fix(at, {})
    x = plane.axis((parameter, values[0], values[-1], *(["log"] if log else [])))
    plane.enter_domain([x], at)
    curves = [plane.quantity(tree, x) for tree in quantities]
    margin, inside = plane.margins(plane.reading(claims[0]) if claims else plane.problems, x)
    inside = np.any([np.isfinite(y) for y in curves], axis=0) if curves else inside
    if not inside.any():
        raise ValueError(
            "the quantity is undefined, or the assumptions fail, on the whole of this range: "
            "change it, or give the other parameters values with --at"
        )

    ax = axes(ax)
    ax.set(xscale="log" if log else "linear", xlim=x.ends)
    labels = [typeset(math(plane.question, tree)) for tree in quantities]
    boundaries = _boundaries(plane, x, inside)
    for y, label, (colour, style) in zip(curves, labels, cycle(_STYLES)):
        # A gap at each boundary keeps a jump from being drawn as a steep line.
        gaps = [place.before + 1 for place in boundaries]
        line = (np.insert(along, gaps, np.nan) for along in (x.values, y))
        ax.plot(*line, style, color=colour, label=label)
    for place, label in boundaries.items():
        _mark(ax, place.x, label, gid="regime", color=GREY, ls=":", lw=1.2)
    if claims:
        claim = typeset(math(plane.question, claims[0]))
        _shade(ax, x, inside & (margin > 0), f"{claim} holds", PALE)
        for place in _crossings(x, np.where(inside, margin, np.nan))[:_MARKS]:
            _mark(ax, place.x, "threshold", gid="threshold", color=INK, lw=1.2)
    elif subjects:  # Quantities that were not chosen together need not be comparable.
        jumps = {place.before + near for place in boundaries for near in (-1, 0, 1)}
        _mark_crossings(ax, x, curves, jumps)
    _shade(ax, x, ~inside, "outside the domain", "#d9d9d9")
    if not curves:
        ax.set_yticks([])
    handles = {handle.get_label(): handle for handle in ax.get_legend_handles_labels()[0]}
    title = "\n".join(fixed_values(plane, x))
    ylabel = labels[0] if len(labels) == 1 else ""
    return finish(ax, title, axis_label(plane, x), ylabel, [*handles.values()])


def _usual(options: Options) -> list[str]:
    model = as_model(options.get("model") or "R")
    if found := [*model.scenario("").decided] or [*model.unknowns] or style_of(model).quantities():
        return found[:MAX_CURVES]
    raise ClaimError("the model defines no quantity: name one to draw, with --of")


def _sides(claim: Node) -> Sequence[Node]:
    """The quantities that a claim speaks of: the sides of a comparison, or what has a shape."""
    args = getattr(claim, "args", ())
    if any(map(is_statement, args)):
        return [*dict.fromkeys(side for arg in args for side in _sides(arg))][:MAX_CURVES]
    return args if isinstance(claim, Op) else args[:1]


def _crossings(x: Axis, y: Array) -> list[Crossing]:
    """Where y goes from at most 0 to above it, or back."""
    known = np.isfinite(y)
    before = np.flatnonzero(known[:-1] & known[1:] & ((y[:-1] > 0) != (y[1:] > 0)))
    share = y[before] / (y[before] - y[before + 1])
    places = x.values[before] + share * np.diff(x.values)[before]
    return [*map(Crossing, places.tolist(), before.tolist())]


def _boundaries(plane: Plane, x: Axis, inside: Mask) -> dict[Crossing, str]:
    found: dict[Crossing, str] = {}
    for problem, switch, side in plane.switches(x):
        for place in _crossings(x, np.where(inside, side, np.nan)):
            if len(found) < _MARKS and all(abs(place.before - old.before) > 1 for old in found):
                found[place] = boundary_label(problem, switch, x.name)
    return found


def _meetings(x: Axis, curves: list[Array]) -> Iterator[tuple[Crossing, float]]:
    for first, second in combinations(curves, 2):
        gap, noise = first - second, 1e-9 * (abs(first) + abs(second))
        for place in _crossings(x, gap):
            # The curves must be clearly apart on both sides, and not just touch or coincide.
            ends = [max(place.before - 1, 0), min(place.before + 2, len(gap) - 1)]
            if (abs(gap[ends]) > noise[ends]).all():
                yield place, float(np.interp(place.x, x.values, first))


def _mark_crossings(ax: Axes, x: Axis, curves: list[Array], jumps: set[int]) -> None:
    meetings = [(place, y) for place, y in _meetings(x, curves) if place.before not in jumps]
    for place, y in meetings[:_MARKS]:
        ax.plot(place.x, y, "o", color=INK, mfc="white", gid="crossing", label="curves cross")
        ax.annotate(
            f"{place.x:.4g}", (place.x, y), (5, 7), textcoords="offset points", size="small"
        )


def _mark(ax: Axes, x: float, label: str, **style: Any) -> None:
    ax.axvline(x, label=label, **style)
    side = "right" if style["gid"] == "regime" else "left"
    ax.text(
        x, 0.98, f" {x:.4g} ", size="small", ha=side, va="top", transform=ax.get_xaxis_transform()
    )


def _shade(ax: Axes, x: Axis, where: Mask, label: str, colour: str) -> None:
    if where.any():
        band = ax.fill_between(x.values, 0, 1, where.tolist(), transform=ax.get_xaxis_transform())
        band.set(label=label, facecolor=colour, linewidth=0, zorder=0)
