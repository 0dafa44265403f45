"""The signs of `derive` and `table`: who concludes them, and what they rest on."""

import pytest

import echelon_statics as es
from symbolic.kernel import signs
from symbolic.language.parse import parse
from symbolic.models.problem import problem_in
from symbolic.models.question import Question


def by_condition(quantity, x, **options):
    found = es.derive(quantity, x, model="free", **options)
    return found.sign, {case.condition and case.condition.text: case.sign for case in found.cases}


def test_each_piece_has_its_own_sign():
    assert by_condition("abs(x - 1)", "x") == ("mixed", {"x > 1": "positive", "x < 1": "negative"})
    overall, pieces = by_condition("max(x, 1)^2 + min(x, 1)*(a - 1)", "x")
    assert (overall, pieces) == ("mixed", {"x > 1": "positive", "x < 1": "mixed"})


def test_a_corner_counts_in_the_overall_sign():
    """The slope is 2|x − 1|, which is positive on each side and 0 between them."""
    overall, pieces = by_condition("max(x - 1, 0)^2 - max(1 - x, 0)^2", "x")
    assert (overall, set(pieces.values())) == ("nonnegative", {"positive"})


def test_a_piece_that_cannot_occur_is_left_out():
    assert by_condition("abs(x + 1)", "x") == ("positive", {None: "positive"})
    assert len(by_condition("abs(x - 1) + abs(x - 2) + abs(x - 3)", "x")[1]) == 4


def test_only_the_kernel_finds_a_sign():
    with pytest.raises(TypeError, match="kernel"):
        signs.Signs(frozenset({1}), frozenset(), False, None)
    case = problem_in(Question(parse("x - 1"), es.Model()), {})
    with pytest.raises(es.InvalidCertificate):
        signs.bounded(case, (), 1, False, [{"rule": "z3", "then": []}])
    point = {"stages": {}, "point": {"x": "2"}, "functions": {}}
    with pytest.raises(es.InvalidCertificate):
        signs.attained(case, (), -1, point)
    assert signs.attained(case, (), 1, point).word == "undecided"


def test_the_domain_and_the_warnings_are_stated():
    slope = es.derive("sqrt(2*K*D/h)", "k", model="free")
    table = es.table("sqrt(2*K*D/h)", "h", parameters=["k", "K"], model="free")
    for found in (slope, table):
        assert "Taken to be positive" in " ".join(found.to_dict()["notes"])
        assert "did you mean K?" in found.to_dict()["warnings"][0]
        assert "Warning: " in str(found)
        assert "Note: Taken to be positive" in str(found)
    assert not any("depend on K" in warning for warning in table.warnings)


@pytest.mark.parametrize(
    ("parameters", "note", "printed"),
    [
        ({"a": "positive", "w": "(0, a)"}, "w in (0, a)", "0 < w < a"),
        ({}, "Taken to be positive: a, w.", r"\(w\) be positive"),
    ],
)
def test_a_parameter_that_a_scenario_decides_keeps_its_stated_range(parameters, note, printed):
    """Without w > 0 the claim is false."""
    model = es.Model(
        parameters=parameters,
        decisions={"q": {"max": "(a - q - w)*q", "move": 2}},
        scenarios={"led": {"w": {"max": "w*q"}}},
    )
    result = es.prove("q < a/2", model=model)
    assert result.verdict == "proved"
    for found in (result, es.verify(result.certificate), es.table(model=model), es.solve(model)):
        assert note in str(found)
    assert printed in es.latex(result)


def test_a_scenarios_own_decision_is_not_taken_to_be_positive():
    model = es.Model(
        definitions={"y": "0"},
        decisions={"q": {"max": "(a - q - y)*q"}},
        scenarios={"entry": {"y": {"max": "(a - q - y)*y"}}},
    )
    assert "Taken to be positive: a." in es.solve(model).notes
