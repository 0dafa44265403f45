"""The kernel derives what makes a solution right from the model, and trusts no proposal."""

from copy import deepcopy
from functools import cache

import pytest

import echelon_statics as es
from symbolic.kernel import optimum
from symbolic.kernel.responses import read_response
from symbolic.models.games import game_of
from symbolic.search.solving.duties import Duties, Open


def monopoly(cost="(0, a)", **decision):
    decisions = {"q": {"max": "(a - q - c)*q"} | decision}
    return es.Model(parameters={"a": "positive", "c": cost}, decisions=decisions)


@cache
def certificate():
    return es.prove("q == (a - c)/2", model=monopoly()).certificate


@pytest.mark.parametrize(
    "model",
    [monopoly("positive"), monopoly(**{"in": "[0, 1]"}), monopoly(max="-(a - q - c)*q")],
    ids=["a bound binds below", "a bound binds above", "a minimum"],
)
def test_a_solution_does_not_pass_for_another_model(model):
    with pytest.raises(es.InvalidCertificate):
        es.verify(certificate() | {"model": model.to_dict()})


@pytest.mark.parametrize(
    "change",
    [
        lambda record: record["moves"][0]["response"]["values"].update(q="a/2"),
        lambda record: record["moves"][0]["proofs"].clear(),
        lambda record: record["moves"][0].pop("response"),
        lambda record: record.update(assuming=["c < a/2"]),
        lambda record: record.update(unique=False),
    ],
)
def test_a_changed_solution_is_refused(change):
    changed = deepcopy(certificate())
    change(changed["solution"][0])
    with pytest.raises(es.InvalidCertificate):
        es.verify(changed)


@pytest.mark.parametrize(
    ("decisions", "values", "purpose"),
    [
        ({"x": {"max": "x^3 - 3*x", "in": "[-2, 3]"}}, {"x": "-1"}, "only"),
        ({"x": {"max": "-(x^2 - 1)^2", "in": "real"}}, {"x": "1"}, "only"),
        ({"x": {"max": "-(x + 1)^2"}}, {"x": "-1"}, "feasible"),
        ({"x": {"min": "(x - y)^2"}, "y": {"min": "(y - x)^2"}}, {"x": "0", "y": "0"}, "only"),
        ({"x": {"min": "(x - y)^2"}, "y": {"max": "(y - x)^2"}}, {"x": "0", "y": "0"}, "best"),
    ],
    ids=["a local peak", "a tie", "out of range", "many equilibria", "no equilibrium"],
)
def test_a_near_miss_leaves_a_false_duty(decisions, values, purpose):
    game = game_of(es.Model(decisions=decisions), "", ())
    responses = {0: read_response(game, 0, {"values": values})}
    with pytest.raises(Open) as left:
        Duties(game).proofs(optimum.duties(game, 0, responses, True, optimum.Argument(single=True)))
    assert left.value.duty.purpose == purpose


def test_a_solution_on_a_line_gives_no_derivative_across_it():
    """x = max(b, c), whose slope in b is 0 on one side of b = c and 1 on the other."""
    decisions = {"x": {"min": "(x - b)^2", "in": "[c, inf)"}}
    model = es.Model(decisions=decisions, assume=["b == c"])
    level = es.prove("x == b", model=model).certificate
    assert es.prove("d(x, c) >= 0", model=model).certificate["solution"][0]["assuming"] == []
    for claim in ("d(x, b) == 1", "d(x, b) == 0"):
        with pytest.raises(es.InvalidCertificate, match="not been solved"):
            es.verify(level | {"claim": claim})
    decisions = {"x": {"min": "x", "in": "[max(c, 2), inf)"}}
    with pytest.raises(es.ClaimError, match="no room"):
        es.prove("d(x, c) == 1", model=es.Model(decisions=decisions, assume=["c >= 2", "c <= 2"]))


@pytest.mark.parametrize(
    "claim",
    ["x == 1", "a >= 1 implies x == 1", "a > 1 iff x == 1", "a > 1 implies concave(x, a)"],
)
def test_a_solution_under_a_premise_serves_only_under_it(claim):
    model = es.Model(decisions={"x": {"max": "(a - 1)*x", "in": "[0, 1]"}})
    proved = es.prove("a > 1 implies x == 1", model=model)
    assert es.verify(proved.certificate).verdict == "proved"
    with pytest.raises(es.InvalidCertificate, match="not been solved"):
        es.verify(proved.certificate | {"claim": claim})


def test_a_parameter_that_becomes_a_decision_loses_its_range():
    model = es.Model(
        parameters={"a": "positive", "k": "(0, a)"},
        decisions={"x": {"max": "k*x - x^2"}},
        scenarios={"chosen": {"x": "0", "k": {"max": "k*(4*a - k)"}}},
    )
    assert es.prove("chosen.k == 2*a", model=model).verdict == "proved"


def test_identical_players_do_not_move_twice():
    profit = "(1 - q - others(q) + x)*q - 5*x^2"
    alike = {"max": profit, "players": 3}
    with pytest.raises(es.ClaimError, match="at two moves"):
        es.prove("x > 0", model=es.Model(decisions={"x": alike, "q": alike | {"move": 2}}))


def test_a_decision_is_not_a_constant_in_a_definition():
    model = es.Model(definitions={"slope": "d(q, a)"}, decisions={"q": {"max": "(a - q)*q"}})
    assert "slope" not in game_of(model, "", ()).named
    with pytest.raises(es.ClaimError, match="is a decision"):
        es.prove("d(a*q, q) > 0", model=model)
