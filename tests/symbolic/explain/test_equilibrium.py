"""Each optimum in a written proof has its reason, and no reason is given that is not true."""

import re
from pathlib import Path

import pytest
import sympy as sp

import echelon_statics as es
from symbolic.algebra.statements import Rel
from symbolic.functions import Log
from symbolic.shorten.entailment import follows, has_room
from symbolic.shorten.peaks import peak_of

MODELS = Path(__file__).parents[3] / "examples" / "models"
a, x, y = sp.symbols("a x y")
POSITIVE = [Rel(symbol, ">") for symbol in (a, x, y)]


def told(claim, model):
    result = es.prove(claim, model=model, timeout=120)
    assert result.verdict == "proved"
    return " ".join(" ".join(map(str, result.steps)).split())


def test_each_other_piece_is_shown_to_be_no_better():
    words = told("w == (3*a - c)/6", MODELS / "encroachment.toml")
    assert "Where 2w ≥ a + c, we have supplier = (a−c)²/4, which is constant in w" in words
    assert "supplier = w(a−c), which increases in w there" in words
    assert "supplier = w(a−w)/2, which increases in w there" in words
    assert words.endswith("By continuity, no choice elsewhere does better.")


def test_a_constraint_binds_for_a_reason():
    words = told("w == c", MODELS / "two_part_tariff.toml")
    assert "The objective increases in fee, so the constraint retailer ≥ 0 binds" in words


def test_an_objective_that_is_not_concave_has_one_peak():
    price = {"p": {"max": "(p - c)*p^(-k)", "in": "(0, inf)"}}
    words = told("d(p, c) > 1", es.Model(decisions=price, assume=["k > 1"]))
    assert "The derivative in p has the sign of p + ck − kp, which decreases in p" in words
    assert "concave" not in words


def test_joint_concavity_shows_its_determinant():
    both = {"p, e": {"max": "p*(a + e - p) - k*e^2/2"}}
    words = told("e == p/k", es.Model(decisions=both, assume=["k > 1/2"]))
    assert "Hessian has determinant 2k − 1 ≥ 0" in words


def test_an_optimum_with_no_plain_reason_says_what_it_rests_on():
    both = {"s, q": {"max": "q*s*(1 - q - k*s)"}}
    assert "An exact comparison, by the solver z3," in told("q == 1/3", es.Model(decisions=both))


def test_a_root_solves_the_first_order_condition_and_no_device_for_its_ends():
    model = es.Model(decisions={"q": {"max": "a*q - q^4/2 - exp(q)"}})
    words = told("d(q, a) >= 0", model)
    assert "provided that the left side is not negative at the lower end" in words
    assert "min(" not in words


@pytest.mark.parametrize(
    ("payoff", "choices", "kind"),
    [
        (a * x - x**2, [x], "concave"),
        (x / (a + x**2), [x], "falling"),
        (x * y - x**2 - y**2, [x, y], "determinant"),
        (3 * x * y - x**2 - y**2, [x, y], None),
        (x**3 - a * x, [x], None),
        (-1 / (x - a) ** 2, [x], None),
    ],
)
def test_a_peak_has_a_reason_only_if_it_is_one(payoff, choices, kind):
    found = peak_of(payoff, choices, POSITIVE)
    assert (found and found.kind) == kind


def test_a_weak_fact_gives_no_strict_one():
    facts = [*POSITIVE, Rel(a - x, ">=")]
    assert follows(facts, Rel(a**2 - x**2, ">="))
    assert not follows(facts, Rel(a**2 - x**2, ">"))
    assert not has_room(facts, [Rel(x - a, ">=")])
    assert has_room(facts, [Rel(2 * x - a, ">=")])


def test_cube_roots_go_under_one_sign():
    model = es.Model(decisions={"T": {"min": "C/T + g*T^2/3", "in": "(0, inf)"}})
    assert "T = (3C/(2g))^(1/3)" in told("increasing(T, C)", model)


def test_a_proof_by_topkis_does_not_solve_the_first_move():
    words = told(
        "increasing(q, a)", es.Model(decisions={"q": {"max": "a*q - q^2", "in": "[0, K]"}})
    )
    assert "Topkis" in words
    assert "a/2" not in words


def test_an_assumed_interior_optimum_is_stated_once_and_before_the_claim():
    source = es.latex(es.prove("d(L, w) < 0", model=MODELS / "factor_demand.toml"))
    assert source.count("It is assumed") == 1
    assert source.index("It is assumed") < source.index(r"\begin{proposition}")


def test_the_constraints_that_bind_in_every_regime_are_named():
    words = told("peak_price + off_price == k", MODELS / "capacity.toml")
    assert re.search(r"At their solution, (K = peak|peak = K)\.", words)


def test_a_corner_of_a_concave_choice_shows_the_slope_on_each_side():
    model = es.Model(decisions={"x": {"min": "b*x^2 - a*x", "in": "[0, N]"}})
    assert re.search(
        r"does not jump up, since ∂x/∂N = \(\d if .*, else \d\)", told("concave(x, N)", model)
    )


def test_the_root_of_a_margin_stays_whole_in_a_derivative():
    """The production quantity's cost is √(2KDh(1 − D/P))."""
    model = es.Model(
        parameters={"K": "positive", "h": "positive", "D": "positive", "P": "(D, inf)"},
        definitions={"cost": "K*D/Q + h*Q*(1 - D/P)/2"},
        decisions={"Q": {"min": "cost", "in": "(0, inf)"}},
    )
    assert "= (P − 2D)√(Kh/(2DP(P−D)))\n" in str(es.derive("cost", "D", model=model))


@pytest.mark.parametrize("payoff", [Log(x**2) - x**2 / 2 + x, -1 / x**2 - x**2 + x])
def test_a_payoff_is_not_concave_across_a_pole(payoff):
    """Each has a negative second derivative, and a peak on each side of 0."""
    assert peak_of(payoff, [x], []) is None
    assert peak_of(payoff, [x], [Rel(x, ">=")])
