"""A number with no formula that the first move may choose: a root of a slope."""

from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any

import sympy as sp

from symbolic.algebra.asymptotics import Approach, Inconclusive
from symbolic.algebra.statements import (
    Formula,
    Rel,
    both,
    conjuncts,
    guarded,
    guards,
    smooth,
    substituted,
    untied,
)
from symbolic.functions import Expr, Kink, Undefined, parts
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.optimum import Duty
from symbolic.kernel.responses import put
from symbolic.kernel.rules.limits import INFINITIES, end_value
from symbolic.models.games import Game


class Root:
    """Theorem (intermediate values). A function that is continuous on an interval, at least 0 at
    its lower end and at most 0 at its upper end, has a root in it. At an open end the limit counts,
    and its sign must be strict.

    Theorem (Rolle). If a function is smooth on an open interval, and at some point of it is at
    least as large as its values or limits at both ends, then its slope has a root there.

    The record gives the function `of`; or, for Rolle, the function as `slope_of` and the point as
    `above_ends_at`. It gives each end as "low" or "high", with "closed" to list those at which a
    value is taken and not a limit. A response that is proved for any such root is proved for all.
    """

    def __init__(self, game: Game, record: Mapping[str, Any]) -> None:
        require(len(game.moves[0].symbols) == 1, "a root is for a move with one decision")
        self.game, (self.decision,) = game, game.moves[0].symbols
        self.symbol = root_symbol(self.decision)
        self.peak: tuple[Expr, ...] = ()
        if "slope_of" in record:
            keys = ("slope_of", "above_ends_at")
            self.peak = tuple(game.plain.stored(entry(record, key, str)) for key in keys)
            self.function = self.peak[0].diff(self.symbol)
        else:
            self.function = game.plain.stored(entry(record, "of", str))
        texts = {side: entry(record, key, str) for side, key in ((1, "low"), (-1, "high"))}
        self.ends = {s: INFINITIES.get(t) or game.plain.stored(t) for s, t in texts.items()}
        closed = entry(record, "closed", list)
        self.closed = {side: key in closed for side, key in ((1, "low"), (-1, "high"))}
        known = set(game.reader.used)
        require(self.function.free_symbols <= {*known, self.symbol}, "a root names a decision")
        for side, end in self.ends.items():
            require(end.free_symbols <= known and end != side * sp.oo, "a root has a bad range")
            require(not (self.closed[side] and end.is_infinite), "a root has a bad range")
        everything = sp.Tuple(self.function, *self.peak)
        require(not untied(everything, [self.symbol]), "the function of a root has a kink")
        if self.peak:
            require(self.peak[0].free_symbols <= {*known, self.symbol}, "a root names a decision")
            require(self.peak[1].free_symbols <= known, "a root names a decision")

    @property
    def range(self) -> list[Formula]:
        return self._between([side for side in self.ends if self.closed[side] and not self.peak])

    def _between(self, closed: list[int]) -> list[Formula]:
        return [
            guarded(Rel(side * (self.symbol - end), ">=" if side in closed else ">"))
            for side, end in self.ends.items()
            if not end.is_infinite
        ]

    def exists(self) -> Iterator[Duty]:
        hyps, low, high = self.game.hyps, self.ends[1], self.ends[-1]
        wanted: list[Goal] = []
        for end in (end for end in (low, high) if not end.is_infinite):
            wanted += goals(hyps, both(*guards(end)))
        if not (low.is_infinite or high.is_infinite):
            wanted += goals(hyps, Rel(high - low, ">"))
        wanted += goals([*hyps, *self.range], both(*guards(self.function)))
        if self.peak:
            return (Duty("exists", goal) for goal in (*wanted, *self._is_above_ends(*self.peak)))
        for side, end in self.ends.items():
            f = side * self.function
            if self.closed[side]:
                wanted += goals(hyps, guarded(Rel(put(f, {self.symbol: end}), ">=")))
            else:
                wanted += self._limit_is(f, ">", Approach(self.symbol, end, side))
        return (Duty("exists", goal) for goal in wanted)

    def _is_above_ends(self, f: Expr, point: Expr) -> Iterator[Goal]:
        """It must be defined, and so continuous, up to each end that is listed as closed."""
        hyps, x = self.game.hyps, self.symbol
        closed = [side for side in self.ends if self.closed[side]]
        yield from goals(hyps, both(*guards(point), substituted(both(*self.range), {x: point})))
        yield from goals([*hyps, *self._between(closed)], both(*guards(f)))
        yield from goals([*hyps, *self.range, *guards(f)], both(*smooth(f, [x])))
        margin = put(f, {x: point}) - f
        for side, end in self.ends.items():
            if self.closed[side]:
                yield from goals(hyps, guarded(Rel(put(margin, {x: end}), ">=")))
            else:
                yield from self._limit_is(margin, ">=", Approach(x, end, side))

    def _limit_is(self, f: Expr, op: str, approach: Approach) -> list[Goal]:
        require(not f.has(Undefined), "a function with no formula has no known limit")
        # A kink in the parameters is a constant here, which the expansion need not look into.
        kinks = {kink: sp.Dummy() for kink in parts(f, Kink)}
        try:
            value = end_value(Goal(self.game.hyps, both()), f.xreplace(kinks), approach)
        except Inconclusive:
            raise InvalidCertificate("the expansion does not find a limit") from None
        require(value != -sp.oo, "a limit has the wrong sign")
        value = value.xreplace({mark: kink for kink, mark in kinks.items()})
        return [] if value == sp.oo else goals(self.game.hyps, guarded(Rel(value, op)))

    def within(self) -> Game:
        """The game with the root among its parameters."""
        game = copy(self.game)
        game.hyps = conjuncts([*game.hyps, *self.range, guarded(Rel(self.function, "=="))])
        game.roots = (self.symbol,)
        return game


def root_symbol(decision: Expr) -> Expr:
    return sp.Symbol(f"best.{decision}")
