"""Backward induction in words: what a proof about a model with decisions opens with."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symbolic.explain.steps import Piece, Step, sentence
from symbolic.language.builders import all_of
from symbolic.language.tree import Name, Node, Op, number
from symbolic.models.games import Move
from symbolic.models.question import Question
from symbolic.shorten.regimes import Leaf, Solved
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math


def equilibrium_steps(question: Question) -> tuple[Step, ...]:
    """For each scenario that the question names, its moves from the last to the first."""
    steps: list[Step] = []
    for scenario in question.model.solution:
        told = list(_Telling(question, Solved(question.model, scenario)).steps())
        if scenario:
            told.insert(0, sentence(f"Take the scenario “{scenario}”."))
        steps += [*told[:-1], replace(told[-1], concludes=True)]
    return tuple(steps)


class _Telling:
    def __init__(self, question: Question, solved: Solved) -> None:
        self.question, self.solved, self.game = question, solved, solved.game

    def steps(self) -> Iterator[Step]:
        moves = self.game.moves
        for place in reversed(range(len(moves))):
            if not place and (root := self.solved.root):
                equation = Op("==", (self.solved.formula(root.function), number(0)))
                words = "By the intermediate value theorem, some {} in the range solves"
                best = self._math(Name(root.symbol.name))
                yield sentence(words, best, display=self._math(equation))
            opening = self._opening(moves[place], place)
            if place < self.solved.implicit:
                yield from self._implicit(opening, moves[place])
            else:
                yield from self._regimes(opening, self.solved.leaves(place), place)

    def _math(self, tree: Node) -> Math:
        return math(self.question, tree)

    def _opening(self, move: Move, place: int) -> list[Piece]:
        words: list[Piece] = []
        if 0 < place == len(self.game.moves) - 1:
            words.append("Work backward. At the last move, ")
        elif place < len(self.game.moves) - 1:
            words.append("Foreseeing this, ")
        for n, player in enumerate(move.players):
            words.append(", and " if n else "" if words else "Here ")
            for k, name in enumerate(player.decision.names):
                words += [" and " if k else "", self._math(Name(name))]
            verb = "maximise" if player.decision.maximises else "minimise"
            verb += "s" if len(player.symbols) == 1 else ""
            words += [f" {verb} ", self._math(player.decision.objective)]
        return [word for word in words if word]

    def _regimes(self, opening: list[Piece], regimes: Sequence[Leaf], place: int) -> Iterator[Step]:
        move, single = self.game.moves[place], self.solved.moves[place]["single"]
        if move.is_game:
            how = "The first-order conditions have one solution" if single else "Take the choices"
            how += ", at which no player gains by deviating"
        else:
            others = "is strictly worse" if single else "is no better"
            how = f"Compare the stationary points with the ends. Every other choice {others} than"
        if len(regimes) == 1:
            yield Step(
                (*opening, f". {how}{':' if move.is_game else ''}"), self._values(regimes[0], place)
            )
            return
        yield Step((*opening, f". {how}{'.' if move.is_game else ' the following.'}"))
        for regime in regimes:
            where = all_of([self.solved.comparison(rel, place) for rel in regime.conditions])
            assert where is not None
            yield sentence("If {}, then", self._math(where), display=self._values(regime, place))

    def _values(self, regime: Leaf, place: int) -> Math:
        """The choices at this move; at the first one, all of them."""
        shown = self.game.moves[place].symbols if place else list(regime.values)
        formulas = ((x, self.solved.formula(regime.values[x], place)) for x in shown)
        tree = all_of([Op("==", (Name(x.name), formula)) for x, formula in formulas])
        assert tree is not None
        return self._math(tree)

    def _implicit(self, opening: list[Piece], move: Move) -> Iterator[Step]:
        slopes = self.solved.slopes()
        conditions = [Op("==", (self.solved.formula(slopes[x]), number(0))) for x in move.symbols]
        tree = all_of(conditions)
        assert tree is not None
        yield Step((*opening, ". At an interior optimum,"), self._math(tree))
