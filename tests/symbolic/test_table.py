"""The rows that a sign table has when none are named."""

import echelon_statics as es


def signs(**model):
    entries = es.table(model=es.Model(**model)).to_dict()["entries"]
    return {(entry["quantity"], entry["parameter"]): entry["sign"] for entry in entries}


def test_a_random_quantity_has_no_row():
    definitions = {"sales": "a + noise", "revenue": "2*sales", "mean": "E(revenue)"}
    found = signs(
        parameters={"a": "positive"}, random={"noise": "normal(0, 1)"}, definitions=definitions
    )
    assert found == {("mean", "a"): "positive"}


def test_a_decision_of_one_scenario_has_a_row():
    found = signs(
        parameters={"a": "positive", "w": "(0, a)"},
        decisions={"q": {"max": "(a - q - w)*q", "move": 2}},
        scenarios={"led": {"w": {"max": "w*q"}}},
    )
    assert found["led.w", "a"] == "positive"  # w = a/2
    assert found["q", "w"] == "negative"  # q = (a - w)/2
