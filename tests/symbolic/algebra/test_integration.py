"""Integrals against mpmath's quadrature, and where they are undefined."""

import pickle
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from flint import arb

import echelon_statics as es
from symbolic.algebra.balls import Point, rational
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.integration import quadrature
from symbolic.algebra.integration.opaque import Integral
from symbolic.functions import Exp
from symbolic.language.parse import parse
from symbolic.models.problem import problems
from symbolic.models.question import Question


def reading(text):
    (problem,) = problems(Question(parse(text), es.Model(real=("a", "k"))))
    return problem


def value(problem, **given):
    """None where the quantity is undefined."""
    point = Point({sp.Symbol(name): rational(Fraction(v)) for name, v in given.items()})
    return float(arb(point.value(problem.value))) if point.truth(problem.holds) else None


# Each from 1 to k, where k is above, at and below 1, and a has every sign.
FINITE = {
    "(t - a)^3*t": lambda t, a: (t - a) ** 3 * t,
    "t^2*exp(a*t)": lambda t, a: t**2 * mp.exp(a * t),
    "t^a*log(t)": lambda t, a: t**a * mp.log(t),
    "1/(t*(t + 2)^2) + t/(1 + t^2)": lambda t, a: 1 / (t * (t + 2) ** 2) + t / (1 + t**2),
    "log(t)^2/t + t*sqrt(t + 1)": lambda t, a: mp.log(t) ** 2 / t + t * mp.sqrt(t + 1),
    "t*Phi(a*t - 1)": lambda t, a: t * mp.ncdf(a * t - 1),
    "exp(a*t - t^2)*phi(t)": lambda t, a: mp.exp(a * t - t**2) * mp.npdf(t),
    "abs(a*t - 1)*min(t, 2)": lambda t, a: abs(a * t - 1) * min(t, 2),
    "sqrt(pos(t - 2)) + where(a - t, 1, t)": lambda t, a: (
        mp.sqrt(max(t - 2, 0)) + (1 if a >= t else t)
    ),
    "exp(a*t^2)/(1 + t)": lambda t, a: mp.exp(a * t**2) / (1 + t),
    "max(t, 2)^t*Phi(a + t)": lambda t, a: max(t, 2) ** t * mp.ncdf(a + t),
}


@pytest.mark.parametrize("body", FINITE)
def test_a_finite_integral_has_its_value_in_either_direction(body):
    problem = reading(f"integral({body}, t, 1, k)")
    for a, k in [(2, 3), (-1, 2.5), (0, 0.25), (2, 0.25), (0.5, 1)]:
        nodes = [1, 2, k] if k > 2 else [1, 0.5, k] if k < 1 else [1, 1]
        with mp.workdps(12):
            expected = float(mp.quad(lambda t, a=a: FINITE[body](t, mp.mpf(a)), nodes))
        assert value(problem, a=a, k=k) == pytest.approx(expected, rel=1e-7, abs=1e-9), (a, k)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("integral(exp(-a*t), t, 0, inf)", {2: 0.5, 0: None, -1: None}),
        ("integral(t^a, t, 0, 1)", {2: 1 / 3, -0.5: 2, -1: None, -2: None}),
        ("integral(t^a, t, 1, inf)", {0: None, -1: None, -3: 0.5}),
        ("integral(exp(-t^2 + a*t), t, inf, -inf)", {2: -float(mp.sqrt(mp.pi) * mp.e)}),
        ("integral(pos(t - a)*phi(t), t, -inf, inf)", {0: float(mp.npdf(0))}),
        ("integral(min(t, a) - a, t, 0, inf)", {2: -2, -1: 0}),
        ("integral(log(t), t, 0, a)", {1: -1, -1: None}),
        ("integral(1/sqrt(t), t, 0, a)", {4: 4, -1: None}),
        ("integral(1/t^2, t, -1, a)", {-0.5: 1, 0: None, 1: None}),
        ("integral(1/(t - a), t, 0, 1)", {2: -float(mp.log(2)), 0.5: None, 1: None}),
        ("integral(1/((t - a)*(t - 3)), t, 0, 2)", {1: None, 3: 2 / 3}),
        ("integral(exp(t^2)/(t - a), t, 0, 1)", {0.5: None}),
        ("integral(exp(-t)*sqrt(t - a), t, 0, inf)", {0: float(mp.gamma(1.5)), 1: None}),
        ("integral(pos(t - 1)^a, t, 0, inf)", {-2: None}),
        ("integral(1/abs(t), t, -1, a)", {1: None}),
        ("integral(t + a, t, -inf, inf)", {0: None}),
        ("integral(exp(-t)/t, t, a, inf)", {2: float(mp.e1(2)), 0: None, -1: None}),
        ("integral(exp(a*t)/(1 - t), t, -inf, 0)", {1: float(mp.e * mp.e1(1)), -1: None}),
        ("integral(exp(-a*t)*t^(1/2), t, 0, inf)", {4: float(mp.gamma(1.5) / 8), 0: None}),
        ("integral(exp(-t)/(1 + a*t), t, 0, inf)", {1: float(mp.e * mp.e1(1)), -1: None}),
        ("integral(1/(1 + t^2), t, a, inf)", {-1: float(3 * mp.pi / 4), 1: float(mp.pi / 4)}),
        ("integral(t/t, t, -1, a)", {1: None, -0.5: 0.5}),
        ("integral(a, a, 0, a)", {2: 2}),
    ],
)
def test_an_integral_counts_only_where_it_converges(text, expected):
    problem = reading(text)
    for a, number in expected.items():
        assert value(problem, a=a) == (number and pytest.approx(number)), a


def test_leibniz_rule_moves_the_ends_and_the_integrand():
    found = value(reading("d(integral(exp(a*t^2)/(a + t), t, a, a^2), a, a)"), a=1.5)
    expected = mp.diff(lambda a: mp.quad(lambda t: mp.exp(a * t**2) / (a + t), [a, a**2]), 1.5, 2)
    assert found == pytest.approx(float(expected))


def test_an_inner_integral_does_not_capture_the_outer_variable():
    found = reading("d(integral(integral(exp(t^2*u^2), u, 0, 1), t, 0, a), a)")
    expected = mp.quad(lambda u: mp.exp(4 * u**2), [0, 1])
    assert value(found, a=2) == pytest.approx(float(expected))


def test_an_integral_without_a_formula_survives_text_and_pickle():
    problem = reading("integral(exp(-k*t*u)*(t + a)/(u + t), t, 1, u)")
    assert problem.value.has(Integral)
    assert problem.plain.stored(text_of(problem.value)) == problem.value
    assert pickle.loads(pickle.dumps(problem.value)) == problem.value


def test_it_becomes_a_numpy_function_and_sympys_integral():
    text = "integral(exp(a*t^2), t, 0, x)"
    found = es.lambdify(text, model="free")(a=np.array([1.0, 2.0]), x=1.5)
    expected = [float(mp.quad(lambda t, a=a: mp.exp(a * t**2), [0, 1.5])) for a in (1, 2)]
    assert found == pytest.approx(expected)
    slope = es.derive(text, "a", model="free").expr
    at = dict.fromkeys(slope.free_symbols, 1)
    assert float(slope.subs(at)) == pytest.approx(
        float(mp.quad(lambda t: t**2 * mp.exp(t**2), [0, 1]))
    )


def test_an_integral_that_never_converges_is_refused():
    with pytest.raises(es.ClaimError, match="diverges"):
        reading("integral(1/t, t, 1, inf)")


def test_an_integral_to_infinity_in_floats_and_in_text():
    text = "integral(exp(-t)/t, t, x, inf)"
    assert es.lambdify(text, model="free")(x=2.0) == pytest.approx(float(mp.e1(2)))
    problem = reading(text)
    assert problem.plain.stored(text_of(problem.value)) == problem.value


def test_an_interrupt_inside_arbs_integration_comes_through(monkeypatch):
    def interrupted(u, analytic):
        raise KeyboardInterrupt

    monkeypatch.setitem(quadrature._COMPLEX, Exp, interrupted)
    with pytest.raises(KeyboardInterrupt):
        value(reading("integral(exp(t^2), t, 0, a)"), a=1)
