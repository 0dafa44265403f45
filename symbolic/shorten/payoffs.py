"""What the players at one move of a solved game face: each smooth piece of their payoffs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Rel, conjuncts, expressions, smooth
from symbolic.functions import Expr, Kink, parts
from symbolic.kernel.responses import Values, at_leaf, put
from symbolic.kernel.rules import resolved
from symbolic.language.tree import Node, Op
from symbolic.models.games import Player
from symbolic.shorten.entailment import follows
from symbolic.shorten.peaks import Peak, peak_of
from symbolic.shorten.regimes import Leaf, Solved
from symbolic.shorten.signs import Signs
from symbolic.shorten.tidy import letters, tidy

MAX_PIECES = 16


@dataclass(frozen=True)
class Payoffs:
    """Where the `conditions` hold, the payoff of each player, with the later responses put in."""

    conditions: tuple[Rel, ...]
    each: tuple[Expr, ...]


class Binding(NamedTuple):
    """A constraint that binds, and may be solved as `choice` = `value`.

    The payoff gains as that choice moves in the direction `way`, unless that is 0. Along the
    constraint it is `payoff`, in the `rest` of the choices, and has the `peak`.
    """

    constraint: Node
    choice: Expr = None
    way: int = 0
    value: Expr = None
    payoff: Expr = None
    rest: Sequence[Expr] = ()
    peak: Peak | None = None


class Stage:
    def __init__(self, solved: Solved, place: int) -> None:
        self.solved, self.place, self.game = solved, place, solved.game
        self.move, self.regimes = self.game.moves[place], solved.leaves(place)
        own = [bound for player in self.move.players for bound in player.bounds]
        known = conjuncts([*self.game.subgames(place), *own])
        self.facts = [fact for fact in known if isinstance(fact, Rel)]
        self.signs = Signs(self.facts)
        self._peaks: dict[Payoffs, list[Peak] | None] = {}

    @cached_property
    def pieces(self) -> list[Payoffs]:
        """None if there are too many, or if a later move has no formula."""
        found = list(islice(self._pieces(self._later), MAX_PIECES + 1))
        if len(found) > MAX_PIECES:
            return []
        return [piece for piece in found if not self._is_thin(piece)] or found

    def _is_thin(self, piece: Payoffs) -> bool:
        """Whether its conditions plainly cannot all be slack."""
        for rel in (rel for rel in piece.conditions if rel.op == ">="):
            others = [other for other in piece.conditions if other != rel]
            if (seen := Signs([*self.facts, *others]).of(rel.expr)) and seen.sign < 0:
                return True
        return False

    @cached_property
    def _later(self) -> list[Leaf]:
        last = self.place == len(self.game.moves) - 1
        return [Leaf((), {}, ())] if last else self.solved.leaves(self.place + 1)

    def _pieces(self, later: Sequence[Leaf]) -> Iterator[Payoffs]:
        for leaf in later:
            values = at_leaf(self.game, leaf.values)
            each = [put(player.payoff, values) for player in self.move.players]
            yield from self._smooth(leaf.conditions, each)

    def _smooth(self, conditions: tuple[Rel, ...], each: list[Expr]) -> Iterator[Payoffs]:
        """Each way of taking the kinks, but for a side on which the facts leave no room."""
        if not (kinks := parts(sp.Tuple(*each), Kink)):
            yield Payoffs(conditions, tuple(each))
            return
        switch = kinks[0].switch
        seen = Signs([*self.facts, *conditions]).of(switch)
        for side in (seen.sign,) if seen else (1, -1):
            taken = expressions(*(resolved(Rel(expr, "=="), switch, side) for expr in each))
            more = () if seen else (Rel(side * switch, ">="),)
            yield from self._smooth((*conditions, *more), taken)

    def conditions(self, rels: Sequence[Rel]) -> list[Node]:
        """Those that neither the domain nor the others make evident."""
        kept = list(rels)
        for rel in rels:
            others = [other for other in kept if other != rel]
            if (seen := Signs([*self.facts, *others]).of(rel.expr)) and seen.sign > 0:
                kept = others if rel.op == ">=" else kept
        return [self.solved.comparison(rel, self.place) for rel in kept]

    def slopes(self, piece: Payoffs) -> list[Expr]:
        """Each objective's slopes in its own choices, with identical players choosing alike."""
        return [
            (payoff if player.decision.maximises else -payoff).diff(x).xreplace(self.move.rivals)
            for player, payoff in zip(self.move.players, piece.each, strict=True)
            for x in player.symbols
        ]

    def stationary_piece(self) -> Payoffs | None:
        """The piece that is flat at the solution, and not everywhere."""
        there = at_leaf(self.game, self.regimes[0].values)
        for piece in self.pieces:
            flat = (s != 0 and self._is_zero(put(s, there)) for s in self.slopes(piece))
            if all(flat) and not any(self._fails(rel, there) for rel in piece.conditions):
                return piece
        return None

    def _fails(self, rel: Rel, values: Values) -> bool:
        seen = self.signs.of(put(rel.expr, values))
        return bool(seen and seen.sign < 0)

    def binding(self) -> Binding | None:
        """For one player with one constraint, and one regime in which that binds."""
        player, regime = self.move.players[0], self.regimes[0]
        limits = [rel for rel in player.constraints if isinstance(rel, Rel) and not rel.guard]
        if self.move.is_game or len(player.decision.constraints) != 1 or len(limits) != 1:
            return None
        if not self._is_zero(put(limits[0].expr, at_leaf(self.game, regime.values))):
            return None
        return self._along(player, limits[0].expr) or Binding(player.decision.constraints[0])

    def _along(self, player: Player, limit: Expr) -> Binding | None:
        """With the later response that holds at the solution, and a choice that is linear in it."""
        there = at_leaf(self.game, self.regimes[0].values)
        later = [
            leaf for leaf in self._later if all(self._holds(c, there) for c in leaf.conditions)
        ]
        if len(later) != 1 or len(player.symbols) < 2:
            return None
        slack, payoff = (
            put(e, at_leaf(self.game, later[0].values)) for e in (limit, player.payoff)
        )
        found = []
        for x in reversed(player.symbols):
            rate = slack.diff(x)
            if rate != 0 and not rate.has(*player.symbols) and not slack.has(Kink):
                value = {x: -slack.xreplace({x: sp.S.Zero}) / rate}
                rest = [y for y in player.symbols if y != x]
                facts = [Rel(put(f.expr, value), f.op) for f in (*self.facts, *later[0].conditions)]
                along = put(payoff, value)
                peak = None if along.has(Kink) else peak_of(along, rest, facts)
                way = self._pressing(player, x, rate)
                constraint = player.decision.constraints[0]
                found.append(Binding(constraint, x, way, value[x], along, rest, peak))
        return max(found, key=lambda binding: abs(binding.way), default=None)

    def _pressing(self, player: Player, x: Expr, rate: Expr) -> int:
        """The way in which x raises the payoff on each piece, if only the constraint bars it."""
        way = -self._way(rate, self.facts)
        bounds = (bound.diff(x) for bound in expressions(*player.bounds) if bound.has(x))
        if not way or not self.pieces or any(self._way(b, self.facts) != way for b in bounds):
            return 0
        for piece in self.pieces:
            slope = piece.each[0].diff(x)
            if self._way(slope, [*self.facts, *piece.conditions, *smooth(slope, [x])]) != way:
                return 0
        return way

    def _holds(self, rel: Rel, values: Values) -> bool:
        seen = self.signs.of(put(rel.expr, values))
        return bool(seen and seen.sign > 0)

    def is_at_root(self) -> bool:
        """Whether the one choice is the root, which is where a concave payoff is flat."""
        root = self.solved.root
        if not root or len(self.regimes) != 1 or len(self.pieces) != 1:
            return False
        if dict(self.regimes[0].values) != {root.decision: root.symbol}:
            return False
        slope = self.slopes(self.pieces[0])[0].xreplace({root.decision: root.symbol})
        flat = any(self._is_zero(slope - sign * root.function) for sign in (1, -1))
        return flat and self.peaks(self.pieces[0]) is not None

    def _is_zero(self, expr: Expr) -> bool:
        try:
            return bool(Algebra(self.facts, [expr]).ratio(expr).num.is_zero())
        except (TooLarge, ZeroDivisionError):
            return False

    def peaks(self, piece: Payoffs) -> list[Peak] | None:
        """For each player, why a stationary point is its best choice on a piece."""
        if piece not in self._peaks:
            found = []
            for player, payoff in zip(self.move.players, piece.each, strict=True):
                alike = {x: other for other, x in player.rivals.items()}
                facts = [*self.facts, *piece.conditions]
                facts += [Rel(fact.expr.xreplace(alike), fact.op) for fact in facts]
                found.append(peak_of(payoff, player.symbols, list(dict.fromkeys(facts))))
            self._peaks[piece] = None if None in found else list(filter(None, found))
        return self._peaks[piece]

    def has_linear_limits(self) -> bool:
        """Whether each constraint is linear in the choices, and names no later one."""
        limits = [limit for player in self.move.players for limit in player.constraints]
        slopes = (e.diff(x) for e in expressions(*limits) for x in self.move.symbols)
        free = not any(
            expr.has(Kink, *self.game.later(self.place)) for expr in expressions(*limits)
        )
        plain = all(isinstance(limit, Rel) for limit in limits)
        return plain and free and not any(slope.has(*self.move.symbols) for slope in slopes)

    def directions(self, piece: Payoffs) -> list[int] | None:
        """Whether each choice should rise or fall, if its payoff says so throughout."""
        players = zip(self.move.players, piece.each, strict=True)
        slopes = [payoff.diff(x) for player, payoff in players for x in player.symbols]
        ways = [self._way(slope, self.facts) for slope in slopes]
        return ways if all(ways) else None

    def _way(self, slope: Expr, facts: Sequence[Rel]) -> int:
        return next((way for way in (1, -1) if follows(facts, Rel(way * slope, ">"))), 0)

    def objective(self, player: Player, piece: Payoffs) -> Node:
        """The objective and its formula."""
        payoff = piece.each[self.move.players.index(player)]
        aim = payoff if player.decision.maximises else -payoff
        built = self.solved.as_built(aim, self.place + 1)  # where the choice is within its bounds
        stated, formula = player.decision.objective, self.oriented(built)
        return stated if letters(stated) == letters(formula) else Op("==", (stated, formula))

    def oriented(self, formula: Node) -> Node:
        """With each difference in it positive at the solution."""
        if not (regimes := self.solved.leaves()):
            return formula
        there = at_leaf(self.game, (self.solved.unbound or regimes[0]).values)
        read = self.game.plain.read
        return tidy(self._of_parameters.shown(formula, lambda node: put(read(node), there))[0])

    @cached_property
    def _of_parameters(self) -> Signs:
        return Signs([fact for fact in self.game.hyps if isinstance(fact, Rel)])
