"""Backward induction in words: what a proof about a model with decisions opens with.

The kernel has checked each optimum. The text gives a reason where it can check one of its own.
"""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symbolic.explain.equilibrium.interior import peak_reasons, stationary
from symbolic.explain.equilibrium.problem import posing
from symbolic.explain.equilibrium.regimes import comparing
from symbolic.explain.equilibrium.telling import Telling, first_order_noun
from symbolic.explain.steps import Step, sentence, slots
from symbolic.functions import Max, Min
from symbolic.models.question import Question
from symbolic.shorten.payoffs import Stage
from symbolic.shorten.regimes import Solved

_WRONG_AT_END = {Min: "negative at the lower end", Max: "positive at the upper end"}


def equilibrium_steps(question: Question, first_solved: bool = True) -> tuple[Step, ...]:
    """For each scenario that the question names, its moves from the last to the first.

    Without `first_solved` the first move is only posed, for a proof that reads its objective alone.
    """
    steps, solved_before = list[Step](), list[tuple[Step, ...]]()
    for scenario in sorted(question.model.solution):
        solved = Solved(question.model, scenario)
        told = []
        if scenario:
            told.append(replace(sentence(f"Consider the scenario “{scenario}”."), opens=True))
        if len(solved.game.moves) > 1:
            told.append(sentence("We solve by backward induction."))
        for place in reversed(range(len(solved.game.moves))):
            telling = Telling(question, Stage(solved, place))
            move = (*posing(telling), *(_solving(telling) if place or first_solved else ()))
            chosen = [telling.named(x) for x in telling.move.symbols]
            again = f"The choice of {slots(len(chosen))} is as before."
            told += [sentence(again, *chosen)] if place and move in solved_before else move
            solved_before.append(move)
        steps += [*told[:-1], replace(told[-1], concludes=True)]
    return tuple(steps)


def _solving(telling: Telling) -> Iterator[Step]:
    stage, root = telling.stage, None if telling.place else telling.solved.root
    if telling.place < telling.solved.implicit:
        slopes = [telling.solved.slopes()[x] for x in telling.move.symbols]
        noun = first_order_noun(len(slopes))
        words = f"The optimum is interior by assumption, so it satisfies the {noun}"
        yield sentence(words, display=telling.vanishing(slopes))
        return
    if root:
        theorem = "Rolle's theorem" if root.peak else "the intermediate value theorem"
        if stage.is_at_root():
            peaks = stage.peaks(stage.pieces[0]) or []
            yield from peak_reasons(telling, peaks, telling.move.players)
            words = "So the optimum solves the first-order condition"
            yield sentence(words, display=telling.vanishing(stage.slopes(stage.pieces[0])))
            yield sentence(f"which has a solution in the range by {theorem}.")
            return
        words, best = f"By {theorem}, some {{}} in the range solves", telling.named(root.symbol)
        # A term that takes off a wrong sign at an end is zero where the sign is right.
        terms = (-term for term in sp.Add.make_args(root.function))
        ends = [t for t in terms if isinstance(t, Min | Max) and sp.S.Zero in t.args]
        yield sentence(words, best, display=telling.vanishing([root.function + sum(ends)]))
        if signs := " nor ".join(_WRONG_AT_END[type(end)] for end in ends):
            yield sentence(f"provided that the left side is not {signs}.")
    if len(stage.regimes) == 1 and (piece := stage.stationary_piece()):
        yield from stationary(telling, piece)
    else:
        yield from comparing(telling)
    if telling.solved.moves[telling.place].get("jumps"):
        yield sentence(
            "Where this response jumps the player is indifferent. The tie goes to the earlier "
            "mover, who can come as near to either side as it likes."
        )
