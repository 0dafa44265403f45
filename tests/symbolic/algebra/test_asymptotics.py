"""Expansions against direct evaluation in balls, which shares none of their reasoning."""

import random
from fractions import Fraction

import pytest
import sympy as sp
from flint import arb, fmpq

from symbolic.algebra.asymptotics import Approach, Inconclusive, Unsigned, limit
from symbolic.algebra.asymptotics.coefficients import Coefficients
from symbolic.algebra.asymptotics.limits import Expansion
from symbolic.algebra.asymptotics.scales import Scales
from symbolic.algebra.balls import Point, at_precision
from symbolic.algebra.statements import Rel
from symbolic.algebra.taylor import Jet
from symbolic.algebra.to_sympy import Reader
from symbolic.language.errors import ClaimError

x, a = sp.symbols("x a")
read = Reader({}).stored
WAYS = [Approach(x, *way) for way in ((sp.oo, -1), (-sp.oo, 1), (sp.S.Zero, 1), (sp.S.One, -1))]
SHAPES = "exp(#) exp(-#) log(#) sqrt(#) 1/# #^(1/3) #^2 Phi(#) Phi(-#) phi(#) erfc(#) abs(#)"
SHAPES += " #+# #+# #-# #-# #*# #/# #^# max(#,#) lambertw(#) Phi_inv(#)"


def formula(chance, depth):
    if not depth:
        return chance.choice(["x", "x", "x", "1+x", "1/x", "2", "1-x", "x/3"])
    first, *others = chance.choice(SHAPES.split()).split("#")
    inner = (f"({formula(chance, chance.randrange(depth))}){piece}" for piece in others)
    return first + "".join(inner)


def size(scale, t):
    total = arb(1)
    for generator, exponent in scale:
        base = t if isinstance(generator, int) else size(generator, t).exp()
        for _ in range(generator if isinstance(generator, int) else 0):
            base = base.log()
        total *= base ** arb(Point({}, 600).value(exponent))
    return total


def escapes(series, value, t):
    """Whether the value is certainly not the terms plus the remainder."""
    total = sum(size(m, t) * Point({}, 600).value(c) for m, c in series.terms)
    if series.remainder:
        total += size(series.remainder[0], t) * series.remainder[1]
    return not arb(value).overlaps(arb(total))


def test_the_remainder_holds_the_error_from_the_start_on():
    chance, checked = random.Random(1), 0
    for _ in range(700):
        text, way, start = formula(chance, 4), chance.choice(WAYS), chance.choice((2, 4, 30))
        expansion = Expansion(Scales(Coefficients([]), Fraction(start)), chance.randint(1, 4), way)
        try:
            series = at_precision(192, expansion.of, expr := read(text))
        except (Inconclusive, ClaimError):
            continue
        if series.remainder is None or series.remainder[1].is_finite():
            checked += 1
            for t in (fmpq(start * n, 4) for n in (4, 5, 9, 40, 4000)):
                at = -way.side * t if way.infinite else int(way.point) + way.side / t
                value = Point({x: at}, 600).value(expr)
                assert not at_precision(600, escapes, series, value, arb(t)), (text, way, t)
    assert checked > 250


@pytest.mark.parametrize(
    ("text", "point", "value"),
    [
        ("(1 + a/x)^x", sp.oo, "exp(a)"),
        ("x^a*exp(-x)", sp.oo, "0"),
        ("sqrt(x^2 + a*x) - x", sp.oo, "a/2"),
        ("x*(hazard(x) - x)", sp.oo, "1"),
        ("Phi_inv(x/(x + a))/sqrt(log(x))", sp.oo, "sqrt(2)"),
        ("lambertw(x)/log(x)", sp.oo, "1"),
        ("exp(x + exp(-x)) - exp(x)", sp.oo, "1"),
        ("x^x", 0, "1"),
        ("(exp(x) - 1 - x - x^2/2)/x^3", 0, "1/6"),
        ("(a^x - 1)/x", 0, "log(a)"),
    ],
)
def test_known_limits(text, point, value):
    way = Approach(x, sp.sympify(point), -1 if point else 1)
    assert limit(read(text), way, (Rel(a, ">"),)) == read(value)


def test_a_sign_that_the_facts_leave_open_is_asked_for():
    with pytest.raises(Unsigned):
        limit(read("x^(a - 1)"), WAYS[0], (Rel(a, ">"),))
    with pytest.raises(Unsigned):
        limit(read("exp(-a*x)"), WAYS[0], (Rel(a, ">="),))


@pytest.mark.parametrize("text", ["exp(x)/(1 + x)", "Phi_inv(x)*sqrt(x)", "x^x + lambertw(x)"])
def test_taylor_coefficients_are_the_derivatives(text):
    expr, here = read(text), Point({x: fmpq(3, 10)}, 128)
    found = at_precision(128, lambda: Jet(here, x, 4).coefficients(expr))
    for n, ball in enumerate(found):
        assert float(ball) == pytest.approx(float(here.value(expr / sp.factorial(n))), rel=1e-12)
        expr = expr.diff(x)
