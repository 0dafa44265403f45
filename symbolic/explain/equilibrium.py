"""Backward induction in words: what a proof about a model with decisions opens with.

The kernel has checked each optimum. Where concavity is plain to see, the text gives that reason.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from symbolic.algebra.statements import Rel, conjuncts, expressions, guards
from symbolic.explain.steps import Piece, Step, sentence, slots
from symbolic.explain.truth import same
from symbolic.functions import Expr, Kink, parts
from symbolic.kernel.optimum import Values, at_leaf, put
from symbolic.kernel.rules import resolved
from symbolic.language.tree import Name, Node, Op, number
from symbolic.models.games import Move, Player
from symbolic.models.question import Question
from symbolic.shorten.products import size
from symbolic.shorten.regimes import Leaf, Solved
from symbolic.shorten.signs import Signs
from symbolic.shorten.tidy import tidy
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math

MAX_KINKS = 4
MAX_INLINE = 10.0
MAX_SHOWN = 30.0  # the size of the longest objective or condition that is written out


def equilibrium_steps(question: Question) -> tuple[Step, ...]:
    """For each scenario that the question names, its moves from the last to the first."""
    steps: list[Step] = []
    for scenario in sorted(question.model.solution):
        told = list(_Telling(question, Solved(question.model, scenario)).steps())
        if scenario:
            told.insert(0, replace(sentence(f"Consider the scenario “{scenario}”."), opens=True))
        steps += [*told[:-1], replace(told[-1], concludes=True)]
    return tuple(steps)


class _Telling:
    def __init__(self, question: Question, solved: Solved) -> None:
        self.question, self.solved, self.game = question, solved, solved.game

    def steps(self) -> Iterator[Step]:
        moves = self.game.moves
        if len(moves) > 1:
            yield sentence("We solve by backward induction.")
        for place in reversed(range(len(moves))):
            if place < self.solved.implicit:
                yield self.choosing(place, {})
                slopes = self.solved.slopes()
                conditions = self.vanishing([slopes[x] for x in moves[place].symbols], 0)
                yield sentence("At an interior optimum,", display=conditions)
            else:
                yield from _Stage(self, place).steps()

    def math(self, tree: Node) -> Math:
        return math(self.question, tree)

    def all_of(self, trees: Sequence[Node]) -> Math:
        return self.math(trees[0] if len(trees) == 1 else Op("and", tuple(trees)))

    def vanishing(self, slopes: Sequence[Expr], place: int) -> Math:
        formulas = (self.solved.formula(slope, place) for slope in slopes)
        return self.all_of([Op("==", (formula, number(0))) for formula in formulas])

    def objective(self, player: Player, payoffs: dict[Expr, Expr], place: int) -> Node:
        """The objective and its formula, each difference in it positive at the solution."""
        payoff = payoffs[player.symbols[0]]
        formula = self.solved.formula(payoff if player.decision.maximises else -payoff, place)
        if regimes := self.solved.leaves():
            there = at_leaf(self.game, (self.solved.unbound or regimes[0]).values)
            signs = Signs([fact for fact in self.game.hyps if isinstance(fact, Rel)])
            read = self.game.plain.read
            formula = tidy(signs.shown(formula, lambda node: put(read(node), there))[0])
        return Op("==", (player.decision.objective, formula))

    def choosing(self, place: int, payoffs: dict[Expr, Expr]) -> Step:
        """Who chooses what, with each objective written out if that is known and short."""
        move, clauses, shown = self.game.moves[place], [], list[Piece]()
        for player in move.players:
            objective, count = player.decision.objective, len(player.symbols)
            if payoffs and not player.rivals:
                written = self.objective(player, payoffs, place)
                short = size(written) <= MAX_SHOWN and not isinstance(objective, Op)
                objective = written if short else objective
            verb = "maximise" if player.decision.maximises else "minimise"
            each = "each player's " if player.rivals else ""
            clauses.append(f"{each}{slots(count)} {verb}{'s' if count == 1 else ''} {{}}")
            shown += [*(self.math(Name(x.name)) for x in player.symbols), self.math(objective)]
        earlier = [self.math(Name(x.name)) for m in self.game.moves[:place] for x in m.symbols]
        if place < len(self.game.moves) - 1:
            return sentence(f"Anticipating this, {', and '.join(clauses)}.", *shown)
        opening = f"Given {slots(len(earlier))}," if earlier else "At the optimum,"
        opening = "In equilibrium," if move.is_game and not earlier else opening
        return sentence(f"{opening} {', and '.join(clauses)}.", *earlier, *shown)


def _pieces(exprs: list[Expr]) -> Iterator[tuple[list[Rel], list[Expr]]]:
    """Each way of taking the kinks of some expressions, with the sides taken."""
    if not (kinks := parts(sp.Tuple(*exprs), Kink)):
        yield [], exprs
        return
    for side in (1, -1):
        taken = (resolved(Rel(expr, "=="), kinks[0].switch, side) for expr in exprs)
        for others, piece in _pieces(expressions(*taken)):
            yield [Rel(side * kinks[0].switch, ">="), *others], piece


class _Stage:
    """One move that has formulas."""

    def __init__(self, telling: _Telling, place: int) -> None:
        self.telling, self.place, self.solved = telling, place, telling.solved
        self.game, self.regimes = telling.game, telling.solved.leaves(place)
        self.move: Move = self.game.moves[place]
        self.single = self.solved.moves[place]["single"]
        own = [bound for player in self.move.players for bound in player.bounds]
        known = conjuncts([*self.game.subgames(place), *own])
        self.facts = [fact for fact in known if isinstance(fact, Rel)]
        self.payoffs = self._foreseen()
        self.sides = self._take_piece() if sp.Tuple(*self.payoffs.values()).has(Kink) else None

    def _foreseen(self) -> dict[Expr, Expr]:
        """Each payoff, by its player's first symbol, if the later moves leave it one formula."""
        last = self.place == len(self.game.moves) - 1
        later = [] if last else self.solved.leaves(self.place + 1)
        if len(later) > 1:
            return {}
        values: Values = at_leaf(self.game, later[0].values) if later else {}
        return {player.symbols[0]: put(player.payoff, values) for player in self.move.players}

    def _take_piece(self) -> list[Rel] | None:
        """Keep the piece of kinked payoffs that is stationary at the solution; give its sides."""
        whole, self.payoffs = self.payoffs, {}
        kinks = parts(sp.Tuple(*whole.values()), Kink)
        if len(kinks) > MAX_KINKS or len(self.regimes) > 1:
            return None
        for sides, exprs in _pieces(list(whole.values())):
            self.payoffs = dict(zip(whole, exprs, strict=True))
            moves = all(slope != 0 for slope in self._slopes())
            if moves and self._is_stationary(self.regimes[0]):
                return sides
        self.payoffs = {}
        return None

    def _is_stationary(self, regime: Leaf) -> bool:
        slopes, there = self._slopes(), at_leaf(self.game, regime.values)
        return bool(slopes) and all(same(put(s, there), sp.S.Zero, self.facts) for s in slopes)

    def steps(self) -> Iterator[Step]:
        telling, root = self.telling, self.solved.root
        yield telling.choosing(self.place, {} if self.sides else self.payoffs)
        if self.sides:
            yield self._on_piece(self.sides)
        if root and not self.place:
            words = "By the intermediate value theorem, some {} in the range solves"
            best = telling.math(Name(root.symbol.name))
            yield sentence(words, best, display=telling.vanishing([root.function], 0))
        if len(self.regimes) == 1:
            yield from self._one_regime(self.regimes[0])
            return
        if self._is_concave():
            yield sentence(f"{self._curvature()}, so each choice is stationary or on the boundary.")
        else:
            yield sentence("Comparing the stationary points and the bounds gives the following.")
        for regime in self.regimes:
            where = [telling.math(self.solved.comparison(c, self.place)) for c in regime.conditions]
            yield sentence(f"If {slots(len(where))}, then", *where, display=self._values(regime))

    def _on_piece(self, sides: Sequence[Rel]) -> Step:
        telling, known = self.telling, Signs(self.facts)
        doubtful = (side for side in sides if not known.of(side.expr))
        where = list(dict.fromkeys(self.solved.comparison(side, self.place) for side in doubtful))
        formulas = (telling.objective(p, self.payoffs, self.place) for p in self.move.players)
        if not where or sum(map(size, where)) > MAX_SHOWN:
            words, where = "Near the solution," if where else "Here", []
        else:
            words = f"Where {slots(len(where))},"
        return sentence(words, *map(telling.math, where), display=telling.all_of(list(formulas)))

    def _one_regime(self, regime: Leaf) -> Iterator[Step]:
        flat, slopes = self._is_stationary(regime), self._slopes()
        conditions = self.telling.vanishing(slopes, self.place) if flat else None
        values, game = self._values(regime), self.move.is_game
        if not conditions or size(conditions.tree) > 2 * MAX_SHOWN:
            which = "the only equilibrium" if self.single else "an equilibrium"
            compared = "each player's choices" if game else "the stationary points and the bounds"
            words = f"Comparing {compared} gives" + (f" {which}," if game else "")
            yield sentence(words, display=values)
            return
        noun, s = ("conditions", "") if len(slopes) > 1 else ("condition", "s")
        if concave := self._is_concave():
            before, after = f"{self._curvature()}, so the first-order {noun}", f"give{s}"
        else:
            before, after = f"The first-order {noun}", f"hold{s} at"
        if len(slopes) == 1 and size(conditions.tree) <= MAX_INLINE:
            yield sentence(f"{before} {{}} {after}", conditions, display=values)
        else:
            yield from (sentence(before, display=conditions), sentence(after, display=values))
        if self.sides or not concave:
            others = "Outside that region" if concave else "By direct comparison,"
            gains = "no player gains by deviating" if game else "no other choice does better"
            yield sentence(f"{others} {gains}.")

    def _slopes(self) -> list[Expr]:
        """Each payoff's slopes in its own choices, with identical players choosing alike."""
        players = self.move.players if self.payoffs else ()
        slopes = (self.payoffs[p.symbols[0]].diff(x) for p in players for x in p.symbols)
        sign = 1 if all(player.decision.maximises for player in players) else -1
        return [sign * slope.xreplace(self.move.rivals) for slope in slopes]

    def _is_concave(self) -> bool:
        return bool(self.payoffs) and all(map(self._curves_down, self.move.players))

    def _curves_down(self, player: Player) -> bool:
        """Each principal minor of the Hessian has the right sign, over all of the range."""
        payoff = self.payoffs[player.symbols[0]]
        alike = {x: other for other, x in player.rivals.items()}
        signs = Signs([*self.facts, *(Rel(f.expr.xreplace(alike), f.op) for f in self.facts)])
        hessian = -sp.hessian(payoff, player.symbols)
        if len(player.symbols) > 2 or not all(signs.of(guard.expr) for guard in guards(payoff)):
            return False
        found = (signs.of(minor) for minor in (*hessian.diagonal(), hessian.det(method="laplace")))
        return all(seen and seen.sign > 0 for seen in found)

    def _curvature(self) -> str:
        shapes = {"concave" if p.decision.maximises else "convex" for p in self.move.players}
        shape = " or ".join(sorted(shapes))
        if self.move.is_game:
            return f"Each objective is {shape} in its player's own choice"
        return f"This is {'jointly ' if len(self.move.symbols) > 1 else ''}{shape}"

    def _values(self, regime: Leaf) -> Math:
        """The choices at this move; at the first one, all of them."""
        shown = self.move.symbols if self.place else list(regime.values)
        formulas = ((x, self.solved.formula(regime.values[x], self.place)) for x in shown)
        named = self.solved.named if not self.place else lambda tree: tree
        return self.telling.all_of([Op("==", (named(Name(x.name)), f)) for x, f in formulas])
