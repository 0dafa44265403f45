"""The value of a quantity at one point, to full floating-point accuracy."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import arb

from symbolic.algebra.balls import Point, rational
from symbolic.algebra.statements import symbols
from symbolic.functions import Undefined
from symbolic.language.errors import ClaimError
from symbolic.models.problem import problem_in
from symbolic.models.question import Question
from symbolic.typeset.style import style_of


def value_at(question: Question, point: Any, stage: int | None) -> float:
    """`point` maps names to numbers, or is a system with the fields h, L, b, lam, q or k."""
    question, size, given = style_of(question).at_point(point, stage)
    problem = problem_in(question, size)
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
