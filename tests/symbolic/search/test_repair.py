"""Repairs, against conditions that were derived by hand."""

import pytest

import echelon_statics as es
from echelon_statics.arguments import question
from symbolic.algebra.polynomials import TooLarge
from symbolic.language.parse import parse
from symbolic.search.repair import sufficiency


def ask(claim, *assume, real=()):
    return es.prove(claim, model="free", assume=list(assume), real=real)


@pytest.mark.parametrize(
    ("claim", "condition"),
    [
        ("x^2 - 2*x + 1 > 0", "x != 1"),
        ("1/(x - 1)^2 > 0", "x != 1"),
        ("increasing(x - 2*sqrt(x), x)", "x >= 1"),
        ("increasing(m + s*(sqrt(b/h) - sqrt(h/b)), s)", "b >= h"),
        ("increasing(log(x)/x, x)", "x <= exp(1)"),
        ("increasing(x - a*log(x), x)", "x >= a"),
        ("increasing(abs(x - a), x)", "x >= a"),
        ("concave(x^a, x)", "a <= 1"),
        ("linear(x^a, x)", "a == 1"),
        ("constant(a*x - b*x, x)", "a == b"),
        ("log(a) + log(b) > 2*log(c)", "b*a > c^2"),
        ("Phi(x) < 0.9", "x < Phi_inv(0.9)"),
    ],
)
def test_a_necessary_and_sufficient_condition(claim, condition):
    result = ask(claim)
    assert (result.holds_if, result.repair.exact) == (condition, True)
    assert ask(claim, result.holds_if).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "assume", "conditions"),
    [
        # It holds at a = c too, for any n.
        ("decreasing(n*(a - c)^2/(n + 1)^2, n)", [], {"n >= 1"}),
        # These hold on each of two intervals, but not on both together.
        ("decreasing(1/(x - 1), x)", ["x != 1"], {"x > 1", "x < 1"}),
        ("increasing(x^3 - 6*x^2 + 9*x, x)", [], {"x <= 1", "x >= 3"}),
        # It fails between about 1.86 and 4.54; the claim is not its own repair.
        ("exp(x) > x^3", [], {"x < 1", "x > 5"}),
    ],
)
def test_a_condition_that_is_only_sufficient(claim, assume, conditions):
    result = ask(claim, *assume)
    assert result.holds_if in conditions
    assert not result.repair.exact


@pytest.mark.parametrize(
    "claim", ["convex(sqrt(h/(b + h)), h)", "x + 1/x < 2", "increasing(1/x, x)"]
)
def test_a_claim_that_holds_nowhere_has_no_repair(claim):
    result = ask(claim)
    assert (result.verdict, result.holds_if) == ("refuted", None)


def test_the_converse_holds_at_corners():
    """At a = 1 the function is 0, and so concave whatever b is."""
    result = ask("concave((b - 1)*max(x - a*x, 0)*x, x)", "a <= 1")
    assert result.verdict == "refuted"
    assert not (result.repair and result.repair.exact and "a < 1" in result.holds_if)


@pytest.mark.parametrize(("assume", "exact"), [("1 <= x <= 2", True), ("1 <= x <= c", False)])
def test_the_converse_needs_room_to_move(assume, exact):
    """At c = 1 the range of x is one point, on which every function is increasing."""
    result = ask("increasing((a - b)*x, x)", assume)
    assert (result.holds_if, result.repair.exact) == ("a >= b", exact)


def test_the_converse_is_saved_and_checked():
    stored = ask("increasing(x - a*log(x), x)").certificate
    assert "if and only if x >= a" in str(es.verify(stored))
    narrower = ask("increasing(x - a*log(x), x)", "x >= 2*a").certificate
    forged = {"holds_if": "x >= 2*a", "witness": narrower["witness"], "cases": narrower["cases"]}
    assert "holds if x >= 2*a" in str(es.verify(stored | {"repair": forged}))
    for converse in (stored["repair"]["converse"], True, [], [{"case": "all", "proof": []}]):
        with pytest.raises(es.InvalidCertificate):
            es.verify(stored | {"repair": forged | {"converse": converse}})


@pytest.mark.parametrize("claim", ["x > 1", "a*x^2 > b + x", "x + 1/x <= 2"])
def test_a_repair_is_neither_the_claim_nor_one_point(claim):
    result = ask(claim)
    assert (result.verdict, result.holds_if) == ("refuted", None)


@pytest.mark.parametrize(
    ("claim", "assume", "solved"),
    [
        ("x^2 > 2", [], "x > √2"),
        ("x^5 - x >= 1", [], "x ≥ 1.1673…, that is, "),  # the root is 1.167303978
        ("x^3 - 3*x + 1 < 0", [], "0.3472… < x < 1.5320…, that is, "),  # 2cos 80° and 2cos 40°
        ("x^3 - 3*x + 1 < 0", ["x < 1"], "x > 0.3472…, that is, "),
    ],
)
def test_a_condition_in_one_symbol_is_solved(claim, assume, solved):
    assert f"if and only if {solved}" in str(ask(claim, *assume))


def test_a_condition_of_being_defined_is_not_shortened_by_itself():
    result = ask("increasing((log(y)*x)^y, x)", real=["x", "y"])
    assert result.holds_if.startswith("y > 0 and ")


def test_a_threshold_is_solved_through_a_sum_of_logarithms():
    claim = "threshold(log(x + a) + log(b) > log(x) + log(2*b), x)"
    assert "x < a" in str(ask(claim))


def test_a_condition_too_long_to_type_is_passed_over():
    claim = "x > " + " + ".join(f"1/(y + {n})" for n in range(1, 400))
    assert sufficiency(question("x > 1", model="free"), parse(claim, max_length=10**5), 1) is None


@pytest.mark.parametrize("error", [es.ClaimError("too long"), TooLarge()])
def test_a_limit_met_in_the_search_for_a_repair_loses_no_verdict(monkeypatch, error):
    def too_large(attempt):
        raise error

    monkeypatch.setattr("symbolic.search.repair.repairs", too_large)
    result = ask("x > 2")
    assert (result.verdict, result.holds_if) == ("refuted", None)
    assert "grew too large in the search for a condition" in result.notes[-1]
