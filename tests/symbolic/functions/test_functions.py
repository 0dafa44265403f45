"""The parts of every function agree with each other, and with mpmath through SymPy."""

import pickle
from itertools import product

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import arb, fmpq

import echelon_statics as es
from symbolic import functions as fn
from symbolic.algebra.balls import Point
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import raised
from symbolic.algebra.statements import both, guards
from symbolic.algebra.to_sympy import Reader
from symbolic.language.parse import BUILT_IN

X = sp.symbols("x y z")
GRID = [sp.Rational(n, 100) for n in (-310, -41, -30, 0, 17, 50, 93, 100, 270)]


def applied(function):
    if function is fn.Power:
        return fn.Power(*X[:2])
    return Reader({}).stored(f"{function.spelling}({', '.join(map(str, X[: function.arity]))})")


def point(at):
    return Point({x: fmpq(value.p, value.q) for x, value in at.items()}, 200)


@pytest.mark.parametrize("function", fn.FUNCTIONS.values(), ids=fn.FUNCTIONS)
def test_the_parts_of_a_function_agree(function):
    expr, formals, step = applied(function), X[: function.arity], sp.Rational(1, 10**20)
    tried = 0
    for values in product(GRID if len(formals) < 3 else GRID[::4], repeat=len(formals)):
        at = dict(zip(formals, values, strict=True))
        here, outside = point(at), fn.standard(expr).subs(at).evalf(30)
        ball = arb(here.value(expr))
        if not here.truth(both(*guards(expr))):
            assert not ball.is_finite(), at
            continue
        tried += 1
        assert float(ball) == pytest.approx(float(outside), rel=1e-14), at
        if isinstance(expr, fn.Function):
            assert expr.floats(*map(float, values)) == pytest.approx(float(ball), rel=1e-13), at
            assert ball > 0 or not expr.positive
            if expr.restated() is not None:
                assert abs(arb(here.value(expr - expr.restated()))) < 1e-50
        for x in formals:
            slope = arb(here.value(expr.diff(x)))
            ahead = point(at | {x: at[x] + step}).value(expr)
            if slope.is_finite():
                rise = point(at).value(expr)
                quotient = Point({X[0]: ahead, X[1]: rise}, 200).value((X[0] - X[1]) / step)
                assert float(quotient) == pytest.approx(float(slope), rel=1e-12, abs=1e-15), at
    assert tried


@pytest.mark.parametrize("function", [f for f in fn.FUNCTIONS.values() if f.arity == 1])
def test_the_ball_of_an_interval_holds_every_value_on_it(function):
    expr = applied(function)
    for low, high in product(GRID, GRID):
        ends = arb(fmpq(low.p, low.q)).union(arb(fmpq(high.p, high.q)))
        whole = arb(Point({X[0]: ends}, 64, wide=True).value(expr))
        for inner in (u for u in GRID if low <= u <= high and whole.is_finite()):
            assert whole.contains(point({X[0]: inner}).value(expr)), (low, inner, high)


def test_a_function_without_a_domain_is_refused():
    with pytest.raises(TypeError, match=r"lacks .*must_be_positive"):
        type("Sine", (fn.Function,), {"spelling": "sin"})


def test_sympy_knows_no_float_for_a_function_so_cannot_sign_it():
    for function in fn.FUNCTIONS.values():
        if issubclass(function, fn.Function) and function not in fn.PIECEWISE:
            constant = function(*GRID[4 : 4 + function.arity]) - sp.Rational(1, 3)
            assert constant.is_positive is None, function


def test_a_root_is_never_split_on_a_sign_that_floats_get_wrong():
    with mpmath.workdps(400):
        below = sp.Rational(int(mpmath.sqrt(2) * 10**300), 10**300)
    tiny = sp.sqrt(sp.sqrt(2) - below)  # about 1e-150
    for size in (sp.Rational(1, 10**100), sp.Rational(1, 10**200)):
        try:
            root = raised((tiny - size) ** 2, sp.S.Half)
        except TooLarge:
            continue
        assert not Point({}, 4096).value(root) < 0


@pytest.mark.parametrize(
    ("verdict", "claim"),
    [
        ("proved", "erf(x) + erfc(x) == 1"),
        ("proved", "-1 < erf(x) < 1"),
        ("proved", "increasing(erf(x), x)"),
        ("refuted", "concave(erf(x), x)"),
        ("proved", "phi(x) == exp(-x^2/2)/sqrt(2*pi())"),
        ("proved", "3.14159 < pi() < 3.1416"),
        ("proved", "pi*pi() > 3*pi"),
        ("proved", "pos(x) - pos(-x) == x"),
        ("proved", "convex(pos(x - 1), x)"),
        ("refuted", "pos(x) > 0"),
        ("proved", "increasing(lambertw(y), y)"),
        ("proved", "concave(lambertw(y), y)"),
        ("proved", "lambertw(y) < y"),
        ("proved", "lambertw(y)*exp(lambertw(y)) == y"),
        ("undecided", "lambertw(x)^2 >= 0"),
        ("proved", "where(x, sqrt(x), 1) >= 0"),
        ("proved", "where(x, 1, 0) + where(-x, 1, 0) >= 1"),
        ("proved", "where(x, 1, 0) == 1 or x < 0"),
        ("refuted", "where(x, 1, 0) + where(-x, 1, 0) == 1"),
        ("refuted", "where(x, sqrt(x), 1)*x >= 0"),
        ("refuted", "increasing(where(x, x, x + 1), x)"),
    ],
)
def test_claims_about_the_functions(verdict, claim):
    real = ["x"] if "x" in claim.replace("exp", "") else []
    assert es.prove(claim, model="free", real=real, timeout=60).verdict == verdict


@pytest.mark.parametrize("name", [name for name in fn.FUNCTIONS if name not in BUILT_IN])
def test_a_models_own_function_hides_a_new_built_in(name):
    if name not in ("**", "pick"):
        falling = es.Model(functions={f"{name}(x)": [f"{name}'(x) < 0"]})
        assert es.prove(f"decreasing({name}(y), y)", model=falling).verdict == "proved"
        defined = es.Model(definitions={f"{name}(x)": "-x"})
        assert es.prove(f"{name}(y) == -y", model=defined).verdict == "proved"


def test_expressions_for_users_work_in_sympy():
    x = X[0]
    expr = fn.standard(fn.Phi(x) * fn.phi(x) + fn.Phi_inv(x))
    value = 0.6179114221889526 * 0.38138781546052414 - 0.5244005127080407
    assert float(expr.subs(x, sp.Rational(3, 10)).evalf()) == pytest.approx(value)
    assert float(sp.simplify(expr).subs(x, 0.3)) == pytest.approx(value)
    for modules in (None, "math", "numpy", "mpmath"):
        assert float(sp.lambdify(x, expr, modules)(0.3)) == pytest.approx(value)
    assert sp.lambdify(x, expr)(np.array([0.3, 0.3])) == pytest.approx([value, value])
    slope = (expr.subs(x, 0.300001) - expr.subs(x, 0.299999)) / 2e-6
    assert float(expr.diff(x).subs(x, 0.3)) == pytest.approx(float(slope))
    assert r"\Phi^{-1}\left(x\right)" in sp.latex(expr)
    assert pickle.loads(pickle.dumps(expr)) == expr
    tail = fn.standard(fn.Phi_inv(x)).subs(x, sp.Rational(1, 10**300))
    assert float(tail) == pytest.approx(-37.0470962993612)


@pytest.mark.parametrize(
    "text",
    [
        "x*y*(x + z)^3/(x^2 + y)",
        "3*sqrt(x*y + 1)*x^(-2/3) - y",
        "exp(x*log(x + y))*Phi(x/z)/phi(Phi_inv(x/(x + y)))",
        "x^y*y^x + log(y)",
    ],
)
def test_a_remembered_derivative_is_sympys(text):
    expr, at = Reader({}).stored(text), dict(zip(X, GRID[5:8], strict=True))
    for x in X:
        ours, theirs = fn.standard(fn.derivative_of(expr, x)), fn.standard(expr).diff(x)
        assert abs(ours.subs(at).evalf(40) - theirs.subs(at).evalf(40)) < 1e-30


def test_a_remembered_quantile_has_the_precision_that_is_asked_for():
    expr = fn.Phi_inv(X[0])
    rough, fine = (Point({X[0]: fmpq(7, 13)}, bits).value(expr) for bits in (30, 300))
    assert rough.rel_accuracy_bits() < 40
    assert fine.rel_accuracy_bits() > 280
