"""What makes a proposed response right: ordinary comparisons, derived from the game."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from symbolic.algebra.statements import (
    Formula,
    Rel,
    both,
    either,
    expressions,
    guarded,
    guards,
    negation,
)
from symbolic.functions import Expr, Kink, Log, Pick, Power, parts
from symbolic.kernel.errors import entry, require
from symbolic.kernel.first_order import first_order
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.responses import (
    Response,
    Values,
    at_leaf,
    continuation,
    foreseeing,
    put,
    put_in,
)
from symbolic.models.games import Game, Move, Player


class Duty(NamedTuple):
    """A goal, and its purpose: defined, feasible, follows, best, only, ties or exists."""

    purpose: str
    goal: Goal
    choice: Values | None = None  # for "best" and "only", the values that the symbols fall short of


def open_to(move: Move, player: Player) -> list[Formula]:
    """The choices that count as alternatives.

    One at which the objective is undefined does not. In a game that could hide an equilibrium at
    the edge of a power, as 0 is of x^a, so there only poles and logarithms rule a choice out.
    """
    logarithms = {part.args[0] for part in parts(player.payoff, Log)}
    logarithms -= {part.args[0] for part in parts(player.payoff, Power)}
    defined = [
        g for g in player.defined if not move.is_game or g.op == "!=" or g.expr in logarithms
    ]
    return [*player.bounds, *player.constraints, *defined]


class Subgame:
    """The duties of one regime of a response.

    Theorem (backward induction). Let the later response be a subgame-perfect equilibrium of each
    later subgame. If the choices are open, the later ones follow that response, and no player has
    an open alternative that pays more, then they are such an equilibrium of this subgame.
    """

    def __init__(
        self, game: Game, place: int, later: Values, hyps: Sequence[Formula], values: Values
    ) -> None:
        self.game, self.place, self.move = game, place, game.moves[place]
        self.later, self.hyps, self.values = later, tuple(hyps), at_leaf(game, values)
        self.deviations: Sequence[Values] = ()  # that rule out points which are no equilibria
        self.picks_from: Response | None = None  # of whose regimes any that applies may follow
        self.alternatives: Sequence[tuple[tuple[Rel, ...], Values]] = ()  # which may tie with it
        self.players = [foreseeing(player, later) for player in self.move.players]

    def is_solution(self) -> Iterator[Duty]:
        """The choices exist and are open, and the later ones are the response to them."""
        defined = both(*(guard for value in self.values.values() for guard in guards(value)))
        yield from duties_of("defined", self.hyps, defined)
        for player in self.move.players:
            allowed = both(*player.bounds, *player.defined, *player.constraints)
            yield from duties_of("feasible", self.hyps, put_in(allowed, self.values))
            if player.count is not None:
                yield from duties_of(
                    "feasible", self.hyps, self._given(Rel(player.count - 1, ">="))
                )
        if self.picks_from:
            options = (
                put_in(both(*given, same_as(there)), self.values)
                for given, there in self.picks_from.leaves(True)
            )
            yield from duties_of("follows", self.hyps, either(*options))
            return
        for y in self.game.later(self.place):
            follows = Rel(put(self.later[y], self.values) - self.values[y], "==")
            yield from duties_of("follows", self.hyps, follows)

    def is_best(self) -> Iterator[Duty]:
        """No player gains by another open choice."""
        for n, player in enumerate(self.players):
            open_, loss = self.deviation(n)
            if self.move.is_game:
                yield from duties_of("defined", open_, self._alone(n, both(*player.defined)))
            yield from duties_of("best", open_, Rel(loss, ">="), self._choice(n))

    def is_only(self) -> Iterator[Duty]:
        """Nothing else is a solution. For one player this shows that the choice is best, too."""
        if self.move.is_game:
            yield from self._no_other_equilibrium()
            return
        hyps, loss = self.deviation(0)
        hyps += self._not_alternatives()
        for x in self.move.symbols:  # the first of the symbols that differs
            for side in (1, -1):
                apart = [*hyps, Rel(side * (x - self.values[x]), ">")]
                yield from duties_of("only", apart, Rel(loss, ">"), self._choice(0))
            same = {x: self.values[x]}
            hyps, loss = [put_in(hyp, same) for hyp in hyps], put(loss, same)

    def ties_are_harmless(self) -> Iterator[Duty]:
        """Every best choice leaves each earlier player the same payoff and the same constraints."""
        require(not self.move.is_game, "a game with several equilibria does not settle an outcome")
        hyps, loss = self.deviation(0)
        earlier = (player for move in self.game.moves[: self.place] for player in move.players)
        for player in earlier:
            for stake in (player.payoff, *expressions(*player.constraints, *player.defined)):
                if stake.has(*self.values):
                    change = put(stake, self.later) - put(stake, self.values)
                    yield from duties_of("ties", [*hyps, Rel(-loss, ">=")], Rel(change, "=="))

    def ties_go_to_the_leader(self, at: Sequence[Expr]) -> Iterator[Duty]:
        """The response is the best of the ties for the leader, and matters only `at` a few choices.

        Theorem. The leader's payoff under the response is then continuous, since regimes that meet
        pay the same. In an interval of choices the leader can come as near as it likes to its
        optimum without meeting a tie that matters. So in every equilibrium it gets that payoff.
        """
        leader = self.leader()
        hyps, loss = self.deviation(0)
        ends = [bound.expr for bound in leader.bounds if isinstance(bound, Rel) and not bound.guard]
        if len(ends) == 2:
            yield from duties_of("ties", self.game.hyps, Rel(sp.Add(*ends), ">"))
        yield from duties_of("ties", [*hyps, Rel(-loss, ">=")], Rel(-self._leader_gains(), ">="))
        yield from self.ties_matter_only(at)

    def ties_matter_only(self, at: Sequence[Expr]) -> Iterator[Duty]:
        """The leader's payoff is defined at each tie, and the same except `at` a few choices."""
        leader = self.leader()
        (x,), (hyps, loss) = leader.symbols, self.deviation(0)
        tie = [*hyps, Rel(-loss, ">=")]
        yield from duties_of("ties", tie, put_in(both(*leader.defined), self.later))
        elsewhere = [*tie, *(Rel(x - point, "!=") for point in at)]
        yield from duties_of("ties", elsewhere, Rel(self._leader_gains(), "=="))

    def keeping_the_leader_whole(self) -> None:
        """Count only the choices that pay the leader as much as the response does."""
        self.hyps += (self._given(Rel(self._leader_gains(), ">=")),)

    def leader(self) -> Player:
        first = self.game.moves[0]
        alone = self.place == 1 and not (first.is_game or self.move.is_game)
        require(alone and len(first.symbols) == 1, "a tie-break is for one leader and one follower")
        (leader,) = first.players
        plain = not (leader.constraints or leader.payoff.has(Pick))
        require(plain, "a tie-break needs a continuous payoff on an interval")
        return leader

    def _leader_gains(self) -> Expr:
        payoff = self.leader().payoff
        return put(payoff, self.later) - put(payoff, self.values)

    def _choice(self, n: int) -> Values:
        return {x: self.values[x] for x in self.players[n].symbols}

    def _not_alternatives(self) -> list[Formula]:
        """That the symbols are not the choice of another regime, at a point of that regime."""
        found = []
        for conditions, values in self.alternatives:
            same = (Rel(x - values[x], "==") for x in self.move.symbols)
            defined = (guard for x in self.move.symbols for guard in guards(values[x]))
            found.append(negation(both(*conditions, *defined, *same)))
        return found

    def _given(self, formula: Formula) -> Formula:
        """At the earlier choices, where `values` has them."""
        undecided = {*self.move.symbols, *self.move.rivals}
        return put_in(formula, {x: v for x, v in self.values.items() if x not in undecided})

    def _alone(self, n: int, formula: Formula) -> Formula:
        """With everyone's choice but player n's own at its value."""
        own = self.players[n].symbols
        return put_in(formula, {x: v for x, v in self.values.items() if x not in own})

    def deviation(self, n: int) -> tuple[list[Formula], Expr]:
        """That player n's symbols are an open alternative, and what is lost by it."""
        player = self.players[n]
        best = put(self.move.players[n].payoff, self.values)
        (payoff,) = expressions(self._alone(n, Rel(player.payoff, ">")))
        return [*self.hyps, *(self._alone(n, f) for f in open_to(self.move, player))], best - payoff

    def _no_other_equilibrium(self) -> Iterator[Duty]:
        """At any equilibrium the first-order conditions hold and no deviation pays; and those
        facts give these values.
        """
        known: list[Formula] = []
        for player in self.players:
            known += [*open_to(self.move, player), *first_order(player)]
            tried = (other for other in self.deviations if {*other} == {*player.symbols})
            known += (_does_not_pay(player, other) for other in tried)
        hyps = [*self.hyps, *(self._given(put_in(f, self.move.rivals)) for f in known)]
        defined = both(*(guard for player in self.players for guard in player.defined))
        yield from duties_of("defined", hyps, self._given(put_in(defined, self.move.rivals)))
        for x in self.move.symbols:
            yield from duties_of("only", hyps, Rel(x - self.values[x], "=="))


def same_as(values: Values) -> Formula:
    """That the symbols have these values."""
    return both(*(guarded(Rel(x - value, "==")) for x, value in values.items()))


def _does_not_pay(player: Player, other: Values) -> Formula:
    """Another choice does not exist, or is not open, or is no better."""
    exists = both(*(guard for value in other.values() for guard in guards(value)))
    allowed = put_in(both(*player.bounds, *player.defined, *player.constraints), other)
    gain = put(player.payoff, other) - player.payoff
    return negation(both(exists, allowed, Rel(gain, ">")))


def duties_of(
    purpose: str, hyps: Sequence[Formula], claim: Formula, choice: Values | None = None
) -> Iterator[Duty]:
    return (Duty(purpose, goal, choice) for goal in goals(hyps, claim))


@dataclass(frozen=True)
class Argument:
    """How a response is shown to settle the outcome.

    single      each subgame has no other solution
    deviations  choices of single players that rule out points which are no equilibria of a game
    tie_breaks  the leader's choices at which it matters how its follower breaks a tie, if any
    jumps       the leader's payoff may jump at those choices
    picks       where two later regimes meet, the later choices may be those of either
    """

    single: bool
    deviations: Sequence[Values] = ()
    tie_breaks: Sequence[Expr] = ()
    jumps: bool = False
    picks: bool = False


def read_argument(game: Game, move: Any) -> Argument:
    stored, listed = game.plain.stored, move.get("deviations", [])
    require(isinstance(listed, list) and all(isinstance(d, dict) for d in listed), "bad deviations")
    deviations = [{sp.Symbol(x): stored(text) for x, text in d.items()} for d in listed]
    require(not any(v.has(Kink) for d in deviations for v in d.values()), "a deviation has a kink")
    points = [*map(stored, entry(move, "tie_breaks", list))] if "tie_breaks" in move else []
    fixed = all(p.free_symbols <= {*game.reader.used} and not guards(p) for p in points)
    require(fixed, "a tie-break is not at a plain formula in the parameters")
    jumps, picks = (key in move and entry(move, key, bool) for key in ("jumps", "picks"))
    return Argument(entry(move, "single", bool), deviations, points, jumps, picks)


def duties(
    game: Game,
    place: int,
    responses: Mapping[int, Response],
    unique: bool,
    argument: Argument,
) -> Iterator[Duty]:
    """All that the response of one move must meet, regime by regime.

    With `unique`, it must be the only solution of each subgame if it is `single`. If it is not, its
    ties must not matter to earlier players, and `on_path` shows that none occurs in equilibrium.
    """
    later = continuation(game, place, responses.get(place + 1), unique)
    for conditions, values in responses[place].leaves(unique):
        hyps = list(game.subgames(place))
        for condition in conditions:
            yield from duties_of("defined", hyps, condition) if condition.guard else ()
            hyps.append(condition)
        subgame = Subgame(game, place, later, hyps, values)
        subgame.deviations = argument.deviations
        if argument.picks:
            require(unique and place == 0, "only the first move may pick among later regimes")
            subgame.picks_from = responses.get(1)
        yield from subgame.is_solution()
        if subgame.move.is_game or not (unique and argument.single):
            yield from subgame.is_best()
        if not unique:
            continue
        if argument.single:
            yield from subgame.is_only()
        elif argument.jumps:
            yield from subgame.ties_matter_only(argument.tie_breaks)
        elif argument.tie_breaks:
            yield from subgame.ties_go_to_the_leader(argument.tie_breaks)
        else:
            yield from subgame.ties_are_harmless()
