"""Solves the decisions of a model. The kernel checks each solution, and each is found once."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from symbolic.kernel.equilibria import with_solution
from symbolic.kernel.errors import InvalidCertificate
from symbolic.language.errors import ClaimError
from symbolic.models.equilibrium import Equilibrium
from symbolic.models.games import game_of
from symbolic.models.model import Model
from symbolic.models.premises import assumptions_for, differentiated, premises
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.models.scenarios import NotSolved
from symbolic.search.solving.errors import Unsolved

__all__ = ["Unsolved", "solved", "solved_model", "with_scenario"]

M = TypeVar("M", bound=Model)

MAX_REMEMBERED = 64
_MOVED = "An objective needs the scenario {} beyond the assumptions under which it was solved."

# (a model without its assumptions, a scenario) → each solution, with those that it names
_found: dict[tuple[str, str], list[dict[str, Equilibrium]]] = {}
_failed: dict[tuple[str, str, tuple[str, ...]], str] = {}


def solved(question: Question, unique: bool = False) -> Question:
    """The question, its model carrying the equilibrium of each scenario that it names.

    With `unique`, an equilibrium that may be one of several does not do. Raises `Unsolved`.
    """
    while question.model.has_equilibria:
        try:
            problems(question)
            break
        except NotSolved as missing:
            question = replace(question, model=_for_claim(question, missing.scenario, unique))
    if unique:
        _require_unique(question.model)
    return question


def _for_claim(question: Question, scenario: str, everywhere: bool) -> Model:
    """Solved on the whole domain; or, if that settles nothing, where the claim's premises hold."""
    model = question.model
    assuming = assumptions_for(model, differentiated(model, question.stated))
    given = () if everywhere else premises(question)
    try:
        whole = with_scenario(model, scenario, assuming)
    except Unsolved:
        if given and (narrow := _under_premises(model, scenario, (*assuming, *given))):
            return narrow
        raise
    if given and not whole.solution[scenario].every:
        return _under_premises(model, scenario, (*assuming, *given)) or whole
    return whole


def _under_premises(model: Model, scenario: str, assuming: tuple[str, ...]) -> Model | None:
    with suppress(Unsolved, InvalidCertificate):
        narrow = with_scenario(model, scenario, assuming)
        if narrow.solution[scenario].every:
            return narrow
    return None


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


def with_scenario(
    model: M, scenario: str, assuming: tuple[str, ...] | None = None, waiting: tuple[str, ...] = ()
) -> M:
    """With one scenario solved, after those that it names. `waiting` are the ones that name it."""
    if scenario in waiting:
        raise ClaimError(f"the decisions of {scenario or 'the model'} depend on their own outcome")
    if assuming is None:
        assuming = assumptions_for(model, set())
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
    tried: set[str] = set()
    while True:
        try:
            game = game_of(model, scenario, assuming)
            break
        except NotSolved as missing:
            if missing.scenario in tried:
                raise Unsolved(_MOVED.format(missing.scenario)) from None
            tried.add(missing.scenario)
            model = with_scenario(model, missing.scenario, assuming, (*waiting, scenario))
    if game.reader.unsettled:
        names = ", ".join(game.reader.unsettled)
        raise Unsolved(f"A decision rests on {names}, which may differ between equilibria.")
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
