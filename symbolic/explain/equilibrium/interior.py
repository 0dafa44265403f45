"""Why a stationary point is the optimum."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symbolic.explain.equilibrium.telling import (
    MAX_INLINE,
    MAX_PIECES,
    MAX_SHOWN,
    Telling,
    first_order_noun,
)
from symbolic.explain.steps import Step, sentence
from symbolic.functions import Expr
from symbolic.language.tree import Op
from symbolic.models.games import Player
from symbolic.shorten.deviations import Deviation, deviations
from symbolic.shorten.payoffs import Payoffs
from symbolic.shorten.peaks import Peak
from symbolic.shorten.products import size
from symbolic.shorten.tidy import ZERO


def stationary(telling: Telling, piece: Payoffs) -> Iterator[Step]:
    """One regime, at which one piece of each payoff is flat."""
    several, peaks = len(telling.stage.pieces) > 1, telling.stage.peaks(piece)
    if several:
        yield telling.on_piece(piece)
    yield from first_order(telling, telling.stage.slopes(piece), peaks, telling.move.players)
    if peaks is None:
        yield _confirmed(telling)
    elif several:
        yield from _elsewhere(telling, piece)


def first_order(
    telling: Telling,
    slopes: Sequence[Expr],
    peaks: Sequence[Peak] | None,
    players: Sequence[Player],
) -> Iterator[Step]:
    noun = first_order_noun(len(slopes))
    noun, s = f"symmetric {noun}" if telling.rivals else noun, "" if len(slopes) > 1 else "s"
    values, after = telling.values(telling.stage.regimes[0]), f"give{s}"
    if peaks is None:
        before, after = f"The {noun}", f"hold{s} at"
    elif all(peak.kind == "concave" for peak in peaks):
        before = f"{telling.curvature(len(slopes))}, so the {noun}"
    else:
        yield from peak_reasons(telling, peaks, players)
        before = f"So the {noun}"
    conditions = telling.vanishing(slopes)
    falling = peaks and all(peak.kind == "falling" for peak in peaks)
    if size(conditions.tree) > 2 * MAX_SHOWN or (falling and not telling.rivals):
        yield sentence(f"{before} {after}", display=values)
    elif size(conditions.tree) <= MAX_INLINE and len(slopes) == 1:
        yield sentence(f"{before} {{}} {after}", conditions, display=values)
    else:
        yield from (sentence(before, display=conditions), sentence(after, display=values))


def peak_reasons(
    telling: Telling, peaks: Sequence[Peak], players: Sequence[Player]
) -> Iterator[Step]:
    """A sentence for each player's reason."""
    for (kind, shown), player in zip(peaks, players, strict=True):
        way = 1 if player.decision.maximises else -1
        shape, own = "concave" if way > 0 else "convex", telling.named(player.symbols[0])
        subject = sentence("The objective of {}", own) if len(players) > 1 else sentence("This")
        formula = (
            ZERO
            if shown is None
            else telling.formula(shown if kind == "determinant" else way * shown)
        )
        if kind == "falling":
            moves = "decreases" if way > 0 else "increases"
            x = telling.named(next(x for x in player.symbols if shown.has(x)))
            words = f"The derivative in {{}} has the sign of {{}}, which {moves} in {{}}."
            yield sentence(words, x, telling.math(formula), x)
            continue
        if kind == "concave" or size(formula) > MAX_SHOWN:
            ending = sentence(f" is {shape}.")
        elif kind == "curved":
            curved = Op("<=" if way > 0 else ">=", (formula, ZERO))
            ending = telling.ending(f" is {shape}, as its second derivative is", curved)
        else:
            words = f" is {shape} in each choice, and jointly so, as its Hessian has determinant"
            ending = telling.ending(words, Op(">=", (formula, ZERO)))
        yield replace(ending, words=(*subject.words, *ending.words))


def _elsewhere(telling: Telling, main: Payoffs) -> Iterator[Step]:
    """That the other pieces are no better."""
    found = deviations(telling.stage, main)
    if found is None or len(found) > MAX_PIECES:
        yield _confirmed(telling)
        return
    yield sentence("This point lies in that region.")
    if telling.move.is_game:
        yield sentence("Now let one player deviate from it.")
    for deviation in found:
        yield from _deviating(telling, deviation)
    gains = "no player gains" if telling.move.is_game else "no choice elsewhere does better"
    monotone = any(deviation.way for deviation in found)
    yield sentence(f"{'By continuity,' if monotone else 'So'} {gains}.")


def _deviating(telling: Telling, deviation: Deviation) -> Iterator[Step]:
    player, piece, way, shortfall = deviation
    where = list(map(telling.math, telling.stage.conditions(piece.conditions)))
    first = telling.conditional(
        where, "Where {}, we have", telling.math(telling.stage.objective(player, piece))
    )
    payoff, x = piece.each[telling.move.players.index(player)], player.symbols[0]
    if not way:
        words = f"which is {'below' if player.decision.maximises else 'above'} the optimum by"
        rest = telling.ending(words, Op(">=", (telling.formula(shortfall), ZERO)))
    elif not payoff.has(x):
        rest = sentence("which is constant in {}.", telling.named(x))
    else:
        moves = "increases" if (way > 0) == player.decision.maximises else "decreases"
        rest = sentence(f"which {moves} in {{}} there.", telling.named(x))
    if first.display:
        yield from (first, rest)
    else:
        yield replace(rest, words=(*first.words[:-1], ", ", *rest.words))


def _confirmed(telling: Telling) -> Step:
    """For a comparison that only the certificate holds."""
    gains = "no player gains by deviating" if telling.move.is_game else "no choice does better"
    solver = ", by the solver z3," if telling.solved.equilibrium.uses_z3 else ""
    return sentence(f"An exact comparison{solver} confirms that {gains}.")
