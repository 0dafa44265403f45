"""The optimum where a bound may bind or the objective has a kink."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic.algebra.statements import Rel
from symbolic.explain.equilibrium.interior import first_order, peak_reasons
from symbolic.explain.equilibrium.telling import MAX_INLINE, MAX_PIECES, Telling
from symbolic.explain.steps import Step, sentence, slots
from symbolic.language.tree import Name, Op
from symbolic.shorten.payoffs import Binding, Payoffs
from symbolic.shorten.products import size
from symbolic.shorten.tidy import ZERO


def comparing(telling: Telling) -> Iterator[Step]:
    stage, regimes = telling.stage, telling.stage.regimes
    listed = 1 < len(stage.pieces) <= MAX_PIECES and len(telling.move.players) == 1
    if listed:
        yield from map(telling.on_piece, stage.pieces)
    if len(regimes) == 1 and (binding := stage.binding()):
        yield from _bound(telling, binding)
        return
    if len(stage.pieces) == 1 and (reasons := list(_constrained(telling, stage.pieces[0]))):
        yield from reasons
    elif listed and all(stage.peaks(piece) for piece in stage.pieces):
        peaks = (peak for piece in stage.pieces for peak in stage.peaks(piece) or ())
        shape = telling.curvature(len(telling.move.symbols)).removeprefix("This")
        shape = " is unimodal" if any(peak.kind == "falling" for peak in peaks) else shape
        yield sentence(f"Each piece{shape}, so we compare the optima of the pieces.")
    elif telling.move.is_game:
        yield sentence("We compare each player's choices.")
    else:
        yield sentence("We compare the stationary points and the bounds.")
    yield from _regimes(telling)


def _constrained(telling: Telling, piece: Payoffs) -> Iterator[Step]:
    """Why the regimes are what they are, for smooth payoffs and limits that may bind."""
    stage, players = telling.stage, telling.move.players
    slopes = stage.slopes(piece)
    free = not any(player.constraints for player in players)
    if free and len(stage.regimes) == 1 and (ways := stage.directions(piece)):
        owners = [player for player in players for _ in player.symbols]
        for x, player, slope, way in zip(telling.move.symbols, owners, slopes, ways, strict=True):
            op = ">" if (way > 0) == player.decision.maximises else "<"
            lead = telling.ending("", Op(op, (telling.formula(slope), ZERO)))
            opening = sentence("The derivative in {} is", telling.named(x))
            yield replace(lead, words=(*opening.words, *lead.words))
        return
    peaks = stage.peaks(piece)
    if peaks is None or not stage.has_linear_limits():
        return
    if len(slopes) == 1 and peaks[0].kind == "concave":
        straight = slopes[0].diff(telling.move.symbols[0]) == 0
        shape = "This is linear" if straight else telling.curvature(1)
        yield telling.ending(f"{shape}, with derivative", telling.formula(slopes[0]))
        return
    if all(peak.kind == "concave" for peak in peaks):
        yield sentence(f"{telling.curvature(len(slopes))}.")
    else:
        yield from peak_reasons(telling, peaks, players)
    if len(slopes) > 1:
        yield sentence("So it is enough to solve the Karush–Kuhn–Tucker conditions.")
        limits = (limit for player in players for limit in player.constraints)
        tight = [
            c for c in limits if isinstance(c, Rel) and all(c in r.binding for r in stage.regimes)
        ]
        if equations := [telling.math(telling.solved.equation(limit)) for limit in tight]:
            yield sentence(f"At their solution, {slots(len(equations))}.", *equations)


def _regimes(telling: Telling) -> Iterator[Step]:
    values = list(map(telling.values, telling.stage.regimes))
    if len(values) == 1:
        yield sentence("This gives", display=values[0])
        return
    places = [telling.stage.conditions(regime.conditions) for regime in telling.stage.regimes]
    if len(values) == 2 and all(size(value.tree) <= MAX_INLINE for value in values):
        words = ", and ".join(f"{{}} if {slots(len(where))}" for where in places)
        rows = ((v, *map(telling.math, w)) for v, w in zip(values, places, strict=True))
        if all(places):
            yield sentence(f"Hence {words}.", *(part for row in rows for part in row))
            return
    for value, where in zip(values, places, strict=True):
        yield telling.conditional(list(map(telling.math, where)), "If {}, then", value)


def _bound(telling: Telling, binding: Binding) -> Iterator[Step]:
    (player,), limit = telling.move.players, telling.math(binding.constraint)
    way = 1 if player.decision.maximises else -1
    if binding.way:
        moves = "increases" if binding.way == way else "decreases"
        words = f"The objective {moves} in {{}}, so the constraint {{}} binds."
        yield sentence(words, telling.named(binding.choice), limit)
    else:
        yield sentence("The constraint {} binds at the optimum.", limit)
    if binding.rest:
        value, payoff = map(telling.formula, (binding.value, way * binding.payoff))
        solved = (Name(binding.choice.name), telling.stage.oriented(value))
        along = (player.decision.objective, telling.stage.oriented(payoff))
        yield sentence("Then", display=telling.all_of([Op("==", solved), Op("==", along)]))
    if binding.peak:
        slopes = [way * binding.payoff.diff(x) for x in binding.rest]
        yield from first_order(telling, slopes, [binding.peak], [player])
    else:
        lead = "Maximising" if way > 0 else "Minimising"
        yield sentence(f"{lead} along it gives", display=telling.values(telling.stage.regimes[0]))
