"""The trusted base, checked in ball arithmetic and on the exact solver."""

from itertools import product

import pytest
import sympy as sp

import echelon_statics as es
from symbolic.algebra.balls import Point
from symbolic.algebra.statements import both
from symbolic.functions import LEMMAS
from symbolic.kernel.points import ExactPoint
from symbolic.models.laws import lemma
from symbolic.serial.discrete import DISCRETE

SIZES = "1e-12 1e-4 0.1 0.49 0.5 0.75 0.999999 1 1.000001 1.7 3 8 25"
GRID = [0, *(sign * sp.Rational(size) for size in SIZES.split() for sign in (1, -1))]


@pytest.mark.parametrize("name", LEMMAS)
def test_a_lemma_holds_wherever_its_premises_do(name):
    law, tried = lemma(name), 0
    for values in product(GRID[:: 1 if len(law.variables) < 3 else 3], repeat=len(law.variables)):
        point = ExactPoint(dict(zip(law.variables, map(sp.Rational, values), strict=True)))
        if not point.truth(both(*law.premises)):
            continue
        tried += 1
        if law.conclusion.op == "==":
            assert abs(float(Point(point.values, 256).value(law.conclusion.expr))) < 1e-60, values
        else:
            assert point.truth(law.conclusion), values
    assert tried >= 10


# With one stage the bounds are the functions themselves, and ω rises with b alone.
MOVED_BY = {"omega": "b", "m": "lam"}


@pytest.mark.parametrize(
    ("function", "quantity"), [("reorder_point", "r_star"), ("best_cost", "cost_star")]
)
def test_the_discrete_lemmas_hold_on_the_exact_solver(function, quantity):
    for argument, move in DISCRETE[function].items():
        if move:
            shape = "increasing" if move[0] > 0 else "decreasing"
            claim = f"{shape}({quantity}, {MOVED_BY.get(argument, argument.replace('h', 'h[1]'))})"
            found = es.prove(claim, stages=1, demand="compound", cases=100)
            assert (found.verdict, found.cases) == ("tested", 100), claim
