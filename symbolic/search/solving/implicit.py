"""Proposes a root for the first move, where its first-order condition has no formula."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.integration.domains import inner_point
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr, Kink, Max, Min
from symbolic.functions.general import OfLaw
from symbolic.kernel.responses import put
from symbolic.kernel.root import Root, root_symbol
from symbolic.search.solving.cloud import Array, Cloud
from symbolic.search.solving.response import Proposer

FAR = 1e9  # stands for an infinite end
HALVINGS = 90


def root_records(proposer: Proposer) -> Iterator[dict[str, Any]]:
    """For each piece of the payoff, its slope over the range of the decision.

    Where the slope may have the wrong sign at a closed end, that much is taken off it, so that the
    end itself is then the root.
    """
    if len(proposer.move.symbols) != 1:
        return
    (player,), (x,) = proposer.players, proposer.move.symbols
    ends, closed = {1: -sp.oo, -1: sp.oo}, set[int]()
    for bound in (b for b in player.bounds if isinstance(b, Rel) and not b.guard):
        side = int(bound.expr.diff(x))
        ends[side] = x - side * bound.expr
        closed |= {side} if bound.op == ">=" else set()
    for payoff, _ in proposer.pieces(player):
        slope = put(payoff.diff(x), proposer.move.rivals)
        if not slope.has(x) or slope.has(Kink):
            continue
        function, reached = slope, []
        for side in sorted(closed):
            there = proposer.roots.put(slope, {x: ends[side]})
            if there is None or np.isnan(values := proposer.cloud.value(there)).any():
                continue
            reached.append("low" if side > 0 else "high")
            if (side * values < 0).any():
                function -= (Min if side > 0 else Max)(there, sp.S.Zero)
        low, high = (_end_text(ends[side]) for side in (1, -1))
        of = text_of(function.xreplace({x: root_symbol(x)}))
        yield {"of": of, "low": low, "high": high, "closed": reached}
        for record in _by_rolle(proposer, payoff, ends, closed):
            yield record | {"low": low, "high": high}


def _by_rolle(
    proposer: Proposer, payoff: Expr, ends: dict[int, Expr], closed: set[int]
) -> Iterator[dict[str, Any]]:
    """Where the slope has no sign at an end, a point at which the payoff beats both ends."""
    (x,), cloud = proposer.move.symbols, proposer.cloud
    if proposer.move.is_game:
        return
    at_ends = {side: cloud.value(put(payoff, {x: ends[side]})) for side in sorted(closed)}
    reached = {side: row for side, row in at_ends.items() if not np.isnan(row).any()}
    lows = [ends[1], *proposer.roots.of(payoff, x)]
    points = (inner_point(low, ends[-1]) for low in lows if not low.has(OfLaw))
    for point in dict.fromkeys(points):
        inside = cloud.value(put(payoff, {x: point}))
        if not np.isnan(inside).any() and all((inside >= row).all() for row in reached.values()):
            yield {
                "slope_of": text_of(payoff.xreplace({x: root_symbol(x)})),
                "above_ends_at": text_of(point),
                "closed": ["low" if side > 0 else "high" for side in reached],
            }


def _end_text(end: Expr) -> str:
    return {sp.oo: "∞", -sp.oo: "-∞"}.get(end) or text_of(end)


def located(root: Root, cloud: Cloud) -> Cloud:
    """The points, each with its root, found by bisection on a scale that is logarithmic far out."""

    def end(side: int) -> Array:
        at = root.ends[side]
        return np.arcsinh(np.full(cloud.size, -side * FAR) if at.is_infinite else cloud.value(at))

    low, high = end(1), end(-1)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        rising = cloud.with_values({root.symbol: np.sinh(middle)}).value(root.function) > 0
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    return cloud.with_values({root.symbol: np.sinh(low)})
