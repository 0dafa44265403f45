"""Backward induction in words: what a proof about a model with decisions opens with.

The kernel has checked each optimum. Where concavity is plain to see, the text gives that reason.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symbolic.explain.steps import Piece, Step, sentence, slots
from symbolic.functions import Expr
from symbolic.language.tree import Name, Node, Op, number
from symbolic.models.question import Question
from symbolic.shorten.payoffs import Payoffs, Stage
from symbolic.shorten.products import size
from symbolic.shorten.regimes import Leaf, Solved
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math

MAX_INLINE, MAX_SHOWN = 10.0, 30.0  # the sizes of a formula in a sentence, and on its own line
MAX_PIECES = 4


def equilibrium_steps(question: Question) -> tuple[Step, ...]:
    """For each scenario that the question names, its moves from the last to the first."""
    steps: list[Step] = []
    for scenario in sorted(question.model.solution):
        solved = Solved(question.model, scenario)
        told = []
        if scenario:
            told.append(replace(sentence(f"Consider the scenario “{scenario}”."), opens=True))
        if len(solved.game.moves) > 1:
            told.append(sentence("We solve by backward induction."))
        for place in reversed(range(len(solved.game.moves))):
            told += _Telling(question, Stage(solved, place)).steps()
        steps += [*told[:-1], replace(told[-1], concludes=True)]
    return tuple(steps)


class _Telling:
    """One move."""

    def __init__(self, question: Question, stage: Stage) -> None:
        self.question, self.stage, self.solved = question, stage, stage.solved
        self.move, self.place = stage.move, stage.place
        self.plural = len(self.move.symbols) > 1
        self.noun = "first-order conditions" if self.plural else "first-order condition"

    def steps(self) -> Iterator[Step]:
        stage, root = self.stage, None if self.place else self.solved.root
        only = stage.pieces[0] if len(stage.pieces) == 1 and not self.move.rivals else None
        written = [stage.objective(player, only) for player in self.move.players] if only else []
        if written and sum(map(size, written)) <= 1.5 * MAX_INLINE:
            yield self._choosing(written)
        else:
            yield self._choosing([player.decision.objective for player in self.move.players])
            if written and max(map(size, written)) <= MAX_SHOWN:
                yield sentence("Here", display=self._all_of(written))
        if self.place < self.solved.implicit:
            slopes = [self.solved.slopes()[x] for x in self.move.symbols]
            words = f"The optimum is interior by assumption, so it satisfies the {self.noun}"
            yield sentence(words, display=self._vanishing(slopes))
            return
        if root:
            theorem = "Rolle's theorem" if root.peak else "the intermediate value theorem"
            if stage.is_at_root():
                words = f"{self._curvature()}, so the optimum solves the first-order condition"
                yield sentence(words, display=self._vanishing(stage.slopes(stage.pieces[0])))
                yield sentence(f"which has a solution in the range by {theorem}.")
                return
            words, best = f"By {theorem}, some {{}} in the range solves", Name(root.symbol.name)
            yield sentence(words, self._math(best), display=self._vanishing([root.function]))
        if len(stage.regimes) == 1 and (piece := stage.stationary_piece()):
            yield from self._stationary(piece)
        else:
            yield from self._compared()
        if self.solved.moves[self.place].get("jumps"):
            yield sentence(
                "Where this response jumps the player is indifferent. The tie goes to the earlier "
                "mover, who can come as near to either side as it likes."
            )

    def _choosing(self, objectives: Sequence[Node]) -> Step:
        clauses, shown = [], list[Piece]()
        for player, objective in zip(self.move.players, objectives, strict=True):
            count = len(player.symbols)
            verb = "maximise" if player.decision.maximises else "minimise"
            each = "each player's " if player.rivals else ""
            clauses.append(f"{each}{slots(count)} {verb}{'s' if count == 1 else ''} {{}}")
            shown += [*(self._math(Name(x.name)) for x in player.symbols), self._math(objective)]
        moves, words = self.solved.game.moves, ", and ".join(clauses)
        earlier = [self._math(Name(x.name)) for move in moves[: self.place] for x in move.symbols]
        if self.place < len(moves) - 1:
            return sentence(f"Anticipating this, {words}.", *shown)
        if earlier:
            return sentence(f"Take {slots(len(earlier))} as given. Then {words}.", *earlier, *shown)
        if self.move.is_game:
            return sentence(f"In equilibrium, {words}.", *shown)
        return sentence(f"The {'decisions' if self.plural else 'decision'} {words}.", *shown)

    def _stationary(self, piece: Payoffs) -> Iterator[Step]:
        """One regime, at which one piece of each payoff is flat."""
        several, concave = len(self.stage.pieces) > 1, self.stage.is_concave(piece)
        if several:
            yield self._on_piece(piece)
        conditions = self._vanishing(self.stage.slopes(piece))
        values, s = self._values(self.stage.regimes[0]), "" if self.plural else "s"
        if concave:
            before, after = f"{self._curvature()}, so the {self.noun}", f"give{s}"
        else:
            before, after = f"The {self.noun}", f"hold{s} at"
        if size(conditions.tree) > 2 * MAX_SHOWN:
            yield sentence(f"{before} {after}", display=values)
        elif size(conditions.tree) <= MAX_INLINE and not self.plural:
            yield sentence(f"{before} {{}} {after}", conditions, display=values)
        else:
            yield from (sentence(before, display=conditions), sentence(after, display=values))
        if several or not concave:
            others = "Outside that region" if concave else "By direct comparison,"
            gains = "no player gains by deviating" if self.move.is_game else "no choice does better"
            yield sentence(f"{others} {gains}.")

    def _compared(self) -> Iterator[Step]:
        stage, regimes = self.stage, self.stage.regimes
        listed = 1 < len(stage.pieces) <= MAX_PIECES and len(self.move.players) == 1
        if listed:
            yield from map(self._on_piece, stage.pieces)
        concave = (listed or len(stage.pieces) == 1) and all(map(stage.is_concave, stage.pieces))
        if concave and listed:
            shape = self._curvature().removeprefix("This")
            words = f"Each piece{shape}, so it is enough to compare its stationary points and ends"
        elif concave:
            words = f"{self._curvature()}, so each choice is stationary or on the boundary"
        elif self.move.is_game:
            words = "We compare each player's choices"
        else:
            words = "We compare the stationary points and the bounds"
        if len(regimes) == 1 and (binding := stage.binding()):
            limit = self._math(binding.constraint)
            yield sentence("The constraint {} binds at the optimum.", limit)
            if binding.rest:
                reduced = self._all_of([Op("==", pair) for pair in binding.rest])
                yield sentence("Solving it gives", display=reduced)
            lead = "Maximising" if self.move.players[0].decision.maximises else "Minimising"
            yield sentence(f"{lead} along it gives", display=self._values(regimes[0]))
            return
        if len(regimes) == 1:
            yield sentence(f"{words}. This gives", display=self._values(regimes[0]))
            return
        yield sentence(f"{words}.")
        for regime in regimes:
            where = list(map(self._math, stage.conditions(regime.conditions)))
            yield self._if(where, "If {}, then", self._values(regime))

    def _on_piece(self, piece: Payoffs) -> Step:
        where = self.stage.conditions(piece.conditions)
        shown = self._all_of([self.stage.objective(player, piece) for player in self.move.players])
        if sum(map(size, where)) > MAX_SHOWN:
            return sentence("On the piece that matters,", display=shown)
        return self._if(list(map(self._math, where)), "Where {}, we have", shown)

    def _if(self, where: Sequence[Math], words: str, shown: Math) -> Step:
        words = words.replace("{}", slots(len(where))) if where else "Here"
        if size(shown.tree) <= MAX_INLINE:
            return sentence(f"{words} {{}}.", *where, shown)
        return sentence(words, *where, display=shown)

    def _curvature(self) -> str:
        shapes = {"concave" if p.decision.maximises else "convex" for p in self.move.players}
        shape = " or ".join(sorted(shapes))
        if self.move.is_game:
            return f"Each objective is {shape} in its player's own choice"
        return f"This is {'jointly ' if self.plural else ''}{shape}"

    def _values(self, regime: Leaf) -> Math:
        """The choices at this move; at the first one, all of them, as a claim names them."""
        equations = []
        for x in self.move.symbols if self.place else regime.values:
            name = Name(x.name) if self.place else self.solved.named(Name(x.name))
            equations.append(Op("==", (name, self.solved.formula(regime.values[x], self.place))))
        return self._all_of(equations)

    def _vanishing(self, slopes: Sequence[Expr]) -> Math:
        formulas = (self.solved.formula(slope, self.place) for slope in slopes)
        return self._all_of([Op("==", (formula, number(0))) for formula in formulas])

    def _all_of(self, trees: Sequence[Node]) -> Math:
        return self._math(trees[0] if len(trees) == 1 else Op("and", tuple(trees)))

    def _math(self, tree: Node) -> Math:
        return math(self.question, tree)
