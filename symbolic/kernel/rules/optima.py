"""Rules that give the shape of an optimum, or of its value, from the shape of the objective.

Both rest on a checked equilibrium, in which the first move is one player's global maximum.
"""

from dataclasses import replace
from functools import cached_property

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import (
    Formula,
    Rel,
    Shape,
    both,
    conjuncts,
    expressions,
    guards,
    substituted,
    symbols,
)
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH
from symbolic.functions import Expr, Pick, Where, parts
from symbolic.kernel import responses, shapes
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step
from symbolic.language.parse import parse
from symbolic.models.games import game_of
from symbolic.models.problem import Problem
from symbolic.models.question import Question

# What a shape of −f says of f.
_NEGATED = {"increasing": "decreasing", "convex": "concave", "constant": "constant"}
_NEGATED |= {after: before for before, after in _NEGATED.items()}


class Maximum:
    """The first move of a solved scenario. `payoff` has the later choices put in."""

    def __init__(self, question: Question, scenario: str) -> None:
        require(scenario in question.model.solution, "the scenario has not been solved")
        self.equilibrium = solved = question.model.solution[scenario]
        self.game = game = game_of(question.model, scenario, solved.assuming)
        moves = solved.record["moves"]
        require(not game.moves[0].is_game, "the first move is not one player's")
        require("response" in moves[0], "the first choice has not been shown to be the best")
        following = responses.read_response(game, 1, moves[1]["response"]) if moves[1:] else None
        later = responses.continuation(game, 0, following, solved.record["unique"])
        self.player = responses.foreseeing(game.moves[0].players[0], later)
        self.is_only = bool(solved.record["unique"] and moves[0]["single"])
        stakes = sp.Tuple(self.player.payoff, *expressions(*self.limits, *self.player.defined))
        require(all(isinstance(p, Where) for p in parts(stakes, Pick)), "a payoff has two values")

    @property
    def limits(self) -> tuple[Formula, ...]:
        return conjuncts([*self.player.bounds, *self.player.constraints])

    @cached_property
    def best(self) -> dict[Expr, Expr]:
        outcome = self.equilibrium.outcome
        return {x: self.game.plain.stored(outcome[x.name]) for x in self.player.symbols}

    @cached_property
    def value(self) -> Expr:
        return replaced(self.player.payoff, self.best)

    @cached_property
    def solved_where(self) -> tuple[Formula, ...]:
        """Where `best` is known to be the best."""
        solved = self.equilibrium
        texts = (*solved.assumed, *(f"{slope} == 0" for slope in solved.implicit.values()))
        trees = (parse(text, max_length=MAX_STORED_LENGTH) for text in texts)
        return conjuncts([*self.game.hyps, *map(self.game.plain.statement, trees)])


def maximum_of(problem: Problem, scenario: str) -> Maximum:
    known = problem.question.view(_Maxima)
    if scenario not in known:
        known[scenario] = Maximum(problem.question, scenario)
    return known[scenario]


class _Maxima(dict[str, Maximum]):
    def __init__(self, question: Question) -> None:
        super().__init__()


class _Setting:
    """A shape, and the maximum that a step names. `premises` put its domain within the solved one.

    A parameter that the goal does not name takes any one value that its own range allows.
    """

    def __init__(self, problem: Problem, goal: Goal, step: Step) -> None:
        claim = goal.claim
        if not isinstance(claim, Shape) or claim.negated or claim.kind not in _NEGATED:
            raise InvalidCertificate("a rule for optima is used on another statement")
        require(claim.x not in problem.pinned, "a law may fail between two points")
        self.shape, self.maximum = claim, maximum_of(problem, entry(step, "scenario", str))
        self.unknowns = problem.unknowns.symbols
        self.named = {*symbols(*goal.hyps, *claim.domain, claim)}
        fixed = (hyp for hyp in goal.hyps if not shapes.moves(hyp, problem.moving(claim.x)))
        needed = self.maximum.solved_where
        apart = [hyp for hyp in self.maximum.game.hyps if not {*symbols(hyp)} & self.named]
        self.domain = conjuncts([*claim.domain, *fixed, *apart])
        self.premises = goals(self.domain, both(*needed))
        self.known = [hyp for hyp in self.domain if not shapes.moves(hyp, self.unknowns)]

    def is_claimed(self, value: Expr) -> list[Goal]:
        return goals(self.domain, both(*guards(value), Rel(self.shape.f - value, "==")))

    def choice(self, prefix: str) -> dict[Expr, Expr]:
        """New symbols for any choice."""
        found = {x: sp.Symbol(f"{prefix}.{x.name}") for x in self.maximum.player.symbols}
        require(not self.named & {*found.values()}, "a symbol is not new")
        return found

    def open_choice(self, choice: dict[Expr, Expr]) -> tuple[Expr, list[Formula], list[Formula]]:
        """The payoff of the choice, what limits it and stays put, and what limits it and moves.

        Where the payoff is defined may not depend on the parameter. That joins the premises.
        """
        player, x = self.maximum.player, self.shape.x
        limits = [substituted(limit, choice) for limit in self.maximum.limits]
        defined = [substituted(guard, choice) for guard in player.defined]
        payoff = replaced(player.payoff, choice)
        everything = sp.Tuple(payoff, *expressions(*limits, *defined))
        require(not everything.has(*self.unknowns), "the payoff names an implicit decision")
        still = [part for part in (*limits, *defined) if not shapes.moves(part, [x])]
        self.premises += goals([*self.known, *still], both(*defined, *guards(payoff)))
        return payoff, still, [limit for limit in limits if limit not in still]

    def has_shape(self, kind: str, f: Expr, given: list[Formula]) -> list[Goal]:
        hyps, defined = conjuncts([*self.known, *given]), guards(f)
        shape = replace(self.shape, kind=kind, f=f, guards=defined, domain=hyps)
        return goals(hyps, both(*defined, shape))


def envelope(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """The largest of some functions is increasing, decreasing, constant or convex if each is.

    The claim's function is `sign` times the first mover's best payoff in the `scenario`. Left to
    show: the shape of the payoff at any one open choice, `any.x`. A limit on the choice may move
    with the parameter only for a direction, and must then loosen in that direction.
    """
    setting, sign = _Setting(problem, goal, step), entry(step, "sign", int)
    require(sign in (1, -1), "a sign is 1 or -1")
    kind = setting.shape.kind if sign > 0 else _NEGATED[setting.shape.kind]
    require(kind != "concave", "a maximum of concave functions need not be concave")
    payoff, still, moving = setting.open_choice(setting.choice("any"))
    left = setting.has_shape(kind, payoff, still)
    for limit in moving:
        loosens = isinstance(limit, Rel) and limit.op in (">", ">=") and kind != "convex"
        require(loosens, "the open choices move with the parameter")
        left += setting.has_shape(kind, expressions(limit)[0], still)
    premises = setting.premises + setting.is_claimed(sign * setting.maximum.value)
    return Remaining(premises, left, reads_checked=True)


def topkis(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """Topkis (1978). If the gain from a higher choice rises with a parameter, so does the one best
    choice: otherwise a choice that was beaten at the lower value would be beaten at the higher too.

    The claim's function is the first mover's one decision in the `scenario`, whose open choices do
    not move. Left to show: the direction of the gain from `any.x` to `higher.x`.
    """
    setting = _Setting(problem, goal, step)
    kind, maximum = setting.shape.kind, setting.maximum
    require(kind in ("increasing", "decreasing", "constant"), "the rule is for directions")
    require(maximum.is_only and len(maximum.best) == 1, "the best choice is not one number")
    choices = setting.choice("any"), setting.choice("higher")
    (lower, first, moving), (higher, second, _) = map(setting.open_choice, choices)
    require(not moving, "the open choices move with the parameter")
    ((x, best),) = maximum.best.items()
    above = Rel(choices[1][x] - choices[0][x], ">")
    left = setting.has_shape(kind, higher - lower, [*first, *second, above])
    return Remaining(setting.premises + setting.is_claimed(best), left, reads_checked=True)
