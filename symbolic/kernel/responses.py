"""A response solves the subgames that start at one move.

It is a tree of regimes, and each leaf gives the choices at that move and at all later ones.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import (
    Formula,
    Rel,
    guards,
    mapped,
)
from symbolic.functions import Expr, Kink, Where, parts
from symbolic.functions.regimes import Regime
from symbolic.kernel.errors import entry, require
from symbolic.models.games import Game, Player

MAX_REGIMES = 24

Values = Mapping[Expr, Expr]


@dataclass(frozen=True)
class Response:
    """`values`; or `above` where `switch` > 0, and `below` where it is < 0.

    At the boundary both hold if the regimes are `closed`, and otherwise `above` does.
    """

    values: Values | None = None
    switch: Expr = None
    above: "Response | None" = None
    below: "Response | None" = None

    def leaves(self, closed: bool) -> Iterator[tuple[tuple[Rel, ...], Values]]:
        """Each regime's conditions, with the guards of each before it, and its values."""
        if self.values is not None:
            yield (), self.values
            return
        assert self.above and self.below
        sides = (Rel(self.switch, ">="), Rel(-self.switch, ">=" if closed else ">"))
        for side, branch in zip(sides, (self.above, self.below), strict=True):
            for inner, values in branch.leaves(closed):
                yield (*guards(self.switch), side, *inner), values

    def value(self, x: Expr, closed: bool) -> Expr:
        if self.values is not None:
            return self.values[x]
        assert self.above and self.below
        join = Regime if closed else Where
        return join(self.switch, self.above.value(x, closed), self.below.value(x, closed))


def read_response(game: Game, place: int, stored: Any) -> Response:
    decided = [*game.moves[place].symbols, *game.later(place)]
    earlier = [x for move in game.moves[:place] for x in (*move.symbols, *move.rivals)]
    known = {*game.reader.used, *game.roots, *earlier}

    def formula(record: Any, key: str) -> Expr:
        expr = game.plain.stored(entry(record, key, str))
        require(expr.free_symbols <= known, "a response names what is not known at its move")
        require(not expr.has(Kink), "a response must spell out its regimes")
        return expr

    def read(tree: Any) -> Response:
        if isinstance(tree, dict) and "values" in tree:
            return Response({x: formula(tree["values"], x.name) for x in decided})
        sides = (read(entry(tree, side, dict)) for side in ("above", "below"))
        return Response(None, formula(tree, "switch"), *sides)

    response = read(stored)
    require(len(list(response.leaves(True))) <= MAX_REGIMES, "a response has too many regimes")
    return response


def put(expr: Expr, values: Values) -> Expr:
    """The expression at some choices. On the boundary of two regimes, either one is a solution."""
    expr = replaced(expr, values)
    while tied := [r for r in parts(expr, Regime) if sp.expand_mul(r.switch) == 0]:
        expr = replaced(expr, {tied[0]: tied[0].branches[0]})
    return expr


def put_in(formula: Formula, values: Values) -> Formula:
    return mapped(formula, lambda expr: put(expr, values))


def foreseeing(player: Player, later: Values) -> Player:
    """The player with the later choices put in, as functions of the earlier ones."""
    return replace(
        player,
        payoff=put(player.payoff, later),
        defined=tuple(replace(g, expr=put(g.expr, later)) for g in player.defined),
        constraints=tuple(put_in(c, later) for c in player.constraints),
    )


def continuation(game: Game, place: int, following: Response | None, closed: bool) -> Values:
    """Each later choice, given the response of the next move."""
    if following is None:
        return {}
    later = {x: following.value(x, closed) for x in game.later(place)}
    rivals = {other: x for move in game.moves[place + 1 :] for other, x in move.rivals.items()}
    return later | {other: later[x] for other, x in rivals.items()}


def at_leaf(game: Game, values: Values) -> Values:
    """The values, with the same for the rivals of identical players."""
    rivals = {other: x for move in game.moves for other, x in move.rivals.items()}
    return {**values, **{other: values[x] for other, x in rivals.items() if x in values}}
