"""A claim that the interior solution would make true, and that a binding bound makes false."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from symbolic.algebra.statements import Rel, both
from symbolic.kernel import points
from symbolic.kernel.goals import goals
from symbolic.kernel.proofs import problem_at
from symbolic.language.builders import all_of
from symbolic.language.tree import Node
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.search.tactics.prover import Prover
from symbolic.shorten.regimes import Solved


class Binding(NamedTuple):
    """`limits` bind at a counterexample. Where `interior` holds, they do not."""

    limits: Node
    interior: Node


def binding_at(question: Question, evidence: Mapping[str, Any]) -> Binding | None:
    """None unless a bound binds at the point, and there is one regime in which none does."""
    problem = problem_at(question, evidence, whole=True)
    values, functions = points.read_point(problem, evidence)
    others = [{x.name.partition("#")[0]: v} for x, v in values.items() if "#" in x.name]
    places = [values, *({x: other.get(x.name, v) for x, v in values.items()} for other in others)]
    limits: list[Node] = []
    interior: list[Node] = []
    for scenario in question.model.solution:
        solved = Solved(question.model, scenario)
        if (unbound := solved.unbound) is None:
            continue
        strict = [replace(rel, op=">") for rel in unbound.conditions]
        interior += map(solved.comparison, needed(solved.game, strict))
        for leaf in solved.leaves():
            if any(
                points.holds_at(problem, both(*leaf.conditions), at, functions) for at in places
            ):
                further = (limit for limit in leaf.binding if limit not in unbound.binding)
                limits += (solved.named(solved.equation(limit)) for limit in further)
    binds, inside = (all_of(list(dict.fromkeys(trees))) for trees in (limits, interior))
    return Binding(binds, inside) if binds and inside else None


def needed(problem: Problem, conditions: Sequence[Rel]) -> list[Rel]:
    """The conditions, less each that the domain and the others are shown to imply."""
    kept = list(conditions)
    for rel in conditions if len(conditions) > 1 else ():
        others = [other for other in kept if other != rel]
        if Prover(problem, {}, 1).prove_all(goals([*problem.hyps, *others], rel)) is not None:
            kept = others
    return kept
