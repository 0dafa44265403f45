"""Solves the decisions of a model. The kernel checks each solution, and each is found once."""

import json
from dataclasses import replace
from typing import TypeVar

from symbolic.kernel.equilibria import with_solution
from symbolic.language.errors import ClaimError
from symbolic.models.equilibrium import Equilibrium
from symbolic.models.games import about_parameters, game_of
from symbolic.models.model import Model
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.models.scenarios import NotSolved
from symbolic.search.solving.errors import Unsolved

__all__ = ["Unsolved", "solved", "solved_model", "with_scenario"]

M = TypeVar("M", bound=Model)

MAX_REMEMBERED = 64

# (a model without its assumptions, a scenario) → each solution, with those that it names
_found: dict[tuple[str, str], list[dict[str, Equilibrium]]] = {}
_failed: dict[tuple[str, str, tuple[str, ...]], str] = {}


def solved(question: Question, unique: bool = False) -> Question:
    """The question, its model carrying the equilibrium of each scenario that it names.

    With `unique`, an equilibrium that may be one of several does not do. Raises `Unsolved`.
    """
    while question.model.decisions or question.model.scenarios:
        try:
            problems(question)
            break
        except NotSolved as missing:
            question = replace(question, model=with_scenario(question.model, missing.scenario))
    if unique:
        _require_unique(question.model)
    return question


def solved_model(model: M, unique: bool = True) -> M:
    """With every scenario solved."""
    for scenario in ("", *model.scenarios):
        if model.scenario(scenario).choices and scenario not in model.solution:
            model = with_scenario(model, scenario)
    if unique:
        _require_unique(model)
    return model


def _require_unique(model: Model) -> None:
    for scenario, equilibrium in model.solution.items():
        if not equilibrium.every:
            which = f"The scenario {scenario}" if scenario else "The model"
            raise Unsolved(f"{which} has an equilibrium, but it was not shown to be the only one.")


def with_scenario(model: M, scenario: str, waiting: tuple[str, ...] = ()) -> M:
    """With one scenario solved, after those that it names. `waiting` are the ones that name it."""
    if scenario in waiting:
        raise ClaimError(f"the decisions of {scenario or 'the model'} depend on their own outcome")
    assuming = about_parameters(model)
    key = json.dumps(replace(model, assume=()).to_dict()), scenario
    usable = [
        solutions
        for solutions in _found.get(key, ())
        if all({*each.assuming} <= {*assuming} for each in solutions.values())
        and (solutions[scenario].every or solutions[scenario].assuming == assuming)
    ]
    if usable:
        return replace(
            model, solution={**usable[0], **model.solution, scenario: usable[0][scenario]}
        )
    if why := _failed.get((*key, assuming)):
        raise Unsolved(why)
    while True:
        try:
            game = game_of(model, scenario, assuming)
            break
        except NotSolved as missing:
            model = with_scenario(model, missing.scenario, (*waiting, scenario))
    from symbolic.search.solving.induction import Induction  # which loads NumPy

    if len(_found) + len(_failed) > MAX_REMEMBERED:
        _found.clear()
        _failed.clear()
    try:
        record = {"assuming": list(assuming)} | Induction(game).record()
    except Unsolved as failure:
        _failed[*key, assuming] = str(failure)
        raise
    model = with_solution(model, scenario, record)
    named = (*game.question.model.solution, scenario)
    _found.setdefault(key, []).append({name: model.solution[name] for name in named})
    return model
