"""What makes the outcome the same in every equilibrium, though some player has ties."""

from collections.abc import Iterator, Mapping, Sequence

from symbolic.algebra.statements import (
    Formula,
    Rel,
    both,
    either,
    guarded,
    leaves,
    smooth,
)
from symbolic.functions import Expr, Kink
from symbolic.kernel.errors import require
from symbolic.kernel.optimum import Argument, Duty, Subgame, duties_of, same_as
from symbolic.kernel.responses import (
    Response,
    Values,
    at_leaf,
    continuation,
    put,
    put_in,
)
from symbolic.models.games import Game


def on_path(
    game: Game, place: int, responses: Mapping[int, Response], argument: Argument
) -> Iterator[Duty]:
    """After the equilibrium's earlier choices, a move has one solution.

    The first move may have one for each regime that meets at a boundary: the outcome jumps there.
    """
    later = continuation(game, place, responses.get(place + 1), True)
    regimes = list(responses[0].leaves(True))
    for conditions, values in regimes:
        subgame = Subgame(game, place, later, [*game.hyps, *conditions], values)
        if place == 0:
            subgame.alternatives = [other for other in regimes if other[1] != values]
        elif argument.tie_breaks or argument.jumps:
            subgame.keeping_the_leader_whole()
        yield from subgame.is_only()
        if argument.jumps and place:
            yield from _across_jumps(
                game, responses, [*game.hyps, *conditions], values, argument.tie_breaks
            )


def settles(game: Game, responses: Mapping[int, Response], names: Sequence[str]) -> Iterator[Duty]:
    """Whichever best choice the first player makes, the named quantities are those of a regime."""
    later, regimes = continuation(game, 0, responses.get(1), True), list(responses[0].leaves(True))
    require(not game.moves[0].is_game, "a game with several equilibria does not settle an outcome")
    quantities = [game.quantity(name) for name in names]

    def as_in(values: Values) -> Formula:
        there = at_leaf(game, values)
        return both(*(guarded(Rel(put(e, later) - put(e, there), "==")) for e in quantities))

    for conditions, values in regimes:
        hyps, loss = Subgame(game, 0, later, [*game.hyps, *conditions], values).deviation(0)
        elsewhere = (both(*given, as_in(other)) for given, other in regimes if other != values)
        yield from duties_of("ties", [*hyps, Rel(-loss, ">=")], either(*elsewhere, as_in(values)))


def _across_jumps(
    game: Game,
    responses: Mapping[int, Response],
    hyps: Sequence[Formula],
    values: Values,
    at: Sequence[Expr],
) -> Iterator[Duty]:
    """The leader gets its payoff at `values`, though that may jump `at` the ties that matter.

    Theorem. Away from those few choices the leader's payoff does not depend on the tie-break. Let
    it come as near as it likes to the proposed payoff by such choices. Then it gets that much in
    every equilibrium. If at the few no tie pays as much, but for a proposed outcome, it has one.
    """
    later, follower = continuation(game, 1, responses.get(2), True), responses[1]
    leader = Subgame(game, 1, later, hyps, values).leader()
    (x,), best = leader.symbols, put(leader.payoff, values)
    near = [both(*(Rel(values[x] - point, "!=") for point in at))]
    for given, reply in follower.leaves(True):
        limits = [leaf for f in (*leader.bounds, *given) for leaf in leaves(f)]
        pays = guarded(Rel(put(put(leader.payoff, reply), {x: values[x]}) - best, "=="))
        for side in (1, -1):
            room = both(*(_holds_beside(limit, x, side) for limit in limits))
            near.append(both(put_in(room, {x: values[x]}), pays))
    yield from duties_of("ties", hyps, either(*near))
    proposed = [both(*given, same_as(there)) for given, there in responses[0].leaves(True)]
    less = Rel(best - leader.payoff, ">")
    for given, reply in follower.leaves(True):
        open_, loss = Subgame(game, 1, later, [*hyps, *leader.bounds, *given], reply).deviation(0)
        for point in at:
            tie = [*open_, Rel(-loss, ">="), Rel(x - point, "==")]
            yield from duties_of("ties", tie, put_in(either(less, *proposed), later))


def _holds_beside(limit: Formula, x: Expr, side: int) -> Formula:
    """Enough for a limit to hold at a point, and just to one side of it."""
    assert isinstance(limit, Rel)
    if not limit.expr.has(x):
        return limit
    require(not limit.expr.has(Kink) and limit.op != "==", "a limit on the leader is not smooth")
    if limit.op != ">=":
        return limit
    grows = guarded(Rel(side * limit.expr.diff(x), ">"))
    return either(Rel(limit.expr, ">"), both(limit, *smooth(limit.expr, [x]), grows))
