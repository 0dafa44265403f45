"""A checked equilibrium in short formulas, one regime at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Rel, leaves
from symbolic.functions import Expr
from symbolic.kernel.interior import Interior
from symbolic.kernel.responses import Values, at_leaf, put, read_response
from symbolic.kernel.root import Root
from symbolic.language.tree import Name, Node, calls, with_values
from symbolic.models.games import game_of
from symbolic.models.model import Model
from symbolic.shorten.collected import GAIN
from symbolic.shorten.products import size
from symbolic.shorten.shortener import Shortener
from symbolic.shorten.tidy import tidy

PLAIN_SLOPE = 10.0


@dataclass(frozen=True)
class Leaf:
    """Where the `conditions` hold the choices are `values`, and the `binding` limits are met."""

    conditions: tuple[Rel, ...]
    values: Values
    binding: tuple[Rel, ...]


class Solved:
    """One scenario of a model that carries its solution."""

    def __init__(self, model: Model, scenario: str) -> None:
        self.scenario, self.equilibrium = scenario, model.solution[scenario]
        self.game = game_of(model, scenario, self.equilibrium.assuming)
        record = self.equilibrium.record
        self.root = Root(self.game, record["root"]) if "root" in record else None
        self.game = self.root.within() if self.root else self.game
        self.moves = record["moves"]
        self.implicit = sum("response" not in move for move in self.moves)

    def leaves(self, place: int = 0) -> list[Leaf]:
        """The regimes of the subgames that start at a move; none if it has no formula."""
        if place < self.implicit:
            return []
        response = read_response(self.game, place, self.moves[place]["response"])
        return [
            Leaf(tuple(c for c in conditions if not c.guard), values, tuple(self._binding(values)))
            for conditions, values in response.leaves(self.equilibrium.every)
        ]

    @cached_property
    def unbound(self) -> Leaf | None:
        """The one regime in which nothing binds but what binds in all, if there are several."""
        regimes = self.leaves()
        loose = [
            r for r in regimes if all({*r.binding} < {*o.binding} for o in regimes if o is not r)
        ]
        return loose[0] if len(regimes) > 1 and loose else None

    def slopes(self) -> dict[Expr, Expr]:
        """For each decision that has no formula, the slope that is zero at it."""
        if self.root:
            return {self.root.symbol: self.root.function}
        return self._interior.slopes if self.implicit else {}

    def implicit_outcome(self) -> Values:
        """Every choice, in terms of those that have no formula."""
        return self._interior.outcome

    @cached_property
    def _interior(self) -> Interior:
        stored = self.moves[self.implicit :]
        following = (
            read_response(self.game, self.implicit, stored[0]["response"]) if stored else None
        )
        return Interior(self.game, self.implicit, following)

    def formula(self, expr: Expr, place: int = 0) -> Node:
        return self._shortener(place).tree(expr)

    def as_built(self, expr: Expr, place: int) -> Node:
        """In the shape that the model gave it, unless another is clearly shorter."""
        short, given = self.formula(expr, place), tidy(self._shortener(place).as_given(expr))
        simpler = size(short) <= GAIN * size(given) or calls(short) < calls(given)
        return short if simpler else given

    def vanishing(self, slope: Expr, place: int) -> Node:
        """A slope that is set to zero. A long one sheds its positive factors."""
        whole = self.formula(slope, place)
        if size(whole) <= PLAIN_SLOPE:
            return whole
        core = self.formula(self._shortener(place).core(slope), place)
        return core if size(core) <= GAIN * size(whole) else whole

    def comparison(self, rel: Rel, place: int = 0) -> Node:
        return self._shortener(place).comparison(rel)

    def equation(self, limit: Rel) -> Node:
        """That a limit binds."""
        return self._shortener(len(self.moves)).comparison(Rel(limit.expr, "=="))

    def named(self, tree: Node) -> Node:
        """With the scenario's decisions and definitions named as a claim names them."""
        model = self.game.question.model.scenario(self.scenario)
        own = (*model.decided, *model.defined) if self.scenario else ()
        return with_values(tree, {name: Name(f"{self.scenario}.{name}") for name in own})

    def _shortener(self, place: int) -> Shortener:
        return self._shorteners[place]

    @cached_property
    def _shorteners(self) -> list[Shortener]:
        places = range(len(self.moves) + 1)
        return [Shortener(self.game, self.game.subgames(place)) for place in places]

    def _binding(self, values: Values) -> Iterator[Rel]:
        players = (p for move in self.game.moves for p in move.players if p.symbols[0] in values)
        for player in players:
            for limit in (
                leaf for f in (*player.bounds, *player.constraints) for leaf in leaves(f)
            ):
                weak = isinstance(limit, Rel) and limit.op == ">=" and not limit.guard
                if isinstance(limit, Rel) and weak and self._is_zero(limit.expr, values):
                    yield limit

    def _is_zero(self, expr: Expr, values: Values) -> bool:
        there = put(expr, at_leaf(self.game, values))
        facts = [hyp for hyp in self.game.hyps if isinstance(hyp, Rel)]
        try:
            return bool(Algebra(facts, [there]).ratio(there).num.is_zero())
        except (TooLarge, ZeroDivisionError):
            return False
