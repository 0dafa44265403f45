"""threshold(A, x), against critical values that were worked out by hand or with mpmath."""

import json

import mpmath
import pytest
import sympy as sp

import echelon_statics as es


def ask(claim, *assume, **options):
    return es.prove(claim, **{"model": "free", "assume": list(assume), "timeout": 60} | options)


@pytest.mark.parametrize(
    ("claim", "side", "value"),
    [
        ("threshold(x^2 > a, x)", "above", "sqrt(a)"),
        ("threshold(a/x >= b, x)", "below", "a/b"),
        ("threshold(min(x, 2*x - a) > b, x)", "above", "Max(b, (a + b)/2)"),
    ],
)
def test_a_formula(claim, side, value):
    (found,) = ask(claim).thresholds
    assert found["holds"] == side
    assert sp.sympify(found["value"].replace("max", "Max")) == sp.sympify(value)


@pytest.mark.parametrize(
    ("claim", "gap"),
    [
        ("threshold(x^8 + x^3 - x > 1/2, x)", lambda x: x**8 + x**3 - x - 0.5),
        ("threshold(exp(x) > 3 - x, x)", lambda x: mpmath.exp(x) + x - 3),
    ],
)
def test_an_equation_and_its_digits(claim, gap):
    (found,) = ask(claim).thresholds
    assert found["equation"]
    assert float(found["digits"]) == pytest.approx(float(mpmath.findroot(gap, 1)), abs=1e-6)


def test_an_equation_with_parameters_has_no_digits():
    (found,) = ask("threshold(x + log(x) > a, x)").thresholds
    assert (found["holds"], found["value"], found["digits"]) == ("above", None, None)


@pytest.mark.parametrize(
    ("claim", "assume"),
    [
        ("threshold(x^2 > a, x)", ["x < 1"]),  # at a = 1 it never holds
        ("threshold(x + 1 > a, x)", []),  # at a = 1 it always does
        ("threshold((x - 1)^2 > 1/4, x)", []),
    ],
)
def test_a_missing_threshold_is_refuted(claim, assume):
    result = ask(claim, *assume)
    assert es.verify(result.certificate).verdict == "refuted"


def altered(claim, **fields):
    stored = json.loads(json.dumps(ask(claim).certificate))
    assert "Threshold: it holds for x above" in str(es.verify(stored))
    stored["cases"][0] |= fields
    return stored


@pytest.mark.parametrize("fields", [{"holds": "below"}, {"value": "2*sqrt(a)"}, {"value": "x"}])
def test_an_altered_formula_is_rejected(fields):
    with pytest.raises(es.InvalidCertificate):
        es.verify(altered("threshold(x^2 > a, x)", **fields))


@pytest.mark.parametrize("assumption", ["x < 1/2", "x > 0.8", "(x - 2)^2 > 1", "x != 3"])
def test_the_range_must_be_an_interval_around_the_critical_point(assumption):
    stored = altered("threshold(exp(x) > 3 - x, x)")
    stored["model"]["assume"] = [assumption]
    stored["witness"]["point"]["x"] = "1/4" if "<" in assumption else "5"
    with pytest.raises(es.InvalidCertificate):
        es.verify(stored)


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("threshold(x, x)", "a statement, then one parameter"),
        ("threshold(x > 1, 2*x)", "not a parameter"),
        ("threshold(x > 1, y)", "does not depend on y"),
        ("not threshold(x > 1, x)", "whole claim"),
    ],
)
def test_bad_input_is_named(claim, cause):
    with pytest.raises(es.ClaimError, match=cause):
        ask(claim)


def test_a_function_of_the_model_hides_it():
    assert ask("threshold(a, x) > a", define={"threshold(u, v)": "u + v"}).verdict == "proved"
