"""SymPy in and SymPy out. Expected values are SymPy's own, or are worked by hand."""

import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy.stats import norm
from sympy import stats

import echelon_statics as es
from symbolic.inputs.floats import meant_by

a, b, x, y = sp.symbols("a b x y", positive=True)
r = sp.Symbol("r", real=True)
plain, k = sp.symbols("z k")
n = sp.Symbol("n", integer=True, positive=True)
u, F = sp.Function("u"), sp.Function("F")
c = sp.IndexedBase("c", positive=True)
RISING = [F(a, b).diff(a) > 0, F(a, b).diff(b) > 0]
SAW = sp.Piecewise((x, x < 1), (x - 1, True))
HUBER = sp.Piecewise((x**2 / 2, x < a), (a * x - a**2 / 2, True))


def verdict(claim, **about):
    return es.prove(claim, timeout=120, **about).verdict


@pytest.mark.parametrize(
    "expr",
    [
        sp.Max(r - 1, 0).diff(r),
        sp.Heaviside(r, 0) + 3 * sp.Heaviside(1 - r, 1),
        sp.Abs(r - 1).diff(r),
        sp.Piecewise((r, r < 0), (5, sp.Eq(r, 1)), (r**2, (r > 0) & (r <= 2)), (-1, True)),
        sp.Piecewise((1, (r <= -1) | sp.Ne(r, 2) & (r >= 1)), (sp.exp(r), True)),
        sp.Piecewise((r, r < 1), (1, True)) + sp.Piecewise((r**2, r > 2), (4 * r - 4, True)),
        sp.Sum(k * r**k, (k, 1, 4)) + sp.Product(r + k, (k, 1, 3)),
        sp.LambertW(r**2) * sp.pi + sp.E,
        sp.tanh(r) + sp.asinh(r) + sp.erfc(r) + sp.erfinv(r / 4),
        sp.Piecewise((r**2 / 2, r < 1), (r - 0.5, r < 2), (3 / r, True)),
        sp.Piecewise((sp.sqrt(r), 2 * r >= 2), (r, True)),
        stats.cdf(stats.Normal("Z", 1, 2))(r),
        sp.Subs(sp.Derivative(k**3, k), k, r + 1),
    ],
    ids=str,
)
def test_a_value_is_what_sympy_says_even_at_a_jump(expr):
    function = es.lambdify(expr)
    for point in (-2, -1, 0, sp.Rational(1, 2), 1, 2, 3):
        assert function(r=float(point)) == pytest.approx(float(expr.doit().subs(r, point)))


@pytest.mark.parametrize(
    ("claim", "about", "expected"),
    [
        (u(b * x).diff(x) > 0, {"functions": {"u(y)": "u'(y) > 0"}}, "proved"),
        (u(b * x).diff(x) < 0, {"functions": {u(y): u(y).diff(y) > 0}}, "refuted"),
        (F(x, 2 * x).diff(x) > 0, {"functions": {F(a, b): RISING}}, "proved"),
        (sp.Max(x - y, 0).diff(x) * x + 1 > 0, {}, "proved"),
        ("concave(f, x)", {"define": {"f": sp.Piecewise((x, x < 0.5), (0.5, True))}}, "proved"),
        ("increasing(f, x)", {"define": {"f": SAW}}, "not proved"),
        ("increasing(f, x)", {"define": {"f": HUBER}}, "proved"),
        (sp.Ge(sp.Piecewise((1, x < 1)), 0, evaluate=False), {}, "not proved"),
        (r > 0, {"assume": sp.Q.positive(r - 1)}, "proved"),
        (sp.Abs(plain).diff(plain) * plain > 0, {"assume": sp.Q.negative(plain)}, "proved"),
        (plain**3 < 0, {"assume": sp.Q.negative(plain)}, "proved"),
        (plain**3 > 0, {"assume": sp.Q.real(plain)}, "refuted"),
        ("increasing(f, z)", {"define": {"f": plain**2}, "assume": plain >= -10}, "refuted"),
        ("increasing(f, z)", {"define": {"f": plain**2}, "assume": plain <= 10}, "proved"),
        (r > 1, {"assume": sp.solve(2 * r > 4, r)}, "proved"),
        ("concave(f, x)", {"define": {"f": x**a}, "assume": [a > 0, a < 1, True]}, "proved"),
        ("f(2) > f(1)", {"define": {"f": sp.Lambda(r, r**3)}}, "proved"),
        ("y > 0", {"define": {"y": sp.Function("v", positive=True)(x)}}, "proved"),
        ("y > 0", {"define": {"y": u(x)}}, "refuted"),
        (sp.Ge(n**2, n, evaluate=False), {}, "proved"),
        (sp.Eq(sp.Symbol("σ"), sp.Symbol("sigma")), {}, "refuted"),
        (sp.Eq(sp.Symbol("k^*"), sp.Symbol("k_star")), {}, "refuted"),
        (sp.Eq(sp.Dummy("t"), sp.Dummy("t")), {}, "refuted"),
        (sp.Function("phi")(x).diff(x) < 0, {}, "refuted"),
        (sp.Function("phi")(x).diff(x) > 0, {"functions": {"phi(t)": "phi'(t) > 0"}}, "proved"),
        (sp.Function("loss")(x) > 0, {}, "refuted"),
        (sp.Function("ln")(x) < x, {}, "refuted"),
        (sp.Eq(sp.Function("d")(x, y), 0), {}, "refuted"),
    ],
    ids=str,
)  # fmt: skip
def test_verdicts(claim, about, expected):
    if expected == "not proved":
        assert verdict(claim, **about) != "proved"
    else:
        assert verdict(claim, **about) == expected


@pytest.mark.parametrize(
    ("claim", "about", "cause"),
    [
        (sp.sin(x) < x, {}, "sin is not part"),
        (x > sp.Symbol("x"), {}, "same name"),
        (c[n] > c[k], {}, "may be the same entry"),
        (sp.Symbol("m", even=True) > 1, {}, "no more than a sign"),
        (sp.Eq(sp.LambertW(r, -1), y, evaluate=False), {}, "principal branch"),
        (x > 1, {"assume": x < 0}, "False"),
        (x > 0, {}, "already reduced"),
        (sp.Function("pi")(x) > sp.pi, {}, "hides"),
    ],
    ids=str,
)
def test_refusals(claim, about, cause):
    with pytest.raises(es.ClaimError, match=cause):
        es.prove(claim, **about)


def test_a_model_takes_sympy_and_keeps_its_symbols():
    model = es.Model(
        unknowns=[r], conditions=[sp.Eq(u(r).diff(r), x)], functions={u(r): u(r).diff(r, 2) < 0}
    )
    found = es.derive("r", "x", model=model)
    assert found.sign == "negative"
    assert found.expr == 1 / u(r).diff(r, 2)
    assert es.verify(es.prove("decreasing(r, x)", model=model).certificate).verdict == "proved"


def test_model_may_be_a_path(tmp_path):
    (path := tmp_path / "m.toml").write_text('[definitions]\nf = "√x"\n', encoding="utf-8")
    for model in (path, str(path)):
        assert verdict("concave(f, x)", model=model) == "proved"


@pytest.mark.parametrize(
    "name", ["k^*", "c_{u}", "w^h_0", r"\bar{x}", "p'", r"\lambda", "σ", "if", "2x", "a b", "x²"]
)
def test_a_derivative_is_in_the_users_own_symbol(name):
    symbol = sp.Symbol(name, positive=True)
    assert es.derive(symbol**3, symbol).expr == 3 * symbol**2


@pytest.mark.parametrize(
    ("expr", "variable"),
    [
        (x**a, x),
        (c[1] * c[2] ** 2, c[2]),
        (sp.Function("phi", positive=True)(a * x) * x, x),
        (F(a * x, x * y), x),
        (sp.erf(r) * sp.LambertW(x), r),
        (sp.exp(-(r**2) / 2) / sp.sqrt(2 * sp.pi), r),
    ],
    ids=str,
)
def test_a_derivative_is_sympys_own(expr, variable):
    found = es.derive(expr, variable, timeout=120).expr
    example = (F, sp.Lambda((a, b), a**2 * b**3))
    assert sp.simplify((found - expr.diff(variable)).subs(*example).doit()) == 0
    assert pickle.loads(pickle.dumps(found)) == found


def test_the_normal_functions_go_out_and_come_back():
    slope = es.derive("x*Phi_inv(w)", "x", model="free", define={"w": 1 / (1 + a)}).expr
    assert float(slope.subs(a, 3)) == pytest.approx(norm.ppf(0.25))
    assert sp.lambdify(a, slope)(3.0) == pytest.approx(norm.ppf(0.25))
    assert verdict(slope.diff(a) < 0) == "proved"


def test_text_keeps_plain_symbols_and_a_point_may_have_sympy_keys():
    assert es.derive("x^2", "x", model="free").expr == 2 * sp.Symbol("x")
    star = sp.Symbol("k^*", positive=True)
    assert es.derive(star**2 * a, star).at({star: sp.Rational(3, 2), a: 2}) == 6


@pytest.mark.parametrize(
    ("number", "meant"),
    [
        (1 / 3, "1/3"),
        (1 - 0.7, "3/10"),
        (-0.1 - 0.2, "-3/10"),
        (0.3 / (1 - 0.3), "3/7"),
        (1 - 0.999, "1/1000"),
        (1e9 / 3, "1000000000/3"),
        (np.float32(1 / 3), "1/3"),
        (0.333333, "0.333333"),
        (1 + 1e-13, "1.0000000000001"),
        (1.2345678912345e-20, "1.2345678912345e-20"),
        (math.sqrt(2), repr(math.sqrt(2))),
    ],
)
def test_a_float_is_the_fraction_within_its_rounding(number, meant):
    assert meant_by(sp.sympify(number)) == Fraction(meant)


def test_no_float_moves_by_more_than_rounding():
    draw = random.Random(0)
    for number in (draw.lognormvariate(0, 8) for _ in range(500)):
        assert float(meant_by(sp.Float(number))) == pytest.approx(number, rel=1e-15, abs=0)


def test_eulers_theorem_holds_with_float_exponents_and_the_reading_is_told():
    output = x ** (1 / 3) * y ** (2 / 3)
    result = es.prove(sp.Eq(x * output.diff(x) + y * output.diff(y), output))
    assert result.verdict == "proved"
    assert any("0.3333333333333333 as 1/3" in note for note in result.notes)


def test_a_decision_in_sympy_has_its_textbook_value():
    monopoly = es.Model(assume=a > b, decisions={x: {"max": (a - x - b) * x}})
    assert "(a−b)/2" in str(es.solve(monopoly)).replace(" ", "")
    assert es.lambdify(x, model=monopoly)(a=5, b=1) == 2
    assert es.derive(x, model=monopoly).at({a: 5, b: 1}) == 2
    assert es.derive(x**2, a, model=monopoly).expr.equals((a - b) / 2)


def test_an_unknown_of_linear_conditions_may_be_given_or_left_out():
    model = es.Model(unknowns=[y], conditions=[2 * y - a])
    assert es.lambdify(y**2, model=model)(a=6) == es.lambdify(y**2, model=model)(y=3) == 9
    assert es.derive(y**2, model=model).at({a: 6}) == 9


def test_an_expectation_of_sympy_stats_is_ours_to_work_out():
    demand = stats.Uniform("D", 0, b)
    found = es.derive(stats.Expectation(sp.Min(x, demand)), x, assume=x < b, timeout=120)
    assert found.expr.equals(1 - x / b)
    assert not any("not checked" in note for note in found.notes)


def test_a_derivative_across_a_corner_is_one_piecewise_expression():
    slope = es.derive(sp.Max(x**2, y), x).expr
    assert [slope.subs({x: at, y: 4}) for at in (1, 3)] == [0, 6]
    assert sp.lambdify((x, y), slope)(3, 4) == 6
