"""The quantities that a table, a solution or a plot shows when none are named."""

import pytest

import echelon_statics as es
from echelon_statics.plots.canvas import offscreen


def signs(**model):
    entries = es.table(model=es.Model(**model)).to_dict()["entries"]
    return {(entry["quantity"], entry["parameter"]): entry["sign"] for entry in entries}


def test_a_random_quantity_has_no_row():
    definitions = {"sales": "a + noise", "revenue": "2*sales", "mean": "E(revenue)"}
    found = signs(
        parameters={"a": "positive"}, random={"noise": "normal(0, 1)"}, definitions=definitions
    )
    assert found == {("mean", "a"): "positive"}


def test_a_solution_leaves_out_a_random_quantity():
    model = es.Model(
        random={"noise": "normal(0, 1)"},
        definitions={"sales": "y + noise", "mean": "E(sales)"},
        unknowns=["y"],
        conditions=["2*y == a"],
    )
    (regime,) = es.solve(model)[""].regimes
    assert {name: value.text for name, value in regime.values.items()} == {
        "y": "a/2",
        "mean": "a/2",
    }


def test_a_plot_leaves_out_a_random_quantity():
    definitions = {"sales": "a + noise", "mean": "2*E(sales)"}
    model = es.Model(random={"noise": "normal(0, 1)"}, definitions=definitions)
    (line,) = es.plot_sweep(model, "a", [1, 2], ax=offscreen()).lines
    assert [*line.get_ydata()] == pytest.approx([*2 * line.get_xdata()])


def test_a_decision_of_one_scenario_has_a_row():
    found = signs(
        parameters={"a": "positive", "w": "(0, a)"},
        decisions={"q": {"max": "(a - q - w)*q", "move": 2}},
        scenarios={"led": {"w": {"max": "w*q"}}},
    )
    assert found["led.w", "a"] == "positive"  # w = a/2
    assert found["q", "w"] == "negative"  # q = (a - w)/2
