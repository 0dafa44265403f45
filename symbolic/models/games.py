"""One scenario before it is solved: each player's payoff and choices, with decisions as symbols."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby

import sympy as sp

from symbolic.algebra.statements import (
    TRUE,
    Formula,
    Rel,
    both,
    conjuncts,
    expressions,
    substituted,
    symbols,
)
from symbolic.functions import Expr
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Name, number
from symbolic.models.decisions import Decision
from symbolic.models.equilibrium import Equilibrium
from symbolic.models.model import Model
from symbolic.models.premises import differentiated
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.models.scenarios import NotSolved, ScenarioTranslator, rival
from symbolic.models.theory import Layout


@dataclass(frozen=True)
class Player:
    """One who chooses `symbols`, within the `bounds` and `constraints`, to maximise `payoff`.

    The payoff exists where `defined` holds. For one of `count` identical players, `rivals` maps the
    symbol for the others' choice to the player's own.
    """

    decision: Decision
    symbols: tuple[Expr, ...]
    payoff: Expr
    defined: tuple[Rel, ...]
    bounds: tuple[Formula, ...]
    constraints: tuple[Formula, ...]
    count: Expr | None
    rivals: dict[Expr, Expr]


@dataclass(frozen=True)
class Move:
    """The players who choose at once."""

    players: tuple[Player, ...]

    @property
    def symbols(self) -> list[Expr]:
        return [x for player in self.players for x in player.symbols]

    @property
    def rivals(self) -> dict[Expr, Expr]:
        return {other: x for player in self.players for other, x in player.rivals.items()}

    @property
    def is_game(self) -> bool:
        """Whether its solution is a Nash equilibrium, and not one player's optimum."""
        return len(self.players) > 1 or bool(self.rivals)

    @property
    def interior(self) -> bool:
        return all(player.decision.interior for player in self.players)

    @property
    def label(self) -> str:
        return ", ".join(x.name for x in self.symbols)


class Game(Problem):
    """Its `hyps` are the domain of the parameters, and of the `roots` that a response may name."""

    roots: tuple[Expr, ...] = ()

    def __init__(self, model: Model, scenario: str) -> None:
        self.scenario = scenario
        super().__init__(Question(number(0), model), Layout())
        # A range that names a decision, or that a scenario's decision had as a parameter, would
        # narrow the choices with which an optimum is compared.
        decided = {*self.later(-1)}
        self.hyps = self.stated = tuple(h for h in self.hyps if not decided & {*symbols(h)})
        self.reader.used = {x: None for x in self.reader.used if x not in decided}
        if named := self.pinned & decided:
            raise ClaimError(f"the law of a function names the decision {min(map(str, named))}")

    @property
    def decided(self) -> tuple[str, ...]:
        return self.question.model.scenario(self.scenario).decided

    def later(self, place: int) -> list[Expr]:
        """What is decided after a move."""
        return [x for move in self.moves[place + 1 :] for x in move.symbols]

    def quantity(self, name: str) -> Expr:
        """A decision or a definition of the scenario, in terms of its decisions."""
        reader = ScenarioTranslator(self.question, choosing=self.scenario)
        with reader.in_scenario(self.scenario):
            value = reader.quantity(Name(name))[0]
        moved = differentiated(reader.base, [Name(name)])
        if reader.moves_equilibrium or (moved and reader.names_decisions):
            raise ClaimError(f"{name} depends on how the equilibrium moves")
        return value

    @property
    def named(self) -> list[str]:
        """The decisions, the unknowns, and the definitions that have a value of their own."""
        model, found = self.question.model.scenario(self.scenario), []
        for name in (*model.decided, *model.unknowns, *model.defined):
            with suppress(ClaimError):  # it is random, or a function, or about another scenario
                self.quantity(name)
                found.append(name)
        return found

    def subgames(self, place: int) -> tuple[Formula, ...]:
        """What is known when a move is made: the domain, and that earlier choices were open."""
        found = list(self.hyps)
        for earlier, move in enumerate(self.moves[:place]):
            for player in move.players:
                others = {x: other for other, x in player.rivals.items()}
                found += [*player.bounds, *(substituted(b, others) for b in player.bounds)]
                # One who deviates in a game may break another's constraint.
                own = () if move.is_game else player.constraints
                found += [c for c in own if not {*symbols(c)} & {*self.later(earlier)}]
        return conjuncts(found)

    def _translator(self) -> ScenarioTranslator:
        return ScenarioTranslator(self.question, choosing=self.scenario)

    def _read(self) -> tuple[Formula, Formula]:
        reader = self.reader
        assert isinstance(reader, ScenarioTranslator)
        with reader.in_scenario(self.scenario):
            players = [self._player(decision) for decision in reader.model.choices]
        self.moves = [
            Move(tuple(group)) for _, group in groupby(players, lambda p: p.decision.move)
        ]
        for place, move in enumerate(self.moves):
            for player in move.players:
                self._check_range(player, [*move.symbols, *self.later(place)])
                self._check_alike(player, place)
        # The laws of a function are looked up by what the claim mentions.
        stated = (f for p in players for f in (*p.bounds, *p.constraints, Rel(p.payoff, "!=")))
        return both(*(Rel(expr, "!=") for expr in expressions(*stated))), TRUE

    def _player(self, decision: Decision) -> Player:
        reader = self.reader
        objective, defined = reader.quantity(decision.objective)
        own = tuple(map(sp.Symbol, decision.names))
        return Player(
            decision,
            own,
            objective if decision.maximises else -objective,
            defined,
            conjuncts(map(reader.statement, decision.bounds)),
            conjuncts(map(reader.statement, decision.constraints)),
            reader.quantity(decision.players)[0] if decision.players else None,
            {rival(x.name): x for x in own} if decision.players else {},
        )

    def _check_alike(self, player: Player, place: int) -> None:
        """Identical players must stay so when one of those before them deviates."""
        if player.count is None:
            return
        stakes = [player.payoff, *expressions(*player.bounds, *player.constraints)]
        for first in (p for move in self.moves[:place] for p in move.players):
            for other, x in first.rivals.items():
                assert first.count is not None
                if any(
                    sp.cancel(stake.diff(other) - (first.count - 1) * stake.diff(x)) != 0
                    for stake in stakes
                ):
                    raise ClaimError(
                        f"identical players at two moves are not supported: those who choose "
                        f"{player.decision.label} may depend on {x} only through {x} + others({x})"
                    )

    def _check_range(self, player: Player, undecided: list[Expr]) -> None:
        named = {*symbols(*player.bounds)} & {*undecided} - {*player.symbols}
        if player.count is not None and player.count.has(*undecided):
            raise ClaimError(
                f"the number of players for {player.decision.label} is not yet decided"
            )
        if named:
            raise ClaimError(
                f"the range of {player.decision.label} names {min(map(str, named))}, which is not "
                "yet decided at that move; to limit a later or a rival choice, use subject_to"
            )


def game_of(model: Model, scenario: str, assuming: tuple[str, ...]) -> Game:
    """A scenario, on the domain that some of the model's assumptions leave.

    Its model carries the solutions of just those other scenarios that it names.
    """
    named: dict[str, Equilibrium] = {}
    while True:
        try:
            return Game(replace(model, assume=assuming, solution=named), scenario)
        except NotSolved as missing:
            if missing.scenario in named or missing.scenario not in model.solution:
                raise
            named = named | {missing.scenario: model.solution[missing.scenario]}
