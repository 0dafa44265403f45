"""Backward induction in words: what a proof about a model with decisions opens with.

The kernel has checked each optimum. The text gives a reason where it can check one of its own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from symbolic.algebra.statements import Rel
from symbolic.explain.steps import Piece, Step, sentence, slots
from symbolic.functions import Expr, Max, Min
from symbolic.language.tree import Name, Node, Op
from symbolic.models.games import Player
from symbolic.models.question import Question
from symbolic.shorten.deviations import Deviation, deviations
from symbolic.shorten.payoffs import Binding, Payoffs, Stage
from symbolic.shorten.peaks import Peak
from symbolic.shorten.products import size
from symbolic.shorten.regimes import Leaf, Solved
from symbolic.shorten.tidy import ZERO
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math

MAX_INLINE, MAX_SHOWN = 10.0, 30.0  # the sizes of a formula in a sentence, and on its own line
MAX_PIECES = 4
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
            telling = _Telling(question, Stage(solved, place))
            move = (*telling.posed(), *(telling.solution() if place or first_solved else ()))
            chosen = [math(question, Name(x.name)) for x in solved.game.moves[place].symbols]
            again = f"The choice of {slots(len(chosen))} is as before."
            told += [sentence(again, *chosen)] if place and move in solved_before else move
            solved_before.append(move)
        steps += [*told[:-1], replace(told[-1], concludes=True)]
    return tuple(steps)


class _Telling:
    """One move."""

    def __init__(self, question: Question, stage: Stage) -> None:
        self.question, self.stage, self.solved = question, stage, stage.solved
        self.move, self.place = stage.move, stage.place
        payoffs = [player.payoff for player in self.move.players]
        self.rivals = [x for x in self.move.rivals if any(payoff.has(x) for payoff in payoffs)]
        self.plural = len(self.move.symbols) > 1
        self.noun = "first-order conditions" if self.plural else "first-order condition"

    def posed(self) -> Iterator[Step]:
        stage = self.stage
        only = stage.pieces[0] if len(stage.pieces) == 1 else None
        written = [stage.objective(player, only) for player in self.move.players] if only else []
        if self.rivals:
            shown = [self._math(Name(other.name)) for other in self.rivals]
            yield sentence(f"Let each of a player's rivals choose {slots(len(shown))}.", *shown)
        if written and sum(map(size, written)) <= 1.5 * MAX_INLINE:
            yield self._choosing(written)
        else:
            yield self._choosing([player.decision.objective for player in self.move.players])
            if written and max(map(size, written)) <= MAX_SHOWN:
                yield sentence("Here", display=self._all_of(written))

    def solution(self) -> Iterator[Step]:
        stage, root = self.stage, None if self.place else self.solved.root
        if self.place < self.solved.implicit:
            slopes = [self.solved.slopes()[x] for x in self.move.symbols]
            words = f"The optimum is interior by assumption, so it satisfies the {self.noun}"
            yield sentence(words, display=self._vanishing(slopes))
            return
        if root:
            theorem = "Rolle's theorem" if root.peak else "the intermediate value theorem"
            if stage.is_at_root():
                yield from self._peaked(stage.peaks(stage.pieces[0]) or [], self.move.players)
                words = "So the optimum solves the first-order condition"
                yield sentence(words, display=self._vanishing(stage.slopes(stage.pieces[0])))
                yield sentence(f"which has a solution in the range by {theorem}.")
                return
            words, best = f"By {theorem}, some {{}} in the range solves", Name(root.symbol.name)
            # A term that takes off a wrong sign at an end is zero where the sign is right.
            terms = (-term for term in sp.Add.make_args(root.function))
            ends = [t for t in terms if isinstance(t, Min | Max) and sp.S.Zero in t.args]
            yield sentence(
                words, self._math(best), display=self._vanishing([root.function + sum(ends)])
            )
            if signs := " nor ".join(_WRONG_AT_END[type(end)] for end in ends):
                yield sentence(f"provided that the left side is not {signs}.")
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
            each = "the player's own " if player.rivals and self.rivals else ""
            clauses.append(f"{each}{slots(count)} {verb}{'s' if count == 1 else ''} {{}}")
            shown += [*(self._math(Name(x.name)) for x in player.symbols), self._math(objective)]
        moves, words = self.solved.game.moves, ", and ".join(clauses)
        earlier = [self._math(Name(x.name)) for move in moves[: self.place] for x in move.symbols]
        if self.place < len(moves) - 1:
            return sentence(f"Anticipating this, {words}.", *shown)
        if earlier:
            return sentence(f"Take {slots(len(earlier))} as given. Then {words}.", *earlier, *shown)
        if self.rivals:
            return sentence(f"Then {words}.", *shown)
        if len(self.move.players) > 1:
            return sentence(f"In equilibrium, {words}.", *shown)
        return sentence(f"The {'decisions' if self.plural else 'decision'} {words}.", *shown)

    def _stationary(self, piece: Payoffs) -> Iterator[Step]:
        """One regime, at which one piece of each payoff is flat."""
        several, peaks = len(self.stage.pieces) > 1, self.stage.peaks(piece)
        if several:
            yield self._on_piece(piece)
        yield from self._first_order(self.stage.slopes(piece), peaks, self.move.players)
        if peaks is None:
            yield self._confirmed()
        elif several:
            yield from self._elsewhere(piece)

    def _first_order(
        self, slopes: Sequence[Expr], peaks: Sequence[Peak] | None, players: Sequence[Player]
    ) -> Iterator[Step]:
        noun = "first-order conditions" if len(slopes) > 1 else "first-order condition"
        noun, s = f"symmetric {noun}" if self.rivals else noun, "" if len(slopes) > 1 else "s"
        values, after = self._values(self.stage.regimes[0]), f"give{s}"
        if peaks is None:
            before, after = f"The {noun}", f"hold{s} at"
        elif all(peak.kind == "concave" for peak in peaks):
            before = f"{self._curvature(len(slopes))}, so the {noun}"
        else:
            yield from self._peaked(peaks, players)
            before = f"So the {noun}"
        conditions = self._vanishing(slopes)
        falling = peaks and all(peak.kind == "falling" for peak in peaks)
        if size(conditions.tree) > 2 * MAX_SHOWN or (falling and not self.rivals):
            yield sentence(f"{before} {after}", display=values)
        elif size(conditions.tree) <= MAX_INLINE and len(slopes) == 1:
            yield sentence(f"{before} {{}} {after}", conditions, display=values)
        else:
            yield from (sentence(before, display=conditions), sentence(after, display=values))

    def _peaked(self, peaks: Sequence[Peak], players: Sequence[Player]) -> Iterator[Step]:
        """A sentence for each player's reason."""
        for (kind, shown), player in zip(peaks, players, strict=True):
            way = 1 if player.decision.maximises else -1
            shape, own = "concave" if way > 0 else "convex", self._named(player.symbols[0])
            subject = sentence("The objective of {}", own) if len(players) > 1 else sentence("This")
            formula = (
                ZERO
                if shown is None
                else self._formula(shown if kind == "determinant" else way * shown)
            )
            if kind == "falling":
                moves = "decreases" if way > 0 else "increases"
                x = self._named(next(x for x in player.symbols if shown.has(x)))
                words = f"The derivative in {{}} has the sign of {{}}, which {moves} in {{}}."
                yield sentence(words, x, self._math(formula), x)
                continue
            if kind == "concave" or size(formula) > MAX_SHOWN:
                ending = sentence(f" is {shape}.")
            elif kind == "curved":
                curved = Op("<=" if way > 0 else ">=", (formula, ZERO))
                ending = self._ending(f" is {shape}, as its second derivative is", curved)
            else:
                words = (
                    f" is {shape} in each choice, and jointly so, as its Hessian has determinant"
                )
                ending = self._ending(words, Op(">=", (formula, ZERO)))
            yield replace(ending, words=(*subject.words, *ending.words))

    def _ending(self, words: str, tree: Node) -> Step:
        if size(tree) <= MAX_INLINE:
            return sentence(f"{words} {{}}.", self._math(tree))
        return sentence(words, display=self._math(tree))

    def _elsewhere(self, main: Payoffs) -> Iterator[Step]:
        """That the other pieces are no better."""
        found = deviations(self.stage, main)
        if found is None or len(found) > MAX_PIECES:
            yield self._confirmed()
            return
        yield sentence("This point lies in that region.")
        if self.move.is_game:
            yield sentence("Now let one player deviate from it.")
        for deviation in found:
            yield from self._deviating(deviation)
        gains = "no player gains" if self.move.is_game else "no choice elsewhere does better"
        monotone = any(deviation.way for deviation in found)
        yield sentence(f"{'By continuity,' if monotone else 'So'} {gains}.")

    def _deviating(self, deviation: Deviation) -> Iterator[Step]:
        player, piece, way, shortfall = deviation
        where = list(map(self._math, self.stage.conditions(piece.conditions)))
        first = self._if(
            where, "Where {}, we have", self._math(self.stage.objective(player, piece))
        )
        payoff, x = piece.each[self.move.players.index(player)], player.symbols[0]
        if not way:
            words = f"which is {'below' if player.decision.maximises else 'above'} the optimum by"
            rest = self._ending(words, Op(">=", (self._formula(shortfall), ZERO)))
        elif not payoff.has(x):
            rest = sentence("which is constant in {}.", self._named(x))
        else:
            moves = "increases" if (way > 0) == player.decision.maximises else "decreases"
            rest = sentence(f"which {moves} in {{}} there.", self._named(x))
        if first.display:
            yield from (first, rest)
        else:
            yield replace(rest, words=(*first.words[:-1], ", ", *rest.words))

    def _confirmed(self) -> Step:
        """For a comparison that only the certificate holds."""
        gains = "no player gains by deviating" if self.move.is_game else "no choice does better"
        solver = ", by the solver z3," if self.solved.equilibrium.uses_z3 else ""
        return sentence(f"An exact comparison{solver} confirms that {gains}.")

    def _compared(self) -> Iterator[Step]:
        stage, regimes = self.stage, self.stage.regimes
        listed = 1 < len(stage.pieces) <= MAX_PIECES and len(self.move.players) == 1
        if listed:
            yield from map(self._on_piece, stage.pieces)
        if len(regimes) == 1 and (binding := stage.binding()):
            yield from self._bound(binding)
            return
        if len(stage.pieces) == 1 and (reasons := list(self._constrained(stage.pieces[0]))):
            yield from reasons
        elif listed and all(stage.peaks(piece) for piece in stage.pieces):
            peaks = (peak for piece in stage.pieces for peak in stage.peaks(piece) or ())
            shape = self._curvature(len(self.move.symbols)).removeprefix("This")
            shape = " is unimodal" if any(peak.kind == "falling" for peak in peaks) else shape
            yield sentence(f"Each piece{shape}, so we compare the optima of the pieces.")
        elif self.move.is_game:
            yield sentence("We compare each player's choices.")
        else:
            yield sentence("We compare the stationary points and the bounds.")
        yield from self._regimes()

    def _constrained(self, piece: Payoffs) -> Iterator[Step]:
        """Why the regimes are what they are, for smooth payoffs and limits that may bind."""
        stage, players = self.stage, self.move.players
        slopes = stage.slopes(piece)
        free = not any(player.constraints for player in players)
        if free and len(stage.regimes) == 1 and (ways := stage.directions(piece)):
            owners = [player for player in players for _ in player.symbols]
            for x, player, slope, way in zip(self.move.symbols, owners, slopes, ways, strict=True):
                op = ">" if (way > 0) == player.decision.maximises else "<"
                lead = self._ending("", Op(op, (self._formula(slope), ZERO)))
                opening = sentence("The derivative in {} is", self._named(x))
                yield replace(lead, words=(*opening.words, *lead.words))
            return
        peaks = stage.peaks(piece)
        if peaks is None or not stage.has_linear_limits():
            return
        shown = [self._math(self._formula(slope)) for slope in slopes]
        if len(slopes) == 1 and peaks[0].kind == "concave":
            straight = slopes[0].diff(self.move.symbols[0]) == 0
            shape = "This is linear" if straight else self._curvature(1)
            yield self._ending(f"{shape}, with derivative", shown[0].tree)
            return
        if all(peak.kind == "concave" for peak in peaks):
            yield sentence(f"{self._curvature(len(slopes))}.")
        else:
            yield from self._peaked(peaks, players)
        if len(slopes) > 1:
            yield sentence("So it is enough to solve the Karush–Kuhn–Tucker conditions.")
            limits = (limit for player in players for limit in player.constraints)
            tight = [
                c
                for c in limits
                if isinstance(c, Rel) and all(c in r.binding for r in stage.regimes)
            ]
            if equations := [self._math(self.solved.equation(limit)) for limit in tight]:
                yield sentence(f"At their solution, {slots(len(equations))}.", *equations)

    def _regimes(self) -> Iterator[Step]:
        values = list(map(self._values, self.stage.regimes))
        if len(values) == 1:
            yield sentence("This gives", display=values[0])
            return
        places = [self.stage.conditions(regime.conditions) for regime in self.stage.regimes]
        if len(values) == 2 and all(size(value.tree) <= MAX_INLINE for value in values):
            words = ", and ".join(f"{{}} if {slots(len(where))}" for where in places)
            rows = ((v, *map(self._math, w)) for v, w in zip(values, places, strict=True))
            if all(places):
                yield sentence(f"Hence {words}.", *(part for row in rows for part in row))
                return
        for value, where in zip(values, places, strict=True):
            yield self._if(list(map(self._math, where)), "If {}, then", value)

    def _bound(self, binding: Binding) -> Iterator[Step]:
        (player,), limit = self.move.players, self._math(binding.constraint)
        way = 1 if player.decision.maximises else -1
        if binding.way:
            moves = "increases" if binding.way == way else "decreases"
            words = f"The objective {moves} in {{}}, so the constraint {{}} binds."
            yield sentence(words, self._named(binding.choice), limit)
        else:
            yield sentence("The constraint {} binds at the optimum.", limit)
        if binding.rest:
            value, payoff = map(self._formula, (binding.value, way * binding.payoff))
            solved = (Name(binding.choice.name), self.stage.oriented(value))
            along = (player.decision.objective, self.stage.oriented(payoff))
            yield sentence("Then", display=self._all_of([Op("==", solved), Op("==", along)]))
        if binding.peak:
            slopes = [way * binding.payoff.diff(x) for x in binding.rest]
            yield from self._first_order(slopes, [binding.peak], [player])
        else:
            lead = "Maximising" if way > 0 else "Minimising"
            yield sentence(f"{lead} along it gives", display=self._values(self.stage.regimes[0]))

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

    def _curvature(self, choices: int) -> str:
        shapes = {"concave" if p.decision.maximises else "convex" for p in self.move.players}
        shape = " or ".join(sorted(shapes))
        if len(self.move.players) > 1:
            return f"Each objective is {shape} in its player's own choice"
        return f"This is {'jointly ' if choices > 1 else ''}{shape}"

    def _values(self, regime: Leaf) -> Math:
        """The choices at this move; at the first one, all of them, as a claim names them."""
        equations = []
        for x in self.move.symbols if self.place else regime.values:
            name = Name(x.name) if self.place else self.solved.named(Name(x.name))
            equations.append(Op("==", (name, self.solved.formula(regime.values[x], self.place))))
        return self._all_of(equations)

    def _vanishing(self, slopes: Sequence[Expr]) -> Math:
        formulas = (self.stage.oriented(self.solved.vanishing(s, self.place)) for s in slopes)
        return self._all_of([Op("==", (formula, ZERO)) for formula in formulas])

    def _formula(self, expr: Expr) -> Node:
        return self.solved.formula(expr, self.place)

    def _named(self, x: Expr) -> Math:
        return self._math(Name(x.name))

    def _all_of(self, trees: Sequence[Node]) -> Math:
        return self._math(trees[0] if len(trees) == 1 else Op("and", tuple(trees)))

    def _math(self, tree: Node) -> Math:
        return math(self.question, tree)
