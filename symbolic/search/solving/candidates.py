"""Every point that could solve a move: where slopes are zero, bounds bind, or pieces meet."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from symbolic.algebra.statements import Rel, both, leaves
from symbolic.functions import Expr
from symbolic.kernel.first_order import smooth_pieces
from symbolic.models.games import Move, Player
from symbolic.search.solving.roots import Roots, Solution

MAX_CANDIDATES = 400

Piece = tuple[Expr, list[Rel]]  # a smooth payoff, and the conditions under which it applies


def pieces_of(player: Player) -> Iterator[Piece]:
    limits = both(*player.bounds, *player.constraints)
    for sides, payoff, within in smooth_pieces(player.payoff, limits):
        yield payoff, [*sides, *(leaf for leaf in leaves(within) if isinstance(leaf, Rel))]


def candidates(move: Move, pieces: Sequence[Sequence[Piece]], roots: Roots) -> list[Solution]:
    """`pieces` has those of each player."""
    if move.is_game:
        found = _equilibria(move, pieces, roots)
    else:
        found = (
            solution
            for payoff, conditions in pieces[0]
            for solution in _optima(payoff, _edges(conditions), move.symbols, roots)
        )
    distinct = {tuple(each[x] for x in move.symbols): each for each in islice(found, 20_000)}
    return list(distinct.values())[:MAX_CANDIDATES]


def _edges(conditions: Sequence[Rel]) -> list[Expr]:
    return [rel.expr for rel in conditions if rel.op in (">=", "==") and not rel.guard]


def _optima(
    payoff: Expr, edges: Sequence[Expr], free: Sequence[Expr], roots: Roots
) -> Iterator[Solution]:
    """The stationary points, then those along each edge."""
    yield from roots.of_system([payoff.diff(x) for x in free], free)
    for n, edge in enumerate(edges):
        x = next((x for x in reversed(free) if edge.has(x) and roots.of(edge, x)), None)
        for value in roots.of(edge, x) if x is not None else ():
            left = [y for y in free if y != x]
            if not left:
                yield {x: value}
                continue
            along, *further = (roots.put(e, {x: value}) for e in (payoff, *edges[n + 1 :]))
            usable = [e for e in further if e is not None]
            for others in _optima(along, usable, left, roots) if along is not None else ():
                if (own := roots.put(value, others)) is not None:
                    yield {x: own} | others


def _equilibria(move: Move, pieces: Sequence[Sequence[Piece]], roots: Roots) -> Iterator[Solution]:
    """For each symbol, either its player's slope is zero or an edge binds."""
    options: list[dict[Expr, None]] = []
    for player, own in zip(move.players, pieces, strict=True):
        for x in player.symbols:
            equations = (e for payoff, given in own for e in (payoff.diff(x), *_edges(given)))
            symmetric = (roots.put(e, move.rivals) for e in equations if e.has(x, *move.symbols))
            options.append(
                dict.fromkeys(e for e in symmetric if e is not None and e.has(*move.symbols))
            )
    for system in product(*options):
        yield from roots.of_system(system, move.symbols)
