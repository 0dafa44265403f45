"""Checks the solution of a scenario, from its last move to its first. Only this makes an
`Equilibrium`.

A record has `assuming`, `unique`, and for each move a `response`, whether it is `single`, and the
`proofs` of its duties. The first moves may instead be `implicit`, where the model assumes that they
are interior; or the first response may name a `root`, a number that has no formula. Where the
first player has several best choices, `settled` names the quantities that are the same for all.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any, TypeVar

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Both, Either, Formula, Rel, both, conjuncts, leaves
from symbolic.functions import Expr
from symbolic.kernel import optimum, ties
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import goals
from symbolic.kernel.interior import Interior
from symbolic.kernel.optimum import Duty
from symbolic.kernel.proofs import Checker
from symbolic.kernel.responses import Response, Values, at_leaf, read_response
from symbolic.kernel.root import Root
from symbolic.language.parse import parse
from symbolic.models.equilibrium import Equilibrium
from symbolic.models.games import Game, game_of
from symbolic.models.model import Model
from symbolic.models.premises import is_about_parameters

M = TypeVar("M", bound=Model)


def with_solution(model: M, scenario: str, record: Mapping[str, Any]) -> M:
    """The model with one more scenario solved. Raises `InvalidCertificate`."""
    assuming = tuple(entry(record, "assuming", list))
    # Whether a claim grants these statements is checked when it names a decision.
    plain = (isinstance(text, str) and is_about_parameters(model, parse(text)) for text in assuming)
    require(all(plain), "a solution assumes something of a decision")
    game = game_of(model, scenario, assuming)
    require(not game.reader.unsettled, "it rests on one of several equilibria of another scenario")
    equilibrium = _Solution(game, record).checked()
    granted = {*assuming} <= {*model.assume}
    require(granted or not equilibrium.assumed, "a solution assumes what the model does not")
    return replace(model, solution={**model.solution, scenario: equilibrium})


class _Solution:
    """Checks a record, move by move."""

    def __init__(self, game: Game, record: Mapping[str, Any]) -> None:
        self.game, self.record, self.checker = game, record, Checker()
        self.moves, self.unique = entry(record, "moves", list), entry(record, "unique", bool)
        require(len(self.moves) == len(game.moves), "a solution needs a response for each move")
        require(all(isinstance(move, dict) for move in self.moves), "a move is not a table")
        self.implicit = sum("response" not in move for move in self.moves)
        self.root = Root(game, entry(record, "root", dict)) if "root" in record else None
        self.first = self.root.within() if self.root else game  # the game at its first move
        self.settled = tuple(entry(record, "settled", list)) if "settled" in record else ()
        require(not (self.settled and self.implicit), "an implicit decision has no ties")
        require(all(name in game.named for name in self.settled), "the model has no such quantity")
        self.responses: dict[int, Response] = {}

    def checked(self) -> Equilibrium:
        if self.root:
            require(not self.implicit, "a root is not for a move that is assumed interior")
            self._show(self.game, self.root.exists(), self.record["root"], "proofs")
        for place in reversed(range(self.implicit, len(self.moves))):
            self._check_move(self.game if place else self.first, place)
        for place, move in enumerate(self.moves):
            if place == 0 and self.settled:
                later = all(other["single"] for other in self.moves[1:])
                require(self.unique and later and not self.root, "a later move has ties")
                self._show(
                    self.game,
                    ties.settles(self.game, self.responses, self.settled),
                    move,
                    "on_path",
                )
            elif self.unique and place in self.responses and not move["single"]:
                require(not self.implicit, "a move after an implicit one has ties")
                argument = optimum.read_argument(self.game, move)
                wanted = ties.on_path(self.first, place, self.responses, argument)
                self._show(self.first, wanted, move, "on_path")
        if self.implicit:
            return self._interior()
        outcome = {x: self.responses[0].value(x, self.unique) for x in self.game.later(-1)}
        if not self.root:
            return self._equilibrium(outcome, {}, [], some=True)
        bounds = [rel for rel in conjuncts(self.root.range) if isinstance(rel, Rel)]
        return self._equilibrium(outcome, {self.root.symbol: self.root.function}, bounds, some=True)

    def _show(self, game: Game, wanted: Iterable[Duty], record: Any, key: str) -> None:
        self.checker.proves(game, [duty.goal for duty in wanted], entry(record, key, list))

    def _check_move(self, game: Game, place: int) -> None:
        move = self.moves[place]
        self.responses[place] = read_response(game, place, entry(move, "response", dict))
        argument = optimum.read_argument(game, move)
        require(place == 1 or not argument.jumps, "a tie-break is for the second move")
        wanted = optimum.duties(game, place, self.responses, self.unique, argument)
        self._show(game, wanted, move, "proofs")

    def _agreement(self) -> list[str]:
        where = f" in {self.game.scenario}" if self.game.scenario else ""
        agreed = ", ".join(self.settled)
        return (
            [f"Where there are several equilibria{where}, all agree on {agreed}."] if agreed else []
        )

    def _interior(self) -> Equilibrium:
        require(self.unique, "a move after an implicit one has several solutions")
        interior = Interior(self.game, self.implicit, self.responses.get(self.implicit))
        if some := "global" in self.record:
            self._show(self.game, interior.is_global(), self.record, "global")
        return self._equilibrium(interior.outcome, interior.slopes, interior.assumed(), some)

    def _equilibrium(
        self, outcome: Values, slopes: Values, assumed: list[Rel], some: bool
    ) -> Equilibrium:
        game = self.game
        prefix = f"{game.scenario}." if game.scenario else ""
        renamed = {x: sp.Symbol(prefix + x.name.rpartition(".")[2]) for x in slopes}

        def text(expr: Expr) -> str:
            return text_of(expr.xreplace(renamed))

        assumed = [*assumed, *_strictly_inside(game, outcome)]
        return Equilibrium(
            record=self.record,
            assuming=tuple(self.record["assuming"]),
            domain=tuple(map(_statement_text, game.hyps)),
            pinned=_pinned(game),
            outcome={x.name: text(value) for x, value in outcome.items()},
            implicit={text(x): text(slope) for x, slope in slopes.items()},
            assumed=tuple(f"{text(rel.expr)} {rel.op} 0" for rel in assumed),
            every=self.unique and not self.settled,
            settled=self.settled,
            some=some,
            continuous=self.unique and bool(self.implicit or self.moves[0]["single"]),
            readings=(*_readings(game), *self._agreement()),
            lemmas=tuple(self.checker.lemmas),
            uses_z3=self.checker.uses_z3,
        )


def _pinned(game: Game) -> tuple[str, ...]:
    """The parameters between two weak bounds that meet."""
    weak = [hyp.expr for hyp in game.hyps if isinstance(hyp, Rel) and hyp.op == ">="]
    tight = (a for a, b in combinations(weak, 2) if sp.expand_mul(a + b) == 0)
    return tuple(sorted({x.name for expr in tight for x in expr.free_symbols}))


def _statement_text(formula: Formula) -> str:
    if isinstance(formula, Rel):
        return text_of(formula)
    assert isinstance(formula, Both | Either)
    word = " and " if isinstance(formula, Both) else " or "
    return f"({word.join(map(_statement_text, formula.parts)) or '1 > 0'})"


def _strictly_inside(game: Game, outcome: Mapping[Expr, Expr]) -> list[Rel]:
    """No bound or constraint binds, for a decision that is assumed to be interior."""
    values = at_leaf(game, outcome)
    players = (p for move in game.moves for p in move.players if p.decision.interior)
    limits = [leaf for p in players for f in (*p.bounds, *p.constraints) for leaf in leaves(f)]
    rels = (leaf for leaf in limits if isinstance(leaf, Rel) and leaf.op in (">", ">="))
    return [Rel(replaced(rel.expr, values), rel.op if rel.guard else ">") for rel in rels]


def _readings(game: Game) -> Iterator[str]:
    where = f" in {game.scenario}" if game.scenario else ""
    for place, move in enumerate(game.moves):
        for player in move.players:
            label = f"{player.decision.label}{where}"
            if player.count is not None:
                yield f"The equilibrium meant for {label} is the symmetric one."
            choices = [*game.subgames(place), *player.bounds, *player.constraints]
            own = [guard for guard in player.defined if guard.expr.has(*player.symbols)]
            if goals(choices, both(*own)):
                yield f"A choice of {label} counts only where its objective is defined."
