"""What the players at one move of a solved game face: each smooth piece of their payoffs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Rel, conjuncts, expressions, guards
from symbolic.functions import Expr, Kink, parts
from symbolic.kernel.responses import Values, at_leaf, put
from symbolic.kernel.rules import resolved
from symbolic.language.tree import Name, Node, Op
from symbolic.models.games import Player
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
    """A constraint that binds. `rest` has one choice, and the objective, in terms of the others."""

    constraint: Node
    rest: tuple[tuple[Node, Node], ...]


class Stage:
    def __init__(self, solved: Solved, place: int) -> None:
        self.solved, self.place, self.game = solved, place, solved.game
        self.move, self.regimes = self.game.moves[place], solved.leaves(place)
        own = [bound for player in self.move.players for bound in player.bounds]
        known = conjuncts([*self.game.subgames(place), *own])
        self.facts = [fact for fact in known if isinstance(fact, Rel)]
        self.signs = Signs(self.facts)

    @cached_property
    def pieces(self) -> list[Payoffs]:
        """None if there are too many, or if a later move has no formula."""
        found = list(islice(self._pieces(self._later), MAX_PIECES + 1))
        return found if len(found) <= MAX_PIECES else []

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
        return Binding(player.decision.constraints[0], self._along(player, limits[0].expr))

    def _along(self, player: Player, slack: Expr) -> tuple[tuple[Node, Node], ...]:
        """With the later response that holds at the solution, and a choice that is linear in it."""
        there = at_leaf(self.game, self.regimes[0].values)
        later = [
            leaf for leaf in self._later if all(self._holds(c, there) for c in leaf.conditions)
        ]
        if len(later) != 1 or len(player.symbols) < 2:
            return ()
        slack, payoff = (
            put(e, at_leaf(self.game, later[0].values)) for e in (slack, player.payoff)
        )
        for x in reversed(player.symbols):
            rate = slack.diff(x)
            if rate != 0 and not rate.has(*player.symbols) and not slack.has(Kink):
                value = -slack.xreplace({x: sp.S.Zero}) / rate
                best = put(payoff if player.decision.maximises else -payoff, {x: value})
                formulas = (self.solved.formula(expr, self.place) for expr in (value, best))
                return tuple(zip((Name(x.name), player.decision.objective), formulas, strict=True))
        return ()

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
        return flat and self.is_concave(self.pieces[0])

    def _is_zero(self, expr: Expr) -> bool:
        try:
            return bool(Algebra(self.facts, [expr]).ratio(expr).num.is_zero())
        except (TooLarge, ZeroDivisionError):
            return False

    def is_concave(self, piece: Payoffs) -> bool:
        """Whether each principal minor of each player's Hessian evidently has the right sign."""
        for player, payoff in zip(self.move.players, piece.each, strict=True):
            alike = {x: other for other, x in player.rivals.items()}
            facts = [*self.facts, *piece.conditions]
            signs = Signs([*facts, *(Rel(fact.expr.xreplace(alike), fact.op) for fact in facts)])
            if len(player.symbols) > 2 or not all(signs.of(g.expr) for g in guards(payoff)):
                return False
            hessian = -sp.hessian(payoff, player.symbols)
            minors = (*hessian.diagonal(), hessian.det(method="laplace"))
            if not all((seen := signs.of(minor)) and seen.sign > 0 for minor in minors):
                return False
        return True

    def objective(self, player: Player, piece: Payoffs) -> Node:
        """The objective and its formula, each difference in it positive at the solution."""
        payoff = piece.each[self.move.players.index(player)]
        formula = self.solved.formula(payoff if player.decision.maximises else -payoff, self.place)
        if regimes := self.solved.leaves():
            there = at_leaf(self.game, (self.solved.unbound or regimes[0]).values)
            signs = Signs([fact for fact in self.game.hyps if isinstance(fact, Rel)])
            read = self.game.plain.read
            formula = tidy(signs.shown(formula, lambda node: put(read(node), there))[0])
        stated = player.decision.objective
        alike = letters(stated) == letters(formula)
        return stated if alike else Op("==", (stated, formula))
