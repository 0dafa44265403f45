"""The value of a quantity at one point, to full floating-point accuracy."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import arb

from symbolic.algebra.balls import Point, rational
from symbolic.algebra.statements import symbols
from symbolic.functions import Undefined
from symbolic.language.errors import ClaimError
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.serial.stages import Cases, concrete, value


def at_stages(question: Question, N: int, j: int | None, i: int | None = None) -> Problem:
    """The question in one system of N stages, at stage j or else at the last."""
    model = question.model
    if question.stages not in (None, N):
        raise ClaimError(f"the formula is for {question.stages} stages, and the system has {N}")
    question = Question(question.tree, replace(model, stages=N, stage=j or model.stage or N))
    cases = Cases(question)
    if "i" in cases.used and i is None:
        raise ClaimError("i stands for any stage: name one, as in h[2]")
    stages = {"N": N} | ({"i": i} if i and "i" in cases.used else {})
    if not cases.admits(stages):
        raise ClaimError(f"a system of {N} stages lacks a stage that the formula names")
    return Problem(question, concrete(stages))


def value_at(question: Question, point: Any, stage: int | None) -> float:
    """`point` maps names to numbers, or is a system with the fields h, L, b, lam, q or k."""
    if not question.model.serial:
        problem, given = Problem(question, concrete({})), point
    elif isinstance(point, Mapping) or not hasattr(point, "h"):
        raise ClaimError("the paper's formulas take their values from a System")
    else:
        problem = at_stages(question, len(point.h), stage)
        given = _of_system(problem, point)
    if problem.empty or problem.value.has(Undefined):
        raise ClaimError("the formula has no value here: see its functions and its assumptions")
    values = {}
    for x in sorted(problem.value.free_symbols, key=str):
        number = given.get(x.name) if isinstance(given, Mapping) else None
        if isinstance(number, bool) or not isinstance(number, int | float | Fraction):
            raise ClaimError(f"the formula needs a number for {x.name}")
        if not math.isfinite(number):
            raise ClaimError(f"{x.name} must be finite")
        values[x] = rational(Fraction(str(number)))
    here = Point(values, 1024)
    defined = not set(symbols(problem.holds)) <= set(values) or here.truth(problem.holds)
    found = arb(here.value(sp.sympify(problem.value)))
    if not (defined and found.is_finite() and math.isfinite(float(found))):
        raise ClaimError("the formula is undefined at this point")
    return 0.0 if found.contains(0) else float(found)


def _of_system(problem: Problem, system: Any) -> dict[str, Any]:
    model, question = problem.question.model, problem.question
    if model.kind != system.model or (system.compound and model.demand != "compound"):
        demand = "compound" if system.compound else "poisson"
        raise ClaimError(f"the system is of model {system.model}, with {demand} demand")
    given = {name: getattr(system, name) for name in ("b", "lam", "k", "mu", "sigma")}
    for letter in "hL":
        given |= {f"{letter}[{n}]": x for n, x in enumerate(getattr(system, letter), 1)}
    stage = 0 if question.costs else value(question.j, problem.layout.examples[0])
    return given | {"q": system.q and system.q[stage - 1]}
