"""Subdivision never confirms a bound that one point of the box breaks."""

import random
from fractions import Fraction

import sympy as sp
from flint import arb

from symbolic.algebra.balls import Point, rational
from symbolic.algebra.to_sympy import Reader
from symbolic.kernel.intervals import positive_on
from symbolic.language.errors import ClaimError
from tests.symbolic.algebra.test_asymptotics import formula

x = sp.Symbol("x")


def test_a_bound_just_above_a_value_is_refused_and_one_below_all_is_mostly_confirmed():
    chance, tried, confirmed = random.Random(2), 0, 0
    while tried < 120:
        try:
            f = Reader({}).stored(f"{formula(chance, 3)} - ({formula(chance, 2)})")
        except ClaimError:
            continue
        low = Fraction(chance.randint(-20, 20), 10)
        grid = [low + Fraction(n, 20) for n in range(chance.randint(2, 40))]
        values = [arb(Point({x: rational(at)}).value(f)) for at in grid]
        if all(abs(value) < 1000 for value in values):
            tried += 1
            least, box = sp.Rational(min(map(float, values))), {x: (grid[0], grid[-1])}
            assert not positive_on(f - least - sp.Rational(1, 10**9), box, 60, order=8), (f, box)
            confirmed += positive_on(f - least + sp.Rational(1, 100), box, 60, order=8)
    assert confirmed > 90
