"""Checks the solution of a scenario, from its last move to its first. Only this makes an
`Equilibrium`.

A record has `assuming`, `unique`, and for each move a `response`, whether it is `single`, and the
`proofs` of its duties. The first moves may instead be `implicit`, where the model assumes that they
are interior.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, both, leaves
from symbolic.functions import Expr
from symbolic.kernel import optimum
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import goals
from symbolic.kernel.interior import Interior
from symbolic.kernel.optimum import Duty, Response
from symbolic.kernel.proofs import Checker
from symbolic.models.equilibrium import Equilibrium
from symbolic.models.games import Game, about_parameters, game_of
from symbolic.models.model import Model

M = TypeVar("M", bound=Model)


def with_solution(model: M, scenario: str, record: Mapping[str, Any]) -> M:
    """The model with one more scenario solved. Raises `InvalidCertificate`."""
    assuming = tuple(entry(record, "assuming", list))
    allowed = about_parameters(model)
    require(all(text in allowed for text in assuming), "a solution assumes what the model does not")
    equilibrium = _checked(game_of(model, scenario, assuming), record)
    return replace(model, solution={**model.solution, scenario: equilibrium})


def _checked(game: Game, record: Mapping[str, Any]) -> Equilibrium:
    checker, stored = Checker(), entry(record, "moves", list)
    unique = entry(record, "unique", bool)
    require(len(stored) == len(game.moves), "a solution needs a response for each move")
    implicit = sum("response" not in move for move in stored)
    responses: dict[int, Response] = {}

    def show(wanted: Iterable[Duty], record: Any, key: str) -> None:
        checker.proves(game, [duty.goal for duty in wanted], entry(record, key, list))

    for place in reversed(range(implicit, len(stored))):
        move = stored[place]
        responses[place] = optimum.read_response(game, place, entry(move, "response", dict))
        show(
            optimum.duties(game, place, responses, unique, entry(move, "single", bool)),
            move,
            "proofs",
        )
    for place in (n for n in responses if unique and not stored[n]["single"]):
        require(not implicit, "a move after an implicit one has ties")
        show(optimum.on_path(game, place, responses), stored[place], "on_path")
    some = True
    if implicit:
        require(unique, "a move after an implicit one has several solutions")
        interior = Interior(game, implicit, responses.get(implicit))
        if some := "global" in record:
            show(interior.is_global(), record, "global")
        outcome, slopes, assumed = interior.outcome, interior.slopes, interior.assumed()
    else:
        outcome = {x: responses[0].value(x, unique) for x in game.later(-1)}
        slopes, assumed = {}, []
    assumed += _strictly_inside(game, outcome)
    renamed = {x: sp.Symbol(f"{game.scenario}.{x.name}") for x in slopes if game.scenario}
    return Equilibrium(
        record=record,
        assuming=tuple(record["assuming"]),
        outcome={x.name: text_of(value.xreplace(renamed)) for x, value in outcome.items()},
        implicit={
            x.xreplace(renamed).name: text_of(e.xreplace(renamed)) for x, e in slopes.items()
        },
        assumed=tuple(text_of(replace(r, expr=r.expr.xreplace(renamed))) for r in assumed),
        every=unique,
        some=some,
        continuous=unique and bool(implicit or stored[0]["single"]),
        readings=tuple(_readings(game)),
        lemmas=tuple(checker.lemmas),
        uses_z3=checker.uses_z3,
    )


def _strictly_inside(game: Game, outcome: Mapping[Expr, Expr]) -> list[Rel]:
    """No bound or constraint binds, for a decision that is assumed to be interior."""
    values = optimum.at_leaf(game, outcome)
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
