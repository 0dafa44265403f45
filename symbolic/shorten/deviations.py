"""Why no choice on another piece of a payoff does better than the solution."""

from collections.abc import Iterator
from typing import NamedTuple

from symbolic.algebra.statements import Rel, conjuncts
from symbolic.functions import Expr, Where
from symbolic.kernel.responses import at_leaf, put
from symbolic.models.games import Player
from symbolic.shorten.entailment import follows, has_room
from symbolic.shorten.payoffs import Payoffs, Stage
from symbolic.shorten.signs import Signs


class Deviation(NamedTuple):
    """On a piece that a player can reach alone, its payoff is monotone or falls short.

    `way` is 1 if it rises and lies below the solution, and −1 if it falls and lies above. If it is
    0, then `shortfall`, the payoff of the solution less that of the piece, is not negative.
    """

    player: Player
    piece: Payoffs
    way: int
    shortfall: Expr = None


def deviations(stage: Stage, main: Payoffs) -> list[Deviation] | None:
    """For the one regime, which lies on the main piece. None if some piece has no such reason."""
    there = at_leaf(stage.game, stage.regimes[0].values)
    before = conjuncts(stage.game.subgames(stage.place))
    if not all(follows(before, Rel(put(rel.expr, there), rel.op)) for rel in main.conditions):
        return None
    found: list[Deviation] = []
    for player in stage.move.players:
        reasons = list(_Deviating(stage, main, player).reasons())
        monotone = [reason for reason in reasons if reason and reason.way]
        if len(monotone) < len(reasons):
            reasons = list(_Deviating(stage, main, player).reasons(by_slope=False))
        if None in reasons:
            return None
        found += filter(None, reasons)
    return found


class _Deviating:
    """One player, against the choices of the others in the solution."""

    def __init__(self, stage: Stage, main: Payoffs, player: Player) -> None:
        self.stage, self.main, self.player = stage, main, player
        self.there = at_leaf(stage.game, stage.regimes[0].values)
        self.others = {x: value for x, value in self.there.items() if x not in player.symbols}
        self.facts = [self._alone(fact) for fact in stage.facts]
        self.place = stage.move.players.index(player)

    def _alone(self, rel: Rel) -> Rel:
        return Rel(put(rel.expr, self.others), rel.op)

    def reasons(self, by_slope: bool = True) -> Iterator[Deviation | None]:
        for piece in (piece for piece in self.stage.pieces if piece != self.main):
            conditions = list(map(self._alone, piece.conditions))
            if has_room(self.facts, conditions):
                facts, payoff = [*self.facts, *conditions], put(piece.each[self.place], self.others)
                yield (self._monotone if by_slope else self._short)(piece, payoff, facts)

    def _monotone(self, piece: Payoffs, payoff: Expr, facts: list[Rel]) -> Deviation | None:
        later = self.stage.solved.moves[self.stage.place + 1 :]
        jumps = self.player.payoff.has(Where) or any(move.get("jumps") for move in later)
        x, *more = self.player.symbols
        for way in () if more or jumps else (1, -1):
            beyond, slope = Rel(way * (self.there[x] - x), ">="), Rel(way * payoff.diff(x), ">=")
            if follows(facts, beyond) and follows(facts, slope):
                return Deviation(self.player, piece, way)
        return None

    def _short(self, piece: Payoffs, payoff: Expr, facts: list[Rel]) -> Deviation | None:
        shortfall = put(self.main.each[self.place], self.there) - payoff
        seen = Signs(facts).of(shortfall)
        if (seen and seen.sign > 0) or follows(facts, Rel(shortfall, ">=")):
            return Deviation(self.player, piece, 0, shortfall)
        return None
