"""What it takes for the functions of a counterexample to obey their laws everywhere.

Everywhere is the whole line. It is a half-line in an argument that the question keeps there.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic.algebra.statements import (
    Formula,
    Rel,
    both,
    expressions,
    guarded,
    guards,
    mapped,
    smooth,
    substituted,
    symbols,
)
from symbolic.functions import Expr, Undefined, parts
from symbolic.kernel import points
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.models.problem import Problem

HALF_LINES = {"positive": ">", "nonnegative": ">="}
Ranges = Mapping[str, Sequence[str]]  # function → for each argument, "real" or a half-line


def read_ranges(problem: Problem, evidence: Any) -> Ranges:
    given = entry(evidence, "ranges", dict) if "ranges" in evidence else {}
    found = {name: given.get(name, ["real"] * count) for name, count in problem.arities.items()}
    for name, words in found.items():
        fits = isinstance(words, list) and len(words) == problem.arities[name]
        require(fits and all(w in ("real", *HALF_LINES) for w in words), "a range is not known")
    return found


def kept_within(problem: Problem, name: str, place: int, word: str) -> list[Goal]:
    """That one argument of a function lies in a range, wherever the question reads it."""
    if word not in HALF_LINES:
        return []
    applied = parts(sp.Tuple(*expressions(*problem.hyps, problem.holds)), Undefined)
    args = dict.fromkeys(part.args[place] for part in applied if part.spelling == name)
    # A decision is compared with others in its range, so its optimality must not narrow the reads.
    free = problem.question.model.has_equilibria
    hyps = [h for h in problem.hyps if not (free and isinstance(h, Rel) and h.op == "==")]
    found = []
    for arg in args:
        # Nor may a law narrow its own range, as G′ < 0 would by making x = 1 of G(x) = G(1).
        inner = {*parts(arg, Undefined)}
        known = [h for h in hyps if inner >= {*parts(sp.Tuple(*expressions(h)), Undefined)}]
        found += goals([*known, *guards(arg)], Rel(arg, HALF_LINES[word]))
    return found


def laws_of(problem: Problem, name: str, function: Expr) -> list[tuple[Formula, Formula]]:
    """What a given function must satisfy, in its own variables: each premise, and what follows."""
    body, formals = function.expr, function.variables
    found = [(both(), both(*guards(body), *smooth(body, formals)))]
    for law in problem.declared:
        if law.stated and law.function == name:
            renamed = dict(zip(law.variables, formals, strict=True))
            premise, conclusion = (
                substituted(
                    mapped(part, lambda e: points.instantiated(e, {name: function})), renamed
                )
                for part in (both(*law.premises), law.conclusion)
            )
            assert isinstance(conclusion, Rel)
            found.append((premise, guarded(replace(conclusion, guard=False))))
    return found


def law_goals(
    problem: Problem, values: points.Place, functions: points.Functions, ranges: Ranges
) -> list[Goal]:
    """Each function is smooth and lawful on its range, at the point's values of the parameters."""
    require(not problem.pinned & set(values.root), "a law's parameter is not given exactly")
    found: list[Goal] = []
    for name in (name for name in functions if name in problem.question.model.undefined):
        function = functions[name]
        formals, words = function.variables, ranges.get(name, ())
        on = [Rel(x, HALF_LINES[w]) for x, w in zip(formals, words, strict=False) if w != "real"]
        for law in (law for law in problem.declared if law.stated and law.function == name):
            require(not set(symbols(law.conclusion)) & set(formals), "a name has two meanings")
        fixed = {x: value for x, value in values.items() if x not in formals}
        for premise, conclusion in laws_of(problem, name, function):
            found += goals([*on, substituted(premise, fixed)], substituted(conclusion, fixed))
    return found


def lawful_goals(problem: Problem, evidence: Any) -> list[Goal]:
    """The goals that the field `laws` of a point proves."""
    ranges = read_ranges(problem, evidence)
    found = [
        goal
        for name, words in ranges.items()
        for place, word in enumerate(words)
        for goal in kept_within(problem, name, place, word)
    ]
    return found + law_goals(problem, *points.read_point(problem, evidence), ranges)
