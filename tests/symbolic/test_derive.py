"""`derive` and `table`, and SymPy objects in and out."""

import math
import pickle

import numpy as np
import pytest
import sympy as sp

import echelon_statics as es

SYSTEM = es.System(h=[1, 0.5], L=[1, 2], b=9, lam=16, q=[4, 8])


@pytest.mark.parametrize(
    ("arguments", "options", "shown", "sign"),
    [
        (("c_s", "b"), {}, "√(λL)(φ(z) − z(1−ω))", "positive"),
        (("q_d", "k"), {"model": "RQ"}, "q_d/(2k)", "positive"),
        (("r_plus", "q"), {}, "−(1 − ω^u)", "negative"),
        (("q_d_u", "L[i]"), {"model": "RQ"}, "0", "zero"),
        (("cost_upper", "q"), {}, "h′_1·ω^l", "positive"),
        (("lam/(mu - lam)", "lam"), {"model": "free"}, "μ/(μ−λ)²", "undecided"),
    ],
)
def test_a_derivative_is_short(arguments, options, shown, sign):
    (case,) = es.derive(*arguments, **options).cases
    assert (str(case.formula), case.sign) == (shown, sign)


def test_the_three_cases_of_a_holding_cost():
    found = es.derive("r_plus", "h[i]")
    signs = {case.condition.text: case.sign for case in found.cases}
    assert signs == {"i < j": "zero", "i == j": "negative", "i > j": "positive"}
    assert found.sign == "mixed"
    assert r"\begin{cases}" in found.latex
    assert found.latex in found._repr_latex_()


def test_a_corner_gives_a_formula_for_each_side():
    found = es.derive("cost_lower", "q")
    assert sorted(case.formula.text for case in found.cases) == ["0", "h[N]*omega_u"]
    assert found.sign == "nonnegative"


def test_an_elasticity():
    assert es.derive("q_d_u", "k", model="RQ", elasticity=True).expression == "1/2"


def test_a_value_at_a_system():
    slope = es.derive("r_plus", "q")
    assert slope.at(SYSTEM) == pytest.approx(-0.5 / 9.5)
    assert slope.at(SYSTEM, stage=1) == pytest.approx(-1 / 10.5)
    assert es.derive("x^2*y", "x", model="free").at({"x": 3, "y": 0.5}) == 3


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (("r_plus", "h[i]"), {}, "name one"),
        (("r_plus", "h[3]"), {}, "lacks a stage"),
        (("c_s", "b"), {}, "1 stages"),
        (("r_plus", "k"), {"model": "RQ"}, "of model R"),
    ],
)
def test_a_system_that_does_not_fit_is_refused(arguments, options, cause):
    with pytest.raises(es.ClaimError, match=cause):
        es.derive(*arguments, **options).at(SYSTEM)


def test_the_table_has_the_signs_of_proposition_7_and_a_condition_where_mixed():
    signs = es.table("r_plus", "cost_upper", parameters=["b", "lam", "h[i]"])
    rows = [[cell and cell.sign for cell in row] for row in signs.cells]
    assert rows == [
        ["positive", "mixed", "zero", "negative", "positive"],
        ["positive", "positive", "positive", "positive", None],
    ]
    ((column, rises),) = [(c, cell.rises) for _, c, cell in signs.entries() if cell.rises]
    assert (column.parameter.text, rises.exact) == ("lam", True)
    assert es.prove("increasing(r_plus, lam)", assume=rises.condition).verdict == "proved"


def test_sympy_expressions_go_in_and_come_out():
    K, D, h = sp.symbols("K D h", positive=True)
    eoq = sp.sqrt(2 * K * D / h)
    assert (
        sp.simplify(
            es.derive(eoq, h).expr.subs({sp.Symbol(x.name): x for x in (K, D, h)}) - eoq.diff(h)
        )
        == 0
    )
    assert es.prove("concave(Q, K)", define={"Q": eoq}).verdict == "proved"
    assert es.prove(K / h + h * D >= 2 * sp.sqrt(K * D)).verdict == "proved"


def test_a_sympy_symbol_keeps_its_sign():
    x, y = sp.Symbol("x", real=True), sp.Symbol("y", nonnegative=True)
    assert es.prove(sp.exp(x) > 1).verdict == "refuted"
    assert es.prove(sp.exp(y) > 1).counterexample == {"y": "0"}
    assert es.prove(sp.erf(x) < 1).verdict == "proved"
    assert es.prove(sp.Gt(y + sp.pi, 3.14, evaluate=False)).verdict == "proved"
    with pytest.raises(es.ClaimError, match="real or an integer symbol"):
        es.prove(sp.Eq(sp.Symbol("n", imaginary=True), x, evaluate=False))


def test_a_lambdified_corner_warns_of_nothing_and_broadcasts():
    with np.errstate(all="raise"):
        slope = es.lambdify("max(sqrt(x), 2*x)", "x", model="free")(x=np.array([1 / 16, 4]))
    assert slope.tolist() == [2, 2]
    assert es.lambdify("2*x", "x", model="free")(x=np.ones(3)).shape == (3,)
    assert es.lambdify("1 - Phi(x)", model="free")(x=20) == pytest.approx(
        math.erfc(20 / 2**0.5) / 2, rel=1e-12, abs=0
    )


def test_a_result_pickles_and_has_no_truth_value():
    result = es.prove("increasing(r_plus, b)")
    assert str(pickle.loads(pickle.dumps(result))) == str(result)
    with pytest.raises(TypeError, match="verdict"):
        bool(result)
