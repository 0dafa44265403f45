"""Points that solve equations without a formula, and models with many unknowns."""

import math
from fractions import Fraction

import mpmath
import pytest

import echelon_statics as es


def ask(claim, *assume, **options):
    return es.prove(claim, **{"model": "free", "assume": list(assume), "timeout": 60} | options)


@pytest.mark.parametrize(
    ("equation", "gap"),
    [
        ("x^4 == x + 1", lambda x: x**4 - x - 1),
        ("x*exp(x) + log(1 + x) == 5", lambda x: x * mpmath.exp(x) + mpmath.log(1 + x) - 5),
    ],
)
def test_a_root_is_a_witness_and_a_counterexample(equation, gap):
    assert ask("x > 1/2", equation).verdict == "proved"
    found = ask("x < 1", equation).counterexample["x"]
    assert float(found) == pytest.approx(float(mpmath.findroot(gap, 1.2)), rel=1e-14)


@pytest.mark.parametrize(
    ("equation", "near"),
    [
        ("x^4 == x + 1", "1.2207440846"),  # right to ten digits only
        ("(x - 2)^2 + 1e-70 == 0", "2"),
        ("where(x - 2, 1e-70, -1e-70) + x == 2", "2"),
    ],
)
def test_a_near_miss_is_no_root(equation, near):
    stored = ask("x < 1", "x^4 == x + 1").certificate
    assert es.verify(stored).verdict == "refuted"
    stored = {**stored, "model": {"kind": "free", "assume": [equation]}}
    stored["counterexample"] = stored["counterexample"] | {"point": {"x": near}}
    stored.pop("repair", None)
    with pytest.raises(es.InvalidCertificate):
        es.verify(stored)


def test_a_square_is_taken_as_a_root():
    assert ask("log(1 + 1/x) < 1/y", "y^2 == x^2 + x").verdict == "proved"


def test_what_the_claim_does_not_use_is_not_reported():
    model = es.Model(unknowns=("q",), conditions=("q^5 + q == a + b",), assume=("c > d",))
    result = es.prove("a^2 > a", model=model)
    assert set(result.counterexample) == {"a"}
    stored = result.certificate["counterexample"]["point"]
    point = {x: Fraction(at) for x, at in stored.items()}
    assert math.isclose(point["q"] ** 5 + point["q"], point["a"] + point["b"])


def test_a_chain_of_twenty_unknowns():
    names = tuple(f"x{n}" for n in range(1, 21))
    conditions = ("x1 == a", *(f"x{n + 1} == a*x{n}" for n in range(1, 20)))
    model = es.Model(unknowns=names, conditions=conditions)
    assert es.prove("d(x20, a) > 0", model=model, timeout=60).verdict == "proved"
    assert es.prove("x20 > x19", model=model, timeout=60).verdict == "refuted"


def test_an_unknown_moves_with_the_points_that_are_compared():
    result = es.prove("linear(u - a, a)", model=es.Model(unknowns=("u",), conditions=("u == a^2",)))
    assert set(result.counterexample) == {"a", "u"}
    for point in (result.counterexample, *result.compared_with):
        a = Fraction(point["a"])
        assert f"is {float(a**2 - a):g} at a = {a}" in str(result)


def test_twenty_unknowns_that_all_depend_on_each_other():
    """In a ring with x1 = a + b·x20 and x(n+1) = x(n)/2, the slope of x1 is 1/(1 − b/2¹⁹)."""
    names = tuple(f"x{n}" for n in range(1, 21))
    conditions = ("x1 == a + b*x20", *(f"x{n + 1} == x{n}/2" for n in range(1, 20)))
    model = es.Model(unknowns=names, conditions=conditions, assume=("b < 1",))
    assert es.prove("d(x1, a) == 1/(1 - b/2^19)", model=model, timeout=60).verdict == "proved"


def test_a_shape_in_a_symbol_that_cancels_or_is_absent():
    model = es.Model(definitions={"m": "(a - 1)*p - 1", "f(a)": "c/(m + 2)"})
    assert es.prove("constant(f(a - 1), b)", model=model, timeout=60).verdict != "refuted"
