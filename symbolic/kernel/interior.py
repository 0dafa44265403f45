"""Decisions that have no formula, where the model assumes an interior optimum.

Theorem. At an interior optimum of a smooth payoff its slopes are zero. If the second-order
conditions are strict, the solution moves smoothly with the earlier choices, by the implicit
function theorem, and an earlier player's slopes take that movement into account.
"""

from collections.abc import Iterator

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, both, guarded, smooth, substituted
from symbolic.functions import Expr, Kink
from symbolic.kernel.errors import require
from symbolic.kernel.goals import goals
from symbolic.kernel.optimum import Duty
from symbolic.kernel.responses import Response, continuation, foreseeing
from symbolic.language.tree import names
from symbolic.models.games import Game, Player
from symbolic.models.implicit import Unknowns


class Interior:
    """The first `count` moves of a game, each decision a symbol at which its slope is zero."""

    def __init__(self, game: Game, count: int, following: Response | None) -> None:
        self.game, self.count = game, count
        later = dict(continuation(game, count - 1, following, True))
        self.slopes: dict[Expr, Expr] = {}
        self.hessians: list[tuple[Player, Expr]] = []
        for place in reversed(range(count)):
            move = game.moves[place]
            require(move.interior, "only a decision that is assumed interior may lack a formula")
            followers = Unknowns(list(self.slopes), [(e, ()) for e in self.slopes.values()])
            for player in (foreseeing(player, later) for player in move.players):
                equations = [c for c in player.constraints if isinstance(c, Rel) and c.op == "=="]
                require(not equations, "an interior decision cannot have an equation to meet")
                require(
                    not player.payoff.has(Kink), "the payoff of an interior decision has a kink"
                )
                gradient = [followers.derivative(player.payoff, x) for x in player.symbols]
                rows = [[followers.derivative(g, x) for x in player.symbols] for g in gradient]
                self.hessians.append((player, sp.Matrix(rows)))
                self.slopes |= dict(zip(player.symbols, gradient, strict=True))
            self.slopes = {x: replaced(e, move.rivals) for x, e in self.slopes.items()}
            later = {y: replaced(value, move.rivals) for y, value in later.items()} | move.rivals
        self.rivals = {other: x for move in game.moves for other, x in move.rivals.items()}
        self.outcome = {x: replaced(later.get(x, x), self.rivals) for x in game.later(-1)}

    def assumed(self) -> list[Rel]:
        """The payoffs exist, and the second-order conditions hold strictly."""
        found: list[Rel] = []
        for player, hessian in self.hessians:
            found += [*player.defined, *_negative_definite(hessian)]
        return [Rel(replaced(rel.expr, self.rivals), rel.op) for rel in found]

    def is_global(self) -> Iterator[Duty]:
        """That the conditions single out the optimum, so that any solution is an equilibrium.

        On an interval, a smooth function that curves down wherever it is flat has at most one flat
        point, and that is its maximum. On a box, the same holds if it curves down everywhere.
        """
        require(self.count == 1, "an implicit decision is followed by another")
        move = self.game.moves[0]
        choices = [bound for player in move.players for bound in player.bounds]
        others = {x: other for other, x in move.rivals.items()}
        known = [*self.game.hyps, *choices, *(substituted(bound, others) for bound in choices)]
        for player, hessian in self.hessians:
            ends = (end.args[1] for end in player.decision.bounds)
            require(not names(*ends) & {*player.decision.names}, "the choices are not a box")
            inside = [Rel(b.expr, ">") for b in player.bounds if isinstance(b, Rel) and not b.guard]
            regular = both(*player.defined, *smooth(player.payoff, player.symbols))
            yield from (Duty("defined", goal) for goal in goals([*known, *inside], regular))
            flat = [Rel(player.payoff.diff(x), "==") for x in player.symbols]
            where = [*known, *inside, regular, *(flat if len(flat) == 1 else ())]
            curved = both(*map(guarded, _negative_definite(hessian)))
            yield from (Duty("best", goal) for goal in goals(where, curved))


def _negative_definite(matrix: Expr) -> list[Rel]:
    """By Sylvester's criterion."""
    sizes = range(1, matrix.rows + 1)
    return [Rel((-1) ** n * matrix[:n, :n].det(method="laplace"), ">") for n in sizes]
