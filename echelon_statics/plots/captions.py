"""The words around the plot of a plane: its axes, and the values that they leave fixed."""

from echelon_statics.plots.canvas import described, symbol, typeset
from echelon_statics.plots.plane import Axis, Plane
from propositions.model import public
from symbolic.language.parse import parse
from symbolic.typeset.style import math


def axis_label(plane: Plane, axis: Axis) -> str:
    if public(plane.question.model).serial:
        return described(axis.name, plane.N)
    return typeset(math(plane.question, parse(axis.name)))


def fixed_values(plane: Plane, *axes: Axis) -> list[str]:
    """Lines of a title."""
    moving = {name for axis in axes for name in plane.members(axis.name)}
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
    return [", ".join(given[n : n + 7]) for n in range(0, len(given), 7)]
