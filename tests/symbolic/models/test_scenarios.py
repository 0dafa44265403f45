"""Scenarios of a model that decides nothing itself."""

import pytest

import echelon_statics as es
from echelon_statics.plots.canvas import offscreen

HIGH = {"high": {"a": "2*a"}}
HALF = es.Model(unknowns=["y"], conditions=["2*y == a"], scenarios=HIGH)
MARKET = {"unknowns": ["y"], "conditions": ["y == 10 - p"]}
PRICED = es.Model(**MARKET, scenarios={"opt": {"p": {"max": "p*y"}}})
# x = G′(x), which has either sign.
GENERAL = es.Model(
    functions={"G(u)": ["G''(u) <= 0"]},
    scenarios={"opt": {"x": {"max": "G(x) - x^2/2", "in": "real", "interior": True}}},
)
NOISY = {
    "random": {"X": "normal(0, 1)"},
    "definitions": {"sales": "a*y - y^2 + X", "mean": "E(sales)", "gap": "opt.mean - mean"},
    "scenarios": {"opt": {"y": {"max": "mean"}}},
}


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        (HALF, "high.y == y", "refuted"),
        (HALF, "high.y > 2*y", "refuted"),
        (HALF, "d(high.y, a) < 1", "refuted"),
        (HALF, "high.y == 2*y", "proved"),
        (PRICED, "opt.y == y", "refuted"),
        (PRICED, "opt.p*opt.y > p*y", "refuted"),
        (PRICED, "opt.y == 5", "proved"),
        (GENERAL, "opt.x > 0", "refuted"),
        (GENERAL, "opt.x >= 0", "refuted"),
        (GENERAL, "opt.x == G'(opt.x)", "proved"),
    ],
)
def test_a_scenario_has_its_own_unknowns_and_conditions(model, claim, verdict):
    result = es.prove(claim, model=model)
    assert result.verdict == es.verify(result.certificate).verdict == verdict


def test_conditions_that_are_not_linear_serve_only_outside_a_scenario():
    model = es.Model(unknowns=["y"], conditions=["y^3 + y == a"], scenarios=HIGH)
    assert es.prove("d(y, a) > 0", model=model).verdict == "proved"
    with pytest.raises(es.ClaimError, match="not linear"):
        es.prove("high.y == y", model=model)


def test_a_decision_without_a_formula_is_refused_beside_unknowns():
    decision = {"max": "G(y) - p^2", "interior": True}
    model = es.Model(**MARKET, functions={"G(u)": []}, scenarios={"opt": {"p": decision}})
    with pytest.raises(es.ClaimError, match=r"opt\.p has no formula"):
        es.prove("opt.p > 0", model=model)


def test_a_table_solves_the_scenario_and_has_no_column_for_its_decision():
    gain = {"max": "a*x - x^2 - x^6", "interior": True}
    model = es.Model(
        parameters={"a": "positive"}, definitions={"x": "0"}, scenarios={"opt": {"x": gain}}
    )
    entries = es.table(model=model).to_dict()["entries"]
    signs = {(entry["quantity"], entry["parameter"]): entry["sign"] for entry in entries}
    assert signs == {("x", "a"): "zero", ("opt.x", "a"): "positive"}


def test_a_plot_draws_a_definition_that_reads_a_scenario():
    mean, gap = es.plot_sweep(es.Model(**NOISY), "a", [1, 2], at={"y": 1}, ax=offscreen()).lines[:2]
    a = mean.get_xdata()
    assert [*mean.get_ydata()] == pytest.approx([*a - 1])
    assert [*gap.get_ydata()] == pytest.approx([*(a / 2 - 1) ** 2])


def values_in(outcome):
    return [(r.condition and r.condition.text, r.to_dict()["values"]) for r in outcome.regimes]


def test_solve_gives_the_unknowns_where_nothing_is_decided():
    found = es.solve(HALF)
    assert values_in(found[""]) == [(None, {"y": "a/2"})]
    assert values_in(found["high"]) == [(None, {"y": "a"})]
    assert values_in(es.solve(PRICED)[""]) == [("p < 10", {"y": "10 - p"})]


def test_solve_says_where_a_scenario_s_conditions_have_one_solution():
    model = es.Model(unknowns=["y"], real=["y"], conditions=["y == a + c*y"], scenarios=HIGH)
    [(condition, _)] = values_in(es.solve(model)["high"])
    assert condition == "c != 1"


def test_solve_names_what_keeps_a_scenario_unsolved():
    found = es.solve(es.Model(unknowns=["y"], conditions=["y^3 + y == a"], scenarios=HIGH))
    assert len(found[""].regimes[0].equations) == 1
    assert "not linear" in found["high"].unsolved


@pytest.mark.parametrize(("real", "noted"), [([], True), (["y"], False)])
def test_a_result_says_that_a_scenario_s_unknown_may_leave_its_range(real, noted):
    low = {"low": {"a": "1"}}
    model = es.Model(unknowns=["y"], real=real, conditions=["y == a - 3"], scenarios=low)
    result = es.prove("low.y < 0", model=model)
    assert result.verdict == "proved"
    assert any("even outside its range" in note for note in result.notes) == noted
