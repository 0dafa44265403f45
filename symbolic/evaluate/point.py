"""The value of a quantity at one point, to full floating-point accuracy."""

import math
import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from keyword import iskeyword
from numbers import Real
from typing import Any

import sympy as sp
from flint import arb

from symbolic.algebra.balls import Point, rational
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import symbols
from symbolic.functions import Undefined
from symbolic.functions.general import OfLaw
from symbolic.language.errors import ClaimError
from symbolic.language.names import printed
from symbolic.models.model import Model
from symbolic.models.problem import problem_in
from symbolic.models.question import Question
from symbolic.typeset.style import style_of


def value_at(question: Question, point: Any, stage: int | None) -> float:
    """`point` maps names to numbers, or is a system with the fields h, L, b, lam, q or k."""
    question, size, given = style_of(question).at_point(point, stage)
    problem = problem_in(question, size)
    if problem.empty or problem.value.has(Undefined, OfLaw):
        raise ClaimError("the formula has no value here: see its functions and its assumptions")
    values = {}
    names = {
        x.name for x in sp.Tuple(problem.value, *problem.unknowns.solved.values()).free_symbols
    }
    given = by_our_names(given if isinstance(given, Mapping) else {}, names, question.model)
    left_out = {x: formula for x, formula in problem.unknowns.solved.items() if x.name not in given}
    value = replaced(sp.sympify(problem.value), left_out)
    for x in sorted(value.free_symbols, key=str):
        number: Any = given.get(x.name)
        if isinstance(number, bool) or not isinstance(number, Real | sp.Rational | sp.Float):
            raise ClaimError(f"the formula needs a number for {x.name}")
        if not math.isfinite(number):
            raise ClaimError(f"{x.name} must be finite")
        values[x] = rational(Fraction(str(number)))
    here = Point(values, 1024)
    defined = not set(symbols(problem.holds)) <= set(values) or here.truth(problem.holds)
    found = arb(here.value(value))
    if not (defined and found.is_finite() and math.isfinite(float(found))):
        raise ClaimError("the formula is undefined at this point")
    return 0.0 if found.contains(0) else float(found)


def by_our_names(
    values: Mapping[Any, Any], needed: Collection[str], model: Model
) -> dict[str, Any]:
    """A value may be given under the user's SymPy symbol, or under any spelling of its name."""
    found = {str(key): value for key, value in values.items()}
    spare = {printed(key): key for key in found if key not in needed}
    for name in needed:
        theirs = model.originals.get(name, name)
        spellings = (name, str(theirs), as_keyword(name), spare.get(printed(name)))
        if theirs in values:
            found[name] = values[theirs]
        elif key := next((key for key in spellings if key in found), None):
            found[name] = found[key]
    return found


def as_keyword(name: str) -> str:
    """`lambda` and `c[1]` cannot be keywords in Python, and `lambda_` and `c_1` can."""
    return f"{name}_" if iskeyword(name) else re.sub(r"[\[,.]", "_", name.removesuffix("]"))
