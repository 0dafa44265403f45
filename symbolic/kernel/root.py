"""A number with no formula that the first move may choose: a root of a slope."""

from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any

import sympy as sp

from symbolic.algebra.asymptotics import Approach, Inconclusive
from symbolic.algebra.statements import Formula, Rel, both, conjuncts, guarded, guards, untied
from symbolic.functions import Expr, Kink, Undefined, parts
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.optimum import Duty, put
from symbolic.kernel.rules.limits import INFINITIES, end_value
from symbolic.models.games import Game


class Root:
    """Theorem (intermediate values). A function that is continuous on an interval, at least 0 at
    its lower end and at most 0 at its upper end, has a root in it. At an open end the limit counts,
    and its sign must be strict.

    The record gives the function `of`, and each end as "low" or "high", with "closed" to list those
    that belong to the interval. A response that is proved for any such root is proved for all.
    """

    def __init__(self, game: Game, record: Mapping[str, Any]) -> None:
        require(len(game.moves[0].symbols) == 1, "a root is for a move with one decision")
        self.game, (self.decision,) = game, game.moves[0].symbols
        self.symbol = root_symbol(self.decision)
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
        require(not untied(self.function, [self.symbol]), "the function of a root has a kink")

    @property
    def range(self) -> list[Formula]:
        return [
            guarded(Rel(side * (self.symbol - end), ">=" if self.closed[side] else ">"))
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
        for side, end in self.ends.items():
            f = side * self.function
            if self.closed[side]:
                wanted += goals(hyps, guarded(Rel(put(f, {self.symbol: end}), ">=")))
            else:
                wanted += self._limit_is_positive(f, Approach(self.symbol, end, side))
        return (Duty("exists", goal) for goal in wanted)

    def _limit_is_positive(self, f: Expr, approach: Approach) -> list[Goal]:
        require(not f.has(Undefined), "a function with no formula has no known limit")
        # A kink in the parameters is a constant here, which the expansion need not look into.
        kinks = {kink: sp.Dummy() for kink in parts(f, Kink)}
        try:
            value = end_value(Goal(self.game.hyps, both()), f.xreplace(kinks), approach)
        except Inconclusive:
            raise InvalidCertificate("the expansion does not find a limit") from None
        require(value != -sp.oo, "a limit has the wrong sign")
        value = value.xreplace({mark: kink for kink, mark in kinks.items()})
        return [] if value == sp.oo else goals(self.game.hyps, guarded(Rel(value, ">")))

    def within(self) -> Game:
        """The game with the root among its parameters."""
        game = copy(self.game)
        game.hyps = conjuncts([*game.hyps, *self.range, guarded(Rel(self.function, "=="))])
        game.roots = (self.symbol,)
        return game


def root_symbol(decision: Expr) -> Expr:
    return sp.Symbol(f"best.{decision}")
