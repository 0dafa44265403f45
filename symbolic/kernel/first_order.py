"""The first-order conditions of a payoff that has kinks, bounds and constraints."""

from collections.abc import Iterator

import sympy as sp

from symbolic.algebra.statements import (
    Formula,
    Rel,
    both,
    either,
    expressions,
    flip,
    leaves,
    smooth,
)
from symbolic.functions import Expr, Kink, Where, parts
from symbolic.kernel.errors import require
from symbolic.kernel.sides import resolved
from symbolic.models.games import Player

MAX_PIECES = 64


def first_order(player: Player) -> Iterator[Formula]:
    """What holds at a player's optimum, if the payoff is continuous.

    Theorem. Let the point lie in a piece on which the payoff is smooth. If a small step in one
    symbol stays in that piece and stays open, then the slope in that direction is not positive. The
    step stays on the right side of a condition g ≥ 0 if g > 0, or if g grows along it.
    """
    limits = both(*player.bounds, *player.constraints)
    everything = sp.Tuple(player.payoff, *expressions(limits))
    require(not everything.has(Where), "a payoff in a game may jump")
    pieces = list(smooth_pieces(player.payoff, limits))
    require(len(pieces) <= MAX_PIECES, "a payoff has too many pieces")
    for sides, payoff, within in pieces:
        for x in player.symbols:
            edges = [*sides, *(leaf for leaf in leaves(within) if isinstance(leaf, Rel))]
            rough = [flip(r) for e in (payoff, *expressions(*edges)) for r in smooth(e, [x])]
            for way in (1, -1):
                blocked = [_blocks(edge, x, way) for edge in edges if edge.expr.has(x)]
                falls = Rel(-way * payoff.diff(x), ">=")
                yield either(*map(flip, sides), *rough, *blocked, falls)


def _blocks(edge: Rel, x: Expr, way: int) -> Formula:
    """What may be so if a small step does not keep a condition."""
    rate = way * edge.expr.diff(x)
    if edge.op in (">", "!=") or (edge.op == ">=" and rate.is_Rational and rate > 0):
        return either()
    if edge.op == "==":
        return both()
    tight = Rel(-edge.expr, ">=")
    return tight if rate.is_Rational else both(tight, Rel(-rate, ">="))


def smooth_pieces(payoff: Expr, limits: Formula) -> Iterator[tuple[list[Rel], Expr, Formula]]:
    """Each way of taking the kinks: the sides taken, and the payoff and the limits there."""
    kinks = parts(sp.Tuple(payoff, *expressions(limits)), Kink)
    outermost = next((kink for kink in reversed(kinks) if not kink.switch.has(Kink)), None)
    if outermost is None:
        yield [], payoff, limits
        return
    for side in (1, -1):
        (there,) = expressions(resolved(Rel(payoff, "=="), outermost.switch, side))
        for sides, *piece in smooth_pieces(there, resolved(limits, outermost.switch, side)):
            yield [Rel(side * outermost.switch, ">="), *sides], piece[0], piece[1]
