"""The brute-force solver finds equilibria that are known in closed form."""

from fractions import Fraction

import pytest

from tests.soundness.oracle.arithmetic import Undefined, Unsure
from tests.soundness.oracle.domain import Domain
from tests.soundness.oracle.notation import definitions, tree
from tests.soundness.trial import Trial

FIRMS = {"first": "(a - x - y)*x", "second": "(a - x - y - c)*y"}
COURNOT = {"definitions": FIRMS, "decisions": {"x": {"max": "first"}, "y": {"max": "second"}}}
COURNOT["scenarios"] = {"led": {"y": {"max": "second", "move": 2}}, "alone": {"y": "0"}}
# Arya, Mittendorf and Sappington (2007): w = a/2 - c/6 and q = 2c/3, if c < 3a/5.
ENCROACHMENT = {
    "definitions": {"supplier": "w*q + (a - q - s - c)*s"},
    "decisions": {
        "w": {"max": "supplier"},
        "q": {"max": "(a - q - s - w)*q", "move": 2},
        "s": {"max": "supplier", "move": 3},
    },
}
CROWD = {"decisions": {"x": {"max": "(a - x - others(x) - c)*x", "players": "5"}}}
BUDGET = {"decisions": {"x, y": {"max": "x*y", "subject_to": ["x + c*y <= a"]}}}


def newsvendor(law):
    return {"random": {"D": law}, "decisions": {"q": {"max": "a*E(min(q, D)) - c*q"}}}


def solved(model, formula, c):
    model = model | {"parameters": {"a": "positive", "c": "positive"}}
    point = Domain(Trial("known", formula, model)).point({"a": Fraction(6), "c": Fraction(c)}, {})
    return float(point.value(tree(formula)))


@pytest.mark.parametrize(
    ("model", "formula", "c", "expected"),
    [
        (COURNOT, "x", 1, 7 / 3),
        (COURNOT, "x", 4, 3),
        (COURNOT, "d(y, c)", 1, -2 / 3),
        (COURNOT, "led.x", 1, 3.5),
        (COURNOT, "led.x", "2.5", 3.5),  # the leader just keeps the follower out
        (COURNOT, "alone.first", 1, 9),
        (ENCROACHMENT, "w", 3, 2.5),
        (ENCROACHMENT, "q", 3, 2),
        (CROWD, "x", 3, 0.5),
        (BUDGET, "y", 2, 1.5),
        (newsvendor("uniform(1, 4)"), "q", 2, 3),
        (newsvendor("normal(3, 1)"), "q", "0.15", 4.959964),
        (newsvendor("normal(1, 1)"), "q", "5.85", 0),
        (newsvendor("exponential(2)"), "q + Var(D)", 3, 0.346574 + 0.25),
        (newsvendor("lognormal(0, 1)"), "Pr(D > q) + E(D)", 2, 1 / 3 + 1.648721),
    ],
)
def test_known_equilibria(model, formula, c, expected):
    assert solved(model, formula, c) == pytest.approx(expected, abs=1e-4)


def test_a_law_that_stands_for_a_table():
    table = {"cdf": "F", "pdf": "f", "on": "[1, inf)", "is": ["IFR"]}
    model = newsvendor(table) | {"parameters": {"a": "positive", "c": "positive"}}
    domain = Domain(Trial("known", "q", model))
    example = definitions({"D": "1 + 2*exponential(1)"})
    point = domain.point({"a": Fraction(6), "c": Fraction(3)}, example)
    found = [float(point.value(tree(text))) for text in ("q", "F(q)", "Var(D)")]
    assert found == pytest.approx([2.386294, 0.5, 4], abs=1e-4)
    assert domain.breaks_a_law(example) is None
    assert domain.breaks_a_law(definitions({"D": "1 + lomax(3)"})) == "it is not IFR"
    assert "range" in domain.breaks_a_law(definitions({"D": "weibull(2)"}))


@pytest.mark.parametrize(("gain", "error"), [("(x - c)^2", Undefined), ("min(x, c)", Unsure)])
def test_no_value_without_a_single_optimum(gain, error):
    with pytest.raises(error):
        solved({"decisions": {"x": {"max": gain}}}, "x", 1)


@pytest.mark.parametrize("limit", [n / 100 for n in range(51, 75, 2)])
def test_the_higher_of_two_peaks_may_lie_between_points_of_the_grid(limit):
    model = {"decisions": {"x": {"max": "(x - c)^2", "subject_to": [f"x <= {limit}"]}}}
    assert solved(model, "x", "0.25") == pytest.approx(limit, abs=1e-4)
