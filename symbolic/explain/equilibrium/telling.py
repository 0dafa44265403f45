"""One move of a game, with its formulas and phrases as a proof shows them."""

from collections.abc import Sequence

from symbolic.explain.steps import Step, sentence, slots
from symbolic.functions import Expr
from symbolic.language.tree import Name, Node, Op
from symbolic.models.question import Question
from symbolic.shorten.payoffs import Payoffs, Stage
from symbolic.shorten.products import size
from symbolic.shorten.regimes import Leaf
from symbolic.shorten.tidy import ZERO
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math

MAX_INLINE, MAX_SHOWN = 10.0, 30.0  # the sizes of a formula in a sentence, and on its own line
MAX_PIECES = 4


def first_order_noun(count: int) -> str:
    return "first-order conditions" if count > 1 else "first-order condition"


class Telling:
    def __init__(self, question: Question, stage: Stage) -> None:
        self.question, self.stage, self.solved = question, stage, stage.solved
        self.move, self.place = stage.move, stage.place
        payoffs = [player.payoff for player in self.move.players]
        self.rivals = [x for x in self.move.rivals if any(payoff.has(x) for payoff in payoffs)]

    def ending(self, words: str, tree: Node) -> Step:
        if size(tree) <= MAX_INLINE:
            return sentence(f"{words} {{}}.", self.math(tree))
        return sentence(words, display=self.math(tree))

    def conditional(self, where: Sequence[Math], words: str, shown: Math) -> Step:
        words = words.replace("{}", slots(len(where))) if where else "Here"
        if size(shown.tree) <= MAX_INLINE:
            return sentence(f"{words} {{}}.", *where, shown)
        return sentence(words, *where, display=shown)

    def curvature(self, choices: int) -> str:
        shapes = {"concave" if p.decision.maximises else "convex" for p in self.move.players}
        shape = " or ".join(sorted(shapes))
        if len(self.move.players) > 1:
            return f"Each objective is {shape} in its player's own choice"
        return f"This is {'jointly ' if choices > 1 else ''}{shape}"

    def values(self, regime: Leaf) -> Math:
        """The choices at this move; at the first one, all of them, as a claim names them."""
        equations = []
        for x in self.move.symbols if self.place else regime.values:
            name = Name(x.name) if self.place else self.solved.named(Name(x.name))
            equations.append(Op("==", (name, self.solved.formula(regime.values[x], self.place))))
        return self.all_of(equations)

    def vanishing(self, slopes: Sequence[Expr]) -> Math:
        formulas = (self.stage.oriented(self.solved.vanishing(s, self.place)) for s in slopes)
        return self.all_of([Op("==", (formula, ZERO)) for formula in formulas])

    def formula(self, expr: Expr) -> Node:
        return self.solved.formula(expr, self.place)

    def named(self, x: Expr) -> Math:
        return self.math(Name(x.name))

    def all_of(self, trees: Sequence[Node]) -> Math:
        return self.math(trees[0] if len(trees) == 1 else Op("and", tuple(trees)))

    def math(self, tree: Node) -> Math:
        return math(self.question, tree)

    def on_piece(self, piece: Payoffs) -> Step:
        where = self.stage.conditions(piece.conditions)
        shown = self.all_of([self.stage.objective(player, piece) for player in self.move.players])
        if sum(map(size, where)) > MAX_SHOWN:
            return sentence("On the piece that matters,", display=shown)
        return self.conditional(list(map(self.math, where)), "Where {}, we have", shown)
