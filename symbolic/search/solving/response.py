"""Proposes the response of one move, from how its candidates fare at sample points."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, product

import numpy as np
import sympy as sp

from symbolic.algebra.statements import Rel, both, expressions, guards, symbols
from symbolic.functions import Expr, Kink, Phi_inv, parts
from symbolic.kernel.responses import Response, Values, at_leaf, continuation, foreseeing, put
from symbolic.models.games import Game, Player
from symbolic.search.solving.candidates import Piece, candidates, pieces_of
from symbolic.search.solving.cloud import TOLERANCE, Array, Cloud, Mask, extended
from symbolic.search.solving.regimes import Splitter, cover
from symbolic.search.solving.roots import Roots, Solution

SAMPLES = 1_200
DEVIATIONS = 12  # random alternatives tried at each sample
STEPS = (1e-4, 1e-2, 0.3, 3.0, 100.0)  # of nearby alternatives, relative to the choice
MANY_PIECES = 4  # with more, those that no sample reaches are passed over
OVERFLOWS = 0.1  # a candidate that lacks a value at fewer samples is past the range of floats there
NOISE = 0.02  # the share of samples at which floats may mislead


class NoSolution(Exception):
    """No candidate is a solution at `point`, where `better` is a choice that beats the best.

    `empty` says that the ends of a range are in the wrong order there.
    """

    def __init__(
        self, point: dict[Expr, float], better: dict[Expr, float], empty: bool = False
    ) -> None:
        self.point, self.better, self.empty = point, better, empty


class Proposer:
    """With `picks`, the player takes the better of two later regimes where they meet."""

    def __init__(
        self, game: Game, place: int, following: Response | None, start: Cloud, picks: bool = False
    ) -> None:
        self.picks = picks
        self.game, self.place, self.following = game, place, following
        self.move, self.hyps = game.moves[place], game.subgames(place)
        self.later = later = continuation(game, place, following, True)
        self.players = [foreseeing(player, later) for player in self.move.players]
        self.chance = np.random.default_rng(place)
        limits = (limit for player in self.players for limit in player.bounds)
        self.roots = Roots([h for h in (*self.hyps, *limits) if isinstance(h, Rel)])
        earlier = [x for move in game.moves[:place] for x in (*move.symbols, *move.rivals)]
        cloud = extended(start, earlier, self.hyps, self.chance)
        given = both(*(hyp for hyp in self.hyps if not {*symbols(hyp)} & {*game.roots}))
        self.cloud = cloud.where(np.flatnonzero(cloud.holds(given))[:SAMPLES])
        self.drawn = self.cloud.size  # later points were added because a proposal failed there
        self.has_ties = False

    @cached_property
    def candidates(self) -> list[Solution]:
        found = candidates(self.move, [self.pieces(p) for p in self.players], self.roots)
        found += [{self.move.symbols[0]: root} for root in self.game.roots]
        return sorted(found, key=lambda each: sum(len(parts(value)) for value in each.values()))

    def add(self, point: dict[Expr, float]) -> None:
        values = {x: np.array([point.get(x, row[0])]) for x, row in self.cloud.values.items()}
        self.cloud = self.cloud.joined(Cloud(values, 1, self.cloud.concrete))

    def propose(self) -> Response | None:
        """None if the boundaries between the winners are not found. Raises `NoSolution`."""
        points = [self._at(self.cloud, candidate) for candidate in self.candidates]
        wins = self._solutions(points)
        solved = np.asarray(wins.any(axis=0))
        overflown = np.zeros(self.cloud.size, dtype=bool)
        for row in (at.values[x] for at in points for x in self.move.symbols):
            if np.isnan(row).sum() < OVERFLOWS * len(row):
                overflown |= ~(abs(row) < 1e50) | ((abs(row) > 0) & (abs(row) < 1e-50))
        solved_or_lost = (solved | overflown)[: self.drawn]
        if not solved.any() or (~solved_or_lost).mean() > NOISE:
            raise self._failure(points, int(np.argmin(solved | overflown)) if solved.size else None)
        wins[:, overflown] = False
        self._prefer_formulas(wins)
        self._points, self._wins = points, wins
        self.has_ties = not all(map(self.agree_on, self.move.symbols))
        options, rows = [], []
        for n in cover(wins):
            for option, inside in self._continued(self.candidates[n], points[n]):
                if (row := wins[n] & inside).any():
                    options.append(option)
                    rows.append(row)
        kept = cover(np.array(rows))
        options, table = [options[n] for n in kept], np.array(rows)[kept]
        solved = np.asarray(table.any(axis=0))
        switches = list(dict.fromkeys(self._switches(options))) if len(kept) > 1 else []
        sides = np.array([self.cloud.value(switch)[solved] for switch in switches])
        return Splitter(options, table[:, solved], switches, sides).tree()

    def pieces(self, player: Player) -> list[Piece]:
        found = list(pieces_of(player))
        if len(found) <= MANY_PIECES:
            return found
        choices = [bound for each in self.players for bound in each.bounds]
        clouds = [extended(self.cloud, self.move.symbols, choices, self.chance) for _ in range(4)]
        clouds = [self._with_rivals(cloud) for cloud in clouds]
        return [p for p in found if any(cloud.holds(both(*p[1])).any() for cloud in clouds)]

    def agree_on(self, quantity: Expr) -> bool:
        """Whether the solutions of the last proposal give it one value at nearly all samples."""
        expr = put(quantity, self.later)
        found = np.array([at.value(expr) for at in self._points])
        high = np.where(self._wins, found, -np.inf).max(axis=0)
        low = np.where(self._wins, found, np.inf).min(axis=0)
        return bool((high - low > 0.05 * np.fmax(abs(high), abs(low)) + 1e-2).mean() <= 0.03)

    def deviations(self) -> list[Solution]:
        """Each player's stationary replies to the others, as formulas."""
        found: list[Solution] = []
        for player in self.players:
            for payoff, _ in self.pieces(player):
                slopes = [payoff.diff(x) for x in player.symbols]
                found += (d for d in self.roots.of_system(slopes, player.symbols) if d not in found)
        return found

    def _prefer_formulas(self, wins: Mask) -> None:
        """A root that has been clipped to a bound gives way to that bound."""
        for kink in self._clips:
            clipped = self.cloud.value(kink) != 0
            for n, candidate in enumerate(self.candidates):
                if {*candidate.values()} & {*self.game.roots}:
                    wins[n, clipped] = False

    @property
    def _clips(self) -> list[Expr]:
        equations = (e for e in expressions(*self.hyps) if e.has(*self.game.roots))
        return parts(sp.Tuple(*equations), Kink)

    def _with_rivals(self, cloud: Cloud) -> Cloud:
        return cloud.with_values({other: cloud.values[x] for other, x in self.move.rivals.items()})

    def _at(self, cloud: Cloud, candidate: Solution) -> Cloud:
        values = {x: cloud.value(candidate[x]) for x in self.move.symbols}
        return self._with_rivals(cloud.with_values(values))

    def _payoff(self, player: Player, at: Cloud) -> Array:
        if not (self.picks and self.following):
            return _payoff(player, at)
        return np.asarray(
            np.max([self._along(*leaf, at) for leaf in self.following.leaves(True)], 0)
        )

    def _along(self, conditions: Sequence[Rel], later: Values, at: Cloud) -> Array:
        """The first player's payoff where one later regime applies."""
        player = foreseeing(self.move.players[0], later)
        return np.where(at.holds(both(*conditions)), _payoff(player, at), -np.inf)

    def _solutions(self, points: list[Cloud]) -> Mask:
        """For each candidate, the samples at which nothing that is tried does better."""
        if not points:
            return np.zeros((0, self.cloud.size), dtype=bool)
        payoffs = np.array([[self._payoff(player, at) for player in self.players] for at in points])
        wins: Mask = np.isfinite(payoffs).all(axis=1)
        if not self.move.is_game:
            wins &= ~_exceeds(payoffs[:, 0].max(axis=0), payoffs[:, 0])
        for n, at in enumerate(points):
            for k, player in enumerate(self.players):
                if wins[n].any():
                    others = [other.where(wins[n]) for other in points if self.move.is_game]
                    best = self._best_other(player, at.where(wins[n]), others)[0]
                    wins[n, wins[n]] = ~_exceeds(best, payoffs[n, k, wins[n]])
        return wins

    def _best_other(
        self, player: Player, at: Cloud, others: Sequence[Cloud] = ()
    ) -> tuple[Array, list[Cloud], Array]:
        """The most that some deviations pay, with those deviations and the payoff of each."""
        rest = Cloud(
            {x: row for x, row in at.values.items() if x not in player.symbols},
            at.size,
            at.concrete,
        )
        tried = [
            extended(rest, player.symbols, player.bounds, self.chance) for _ in range(DEVIATIONS)
        ]
        tried += [at.with_values({x: other.values[x] for x in player.symbols}) for other in others]
        for x in player.symbols:
            scale = np.where(at.values[x] == 0, 1, abs(at.values[x]))
            moved = (at.values[x] + way * step * scale for step in STEPS for way in (1, -1))
            tried += [at.with_values({x: row}) for row in moved]
        # One long array is far quicker than many short ones.
        values = {x: np.concatenate([each.values[x] for each in tried]) for x in at.values}
        long = Cloud(values, at.size * len(tried), at.concrete)
        payoffs = self._payoff(player, long).reshape(len(tried), at.size)
        return payoffs.max(axis=0), tried, payoffs

    def _failure(self, points: list[Cloud], sample: int | None) -> NoSolution:
        if sample is None:
            return NoSolution({}, {})
        here, player = self.cloud.where([sample]), self.players[0]
        context = {x: float(row[0]) for x, row in here.values.items()}
        if self._has_empty_range(here):
            return NoSolution(context, {}, empty=True)
        open_ = [at.where([sample]) for at in points]
        best = max(open_, key=lambda at: float(self._payoff(player, at)[0]), default=None)
        if self.move.is_game or best is None or not np.isfinite(self._payoff(player, best)[0]):
            return NoSolution(context, {})
        _, tried, payoffs = self._best_other(player, best)
        better = tried[int(payoffs[:, 0].argmax())]
        return NoSolution(context, {x: float(better.values[x][0]) for x in player.symbols})

    def _has_empty_range(self, at: Cloud) -> bool:
        ends = (b for p in self.players for b in p.bounds if isinstance(b, Rel) and not b.guard)
        for low, high in combinations(ends, 2):
            width = Rel(low.expr + high.expr, ">=" if low.op == high.op == ">=" else ">")
            if not width.expr.has(*self.move.symbols) and not at.holds(width).all():
                return True
        return False

    def _continued(self, candidate: Solution, at: Cloud) -> Iterator[tuple[Solution, Mask]]:
        """The candidate with each later regime's choices, and where that regime applies."""
        found: dict[tuple[Expr, ...], tuple[Solution, Mask]] = {}
        chosen = dict(at_leaf(self.game, candidate))
        for conditions, later in self.following.leaves(True) if self.following else [((), {})]:
            inside = at.holds(both(*conditions))
            if self.picks:
                best = self._payoff(self.players[0], at)
                inside = inside & ~_exceeds(best, self._along(conditions, later, at))
            if not inside.any():
                continue
            option = candidate | {y: self.roots.put(e, chosen) for y, e in later.items()}
            if None not in (key := tuple(option.values())):
                found[key] = option, inside | found.get(key, (option, inside))[1]
        yield from found.values()

    def _switches(self, options: list[Solution]) -> Iterator[Expr]:
        """A regime ends where a limit binds, a piece ends, or it meets or ties with another."""
        found: list[Expr] = [kink.switch for kink in self._clips]
        payoffs = []
        for option in options:
            values = dict(at_leaf(self.game, option))
            for player in self.move.players:
                limits = expressions(*player.bounds, *player.constraints, *player.defined)
                stakes = [player.payoff.xreplace(values), *(e.xreplace(values) for e in limits)]
                found += stakes[1:] + [k.switch for e in stakes for k in parts(e, Kink)]
            found += [guard.expr for value in option.values() for guard in guards(value)]
            for conditions, _ in self.following.leaves(True) if self.following else ():
                found += [condition.expr.xreplace(values) for condition in conditions]
            payoffs.append(self.move.players[0].payoff.xreplace(values))
        # A quantile may be undefined where a bound binds, and the slope at that bound is not.
        quantiles = parts(sp.Tuple(*(v for option in options for v in option.values())), Phi_inv)
        if any(np.isnan(self.cloud.value(z)).any() for z in quantiles):
            for option, player in product(options, self.players):
                slopes = (player.payoff.diff(x) for x in player.symbols)
                found += [slope.xreplace(at_leaf(self.game, option)) for slope in slopes]
        for a, b in combinations(options, 2):
            found += [a[x] - b[x] for x in a]
        if not self.move.is_game:
            found += [a - b for a, b in combinations(payoffs, 2)]
        for expr in dict.fromkeys(found):
            for piece in self._without_kinks(expr):
                factors = self.roots.factors(piece)
                yield from factors
                yield from [piece] if len(factors) > 2 else ()

    def _without_kinks(self, expr: Expr) -> Iterator[Expr]:
        """The expression with its kinks taken in each way that some sample takes them."""
        pending = [(expr, np.ones(self.cloud.size, dtype=bool))]
        for piece, here in pending:
            if not (kinks := parts(piece, Kink)):
                yield piece
                continue
            side = self.cloud.value(kinks[0].switch)
            for branch, there in zip(kinks[0].branches, (side >= 0, side < 0), strict=True):
                if (here & there).any():
                    pending.append((piece.xreplace({kinks[0]: branch}), here & there))


def _payoff(player: Player, at: Cloud) -> Array:
    """−∞ where the choice is not open."""
    allowed = at.holds(both(*player.bounds, *player.constraints, *player.defined))
    value = at.value(player.payoff)
    return np.where(allowed & ~np.isnan(value), value, -np.inf)


def _exceeds(other: Array, own: Array) -> Mask:
    with np.errstate(invalid="ignore"):
        return np.asarray(other - own > 10 * TOLERANCE * abs(other) + 1e-11)
