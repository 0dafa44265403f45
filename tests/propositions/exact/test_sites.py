"""Floating point and balls share no solver, so each checks the other on every name."""

from fractions import Fraction
from itertools import islice

import pytest
from flint import arb

from numeric.certified.duals import at_precision
from propositions.exact.certain import Certain
from propositions.exact.conjecture import Conjecture
from propositions.exact.points import Move, Point, Sizes, more_spread, stochastically_larger
from propositions.exact.rough import Rough
from propositions.exact.sampling import Sampler
from propositions.model import Model
from symbolic.language.parse import parse
from symbolic.models.question import Question
from symbolic.serial.forms import forms
from symbolic.serial.solved import SOLVED


@pytest.mark.parametrize("kind", ["R", "RQ"])
@pytest.mark.parametrize("demand", ["poisson", "compound"])
def test_every_name_agrees(kind, demand):
    question = Question(parse("r_star > 0"), Model(kind=kind, demand=demand))
    drawn = (cases[0] for cases in islice(Sampler(Conjecture(question), seed=5), 41, None))
    points = islice((case.point for case in drawn if case.small and case.point.N <= 3), 8)
    table = forms(kind, demand) | {n: s for n, s in SOLVED.items() if kind in s.models}

    def compare():
        for point in points:
            rough, certain = Rough(point), Certain(point, lambda: None)
            for name, entry in table.items():
                for j in range(point.N if entry.final else 1, point.N + 1):
                    if getattr(entry, "curve", False):
                        y = int(rough.quantity("r_star", j)) + 2
                        ours, theirs = rough.curve(name, j, y), certain.curve(name, j, y)
                    else:
                        ours, theirs = rough.quantity(name, j), certain.quantity(name, j)
                    assert arb(ours).overlaps(arb(theirs) + arb(0, 1e-15)), (name, j, point)
                    assert arb(theirs).rad() < 1e-40

    at_precision(400, compare)


def sizes(*weights):
    return Sizes(Fraction(weight, sum(weights)) for weight in weights)


def test_the_orders_on_sizes():
    assert stochastically_larger(sizes(1, 3), sizes(1, 1))
    assert not stochastically_larger(sizes(1, 1), sizes(1, 1))
    assert not stochastically_larger(sizes(3, 0, 0, 0, 2), sizes(1, 1))  # the mean alone is larger
    assert more_spread(sizes(1, 0, 1), sizes(1, 2, 1))
    assert not more_spread(sizes(1, 2, 1), sizes(1, 0, 1))
    assert not more_spread(sizes(2, 0, 1), sizes(1, 2, 1))  # another mean


def test_moves_keep_what_they_should():
    values = {"b": 1, "lam": 1, "h[1]": 1, "h[2]": 3, "L[1]": 1, "L[2]": 1, "q[1]": 2, "q[2]": 6}
    point = Point(2, {key: Fraction(x) for key, x in values.items()}, sizes(1, 2, 1))
    assert point.moved(("q[2]",), Move("plus", Fraction(1))).row("q") == [3, 9]
    assert point.moved(("h[1]", "h[2]"), Move("times", Fraction(2))).row("h") == [2, 6]
    assert point.moved(("mu",), Move("plus", Fraction(2))).sizes.moments == (4, Fraction(1, 2))
    spread = point.moved(("sigma",), Move("spread", Fraction(1)))
    assert spread.sizes.moments == (2, Fraction(5, 4))
    assert point.reaches(spread, ("sigma",))
    assert not point.reaches(spread, ("mu",))
    assert not point.reaches(point.changed({"q[2]": Fraction(8)}), ("q[2]",))
