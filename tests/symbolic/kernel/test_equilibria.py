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
