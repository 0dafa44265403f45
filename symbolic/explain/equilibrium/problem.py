"""Who chooses what at a move, and to what end."""

from collections.abc import Iterator, Sequence

from symbolic.explain.equilibrium.telling import MAX_INLINE, MAX_SHOWN, Telling
from symbolic.explain.steps import Piece, Step, sentence, slots
from symbolic.language.tree import Node
from symbolic.shorten.products import size


def posing(telling: Telling) -> Iterator[Step]:
    stage = telling.stage
    only = stage.pieces[0] if len(stage.pieces) == 1 else None
    written = [stage.objective(player, only) for player in telling.move.players] if only else []
    if telling.rivals:
        shown = [telling.named(other) for other in telling.rivals]
        yield sentence(f"Let each of a player's rivals choose {slots(len(shown))}.", *shown)
    if written and sum(map(size, written)) <= 1.5 * MAX_INLINE:
        yield _choosing(telling, written)
    else:
        yield _choosing(telling, [player.decision.objective for player in telling.move.players])
        if written and max(map(size, written)) <= MAX_SHOWN:
            yield sentence("Here", display=telling.all_of(written))


def _choosing(telling: Telling, objectives: Sequence[Node]) -> Step:
    clauses, shown = [], list[Piece]()
    for player, objective in zip(telling.move.players, objectives, strict=True):
        count = len(player.symbols)
        verb = "maximise" if player.decision.maximises else "minimise"
        each = "the player's own " if player.rivals and telling.rivals else ""
        clauses.append(f"{each}{slots(count)} {verb}{'s' if count == 1 else ''} {{}}")
        shown += [*(telling.named(x) for x in player.symbols), telling.math(objective)]
    moves, words = telling.solved.game.moves, ", and ".join(clauses)
    earlier = [telling.named(x) for move in moves[: telling.place] for x in move.symbols]
    if telling.place < len(moves) - 1:
        return sentence(f"Anticipating this, {words}.", *shown)
    if earlier:
        return sentence(f"Take {slots(len(earlier))} as given. Then {words}.", *earlier, *shown)
    if telling.rivals:
        return sentence(f"Then {words}.", *shown)
    if len(telling.move.players) > 1:
        return sentence(f"In equilibrium, {words}.", *shown)
    noun = "decisions" if len(telling.move.symbols) > 1 else "decision"
    return sentence(f"The {noun} {words}.", *shown)
